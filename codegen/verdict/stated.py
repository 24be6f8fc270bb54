"""The user's formula, whether text, SymPy or a Python function, as one thing that has values at a point."""

import inspect
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from numbers import Number
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from .conversion import tree_of
from .domain import COUNTS, Domain
from .numbers import Point, in_doubles, in_mpmath, in_python, is_double, is_mp, is_whole
from .obstacles import Coarser, NoValue
from .parsing import Statements, parse, unknown_symbol
from .target import results_of
from .tree import JITTER, Node, value_of

MOMENTS = {"rho": 2, "C": 2}  # functions that any expression may use, with their numbers of arguments


class Expression:
    """`statements` are evaluated in order; the value is the last, or the results are those of these names."""

    def __init__(self, statements: Statements, domain: Domain, symbols: Collection[sp.Symbol] = ()) -> None:
        self._statements, self._domain, self.symbols = statements, domain, symbols
        self._results = results_of(domain.formula)
        nodes = [node for _, tree in statements for node in tree.walk()]
        self.bits = min((node.leaf[1] for node in nodes if node.head == "rounded"), default=None)
        self.names = set().union(*(tree.names() for _, tree in statements))
        functions, named = _functions(domain), [name for name, _ in statements]
        numbers = {*filter(domain.is_numeric, domain.arguments), *filter(None, named)}
        for node in (node for node in nodes if node.head == "call"):
            if functions.get(node.leaf) != len(node.parts):
                known = ", ".join(f"{name} of {count}" for name, count in functions.items())
                raise ValueError(
                    f"the formula calls {node.leaf} on {len(node.parts)} arguments; it may call {known}"
                )
        for node in (node for node in nodes if node.head == "symbol" and node.leaf in self.names - numbers):
            raise ValueError(unknown_symbol(node.leaf, numbers))
        if self._results:
            _require_results(named, domain)
        elif not named or None in named[:-1]:
            raise ValueError(
                "give one expression; abbreviations may come before it, as in x = u/b; log(1 + x)"
            )

    def values(self, point: Point, jitter: int = 0) -> list[Any]:
        references = self._domain.references
        scope = {
            "rho": lambda m, n: references.rho(m, n, point.get("kind", "I"), mp.dps) if n else mp.one,
            "C": lambda m, n: references.rho(m, n, "I", mp.dps) if n else mp.one,
            JITTER: jitter,
        } | {name: in_mpmath(value) for name, value in point.items()}
        found: dict[str | None, Any] = {}
        for name, tree in self._statements:
            found[name] = value = mp.mpmathify(value_of(tree, scope))
            if name and not (name in self._results and name in point):  # an argument keeps its meaning
                scope[name] = value
        return [found.get(name, scope[name]) for name in self._results] if self._results else [value]


class Function:
    """Called with mpmath's numbers until `bits` says that it has no use for them."""

    symbols: Collection[sp.Symbol] = ()

    def __init__(self, function: Callable[..., Any], domain: Domain) -> None:
        self.function, self._domain = function, domain
        self._results = results_of(domain.formula)
        self._positional, self._named = _parameters(function, domain)
        self.names = {self._argument(name) for name in (*self._positional, *self._named)}
        self.bits: int | None = None
        self.warned = False  # in the last call

    def _argument(self, parameter: str) -> str:
        return self._domain.given.aliases.get(parameter, parameter)

    def values(self, point: Point) -> list[Any]:
        """Raises Coarser."""
        if self.bits is None or self.bits > 53:
            try:
                found = self._first_answer(_with_whole_counts(point, in_mpmath))
            except (TypeError, AttributeError):
                self._first_answer(self._in_doubles(point))
                raise Coarser from None
            if self.bits is None and any(
                is_double(x) and x not in (0, 1, -1) and np.isfinite(x) for x in found
            ):
                raise Coarser
        else:
            found = self._first_answer(self._in_doubles(point))
        return [mp.mpmathify(value) for value in found]

    def answers_in_doubles(self, point: Point) -> bool:
        try:
            return not any(map(is_mp, self._first_answer(self._in_doubles(point))))
        except Exception:  # a user's function can raise anything
            return False

    def _in_doubles(self, point: Point) -> Iterator[dict[str, Any]]:
        """The square root of a negative float has no value, where that of a complex number has."""
        yield from _with_whole_counts(point, in_doubles)
        planar = [name for name in point if self._domain.arguments[name].domain == sp.S.Complexes]
        if any(isinstance(point[name], Fraction) and point[name] < 0 for name in planar):
            yield from _with_whole_counts(point | {name: complex(point[name]) for name in planar}, in_doubles)  # type: ignore[operator]

    def _first_answer(self, spellings: Iterator[dict[str, Any]]) -> list[Any]:
        """Of the ways to spell a point, the first with an answer; else the most telling failure."""
        failures: list[Exception] = []
        for arguments in spellings:
            try:
                found = self._call(arguments)
            except (TypeError, AttributeError, ValueError) as error:
                failures.append(error)
                continue
            if not any(mp.isnan(mp.mpmathify(value)) for value in found):
                return found
            failures.append(NoValue("it gives NaN", numerical=self.warned))
        raise next((error for error in failures if not isinstance(error, TypeError)), failures[0])

    def _call(self, arguments: Mapping[str, Any]) -> list[Any]:
        positional = [arguments[self._argument(name)] for name in self._positional]
        named = {name: arguments[self._argument(name)] for name in self._named}
        with (
            warnings.catch_warnings(record=True) as caught,
            np.errstate(all="warn", under="ignore"),
            mp.workprec(mp.prec),
        ):
            warnings.simplefilter("always")
            result = self.function(*positional, **named)
        categories = [each.category for each in caught or ()]
        if np.exceptions.ComplexWarning in categories:
            raise TypeError("it discards the imaginary part of a complex number")
        self.warned = any(issubclass(each, RuntimeWarning | UserWarning) for each in categories)
        if not self._results:
            return [_number(result)]
        result = result._asdict() if hasattr(result, "_asdict") else result
        if not isinstance(result, Mapping):
            result = _by_position(result, self._results)
        result = {str(name): value for name, value in result.items()}
        try:
            _require_results(result, self._domain)
        except ValueError as error:
            raise NoValue(str(error), numerical=False) from None
        return [_number(result.get(name, arguments.get(name))) for name in self._results]


Stated = Expression | Function


def stated_from(mine: Any, domain: Domain) -> Stated:
    results = results_of(domain.formula)
    if isinstance(mine, str):
        symbols = list(filter(domain.is_numeric, domain.arguments))
        return Expression(parse(mine, symbols, _functions(domain)), domain)
    if isinstance(mine, sp.Lambda):
        mine = mine.expr
    if callable(mine) and not isinstance(mine, sp.Basic):
        return Function(mine, domain)
    if results and isinstance(mine, list | tuple | sp.Tuple):
        mine = mine._asdict() if hasattr(mine, "_asdict") else _by_position(mine, results)
    parts: dict[str | None, Any] = {None: mine}
    if results and isinstance(mine, Mapping):
        parts = {str(name): value for name, value in mine.items()}
    statements = [(name, _tree(part, domain)) for name, part in parts.items()]
    used = {s for part in parts.values() if isinstance(part, sp.Basic) for s in part.free_symbols}
    return Expression(_in_order(statements, domain), domain, used)


def _in_order(statements: Statements, domain: Domain) -> Statements:
    """One result may be written in terms of others."""
    trees = dict(statements)
    needs = {name: (tree.names() & trees.keys()) - domain.arguments.keys() for name, tree in statements}
    try:
        return [(name, trees[name]) for name in TopologicalSorter(needs).static_order()]
    except CycleError as error:
        raise ValueError(f"the result {error.args[1][0]} is given in terms of itself") from None


def _tree(part: Any, domain: Domain) -> Node:
    if isinstance(part, sp.Equality):
        part = part.rhs
    if not isinstance(part, bool | sp.Basic) and (isinstance(part, Number) or is_mp(part)):
        part = sp.S.One * part
    if not isinstance(part, sp.Expr):
        raise ValueError(f"a formula is a SymPy expression, text or a function, not {type(part).__name__}")
    return tree_of(part, domain.given.aliases)


def _functions(domain: Domain) -> dict[str, int]:
    moments = {name: count for name, count in MOMENTS.items() if name not in domain.arguments}
    return moments | {
        name: argument.arity for name, argument in domain.arguments.items() if argument.domain is None
    }


def _by_position(values: Any, results: Sequence[str]) -> dict[str, Any]:
    if not isinstance(values, list | tuple | sp.Tuple | np.ndarray) or len(values) != len(results):
        return {}
    return dict(zip(results, values, strict=True))


def _require_results(named: Collection[str | None], domain: Domain) -> None:
    """One that is an argument passed through may be left out."""
    formula = domain.formula
    needed = [
        name
        for name in results_of(formula)
        if name not in domain.arguments or str(formula.expression[name]) != name
    ]
    if missing := [name for name in needed if name not in named]:
        raise ValueError(
            f"{formula.id} has the results {', '.join(needed)}, and the formula lacks {', '.join(missing)}; "
            f'give a dict, or text such as "{needed[0]} = ...; {needed[-1]} = ..."'
        )


def _parameters(function: Callable[..., Any], domain: Domain) -> tuple[list[str], list[str]]:
    """The names to pass by position, and by name."""
    known = [*domain.arguments, *domain.given.aliases]
    try:
        parameters = list(inspect.signature(function).parameters.values())
    except ValueError:
        parameters = [inspect.Parameter("args", inspect.Parameter.VAR_POSITIONAL)]
    kinds = {each.kind for each in parameters}
    if kinds == {inspect.Parameter.VAR_POSITIONAL}:
        raise ValueError(f"the function must name its arguments, among {', '.join(domain.arguments)}")
    single = [each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    for each in single:
        if each.name not in known and each.default is each.empty:
            raise ValueError(unknown_symbol(each.name, known))
    positional = [each.name for each in single if each.kind == each.POSITIONAL_ONLY and each.name in known]
    named = [each.name for each in single if each.name in known]
    if inspect.Parameter.VAR_KEYWORD in kinds:
        named += [name for name in domain.arguments if name not in named and name not in domain.formula.fixed]
    return positional, [name for name in named if name not in positional]


def _with_whole_counts(point: Point, convert: Callable[[Any], Any]) -> Iterator[dict[str, Any]]:
    """The point, and then with ints for a function that counts up to n."""
    converted = {name: convert(value) for name, value in point.items()}
    yield converted
    if counts := {name: in_python(point[name]) for name in COUNTS if is_whole(point.get(name))}:
        yield converted | counts


def _number(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, sp.Expr) and not value.free_symbols:
        return value_of(tree_of(value, {}), {})
    if isinstance(value, np.float32 | np.float16 | np.complex64):
        raise NoValue("it answers in single precision, which is too little to judge", numerical=False)
    if isinstance(value, bool) or not (isinstance(value, Number | Decimal) or is_mp(value)):
        raise NoValue(f"it returns {value!r:.40}, which is not a number", numerical=False)
    return value
