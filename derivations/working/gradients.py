"""Steps of the derivatives."""

from collections.abc import Iterator, Mapping, Sequence

import sympy as sp
from sympy.core.function import AppliedUndef

from ..analysis.multiplier import Multiplier
from ..symbols import n
from .steps import Step, step


def of_a_clock(
    exponent: sp.Expr, slopes: Mapping[sp.Symbol, sp.Expr], multipliers: Sequence[Multiplier]
) -> Iterator[Step]:
    for symbol, slope in slopes.items():
        yield step(f"Differentiate in {symbol} under the mean.", sp.Derivative(exponent, symbol), slope)
    for each in multipliers:
        for what, part in (("multiplier", each.kernel.multiplier), ("density of y", each.kernel.density)):
            if part.has(n):
                text = f"Under kind {each.kind}, the degree moves the {what}."
                yield step(text, sp.Derivative(part, n), sp.factor_terms(part.diff(n)))


def _as_derivative(call: sp.Expr) -> sp.Expr:
    name, _, ending = call.func.__name__.rpartition("_")
    if ending not in ("u", "v"):
        return call
    place, point = "uv".index(ending), sp.Symbol("w")
    moving = sp.Function(name)(*call.args[:place], point, *call.args[place + 1 :])
    return sp.Subs(sp.Derivative(moving, point), point, call.args[place])


def chain_rule(what: str, found: Mapping[str, sp.Expr], numbers: Sequence[sp.Symbol]) -> Iterator[Step]:
    for symbol in numbers:
        slope = found[symbol.name].replace(lambda e: isinstance(e, AppliedUndef), _as_derivative)
        yield step(f"Differentiate {what} in {symbol}.", sp.Derivative(found["value"], symbol), slope)
