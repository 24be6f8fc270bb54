"""What a derivation ends with: a formula, its domain and its provenance."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from .symbols import NONNEGATIVE, POSITIVE

HIGHEST_DEGREE = 100
HIGHEST_ORDER = 1000


@dataclass(frozen=True)
class Argument:
    """`domain` is a SymPy set, a tuple of names, or None for a function. `points` may be an array with NaN."""

    name: str
    domain: Any
    default: Any = None
    keyword_only: bool = True
    points: bool = False

    @property
    def positional(self) -> "Argument":
        return replace(self, keyword_only=False)

    @property
    def required(self) -> "Argument":
        return replace(self, default=None)

    def describe(self) -> str:
        domain = self.domain
        if domain is None:
            return f"{self.name} a function"
        if isinstance(domain, tuple):
            return f"{self.name} one of {', '.join(domain)}"
        if isinstance(domain, sp.Range):
            return f"{self.name} an integer from {domain[0]} to {domain[-1]}"
        if domain in (sp.S.Complexes, sp.S.Reals):
            return f"{self.name} {'real' if domain == sp.S.Reals else 'complex'}"
        low, high = (repr(float(end)) if end.is_Float else end for end in domain.args[:2])
        if domain.end == sp.oo:
            return f"{self.name} {'>' if domain.left_open else '>='} {low}"
        ends = "(" if domain.left_open else "[", ")" if domain.right_open else "]"
        return f"{self.name} in {ends[0]}{low}, {high}{ends[1]}"


U = Argument("u", sp.S.Complexes, keyword_only=False, points=True)
JUMP = Argument("z", POSITIVE, keyword_only=False, points=True)
ORDER = Argument("m", sp.Range(1, HIGHEST_ORDER + 1), keyword_only=False)
DEGREE = Argument("n", sp.Interval(0, HIGHEST_DEGREE), default=0)
POSITIVE_DEGREE = Argument("n", sp.Interval.Lopen(0, HIGHEST_DEGREE))
WHOLE_DEGREE = Argument("n", sp.Range(1, HIGHEST_DEGREE + 1))
TIME = Argument("t", NONNEGATIVE, default=1)


@dataclass(frozen=True)
class Requirement:
    """`value` must exceed `bound`, or the moment equations have no solution."""

    value: sp.Expr
    bound: sp.Expr
    reason: str


@dataclass(frozen=True)
class Formula:
    """One derived result. In a notebook it displays as mathematics.

    Attributes:
        id: "module.function" in the generated package.
        summary: one sentence.
        quantity: what it computes. Formulas for the same quantity are checked against the same reference.
        expression: the result; for several named results, a mapping.
        arguments: the domain.
        equation: where the paper has it; empty where it does not.
        steps: how it was derived.
        where: abbreviations and conditions that come before the result, in order.
        cases: the explicit expression for each kind that has one.
        unregulated: the value at n = 0, where the cases do not hold.
        fixed: values that this form is special to; "kind" maps to a tuple of kinds.
        method: "closed form", "integral", or "closed form or integral".
        series: the same transform as a power series in u, a pFq, which does not cancel where the form does.

    >>> from derivations import derive
    >>> derive()["kernels.rho_iii"].domain
    'm in (0, 1000]; n in (0, 100]'
    """

    id: str
    summary: str
    quantity: str
    expression: Any
    arguments: tuple[Argument, ...]
    equation: str
    steps: tuple[str, ...]
    where: tuple[tuple[sp.Symbol, sp.Expr] | Requirement, ...] = ()
    cases: Mapping[str, sp.Expr] = field(default_factory=dict)
    unregulated: sp.Expr | None = None
    fixed: Mapping[str, Any] = field(default_factory=dict)
    method: str = "closed form"
    series: sp.Expr | None = None

    @property
    def module(self) -> str:
        return self.id.partition(".")[0]

    @property
    def name(self) -> str:
        return self.id.partition(".")[2]

    @property
    def domain(self) -> str:
        return "; ".join(argument.describe() for argument in self.arguments)

    def lines(self, latex: bool = False) -> list[str]:
        """The formula as a list of equations, in text or LaTeX."""
        show = latex_of if latex else sp.sstr

        def words(text: str) -> str:
            return rf"\text{{{text.replace('_', ' ')}}}" if latex else text

        lines = []
        for step in self.where:
            if isinstance(step, Requirement):
                lines.append(f"{words('provided ')}{show(step.value)} > {show(step.bound)}")
            else:
                lines.append(f"{show(step[0])} = {show(step[1])}")
        if isinstance(self.expression, Mapping):
            new = {name: e for name, e in self.expression.items() if str(e) != name}
            return lines + [f"{show(sp.Symbol(name))} = {show(e)}" for name, e in new.items()]
        quantity = self.quantity.removeprefix("general_")
        left = _QUANTITIES_TYPESET.get(quantity, words(quantity)) if latex else quantity
        lines.append(f"{left} = {show(self.expression)}")
        return lines + [f"{words(f'kind {kind}: ')}{show(case)}" for kind, case in self.cases.items()]

    def latex(self) -> str:
        return (
            r"\begin{aligned}"
            + r" \\ ".join("& " + line for line in self.lines(latex=True))
            + r"\end{aligned}"
        )

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def __str__(self) -> str:
        return "\n".join(self.lines())


_QUANTITIES_TYPESET = {"rho": r"\rho(m, n)", "cumulant": "K_t(m)", "levy_density": r"\ell(z)"}
_QUANTITIES_TYPESET |= {"log_laplace": r"\log \phi_t(u)", "laplace": r"\phi_t(u)"}
_TYPESET = {"lam": r"\lambda", "dt": r"\Delta", "direction": "d", "mean": "[M]", "variance": "[V]"}
_TYPESET |= {"skewness": "[SK]", "excess_kurtosis": "[EK]"}


def latex_of(expression: sp.Expr) -> str:
    names = {symbol: _TYPESET[symbol.name] for symbol in expression.free_symbols if symbol.name in _TYPESET}
    # GitHub's renderer refuses \operatorname.
    return str(sp.latex(expression, symbol_names=names)).replace(r"\operatorname", r"\mathrm")
