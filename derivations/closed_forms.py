"""Every closed form of a clock's transform and Levy density that the series and Mellin methods find."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

import sympy as sp

from .base_clock import BaseClock
from .clock_formulas import exponent_step, parameter_arguments
from .functions import Hyper, MeijerG
from .mellin import as_incomplete_gamma, invert_mellin
from .multiplier import Multiplier
from .records import JUMP, POSITIVE_DEGREE, TIME, WHOLE_DEGREE, Argument, Formula, U
from .series import Summed, in_simpler_functions, sum_series
from .symbols import m, n, t, u, x
from .time_limit import attempt

_SERIES = "Multiply the base exponent's k-th Taylor coefficient by rho(k, n)."
_MELLIN = "The density's Mellin transform is the base cumulant of order s - 1 times rho(s - 1, n)."
_STEPS = {
    "hypergeometric": "The ratio of successive terms is rational in k; its zeros and poles give the parameters.",
    "polylog": "Split the coefficient into partial fractions in k; each sums to a polylogarithm.",
    "meijer": "That is a product of gamma functions, whose shifts are the parameters of a G function.",
    "incomplete_gamma": "Two gamma functions cancel to a simple pole, which leaves an incomplete gamma function.",
}
_FUNCTIONS = {
    "hypergeometric": "a hypergeometric function",
    "polylog": "polylogarithms",
    "meijer": "a Meijer G function",
    "incomplete_gamma": "an incomplete gamma function",
}


def closed_forms(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Formula]:
    general = [_with_series(formula, clock, multipliers) for formula in _forms(clock, multipliers, "", {})]
    yield from general
    for case, values in clock.definition.special_cases.items():
        # A special case earns a form of its own only where the general one is missing or singular.
        covered = [_role(f) for f in general if all(_allows(f, *item) for item in values.items())]
        special = clock.special_case(values)
        for formula in _forms(special, multipliers, case, values):
            if _role(formula) not in covered or formula.fixed.get("n") == 0:
                yield _with_series(formula, special, multipliers)


def _with_series(formula: Formula, clock: BaseClock, multipliers: Sequence[Multiplier]) -> Formula:
    if formula.quantity != "log_laplace" or clock.cumulant is None:
        return formula
    degree = formula.fixed.get("n", n)
    known = (each.moment for each in multipliers if each.kind in formula.fixed["kind"] and each.moment)
    moment = sp.S.One if degree == 0 else next(known, None)
    if moment is None:
        return formula
    step = partial(_term_by_term, partial(sum_series, as_pfq=True), clock.cumulant, moment.subs(n, degree))
    found = attempt(f"the series of {formula.id}", step)
    return formula if found is None else replace(formula, series=t * found.expression.subs(x, found.x))


def _role(formula: Formula) -> tuple[object, ...]:
    return formula.quantity, formula.fixed["kind"], formula.fixed.get("n")


def _allows(formula: Formula, symbol: sp.Symbol, value: sp.Expr) -> bool:
    return all(value in argument.domain for argument in formula.arguments if argument.name == symbol.name)


def _forms(
    clock: BaseClock, multipliers: Sequence[Multiplier], case: str, values: Mapping[sp.Symbol, sp.Expr]
) -> Iterator[Formula]:
    record = partial(_record, clock, case, values)
    kinds = tuple(each.kind for each in multipliers)
    if not clock.exponent.has(sp.besselk):  # as written, its logarithm would jump off the real axis
        # Multiplied out, a denominator would cancel near its zero.
        exponent = clock.exponent.replace(lambda e: e.is_Add and _is_nonlinear_polynomial(e), sp.factor)
        yield record(
            "log_laplace", "n0", "without regulation", exponent, None, kinds, 0, (exponent_step(clock),)
        )
    if clock.cumulant is None:
        return
    methods: list[tuple[str, str, Callable[..., Summed | None], Callable[[sp.Expr], sp.Expr | None]]]
    methods = [("log_laplace", _SERIES, sum_series, _without_pfq)]
    if clock.density is not None:
        methods.append(("levy_density", _MELLIN, invert_mellin, as_incomplete_gamma))
    for quantity, first_step, method, simplify in methods:
        specialised = set()
        for each in multipliers:
            what = f"the {quantity} of {case or clock.name}, kind {each.kind}"
            found = (
                None
                if each.moment is None
                else attempt(what, partial(_term_by_term, method, clock.cumulant, each.moment))
            )
            if found is None:
                continue
            steps: tuple[str, ...] = (first_step, _STEPS[found.family])
            grows = _grows_with_degree(found.expression)
            simpler = (
                None
                if grows or not found.expression.has(Hyper)
                else attempt(what, partial(simplify, found.expression))
            )
            if simpler is not None and simpler.has(sp.lowergamma):
                found, steps = (
                    Summed(simpler, found.x, "incomplete_gamma"),
                    (*steps, _STEPS["incomplete_gamma"]),
                )
            name, words = (
                f"{each.kind.lower()}_{found.family}",
                f"of kind {each.kind}, as {_FUNCTIONS[found.family]}",
            )
            yield record(quantity, name, words, found.expression, found.x, (each.kind,), None, steps)
            for degree in (1, 2) if grows else ():
                same = _same_law(each, multipliers, degree)
                simpler = attempt(what, partial(simplify, found.expression.subs(n, degree)))
                if simpler is not None and (same, degree) not in specialised:
                    specialised.add((same, degree))
                    name = (
                        f"n{degree}"
                        if same[0] == kinds[0] and len(same) > 1
                        else f"{each.kind.lower()}_n{degree}"
                    )
                    words = f"of kind {', '.join(same)} at n = {degree}"
                    low_steps = (*steps, f"Set n = {degree} and reduce to simpler functions.")
                    yield record(
                        quantity, name, words, simpler, found.x.subs(n, degree), same, degree, low_steps
                    )


def _is_nonlinear_polynomial(expression: sp.Expr) -> bool:
    return bool(expression.is_polynomial(u) and expression.diff(u).has(u))


def _term_by_term(method: Callable[..., Summed | None], cumulant: sp.Expr, moment: sp.Expr) -> Summed | None:
    """Both methods are linear, so a cumulant or a moment that is a sum goes through in parts."""

    def terms(expression: sp.Expr) -> list[sp.Expr]:
        is_sum = any(factor.is_Add and factor.has(m) for factor in sp.Mul.make_args(expression))
        return sp.expand_mul(expression, deep=False).as_ordered_terms() if is_sum else [expression]

    whole = method(cumulant, moment)
    if whole is not None:
        return whole
    attempts = [method(*pair) for pair in itertools.product(terms(cumulant), terms(moment))]
    parts = [part for part in attempts if part is not None]
    if len(parts) < len(attempts):
        return None
    first = parts[0]
    total = sp.Add(*(part.expression.subs(x, x * sp.powsimp(part.x / first.x)) for part in parts))
    return Summed(sp.factor_terms(total), first.x, first.family)


def _without_pfq(expression: sp.Expr) -> sp.Expr | None:
    simpler = in_simpler_functions(expression)
    return None if simpler is None or simpler.has(sp.polylog) else simpler


def _grows_with_degree(expression: sp.Expr) -> bool:
    """Whether n counts parameters or terms, and so has to be whole."""
    counts = [count for f in expression.atoms(Hyper, MeijerG) for side in f.args[:2] for _, count in side]
    counts += [f.args[0] for f in expression.atoms(sp.polylog)]
    return expression.has(sp.Sum) or any(count.has(n) for count in counts)


def _same_law(multiplier: Multiplier, multipliers: Sequence[Multiplier], degree: int) -> tuple[str, ...]:
    def law(each: Multiplier) -> object:
        if each.density is None:
            return each.kind
        return [sp.simplify(part.subs(n, degree)) for part in (each.density, each.smallest, each.largest)]

    return tuple(each.kind for each in multipliers if law(each) == law(multiplier))


def _record(
    clock: BaseClock,
    case: str,
    values: Mapping[sp.Symbol, sp.Expr],
    quantity: str,
    name: str,
    words: str,
    expression: sp.Expr,
    scaled_point: sp.Expr | None,
    kinds: tuple[str, ...],
    degree: int | None,
    steps: tuple[str, ...],
) -> Formula:
    fixed = {symbol.name: value for symbol, value in values.items()}
    own = [_where_regular(a, expression) for a in parameter_arguments(clock) if a.name not in fixed]
    if degree is None:
        own.append(WHOLE_DEGREE if _grows_with_degree(expression) else POSITIVE_DEGREE)
    transform = quantity == "log_laplace"
    setting = ", ".join(f"{symbol} = {value}" for symbol, value in fixed.items())
    return Formula(
        f"{clock.name}.{case + '_' if case else ''}{quantity}_{name}",
        f"The {'log-Laplace transform' if transform else 'Levy density'} {words}"
        + (f", in the {case.replace('_', ' ')} case {setting}." if case else "."),
        quantity,
        t * expression if transform else expression,
        (U, *own, TIME) if transform else (JUMP, *own),
        "" if degree == 0 else clock.definition.equations.get("transform" if transform else quantity, ""),
        steps,
        where=() if scaled_point is None else ((x, scaled_point),),
        fixed=fixed | {"kind": kinds} | ({} if degree is None else {"n": degree}),
    )


def _where_regular(argument: Argument, expression: sp.Expr) -> Argument:
    """Open each end of a parameter's domain at which the expression has a pole."""
    domain = argument.domain
    for symbol in (s for s in expression.free_symbols if s.name == argument.name):
        for end in (domain.start, domain.end):
            if end in domain and expression.subs(symbol, end).has(sp.nan, sp.zoo):
                domain -= sp.FiniteSet(end)
    return replace(argument, domain=domain)
