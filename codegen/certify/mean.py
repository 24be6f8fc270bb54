"""The mean of a function of the multiplier: a rigorous quadrature between two bounded tails."""

import math
from collections.abc import Iterator
from itertools import pairwise

from flint import acb, arb

from .balls import NoEnclosure
from .integrands import Integrand
from .multipliers import Multiplier

MOST_EVALUATIONS = 300_000
_FARTHEST = {-1: 2.0**200, 1: 16.0}  # in r; the weights fall like exp(n r) and exp(-exp(r))
_STEEPEST_TURN = 0.7


class Mean:
    """E[integrand(F)] at the working precision. Any ends, path or tolerance give a true enclosure."""

    def __init__(self, integrand: Integrand, multiplier: Multiplier) -> None:
        self.integrand, self.multiplier = integrand, multiplier
        self.variable = multiplier.gap if integrand.of_gap else multiplier.fraction
        self.evaluations = 0
        self.interruption: BaseException | None = None

    def enclose(self, bits: int) -> acb:
        """A ball whose radius is about 2**-bits times the size of the integrand."""
        goal = arb(2) ** -bits
        tolerance = self._rough_size() * goal
        (left, left_tail), (right, right_tail) = (self._far_tail(side, tolerance, goal) for side in (-1, 1))
        vertices = [*reversed(left[1:]), *right]
        path = [acb(r, self._height(r)) for r in vertices]
        if self.integrand.turn:
            path = [acb(vertices[0]), *path, acb(vertices[-1])]
        total = left_tail + right_tail
        for start, stop in pairwise(path):
            total += self._segment(start, stop, tolerance, goal)
        return total

    def tail(self, r: float, side: int) -> acb:
        """The part of the mean from r to side * infinity."""
        at_top = side == self.multiplier.top_side
        if at_top and self.integrand.singular_at_top:
            return acb(arb(0).union(self.multiplier.log_gap_bound(arb(r))))
        values = self.integrand.between(int(at_top != self.integrand.of_gap), self.variable(acb(r)).real)
        return self.multiplier.mass_beyond(arb(r), side) * values

    def _far_tail(self, side: int, tolerance: arb, goal: arb) -> tuple[list[float], acb]:
        """Vertices from 0 out to where the tail is known well enough, and that tail."""
        vertices = []
        for r in self._outwards(side):
            vertices.append(r)
            tail = self.tail(r, side)
            if tail.is_finite() and tail.rad() <= tolerance.max(tail.abs_lower() * goal):
                return vertices, tail
        raise NoEnclosure("a tail of the integral could not be bounded tightly enough")

    def _outwards(self, side: int) -> Iterator[float]:
        r = 0.0
        while r <= _FARTHEST[side]:
            yield side * r
            r += 0.5 if side > 0 else max(1.0, r / 2)

    def _height(self, r: float) -> float:
        """How far off the axis the path runs, which Cauchy's theorem allows for an entire integrand."""
        return self.integrand.turn * self.multiplier.top_side * _STEEPEST_TURN / self.multiplier.steepness(r)

    def _rough_size(self) -> arb:
        marks = [step / 4 for step in range(-48, 33)] + [-math.ldexp(12, power) for power in range(1, 8)]
        values = (self._weighted(acb(r, self._height(r)), False) for r in marks)
        return max((value.abs_lower() for value in values if value.is_finite()), default=arb(0))

    def _weighted(self, r: acb, analytic: bool) -> acb:
        return self.multiplier.weight(r) * self.integrand.at(self.variable(r), analytic)

    def _callback(self, r: acb, analytic: bool) -> acb:
        """An exception cannot pass through FLINT, so it is kept for `_segment` while zeros end the work."""
        try:
            self.evaluations += 1
            if self.evaluations > MOST_EVALUATIONS:
                raise NoEnclosure(f"the integral needs more than {MOST_EVALUATIONS} evaluations")
            return acb(0) if self.interruption else self._weighted(r, analytic)
        except BaseException as error:
            self.interruption = self.interruption or error
            return acb(0)

    def _segment(self, start: acb, stop: acb, tolerance: arb, goal: arb) -> acb:
        value = acb.integral(
            self._callback, start, stop, abs_tol=tolerance, rel_tol=goal, eval_limit=2 * MOST_EVALUATIONS
        )
        if self.interruption:
            raise self.interruption
        return value
