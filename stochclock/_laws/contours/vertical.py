"""Inversion along vertical lines by the trapezoid rule, for transforms that forbid bending, as Poisson jumps do."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._arrays import EPSILON, Floats, product
from ..numerics.estimates import Estimate, Quantity, polar
from ..transform import Transform
from .saddles import Crossing, Saddles

_DEPTH = 36.0  # the fall of the log-integrand that counts as vanishing
_MOST_NODES = 300_000


@dataclass(frozen=True)
class VerticalLines:
    """A method for transforms that die away soon. Sharing a line costs a point at most exp(`loss`)."""

    transform: Transform
    loss: float

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        saddles = Saddles(self.transform, quantity, y)
        result = saddles.rough()
        for crossing in saddles.crossings(self.loss, bent=False):
            if crossing.level - self.transform.law.log_atom < _DEPTH:
                continue  # the atom keeps the transform from vanishing
            points = y[crossing.members]
            if heights := self.heights(quantity, crossing, points):
                step, count = heights
                result.improve(
                    crossing.members, *self.integrate(quantity, crossing, points, step, np.ones((1, count)))
                )
        return result

    def heights(
        self, quantity: Quantity, crossing: Crossing, y: Floats, depth: float = _DEPTH
    ) -> tuple[float, int] | None:
        """The step and the number of nodes that leave errors of exp(-`depth`), unless they are too many."""
        step = self.step(quantity, crossing, y, depth)
        if not 0 < step < math.inf:
            return None
        count = self._extent(crossing, step, depth) / step + 2
        return (step, int(count)) if count <= self._most_nodes else None

    @property
    def _most_nodes(self) -> int:
        """Where a contour may bend, that is cheaper than a long line."""
        return _MOST_NODES // 30 if self.transform.law.cone or self.transform.law.dear else _MOST_NODES

    def step(self, quantity: Quantity, crossing: Crossing, y: Floats, depth: float = _DEPTH) -> float:
        """The rule adds in the values at y plus multiples of 2 pi / step, which Chernoff bounds keep tiny."""
        room = 0.95 * (np.array(self.transform.interval(quantity)) - crossing.z)
        shifts = np.clip(crossing.width * np.outer([-1, 1], 1.8 ** np.arange(-2, 8)), *room)
        rise = self.transform(crossing.z + shifts) - crossing.level - shifts * [[y.max()], [y.min()]]
        step = 2 * math.pi / np.fmin.reduce((rise + depth + 3) / np.abs(shifts), axis=1).max()
        return float(2 ** (np.floor(4 * np.log2(step)) / 4))  # so that nearby points ask for the same line

    def _extent(self, crossing: Crossing, step: float, depth: float) -> float:
        """The height beyond which the transform has vanished for good."""
        transform, law = self.transform, self.transform.law
        gaussian = math.sqrt(2 * depth) / law.sigma if law.sigma else math.inf
        if gaussian < 300 * step:
            return gaussian

        def fall(heights: Floats) -> Floats:
            return crossing.level - transform(crossing.z + 1j * heights).real

        probes = step * np.geomspace(8, self._most_nodes, 30)
        probes = np.append(probes[probes < gaussian], [gaussian] if law.sigma else [])
        alive = np.flatnonzero(~(fall(probes[: -1 if law.sigma else None]) > depth))
        if alive.size and alive[-1] == probes.size - 1:
            return math.inf
        extent = float(probes[alive[-1] + 1 if alive.size else 0])
        # Jumps of nearly one size revive the transform at multiples of 2 pi over that size.
        for size in filter(None, law.waves(crossing.z) if law.waves else ()):
            while extent < min(gaussian, self._most_nodes * step):
                heights = extent + np.arange(-1, 29) / (4 * size)
                before, at, after = np.lib.stride_tricks.sliding_window_view(fall(heights), 3).T
                bend = before + after - 2 * at
                least = at - np.where(bend > 0, (after - before) ** 2 / (8 * bend) + bend / 50, 0)
                revived = (at <= depth) | ((at <= np.minimum(before, after)) & (least <= depth))
                revived[0] = False
                if not revived.any():
                    break
                extent = float(heights[np.flatnonzero(revived)[-1] + 2])
        return min(extent, gaussian)

    def integrate(
        self, quantity: Quantity, crossing: Crossing, y: Floats, step: float, weights: Floats
    ) -> Iterator[Estimate]:
        """The rule's sum for each row of `weights`, which has an entry for each node."""
        count = weights.shape[1]
        heights: Floats = np.arange(count, dtype=float) * step
        z = crossing.z + 1j * heights
        exponent, exponent_noise = self.transform.on_line(crossing.z, step, count)
        integrand = np.exp(exponent - crossing.level) * step / math.pi
        if quantity is not Quantity.DENSITY:
            integrand /= quantity.value * z
        integrand[0] /= 2
        # A node's number is side * row + column, which splits exp(-i y height) into two small factors.
        side = math.isqrt(count - 1) + 1
        phases = np.outer(-y, step * np.arange(side))
        by_row, by_column = polar(1.0, side * phases), polar(1.0, phases)
        for terms in weights * integrand:
            square = np.append(terms, np.zeros(side * side - count)).reshape(side, side)
            total = (product(by_row, square) * by_column).sum(axis=1).real
            sizes = np.abs(terms)
            noise = product(sizes, exponent_noise + 4 * EPSILON) + sizes[-1] * count / 8
            noise = noise + EPSILON * np.abs(y) * (
                abs(crossing.z) * sizes.sum() + 4 * np.sqrt(np.square(sizes * heights).sum())
            )
            lost = ~(noise < total / 2)
            log = crossing.level - crossing.z * y + np.log(total)
            yield Estimate(np.where(lost, np.nan, log), np.where(lost, np.inf, noise / total))
