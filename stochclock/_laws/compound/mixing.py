"""Laws as averages over the value s of one clock. All terms are positive, so nothing cancels."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import log_expit, log_ndtr

from ..._arrays import EPSILON, Floats, Indices
from ..._seam.marginal import Marginal
from ..lattices.poisson import expectation
from ..numerics.estimates import Estimate, Quantity
from ..numerics.integrals import add_estimates, log_integrals
from ..transform import Transform

_FURTHEST_LOGIT = 600.0
_NEAREST = 1e-245  # of the clock's values, that the integral resolves
_REACH = 1e4  # in units of the law's size
_BATCH = 64


class Known(Protocol):
    """The `Distribution` of a part of a law."""

    law: Marginal

    @property
    def transform(self) -> Transform: ...

    @property
    def breaks(self) -> Floats: ...

    def near(self, quantity: Quantity, base: Floats, offset: Floats) -> Estimate: ...


def normal(quantity: Quantity, y: Floats, variance: Floats | float) -> Estimate:
    """The centred normal law; an atom at 0 where the variance is 0."""
    score = np.where(variance == 0, np.where(y < 0, -np.inf, np.inf), y / np.sqrt(variance))
    if quantity is Quantity.DENSITY:
        return Estimate.exact(
            np.where(variance == 0, -np.inf, -(score**2 + np.log(2 * math.pi * variance)) / 2)
        )
    return Estimate.exact(log_ndtr(-quantity.value * score))


@dataclass(frozen=True)
class GaussianGiven:
    """theta s + W(s), given s."""

    theta: float

    def __call__(self, quantity: Quantity, y: Floats, base: Floats, offset: Floats) -> Estimate:
        return normal(quantity, y - self.theta * base - self.theta * offset, base + offset)

    def breaks(self, y: Floats) -> Floats:
        return np.abs(y / self.theta)[:, None] if self.theta else np.empty((y.size, 0))

    def from_atom(self, clock: Known, y: Floats) -> Estimate:
        return Estimate.exact(np.full(y.size, -np.inf))


@dataclass(frozen=True)
class SumGiven:
    """weight s + rest, given s."""

    weight: float
    rest: Known

    def __call__(self, quantity: Quantity, y: Floats, base: Floats, offset: Floats) -> Estimate:
        left = y - self.weight * base
        left = np.where(np.abs(left) <= 2 * EPSILON * np.abs(y), 0, left)
        return self.rest.near(quantity, left, -self.weight * offset)

    def breaks(self, y: Floats) -> Floats:
        return (y[:, None] - self.rest.breaks) / self.weight

    def from_atom(self, clock: Known, y: Floats) -> Estimate:
        """The density that comes of the rest not moving at all."""
        if math.isinf(log_atom := self.rest.law.log_atom):
            return Estimate.exact(np.full(y.size, -np.inf))
        density = clock.near(Quantity.DENSITY, y / self.weight, np.zeros(y.size))
        return Estimate(density.log + log_atom - math.log(abs(self.weight)), density.error)


Given = GaussianGiven | SumGiven


@dataclass(frozen=True)
class OverCounts:
    """A method for a clock that is `size` times a Poisson count of this `mean`."""

    size: float
    mean: float
    given: Given

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        def summand(points: Indices, k: Floats) -> Estimate:
            return self.given(quantity, y[points], self.size * k, np.zeros(k.size))

        return expectation(summand, y.size, self.mean)


@dataclass(frozen=True)
class OverClock:
    """A method for a compound Poisson clock with a density beside its atom at 0, in the law of `transform`."""

    transform: Transform
    clock: Known
    given: Given

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        law, result = self.transform.law, Estimate.unknown(y.size)
        served = np.abs(y) < _REACH * (
            abs(self.transform.mean) + self.transform.deviation + 1 / self.transform.scale
        )
        if quantity is Quantity.DENSITY and not law.mixing and law.log_atom > -math.inf:
            served &= y != 0  # where the two sides meet, a limit is wanted
        if not law.sigma:
            felt = y * y if law.mixing else np.abs(y)
            served &= (y == 0) | (felt > _NEAREST)
        points = np.flatnonzero(served)
        for first in range(0, points.size, _BATCH):
            batch = points[first : first + _BATCH]
            result.put(batch, self._average(quantity, y[batch]))
        return result

    def _average(self, quantity: Quantity, y: Floats) -> Estimate:
        still = self.given(quantity, y, np.zeros(y.size), np.zeros(y.size))
        total = Estimate(still.log + self.clock.law.log_atom, still.error)
        if quantity is Quantity.DENSITY:
            total = add_estimates(total, self.given.from_atom(self.clock, y))
        step = max(self.clock.law.size, self.clock.transform.mean / 4)
        low, high = 0.0, 2 * step
        pending, previous = np.arange(y.size), np.full(y.size, -np.inf)
        while pending.size and high < 1e4 * step:
            part = self._between(quantity, y[pending], low, high)
            total.put(pending, add_estimates(Estimate(total.log[pending], total.error[pending]), part))
            fall = previous - part.log
            # The first stretch holds all the small jumps, so the fall from it says nothing of the next.
            ahead = part.log - (fall if low > 2 * step else 0)
            done = ((fall > 1) & (ahead < total.log[pending] - 30)) | np.isnan(part.log)
            pending, previous = pending[~done], part.log[~done]
            low, high = high, high + step * max(1, high // step // 8)
        total.error[pending] = np.inf
        return total

    def _between(self, quantity: Quantity, y: Floats, low: float, high: float) -> Estimate:
        shared = np.append(self.clock.breaks, [low, high])
        cuts = np.sort(
            np.clip(np.column_stack([np.tile(shared, (y.size, 1)), self.given.breaks(y)]), low, high)
        )
        owners, place = np.nonzero(np.diff(cuts) > 4 * EPSILON * cuts[:, 1:])
        starts, ends = cuts[owners, place], cuts[owners, place + 1]

        def within(pieces: Indices, tau: Floats) -> Estimate:
            length = (ends - starts)[pieces, None]
            base = np.where(tau < 0, starts[pieces, None], ends[pieces, None]).ravel()
            offset = (np.where(tau < 0, length, -length) * np.exp(log_expit(-np.abs(tau)))).ravel()
            density = self.clock.near(Quantity.DENSITY, base, offset)
            value = self.given(quantity, np.repeat(y[owners[pieces]], tau.shape[1]), base, offset)
            log = (
                (density.log + value.log).reshape(tau.shape)
                + np.log(length)
                + log_expit(tau)
                + log_expit(-tau)
            )
            return Estimate(log, (density.error + value.error).reshape(tau.shape))

        def integrand(pieces: Indices, tau: Floats) -> Estimate:
            """Nearer to an end than doubles can tell, the integrand goes on as a power of the distance."""
            furthest = _FURTHEST_LOGIT + np.minimum(np.log(ends - starts)[pieces, None], 0)
            result = within(pieces, np.clip(tau, -furthest, furthest))
            beyond = np.maximum(np.abs(tau) - furthest, 0)
            if beyond.any():
                probes = within(pieces, furthest * np.array([-1, -0.9, -0.8, 1, 0.9, 0.8])).log
                slopes = -np.diff(probes.reshape(-1, 2, 3)) / (0.1 * furthest[..., None])
                slopes = np.where(np.isfinite(slopes), slopes, -1)
                near, far = (np.where(tau < 0, slopes[:, :1, k], slopes[:, 1:, k]) for k in (0, 1))
                return Estimate(result.log + near * beyond, result.error + np.abs(near - far) * beyond)
            return result

        return log_integrals(integrand, owners, y.size)
