"""What a function returns to a gradient: its value and its derivatives by name, as a named tuple or a dict."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple


class Derivatives(dict[str, Any]):
    """Derivatives by parameter. The chain rule is linear in them, and arithmetic acts on each."""

    __array_ufunc__ = None  # or NumPy would take it for an element

    def map(self, function: Callable[[Any], Any]) -> "Derivatives":
        return Derivatives({name: function(value) for name, value in self.items()})

    def __mul__(self, factor: Any) -> "Derivatives":
        return self.map(lambda value: value * factor)

    __rmul__ = __mul__

    def __neg__(self) -> "Derivatives":
        return self * -1

    def __pos__(self) -> "Derivatives":
        return self.map(lambda value: +value)

    def __sub__(self, other: "Derivatives") -> "Derivatives":
        return Derivatives({name: value - other[name] for name, value in self.items()})


class Partials(NamedTuple):
    value: Any
    u: Any
    v: Any  # None for a function of one argument
    others: Derivatives


class RelaxationPartials(NamedTuple):
    """Of the integral over x in (0, age) of f(v + step (1 - exp(-x)))."""

    value: Any
    v: Any
    step: Any
    age: Any
    others: Derivatives


def _named(gradient: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, part in gradient.items():
        if isinstance(part, Mapping):
            yield from ((f"{name}.{inner}", each) for inner, each in _named(part))
        else:
            yield name, part


def partials(function: Callable[..., Any], *points: Any) -> Partials:
    """The derivatives that the function has itself carried through get dotted names."""
    returned, needed = function(*points), ["value", *"uv"[: len(points)]]
    named = returned._asdict() if hasattr(returned, "_asdict") else returned
    if not isinstance(named, Mapping) or not named.keys() >= set(needed):
        raise ValueError(
            f"a gradient's function must return a named tuple or a dict with {', '.join(needed)}, "
            f"not {repr(returned)[:60]}"
        )
    others = Derivatives(_named(named))
    return Partials(others.pop("value"), others.pop("u"), others.pop("v") if points[1:] else None, others)


def vanishing(like: Partials) -> Partials:
    return Partials(0, 0, None, like.others.map(lambda _: 0))


def is_gradient(result: Any) -> bool:
    return tuple(getattr(result, "_fields", ())[:2]) == ("value", "u")
