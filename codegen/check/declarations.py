"""The domains and defaults that an emitted function declares, against those of its record."""

import inspect
from collections.abc import Callable
from typing import Any

import sympy as sp

from derivations import Formula
from derivations.records import Argument


def misdeclared(function: Callable[..., Any], formula: Formula) -> str:
    """Empty if they agree."""
    parameters = inspect.signature(function).parameters
    for argument in formula.arguments:
        default = parameters[argument.name].default
        if (None if default is inspect.Parameter.empty else default) != argument.default:
            return f"{argument.name} has the default {default!r}, not {argument.default!r}"
        declared = function.domains[argument.name]  # type: ignore[attr-defined]
        if not _same_domain(declared, argument):
            return f"{argument.name} is taken to be {declared}, though the record has {argument.describe()}"
    return ""


def _same_domain(declared: Any, argument: Argument) -> bool:
    domain = argument.domain
    if domain is None or domain == sp.S.Complexes:
        return type(declared).__name__ == ("Functions" if domain is None else "ComplexPoints")
    if isinstance(domain, tuple):
        return bool(declared.names == domain)
    ends = float(domain.inf), float(domain.sup)
    if isinstance(domain, sp.Range):
        return type(declared).__name__ == "Integers" and (declared.low, declared.high) == ends
    closed = tuple(bool(declared.holds(end)) for end in ends) == (not domain.left_open, not domain.right_open)
    # The emitter lets more parameters stay whole than the record demands.
    whole = declared.points == argument.points and declared.arrays >= argument.arrays
    return closed and whole and (declared.low, declared.high) == ends
