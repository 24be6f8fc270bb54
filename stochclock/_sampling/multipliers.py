"""A kernel's quantile function, made cheap for millions of jumps."""

from collections.abc import Callable
from functools import lru_cache, partial
from types import ModuleType

import numpy as np
from numpy.polynomial import chebyshev

from .._arrays import Floats

WORTHWHILE = 50_000  # jumps, for which a table costs less than it saves
_CELLS = 1024
_NODES = (1 + chebyshev.chebpts1(6)) / 2
_CHECKS = np.array([0, 0.5, 1])  # where the error of interpolation at those nodes peaks


@lru_cache(maxsize=32)
def tabulated_quantile(kernels: ModuleType, n: float, kind: str) -> Callable[[Floats], Floats]:
    """Quintics on the cells where they are within 1e-13 relative; the function itself on the others."""
    quantile = partial(kernels.multiplier_quantile, n=n, kind=kind)
    cells = np.arange(_CELLS)
    coefficients = np.linalg.solve(np.vander(_NODES), quantile((cells + _NODES[:, None]) / _CELLS))
    expected = quantile((cells + _CHECKS[:, None]) / _CELLS)
    coefficients[
        -1,
        (np.abs(np.vander(_CHECKS, _NODES.size) @ coefficients - expected) >= 1e-13 * expected).any(axis=0),
    ] = np.nan

    def evaluate(uniforms: Floats) -> Floats:
        position = uniforms * _CELLS
        cell = position.astype(np.intp)
        position -= cell
        values = coefficients[0].take(cell)
        for row in coefficients[1:]:
            values *= position
            values += row.take(cell)
        missing = np.flatnonzero(np.isnan(values))
        values[missing] = quantile(uniforms[missing])
        return values

    return evaluate
