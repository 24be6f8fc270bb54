"""What a derivation ends with: a formula, its domain and its provenance."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Protocol

import sympy as sp
from sympy.core.function import AppliedUndef

from .analysis.base_clock import BaseClock
from .analysis.multiplier import Multiplier
from .symbols import NONNEGATIVE, POSITIVE
from .working.steps import Derivation, Step
from .working.typeset import Statement, aligned

HIGHEST_DEGREE = 100
HIGHEST_ORDER = 1000


@dataclass(frozen=True)
class Argument:
    """`domain` is a SymPy set, a tuple of names, or None for a function of `arity` arguments.

    NumPy code takes `points` and `arrays` whole, not a value at a time; `points` may hold NaN.
    """

    name: str
    domain: Any
    default: Any = None
    keyword_only: bool = True
    points: bool = False
    arrays: bool = False
    arity: int = 1
    gradient: bool = False  # of a function that returns its derivatives with its value

    @property
    def positional(self) -> "Argument":
        return replace(self, keyword_only=False)

    @property
    def required(self) -> "Argument":
        return replace(self, default=None)

    def describe(self) -> str:
        domain = self.domain
        if domain is None:
            return (
                f"{self.name} a function"
                + " of two arguments" * (self.arity == 2)
                + " with its derivatives" * self.gradient
            )
        if isinstance(domain, tuple):
            return f"{self.name} one of {', '.join(domain)}"
        if isinstance(domain, sp.FiniteSet):
            return f"{self.name} one of {', '.join(map(str, domain))}"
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
TIME = Argument("t", NONNEGATIVE, default=1, arrays=True)


@dataclass(frozen=True)
class Requirement:
    """`value` must exceed `bound`, or the moment equations have no solution."""

    value: sp.Expr
    bound: sp.Expr
    reason: str


class Shape(NamedTuple):
    """A private function that a Program hands to a helper. If it `cancels` at 0, its series stands in there."""

    name: str
    variables: tuple[sp.Symbol, ...]
    expression: sp.Expr
    cancels: bool


class Program(NamedTuple):
    """A result as the evaluators compute it: assignments, of a Lambda where it may not be needed, and the result."""

    lines: tuple[tuple[sp.Symbol, sp.Expr], ...]
    result: Any
    shapes: tuple[Shape, ...] = ()

    def own_names(self) -> set[str]:
        """Those that it assigns or calls, which no argument may have."""
        results = self.result.values() if isinstance(self.result, Mapping) else [self.result]
        calls = sp.Tuple(*(value for _, value in self.lines), *results).atoms(AppliedUndef)
        return {name.name for name, _ in self.lines} | {call.func.__name__ for call in calls}


def helper(name: str, *arguments: Any) -> sp.Expr:
    """In a Program, a call of the numerical helper of this name."""
    return sp.Function(name)(*arguments)


class Origin(Protocol):
    """What a formula asks of the library that derived it."""

    clocks: dict[str, BaseClock]
    multipliers: dict[str, Multiplier]

    def find(self, name: str) -> "Formula": ...
    def special_forms(self, module: str, quantity: str, values: Mapping[str, Any]) -> Iterator["Formula"]: ...
    def substitute(self, formula: "Formula", values: Mapping[str, Any]) -> Any: ...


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
        steps: how it was derived, in outline. `derivation` has the equations.
        where: abbreviations and conditions that come before the result, in order.
        cases: the explicit expression for each kind that has one.
        unregulated: the value at n = 0, where the cases do not hold.
        fixed: values that this form is special to; "kind" maps to a tuple of kinds.
        method: "closed form", "integral", or "closed form or integral".
        series: the same transform as a power series in u, a pFq, which does not cancel where the form does.
        program: the same result arranged for floating point, where the expression would cancel or diverge.
        clock: for an estimator, the name of the clock in its model.
        working: yields the steps of `derivation`, when they are first asked for.
        library: the definitions that it was derived from, and the other formulas that follow from them.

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
    program: Program | None = field(default=None, kw_only=True, compare=False, repr=False)
    clock: str = field(default="", kw_only=True)
    working: Callable[[], Iterable[Step]] = field(default=tuple, kw_only=True, compare=False, repr=False)
    library: Origin | None = field(default=None, kw_only=True, compare=False, repr=False)

    _default_library: ClassVar[Callable[[], Origin]]  # for a record made by hand; `library.py` provides it

    @property
    def _origin(self) -> Origin:
        return self.library or Formula._default_library()

    @property
    def module(self) -> str:
        """The module of the generated package that evaluates it."""
        return self.id.partition(".")[0]

    @property
    def name(self) -> str:
        """The name of its function in that module."""
        return self.id.partition(".")[2]

    @property
    def domain(self) -> str:
        """The range of each argument, as text."""
        return "; ".join(argument.describe() for argument in self.arguments)

    @property
    def _results(self) -> dict[str, sp.Expr]:
        """A single result has the name ""."""
        return dict(self.expression) if isinstance(self.expression, Mapping) else {"": self.expression}

    def _rewritten(self, change: Callable[[sp.Expr], sp.Expr]) -> "Formula":
        """With each result, abbreviation and requirement changed."""
        results = {name: change(e) for name, e in self._results.items()}
        where = tuple(
            replace(line, value=change(line.value), bound=change(line.bound))
            if isinstance(line, Requirement)
            else (line[0], change(line[1]))
            for line in self.where
        )
        return replace(self, expression=results.get("", results), where=where)

    def at(self, /, **values: Any) -> Any:
        """The formula as plain SymPy: a closed form where one holds at these values, else an Integral.

        Values go by name. They are numbers or your own symbols and expressions; `kind` is a name, and a function
        is a SymPy Lambda or any callable on expressions. An argument left out stays as the plain Symbol of its
        name, and `kind` is the evaluator's default. Several named results come as a dict.
        Raises ValueError for an unknown name, or a value outside the domain.

        >>> from derivations import formula
        >>> formula("tempered_stable.log_laplace").at(kind="II", n=1, c=0, b=1, t=1, u=sp.Symbol("s"))
        a*(-log(s + 1) + 1 - log(s + 1)/s)
        """
        return self._origin.substitute(self, values)

    @property
    def derivation(self) -> Derivation:
        """The steps, each with a `text` and the `equation` that SymPy computed there.

        >>> from derivations import formula
        >>> formula("kernels.rho_iii").derivation[0].equation
        Eq(Integral((y**n/gamma(n + 1))**m, (y, 0, 1)), 1/((m*n + 1)*gamma(n + 1)**m))
        """
        return self._derivation

    @cached_property
    def _derivation(self) -> Derivation:
        return Derivation(step for step in self.working() if step.equation.lhs != step.equation.rhs)

    def __getstate__(self) -> dict[str, Any]:
        # Unpickling would evaluate the sides of each step.
        return {name: value for name, value in vars(self).items() if name != "_derivation"}

    def lines(self, latex: bool = False) -> list[str]:
        """The formula as a list of equations, in text or LaTeX."""
        given = {argument.name for argument in self.arguments} | set(self.fixed)
        statement = Statement(self.quantity, self.expression, self.where, self.cases, given)
        return list(statement.latex_lines() if latex else statement.text_lines())

    def latex(self) -> str:
        """The formula as aligned equations in LaTeX."""
        return aligned(self.lines(latex=True))

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def __str__(self) -> str:
        return "\n".join(self.lines())


class Topic(NamedTuple):
    """Records that are derived together, when one of them is first asked for."""

    module: str
    names: str  # a regular expression that the name of each matches
    derive: Callable[[], Iterable[Formula]]  # picklable, as `working` is: a partial of a module's function
    quantity: str = ""  # for special forms: `Formula.at` looks here for this quantity,
    fixed: Mapping[str, Any] = {}  # but only at these values
