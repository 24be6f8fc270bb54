"""A closed form where doubles can hold it to 1e-12, and the integral that it equals elsewhere."""

from collections.abc import Callable, Sequence

import numpy as np

from ._evaluator import Numeric

_MOST_CANCELLATION = 20
_NUDGE = 1e-10
_MOST_CONDITION = 200
_MOST_NOISE = 4e-13

Terms = Callable[[Numeric], Sequence[Numeric]]


def _sum(terms: Terms, point: complex) -> complex:
    """The sum of the terms, or NaN if they cancel, leave the range of doubles, or jump about as `point` moves."""
    try:
        with np.errstate(all="raise"):
            parts = terms(np.complex128(point))
            total = sum(parts)
            if not sum(map(abs, parts)) <= _MOST_CANCELLATION * abs(total):
                return np.nan
            ahead, behind = (sum(terms(np.complex128(point * (1 + step)))) for step in (_NUDGE, -_NUDGE))
    except ArithmeticError:
        return np.nan
    steady = abs(ahead - total) < _MOST_CONDITION * _NUDGE * abs(total)
    return total if steady and abs(ahead + behind - 2 * total) < _MOST_NOISE * abs(total) else np.nan


def closed_form(
    factor: Numeric,
    terms: Terms,
    points: np.ndarray,
    integral: Callable[[Numeric], Numeric],
    cut: Numeric = -np.inf,
) -> np.ndarray:
    """`factor` times the sum of `terms(point)`. Unsound points, and reals up to `cut`, go to `integral`."""
    flat = points.reshape(-1)
    values = np.full(flat.shape, np.nan, complex)
    for place in np.flatnonzero(np.isfinite(flat) & (flat != 0) & ((flat.imag != 0) | (flat.real > cut))):
        values[place] = factor * _sum(terms, flat[place])
    unsound = ~np.isfinite(values)
    if unsound.any():
        values[unsound] = integral(flat[unsound])
    return (values if np.iscomplexobj(points) else values.real.copy()).reshape(points.shape)
