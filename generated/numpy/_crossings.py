# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""An estimator's bounds and its root, for arrays of moments. One set of moments is faster in plain Python."""

from collections.abc import Sequence

import numpy as np

from .. import _polynomials
from .._polynomials import ON_THE_BOUND, turning_points, value_at
from ..errors import NoSolutionError
from ._evaluator import Numeric

_FARTHEST = 1e300


def require_above(name: str, value: Numeric, bound: Numeric, reason: str) -> None:
    """The message is that of the first entry to fail."""
    holds = value > bound
    if not isinstance(holds, np.ndarray):
        _polynomials.require_above(name, value, bound, reason)
    elif not holds.all():
        value, bound = (np.broadcast_to(each, holds.shape)[~holds][0] for each in (value, bound))
        _polynomials.require_above(name, value, bound, reason)


def first_crossing(left: Numeric, first: Sequence[float], right: Numeric, second: Sequence[float]) -> Numeric:
    """The smallest x >= 0 at which `left` times the first polynomial is `right` times the second."""
    if not isinstance(left, np.ndarray) and not isinstance(right, np.ndarray):
        return _polynomials.first_crossing(left, first, right, second)
    coefficients = [left * one - right * other for one, other in zip(first, second, strict=True)]
    at_zero = coefficients[0]
    # At most one crossing lies between two turning points of the polynomials' ratio, and all entries share those.
    high = np.full(at_zero.shape, np.nan)
    for mark in [_FARTHEST, *turning_points(first, second)[::-1]]:
        high[(value_at(coefficients, mark) < 0) != (at_zero < 0)] = mark
    high[at_zero == 0] = 0
    if np.isnan(high).any():
        raise NoSolutionError(ON_THE_BOUND)
    return _bisect(coefficients, high)


def _bisect(coefficients: Sequence[np.ndarray], high: np.ndarray) -> np.ndarray:
    """The one sign change between 0 and `high`, bit by bit: positive doubles are ordered as their bits are."""
    negative_below, limit = coefficients[0] < 0, high.view(np.int64)
    root = np.zeros_like(limit)
    for bit in range(62, -1, -1):
        trial = root | (1 << bit)
        below = (value_at(coefficients, trial.view(float)) < 0) == negative_below
        root += (below & (trial <= limit)).astype(np.int64) << bit
    return root.view(float)
