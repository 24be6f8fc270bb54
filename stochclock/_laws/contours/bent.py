"""Inversion along a contour that leaves the real axis at a saddle and bends into a valley of the integrand."""

import math
from dataclasses import dataclass

import numpy as np

from ..._arrays import Complexes, Floats
from ..numerics.estimates import Estimate, Quantity
from ..transform import Transform
from .polygon import Polygon
from .saddles import Crossing, Saddles

_RATIO = 2.5  # of the distances of successive vertices
_DEPTH = 38.0  # the fall of the log-integrand at which a contour ends
_MOST_RINGS_AT_ZERO = 60
_PROBES = 80  # of a period


@dataclass(frozen=True)
class BentContours:
    """A method for transforms that are analytic and tame within `bend` of the imaginary direction.

    Points share a contour as long as that costs them at most the factor exp(`loss`) in accuracy.
    """

    transform: Transform
    loss: float
    bend: float = math.pi / 4

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        saddles = Saddles(self.transform, quantity, y)
        result = saddles.rough()
        for crossing in saddles.crossings(self.loss):
            points = y[crossing.members]
            if polygon := self.polygon(quantity, crossing, points):
                result.improve(crossing.members, polygon.integrate(points))
        return result

    def polygon(
        self, quantity: Quantity, crossing: Crossing, y: Floats, depth: float = _DEPTH
    ) -> Polygon | None:
        found = descend(self.transform, quantity, crossing, y, self.bend, depth)
        if found is None:
            return None
        vertices, change = found
        if _revives(self.transform, crossing, y, vertices[-1], change[-1], depth):
            return None
        # The exact integral of the constant is written for the tail that does not hold the point 0.
        separable = quantity is Quantity.DENSITY or quantity.value * y[0] > 0
        flat = int(np.argmin(np.append(np.abs(change) < 0.5, False))) if separable else 0
        return Polygon(self.transform, quantity, crossing.z, crossing.level, np.append(0, vertices), flat)


def _revives(
    transform: Transform, start: Crossing, y: Floats, end: complex, change: complex, depth: float
) -> bool:
    """Whether the contour has ended between two crests of a transform that oscillates. They fall upwards."""
    waves = (
        [wave for wave in transform.law.waves((start.z + end).real) if wave] if transform.law.waves else []
    )
    if not waves:
        return False
    count = int(min(_PROBES * max(waves) / min(waves), 8 * _PROBES))
    above = start.z + end + 2j * math.pi / min(waves) * np.linspace(0, 1.25, count)
    crest = np.nan_to_num(transform(above).real, nan=np.inf).max() - start.level
    return bool(crest > change.real + 3 and crest - (y * end.real).min() > 8 - depth)


def descend(
    transform: Transform, quantity: Quantity, start: Crossing, y: Floats, bend: float, depth: float = _DEPTH
) -> tuple[Complexes, Complexes] | None:
    """Vertices, relative to the start, along which the integrands of all `y` die away; and K - level at them.

    A ray towards the side that the sign of y picks mostly does. Where a swarm of small jumps acts as a drift
    the other way, the valley is found by trying a fan of directions at each distance.
    """
    usual = math.pi / 2 - np.sign(y[0]) * bend * 2 / 3
    fan = np.append(usual, math.pi / 2 + bend * np.linspace(-1, 1, 7))
    ray = _follow(transform, quantity, start, y, fan[:1], depth)
    return ray or _follow(transform, quantity, start, y, fan, depth)


def _follow(
    transform: Transform, quantity: Quantity, start: Crossing, y: Floats, angles: Floats, depth: float
) -> tuple[Complexes, Complexes] | None:
    ends = np.array([y.min(), y.max()])[:, None]
    nearest = np.abs(y).min()
    rings = int((math.log(transform.reach) - math.log(start.width)) / math.log(_RATIO))
    rings = rings if nearest else min(rings, _MOST_RINGS_AT_ZERO)
    # exp(-z y) alone ends the contour after this many rings; each further one costs tiles of the transform.
    enough = (math.log(3 * depth / start.width) - np.log(nearest)) / math.log(_RATIO) + 1
    w = change = np.empty(0, complex)
    while w.size < rings:
        batch = math.ceil(min(max(enough - w.size, 2), 12 + w.size // 2))
        log_radii = math.log(start.width) + math.log(_RATIO) * np.arange(w.size, min(w.size + batch, rings))
        trial = np.exp(log_radii[:, None] + 1j * angles)
        trial_change = transform(start.z + trial) - start.level
        height = trial_change.real - np.minimum(ends[0] * trial.real, ends[1] * trial.real)
        cost = np.where(np.isnan(height), np.inf, height + (angles - angles[0]) ** 2)
        chosen = np.arange(log_radii.size), np.argmin(cost, axis=1)
        w, change = np.append(w, trial[chosen]), np.append(change, trial_change[chosen])

        heights = change.real - ends * w.real
        sizes = heights + np.log(np.abs(w))
        if quantity is not Quantity.DENSITY:
            sizes -= np.log(np.abs(start.z + w))
        # Over a short time the result is smaller than the integrand by about |K - level|.
        needed = depth - math.log(np.clip(abs(change[0]), 1e-300, 1))
        over = np.flatnonzero((sizes < np.maximum.accumulate(sizes, axis=1) - needed).all(axis=0))
        count = over[0] + 1 if over.size else w.size
        regained = (heights - np.minimum.accumulate(np.minimum(heights, 0), axis=1))[:, :count]
        if angles.size == 1 and not regained.max() < 2:
            return None
        if over.size:
            return w[:count], change[:count]
    return None
