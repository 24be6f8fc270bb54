"""The root of a monotone function."""

from collections.abc import Callable

from ..errors import AccuracyError
from ._evaluator import Numeric
from ._precision import mp


def root_between(function: Callable[[Numeric], Numeric], low: Numeric, high: Numeric) -> Numeric:
    """Bisect down to a short bracket, then use the secant method."""
    negative_below = function(low) < 0
    low, high = mp.asinh(low), mp.asinh(high)
    while abs(high - low) > 1e-6:
        middle = (low + high) / 2
        low, high = (middle, high) if (function(mp.sinh(middle)) < 0) == negative_below else (low, middle)
    before, x = mp.sinh(low), mp.sinh(high)
    value_before = function(before)
    for _ in range(60):
        value = function(x)
        if value == value_before or abs(x - before) <= mp.ldexp(max(1, abs(x)), 24 - mp.prec):
            return x
        before, value_before, x = x, value, x - value * (x - before) / (value - value_before)
    raise AccuracyError("an inverse function does not converge to the working precision")
