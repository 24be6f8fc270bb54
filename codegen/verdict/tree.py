"""A stated expression, from text or from SymPy, and its value at mpmath's working precision."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from mpmath import mp

from . import calculus
from .numbers import in_mpmath
from .operations import CONSTANTS, OPERATIONS, RELATIONS, OutOfReach, whole

BINDERS = {"Integral": calculus.integral, "Sum": calculus.series, "Product": calculus.product}
JITTER = "<jitter>"  # in a scope: a number from which each rounded constant takes a move in its last place
_LONGEST_LIST = 1000
_KINKED = ("Abs", "sign", "Heaviside", "Max", "Min", *RELATIONS)


@dataclass(frozen=True, eq=False)
class Node:
    """`head` is an operation, or one of these, with what `leaf` then holds:

    number: an exact value. rounded: an mpf and its bits. constant, symbol: a name. call: the name of a function.
    Integral, Sum, Product: the name of the variable; the parts are the body and two limits.
    foreign: a function of the parts' values. list, repeat, Piecewise: nothing.
    """

    head: str
    parts: tuple["Node", ...] = ()
    leaf: Any = None

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()

    def names(self) -> set[str]:
        """Of the symbols and functions that it needs."""
        inner = [part.names() for part in self.parts]
        if self.head in BINDERS:
            inner[0] -= {self.leaf}
        return set().union(*inner, [self.leaf] if self.head in ("symbol", "call") else [])


def value_of(node: Node, scope: Mapping[str, Any]) -> Any:
    match node.head:
        case "number":
            return in_mpmath(node.leaf)
        case "symbol":
            return scope[node.leaf]
        case "constant":
            return +CONSTANTS[node.leaf]
        case "rounded":
            value, bits = node.leaf
            return value * (1 + mp.ldexp(mp.sin(scope.get(JITTER, 0) * (value.man % 997 + 1)), -bits))
        case "Piecewise":
            for piece, condition in zip(node.parts[::2], node.parts[1::2], strict=True):
                if value_of(condition, scope):
                    return value_of(piece, scope)
            raise LookupError("no piece of a Piecewise applies")
        case head if head in BINDERS:
            return _bound(node, scope)
    values = [value_of(part, scope) for part in node.parts]
    match node.head:
        case "list":
            pairs = zip(node.parts, values, strict=True)
            return [x for part, value in pairs for x in (value if part.head == "repeat" else [value])]
        case "repeat":
            if len(values[0]) * (times := whole(values[1], "the length of a list")) > _LONGEST_LIST:
                raise OutOfReach(f"a list has more than {_LONGEST_LIST:,} entries")
            return values[0] * times
        case "call":
            return mp.mpmathify(scope[node.leaf](*values))
        case "foreign":
            return node.leaf(*values)
    return OPERATIONS[node.head].function(*values)


def _bound(node: Node, scope: Mapping[str, Any]) -> Any:
    body, low, high = node.parts[0], value_of(node.parts[1], scope), value_of(node.parts[2], scope)
    inner = dict(scope)

    def at(part: Node, x: Any) -> Any:
        inner[node.leaf] = x
        return value_of(part, inner)

    known = {*scope, node.leaf}
    kinks = [k for k in body.walk() if k.head in _KINKED and node.leaf in k.names() and k.names() <= known]

    def branch(x: Any) -> list[Any]:
        return [_side(kink.head, [at(part, x) for part in kink.parts]) for kink in kinks]

    extra = [branch] if kinks and node.head == "Integral" else []
    return BINDERS[node.head](lambda x: at(body, x), low, high, *extra)


def _side(head: str, values: list[Any]) -> list[int]:
    """The order of what a kink compares."""
    compared = [values[0], mp.zero] if head in ("Abs", "sign", "Heaviside") else values
    return sorted(range(len(compared)), key=lambda i: compared[i].real)
