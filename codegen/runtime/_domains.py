"""The ranges of arguments, and the wrapper that holds a function to them."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import inf, pi
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])


@dataclass(frozen=True)
class Interval:
    """Real numbers between two ends.

    A function takes `points` and `arrays` whole, rather than one value at a time; among points, NaN passes.
    """

    low: float
    high: float
    ends: str = "()"
    points: bool = False
    arrays: bool = False

    def holds(self, x: Any) -> Any:
        above = x >= self.low if self.ends[0] == "[" else x > self.low
        below = x <= self.high if self.ends[1] == "]" else x < self.high
        return above & below

    def __str__(self) -> str:
        return f"a real number in {self.ends[0]}{self.low:g}, {self.high:g}{self.ends[1]}"


@dataclass(frozen=True)
class Integers:
    low: int
    high: int

    def holds(self, x: Any) -> Any:
        return (x >= self.low) & (x <= self.high) and x == int(x)

    def __str__(self) -> str:
        return f"an integer from {self.low} to {self.high}"


class ComplexPoints:
    def __str__(self) -> str:
        return "a real or complex number"


@dataclass(frozen=True)
class OneOf:
    names: tuple[str, ...]

    def holds(self, x: Any) -> bool:
        return isinstance(x, str) and x in self.names

    def __str__(self) -> str:
        return "one of " + ", ".join(map(repr, self.names))


class Functions:
    def holds(self, x: Any) -> bool:
        return callable(x)

    def __str__(self) -> str:
        return "a function"


class Flags:
    def holds(self, x: Any) -> bool:
        return isinstance(x, bool) or (getattr(x, "dtype", None) == "bool" and not x.shape)

    def __str__(self) -> str:
        return "True or False"


Domain = Interval | Integers | ComplexPoints | OneOf | Functions | Flags

COMPLEX = ComplexPoints()
FLAG = Flags()
FUNCTION = Functions()
REAL = Interval(-inf, inf)
POSITIVE = Interval(0, inf)
NONNEGATIVE = Interval(0, inf, "[)")
TIME = Interval(0, inf, "[)", arrays=True)


def refusal(name: str, domain: Domain, value: object) -> ValueError:
    huge = isinstance(value, int) and value.bit_length() > 200
    shown = "a huge integer" if huge else repr(value) if isinstance(value, str) else str(value)
    return ValueError(f"{name} must be {domain}, not {shown[:60]}")


def outside_region(opening: float) -> ValueError:
    if opening == pi / 2:
        return ValueError("this clock's evaluators serve the half-plane to the right of its abscissa only")
    return ValueError(
        f"this clock's evaluators serve u only within the angle {opening:.6g} of the positive direction, "
        "as seen from its abscissa"
    )


def checked_by(
    run: Callable[[Callable[..., Any], Mapping[str, Domain], dict[str, Any]], Any],
    domains: Mapping[str, Domain],
) -> Callable[[F], F]:
    """A decorator that hands each call to `run`, with all arguments by name."""

    def decorate(function: F) -> F:
        signature = inspect.signature(function)
        parameters = signature.parameters.values()
        positional = [p.name for p in parameters if p.kind is p.POSITIONAL_OR_KEYWORD]
        defaults = {p.name: p.default for p in parameters if p.default is not p.empty}

        @functools.wraps(function)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            given = dict(zip(positional, args, strict=False), **kwargs)
            arguments = defaults | given
            if len(given) != len(args) + len(kwargs) or arguments.keys() != domains.keys():
                signature.bind(*args, **kwargs)  # too slow for every call, but it words the TypeError
            return run(function, domains, arguments)

        vars(wrapper)["domains"] = domains
        return cast(F, wrapper)

    return decorate
