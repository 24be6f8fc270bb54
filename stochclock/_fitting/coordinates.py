"""Coordinates in which a likelihood is about equally curved, whatever the units of the returns."""

import math

import numpy as np

from .._arrays import Floats
from .families import Candidate, Params

LOCATION = 0  # the coordinate that is mu alone
_LEAST_DIFFUSION = 0.02  # of the spread of the returns


class Coordinates:
    """Four numbers that are 0 at `start`, and that stand for parameters within `limits`.

    Beside mu, they are theta, the mean of a tempered stable clock and its shape; or the diffusion's
    deviation, the variance of the jumps and their number. The positive ones enter by their logarithms, and
    so does a large theta. `spread` is the width of the bulk of the returns, and the unit of mu dt.
    """

    def __init__(
        self,
        candidate: Candidate,
        start: Params,
        deviation: float,
        spread: float,
        dt: float,
        *,
        bernoulli: bool,
    ) -> None:
        self._c, self._start, self._spread, self._dt = candidate.c, start, spread, dt
        self._deviation = deviation
        self.names = [name for name in start if name != "direction"]
        self.limits = np.tile([-math.inf, math.inf], (4, 1))
        if self._c is None:
            self.limits[1, 0] = min(math.log(_LEAST_DIFFUSION * spread / (start["sigma"] * math.sqrt(dt))), 0)
            if bernoulli:  # beyond lam dt = 1 the approximation is no density
                self.limits[3, 1] = -math.log(start["lam"] * dt)

    def params(self, point: Floats) -> Params:
        start = self._start
        location, second, size, shape = map(float, point)
        changed = {"mu": start["mu"] + location * self._spread / self._dt}
        if self._c is None:
            changed["sigma"] = start["sigma"] * math.exp(second)
            changed["lam"] = start["lam"] * math.exp(shape)
            changed["b"] = start["b"] * math.exp((shape - size) / 2)
        else:
            changed["theta"] = (
                math.sinh(math.asinh(start["theta"] * self._deviation) + second) / self._deviation
            )
            changed["a"] = start["a"] * math.exp(shape - self._c * (shape - size))
            changed["b"] = start["b"] * math.exp(shape - size)
        return start | changed

    def standard_errors(self, point: Floats, free: list[int], covariance: Floats) -> Params:
        """Of the parameters, by the delta method, from the `covariance` of the `free` coordinates."""
        step = 1e-5
        above, below = (
            [self.params(point + sign * step * np.eye(4)[axis]) for axis in free] for sign in (1, -1)
        )
        errors = {}
        for name in self.names:
            rises = [up[name] - down[name] for up, down in zip(above, below, strict=True)]
            slope = np.array(rises) / (2 * step)
            if slope.any():
                errors[name] = math.sqrt(slope @ covariance @ slope)
        return errors


def merging_jumps(point: Floats, count: int) -> Floats:
    """A jump diffusion's `point`, with jumps that are `count` times as large and as rare."""
    return point + math.log(count) * np.array([0, 0, 1, -1])
