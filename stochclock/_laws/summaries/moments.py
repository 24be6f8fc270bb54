"""Moments from the cumulants, in mpmath where those leave the range of doubles though the result need not."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ..._models.clocks import Clock
from ..._models.mixtures import GaussianMixture, LinearModel
from ..._models.process import Process
from ..._packages import BUILT_IN, import_from
from ..._precision import working

_SAFE = 1e-280


def deviation(process: Process, t: float) -> float:
    return _from_cumulants(lambda variance: variance**0.5, process, [2], t)


def standardised_cumulant(process: Process, m: int, t: float) -> float:
    """The skewness for `m` = 3 and the excess kurtosis for 4."""
    return _from_cumulants(lambda variance, k: k / variance / variance ** (m / 2 - 1), process, [2, m], t)


def raw_moment(process: Process, order: int, t: float) -> float:
    def recursion(*cumulants: Any) -> Any:
        moments = [1.0]
        for m in range(order):
            moments.append(sum(math.comb(m, k) * cumulants[k] * moments[m - k] for k in range(m + 1)))
        return moments[-1]

    return _from_cumulants(recursion, process, range(1, order + 1), t)


def _from_cumulants(combine: Callable[..., Any], process: Process, orders: Iterable[int], t: float) -> float:
    cumulants = {m: _in_doubles(process, m, t) for m in orders}
    if None not in cumulants.values():
        return float(combine(*cumulants.values()))
    with working(17):
        return float(combine(*(value or _precise_cumulant(process, m, t) for m, value in cumulants.items())))


def _in_doubles(process: Process, m: int, t: float) -> Any:
    try:
        value = process.cumulant(m, t)
    except ArithmeticError:
        return None
    return value if _SAFE < abs(value) < 1 / _SAFE else None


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
