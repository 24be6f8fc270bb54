"""`Formula.at`: a formula in SymPy's own classes and the user's own symbols."""

from collections.abc import Callable, Mapping
from itertools import count
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from ..algebra.calculus import is_numeric
from ..functions import Expectation, Hyper, MeijerG, Supremum
from ..records import Formula, Requirement
from ..symbols import V, n, rho
from .digits import rounded, with_guard_digits, with_scaled_integrals
from .partials import Functions, with_functions
from .plain import expandable, plain, supremum
from .roots import put_in
from .specialise import written_out
from .values import as_expression, may_hold, read_values


def substitute(formula: Formula, given: Mapping[str, Any]) -> Any:
    values = read_values(formula, given)
    for argument in formula.arguments:
        if argument.name == "kind" and argument.default is not None:
            values.setdefault("kind", argument.default)
    values, digits = with_guard_digits(formula, values)
    results = _resolved(formula, values, digits)
    if _may_be_unregulated(formula, values):
        at_zero = _resolved(formula, values | {"n": sp.S.Zero}, digits)
        results = {name: _with_case_n0(e, at_zero[name]) for name, e in results.items()}
    parts = (_in_users_terms(*part, values) for part in with_functions(formula, results, values))
    results = {name: e for part in parts for name, e in part.items()}
    if digits:
        results = {name: rounded(e, digits) for name, e in results.items()}
    results = {name: with_scaled_integrals(e) for name, e in results.items()}
    return results.get("", results)


def _resolved(formula: Formula, values: Mapping[str, Any], digits: int | None) -> dict[str, sp.Expr]:
    """Each result without abbreviations, in the derivations' symbols."""
    form = written_out(formula, values)
    parts = [*form._results.values(), *(line[1] for line in form.where if isinstance(line, tuple))]
    if any(e.has(V, rho, Expectation, sp.Function("f_V"), sp.Function("q_V")) for e in parts):
        (kind,) = (argument for argument in formula.arguments if argument.name == "kind")
        raise ValueError(f"{formula.id} needs {kind.describe()}")
    is_tested = any(isinstance(line, Requirement) and is_numeric(line.value) for line in form.where)
    meanings: dict[sp.Symbol, sp.Expr] = {}
    for line in form.where:
        if isinstance(line, Requirement):
            _require(formula, line, meanings)
            continue
        value = put_in(line[1], meanings)
        if isinstance(value, Supremum):  # it only bounds the moments, and enters no result
            meanings[line[0]] = supremum(value) if is_numeric(value) else line[0]
            continue
        value = plain(value)
        # Later lines repeat each abbreviation many times over, so a number is worked out once.
        if is_numeric(value) and not value.is_Rational and (digits or (is_tested and value.has(sp.Integral))):
            value = with_scaled_integrals(value).evalf((digits or 15) + 5)
        meanings[line[0]] = value
    return {name: expandable(put_in(plain(e), meanings)) for name, e in form._results.items()}


def _require(formula: Formula, requirement: Requirement, meanings: Mapping[sp.Symbol, sp.Expr]) -> None:
    value, bound = (put_in(side, meanings) for side in (requirement.value, requirement.bound))
    margin = value - bound
    if (margin.evalf() if is_numeric(margin) else margin).is_nonpositive:
        (name,) = (
            str(line.value)
            for line in formula.where
            if isinstance(line, Requirement) and line.reason == requirement.reason
        )
        value, bound = (f"{float(side):.9g}" if is_numeric(side) else side for side in (value, bound))
        raise ValueError(
            f"no model has these moments: {name} is {value} but must exceed {bound}, " + requirement.reason
        )


def _may_be_unregulated(formula: Formula, values: Mapping[str, Any]) -> bool:
    degree = values.get("n", sp.Symbol("n"))
    allows_zero = any(a.name == "n" and may_hold(a, sp.S.Zero) for a in formula.arguments)
    return allows_zero and not is_numeric(degree) and degree.is_zero is not False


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
    results: dict[str, sp.Expr], functions: Functions, values: Mapping[str, Any]
) -> dict[str, sp.Expr]:
    """Put in the user's symbols and functions, all at once, and so that no bound variable captures one."""
    free = set().union(*(e.free_symbols for e in results.values()))
    bound = set().union(
        *(e.variables for r in results.values() for e in r.atoms(sp.Integral, sp.Sum, sp.Subs))
    )
    expressions = [value for value in values.values() if isinstance(value, sp.Basic)]
    calls = [
        call for e in results.values() for call in e.atoms(AppliedUndef) if call.func.__name__ in functions
    ]
    expressions += [
        _called(functions[call.func.__name__], call, *(sp.Dummy() for _ in call.args))
        for call in calls
        if call.free_symbols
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
        return {name: put_in(e, renamed) for name, e in results.items()}

    def result_of(call: sp.Expr) -> sp.Expr:
        return _called(functions[call.func.__name__], call, *call.args)

    return {
        name: put_in(e.xreplace(placeholders).replace(is_given, result_of), back)
        for name, e in results.items()
    }


def _called(function: Callable[..., Any], call: sp.Expr, *arguments: sp.Expr) -> sp.Expr:
    name = call.func.__name__
    try:
        value = function(*arguments)
    except (TypeError, AttributeError) as error:
        taken = "two SymPy expressions" if arguments[1:] else "one SymPy expression"
        raise ValueError(f"{name} must be a function of {taken}, but raises: {error}") from error
    return as_expression(value, f"what {name} returns")
