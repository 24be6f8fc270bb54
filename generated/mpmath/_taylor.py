# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Taylor coefficients by Cauchy's integral, and precision to spare, for clocks whose formulas need them."""

from collections.abc import Callable
from functools import lru_cache, wraps

from mpmath import mp

from ._evaluator import Numeric
from ._exponent import Shape


def with_series(shape: Callable[..., Numeric]) -> Callable[..., Numeric]:
    """For a shape whose terms cancel at 0, where it vanishes: a quadratic through 0 takes over near there."""

    def careful(x: Numeric, *parameters: Numeric) -> Numeric:
        with mp.extraprec(64 * max(0, -mp.mag(x) // 32)):
            return shape(x, *parameters)

    @lru_cache(maxsize=64)
    def coefficients(bits: int, *parameters: Numeric) -> tuple[Numeric, Numeric]:
        step = mp.ldexp(1, -bits // 2)
        with mp.extraprec(bits):
            ahead, behind = careful(step, *parameters), careful(-step, *parameters)
            return (ahead - behind) / (2 * step), (ahead + behind) / (2 * step**2)

    @wraps(shape)
    def switched(x: Numeric, *parameters: Numeric) -> Numeric:
        if mp.mag(x) > -mp.prec // 2:
            return careful(x, *parameters)
        first, second = coefficients(mp.prec, *parameters)
        return x * (first + x * second)

    return switched


def base_cumulant(shape: Shape, m: int, scale: Numeric, branched: bool) -> Numeric:
    """The unregulated cumulant over the amplitude."""
    count = mp.prec // 4 + 2 * m
    with mp.extraprec(m * (5 + m.bit_length())):
        points = [mp.expjpi(mp.mpf(2 * i) / count) / 16 for i in range(count)]
        total = mp.fsum(shape(mp.log(1 + x) if branched else x) / x**m for x in points)
        return mp.factorial(m) * total.real / count / (-scale) ** m
