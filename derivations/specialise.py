"""A formula at given values of its arguments, written out as far as it will go."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from .catalogue import Catalogue
from .functions import Expectation, Hyper, MeijerG
from .records import Formula, Requirement
from .series import in_simpler_functions
from .symbols import V, m, n, rho, v
from .time_limit import attempt

_LONGEST_SUM = 200


def specialise(catalogue: Catalogue, formula: Formula, values: Mapping[str, Any]) -> Formula:
    """`values` maps names of arguments to SymPy numbers, and "kind" to a kind."""
    _require_in_domain(formula, values)
    known = {name: value[0] if name == "kind" else value for name, value in formula.fixed.items()} | dict(
        values
    )
    chosen = _most_explicit(catalogue, formula, known)
    multiplier = catalogue.multipliers.get(known.get("kind", ""))
    unregulated = known.get("n") == 0
    clock = catalogue.clocks.get(formula.module)
    ends = [end for end in clock.at_ends if known.get(end[0].name) == end[1]] if clock else []

    def explicit(expression: sp.Expr) -> sp.Expr:
        for end in ends:  # a removable singularity of the exponent, such as c = 0
            expression = expression.replace(Expectation, partial(_limit_of_mean, *end))
        if unregulated:
            expression = expression.replace(Expectation, lambda e: e.subs(V, 1)).replace(
                rho, lambda *_: sp.S.One
            )
            expression = expression.replace(sp.Function("sup"), lambda _: sp.S.One)
        elif multiplier:
            expression = multiplier.as_integrals(expression)
            expression = expression.replace(sp.Function("sup"), lambda _: multiplier.largest)
            moment = multiplier.moment if multiplier.moment is not None else sp.Function("C")(m, n)
            expression = expression.replace(rho, lambda order, _: moment.subs(m, order))
            if multiplier.density is not None:
                expression = expression.replace(sp.Function("f_V"), lambda e: multiplier.density.subs(v, e))
        numbers = {symbol: known[symbol.name] for symbol in expression.free_symbols if symbol.name in known}
        return _written_out(expression.subs(numbers), catalogue)

    where = [step for step in chosen.where if isinstance(step, Requirement) or step[0].name != "x"]
    abbreviations = dict(step for step in chosen.where if step not in where)  # type: ignore[misc]
    expression = chosen.cases.get(known.get("kind", ""), chosen.expression)
    if unregulated and chosen.cases:
        expression = chosen.expression if chosen.unregulated is None else chosen.unregulated
    return replace(
        chosen,
        expression={name: explicit(e) for name, e in expression.items()}
        if isinstance(expression, Mapping)
        else explicit(explicit(expression).subs(abbreviations)),
        where=tuple(
            replace(step, value=explicit(step.value), bound=explicit(step.bound))
            if isinstance(step, Requirement)
            else (step[0], explicit(step[1]))
            for step in where
        ),
        cases={}
        if multiplier or unregulated
        else {kind: explicit(case) for kind, case in chosen.cases.items()},
        arguments=tuple(argument for argument in chosen.arguments if argument.name not in known),
    )


def _limit_of_mean(symbol: sp.Symbol, end: sp.Expr, integrand: sp.Expr) -> sp.Expr:
    return Expectation(sp.factor_terms(sp.limit(integrand, symbol, end)))


def _require_in_domain(formula: Formula, values: Mapping[str, Any]) -> None:
    arguments = {argument.name: argument for argument in formula.arguments if argument.domain is not None}
    for name, value in values.items():
        if name not in arguments:
            raise ValueError(f"{formula.id} has no argument {name}; it has {', '.join(arguments)}")
        if value not in arguments[name].domain:
            raise ValueError(f"{formula.id} needs {arguments[name].describe()}, not {value}")


def _most_explicit(catalogue: Catalogue, formula: Formula, known: Mapping[str, Any]) -> Formula:
    """Of the closed forms that hold at the known values, the one that is special to the most of them."""

    def holds(candidate: Formula) -> bool:
        kinds = candidate.fixed["kind"]
        right_kind = known["kind"] in kinds if "kind" in known else len(kinds) == len(catalogue.multipliers)
        whole = [a.name for a in candidate.arguments if isinstance(a.domain, sp.Range)]
        return (
            right_kind
            and all(known.get(name) == value for name, value in candidate.fixed.items() if name != "kind")
            and all(known[a.name] in a.domain for a in candidate.arguments if a.name in known)
            and all(name in known for name in whole)
        )

    quantity = "log_laplace" if formula.quantity == "laplace" else formula.quantity
    candidates = [
        f for f in catalogue.module(formula.module) if f.fixed and f.quantity == quantity and holds(f)
    ]
    if formula.name != formula.quantity or not candidates:
        return formula
    best = max(candidates, key=lambda candidate: len(candidate.fixed))
    return (
        best
        if quantity == formula.quantity
        else replace(best, quantity="laplace", expression=sp.exp(best.expression))
    )


def _written_out(expression: sp.Expr, catalogue: Catalogue) -> sp.Expr:
    finite_sum = catalogue["exact.C"].expression if "exact.C" in catalogue else None

    def fraction(order: sp.Expr, degree: sp.Expr) -> sp.Expr:
        if (
            finite_sum is not None
            and order.is_Integer
            and degree.is_Integer
            and order * degree <= _LONGEST_SUM
        ):
            return finite_sum.subs({m: order, n: degree})
        return sp.Function("C")(order, degree)

    def is_short(e: sp.Expr) -> bool:
        return (
            isinstance(e, sp.Sum)
            and (length := e.limits[-1][2] - e.limits[-1][1]).is_Integer
            and length <= _LONGEST_SUM
        )

    def terms(total: sp.Sum) -> sp.Expr:
        *inner, (index, first, last) = total.limits
        summand = sp.Sum(total.function, *inner) if inner else total.function
        return sp.Add(*(summand.subs(index, i) for i in range(first, last + 1)))

    expression = expression.replace(sp.Function("C"), fraction)
    while any(map(is_short, expression.atoms(sp.Sum))):
        expression = expression.replace(is_short, terms)
    if expression.has(Hyper) and not expression.has(n):
        expression = attempt("simpler functions", lambda: in_simpler_functions(expression)) or expression
    return expression.replace(lambda e: isinstance(e, Hyper | MeijerG), lambda e: e.doit())
