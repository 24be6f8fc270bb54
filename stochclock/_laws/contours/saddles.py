"""Where a contour should cross the real axis, and which points can share it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._arrays import EPSILON, Floats, Indices
from ..numerics.estimates import Estimate, Quantity
from ..transform import Transform

_HUGE = 1e13  # beyond this size a logarithm's rounding drowns the integrand
_GROUP_SPAN = 25.0  # of log |y|, since a contour is as long as the smallest |y| needs


class Crossing(NamedTuple):
    """A real point `z` with `level` = K(z), the `width` of the integrand there, and the points it serves."""

    z: float
    level: float
    width: float
    members: Indices


class Saddles:
    """A grid that resolves the minimum of K(z) - z y for each of the ascending points `y`.

    A logarithmic barrier keeps the minimum about 1 / |y| from a pole or a branch point, so that it
    exists even where the saddle does not.
    """

    def __init__(self, transform: Transform, quantity: Quantity, y: Floats) -> None:
        self._transform, self._quantity, self._y = transform, quantity, y
        self._edges = transform.interval(quantity)
        self._limits = list(self._edges)  # they close in where K overflows
        self._z = self._level = self._height = np.empty(0)
        self._best, self._located = np.zeros(y.size, np.intp), np.zeros(y.size, bool)
        self._huge = self._located
        if self._edges[0] == self._edges[1]:  # as for a heavy tail
            return
        steps = transform.scale * 2.0 ** np.arange(-3, 3)
        near_edges = [edge * (1 - 0.4 ** np.arange(1, 5)) for edge in self._edges if math.isfinite(edge)]
        fresh = np.concatenate([-steps, steps, *near_edges])
        for attempt in range(200):
            if not self._insert(fresh):
                break
            self._best = np.searchsorted(np.maximum.accumulate(np.diff(self._height) / np.diff(self._z)), y)
            fresh = self._wanted(stride=min(4 << attempt, 64))
        z = self._z[self._best]
        self._least = self._height[self._best] - z * y
        self._located = (self._best > 0) & (self._best < self._z.size - 1)
        self._huge = ~(np.abs(self._least) < _HUGE)

    def rough(self) -> Estimate:
        """The Chernoff bound: all that rounding leaves to say where the logarithm is huge."""
        if not self._z.size:
            return Estimate.unknown(self._y.size)
        z = self._z[self._best]
        log = self._level[self._best] - z * self._y
        at_edge = np.minimum(z - self._edges[0], self._edges[1] - z) < 1e-13 * np.abs(z)
        found = self._located | at_edge
        if self._quantity is Quantity.DENSITY and self._transform.law.sigma:
            # No tilted density exceeds the normal peak. A sum may neglect this term only if it is a true bound.
            log -= math.log(self._transform.law.sigma * math.sqrt(2 * math.pi))
        elif self._quantity is Quantity.DENSITY:
            log += np.log(np.gradient(self._z)[self._best])
        error = np.where(found & self._huge, 1e-11 * np.abs(log), np.inf)
        return Estimate(log, np.where(np.isneginf(log), 0, error))

    def crossings(self, loss: float, *, bent: bool = True) -> Iterator[Crossing]:
        """Cover the points with crossings at which no integrand is over exp(`loss`) times its least size.

        Points that share a `bent` contour have one sign and comparable sizes.
        """
        usable = np.flatnonzero(self._located & ~self._huge)
        while usable.size:
            y, least = self._y[usable], self._least[usable]
            slack = loss + 8 * EPSILON * np.abs(least)
            fits = (np.sign(y) == np.sign(y[0])) | (not bent)
            if bent and y[0]:
                fits &= np.abs(np.log(np.abs(y)) - math.log(abs(y[0]))) < _GROUP_SPAN
            furthest = np.flatnonzero(self._height - self._z * y[0] <= least[0] + slack[0])[-1]
            fits &= self._height[furthest] - self._z[furthest] * y <= least + slack
            count = max(1, int(np.argmin(np.append(fits, False))))
            excess = np.maximum(*(self._height - self._z * y[end] - least[end] for end in (0, count - 1)))
            index = int(np.clip(np.argmin(excess), 1, self._z.size - 2))
            yield Crossing(self._z[index], self._level[index], self._width(index), usable[:count])
            usable = usable[count:]

    def _width(self, index: int) -> float:
        z, height = self._z, self._height
        slope = (height[index + 1] - height[index - 1]) / (z[index + 1] - z[index - 1])
        near = z[height - height[index] - slope * (z - z[index]) <= 2]
        spread = max(near[-1] - near[0], z[index + 1] - z[index - 1]) / 2
        return float(min(spread, 0.8 * (z[index] - self._edges[0]), 0.8 * (self._edges[1] - z[index])))

    def _insert(self, z: Floats) -> bool:
        inside = (z > self._limits[0]) & (z < self._limits[1]) & (np.abs(z) < self._transform.reach)
        z = np.setdiff1d(z[inside], self._z)
        if not z.size:
            return False
        level = self._transform(z)
        finite = np.abs(level) < 1e300
        self._limits = [
            np.max(z[~finite & (z < 0)], initial=self._limits[0]),
            np.min(z[~finite & (z > 0)], initial=self._limits[1]),
        ]
        z, level = np.append(self._z, z[finite]), np.append(self._level, level[finite])
        order = np.argsort(z)
        self._z, self._level = z[order], level[order]
        barriers = [np.log(np.abs(self._z - edge)) for edge in self._edges if math.isfinite(edge)]
        self._height = self._level - sum(barriers)
        return True

    def _wanted(self, stride: int) -> Floats:
        """New grid points: beyond an end that holds a minimum, and within the steep cells beside one."""
        z, best = self._z, self._best
        fresh = []
        growth = 3.0 ** np.arange(1, stride + 1)
        for end, limit in zip((0, z.size - 1), self._limits, strict=True):
            if np.any(best == end):
                fresh.append(limit + (z[end] - limit) / growth if math.isfinite(limit) else z[end] * growth)
        inner = (best > 0) & (best < z.size - 1)
        cells = np.concatenate([best[inner] - 1, best[inner]])
        y = np.tile(self._y[inner], 2)
        widths = np.diff(z)[cells]
        noise = 1e-14 * (np.abs(self._height[cells]) + np.abs(z[cells] * y))
        slopes = (np.abs(np.diff(self._height)[cells] - widths * y) - noise) / widths
        # By convexity, the slope in one cell bounds the dip within the other.
        steep = np.unique(cells[np.tile(slopes.reshape(2, -1).max(axis=0), 2) * widths > 2])
        fresh.append((z[steep, None] + np.diff(z)[steep, None] * np.arange(1, 6) / 6).ravel())
        return np.concatenate(fresh)
