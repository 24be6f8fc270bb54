"""The coordinates of a point are exact, so that a formula and its reference meet at the same place."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Complex, Rational
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

BITS_OF_A_SHORT_FLOAT = 24  # 0.5 and 3.0 are what they seem; 0.1 is not

Point = Mapping[str, Any]  # exact numbers, a kind and functions


@dataclass(frozen=True)
class ExactComplex:
    real: Fraction
    imag: Fraction

    def __complex__(self) -> complex:
        return complex(self.real, self.imag)


Exact = Fraction | ExactComplex


def joined(real: Fraction, imag: Fraction) -> Exact:
    return ExactComplex(real, imag) if imag else real


def is_whole(value: Any) -> bool:
    return isinstance(value, Fraction) and value.denominator == 1


def is_mp(value: Any) -> bool:
    return hasattr(value, "_mpf_") or hasattr(value, "_mpc_")


def as_meant(value: Any) -> Exact:
    """A float is taken for the short fraction or decimal that rounds to it. Raises TypeError and ValueError."""
    if isinstance(value, Fraction | ExactComplex):
        return value
    if isinstance(value, bool) or not (isinstance(value, Complex | Decimal) or is_mp(value)):
        raise TypeError
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    number = mp.mpmathify(value)
    if not mp.isfinite(number) or (number and abs(mp.mag(number)) > 4000):
        raise ValueError
    if isinstance(value, Decimal):
        return Fraction(value)
    return joined(_real_as_meant(number.real), _real_as_meant(number.imag))


def _real_as_meant(value: Any) -> Fraction:
    if float(value) != value:
        return int(mp.sign(value)) * Fraction(int(value.man)) * Fraction(2) ** int(value.exp)
    short = Fraction(float(value)).limit_denominator(1000)
    return short if float(short) == value else Fraction(repr(float(value)))


def in_mpmath(value: Any) -> Any:
    """At the working precision. What is not a number stays as it is."""
    if isinstance(value, ExactComplex):
        return mp.mpc(in_mpmath(value.real), in_mpmath(value.imag))
    return mp.mpf(value.numerator) / value.denominator if isinstance(value, Fraction) else value


def in_python(value: Any) -> Any:
    if is_whole(value) and abs(value) < 2**53:
        return int(value)
    return in_doubles(value)


def in_doubles(value: Any) -> Any:
    if isinstance(value, ExactComplex):
        return complex(value)
    return float(value) if isinstance(value, Fraction) else value


def nearest_double(value: Any) -> Any:
    if not isinstance(value, Exact):
        return value
    return joined(Fraction(float(value.real)), Fraction(float(value.imag)))


def in_sympy(value: Exact) -> sp.Expr:
    return sp.Rational(value.real) + sp.I * sp.Rational(value.imag)


def moved(value: Exact, step: Fraction) -> Exact:
    return joined(value.real + step, Fraction(value.imag))


def is_double(value: Any) -> bool:
    return isinstance(value, float | complex | np.inexact | np.ndarray)
