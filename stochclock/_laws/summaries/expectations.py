"""The mean of a function over a range of a law."""

import math
from typing import Any

import numpy as np
from scipy.special import log_expit

from ..._arrays import Floats
from ..distribution import Distribution
from .averages import Average, Function
from .density_averages import DensityAverage
from .lattice_averages import lattice_average


def mean_of(
    function: Function, distribution: Distribution, low: float, high: float, points: Floats, conditional: bool
) -> tuple[Any, float]:
    """E[function; `low` <= Y <= `high`], and its error relative to the same mean of the function's modulus."""
    # In units of the smaller tail that holds the range, so that a mean given a far tail does not underflow.
    log_unit = _log_tail_holding(distribution, low, high)
    if math.isnan(log_unit):
        return math.nan, math.inf
    if log_unit == -math.inf:
        found = Average()
    elif distribution.lattice:
        found = lattice_average(distribution.lattice, function, low, high, log_unit)
    else:
        ends = max(low, distribution.low), min(high, distribution.high)
        found = DensityAverage(distribution, function, log_unit).over(*ends, points)
    if conditional and found.mass == 0 and found.error == 0:
        raise ValueError("the range from lb to ub has the probability 0, so no mean is conditional on it")
    root = np.exp(log_unit / 2)  # the unit itself may underflow
    value = found.value / found.mass if conditional else found.value * root * root
    return value, found.relative_error


def _log_tail_holding(distribution: Distribution, low: float, high: float) -> float:
    """The logarithm of the lesser of P(Y >= low) and P(Y <= high)."""
    below_low, below_high = distribution.log_odds(np.array([low, high])).log
    (at_low,) = distribution.log_mass(np.array([low])).log
    return float(np.minimum(np.logaddexp(log_expit(-below_low), at_low), log_expit(below_high)))
