"""The functions that a gradient's formula is given: each returns its value and its derivatives, by name."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any

import sympy as sp

from ..records import Argument, Formula

Functions = dict[str, Callable[..., Any]]


def _named(gradient: Any) -> Iterator[tuple[str, Any]]:
    for name, part in (gradient._asdict() if hasattr(gradient, "_asdict") else gradient).items():
        if isinstance(part, Mapping):
            yield from ((f"{name}.{inner}", each) for inner, each in _named(part))
        else:
            yield name, part


def _part(function: Callable[..., Any], name: str, *points: sp.Expr) -> Any:
    return dict(_named(function(*points)))[name]


def _parts(argument: Argument, function: Callable[..., Any]) -> Functions:
    needed = ["value", *"uv"[: argument.arity]]
    try:
        names = dict(_named(function(*(sp.Dummy() for _ in needed[1:]))))
    except (TypeError, AttributeError):
        names = {}
    if not names.keys() >= set(needed):
        raise ValueError(
            f"{argument.name} must take SymPy expressions and return a dict with {', '.join(needed)}"
        )
    return {name: partial(_part, function, name) for name in names}


def with_functions(
    formula: Formula, results: dict[str, sp.Expr], values: Mapping[str, Any]
) -> Iterator[tuple[dict[str, sp.Expr], Functions]]:
    """Results, with the functions to put in them. A given gradient has a result for each of its parameters."""
    given = [
        argument for argument in formula.arguments if argument.domain is None and argument.name in values
    ]
    functions = {argument.name: values[argument.name] for argument in given}
    others: dict[str, Functions] = {}
    for argument in (argument for argument in given if argument.gradient):
        parts = others[argument.name] = _parts(argument, values[argument.name])
        functions[argument.name] = parts.pop("value")
        functions |= {f"{argument.name}_{name}": parts.pop(name) for name in "uv"[: argument.arity]}
    yield {name: result for name, result in results.items() if name not in others}, functions
    for owner, parts in others.items():
        for name, part in parts.items():
            yield {f"{owner}.{name}": results[owner]}, functions | {f"{owner}_p": part}
