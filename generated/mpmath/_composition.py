# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""What the transforms and cumulants of composed processes need. A transform is +inf where it diverges."""

import math
from collections.abc import Callable

from ._elementary import expm1, log1p
from ._evaluator import Numeric
from ._precision import mp


def unless_divergent(transform: Callable[..., Numeric], point: Numeric, *more: Numeric) -> Numeric:
    """A clock's transform, which is +inf at -inf and NaN at NaN without being asked."""
    if mp.isnan(point):
        return mp.nan
    return mp.inf if point == mp.ninf else transform(point, *more)


def require_ordered(s: Numeric, t: Numeric) -> None:
    if s > t:
        raise ValueError(f"s must be at most t, but s is {mp.nstr(s)} and t is {mp.nstr(t)}")


def increment(transform: Callable[[Numeric], Numeric], s: Numeric, t: Numeric) -> Numeric:
    """transform(t) - transform(s), for a transform that is 0 at time 0 and diverges at t if it does at s."""
    require_ordered(s, t)
    later = transform(t)
    if later == mp.inf:
        return mp.zero if s == t else later
    return later - transform(s) if s else later


def times_power(value: Numeric, base: Numeric, power: Numeric) -> Numeric:
    return value * base**power


def times_power_increment(value: Numeric, power: Numeric, s: Numeric, t: Numeric) -> Numeric:
    """value * (t**power - s**power), without cancellation."""
    require_ordered(s, t)
    if s == t:
        return mp.zero
    logarithm = log1p((s - t) / t) if 2 * s > t else mp.log(s / t)
    return value * t**power * (-expm1(power * logarithm) if s else 1)


class BellPolynomials:
    """B(n, k) in cumulant(1), cumulant(2) and so on, for k <= n <= order."""

    def __init__(self, cumulant: Callable[[int], Numeric], order: int) -> None:
        values = [mp.convert(cumulant(i)) for i in range(1, order + 1)]
        self._rows = rows = [[mp.one]]
        for n in range(1, order + 1):
            # B(n, k + 1) is the sum over i of binomial(n - 1, i) cumulant(i + 1) B(n - 1 - i, k).
            weights = [math.comb(n - 1, i) * values[i] for i in range(n)]
            sums = [mp.fdot((weights[i], rows[n - 1 - i][k]) for i in range(n - k)) for k in range(1, n)]
            rows.append([mp.zero, weights[-1], *sums])

    def __call__(self, n: int, k: int, factor: Numeric) -> Numeric:
        """factor * B(n, k)."""
        return factor * self._rows[n][k]
