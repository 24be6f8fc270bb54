"""Judge, at one point, a function of fixed precision. Its rounding is measured before a difference is believed."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any

from mpmath import mp

from .comparison import Comparison
from .domain import COUNTS, Domain
from .numbers import Exact, Point, is_whole, joined, nearest_double
from .obstacles import NoValue, SetAside, no_value
from .precise import SAFETY, spread, stepped, ways_to_a_limit
from .stated import Function
from .target import Target
from .watching import mended_hypergeometric, quadrature_errors

_RANGE = 1e-280, 1e280
_DIGITS_TO_SPARE = 2  # that explained rounding may cost a point before it is set aside
_STEPS = (1.1e-14, 1.3e-12, 1.7e-10, 1.9e-8, 2.3e-6, 2.9e-4, 7.1e-3)
_SAMPLES, _ORDER = 13, 8
_TINY = 1e-6
_LIBRARY_ERROR = 1e-6


@dataclass
class RoundedJudge:
    stated: Function
    target: Target
    domain: Domain
    digits: int
    limits_taken: int = 0

    def __call__(self, point: Point, thorough: bool, extreme: str) -> Comparison:
        """Raises NoValue and SetAside."""
        point = {name: nearest_double(value) for name, value in point.items()}
        tolerance = mp.mpf(10) ** -self.digits
        reference = mp.one if self.target.results else self.target.expected(point).value
        if mp.isnormal(reference) and not _RANGE[0] < abs(reference) < _RANGE[1]:
            raise SetAside("the value is beyond the range of doubles")
        try:
            values, doubt = self._values(point, infinite=mp.isinf(reference)), None
        except NoValue as failure:
            values, doubt = self._limit(point, failure)
        warned = self.stated.warned
        comparison = self.target.compare(point, values, tolerance)
        if not comparison.holds and thorough:
            comparison = self.target.compare(point, values, tolerance, confirmed=True)
        if comparison.holds or mp.isinf(reference):
            return comparison
        doubts = self._doubts(point, values) if doubt is None else iter([doubt])
        if any(comparison.error <= SAFETY * each for each in doubts):
            if (relaxed := replace(comparison, tolerance=tolerance * 10**_DIGITS_TO_SPARE)).holds:
                return relaxed
            raise SetAside("its own rounding or quadrature is too coarse")
        with mended_hypergeometric(self.stated.function), suppress(NoValue):
            mended = self.target.compare(point, self._values(point), tolerance)
            if mended.error < min(_LIBRARY_ERROR, comparison.error / 1000):
                raise SetAside("SciPy's hypergeometric function is wrong there, and with mpmath's it agrees")
        if warned:
            raise SetAside("it warns of its own result")
        if extreme and (not all(values) or self._quadrature_errors(point)):
            raise SetAside("its own rounding or quadrature is too coarse")
        if extreme and 0 < abs(complex(point[extreme])) < _TINY:
            raise SetAside("it is off, but so near 0 rounding can lose a whole term without a trace")
        if extreme and comparison.error < _LIBRARY_ERROR:
            raise SetAside(
                f"it is off by less than {_LIBRARY_ERROR:g}, as a special function may be so far out"
            )
        return comparison

    def _values(self, point: Point, infinite: bool = False, digits: int = 30) -> list[Any]:
        try:
            with mp.workdps(max(digits, self.digits + 3)):
                values = self.stated.values(point)
        except Exception as error:  # a user's function can raise anything
            raise no_value(error) from None
        if not infinite and not all(map(mp.isfinite, values)):
            raise NoValue("it is infinite")
        return values

    def _limit(self, point: Point, failure: NoValue) -> tuple[list[Any], Any]:
        """By extrapolation from two distances, whose difference is the doubt."""
        if "Overflow" in str(failure):
            raise SetAside("it overflows")
        for names in ways_to_a_limit(point, self.domain, self.stated.names):
            for offsets in ((-4, -3, -2, -1, 1, 2, 3, 4), (1, 2, 3, 4, 5, 6, 7, 8)):
                with suppress(NoValue), mp.workdps(self.digits + 20):
                    far, near = (
                        self._extrapolated(point, names, offsets, Fraction(1, n)) for n in (256, 1024)
                    )
                    if (doubt := spread(far, near, self.target.sizes(point, near))) < 1e-6:
                        self.limits_taken += 1
                        return near, doubt
        with mended_hypergeometric(self.stated.function) as failed, suppress(NoValue):
            self._values(point)
        raise NoValue(f"SciPy's {failed[0]} gives no value") if failed else failure

    def _extrapolated(
        self, point: Point, names: Sequence[str], offsets: Sequence[int], step: Fraction
    ) -> list[Any]:
        rows = [self._values(stepped(point, self.domain, names, step * i)) for i in offsets]
        weights = [mp.fprod(mp.mpf(j) / (j - i) for j in offsets if j != i) for i in offsets]
        return [mp.fdot(weights, column) for column in zip(*rows, strict=True)]

    def _quadrature_errors(self, point: Point) -> list[tuple[float, float]]:
        return quadrature_errors(lambda: self.stated.values(point))

    def _doubts(self, point: Point, values: list[Any]) -> Iterator[Any]:
        """Estimates of the relative error that is no fault of the formula."""
        sizes = self.target.sizes(point, values)
        for value, error in self._quadrature_errors(point):
            yield max(error, error * max(map(abs, values)) / value if value else 0) / max(sizes) / SAFETY
        with suppress(NoValue):
            yield spread(values, self._values(point, digits=15), sizes)
        for name in (name for name in point if name in self.stated.names):
            is_count = name in COUNTS and is_whole(point[name])
            if self.domain.is_numeric(name) and point[name] and not is_count:
                for step in _STEPS:
                    with suppress(NoValue), mp.workdps(self.digits + 30):
                        # To one side, or a branch at the point itself would pass for noise.
                        line = (_nudged(point[name], step * i) for i in range(1, _SAMPLES + 1))
                        rows = [self._values({**point, name: x}, digits=15) for x in line]
                        if step == _STEPS[-1] and abs(complex(point[name])) < _TINY and rows[0] == rows[-1]:
                            yield mp.inf  # a sum has swallowed the argument whole
                        columns = zip(*rows, strict=True)
                        yield max(_noise(column) / size for column, size in zip(columns, sizes, strict=True))


def _nudged(value: Exact, step: float) -> Exact:
    """A complex number moves aslant, so that both of its parts are rounded anew."""
    near = complex(value) * (1 + step * (0.8 + 0.6j if value.imag else 1))
    return joined(Fraction(near.real), Fraction(near.imag))


def _noise(values: Sequence[Any]) -> Any:
    """Differences of noise keep their size as their order rises, and those of a smooth function fall away."""
    levels = []
    for order in range(1, _ORDER + 1):
        values = [after - before for before, after in pairwise(values)]
        levels.append(mp.norm(values) / mp.sqrt(len(values) * math.comb(2 * order, order)))
    return levels[-1] if 5 * levels[-1] >= levels[-3] else 0
