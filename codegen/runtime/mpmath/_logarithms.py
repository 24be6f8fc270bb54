"""The parts of a Levy density's logarithm. Off the real axis each is NaN before it can meet a singularity."""

from ._bessel import log_besselk
from ._elementary import exp, expm1, log1p
from ._evaluator import Numeric
from ._precision import mp


def log_add(a: Numeric, b: Numeric) -> Numeric:
    """log(exp(a) + exp(b))."""
    a, b = (a, b) if a.real >= b.real else (b, a)
    return a + log1p(exp(b - a)) if abs((b - a).imag) < 3 else mp.nan


def log_one_minus_exp(log_x: Numeric) -> Numeric:
    """log(1 - exp(-x))."""
    if not abs(log_x.imag) < 1.55:
        return mp.nan
    if log_x.real > 0:
        return log1p(-exp(-mp.exp(log_x)))
    return log_x if log_x.real < -mp.prec else mp.log(-expm1(-mp.exp(log_x)))


def log_positive(x: Numeric) -> Numeric:
    if not (x.real > 0 or not x):
        return mp.nan
    return log1p(x - 1) if abs(x - 1) < 0.5 else mp.log(x)


def log_scaled_besseli(order: Numeric, log_x: Numeric) -> Numeric:
    """log I(order, x) - x."""
    if not abs(log_x.imag) < 1.55:
        return mp.nan
    if log_x.real > mp.prec:
        return -(mp.log(2 * mp.pi) + log_x) / 2
    x = mp.exp(log_x)
    with mp.extraprec(max(mp.mag(x), 0)):
        return mp.log(mp.besseli(order, x) * mp.exp(-x))


def log_scaled_besselk(order: Numeric, log_x: Numeric) -> Numeric:
    """log K(order, x) + x."""
    if not abs(log_x.imag) < 1.55:
        return mp.nan
    if log_x.real > mp.prec:
        return (mp.log(mp.pi / 2) - log_x) / 2
    x = mp.exp(log_x)
    with mp.extraprec(max(mp.mag(x), 0)):
        return log_besselk(order, x) + x if log_x.real > -mp.prec else mp.log(mp.besselk(order, x))


def log_scaled_erfc(log_x: Numeric) -> Numeric:
    """log erfc(x) + x**2."""
    if not abs(log_x.imag) < 1.55:
        return mp.nan
    if log_x.real > mp.prec:
        return -mp.log(mp.pi) / 2 - log_x
    x = mp.exp(log_x)
    with mp.extraprec(2 * max(mp.mag(x), 0)):
        return mp.log(mp.erfc(x) * mp.exp(x * x))
