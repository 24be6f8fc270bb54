"""Whether a fitted law describes its sample: a test of fit, and a backtest of the value at risk."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
from scipy.special import bdtr, bdtrc, chdtrc

from .._arrays import Flags, Floats
from .._laws.law import Law

SIGNIFICANCE = 0.05
_FEWEST_EXPECTED = 5  # returns in a bin
_CHANCE_OF_CLOSE = 0.2  # about the chance that an independent exceedance follows within the window


@dataclass(frozen=True)
class FitTest:
    """Pearson's test, on `bins` that the law makes equally likely. Each estimate costs a degree of freedom."""

    statistic: float
    bins: int
    degrees_of_freedom: int
    p_value: float


@dataclass(frozen=True)
class Backtest:
    """How often a loss exceeded the value at risk at `level`, and whether such losses came together.

    `coverage_p` is the two-sided binomial test of `exceedances` against `expected`. `close` counts those that
    followed another within `window` periods; `clustering_p` is the chance of so many, were they independent.
    """

    level: float
    exceedances: int
    expected: float
    coverage_p: float
    window: int
    close: int
    close_expected: float
    clustering_p: float

    @property
    def clustered(self) -> bool:
        """Whether independence is rejected at 5%."""
        return self.clustering_p < SIGNIFICANCE

    def to_dict(self) -> dict[str, Any]:
        """The backtest as `stochclock fit --json` prints it."""
        return asdict(self) | {"clustered": self.clustered}


def pearson_test(probabilities: Floats, estimated: int) -> FitTest | None:
    """From the law's distribution function at each return. None where the sample is too small for it."""
    count = probabilities.size
    bins = min(math.ceil(2 * count**0.4), count // _FEWEST_EXPECTED)
    if (freedom := bins - 1 - estimated) < 1 or np.isnan(probabilities).any():
        return None
    observed = np.bincount(np.minimum(probabilities * bins, bins - 1).astype(int), minlength=bins)
    statistic = float(np.square(observed - count / bins).sum() * bins / count)
    return FitTest(statistic, bins, freedom, float(chdtrc(freedom, statistic)))


def backtest(exceeded: Flags, level: float) -> Backtest:
    """From whether each period's loss exceeded the value at risk, in the order of time."""
    count, times = exceeded.size, np.flatnonzero(exceeded)
    tails = bdtr(times.size, count, 1 - level), bdtrc(times.size - 1, count, 1 - level)
    # At the observed rate, so that a wrong number of exceedances does not pass for clustering.
    rate, gaps = max(times.size, 1) / count, np.diff(times)
    window = max(round(_CHANCE_OF_CLOSE / rate), 1)
    chance, close = 1 - (1 - rate) ** window, int((gaps <= window).sum())
    return Backtest(
        level=level,
        exceedances=times.size,
        expected=count * (1 - level),
        coverage_p=min(2 * float(min(tails)), 1.0),
        window=window,
        close=close,
        close_expected=gaps.size * chance,
        clustering_p=float(bdtrc(close - 1, gaps.size, chance)) if close else 1.0,
    )


def risk_record(law: Law, level: float, returns: Floats) -> dict[str, Any]:
    """The risk figures of one period, and their backtest."""
    loss = law.value_at_risk(level)
    return {
        "level": level,
        "value_at_risk": loss,
        "expected_shortfall": law.expected_shortfall(level),
        "backtest": backtest(returns < -loss, level).to_dict(),
    }
