"""Coordinates in which a likelihood is about equally curved, whatever the units of the returns."""

import math

import numpy as np

from .._arrays import Floats
from .families import Candidate, Params

LOCATION = 0  # the coordinate that is mu alone
_REACH = 9.0
_LEAST_DIFFUSION = 0.02  # of the sample's standard deviation


class Coordinates:
    """Four numbers that are 0 at `start`, and that stand for parameters within `bounds`.

    Beside mu, they are theta, the mean of a tempered stable clock and its shape; or the diffusion's
    deviation, the variance of the jumps and their number. The positive ones enter by their logarithms.
    """

    def __init__(
        self, candidate: Candidate, start: Params, deviation: float, dt: float, *, bernoulli: bool
    ) -> None:
        self._c, self._start, self._deviation, self._dt = candidate.c, start, deviation, dt
        self.names = [name for name in start if name != "direction"]
        self.bounds = np.tile([-_REACH, _REACH], (4, 1))
        if self._c is None:
            least = math.log(_LEAST_DIFFUSION * deviation / (start["sigma"] * math.sqrt(dt)))
            self.bounds[1] = min(least, 0), 3 - min(least, 0)
            if bernoulli:  # beyond lam dt = 1 the approximation is no density
                self.bounds[3, 1] = -math.log(start["lam"] * dt)

    def params(self, point: Floats) -> Params:
        start = self._start
        location, second, size, shape = map(float, point)
        changed = {"mu": start["mu"] + location * self._deviation / self._dt}
        if self._c is None:
            changed["sigma"] = start["sigma"] * math.exp(second)
            changed["lam"] = start["lam"] * math.exp(shape)
            changed["b"] = start["b"] * math.exp((shape - size) / 2)
        else:
            changed["theta"] = start["theta"] + second / self._deviation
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
