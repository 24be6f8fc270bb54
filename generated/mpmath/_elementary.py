# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Elementary functions that keep their relative accuracy at small arguments and never stall at huge ones."""

from collections.abc import Callable

from ._evaluator import Numeric
from ._precision import mp

_VANISHES = -(mp.mpf(2) ** 5000)


def exp(x: Numeric) -> Numeric:
    """exp(x), but zero so far out that only the weight of a quadrature node can be meant."""
    return mp.zero if x.real < _VANISHES else mp.exp(x)


def log1p(z: Numeric) -> Numeric:
    smallness = -mp.mag(z)
    if smallness > mp.prec:
        return z
    return mp.log(mp.fadd(1, z, prec=mp.prec + max(smallness, 0)))


def expm1(z: Numeric) -> Numeric:
    smallness = -mp.mag(z)
    if smallness > mp.prec:
        return z
    return exp(z) - 1 if smallness < 10 else mp.exp(z, prec=mp.prec + smallness) - 1


def expm1_over(c: Numeric, w: Numeric) -> Numeric:
    """(exp(c w) - 1) / c, which is w at c = 0."""
    return expm1(c * w) / c if c else w


def exprel(z: Numeric) -> Numeric:
    """(exp(z) - 1) / z, which is 1 at z = 0."""
    return expm1(z) / z if z else mp.one


def log_ratio(excess: Numeric, ratio: Numeric) -> Numeric:
    """log(ratio), where ratio = 1 + excess."""
    return log1p(excess) if abs(excess) < 0.5 else mp.log(ratio)


def log_mixture(share: Numeric, w: Numeric) -> Numeric:
    """log(1 - share + share exp(w))."""
    return w if share == 1 else log1p(share * expm1(w))


def sign(x: Numeric) -> int:
    return int(mp.sign(x))


def supported(v: Numeric, low: Numeric, high: Numeric, density: Callable[[Numeric], Numeric]) -> Numeric:
    """`density` on (low, high], and zero elsewhere."""
    try:
        return density(v) if low < v <= high else mp.zero
    except ZeroDivisionError:  # an integrable pole at the upper end
        return mp.inf
