"""The arguments of a formula as exact numbers, held to its domain."""

from collections.abc import Mapping
from fractions import Fraction
from numbers import Rational
from typing import Any

import sympy as sp

from derivations import Formula
from derivations.records import Argument

from .balls import binary_size

_WIDEST_MAGNITUDE = 1400  # in bits, either way


def exact_arguments(formula: Formula, given: Mapping[str, Any]) -> dict[str, Any]:
    """Fractions, a pair of them for u, and the kind; with the defaults and the form's fixed values."""
    names = [argument.name for argument in formula.arguments]
    if unknown := [name for name in given if name not in names]:
        raise ValueError(f"{formula.id} takes {', '.join(names)}, not {unknown[0]}")
    values = {name: x[0] if name == "kind" else Fraction(str(x)) for name, x in formula.fixed.items()}
    for argument in formula.arguments:
        value = given.get(argument.name, argument.default)
        if value is None:
            raise ValueError(f"{formula.id} needs {argument.describe()}")
        try:
            values[argument.name] = _exact(argument, value)
        except (ValueError, TypeError, OverflowError):
            raise ValueError(
                f"{formula.id} needs {argument.describe()}; numbers are 0 or between 1e-420 and 1e420 in size"
            ) from None
    return values


def _exact(argument: Argument, value: Any) -> Any:
    if isinstance(argument.domain, tuple):
        if value not in argument.domain:
            raise ValueError
        return value
    parts = (value.real, value.imag) if isinstance(value, complex) else value
    real, imag = map(_fraction, parts if isinstance(parts, tuple) else (parts, 0))
    if argument.domain == sp.S.Complexes:
        return real, imag
    if imag or sp.Rational(real.numerator, real.denominator) not in argument.domain:
        raise ValueError
    return real


def _fraction(value: Any) -> Fraction:
    if isinstance(value, Rational):
        value = Fraction(int(value.numerator), int(value.denominator))
    if not isinstance(value, float | Fraction) or abs(binary_size(Fraction(value))) > _WIDEST_MAGNITUDE:
        raise ValueError
    return Fraction(value)
