"""Moments from the cumulants, in mpmath where those leave the range of doubles though the result need not."""

import math
from functools import partial
from typing import Any

from .._models.clocks import Clock
from .._models.mixtures import GaussianMixture, LinearModel
from .._models.process import Process
from .._packages import BUILT_IN, import_from

_SAFE = 1e-280


def deviation(process: Process, t: float) -> float:
    return float(_cumulant(process, 2, t) ** 0.5)


def standardised_cumulant(process: Process, m: int, t: float) -> float:
    """The skewness for `m` = 3 and the excess kurtosis for 4."""
    variance = _cumulant(process, 2, t)
    return float(_cumulant(process, m, t) / variance / variance ** (m / 2 - 1))


def raw_moment(process: Process, order: int, t: float) -> float:
    cumulants = [_cumulant(process, m + 1, t) for m in range(order)]
    moments = [1.0]
    for m in range(order):
        moments.append(sum(math.comb(m, k) * cumulants[k] * moments[m - k] for k in range(m + 1)))
    return float(moments[-1])


def _cumulant(process: Process, m: int, t: float) -> Any:
    try:
        if _SAFE < abs(value := process.cumulant(m, t)) < 1 / _SAFE:
            return value
    except ArithmeticError:
        pass
    return _precise_cumulant(process, m, t=t)


def _precise_cumulant(process: Process, m: int, t: float) -> Any:
    if isinstance(process, Clock):
        return process._precise_evaluator.cumulant(m, **process._arguments, t=t)
    mixtures = import_from(BUILT_IN, "mpmath.mixtures")
    if isinstance(process, GaussianMixture):
        of_clock = partial(_precise_cumulant, process.clock, t=t)
        return mixtures.gaussian_cumulant(m, of_clock, mu=process.mu, theta=process.theta, t=t)
    assert isinstance(process, LinearModel)
    (rise, up), (fall, down) = process._sides
    sides = (partial(_precise_cumulant, clock, t=t) for clock in (up, down))
    return mixtures.constant_cumulant(
        m, *sides, mu=process.mu, kappa1=rise, kappa2=fall, sigma=process.sigma, t=t
    )
