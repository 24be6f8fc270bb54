"""The risk-neutral model."""

from dataclasses import replace
from typing import Any

from .. import _checks as checks
from .._pricing.measure import Measure


def risk_neutral(model: Any, *, rate: float = 0.0, dividend: float = 0.0) -> Any:
    """The model with the drift `mu` that makes E[exp(X_t)] = exp((rate - dividend) t).

    This is the mean-correcting measure: `.at(T)` is the risk-neutral law of log(S_T / S_0), and `.paths`
    simulates it. A model with E[exp(X)] infinite raises `ValueError`.

    >>> import stochclock as sc
    >>> model = sc.risk_neutral(sc.GaussianMixture.nig(alpha=15, beta=-5, delta=0.5), rate=0.05)
    >>> print(f"{model.log_laplace(-1, t=2):.12f}")
    0.100000000000
    """
    growth = checks.finite("rate", rate) - checks.finite("dividend", dividend)
    correction = Measure(model).at(1.0).correction
    return replace(model, mu=growth - correction - replace(model, mu=0.0)._at(1.0).drift)
