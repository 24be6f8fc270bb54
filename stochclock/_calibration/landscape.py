"""The misfit of a family's models as a function of their coordinates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .._arrays import Floats
from .._models.process import Process
from .families import Family
from .market import Market, size_of

Pricer = Callable[[Process], Floats]  # to time values, like `Market.time_value`

_DIFFERENCE = 1e-6


class Trial(NamedTuple):
    """`misfit` is infinite where the model cannot be priced."""

    misfit: float
    point: Floats
    values: Floats
    residuals: Floats


@dataclass(frozen=True)
class Landscape:
    market: Market
    family: Family
    pricer: Pricer
    low: Floats
    high: Floats  # a coordinate whose limits are the same is held there
    guide: Pricer | None = None  # cheaper than `pricer`, and good enough for slopes

    @classmethod
    def of(cls, market: Market, family: Family, pricer: Pricer) -> Landscape:
        low, high = np.array([(axis.low, axis.high) for axis in family.axes.values()], float).T
        return cls(market, family, pricer, low, high)

    def holding(self, axis: int, value: float) -> Landscape:
        low, high = self.low.copy(), self.high.copy()
        low[axis] = high[axis] = value
        return replace(self, low=low, high=high)

    def at(self, point: Floats) -> Trial:
        """At the nearest point of the box."""
        point = np.clip(point, self.low, self.high)
        values = self._values(self.pricer, point)
        residuals = self.market.residuals(values, self.market.objective)
        return Trial(size_of(residuals, self.market.objective), point, values, residuals)

    def jacobian(self, trial: Trial) -> Floats:
        """Of the residuals, with a column for each coordinate that is not held."""
        point, pricer = trial.point, self.guide or self.pricer
        here = self._values(pricer, point) if self.guide else trial.values
        moves = np.diag(np.where(point + _DIFFERENCE > self.high, -_DIFFERENCE, _DIFFERENCE))
        columns = [
            (self._values(pricer, point + move) - here) / move.sum() for move in moves[self.high > self.low]
        ]
        return np.transpose(columns * self.market.slopes(trial.residuals))

    def _values(self, pricer: Pricer, point: Floats) -> Floats:
        try:
            return pricer(self.family.build(self.family.place(point))[0])
        except (ValueError, ArithmeticError):  # parameters beyond the range of doubles
            return np.full(self.market.price.size, np.nan)
