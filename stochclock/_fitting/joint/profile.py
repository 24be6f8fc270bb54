"""The greatest log-likelihood at each shape of a clock."""

import math
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats
from ..._evaluators import errors
from ..._laws.distribution import Distribution
from ..._models.base_clock import Clock
from ..._models.scaled import scaled
from .maximise import maximise
from .mixing import Mixture, Nodes, Summit

_WILDEST = math.log(1e6)
_ENOUGH = 1e-4  # a gain in log-likelihood
_FAINT = 1e-10  # the share of a node in a day's density
_COARSE = 3e-4  # an error with half the nodes; with all it is about the square
_MOST_NODES = 4000


class _Window(NamedTuple):
    """In the logarithm of the clock's value."""

    low: float
    high: float
    step: float


class Profile:
    """A shape is the logarithm of the clock's variance over its squared mean, in one period.

    The search at each starts where that at the nearest one ended.
    """

    def __init__(self, mixture: Mixture, unit: Clock, near: float | None = None) -> None:
        """`unit` is the tempered stable clock with a = 1, and `near` a shape that is close to the best."""
        self.mixture, self._unit = mixture, unit
        self._ends: dict[float, tuple[Summit, _Window]] = {}
        days, count = mixture.returns.shape
        # A third of the standard error that the variance has at the normal law.
        mildest = math.log(8 / (days * count * (count + 2))) / 2 - math.log(3)
        start, step = (_by_kurtosis(mixture.returns, mildest), 0.4) if near is None else (near, 0.02)
        self.shape = maximise(self._height, start, step, (mildest, _WILDEST), _ENOUGH)
        self.summit = self._ends[self.shape][0]

    def is_open(self, side: int) -> bool:
        """Whether no shape on this side of the best was found to be less likely."""
        beyond = (end for shape, (end, _) in self._ends.items() if side * (shape - self.shape) > 0)
        return not any(end.height < self.summit.height - _ENOUGH for end in beyond)

    def clock(self, shape: float, dt: float) -> Clock:
        """With the mean t. The parameter a scales time."""
        mean, variance = self._unit.cumulant(1), self._unit.cumulant(2)
        a = variance / mean / mean / (math.exp(shape) * dt)
        return scaled(self._unit._changed(a=a), 1 / (a * mean))

    def _height(self, shape: float) -> float:
        law, count = Distribution(self.clock(shape, 1.0)._at(1.0)), self.mixture.returns.shape[1]
        if sound := [other for other, (end, _) in self._ends.items() if not end.doubt]:
            start, window = self._ends[min(sound, key=lambda other: abs(other - shape))]
            point = start.point
        else:
            width = math.sqrt(math.log1p(math.exp(shape)))
            point = np.eye(count + 2, count, -2)
            window = _Window(-7 * width, 7 * width, min(width, math.sqrt(2 / count), 0.6) / 3)
        nodes, summit = _nodes(law, window), None
        while True:
            shares, coarseness = self.mixture.review(nodes, point)
            if (wanted := _improved(window, shares[0], shares[-1], coarseness)) != window:
                window, nodes, summit = wanted, _nodes(law, wanted), None
            elif summit is None:
                point = (summit := self.mixture.climb(nodes, point)).point
            else:
                break
        felt = nodes.log_times[shares > _FAINT]
        margin = (felt[-1] - felt[0]) / 8 + window.step
        self._ends[shape] = summit, _Window(felt[0] - margin, felt[-1] + margin, window.step)
        return summit.height


def _by_kurtosis(returns: Floats, least: float) -> float:
    """Without theta, Mardia's kurtosis is the normal law's times 1 + exp(shape)."""
    count, squares = returns.shape[1], np.square(returns).sum(axis=1)
    return max(math.log(np.clip(np.square(squares).mean() / (count * (count + 2)) - 1, 1e-9, 2)), least)


def _improved(window: _Window, first_share: float, last_share: float, coarseness: float) -> _Window:
    low, high, step = window
    if max(first_share, last_share) > _FAINT:
        more = (high - low) / 4
        return _Window(low - more * (first_share > _FAINT), high + more * (last_share > _FAINT), step)
    return window._replace(step=0.7 * step) if coarseness > _COARSE else window


def _nodes(law: Distribution, window: _Window) -> Nodes:
    if window.high - window.low > min(_MOST_NODES * window.step, 500):
        raise errors.AccuracyError(f"{_MOST_NODES:,} nodes do not resolve the clock's law")
    log_times = np.arange(*window)
    density = law.log_density(np.exp(log_times)).log
    return Nodes(
        log_times, np.fmax(density, -1e300) + log_times + math.log(window.step), law.transform.deviation**2
    )
