# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The Levy density of a clock that is known by its exponent alone.

The base density is the Laplace transform of the exponent's imaginary part along the cut.
"""

import numpy as np

from ._elementary import as_complex
from ._evaluator import Numeric
from ._exponent import Shape
from ._kernel import warn_unless

_STEP = 0.125


def density_from_cut(shape: Shape, z: np.ndarray, scale: Numeric) -> np.ndarray:
    """The regulated density over the amplitude."""
    result = np.full(z.shape, np.nan)
    for place in map(tuple, np.argwhere(~np.isnan(z))):
        size = z[place] * scale
        log_depth = np.arange(-48, max(np.log(48 * shape.kernel.scale(shape.n) / size), 0), _STEP)
        on_cut = shape(as_complex(log_depth, np.pi))
        weights = _STEP / np.pi * np.exp(log_depth)
        # Three sums: the density, the same with every other node, and what rounding can do to it.
        rows = weights * np.array(
            [-on_cut.imag, -on_cut.imag * np.resize([2, 0], len(weights)), np.abs(on_cut) + 1]
        )

        def base(
            v: np.ndarray, size: float = size, rows: np.ndarray = rows, rates: np.ndarray = np.exp(log_depth)
        ) -> Numeric:
            return rows @ np.exp(-np.outer(rates, size / v)) * np.exp(-size / v) / v

        fine, coarse, rounding = shape.kernel.average(base, shape.n)
        warn_unless(abs(fine - coarse) <= 1e-8 * fine and rounding <= 3000 * fine, "the Levy density")
        result[place] = scale * fine
    return result
