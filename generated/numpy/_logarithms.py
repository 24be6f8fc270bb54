# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The parts of a Levy density's logarithm. Off the real axis each is NaN before it can meet a singularity."""

import numpy as np
from scipy import special

from ._bessel import log_besselk_from_logarithm
from ._elementary import exprel, log1p
from ._evaluator import Numeric

_FAR = 18.0  # a logarithm from which two terms of an asymptotic series are exact


def bounded_exp(y: Numeric) -> Numeric:
    """exp(y), but neither 0 nor infinite, as complex products would make NaN of those."""
    bounded = np.clip(np.real(y), -700, 700)
    return np.exp(bounded + 1j * np.imag(y) if np.iscomplexobj(y) else bounded)


def _in_right_half(log_x: Numeric, value: Numeric) -> Numeric:
    return np.where(np.abs(np.imag(log_x)) < 1.55, value, np.nan)


def log_add(a: Numeric, b: Numeric) -> Numeric:
    """log(exp(a) + exp(b))."""
    excess = b - a
    value = np.where(np.real(excess) > 0, b + log1p(np.exp(-excess)), a + log1p(np.exp(excess)))
    return np.where(np.abs(np.imag(excess)) < 3, value, np.nan)


def log_one_minus_exp(log_x: Numeric) -> Numeric:
    """log(1 - exp(-x))."""
    x = bounded_exp(log_x)
    return _in_right_half(log_x, np.where(np.real(log_x) < 0, log_x + np.log(exprel(-x)), log1p(-np.exp(-x))))


def log_positive(x: Numeric) -> Numeric:
    return np.where(np.real(x) >= 0, np.log(x), np.nan)


def log_scaled_besseli(order: Numeric, log_x: Numeric) -> Numeric:
    """log I(order, x) - x."""
    x = bounded_exp(log_x)
    middle = np.log(special.ive(order, x) * (np.exp(-1j * x.imag) if np.iscomplexobj(x) else 1))
    near = order * (log_x - np.log(2)) - special.gammaln(order + 1) - x + x * x / (4 * order + 4)
    far = log1p((0.25 - order**2) / (2 * x)) - (np.log(2 * np.pi) + log_x) / 2
    return _in_right_half(
        log_x, np.select([np.real(log_x) < -_FAR / 2, np.real(log_x) > _FAR + 2], [near, far], middle)
    )


def log_scaled_besselk(order: Numeric, log_x: Numeric) -> Numeric:
    """log K(order, x) + x."""
    x = bounded_exp(log_x)
    far = log1p((order**2 - 0.25) / (2 * x)) + (np.log(np.pi / 2) - log_x) / 2
    middle = np.where(
        np.abs(x) > 1 + abs(order),
        np.log(special.kve(order, x)),
        log_besselk_from_logarithm(order, x, log_x) + x,
    )
    return _in_right_half(log_x, np.where(np.real(log_x) > _FAR + 2, far, middle))


def log_scaled_erfc(log_x: Numeric) -> Numeric:
    """log erfc(x) + x**2."""
    far = -np.log(np.pi) / 2 - log_x
    return _in_right_half(
        log_x, np.where(np.real(log_x) > 2 * _FAR, far, np.log(special.erfcx(bounded_exp(log_x))))
    )
