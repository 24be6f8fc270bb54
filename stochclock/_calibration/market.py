"""The quotes that a model is held against, and the measures of its misfit."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._arrays import Flags, Floats, Indices
from .._evaluators import errors
from .._models.process import Process
from .._pricing import black
from .._pricing.contracts import Contracts
from .._pricing.estimates import VALUE
from .._pricing.lines import out_of_the_money
from .._pricing.measure import Measure
from .._pricing.valuation import PRICE_MARGIN, VOLATILITY_MARGIN

# For each objective, the field of a row that holds it.
OBJECTIVES = {"mape": "mape_percent", "rmse": "rmse", "iv-rmse": "iv_rmse"}
DAYS = 365  # to a year
_HIGHEST_VOLATILITY = 100.0  # stands for that of a price at its upper bound
_LARGEST_ERROR = 1e-7  # of a model's prices, over the forward
_HOUR = 1 / (DAYS * 24)


class Scales(NamedTuple):
    """The sizes that coordinates are measured by."""

    volatility: float  # of the quotes nearest the money
    middle: float
    longest: float  # of the maturities
    expiries: int

    @property
    def deviation(self) -> float:
        """Of the log-price at the middle maturity."""
        return self.volatility * math.sqrt(self.middle)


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
    def forward(self) -> Floats:
        terms = self.terms
        return terms.underlying * np.exp((terms.rate - terms.dividend) * terms.maturity)

    @cached_property
    def time_value(self) -> Floats:
        """Over the discounted forward."""
        return (self.price - self.terms.intrinsic) / self.terms.asset

    @cached_property
    def volatility(self) -> Floats:
        return black.quoted_volatility(self.price, self.terms)

    @cached_property
    def scales(self) -> Scales:
        t = self.terms.maturity
        known = np.flatnonzero((self.volatility > 0) & np.isfinite(self.volatility))
        distance = np.abs(self.terms.moneyness[known]) / np.sqrt(t[known])
        nearest = known[np.argsort(distance)[: max(3, known.size // 4)]]
        volatility = float(np.median(self.volatility[nearest]))
        return Scales(volatility, float(np.median(t)), float(t.max()), len(self.expiries))

    @cached_property
    def expiries(self) -> list[Indices]:
        return expiries_of(self.terms.maturity)

    @cached_property
    def unit(self) -> float:
        """A misfit that is about as large as the quotes."""
        return {"mape": 100.0, "rmse": float(self.terms.asset.max()) / 100, "iv-rmse": 1.0}[self.objective]

    @property
    def floor(self) -> float:
        """A misfit that is lost in rounding."""
        return 1e-13 * self.unit

    @cached_property
    def _margin(self) -> float:
        """Tiny model prices need digits of their own only beside tiny quotes, or to give a volatility."""
        quoted = self.time_value if self.objective == "iv-rmse" else self.price / self.terms.asset
        if self.objective != "rmse" and quoted.min() < 1e-9:
            return VOLATILITY_MARGIN
        return PRICE_MARGIN if self.objective == "iv-rmse" else 0.0

    def model_values(self, model: Process, margin: float = VOLATILITY_MARGIN) -> Floats:
        """The model's time values, like `time_value`, from the pricer that checks its error."""
        t, k = self.terms.maturity, self.terms.moneyness
        value, error = out_of_the_money(Measure(model), t, k, margin=margin)
        if not error.max() < _LARGEST_ERROR:
            raise errors.AccuracyError(
                f"the prices of {model!r} may be off by {error.max():.0e} of the forward"
            )
        return value[:, VALUE]

    def trial_values(self, model: Process) -> Floats:
        """`model_values`, to no more digits than the objective needs."""
        return self.model_values(model, self._margin)

    def residuals(self, values: Floats, objective: str) -> Floats:
        """The errors whose mean modulus (for "mape") or root mean square is the objective."""
        if objective == "iv-rmse":
            found = black.volatility(values, self.terms.moneyness, self.terms.maturity)
            return (np.minimum(found, _HIGHEST_VOLATILITY) - self.volatility)[self.has_volatility]
        gaps = (values - self.time_value) * self.terms.asset
        return 100 * gaps / self.price if objective == "mape" else gaps

    def slopes(self, residuals: Floats) -> Floats:
        """The derivative of each of the objective's residuals by its time value."""
        if self.objective != "iv-rmse":
            return self.terms.asset * (100 / self.price if self.objective == "mape" else 1)
        root = np.sqrt(self.terms.maturity)
        deviation = (self.volatility + residuals) * root
        with np.errstate(all="ignore"):
            d1 = deviation / 2 - self.terms.moneyness / deviation
            slopes = math.sqrt(2 * math.pi) * np.exp(d1 * d1 / 2) / root
        return np.where((slopes < 1e290) & (deviation < _HIGHEST_VOLATILITY * root * 0.999), slopes, 0)

    def misfits(self, values: Floats) -> dict[str, float]:
        """Every objective, by the name of its field in a row. NaN where no quote has a volatility."""
        found = {name: (key, self.residuals(values, key)) for key, name in OBJECTIVES.items()}
        return {name: size_of(gaps, key) if gaps.size else math.nan for name, (key, gaps) in found.items()}

    @cached_property
    def has_volatility(self) -> Flags:
        return self.terms.has_time_value(self.price)


def expiries_of(maturity: Floats) -> list[Indices]:
    """The positions of each expiry's quotes, by rising maturity. Quotes may be some minutes apart."""
    order = np.argsort(maturity, kind="stable")
    t = maturity[order]
    return np.split(order, np.flatnonzero(np.diff(t) > np.minimum(_HOUR, t[1:] / 100)) + 1)


def sizes_of(residuals: Floats, objective: str) -> Floats:
    """The objective for each row of residuals."""
    if objective == "mape":
        return np.abs(residuals).mean(axis=-1)
    return np.sqrt(np.square(residuals).mean(axis=-1))


def size_of(residuals: Floats, objective: str) -> float:
    """Infinite where a residual is NaN."""
    size = float(sizes_of(residuals, objective))
    return size if size < math.inf else math.inf
