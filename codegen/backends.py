"""What the templates ask of a back end: expressions, signatures and bodies as source text."""

import textwrap
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from derivations import DefinitionError, Formula
from derivations.algebra.stability import may_cancel, stabilise
from derivations.analysis.multiplier import Multiplier
from derivations.analysis.normal_form import NormalForm
from derivations.functions import Expectation, Hyper, MeijerG, SmallestRoot, Supremum
from derivations.records import (
    DEGREE,
    JUMP,
    ORDER,
    POSITIVE_DEGREE,
    TIME,
    WHOLE_DEGREE,
    Argument,
    Requirement,
)
from derivations.symbols import V, m, rho, t, u, x, z
from derivations.topics.kernels import own_arguments

from .loading import has_fallback
from .printers.base import PythonPrinter
from .printers.decimal import DecimalPrinter
from .printers.exact import ExactPrinter
from .printers.formula import RoundedPrinter, WatchedPrinter
from .printers.mpmath import MpmathPrinter
from .printers.numpy import NumPyPrinter

_WIDTH = 100
_SHARED = {
    "DEGREE": DEGREE,
    "POSITIVE_DEGREE": POSITIVE_DEGREE,
    "WHOLE_DEGREE": WHOLE_DEGREE,
    "ORDER": ORDER,
    "JUMP": JUMP,
}
_NAMED_DOMAINS = {
    sp.S.Reals: "REAL",
    sp.Interval.open(0, sp.oo): "POSITIVE",
    sp.Interval(0, sp.oo): "NONNEGATIVE",
}


@dataclass(frozen=True)
class Backend:
    name: str
    printer: type[PythonPrinter]

    def code(self, expression: sp.Expr, formula: Formula | None = None) -> str:
        return str(self._printer(formula).doprint(sp.S(expression)))

    def formula(self, expression: sp.Expr) -> str | None:
        """Of an exponent. None where only mpmath has its functions, which then gives NumPy's values too."""
        if self.name == "mpmath":
            return str(WatchedPrinter().doprint(expression))
        try:
            return str(RoundedPrinter().doprint(expression))
        except DefinitionError:
            return None

    def stable(self, expression: sp.Expr) -> str:
        """For a function of m, also safe from overflow on the way."""
        expression = stabilise(expression)
        overflows = expression.is_Mul and any(f.has(m) for f in expression.atoms(sp.gamma))
        return self.product(expression) if overflows else self.code(expression)

    def stable_kinds(self, formula: Formula) -> list[str]:
        """Those whose explicit expression `stable` can keep from cancelling. A ratio of gammas would overflow."""
        cases = formula.cases.items()
        return [
            kind for kind, case in cases if not may_cancel(stabilise(case)) and len(case.atoms(sp.gamma)) < 2
        ]

    def moment(self, formula: Formula) -> str:
        """rho in closed form. Where its gammas overflow, their logarithms would cancel; quadrature's does not."""
        if self.name != "numpy" or sum(f.has(m) for f in formula.expression.atoms(sp.gamma)) < 2:
            return self.stable(formula.expression)
        factors = ", ".join(map(self.code, formula.expression.as_ordered_factors()))
        given = ", ".join(filter(None, ["m, n", repr(formula.fixed["kind"][0]), passing(formula)]))
        return f"product([{factors}], logarithm=lambda: log_rho({given}))"

    def condition(self, test: str) -> str:
        return self.printer().condition(test)

    def product(self, expression: sp.Expr) -> str:
        return str(self._printer(None).product(expression))

    def guarded(self, expression: sp.Expr) -> str:
        return str(self._printer(None).guarded(expression))

    def _printer(self, formula: Formula | None) -> PythonPrinter:
        return self.printer(a.name for a in (formula.arguments if formula else ()) if a.domain is None)

    def signature(self, formula: Formula) -> str:
        def declaration(argument: Argument) -> str:
            if argument.domain is None:
                hint = f"Callable[[{', '.join(['Numeric'] * argument.arity)}], Numeric]"
            else:
                hint = (
                    "str"
                    if isinstance(argument.domain, tuple)
                    else "int"
                    if self.name == "exact"
                    else "Numeric"
                )
            return f"{argument.name}: {hint}" + (
                "" if argument.default is None else f" = {argument.default!r}"
            )

        positional = [declaration(a) for a in formula.arguments if not a.keyword_only]
        keywords = [declaration(a) for a in formula.arguments if a.keyword_only]
        keywords += ["fallback: bool = True"] * has_fallback(formula)
        return ", ".join(positional + (["*", *keywords] if keywords else []))

    def preamble(self, formula: Formula) -> list[str]:
        """The abbreviations and conditions that come before a formula's result."""
        lines = []
        for step in formula.where:
            if isinstance(step, Requirement):
                name = str(step.value).replace("Abs", "abs")
                lines.append(
                    f"require_above({name!r}, {self.code(step.value)}, {self.code(step.bound)}, {step.reason!r})"
                )
            elif isinstance(step[1], Supremum):
                sides = [", ".join(map(self.code, side)) for side in _halves(step[1])]
                lines += [
                    f"above = [{sides[0]}]",
                    f"below = [{sides[1]}]",
                    f"{step[0]} = supremum(above, below)",
                ]
            elif isinstance(step[1], SmallestRoot):
                left, right = map(self.code, _weights(step[1], formula))
                lines.append(f"{step[0]} = first_crossing({left}, above, {right}, below)")
            else:
                lines.append(f"{step[0]} = {self.guarded(step[1])}")
        return lines

    def program(self, formula: Formula) -> list[str]:
        """The body of a function whose record says how to compute it."""
        assert formula.program
        lines, result, _ = formula.program
        results = result if isinstance(result, Mapping) else {"": result}
        code = self.printer(formula.program.own_names()).doprint
        fields = "".join(f"{name}={code(value)}, " for name, value in results.items())
        returned = f"{result_class(formula)}({fields})" if results is result else code(result)
        source = []
        for name, value in lines:
            if isinstance(value, sp.Lambda):
                source += [f"def {name}() -> Numeric:", f"    return {code(value.expr)}"]
            else:
                source.append(f"{name} = {code(value)}")
        return [*source, f"return {returned}"]

    def summands(self, formula: Formula) -> tuple[str, list[str]]:
        """A closed form at t = 1 as a constant factor and its terms, whose cancellation can then be measured."""
        # Gamma(a, x) comes with a power of x that it all but cancels; E_(1-a)(x) is their product.
        expression = formula.expression.subs(t, 1).replace(
            sp.uppergamma, lambda a, e: e**a * sp.expint(1 - a, e, evaluate=False)
        )
        expression = expression.replace(
            sp.lowergamma, lambda a, e: e**a / a * Hyper.of({a: 1}, {a + 1: 1}, -e)
        )
        factor, rest = sp.powsimp(expression).as_independent(x, u, z, as_Add=False)
        terms = [term.replace(sp.log, lambda e: stabilise(sp.log(e))) for term in _summands(rest)]
        if formula.quantity == "log_laplace":  # on the negative axis, (1 / x)**a is not x**-a
            terms = [sp.powsimp(sp.expand_power_base(term), combine="exp") for term in terms]
        if may_cancel(sp.denom(factor)):  # in a term, a division by zero sends the point to the integral
            factor, terms = sp.S.One, [factor * term for term in terms]
        return self.code(factor), [self.code(term) for term in terms]

    def series(self, formula: Formula) -> list[str]:
        """The terms that stand in where those of a closed form cancel. mpmath raises its precision instead."""
        if self.name != "numpy" or formula.series is None or len(self.summands(formula)[1]) == 1:
            return []
        # It vanishes at 0, so its constants are just those with which its pFq begin.
        terms = (term for term in _summands(formula.series.subs(t, 1)) if term.has(u))
        return [self.code(_less_its_constant(term)) for term in terms]

    def derivative_shape(self, formula: Formula, form: NormalForm) -> str:
        (mean,) = formula.expression.atoms(Expectation)
        return self.code(form.of_variable(mean.args[0].subs(V, 1)))

    def taylor_coefficient(self, formula: Formula) -> str:
        """Of (-x)**j, without regulation."""
        (total,) = formula.expression.atoms(sp.Sum)
        return self.product(total.function.subs(x, -1).replace(rho, lambda *_: sp.S.One))

    def shortcuts(self, formulas: Sequence[Formula], quantity: str) -> list[tuple[str, Formula]]:
        """The closed forms that beat quadrature, each with the condition under which it holds and does so."""
        if self.name == "numpy":  # its tiles and batches are faster than any special function
            return []
        found = []
        for formula in formulas:
            is_form = formula.quantity == quantity and has_fallback(formula)
            if not is_form or not formula.where or formula.expression.has(MeijerG):
                continue
            tests = [
                f"{name} == {self.code(value)}" for name, value in formula.fixed.items() if name != "kind"
            ]
            general = next(f for f in formulas if f.name == quantity)
            kinds = formula.fixed["kind"]
            if {a.name for a in formula.arguments} - {a.name for a in general.arguments}:
                continue  # it has the kernel's own parameters
            if not any(argument.domain == kinds for argument in general.arguments):
                tests.insert(0, f"kind == {kinds[0]!r}" if len(kinds) == 1 else f"kind in {kinds!r}")
            for argument in formula.arguments:
                if isinstance(argument.domain, sp.Range):
                    tests += [f"{argument.name} >= 1", f"mp.isint({argument.name})"]
                elif argument not in general.arguments:
                    (wider,) = (a.domain for a in general.arguments if a.name == argument.name)
                    tests += [
                        f"{argument.name} {'>' if end == wider.start else '<'} {self.code(end)}"
                        for end in sorted(wider - argument.domain)
                    ]
            if formula.expression.has(Hyper, sp.polylog):  # there the series converges quickly
                tests.append(f"abs({self.code(formula.where[0][1])}) <= 0.5")  # type: ignore[index]
            found.append((" and ".join(tests), formula))
        return sorted(found, key=lambda entry: "n" not in entry[1].fixed)


EXACT = Backend("exact", ExactPrinter)
DECIMALS = Backend("decimal", DecimalPrinter)


def unrounded(scale: sp.Expr) -> str:
    """Code for a scale in decimals, if doubles would round it and decimals have its functions."""
    others = scale.atoms(sp.Function, sp.Min, sp.Max) - scale.atoms(sp.exp, sp.log)
    if scale.is_Symbol or scale.is_Integer or others:
        return ""
    return DECIMALS.code(scale.xreplace({each: sp.Symbol(f"Decimal({each})") for each in scale.free_symbols}))


NUMERIC = (Backend("numpy", NumPyPrinter), Backend("mpmath", MpmathPrinter))


def _less_its_constant(term: sp.Expr) -> sp.Expr:
    weight, varying = term.as_independent(u, as_Add=False)
    if not isinstance(varying, Hyper):
        return term
    return varying - 1 if weight == 1 else sp.Mul(weight, varying - 1, evaluate=False)


def _halves(supremum: sp.Expr) -> tuple[Sequence[sp.Expr], Sequence[sp.Expr]]:
    half = len(supremum.args) // 2
    return supremum.args[:half], supremum.args[half:]


def _weights(root: sp.Expr, formula: Formula) -> tuple[sp.Expr, sp.Expr]:
    """The root's polynomial in terms of the bound's two. Written out twice, they could slip in the bound unseen."""
    (supremum,) = (line[1] for line in formula.where if isinstance(line, tuple) and line[1].has(Supremum))
    left, right = sp.Dummy(), sp.Dummy()
    triples = zip(*_halves(supremum), root.args, strict=True)
    (weights,) = sp.linsolve(
        [left * above - right * below - own for above, below, own in triples], left, right
    )
    return weights[0], weights[1]


def _summands(expression: sp.Expr) -> list[sp.Expr]:
    """Multiplied out, but for pFq - 1, which has a function of its own."""

    def is_sum(part: sp.Expr) -> bool:
        return part.is_Add and not isinstance(part + 1, Hyper)

    if is_sum(expression):
        return [term for part in expression.as_ordered_terms() for term in _summands(part)]
    sums = [factor for factor in sp.Mul.make_args(expression) if is_sum(factor) and factor.has(x, u, z)]
    if not sums:
        return [expression]
    others = sp.Mul(*(factor for factor in expression.args if factor != sums[0]))
    return [term for part in sums[0].as_ordered_terms() for term in _summands(others * part)]


def _domain(argument: Argument) -> str:
    def end(number: sp.Expr) -> str:
        return str(number) if number.is_Integer else repr(float(number))

    domain = argument.domain
    if domain is None:
        return "FUNCTION"
    if isinstance(domain, tuple):
        return f"OneOf({domain!r})"
    if isinstance(domain, sp.Range):
        return f"Integers({domain[0]}, {domain[-1]})"
    if domain == sp.S.Complexes:
        return "COMPLEX"
    if domain in _NAMED_DOMAINS and not argument.points and not argument.arrays:
        return _NAMED_DOMAINS[domain]
    ends = ("(" if domain.left_open else "[") + (")" if domain.right_open else "]")
    whole = ", points=True" * argument.points + ", arrays=True" * argument.arrays
    return f"Interval({end(domain.start)}, {end(domain.end)}, {ends!r}{whole})"


def named_domains() -> dict[str, str]:
    return {name: _domain(argument) for name, argument in _SHARED.items()}


def held_by(holder: str, expression: sp.Expr, multiplier: Multiplier, closing: str = "") -> sp.Expr:
    """With the kernel's own parameters as attributes of `holder`."""
    own = multiplier.kernel.parameters
    return sp.S(expression).xreplace({s: sp.Symbol(f"{holder}.{s}{closing}", **s.assumptions0) for s in own})


def kernel_domains(multipliers: Sequence[Multiplier]) -> str:
    """The argument of OneOf that declares the kernels' own parameters, if there are any."""
    entries = [
        f"{each.kind!r}: {{{', '.join(f'{a.name!r}: {_domain(a)}' for a in own_arguments(each))}}}"
        for each in multipliers
        if each.kernel.parameters
    ]
    return f", {{{', '.join(entries)}}}" if entries else ""


def domains(formula: Formula, elementwise: Collection[str] = ()) -> str:
    """The arguments of the decorator that checks a function's arguments."""

    def source(argument: Argument) -> str:
        if argument in (TIME, TIME.required):
            return "TIME"
        if isinstance(argument.domain, tuple) and formula.module != "exact":
            return "KIND"
        shared = (
            name for name, a in _SHARED.items() if (a.name, a.domain) == (argument.name, argument.domain)
        )
        return next(shared, _domain(argument))

    def declaration(argument: Argument) -> str:
        is_parameter = isinstance(argument.domain, sp.Interval) and not (argument.points or argument.arrays)
        return (
            f"arrays_of({source(argument)})"
            if is_parameter and argument.name in elementwise
            else source(argument)
        )

    declared = [f"{argument.name}={declaration(argument)}" for argument in formula.arguments]
    return ", ".join(declared + ["fallback=FLAG"] * has_fallback(formula))


def passing(formula: Formula) -> str:
    """Keyword arguments that hand on the formula's own."""
    return ", ".join(f"{a.name}={a.name}" for a in formula.arguments if a.keyword_only)


def settings(formula: Formula, kind_count: int) -> str:
    """Keyword arguments that make the general formula this closed form, at t = 1."""
    values = {a.name: a.name for a in formula.arguments if a.keyword_only and a != TIME}
    values |= {name: _exact_number(value) for name, value in formula.fixed.items() if name != "kind"}
    if len(formula.fixed["kind"]) < kind_count:
        values["kind"] = repr(formula.fixed["kind"][0])
    return ", ".join(f"{name}={value}" for name, value in values.items())


def _exact_number(value: object) -> str:
    number = sp.Rational(value)
    return str(number) if number.is_Integer else f"Fraction({number.p}, {number.q})"


def result_class(formula: Formula) -> str:
    return formula.name.title().replace("_", "") + ("Estimate" if formula.module == "estimators" else "")


def docstring(formula: Formula, example: Sequence[str]) -> str:
    def paragraph(text: str, indent: str = "") -> str:
        return textwrap.fill(
            text, _WIDTH, initial_indent=indent, subsequent_indent=indent * 2, break_long_words=False
        )

    source = f"\nPaper: {formula.equation}." if formula.equation else ""
    parts = [paragraph(formula.summary), "\n".join(paragraph(line, "    ") for line in formula.lines())]
    parts.append(paragraph(f"Domain: {formula.domain}.") + source)
    if has_fallback(formula):
        parts.append(
            "Where this form would lose digits or take long, the integral that it equals stands in;\n"
            "with fallback=False the result is NaN there."
        )
    if isinstance(formula.expression, Mapping) and formula.module == "estimators":
        parts.append("Raises NoSolutionError, with the violated bound, for moments that no such model has.")
    return textwrap.indent("\n\n".join([*parts, "\n".join(example)]), "    ").strip() + "\n    "
