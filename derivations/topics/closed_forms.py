"""Every closed form of a clock's transform and Levy density that the series and Mellin methods find."""

import itertools
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple, TypeVar

import sympy as sp

from ..algebra.calculus import tidy
from ..algebra.time_limit import attempt
from ..analysis.base_clock import BaseClock
from ..analysis.multiplier import Multiplier
from ..functions import Hyper
from ..methods.mellin import as_incomplete_gamma, invert_mellin
from ..methods.series import Summed, grows_with_degree, in_simpler_functions, sum_series
from ..records import JUMP, POSITIVE_DEGREE, TIME, WHOLE_DEGREE, Argument, Formula, Topic, U
from ..symbols import m, n, t, u, x
from ..working import closed_forms as working
from .clocks import exponent_step, parameter_arguments
from .kernels import own_arguments

T = TypeVar("T")

_FIRST_STEPS = {
    "log_laplace": "Multiply the base exponent's k-th Taylor coefficient by rho(k, n).",
    "levy_density": "The density's Mellin transform is the base cumulant of order s - 1 times rho(s - 1, n).",
}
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


class _Sought(NamedTuple):
    """One place to look for a closed form. A degree of None leaves n a symbol."""

    case: str
    quantity: str
    kind: str
    degree: int | None


def closed_form_topics(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Topic]:
    search = _Search(clock, {each.kind: each for each in multipliers})
    by_kind = list(itertools.product(("log_laplace", "levy_density"), search.multipliers, (None, 1, 2)))
    for case, values in {"": {}, **clock.definition.special_cases}.items():
        for quantity, kind, degree in [("log_laplace", "", 0), *by_kind]:
            ending = (
                f"{kind.lower()}_({'|'.join(_FUNCTIONS)})"
                if degree is None
                else f"({kind.lower()}_)?n{degree}"
            )
            # At a low degree, another kind may have the same law.
            fixed = {"kind": kind} if degree is None else {"n": degree}
            yield Topic(
                clock.name,
                f"{case + '_' if case else ''}{quantity}_{ending}",
                partial(search.records, _Sought(case, quantity, kind, degree)),
                quantity,
                fixed | {symbol.name: value for symbol, value in values.items()},
            )


@dataclass
class _Search:
    """The search for one clock's closed forms, which build on one another."""

    clock: BaseClock
    multipliers: dict[str, Multiplier]
    _sums: dict[_Sought, Summed | None] = field(default_factory=dict)
    _forms: dict[_Sought, Formula | None] = field(default_factory=dict)

    def records(self, sought: _Sought) -> list[Formula]:
        formula = self._form(sought)
        if formula is None or (sought.case and sought.degree != 0 and self._is_covered(sought, formula)):
            return []
        return [_with_series(formula, self._special(sought), list(self.multipliers.values()))]

    def _values(self, sought: _Sought) -> Mapping[sp.Symbol, sp.Expr]:
        return self.clock.definition.special_cases.get(sought.case, {})

    def _special(self, sought: _Sought) -> BaseClock:
        return self.clock.special_case(self._values(sought)) if sought.case else self.clock

    def _is_covered(self, sought: _Sought, formula: Formula) -> bool:
        """A special case earns a form of its own only where the general one is missing or singular."""
        general = (self._form(sought._replace(case="", kind=kind)) for kind in formula.fixed["kind"])
        return any(f and all(_allows(f, *item) for item in self._values(sought).items()) for f in general)

    def _form(self, sought: _Sought) -> Formula | None:
        if sought not in self._forms:
            derive = {0: self._unregulated, None: self._at_any_degree}.get(sought.degree, self._at_low_degree)
            self._forms[sought] = derive(sought)
        return self._forms[sought]

    def _attempt(self, sought: _Sought, step: Callable[[], T]) -> T | None:
        return attempt(f"the {sought.quantity} of {sought.case or self.clock.name}, kind {sought.kind}", step)

    def _sum(self, sought: _Sought) -> Summed | None:
        sought = sought._replace(degree=None)
        if sought not in self._sums:
            clock, moment = self._special(sought), self.multipliers[sought.kind].moment
            transform = sought.quantity == "log_laplace"
            possible = (
                moment is not None and clock.cumulant is not None and (transform or clock.density is not None)
            )
            step = partial(_term_by_term, sum_series if transform else invert_mellin, clock.cumulant, moment)
            self._sums[sought] = self._attempt(sought, step) if possible else None
        return self._sums[sought]

    def _simpler(self, sought: _Sought, expression: sp.Expr) -> sp.Expr | None:
        simplify = _without_pfq if sought.quantity == "log_laplace" else as_incomplete_gamma
        return self._attempt(sought, partial(simplify, expression))

    def _unregulated(self, sought: _Sought) -> Formula | None:
        clock = self._special(sought)
        if clock.exponent.has(sp.besselk):  # as written, its logarithm would jump off the real axis
            return None
        # Multiplied out, a denominator would cancel near its zero.
        exponent = clock.exponent.replace(lambda e: e.is_Add and _is_nonlinear_polynomial(e), sp.factor)
        form, steps = Summed(exponent, None, ""), (exponent_step(clock),)
        formula = self._record(sought, "n0", "without regulation", form, tuple(self.multipliers), steps)
        return replace(formula, working=partial(working.unregulated, self.clock, self._values(sought)))

    def _at_any_degree(self, sought: _Sought) -> Formula | None:
        form = self._sum(sought)
        if form is None:
            return None
        steps: tuple[str, ...] = (_FIRST_STEPS[sought.quantity], _STEPS[form.family])
        if form.expression.has(Hyper) and not grows_with_degree(form.expression):
            simpler = self._simpler(sought, form.expression)
            if simpler is not None and simpler.has(sp.lowergamma):
                form, steps = (
                    Summed(simpler, form.x, "incomplete_gamma"),
                    (*steps, _STEPS["incomplete_gamma"]),
                )
        name, words = (
            f"{sought.kind.lower()}_{form.family}",
            f"of kind {sought.kind}, as {_FUNCTIONS[form.family]}",
        )
        return self._record(sought, name, words, form, (sought.kind,), steps)

    def _at_low_degree(self, sought: _Sought) -> Formula | None:
        found, degree = self._sum(sought), sought.degree
        if found is None or not grows_with_degree(found.expression):
            return None
        simpler = self._simpler(sought, found.expression.subs(n, degree))
        if simpler is None:
            return None
        same = _same_law(self.multipliers[sought.kind], list(self.multipliers.values()), degree)
        if any(self._form(sought._replace(kind=earlier)) for earlier in same[: same.index(sought.kind)]):
            return None
        shared = same[0] == next(iter(self.multipliers)) and len(same) > 1
        name = f"n{degree}" if shared else f"{sought.kind.lower()}_n{degree}"
        steps = (
            _FIRST_STEPS[sought.quantity],
            _STEPS[found.family],
            f"Set n = {degree} and reduce to simpler functions.",
        )
        form = Summed(simpler, found.x.subs(n, degree), found.family)
        return self._record(sought, name, f"of kind {', '.join(same)} at n = {degree}", form, same, steps)

    def _record(
        self,
        sought: _Sought,
        name: str,
        words: str,
        form: Summed,
        kinds: tuple[str, ...],
        steps: tuple[str, ...],
    ) -> Formula:
        case, quantity, kind, degree = sought
        clock, expression = self._special(sought), form.expression
        fixed = {symbol.name: value for symbol, value in self._values(sought).items()}
        own = [_where_regular(a, expression) for a in parameter_arguments(clock) if a.name not in fixed]
        if degree is None:
            own.append(WHOLE_DEGREE if grows_with_degree(expression) else POSITIVE_DEGREE)
        own += own_arguments(self.multipliers[kind]) if kind else ()
        transform = quantity == "log_laplace"
        setting = ", ".join(f"{symbol} = {value}" for symbol, value in fixed.items())
        found = self._sum(sought) if kind else None
        method = working.by_series if transform else working.by_mellin
        return Formula(
            f"{clock.name}.{case + '_' if case else ''}{quantity}_{name}",
            f"The {'log-Laplace transform' if transform else 'Levy density'} {words}"
            + (f", in the {case.replace('_', ' ')} case {setting}." if case else "."),
            quantity,
            t * expression if transform else expression,
            (U, *own, TIME) if transform else (JUMP, *own),
            "" if degree == 0 else clock.definition.equations.get("transform" if transform else quantity, ""),
            steps,
            where=() if form.x is None else ((x, form.x),),
            fixed=fixed | {"kind": kinds} | ({} if degree is None else {"n": degree}),
            working=partial(method, clock, self.multipliers[kind], found, degree, expression)
            if found
            else tuple,
        )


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


def _allows(formula: Formula, symbol: sp.Symbol, value: sp.Expr) -> bool:
    return all(value in argument.domain for argument in formula.arguments if argument.name == symbol.name)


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


def _same_law(
    multiplier: Multiplier, multipliers: Sequence[Multiplier], degree: int | None
) -> tuple[str, ...]:
    def law(each: Multiplier) -> object:
        if each.density is None:
            return each.kind
        return [sp.factor(tidy(part.subs(n, degree))) for part in (each.density, each.smallest, each.largest)]

    return tuple(each.kind for each in multipliers if law(each) == law(multiplier))


def _where_regular(argument: Argument, expression: sp.Expr) -> Argument:
    """Open each end of a parameter's domain at which the expression has a pole."""
    domain = argument.domain
    for symbol in (s for s in expression.free_symbols if s.name == argument.name):
        for end in (domain.start, domain.end):
            if end in domain and expression.subs(symbol, end).has(sp.nan, sp.zoo):
                domain -= sp.FiniteSet(end)
    return replace(argument, domain=domain)
