"""Keep the digits of a symbolic result that is given Floats, or is a tiny Integral."""

from typing import Any

import sympy as sp
from sympy.core.evalf import prec_to_dps

from ..algebra.calculus import is_numeric
from ..records import Formula
from .plain import ROOT_DIGITS
from .values import as_fraction

_SMALL = 1e-3
_GUARD_DIGITS = 30
_MOST_GUARD_DIGITS = 1000


def with_guard_digits(formula: Formula, values: dict[str, Any]) -> tuple[dict[str, Any], int | None]:
    """Closed forms cancel, so Floats go in with more digits; and the digits to round to afterwards.

    A Float that selects a form, such as n = 2.0 or c = 0.5, goes in as that fraction.
    """
    clock = formula._origin.clocks.get(formula.module)
    cases = clock.definition.special_cases.values() if clock else ()
    special = {(symbol.name, value) for case in cases for symbol, value in case.items()}
    values, inexact = dict(values), {}
    for name, value in values.items():
        if is_numeric(value) and value.has(sp.Float):
            exact = as_fraction(value)
            is_count = exact.is_Integer and name in ("m", "n", "p", "direction")
            if is_count or exact == 0 or (name, exact) in special:
                values[name] = exact
            else:
                inexact[name] = value.atoms(sp.Float)
    floats = set().union(*inexact.values())
    if not floats:
        return values, None
    digits = prec_to_dps(max(number._prec for number in floats))
    magnitudes = sum(abs(int(sp.log(abs(number)) / 2.3)) for number in floats if number)
    if is_numeric(values.get("n")):  # V may be as small as 1 / n!
        magnitudes += int(values["n"].evalf())
    working = digits + min(_GUARD_DIGITS + 3 * magnitudes, _MOST_GUARD_DIGITS)
    longer = {number: sp.Float(as_fraction(number), working) for number in floats}
    return values | {name: values[name].xreplace(longer) for name in inexact}, digits


def rounded(expression: sp.Expr, digits: int) -> sp.Expr:
    """What is a number in it, short of an Integral, becomes one Float."""

    def evaluated(part: sp.Basic) -> sp.Basic:
        if not part.has(sp.Float):
            return part
        if is_numeric(part) and not part.has(sp.Integral):
            working = prec_to_dps(max(number._prec for number in part.atoms(sp.Float)))
            return part.evalf(working)
        return part.func(*map(evaluated, part.args))

    # An integrand has yet to be evaluated, and may cancel; so its numbers keep their digits.
    expression = evaluated(expression)
    kept = {integral: integral for integral in expression.atoms(sp.Integral)}
    return expression.xreplace(
        {number: sp.Float(number, digits) for number in expression.atoms(sp.Float)} | kept
    )


def with_scaled_integrals(expression: sp.Expr) -> sp.Expr:
    scaled = {integral: _scaled(integral) for integral in expression.atoms(sp.Integral)}
    return expression.xreplace({integral: new for integral, new in scaled.items() if new is not integral})


def _scaled(integral: sp.Integral) -> sp.Expr:
    """Quadrature stops at an absolute error, so a tiny integrand gives up a power of ten, to keep its digits."""
    if not is_numeric(integral) or integral.function.has(sp.Integral):
        return integral
    variable, low, high = integral.limits[0]
    width = (high - low).evalf()
    distances = [sp.Float(2, 20) ** power for power in range(-9, 10)]
    places = [low + (width * each / (1 + each) if width.is_finite else each) for each in distances]
    sizes = [abs(integral.function.evalf(5, subs={variable: place})) for place in places if low.is_finite]
    size = max((each for each in sizes if each.is_Float and each), default=sp.S.One)
    if size > _SMALL:
        return integral
    power = int(sp.log(size) / sp.log(10.0))
    unit = (sp.Integer(10) if power > -30 else sp.Float(10, 2 * ROOT_DIGITS)) ** power
    return unit * sp.Integral(sp.Mul(1 / unit, integral.function, evaluate=False), *integral.limits)
