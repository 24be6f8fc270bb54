"""Value at risk and expected shortfall, as losses of log-return."""

import math
import warnings

import numpy as np
from scipy.special import expit, log_expit

from .. import _checks as checks
from .._arrays import Floats, Indices
from .._evaluators import errors
from .._laws.law import Law
from .._laws.numerics.estimates import Estimate
from .._laws.numerics.integrals import log_integrals

_NEGLIGIBLE = 1e-15  # of the tail's probability
_TOLERANCE = 1e-8


def checked_level(level: float, name: str = "level") -> float:
    if not 0.5 <= (level := checks.finite(name, level)) < 1:
        raise ValueError(f"{name} must lie in [0.5, 1), such as 0.99 for the worst 1%, not {level:g}")
    return level


def value_at_risk(law: Law, level: float) -> float:
    return -float(law.ppf(1 - checked_level(level)))


def expected_shortfall(law: Law, level: float) -> float:
    """The value at risk, plus the integral of the distribution function up to its quantile over 1 - level."""
    tail = 1 - checked_level(level)
    start, quantile = law.ppf([tail * _NEGLIGIBLE, tail])
    peak = law._shift  # where the distribution function may not be smooth
    edges = np.array([start, peak, quantile] if start < peak < quantile else [start, quantile])

    def integrand(pieces: Indices, logits: Floats) -> Estimate:
        width = np.diff(edges)[pieces, None]
        log_cdf = law.logcdf(edges[pieces, None] + width * expit(logits))
        return Estimate.exact(log_cdf + np.log(width) + log_expit(logits) + log_expit(-logits))

    with np.errstate(all="ignore"):
        (log_area,), (error,) = log_integrals(integrand, np.zeros(edges.size - 1, np.intp), 1)
    if not error <= _TOLERANCE:
        warnings.warn(
            f"the expected shortfall may be off by {error:.0e}", errors.AccuracyWarning, stacklevel=3
        )
    return math.exp(log_area) / tail - float(quantile)
