"""Judge, at one point, a formula that works at any precision. Cancellation is met with more of it."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

from mpmath import mp

from derivations.algebra.time_limit import timed

from .comparison import Comparison
from .domain import COUNTS, Domain
from .numbers import Point, moved
from .obstacles import Coarser, NoValue, SetAside, no_value
from .operations import OutOfReach
from .stated import MOMENTS, Expression, Function, Stated
from .target import Target
from .watching import mixes_in_floats

SAFETY = 20  # times an estimate of rounding
_QUICK_SECONDS = 0.05  # a formula this quick is taken to the highest precision before it is called wrong
_SECONDS_TO_MAKE_SURE = 1.0
_FINER_THAN_DOUBLES = 1e-19


def ways_to_a_limit(point: Point, domain: Domain, names: set[str]) -> Iterator[list[str]]:
    """The arguments to move in order to step off a removable singularity, the likeliest first."""
    movable = [name for name in point if name in names and domain.is_numeric(name)]
    zeros = [name for name in movable if not point[name]]
    ways = [
        zeros,
        *([name] for name in movable),
        [name for name in movable if name not in COUNTS],
        movable,
    ]
    yield from map(list, dict.fromkeys(tuple(way) for way in ways if way))


def stepped(point: Point, domain: Domain, names: Sequence[str], step: Fraction) -> Point:
    """By unequal steps, which leave a diagonal as well."""
    steps = {
        name: step * domain.inwards(name, point[name]) * Fraction(7, 7 + i) for i, name in enumerate(names)
    }
    return {**point, **{name: moved(point[name], each) for name, each in steps.items()}}


def spread(first: Sequence[Any], second: Sequence[Any], sizes: Sequence[Any]) -> Any:
    return max(abs(a - b) / size if a != b else 0 for a, b, size in zip(first, second, sizes, strict=True))


@dataclass
class PreciseJudge:
    stated: Stated
    target: Target
    domain: Domain
    digits: int
    limits_taken: int = 0

    def __call__(self, point: Point, thorough: bool, extreme: str) -> Comparison:
        """Raises NoValue, SetAside and Coarser. A difference that is not `thorough` may rest on one reference."""
        try:
            return self._climb(point, (), thorough)
        except OutOfReach as error:
            if extreme or all(point.values()):
                raise no_value(error) from None
            failure = no_value(error)
        except NoValue as error:
            failure = error
        for names in ways_to_a_limit(point, self.domain, self.stated.names):
            try:
                comparison = self._climb(point, names, thorough)
            except (NoValue, OutOfReach):
                continue
            self.limits_taken += 1
            return comparison
        raise failure

    def _precisions(self) -> list[int]:
        digits = max(self.digits, 20)
        return [3 * (digits + 4) // 2, 2 * digits + 25, 3 * digits + 100, 3 * digits + 440, 3 * digits + 2000]

    def _climb(self, point: Point, moving: Sequence[str], thorough: bool) -> Comparison:
        """Until the value agrees, or has stopped changing."""
        tolerance, before, settled = mp.mpf(10) ** -self.digits, None, None
        for rung, precision in enumerate(self._precisions()):
            start = time.process_time()
            near = stepped(point, self.domain, moving, Fraction(1, 10 ** (self.digits + 10 + 8 * rung)))
            evaluate = partial(self._values, near, point, precision + (self.digits + 10) * bool(moving))
            try:
                values = timed(evaluate, _SECONDS_TO_MAKE_SURE) if settled else evaluate()
            except (NoValue, OutOfReach, TimeoutError) as error:
                if settled:
                    break
                # A cancellation can take a denominator to 0 at one precision and not at another.
                if rung >= 2 or not (isinstance(error, NoValue) and error.numerical):
                    raise
                continue
            is_quick = time.process_time() - start < _QUICK_SECONDS and not self.stated.names & MOMENTS.keys()
            comparison = self.target.compare(point, values, tolerance)
            if comparison.holds:
                if rung == 0 and self.digits < 20:  # at an extreme point the floats would show
                    self._suspect_floats(near, comparison.error)
                return comparison
            is_settled = before and self._has_settled(point, before, values, comparison, precision)
            if settled := values if is_settled else None:
                self._suspect_floats(near, comparison.error)
                self._suspect_fixed_precision(before, values)
                if not (thorough and is_quick):
                    break
            before = values
        if not settled:
            self._suspect_floats(near, mp.inf)
            raise NoValue("its value does not settle as the precision rises")
        comparison = self.target.compare(point, settled, tolerance, confirmed=thorough)
        if not comparison.holds:
            self._excuse_rounded_constants(near, point, comparison)
        return comparison

    def _values(self, near: Point, point: Point, precision: int) -> list[Any]:
        try:
            with mp.workdps(precision):
                values = self.stated.values(near)
        except (Coarser, OutOfReach):
            raise
        except mp.NoConvergence:
            raise OutOfReach("a series in it does not converge") from None
        except Exception as error:  # a user's formula can raise anything
            raise no_value(error) from None
        if any(map(mp.isnan, values)):
            raise NoValue("it gives NaN")
        if any(map(mp.isinf, values)) and not self._may_be_infinite(point):
            raise NoValue("it is infinite")
        return values

    def _may_be_infinite(self, point: Point) -> bool:
        """For a rate or an abscissa it is an answer, right or wrong. Elsewhere it is a failure to give one."""
        return self.target.formula.quantity in ("jump_rate", "abscissa") or (
            not self.target.results and mp.isinf(self.target.expected(point).value)
        )

    def _has_settled(
        self, point: Point, before: Any, values: Any, comparison: Comparison, precision: int
    ) -> bool:
        is_last = precision == self._precisions()[-1]
        sizes = self.target.sizes(point, values)
        if not all(map(mp.isfinite, [*sizes, *values])):
            return bool(spread(before, values, [abs(values[0]) or 1]) < 1e-12)
        if not self.target.results:
            # A sum may swallow a small term at both precisions, and mpmath's quadrature has an absolute tolerance.
            depth = -mp.log10(sizes[0]) + self.digits
            if not values[0]:
                return bool(is_last and depth < precision)
            if isinstance(self.stated, Function) and depth > precision:
                return False
        return bool(spread(before, values, sizes) <= comparison.error * 1e-9)

    def _suspect_floats(self, point: Point, error: Any) -> None:
        """Cancellation can magnify the rounding of a float without bound, but nothing makes it finer."""
        if (
            isinstance(self.stated, Function)
            and error > _FINER_THAN_DOUBLES
            and mixes_in_floats(lambda: self.stated.values(point))
        ):
            raise Coarser

    def _suspect_fixed_precision(self, before: Any, values: list[Any]) -> None:
        """A long value that is the same to the bit at two precisions was computed at neither."""
        parts = [
            part
            for value in values
            for part in (value.real, value.imag)
            if mp.isnormal(part) and not mp.isint(part)
        ]
        bits = max((part.bc for part in parts), default=0)
        if isinstance(self.stated, Function) and before == values and bits > 44:
            raise Coarser(max(bits, 53))

    def _excuse_rounded_constants(self, near: Point, point: Point, comparison: Comparison) -> None:
        if isinstance(self.stated, Expression) and self.stated.bits:
            with (
                mp.workdps(self._precisions()[1] + self.digits),
                suppress(ArithmeticError, ValueError, TypeError),
            ):
                exact, *shaken = (self.stated.values(near, jitter) for jitter in range(4))
                sizes = self.target.sizes(point, exact)
                if comparison.error <= SAFETY * max(spread(exact, each, sizes) for each in shaken):
                    raise SetAside("the rounding of its Floats is magnified")
