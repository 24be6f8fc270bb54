# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Taylor coefficients by Cauchy's integral, and precision to spare, for clocks whose formulas need them."""

from collections.abc import Callable
from functools import lru_cache, wraps

from ..errors import AccuracyError
from ._evaluator import Numeric, wanted_bits
from ._precision import mp

_ATTEMPTS = 5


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


def base_cumulant(shape: Callable[[Numeric], Numeric], m: int, scale: Numeric, branched: bool) -> Numeric:
    """The unregulated cumulant over the amplitude."""
    bits = mp.prec + m * (5 + m.bit_length())
    for _ in range(_ATTEMPTS):
        count = 2 * (bits // 8 + m // 2 + 1)
        with mp.workprec(bits):
            points = [mp.expjpi(mp.mpf(2 * i + 1) / count) / 16 for i in range(count // 2)]  # the upper half
            terms = [shape(mp.log(1 + x) if branched else x) / x**m for x in points]
            total = 2 * mp.fsum(term.real for term in terms)
            if abs(total) > mp.ldexp(mp.fsum(terms, absolute=True), wanted_bits() + 48 - bits):
                return mp.factorial(m) * total / count / (-scale) ** m
        bits *= 2
    raise AccuracyError("the cumulant is too small beside the exponent to be had from it")
