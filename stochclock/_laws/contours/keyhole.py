"""Inversion along a cut, as in (4.2.3) and (4.2.7), for the far tails of regulated clocks.

Regulation weakens the branch point until the tail is a tiny remainder of any integral that passes it.
On the cut only Im K contributes, which is known to full relative accuracy. The contour leaves the cut
before that integrand grows or oscillates, so it converges for every tempered stable index c.
"""

import math
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from ..._arrays import Floats
from ..._seam.marginal import Cut
from ..numerics.estimates import AIM, Estimate, Quantity
from ..numerics.table import Table
from ..transform import Transform
from .bent import descend
from .polygon import Polygon
from .saddles import Crossing

_SHARING = 64
_STEP = 1.25  # of the depths at which the way off the cut is sought
_SMALLEST_JUMP = 1e-300


class Keyhole:
    def __init__(self, transform: Transform) -> None:
        self._transform = transform
        self._cut: Callable[[int], Cut | None] = cache(transform.law.cut or (lambda side: None))
        edges = np.concatenate(
            [[-80.0, -50, -30, -20], np.arange(-12.0, 20, 4), [24.0, 40, 80, 160, 320, 690]]
        )
        self._tables = {side: Table(partial(self._jump_at, side), edges) for side in (-1, 1)}

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        result = Estimate.unknown(y.size)
        for side in (-1, 1):
            if math.isinf(self._edge(side)) or quantity.value == -side:
                continue
            pending = np.flatnonzero((side * (y - self._transform.mean) > 0) & (y != 0))[::side]
            while pending.size and (cut := self._cut(side)):
                sharing = pending[:_SHARING]
                ratio = y[sharing] / y[sharing[0]]
                sharing = sharing[(ratio > 1e-3) & (ratio < 1e3)]
                if polygon := self._polygon(quantity, side, y[sharing], cut.length):
                    result.improve(sharing, polygon.integrate(y[sharing]))
                pending = pending[1:][result.misses(AIM)[pending[1:]]]
        return result

    def _edge(self, side: int) -> float:
        return math.copysign(self._transform.high if side > 0 else self._transform.low, side)

    def _unit(self, side: int) -> float:
        return abs(self._edge(side)) or self._transform.scale

    def _polygon(self, quantity: Quantity, side: int, y: Floats, length: float) -> Polygon | None:
        """The contour that suits y[0], the point nearest to the mean, and may serve the others."""
        edge = self._edge(side)
        first = 1e-5 * min(self._unit(side), length, 1 / (np.abs(y).max() + abs(self._transform.mean)))
        way_off = self._way_off(side, y[0], first, length)
        if way_off is None:
            return None
        depth, level, width = way_off
        start = Crossing(edge + side * depth, level, width, np.arange(y.size))
        found = descend(self._transform, quantity, start, y, self._transform.law.cone)
        if found is None:
            return None
        sides = math.ceil(math.log(depth / first)) + 1
        along = side * np.append(0, np.geomspace(first, depth, sides))
        vertices = np.append(along, along[-1] + found[0])
        return Polygon(self._transform, quantity, edge, level, vertices, sides, partial(self._log_jump, side))

    def _way_off(self, side: int, y: float, first: float, length: float) -> tuple[float, float, float] | None:
        """The depth at which to leave the cut, Re K there, and the integrand's width."""
        edge = self._edge(side)

        def profile(depth: Floats) -> tuple[Floats, Floats]:
            level = self._transform(edge + side * depth + 0j).real
            return level, level - side * depth * y

        depth = level = height = np.empty(0)
        while True:
            fresh = first * _STEP ** np.arange(depth.size, depth.size + (24 if depth.size else 64))
            if fresh[-1] > self._transform.reach:
                return None
            depth, level, height = map(np.append, (depth, level, height), (fresh, *profile(fresh)))
            jump = self._log_jump(side, depth).log
            size = height + np.log(depth)
            negligible = size < np.logaddexp.accumulate(size + np.minimum(jump, 0)) - 5
            stop = negligible | ~(jump < 0.5) | (height > np.minimum.accumulate(height) + 3)
            stop |= depth * _STEP**2 > length
            if stop.any():
                break
        last = int(np.argmax(stop))
        index = last if negligible[last] else int(np.argmin(height[: max(last, 1)]))
        if not index:
            return None
        around = slice(index - 1, index + 2)
        depth, level, height, index = depth[around], level[around], height[around], 1
        # Over a long time the valley is far narrower than a step.
        while not negligible[last] and height.max() > height[index] + 4 and np.ptp(depth) > 1e-12 * depth[0]:
            depth = np.linspace(depth[0], depth[-1], 17)
            level, height = profile(depth)
            index = int(np.clip(np.argmin(height), 1, 15))
            around = slice(index - 1, index + 2)
            depth, level, height, index = depth[around], level[around], height[around], 1
        width = np.ptp(depth) / max(np.ptp(height), 0.6)
        return float(depth[index]), float(level[index]), float(width)

    def _log_jump(self, side: int, depth: Floats) -> Estimate:
        """log |Im K| at a distance along the cut."""
        position = np.log(depth.ravel() / self._unit(side))
        jump = self._tables[side](position, crowd=0)
        return Estimate(jump.log.reshape(depth.shape), np.minimum(jump.error, 1).reshape(depth.shape))

    def _jump_at(self, side: int, position: Floats) -> Estimate:
        cut = self._cut(side)
        assert cut
        jump, error = cut.jump(self._unit(side) * np.exp(position))
        jump = np.maximum(jump, _SMALLEST_JUMP)
        return Estimate(np.log(jump), (error + _SMALLEST_JUMP) / jump)
