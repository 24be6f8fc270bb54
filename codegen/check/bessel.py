"""The Bessel function K for the references. mpmath.besselk is too slow for them, above all at whole orders."""

from functools import lru_cache
from typing import Any

import sympy as sp
from mpmath import mp


@lru_cache(maxsize=64)
def _gamma(x: Any, bits: int) -> Any:
    return mp.gamma(x)


def _series(a: Any, y: Any) -> Any:
    """0F1(; 1 + a; y) in integers. A term that is about to meet a tiny divisor needs bits to spare."""
    bits = mp.prec + (max(0, -mp.mag(a - mp.nint(a))) if a < -0.5 else 0)
    order, y_real, y_imag = (int(mp.ldexp(part, bits)) for part in (a, y.real, y.imag))
    real = total_real = 1 << bits
    imag = total_imag = k = 0
    while abs(real) + abs(imag) > 4 or k < -order >> bits:
        k += 1
        divisor = k * ((k << bits) + order)
        real, imag = (real * y_real - imag * y_imag) // divisor, (real * y_imag + imag * y_real) // divisor
        total_real, total_imag = total_real + real, total_imag + imag
    total = mp.mpf((total_real, -bits))
    return mp.mpc(total, mp.mpf((total_imag, -bits))) if y.imag else total


def log_bessel(order: Any, x: Any) -> Any:
    """log K without jumps: Debye's approximation says which branch it is on."""
    order, size = abs(order), abs(x)
    if size > 0.35 * mp.prec + 40 + order:  # the asymptotic terms fall to exp(-2 size)
        series = mp.hyp2f0(0.5 + order, 0.5 - order, -0.5 / x, force_series=True)
        logarithm = mp.log(series * mp.sqrt(mp.pi / 2 / x)) - x
    else:  # the two series for I, just beside a whole order
        gap = abs(order - mp.nint(order))
        nudge = 0 if gap else mp.ldexp(1, -mp.prec)
        with mp.extraprec(20 - mp.mag(gap or nudge) + 50 * int(size / 16 + 1)):
            a, square = order + nudge, x * x / 4
            power = (2 / x) ** a
            value = _gamma(a, mp.prec) * power * _series(-a, square)
            value += _gamma(-a, mp.prec) / power * _series(a, square)
        logarithm = mp.log(value / 2)
    if not logarithm.imag and not x.imag:
        return logarithm
    with mp.workprec(30 + max(mp.mag(x), 0)):
        root = mp.sqrt(order**2 + x**2) if size <= order else x * mp.sqrt(1 + (order / x) ** 2)
        turns = mp.nint((order * mp.arg((order + root) / x) - root.imag - logarithm.imag) / (2 * mp.pi))
    return logarithm + 2j * mp.pi * turns


def continued(exponent: sp.Expr) -> sp.Expr:
    """A logarithm of Bessel functions means the analytic one, not the principal value."""
    if not exponent.has(sp.besselk):
        return exponent
    logarithm = sp.Function("log_bessel", real=True)
    return sp.expand_log(exponent.replace(sp.besselk, lambda *arguments: sp.exp(logarithm(*arguments))))
