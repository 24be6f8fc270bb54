# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The logarithm of the Bessel function K, continuous in the right half-plane."""

from functools import lru_cache

from mpmath import mp

from ._evaluator import Numeric


@lru_cache(maxsize=256)
def _factors(order: Numeric, bits: int) -> tuple[Numeric, Numeric]:
    return mp.gamma(order) / 2, mp.gamma(-order) / 2


@lru_cache(maxsize=8)  # the constant term of an exponent is asked for again and again
def _scaled(order: Numeric, x: Numeric, bits: int) -> Numeric:
    """K exp(x). mpmath's own takes a hundred times as long at whole orders."""
    if abs(x) > 0.4 * bits + 10:
        return mp.sqrt(mp.pi / (2 * x)) * mp.hyp2f0(0.5 + order, 0.5 - order, -1 / (2 * x))
    distance = abs(order - mp.nint(order)) or mp.ldexp(1, -bits - 20)
    with mp.extraprec(128 * ((3 * int(abs(x)) - mp.mag(distance)) // 128 + 2)):
        order += distance if mp.isint(order) else 0
        first, second = _factors(order, mp.prec)
        power, square = (x / 2) ** order, x * x / 4
        return mp.exp(x) * (
            first / power * mp.hyp0f1(1 - order, square) + second * power * mp.hyp0f1(1 + order, square)
        )


def log_besselk(order: Numeric, x: Numeric) -> Numeric:
    """Each step up in order multiplies by a ratio with a positive real part, so no logarithm crosses its cut."""
    steps = int(abs(order)) if abs(order) >= 2 else 0
    low = abs(order) - steps
    value = _scaled(low, x, mp.prec)
    total = mp.log(value) - x
    ratio = value / _scaled(1 - low, x, mp.prec) if steps else 1
    for step in range(steps):
        ratio = 1 / ratio + 2 * (low + step) / x
        total += mp.log(ratio)
    return total
