"""The points at which a stated formula is tried: the gate's values, less what the user has fixed or ruled out."""

import math
import random
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import cycle, islice, product
from typing import Any, NamedTuple

import sympy as sp
from mpmath import mp

from derivations import Formula
from derivations.records import Argument

from ..check.grids import grid, in_units, plain_point
from ..check.references import References
from .given import Given, arguments_of, lies_in
from .numbers import Exact, ExactComplex, as_meant, in_doubles, in_mpmath, in_sympy, joined
from .tree import value_of

COUNTS = ("n", "m")  # a formula may hold for whole ones only
_ORDINARY_POINTS = 20
_WHOLE_PRODUCT = 30
_TINY, _LARGE, _LARGE_COUNT = 2e-4, 50, 15
_MORE_COMPLEX = (0.24 + 0.32j, -0.3, 11.0, 2 - 1.5j)  # the gate has few that are not extreme
_OF_A_NEW_SYMBOL = (0.7, 0.3, 2, 3.7, -0.4, 1)
_SIMPLE = [*map(Fraction, ("1", "2", "1/2", "0", "3", "-1", "-1/2", "4", "5", "10", "100"))]
_SIMPLE_COMPLEX = [ExactComplex(Fraction(real), Fraction(1)) for real in (0, 1, -1, -2)]
_ASSUMPTIONS = (
    "even",
    "odd",
    "integer",
    "positive",
    "negative",
    "nonnegative",
    "nonpositive",
    "real",
    "nonzero",
)


class Visit(NamedTuple):
    point: dict[str, Any]
    extreme: str = ""  # the one argument that is tiny, huge or at an end of its range


class Domain:
    def __init__(self, formula: Formula, given: Given, digits: int) -> None:
        self.formula, self.given, self.digits = formula, given, digits
        self.arguments = arguments_of(formula)
        for name in sorted(
            set().union(*(tie.names() for tie in given.ties.values())) - self.arguments.keys()
        ):
            self.arguments[name] = Argument(name, sp.S.Reals)
        self.free = [name for name in self.arguments if name not in given.values and name not in given.ties]
        self.restrictions: dict[str, str] = {}
        self._tests: dict[str, list[Callable[[Any], bool]]] = {name: [] for name in self.arguments}
        self._as_they_are = set(given.values) | set(given.ties)  # the others are in the clock's units

    @property
    def references(self) -> References:
        """Not made before they are needed, so that bad input is refused at once."""
        library: Any = self.formula.library
        return _references(library)

    @cached_property
    def _values(self) -> dict[str, list[Any]]:
        return {name: self._candidates(name) for name in self.free} | self.given.values

    def _candidates(self, name: str) -> list[Any]:
        """The plainest comes first."""
        argument = self.arguments[name]
        if isinstance(argument.domain, tuple):
            return list(argument.domain)
        if argument not in self.formula.arguments:
            return [*map(as_meant, _OF_A_NEW_SYMBOL)]
        alone = replace(self.formula, arguments=(argument,), fixed={})
        values = [point[name] for point in grid(alone, self.references)]
        if argument.domain is None:
            return values[:1]
        planar = {each.name: 1 for each in self.formula.arguments if each.domain == sp.S.Complexes}
        if name not in planar:
            values.insert(0, plain_point(self.formula, self.references, planar)[name])
        elif min(map(abs, values)) < 1:  # else it is an expansion at large u
            values = [*_MORE_COMPLEX, *values]
        return list(dict.fromkeys(map(_short, values)))

    def is_numeric(self, name: str) -> bool:
        return isinstance(self.arguments[name].domain, sp.Set)

    def admits(self, name: str, value: Exact) -> bool:
        return lies_in(value, self.arguments[name].domain) and all(test(value) for test in self._tests[name])

    def restrict(self, name: str, test: Callable[[Any], bool], words: str) -> None:
        """Keep the values that pass. A test that all would fail, or that none would, changes nothing."""
        kept = [value for value in self._values[name] if test(value)]
        if len(kept) == len(self._values[name]):
            return
        if not test(Fraction(1, 2)) and not test(Fraction(-1, 2)) and name not in COUNTS:
            kept = [value for value in _SIMPLE[:-1] if test(value) and self.admits(name, value)]
            self._as_they_are |= {name} if kept else set()
        if kept:
            self._values[name], self.restrictions[name] = kept, words
            self._tests[name].append(test)

    def assume(self, name: str, symbol: sp.Symbol) -> None:
        """SymPy may have simplified with a symbol's assumptions, so nothing is claimed beyond them."""
        facts = [fact for fact in _ASSUMPTIONS if symbol.assumptions0.get(fact)]
        if facts and name in self.free and self.is_numeric(name):
            sign = [fact for fact in facts if fact.endswith(("positive", "negative"))][:1]
            words = " ".join(dict.fromkeys([*sign, facts[0]]))
            self.restrict(
                name,
                lambda value: all(getattr(in_sympy(value), f"is_{fact}") for fact in facts),
                f"Only {words} {name} was tried, as its symbol is declared so.",
            )

    def _is_extreme(self, name: str, value: Any) -> bool:
        if name not in self.free or not self.is_numeric(name):
            return False
        domain, size = self.arguments[name].domain, abs(complex(value))
        if domain == sp.S.Complexes and value.real < -0.9:
            return True
        ends = domain.args[:2] if isinstance(domain, sp.Interval) else ()
        is_at_end = any(end and abs(value - float(end)) < 2e-3 for end in ends)
        return is_at_end or not _TINY < size < (_LARGE_COUNT if name in COUNTS else _LARGE)

    def visits(self) -> list[Visit]:
        """Ordinary points, and then each extreme value at a point that is otherwise ordinary."""
        ordinary = {
            name: [value for value in values if not self._is_extreme(name, value)] or values
            for name, values in self._values.items()
        }
        rows = _rows(ordinary)
        extremes = [
            (name, x) for name, values in self._values.items() for x in values if x not in ordinary[name]
        ]
        visits = [Visit(row) for row in rows]
        visits += [
            Visit(row | {name: x}, name) for (name, x), row in zip(extremes, cycle(rows), strict=False)
        ]
        placed = (Visit(self._placed(point), extreme) for point, extreme in visits)
        return [visit for visit in placed if visit.point]

    def _placed(self, row: dict[str, Any]) -> dict[str, Any]:
        if not (point := self.tied(row)):
            return {}
        rough = {name: in_doubles(value) for name, value in point.items()}
        scaled = in_units(self.formula, dict(rough), self.references)
        changed = {name for name in point if scaled[name] != rough[name]} - self._as_they_are
        return self.tied(point | {name: _short(scaled[name]) for name in changed})

    def tied(self, point: dict[str, Any]) -> dict[str, Any]:
        """With the arguments that follow from others; empty if one of them leaves its domain."""
        found = dict(point)
        for name, tie in self.given.ties.items():
            found.pop(name, None)
            with mp.workdps(2 * self.digits + 60), suppress(ArithmeticError, ValueError, TypeError, KeyError):
                value = _decimal(value_of(tie, {key: in_mpmath(x) for key, x in point.items()}), mp.dps - 10)
                if self.admits(name, value):
                    found[name] = value
        return {name: found[name] for name in self.arguments} if len(found) == len(self.arguments) else {}

    def simpler(self, name: str, value: Any) -> Iterator[Any]:
        """The values that a reader would find simpler, the simplest first."""
        if name in self.given.ties:
            return
        is_listed = name in self.given.values or not self.is_numeric(name)
        choices: list[Any] = self._values[name] if is_listed else [*_SIMPLE, *_SIMPLE_COMPLEX]
        for choice in choices:
            if choice == value:
                return
            if is_listed or self.admits(name, choice):
                yield choice

    def inwards(self, name: str, value: Exact) -> int:
        domain = self.arguments[name].domain
        return -1 if isinstance(domain, sp.Interval) and in_sympy(value) == domain.end else 1


_references = lru_cache(maxsize=4)(References)


def _rows(values: dict[str, list[Any]]) -> list[dict[str, Any]]:
    """Every combination if there are few. Else each value several times, in changing company."""
    if math.prod(map(len, values.values())) <= _WHOLE_PRODUCT:
        return [dict(zip(values, row, strict=True)) for row in product(*values.values())]
    count, generator = max(_ORDINARY_POINTS, *map(len, values.values())), random.Random(0)

    def column(choices: list[Any]) -> list[Any]:
        return [choices[0], *sorted(islice(cycle(choices), 1, count), key=lambda _: generator.random())]

    rows = dict.fromkeys(zip(*map(column, values.values()), strict=True))
    return [dict(zip(values, row, strict=True)) for row in rows]


def _short(value: Any) -> Exact:
    """Few enough digits to type, unless the value is so near 1 that they are the point."""
    return _decimal(mp.mpmathify(value), 12 if abs(value - 1) < 1e-4 else 6)


def _decimal(value: Any, digits: int) -> Exact:
    if not mp.isfinite(value) or (value and abs(mp.mag(value)) > 1000):
        raise OverflowError
    return joined(*(Fraction(mp.nstr(part, digits)) for part in (value.real, value.imag)))
