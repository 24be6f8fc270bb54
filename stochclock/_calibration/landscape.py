"""The misfit of a family's models as a function of their coordinates."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from .._arrays import Flags, Floats
from .._models.process import Process
from .families import Family
from .market import Market, size_of
from .quick import QuickRule

Pricer = Callable[[Process], Floats]  # to time values, like `Market.time_value`

_DIFFERENCE = 1e-6
_OUT_OF_RANGE = (ValueError, ArithmeticError)  # parameters beyond the range of doubles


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
    guide: QuickRule | None = None  # good enough for slopes

    @classmethod
    def of(cls, market: Market, family: Family, pricer: Pricer, guide: QuickRule | None = None) -> Landscape:
        low, high = np.array([(axis.low, axis.high) for axis in family.axes.values()], float).T
        return cls(market, family, pricer, low, high, guide)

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
        moving = self.high > self.low
        if self.guide and self.family.has_slopes:
            slopes = partial(self.family.slopes, self.family.place(trial.point))
            try:
                columns = self.guide.derivatives(trial.values, slopes)[moving]
            except _OUT_OF_RANGE:
                columns = np.full((moving.sum(), trial.values.size), np.nan)
        else:
            columns = self._differences(trial, moving)
        return np.transpose(columns * self.market.slopes(trial.residuals))

    def _differences(self, trial: Trial, moving: Flags) -> Floats:
        point, pricer = trial.point, self.guide or self.pricer
        here = trial.values if pricer is self.pricer else self._values(pricer, point)
        moves = np.diag(np.where(point + _DIFFERENCE > self.high, -_DIFFERENCE, _DIFFERENCE))
        return np.array([(self._values(pricer, point + move) - here) / move.sum() for move in moves[moving]])

    def _values(self, pricer: Pricer, point: Floats) -> Floats:
        try:
            return pricer(self.family.build(self.family.place(point))[0])
        except _OUT_OF_RANGE:
            return np.full(self.market.price.size, np.nan)
