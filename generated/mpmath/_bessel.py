# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Logarithms of the Bessel function K, continuous in the right half-plane."""

import cmath
from functools import lru_cache

from ..errors import AccuracyError
from ._elementary import expm1_over
from ._evaluator import Numeric
from ._precision import mp

_HIGHEST_ORDER = 1000


@lru_cache(maxsize=256)
def _constants(order: Numeric, bits: int) -> tuple[Numeric, Numeric]:
    """Gamma(1 + order), and the logarithm of Gamma(1 - order) / Gamma(1 + order) over the order."""
    if not order:
        return mp.one, 2 * mp.euler
    with mp.extraprec(-mp.mag(order)):
        return mp.gamma(1 + order), (mp.loggamma(1 - order) - mp.loggamma(1 + order)) / order


def _by_series(order: Numeric, x: Numeric) -> tuple[Numeric, Numeric]:
    """K at `order` and the next, for |order| <= 1/2: Temme's series, which has no trouble at 0, in fixed point."""
    growth = 3 * int(abs(x)) if abs(x) > 1 else min(-mp.mag(x), mp.prec) * (order < 0)
    with mp.extraprec(32 * (growth // 32 + 1)):
        bits, log_half = mp.prec, mp.log(x / 2)
        gamma, shift = _constants(order, bits)
        start, y = -expm1_over(order, 2 * log_half + shift), x * x / 4
        mu, y_real, y_imag, f_real, f_imag = (
            int(mp.ldexp(part, bits)) for part in (order, y.real, y.imag, start.real, start.imag)
        )
        p_real, p_imag, k = 1 << bits, 0, 0
        sums = [f_real, f_imag, p_real, p_imag]
        while abs(f_real) + abs(f_imag) + abs(p_real) + abs(p_imag) > 16:
            k += 1
            below, above = k * ((k << bits) - mu), k * ((k << bits) + mu)
            p_real, p_imag = (
                (p_real * y_real - p_imag * y_imag) // below,
                (p_real * y_imag + p_imag * y_real) // below,
            )
            f_real, f_imag = (
                (f_real * y_real - f_imag * y_imag + (2 * k * p_real << bits)) // above,
                (f_real * y_imag + f_imag * y_real + (2 * k * p_imag << bits)) // above,
            )
            terms = (f_real, f_imag, p_real - k * f_real, p_imag - k * f_imag)
            sums = [total + term for total, term in zip(sums, terms, strict=True)]
        parts = [mp.mpf((total, -bits)) for total in sums]
        first, second = (mp.mpc(*parts[:2]), mp.mpc(*parts[2:])) if x.imag else parts[::2]
        factor = gamma / 2 * mp.exp(x - order * log_half)
        return factor * first, factor * second * 2 / x


def _scaled(order: Numeric, x: Numeric) -> tuple[Numeric, Numeric]:
    """K exp(x) at `order` and the next. mpmath's own K takes a hundred times as long at whole orders."""
    if abs(x) < 0.35 * mp.prec + 40:
        return _by_series(order, x)
    factor, argument = mp.sqrt(mp.pi / (2 * x)), -1 / (2 * x)
    first, second = (mp.hyp2f0(0.5 + a, 0.5 - a, argument, force_series=True) for a in (order, order + 1))
    return factor * first, factor * second


def log_besselk(order: Numeric, x: Numeric) -> Numeric:
    """Each step up in order multiplies by a ratio with a positive real part; their angles give the branch."""
    if abs(order) > _HIGHEST_ORDER:
        raise AccuracyError(f"the order of a Bessel function must be at most {_HIGHEST_ORDER} in size")
    whole = int(mp.nint(abs(order)))
    low = abs(order) - whole
    before, value = _scaled(low, x)
    if whole <= 1:
        return mp.log(value if whole else before) - x
    inverse = 2 / x
    angle, rough_inverse, rough_ratio = cmath.phase(_rough(value)), _rough(inverse), _rough(value / before)
    for step in range(1, whole):
        before, value = value, before + (low + step) * inverse * value
        rough_ratio = 1 / rough_ratio + (float(low) + step) * rough_inverse
        angle += cmath.phase(rough_ratio)
    total = mp.log(value)
    turns = round((angle - float(total.imag)) / (2 * cmath.pi))
    return total - x + (2j * mp.pi * turns if turns else 0)


def log_power_besselk(order: Numeric, x: Numeric) -> Numeric:
    """log(x**order K) for real x >= 0."""
    if x:
        return log_besselk(order, x) + order * mp.log(x)
    return (order - 1) * mp.ln2 + mp.loggamma(order) if order > 0 else mp.inf


def _rough(z: Numeric) -> complex:
    """In doubles, with the same angle even where the size is beyond them."""
    return complex(z * mp.ldexp(1, min(max(mp.mag(z), -300), 300) - mp.mag(z)))


def log_besselk_ratio(order: Numeric, x: Numeric, s: Numeric) -> Numeric:
    """log K(x exp(s)) - log K(x) - order s, which can be as small as x**2."""
    with mp.extraprec(64 * max(0, -mp.mag(x) // 32)):
        return log_besselk(order, x * mp.exp(s)) - _at_start(order, x, mp.prec) - order * s


@lru_cache(maxsize=64)
def _at_start(order: Numeric, x: Numeric, bits: int) -> Numeric:
    return log_besselk(order, x)
