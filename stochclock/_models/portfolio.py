"""A weighted sum of assets on one clock, and what each adds to its expected shortfall."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from .._arrays import Floats
from .._evaluators import errors
from .built_in import BuiltIn
from .mixtures import GaussianMixture
from .process import Process
from .scaled import scaled
from .sums import Sum

_STEP = 1e-4  # its square, and the integrals' usual errors over it, are both far below the tolerance
_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Portfolio:
    clock: Process
    mu: Floats
    theta: Floats
    covariance: Floats
    own: Mapping[int, Process]
    weights: Floats

    @property
    def model(self) -> BuiltIn:
        variance = self._variances.sum()
        mu, theta = float(self.weights @ self.mu), float(self.weights @ self.theta / variance)
        common = GaussianMixture(scaled(self.clock, variance), mu=mu, theta=theta)
        parts = [scaled(part, self.weights[place]) for place, part in self.own.items() if self.weights[place]]
        return Sum(common, *parts) if parts else common

    def shortfall_contributions(self, level: float, t: float) -> Floats:
        """The mean of a part of the loss over the tail is the slope of the mean excess in that part's size.

        All assets share two such parts, the clock's and the Brownian one. The drift needs none.
        """
        still = replace(self, mu=0 * self.mu)
        law = still.model.at(t)
        loss, shortfall = law.value_at_risk(level), law.expected_shortfall(level)
        if not math.isfinite(shortfall):
            raise ValueError(f"the portfolio's expected shortfall is {shortfall}, so it cannot be split")

        def slope(grown: Callable[[float], Portfolio]) -> float:
            laws = (grown(step).model.at(t) for step in (_STEP, -_STEP))
            up, down = (each.expect(lambda x: -loss - x, ub=-loss) for each in laws)
            return float(up - down) / (2 * _STEP * (1 - level))

        shares = self._variances / self._variances.sum() * slope(still._with_wider_motion)
        if self.theta.any():
            # A tilt that moves the law by about its width, on a long day of the clock.
            clock = self.clock.at(t)
            unit = math.sqrt(
                self._variances.sum() / clock.isf((1 - level) * clock.sf(clock.support()[0]) / 2)
            )
            shares += self.weights * self.theta / unit * slope(partial(still._with_more_tilt, unit))
        for place in self.own:
            shares[place] += slope(partial(still._with_larger_own, place)) if self.weights[place] else 0
        if not (gap := abs(shares.sum() - shortfall) / np.abs(shares).sum()) <= _TOLERANCE:
            message = f"the contributions miss the expected shortfall by {gap:.0e} of their size"
            warnings.warn(message, errors.AccuracyWarning, stacklevel=3)
        return shares - self.weights * self.mu * t

    @property
    def _variances(self) -> Floats:
        """Each asset's share of the Brownian part's."""
        return self.weights * (self.covariance @ self.weights)

    def _with_wider_motion(self, step: float) -> Portfolio:
        return replace(self, covariance=self.covariance * (1 + step) ** 2)

    def _with_more_tilt(self, unit: float, step: float) -> Portfolio:
        return replace(self, theta=self.theta + step * unit * self.weights / (self.weights @ self.weights))

    def _with_larger_own(self, place: int, step: float) -> Portfolio:
        return replace(self, own={**self.own, place: scaled(self.own[place], 1 + step)})
