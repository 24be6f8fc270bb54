"""A formula at given values of its arguments, written out as far as it will go."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import sympy as sp

from ..algebra.calculus import is_numeric, short_sums_written_out
from ..algebra.repeated import Hyper, MeijerG
from ..analysis.multiplier import Multiplier
from ..functions import ByDegree, Expectation
from ..methods.rational_moments import MOST_WORK, closed_moment
from ..methods.residues import LargeArgument
from ..records import HIGHEST_DEGREE, Formula, Origin
from ..symbols import V, m, n, p, rho, u, v, x
from ..topics.kernels import regulated_density
from . import cut
from .means import mean, mean_by_degree
from .roots import put_in
from .values import may_hold, read_values

_HIGHEST_DERIVATIVE = 8
_LONG_FRACTION_DIGITS = 50


def specialise(formula: Formula, values: Mapping[str, Any]) -> Formula:
    """For display: the abbreviations stay, and so do the cases if no kind is given. `values` are exact numbers."""
    return written_out(formula, read_values(formula, values))


def written_out(formula: Formula, values: Mapping[str, Any]) -> Formula:
    """The most explicit form at these values, with the numbers among them put in. A symbol n stands for n > 0."""
    known = {name: value[0] if name == "kind" else value for name, value in formula.fixed.items()}
    setting = _Setting(formula._origin, formula.module, known | dict(values))
    # A closed form may be 0 / 0 at a point, such as u = 0, where the next one is not.
    for candidate in _forms(formula, setting):
        result = setting.apply(candidate)
        if result.where or not any(part.has(sp.nan, sp.zoo) for part in result._results.values()):
            return result
    numbers = ", ".join(f"{name} = {value}" for name, value in values.items())
    raise ValueError(f"{formula.id} is singular at {numbers}")


def _forms(formula: Formula, setting: "_Setting") -> Iterator[Formula]:
    """Expressions for the same quantity, the most explicit first."""
    library, clock = setting.library, setting.library.clocks.get(formula.module)
    if formula.name == formula.quantity:
        yield from _closed_forms(formula, setting)
    elif formula.fixed and formula.expression.has(Hyper):
        # SymPy's series would reduce a short pFq itself, and may take the wrong branch.
        yield from (form for form in _closed_forms(formula, setting) if form.fixed.get("n"))
    if formula.quantity == "rho" and formula.name != "rho_integral":
        yield replace(formula, expression=rho(m, n), cases=formula.cases if setting.is_open else {})
    elif formula.quantity == "log_rho":
        yield replace(formula, expression=sp.log(rho(m, n)))
    elif clock and formula.quantity == "cut_discontinuity" and not setting.is_open:
        yield replace(formula, expression=cut.discontinuity(clock, setting.multiplier))
    elif clock and formula.quantity == "levy_density" and formula.expression.has(sp.im):
        yield replace(formula, expression=regulated_density(cut.density_by_inversion(clock)))
    else:
        yield formula
    if clock and "kind" in formula.fixed and formula.quantity != "log_laplace_large_u":
        general = library.find(f"{formula.module}.{formula.quantity}")
        yield replace(formula, expression=general.expression, where=general.where)


def _closed_forms(formula: Formula, setting: "_Setting") -> Iterator[Formula]:
    of_transform = formula.quantity in ("laplace", "shifted_log_laplace", "log_laplace_derivative")
    order = setting.values.get("m", m)
    if formula.quantity == "log_laplace_derivative" and not (
        order.is_Integer and order <= _HIGHEST_DERIVATIVE
    ):
        return
    quantity = "log_laplace" if of_transform else formula.quantity
    for form in filter(
        setting.allows, setting.library.special_forms(formula.module, quantity, setting.values)
    ):
        if not of_transform:
            yield form
            continue
        transform = form.expression.subs(dict(form.where))  # type: ignore[arg-type]
        if formula.quantity == "laplace":
            yield replace(formula, expression=sp.exp(transform), steps=form.steps, working=form.working)
        elif formula.quantity == "log_laplace_derivative":
            if form.fixed.get("n") != 0:  # there the base exponent's own derivative is simpler
                written = short_sums_written_out(transform.xreplace({n: setting.degree}))
                yield replace(formula, expression=written.diff(u, order))
        else:
            point = cut.abscissa(setting.library.clocks[formula.module]) + cut.gap
            yield replace(
                formula, expression=transform.subs(u, point), steps=form.steps, working=form.working
            )


@dataclass(frozen=True)
class _Setting:
    library: Origin
    module: str
    values: Mapping[str, Any]

    @property
    def is_unregulated(self) -> bool:
        return bool(self.values.get("n") == 0)

    @property
    def multiplier(self) -> Multiplier | None:
        return None if self.is_unregulated else self.library.multipliers.get(self.values.get("kind", ""))

    @property
    def is_open(self) -> bool:
        """Whether the law of V is still to be chosen."""
        return self.multiplier is None and not self.is_unregulated

    @property
    def degree(self) -> sp.Expr:
        return self._with_numbers(n)

    def allows(self, form: Formula) -> bool:
        kinds, values = form.fixed["kind"], self.values
        whole = [argument.name for argument in form.arguments if isinstance(argument.domain, sp.Range)]
        return (
            (values["kind"] in kinds if "kind" in values else len(kinds) == len(self.library.multipliers))
            and all(may_hold(a, values[a.name]) for a in form.arguments if a.name in values)
            and all(name in values and values[name].is_integer for name in whole)
        )

    def apply(self, formula: Formula) -> Formula:
        scaled = {line[0]: line[1] for line in formula.where if isinstance(line, tuple) and line[0] == x}
        expression = formula.expression
        if self.is_unregulated and formula.unregulated is not None:
            expression = formula.unregulated
        elif self.multiplier and formula.quantity.endswith("_factor"):  # their cases are simplified
            expression = formula.cases.get(self.multiplier.kind, expression)
        if scaled and not isinstance(expression, Mapping):
            expression = expression.subs(scaled)
        where = tuple(line for line in formula.where if not (isinstance(line, tuple) and line[0] == x))
        return replace(
            replace(formula, expression=expression, where=where)._rewritten(self.explicit),
            cases={kind: self._with_numbers(case) for kind, case in formula.cases.items() if self.is_open},
            arguments=tuple(argument for argument in formula.arguments if argument.name not in self.values),
        )

    def explicit(self, expression: sp.Expr) -> sp.Expr:
        expression = self._at_ends(expression)
        if expression.has(sp.Sum) and expression.has(rho):  # each term has a moment of its own
            expression = short_sums_written_out(expression.xreplace({m: self._with_numbers(m)}))
        if expression.has(ByDegree):  # it depends on the kind even at n = 0
            return self._by_degree(expression)
        if not self.is_open:
            for head, meaning in (
                (sp.Function("sup"), lambda _: self.multiplier.largest if self.multiplier else sp.S.One),
                (rho, lambda order, _: self._moment(self._with_numbers(order))),
                (sp.Function("f_V"), self._density),
                (sp.Function("q_V"), self._quantile),
                (Expectation, self._mean),
            ):
                expression = expression.replace(head, meaning)
        expression = short_sums_written_out(self._with_numbers(expression))
        expression = expression.replace(
            lambda e: isinstance(e, LargeArgument) and e.args[3].is_Integer and not e.args[0].has(n),
            lambda e: e.doit(),
        )
        return expression.replace(lambda e: isinstance(e, Hyper | MeijerG), lambda e: e.doit())

    def _with_numbers(self, expression: sp.Expr) -> sp.Expr:
        numbers = {name: e for name, e in self.values.items() if isinstance(e, int) or is_numeric(e)}
        numbers = {s: sp.S(numbers[s.name]) for s in expression.free_symbols if s.name in numbers}
        # A derivative at 0 must be taken before the parameters are numbers.
        if expression.has(sp.Subs):
            orders = {symbol: number for symbol, number in numbers.items() if symbol == m}
            expression = expression.subs(orders).replace(lambda e: isinstance(e, sp.Subs), _derivative)
        return put_in(expression, _safe_as_powers(expression, numbers))

    def _at_ends(self, expression: sp.Expr) -> sp.Expr:
        """Take the limit at a removable singularity of the exponent, such as c = 0."""
        clock = self.library.clocks.get(self.module)
        for symbol, domain in clock.definition.parameters.items() if clock else ():
            end = self.values.get(symbol.name)
            if end is not None and end in (domain.start, domain.end):
                for part in expression.atoms(Expectation, sp.Integral, sp.Derivative) or [expression]:
                    inner = (
                        part
                        if part is expression and not part.has(Expectation, sp.Integral)
                        else part.args[0]
                    )
                    if inner.subs(symbol, end).has(sp.nan, sp.zoo):
                        expression = expression.xreplace({inner: _limit(inner, symbol, end)})
        return expression

    def _mean(self, integrand: sp.Expr) -> sp.Expr:
        integrand = self._with_numbers(integrand)
        if self.multiplier is None or not integrand.has(V):
            return integrand.subs(V, 1)
        if self.degree.is_number and self.degree > HIGHEST_DEGREE:
            raise ValueError(
                f"beyond n = {HIGHEST_DEGREE} this moment needs whole m and n with m**3 * n**2 <= {MOST_WORK:.0e}"
            )
        self._require_principal_values()
        return mean(self.multiplier, integrand, self.degree)

    def _by_degree(self, expression: sp.Expr) -> sp.Expr:
        if (multiplier := self.library.multipliers.get(self.values.get("kind", ""))) is not None:
            self._require_principal_values()
            expression = expression.replace(ByDegree, lambda integrand: mean_by_degree(multiplier, integrand))
        return self._with_numbers(expression)

    def _require_principal_values(self) -> None:
        """The mean of a base exponent, as written, is not the transform at every point."""
        clock, point = self.library.clocks.get(self.module), self.values.get("u", self.values.get("gap"))
        if not clock or point is None or not self.multiplier or not point.is_number or point.is_nonnegative:
            return
        if not point.is_real:
            if clock.numerical and not clock.numerical.powers and sp.re(point).is_negative:
                raise ValueError(
                    "at Re u < 0 this clock's exponent need not be its formula; use the evaluator"
                )
            if clock.exponent.has(sp.besselk):
                raise ValueError(
                    "off the real axis the principal logarithm of a Bessel function jumps; use the evaluator"
                )
        elif clock.numerical:
            raise ValueError(
                "at u < 0 it takes the evaluator to tell whether this clock's transform is finite"
            )
        elif clock.form.branched:
            start = -clock.form.scale / self.multiplier.largest if "u" in self.values else sp.S.Zero
            if (point - self._with_numbers(start)).is_negative:
                raise ValueError(
                    "this point is on the transform's cut, where no closed form holds and the integrand is "
                    "singular; use the evaluator, or cut_discontinuity"
                )

    def _moment(self, order: sp.Expr) -> sp.Expr:
        if self.multiplier is None:
            return sp.S.One
        # Symbols go in, so that the numbers are put in with the same care as everywhere.
        power, degree = (e if e.is_Integer else symbol for e, symbol in ((order, m), (self.degree, n)))
        closed = closed_moment(self.multiplier, power, degree)
        if closed is None:
            return self._mean(V**order)
        return closed.xreplace({m: order}) if order.is_Symbol else closed

    def _density(self, point: sp.Expr) -> sp.Expr:
        if self.multiplier is None:  # V = 1 is an atom
            return sp.S.Zero
        point = point.subs(v, sp.Symbol("v", real=True))  # it is positive only while deriving
        density = self._found(self.multiplier.density, "density").subs(v, point)
        point, low, high = map(self._with_numbers, (point, self.multiplier.smallest, self.multiplier.largest))
        return sp.Piecewise((density, (point > low) & (point < high)), (0, True))

    def _quantile(self, _: sp.Expr) -> sp.Expr:
        assert self.multiplier is not None
        ends = {sp.S.Zero: self.multiplier.smallest, sp.S.One: self.multiplier.largest}
        level = self._with_numbers(p)
        return ends[level] if level in ends else self._found(self.multiplier.quantile, "quantile")

    def _found(self, expression: sp.Expr | None, what: str) -> sp.Expr:
        if expression is None:
            raise ValueError(
                f"SymPy finds no expression for the {what} of kind {self.values['kind']}; use the evaluator"
            )
        return expression


def _limit(expression: sp.Expr, symbol: sp.Symbol, end: sp.Expr) -> sp.Expr:
    """Sums that do not hold the symbol are hidden from SymPy, which would want to know their signs."""
    bases = {
        power.base for power in expression.atoms(sp.Pow) if power.base.is_Add and not power.base.has(symbol)
    }
    hidden = {base: sp.Dummy(positive=True) for base in bases}
    found = sp.factor_terms(sp.limit(expression.xreplace(hidden), symbol, end))
    return found.xreplace({dummy: base for base, dummy in hidden.items()})


def _derivative(at_zero: sp.Subs) -> sp.Expr:
    order = getattr(at_zero.expr, "derivative_count", sp.S.Zero)
    if not order.is_Integer:
        return at_zero
    if order > _HIGHEST_DERIVATIVE:
        raise ValueError(f"without a closed form for the cumulants, m is at most {_HIGHEST_DERIVATIVE} here")
    return at_zero.expr.doit().subs(at_zero.variables[0], at_zero.point[0])


def _safe_as_powers(expression: sp.Expr, numbers: dict[sp.Symbol, sp.Expr]) -> dict[sp.Symbol, sp.Expr]:
    """SymPy can take hours over a number to the power of a long fraction, so such a fraction becomes a Float."""
    powers = (e.exp for e in expression.atoms(sp.Pow) if e.base.free_symbols <= numbers.keys())
    in_powers = set().union(*(power.free_symbols for power in powers))
    return {
        symbol: sp.Float(e, _LONG_FRACTION_DIGITS)
        if symbol in in_powers and e.is_Rational and (e.q > 100 or (e.q > 1 and e.p > 1000))
        else e
        for symbol, e in numbers.items()
    }
