"""References for a Brownian motion with drift, on a clock."""

from typing import Any

from mpmath import mp

from .case import Case
from .line_integral import between


def normal_exponent(case: Case, point: Any, tilt: Any) -> Any:
    """log E[exp(-point (tilt + N))] for a standard normal N, from a small fraction of the point."""
    shrink = max(1, abs(point))
    reach = int(2.2 * mp.sqrt(case.digits)) + 3
    marks = [mp.mpf(mark) for mark in range(-reach, reach + 2, 2)]
    small = abs(point / shrink) ** 2 or 1
    excess = between(
        lambda y: 2 * mp.sinh(point / shrink * y / 2) ** 2 * mp.npdf(y), marks, small, case.digits
    )
    return shrink**2 * mp.log1p(excess) - point * tilt


def gaussian_cumulants(clock: list[Any], drift: Any, tilt: Any) -> list[Any]:
    """From the clock's, by substituting tilt s + s**2 / 2 into its series."""
    order = len(clock)
    series, power = [0, drift] + [0] * (order - 1), [mp.one] + [0] * order
    for count, cumulant in enumerate(clock, 1):
        power = [0] + [
            (tilt * power[i - 1] + (power[i - 2] / 2 if i > 1 else 0)) / count for i in range(1, order + 1)
        ]
        series = [term + cumulant * more for term, more in zip(series, power, strict=True)]
    return [term * mp.factorial(i) for i, term in enumerate(series)][1:]
