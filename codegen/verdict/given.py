"""What the user fixes: numbers, lists of them, kinds, functions, and symbols or expressions of their own."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import Any

import numpy as np
import sympy as sp
from mpmath import mp

from derivations import Formula
from derivations.records import Argument

from .conversion import tree_of
from .numbers import Exact, as_meant, in_sympy, is_mp
from .parsing import did_you_mean
from .tree import Node, value_of

MOST_VALUES = 100
_LARGEST = Fraction(10) ** 100


@dataclass
class Given:
    """Attributes:
    values: the values to try, by argument.
    aliases: the argument that a symbol of the user's stands for.
    ties: arguments that are expressions, in other arguments or in new symbols.
    """

    values: dict[str, list[Any]] = field(default_factory=dict)
    aliases: dict[str, str] = field(default_factory=dict)
    ties: dict[str, Node] = field(default_factory=dict)
    symbols: set[sp.Symbol] = field(default_factory=set)


def arguments_of(formula: Formula) -> dict[str, Argument]:
    """With those that a special form has fixed."""
    special = {
        name: Argument(name, tuple(value) if name == "kind" else sp.FiniteSet(value))
        for name, value in formula.fixed.items()
    }
    return {argument.name: argument for argument in formula.arguments} | special


def lies_in(value: Exact, domain: sp.Set) -> bool:
    return domain == sp.S.Complexes or (not value.imag and domain.contains(in_sympy(value)) == sp.true)


def read_given(formula: Formula, values: Mapping[str, Any]) -> Given:
    arguments, given = arguments_of(formula), Given()
    if any(argument.gradient for argument in formula.arguments):
        raise ValueError(
            f"{formula.id} takes functions with their derivatives, which a check cannot be given; "
            f"check {formula.id.removesuffix('_gradient')}, and differentiate that"
        )
    for name, value in values.items():
        if name not in arguments:
            hint = f"{did_you_mean(name, arguments)}it has {', '.join(arguments)}"
            raise ValueError(f"{formula.id} has no argument {name[:60]!r}; {hint}")
        argument = arguments[name]
        if argument.domain is None:
            given.values[name] = [_function(name, value, "cumulant" in formula.name, argument.arity)]
        elif isinstance(value, sp.Expr) and not value.is_Number and not isinstance(argument.domain, tuple):
            given.symbols |= value.free_symbols
            is_taken = value.is_Symbol and (
                value.name in given.aliases or value.name in arguments.keys() - values
            )
            if value.is_Symbol and not is_taken:
                given.aliases[value.name] = name
            else:
                given.ties[name] = value
        else:
            given.values[name] = [_checked(argument, each) for each in _listed(name, value)]
    given.ties = {name: tree_of(value, given.aliases) for name, value in given.ties.items()}
    for name, tie in given.ties.items():
        if tie.names() & given.ties.keys():
            raise ValueError(f"{name} is given in terms of an argument that is itself given as an expression")
    for name, value in formula.fixed.items():
        if name != "kind":
            given.values.setdefault(name, [as_meant(value)])
    return given


def _listed(name: str, value: Any) -> list[Any]:
    if not isinstance(value, list | tuple | range | np.ndarray | sp.Range):
        return [value]
    values = list(islice(value.flat if isinstance(value, np.ndarray) else value, MOST_VALUES + 1))
    if not 1 <= len(values) <= MOST_VALUES:
        raise ValueError(f"{name} takes from 1 to {MOST_VALUES} values")
    return values


def _checked(argument: Argument, value: Any) -> Any:
    name, domain = argument.name, argument.domain
    if isinstance(domain, tuple):
        if not isinstance(value, str) or value not in domain:
            raise ValueError(f"{name} must be one of {', '.join(domain)}, not {value!r:.60}")
        return value
    try:
        number = as_meant(value)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be a finite number, not {value!r:.60}") from None
    if any(part and not 1 / _LARGEST <= abs(part) <= _LARGEST for part in (number.real, number.imag)):
        raise ValueError(f"{name} must be 0, or between 1e-100 and 1e100 in size")
    if not lies_in(number, domain):
        wanted = f"{name} = {domain.args[0]}" if isinstance(domain, sp.FiniteSet) else argument.describe()
        raise ValueError(f"this formula is for {wanted}, which {name} = {in_sympy(number)!s:.60} is not")
    return number


def _function(name: str, function: Any, of_orders: bool, arity: int) -> Callable[..., Any]:
    """It answers in the kind of number that it is called with."""
    wanted = f"{name} must be a function of {'one number' if arity == 1 else 'two numbers'}"
    if isinstance(function, sp.Lambda) and len(function.variables) == arity:
        function = _of_expression(wanted, function.expr, function.variables)
    elif isinstance(function, sp.Expr) and arity == 1:
        function = _of_expression(wanted, function, [min(function.free_symbols, key=str, default=sp.Dummy())])
    elif not callable(function) or isinstance(function, sp.Expr):
        raise ValueError(f"{wanted}, not {function!r:.60}")

    def call(*points: Any) -> Any:
        if isinstance(points[0], np.ndarray):
            return np.vectorize(call)(*points)
        try:
            value = function(*map(int, points) if of_orders else points)
        except (TypeError, AttributeError):
            value = function(*(complex(x) if x.imag else float(x.real) for x in points))
        value = mp.mpmathify(value.item() if isinstance(value, np.ndarray) else value)
        return value if is_mp(points[0]) or of_orders else complex(value) if value.imag else float(value.real)

    return call


def _of_expression(wanted: str, expression: sp.Expr, variables: Sequence[sp.Symbol]) -> Callable[..., Any]:
    tree, names = tree_of(expression, {}), [variable.name for variable in variables]
    if tree.names() - set(names):
        raise ValueError(f"{wanted}, but has {', '.join(sorted(tree.names()))}")
    return lambda *points: value_of(tree, dict(zip(names, map(mp.mpmathify, points), strict=True)))


def works_in_doubles(name: str, function: Callable[..., Any], arity: int) -> bool:
    """Whether a given function is blind to a step that is far below the spacing of doubles."""
    try:
        with mp.workdps(80):
            x = mp.mpf(37) / 100
            wide, narrow = (
                (function(*[x + h] * arity) - function(*[x - h] * arity)) / h
                for h in (mp.mpf(1e-7), mp.mpf(1e-25))
            )
            return bool(abs(wide - narrow) > 1e-8 * abs(wide))
    except Exception as error:  # a user's function can raise anything
        raise ValueError(f"{name} cannot be evaluated at 0.37: {error!r:.100}") from None
