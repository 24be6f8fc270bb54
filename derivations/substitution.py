"""`Formula.at`: a formula in SymPy's own classes and the user's own symbols."""

from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

import sympy as sp
from sympy.core.evalf import prec_to_dps
from sympy.core.function import AppliedUndef

from .functions import Expectation, Hyper, MeijerG, Supremum
from .library import built_in
from .plain import ROOT_DIGITS, plain, supremum
from .records import Formula, Requirement
from .specialise import written_out
from .symbols import V, n, rho
from .values import as_expression, as_fraction, may_hold, read_values

_SMALL = 1e-3
_GUARD_DIGITS = 30
_MOST_GUARD_DIGITS = 1000


def substitute(formula: Formula, given: Mapping[str, Any]) -> Any:
    values = read_values(formula, given)
    for argument in formula.arguments:
        if argument.name == "kind" and argument.default is not None:
            values.setdefault("kind", argument.default)
    values, digits = _with_guard_digits(formula, values)
    results = _resolved(formula, values, digits)
    if _may_be_unregulated(formula, values):
        at_zero = _resolved(formula, values | {"n": sp.S.Zero}, digits)
        results = {name: _with_case_n0(e, at_zero[name]) for name, e in results.items()}
    results = _in_users_terms(formula, results, values)
    if digits:
        results = {name: _rounded(e, digits) for name, e in results.items()}
    results = {
        name: e.replace(lambda part: isinstance(part, sp.Integral), _scaled) for name, e in results.items()
    }
    return results if isinstance(formula.expression, Mapping) else results[""]


def _with_guard_digits(formula: Formula, values: dict[str, Any]) -> tuple[dict[str, Any], int | None]:
    """Closed forms cancel, so Floats go in with more digits; and the digits to round to afterwards.

    A Float that selects a form, such as n = 2.0 or c = 0.5, goes in as that fraction.
    """
    clock = (formula.library or built_in()).clocks.get(formula.module)
    cases = clock.definition.special_cases.values() if clock else ()
    special = {(symbol.name, value) for case in cases for symbol, value in case.items()}
    values, inexact = dict(values), {}
    for name, value in values.items():
        if isinstance(value, sp.Expr) and value.is_number and value.has(sp.Float):
            exact = as_fraction(value)
            if (exact.is_Integer and (name in ("m", "n", "p", "direction") or exact == 0)) or (
                name,
                exact,
            ) in special:
                values[name] = exact
            else:
                inexact[name] = value.atoms(sp.Float)
    floats = set().union(*inexact.values())
    if not floats:
        return values, None
    digits = prec_to_dps(max(number._prec for number in floats))
    magnitudes = sum(abs(int(sp.log(abs(number)) / 2.3)) for number in floats if number)
    working = digits + min(_GUARD_DIGITS + 3 * magnitudes, _MOST_GUARD_DIGITS)
    longer = {number: sp.Float(as_fraction(number), working) for number in floats}
    return values | {name: values[name].xreplace(longer) for name in inexact}, digits


def _rounded(expression: sp.Expr, digits: int) -> sp.Expr:
    """What is a number in it, short of an Integral, becomes one Float."""

    def evaluated(part: sp.Basic) -> sp.Basic:
        if not part.has(sp.Float):
            return part
        if isinstance(part, sp.Expr) and part.is_number and not part.has(sp.Integral):
            working = prec_to_dps(max(number._prec for number in part.atoms(sp.Float)))
            return part.evalf(working)
        return part.func(*map(evaluated, part.args))

    # An integrand has yet to be evaluated, and may cancel; so its numbers keep their digits.
    expression = evaluated(expression)
    kept = {integral: integral for integral in expression.atoms(sp.Integral)}
    return expression.xreplace(
        {number: sp.Float(number, digits) for number in expression.atoms(sp.Float)} | kept
    )


def _scaled(integral: sp.Integral) -> sp.Expr:
    """Quadrature stops at an absolute error, so a tiny integrand gives up a power of ten, to keep its digits."""
    if not integral.is_number or integral.function.has(sp.Integral, AppliedUndef):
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


def _resolved(formula: Formula, values: Mapping[str, Any], digits: int | None) -> dict[str, sp.Expr]:
    """Each result without abbreviations, in the derivations' symbols. A single result has the name ""."""
    form = written_out(formula, values)
    results = dict(form.expression) if isinstance(form.expression, Mapping) else {"": form.expression}
    lines = [line[1] for line in form.where if isinstance(line, tuple)]
    if any(
        e.has(V, rho, Expectation, sp.Function("f_V"), sp.Function("q_V"))
        for e in (*results.values(), *lines)
    ):
        (kind,) = (argument for argument in formula.arguments if argument.name == "kind")
        raise ValueError(f"{formula.id} needs {kind.describe()}")
    meanings: dict[sp.Symbol, sp.Expr] = {}
    for line in form.where:
        if isinstance(line, Requirement):
            _require(formula, line, meanings)
            continue
        value = line[1].xreplace(meanings)
        if isinstance(value, Supremum):  # it only bounds the moments, and enters no result
            meanings[line[0]] = supremum(value) if value.is_number else line[0]
            continue
        value = plain(value)
        # Later lines repeat each abbreviation many times over, so a number is worked out once.
        meanings[line[0]] = (
            value.evalf(digits + 10) if digits and value.is_number and not value.is_Rational else value
        )
    return {name: _without_max(plain(e).xreplace(meanings)) for name, e in results.items()}


def _without_max(expression: sp.Expr) -> sp.Expr:
    """SymPy has no series of Max."""
    return expression.rewrite(sp.Piecewise) if isinstance(expression, sp.Max) else expression


def _require(formula: Formula, requirement: Requirement, meanings: Mapping[sp.Symbol, sp.Expr]) -> None:
    value, bound = (side.xreplace(meanings) for side in (requirement.value, requirement.bound))
    if value.is_number and bound.is_number and not value > bound:
        (name,) = (
            str(line.value)
            for line in formula.where
            if isinstance(line, Requirement) and line.reason == requirement.reason
        )
        raise ValueError(
            f"no model has these moments: {name} is {float(value):.9g} but must exceed {float(bound):.9g}, "
            + requirement.reason
        )


def _may_be_unregulated(formula: Formula, values: Mapping[str, Any]) -> bool:
    degree = values.get("n", sp.Symbol("n"))
    allows_zero = any(a.name == "n" and may_hold(a, sp.S.Zero) for a in formula.arguments)
    return allows_zero and not degree.is_number and degree.is_zero is not False


def _with_case_n0(regulated: sp.Expr, unregulated: sp.Expr) -> sp.Expr:
    """At n = 0 a kernel's density may be 0 throughout, and its integral then quietly wrong."""
    if not regulated.has(
        sp.Integral, sp.Sum, sp.lowergamma, sp.uppergamma, sp.Piecewise, sp.hyper, Hyper, MeijerG
    ):
        value = regulated.xreplace({n: sp.S.Zero})
        if value == unregulated or sp.expand(value - unregulated) == 0:
            return regulated
    return sp.Piecewise((unregulated, sp.Eq(n, 0, evaluate=False)), (regulated, True), evaluate=False)


def _in_users_terms(
    formula: Formula, results: dict[str, sp.Expr], values: Mapping[str, Any]
) -> dict[str, sp.Expr]:
    """Put in the user's symbols and functions, all at once, and so that no bound variable captures one."""
    free = set().union(*(e.free_symbols for e in results.values()))
    bound = set().union(
        *(e.variables for r in results.values() for e in r.atoms(sp.Integral, sp.Sum, sp.Subs))
    )
    expressions = [value for value in values.values() if isinstance(value, sp.Basic)]
    functions = {a.name: values[a.name] for a in formula.arguments if a.domain is None and a.name in values}
    calls = [
        call for e in results.values() for call in e.atoms(AppliedUndef) if call.func.__name__ in functions
    ]
    expressions += [
        _called(functions[call.func.__name__], call, sp.Dummy()) for call in calls if call.free_symbols
    ]
    theirs = {s.name: s for e in expressions for s in sorted(e.free_symbols, key=str) if type(s) is sp.Symbol}
    taken = {s.name for e in expressions for s in e.atoms(sp.Symbol)} | {s.name for s in free}

    renamed = {s: values.get(s.name, theirs.get(s.name, sp.Symbol(s.name))) for s in free}
    for symbol in sorted(bound - free, key=str):
        names = (f"{symbol.name}{i or ''}" for i in count())
        renamed[symbol] = sp.Symbol(next(name for name in names if name not in taken), **symbol.assumptions0)

    renamed = {symbol: new for symbol, new in renamed.items() if new != symbol}

    def is_given(e: sp.Expr) -> bool:
        return isinstance(e, AppliedUndef) and e.func.__name__ in functions

    # The user's own expressions may hold functions of the same names, so ours are called first, on placeholders.
    placeholders = {symbol: sp.Dummy() for symbol in renamed}
    back = {placeholders[symbol]: value for symbol, value in renamed.items()}
    if not functions:
        return {name: e.xreplace(renamed) for name, e in results.items()}
    return {
        name: e.xreplace(placeholders)
        .replace(is_given, lambda call: _called(functions[call.func.__name__], call, call.args[0]))
        .xreplace(back)
        for name, e in results.items()
    }


def _called(function: Callable[[sp.Expr], Any], call: sp.Expr, argument: sp.Expr) -> sp.Expr:
    name = call.func.__name__
    try:
        value = function(argument)
    except (TypeError, AttributeError) as error:
        raise ValueError(f"{name} must be a function of one SymPy expression, but raises: {error}") from error
    return as_expression(value, f"what {name} returns")
