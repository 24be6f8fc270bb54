# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The ranges of arguments, and the wrapper that holds a function to them."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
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


class Kind(str):
    """The name of a kind, with the values of that kernel's own parameters as attributes."""

    def __new__(cls, name: str, values: Mapping[str, Any]) -> "Kind":
        kind = super().__new__(cls, name)
        vars(kind).update(values)
        return kind

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(name)


class Names(tuple[str, ...]):
    """It also holds a name that comes with values, as "Beta(q=2)" does."""

    def __contains__(self, text: object) -> bool:
        return isinstance(text, str) and super().__contains__(text.partition("(")[0])


@dataclass(frozen=True)
class OneOf:
    names: tuple[str, ...]
    parameters: Mapping[str, Mapping[str, Interval]] = field(
        default_factory=dict
    )  # for the names that have any

    def holds(self, x: Any) -> bool:
        return isinstance(x, str) and x in self.names

    def __str__(self) -> str:
        return "one of " + ", ".join(map(repr, self.names))

    def with_values(self, given: Any, keywords: Mapping[str, Any]) -> Any:
        """A parameter may come as a keyword, or within the name, as in "Beta(q=1.5)"."""
        name, _, listed = given.partition("(") if isinstance(given, str) else ("", "", "")
        wanted = self.parameters.get(name, {})
        if isinstance(given, Kind) or name not in self.names or not (wanted or keywords or listed):
            return given
        try:
            pairs = [item.split("=") for item in listed.removesuffix(")").split(",") if listed]
            values = {
                key.strip(): Fraction(text) for key, text in pairs if len(text.lower().partition("e")[2]) < 5
            }
        except (ValueError, ZeroDivisionError):
            values = {"": 0}  # type: ignore[dict-item]
        if sorted([*values, *keywords]) != sorted(wanted):
            example = f'"{name}({", ".join(f"{key}=..." for key in wanted)})"'
            needs = (
                f"a number for {', '.join(wanted)}, by keyword or as kind={example}"
                if wanted
                else "no parameters"
            )
            raise ValueError(f"kind {name} takes {needs}")
        return Kind(name, {**values, **keywords})

    def checked(self, kind: Any, check: Callable[[str, Interval, Any], Any]) -> Any:
        """With each value as a back end has it."""
        if not isinstance(kind, Kind):
            return kind
        return Kind(
            kind,
            {
                name: check(name, domain, getattr(kind, name))
                for name, domain in self.parameters[kind].items()
            },
        )


class ByKind(dict[str, Any]):
    """The kernels. One with parameters of its own gets the values that come with its name."""

    def __getitem__(self, kind: str) -> Any:
        kernel = super().__getitem__(kind)
        return _bound(kernel.__class__, *vars(kind).items()) if isinstance(kind, Kind) else kernel


@functools.lru_cache(maxsize=256)
def _bound(kernel_type: Any, *values: tuple[str, Any]) -> Any:
    kernel = kernel_type()
    kernel.own = Kind("", dict(values))
    return kernel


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

        kinds = domains.get("kind")
        own = (
            {name for each in kinds.parameters.values() for name in each}
            if isinstance(kinds, OneOf)
            else set()
        )

        @functools.wraps(function)
        def wrapper(*args: Any, **kwargs: Any) -> Any:
            of_kernel = {name: kwargs.pop(name) for name in own & kwargs.keys()} if own else {}
            given = dict(zip(positional, args, strict=False), **kwargs)
            arguments = defaults | given
            if len(given) != len(args) + len(kwargs) or arguments.keys() != domains.keys():
                signature.bind(*args, **kwargs)  # too slow for every call, but it words the TypeError
            if own and isinstance(kinds, OneOf):
                arguments["kind"] = kinds.with_values(arguments["kind"], of_kernel)
            return run(function, domains, arguments)

        vars(wrapper)["domains"] = domains
        return cast(F, wrapper)

    return decorate
