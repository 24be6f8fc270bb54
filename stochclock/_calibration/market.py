"""The quotes that a model is held against, and the measures of its misfit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._arrays import Flags, Floats, Indices
from .._models.mixtures import Model
from .._pricing import black
from .._pricing.contracts import Contracts
from .._pricing.estimates import VALUE
from .._pricing.lines import out_of_the_money
from .._pricing.measure import Measure
from .._pricing.valuation import PRICE_MARGIN, VOLATILITY_MARGIN

# For each objective, the field of a row that holds it.
OBJECTIVES = {"mape": "mape_percent", "rmse": "rmse", "iv-rmse": "iv_rmse"}
_HIGHEST_VOLATILITY = 100.0  # stands for that of a price at its upper bound


@dataclass(frozen=True, eq=False)
class Market:
    terms: Contracts
    price: Floats
    objective: str
    growth: float  # the risk-neutral drift of the models that are returned

    def take(self, chosen: Flags | Indices) -> Market:
        return Market(self.terms.take(chosen), self.price[chosen], self.objective, self.growth)

    def thinned(self, most: int) -> Market:
        """At most `most` quotes, spread over a few maturities and over the strikes of each."""
        if self.price.size <= most:
            return self
        t = self.terms.maturity
        order = np.lexsort((self.terms.moneyness, t))
        few = order[np.isin(t[order], np.quantile(t, np.linspace(0.02, 0.98, 12), method="nearest"))]
        order = few if few.size >= most else order
        return self.take(order[np.linspace(0, order.size - 1, most).round().astype(int)])

    @cached_property
    def time_value(self) -> Floats:
        """Over the discounted forward."""
        return (self.price - self.terms.intrinsic) / self.terms.asset

    @cached_property
    def volatility(self) -> Floats:
        return black.quoted_volatility(self.price, self.terms)

    @cached_property
    def typical_volatility(self) -> float:
        """That of the quotes nearest the money."""
        known = np.flatnonzero((self.volatility > 0) & np.isfinite(self.volatility))
        distance = np.abs(self.terms.moneyness[known]) / np.sqrt(self.terms.maturity[known])
        return float(np.median(self.volatility[known[np.argsort(distance)[: max(3, known.size // 4)]]]))

    @cached_property
    def typical_deviation(self) -> float:
        """Of the log-price at a middle maturity."""
        return self.typical_volatility * math.sqrt(np.median(self.terms.maturity))

    @cached_property
    def _margin(self) -> float:
        """Tiny model prices need digits of their own only beside tiny quotes, or to give a volatility."""
        quoted = self.time_value if self.objective == "iv-rmse" else self.price / self.terms.asset
        if self.objective != "rmse" and quoted.min() < 1e-9:
            return VOLATILITY_MARGIN
        return PRICE_MARGIN if self.objective == "iv-rmse" else 0.0

    def model_values(self, model: Model, margin: float | None = None) -> tuple[Floats, float]:
        """The model's time values, like `time_value`, and their largest error."""
        margin = self._margin if margin is None else margin
        value, error = out_of_the_money(
            Measure(model), self.terms.maturity, self.terms.moneyness, margin=margin
        )
        return value[:, VALUE], float(error.max())

    def residuals(self, values: Floats, objective: str) -> Floats:
        """The errors whose mean modulus (for "mape") or root mean square is the objective."""
        if objective == "iv-rmse":
            found = black.volatility(values, self.terms.moneyness, self.terms.maturity)
            return (np.minimum(found, _HIGHEST_VOLATILITY) - self.volatility)[self.has_volatility]
        errors = (values - self.time_value) * self.terms.asset
        return 100 * errors / self.price if objective == "mape" else errors

    @cached_property
    def has_volatility(self) -> Flags:
        return self.terms.has_time_value(self.price)


def sizes_of(residuals: Floats, objective: str) -> Floats:
    """The objective for each row of residuals."""
    if objective == "mape":
        return np.abs(residuals).mean(axis=-1)
    return np.sqrt(np.square(residuals).mean(axis=-1))


def size_of(residuals: Floats, objective: str) -> float:
    """Infinite where a residual is NaN."""
    size = float(sizes_of(residuals, objective))
    return size if size < math.inf else math.inf
