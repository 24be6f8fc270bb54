"""Read the values that a user gives to a formula's arguments. Text is never parsed."""

import numbers
from collections.abc import Mapping
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

import sympy as sp

from ..algebra.calculus import is_numeric
from ..records import Argument, Formula


def read_values(formula: Formula, given: Mapping[str, Any]) -> dict[str, Any]:
    """SymPy expressions, a kind or functions, by name. Raises ValueError for what is unknown or out of range."""
    arguments = {argument.name: argument for argument in formula.arguments}
    if (
        formula.library
        and "kind" in arguments
        and isinstance(kind := given.get("kind"), str)
        and kind in formula.library.multipliers
    ):
        own = formula.library.multipliers[kind].kernel.parameters
        arguments |= {symbol.name: Argument(symbol.name, domain) for symbol, domain in own.items()}
    values = {}
    for name, value in given.items():
        if name not in arguments:
            raise ValueError(f"{formula.id} has no argument {name[:80]}; {_hint(formula, name)}")
        argument = arguments[name]
        if argument.domain is None:
            usable = callable(value) and not (isinstance(value, sp.Expr) and not isinstance(value, sp.Lambda))
            if not usable:
                raise ValueError(
                    f"{formula.id} needs {name} a function, such as Lambda(u, -u), not {_shown(value)}"
                )
        elif isinstance(argument.domain, tuple):
            if not isinstance(value, str) or value not in argument.domain:
                raise ValueError(f"{formula.id} needs {argument.describe()}, not {_shown(value)}")
        else:
            value = as_expression(value, name)
            if not may_hold(argument, value):
                raise ValueError(f"{formula.id} needs {argument.describe()}, not {_shown(value)}")
        values[name] = value
    if (
        {"s", "t"} <= values.keys()
        and formula.name.startswith("sato_")
        and (values["t"] - values["s"]).is_negative
    ):
        raise ValueError(f"{formula.id} needs s <= t, not s = {values['s']} and t = {values['t']}")
    return values


def _shown(value: object) -> str:
    return repr(value)[:80]


def _hint(formula: Formula, name: str) -> str:
    if name in formula.fixed:
        value = formula.fixed[name]
        return f"it holds for {name} = {', '.join(value) if name == 'kind' else value} only"
    names = [argument.name for argument in formula.arguments]
    near = get_close_matches(name[:80].lower(), names, 1)
    return (f"did you mean {near[0]}? It" if near else "it") + f" has {', '.join(names)}"


def as_expression(value: Any, name: str) -> sp.Expr:
    if isinstance(value, sp.Expr) and not isinstance(value, sp.Lambda) and not value.is_Matrix:
        return value
    if isinstance(value, numbers.Rational) and not isinstance(value, bool):
        return sp.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, Decimal):
        return sp.Rational(*value.as_integer_ratio()) if value.is_finite() else sp.nan
    if hasattr(value, "_mpf_") or hasattr(value, "_mpc_"):  # mpmath's, with all their digits
        return sp.Expr._from_mpmath(value, value.context.prec)
    if isinstance(value, numbers.Complex) and not isinstance(value, bool):
        number = complex(value)
        return sp.Float(number.real) + sp.I * sp.Float(number.imag)
    raise ValueError(
        f"{name} must be a number or a SymPy expression, not {type(value).__name__} {_shown(value)}"
    )


def as_fraction(value: sp.Expr) -> sp.Expr:
    """A Float as the decimal that it prints as, so that 2.0 is whole and 0.5 a half."""
    if not value.is_Float:
        return value
    return (
        sp.Rational(repr(float(value))) if value._prec <= 53 and float(value) == value else sp.Rational(value)
    )


def may_hold(argument: Argument, value: sp.Expr) -> bool:
    """False if the number, or every value that the expression's assumptions allow, is outside the domain."""
    domain, value = argument.domain, as_fraction(value)
    if is_numeric(value) and not value.is_number:
        value = value.evalf()
    if value.is_finite is False or (is_numeric(value) and value.has(sp.nan, sp.zoo)) or value is sp.nan:
        return False
    if domain == sp.S.Complexes:
        return True
    if value.is_extended_real is False:
        return False
    if isinstance(domain, sp.FiniteSet):
        return not is_numeric(value) or value in domain
    if isinstance(domain, sp.Range):
        if value.is_integer is False or (is_numeric(value) and not value.is_Integer):
            return False
        domain = sp.Interval(domain[0], domain[-1])
    for end, is_open, inward in ((domain.start, domain.left_open, 1), (domain.end, domain.right_open, -1)):
        margin = inward * (value - end) if end.is_finite else sp.S.One
        if margin.is_negative or (is_open and margin.is_nonpositive):
            return False
    return True
