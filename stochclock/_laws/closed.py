"""The densities that are closed: gamma and inverse Gaussian, and their mixtures variance gamma and NIG."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from .._arrays import EPSILON, Flags, Floats
from .._seam.marginal import Marginal
from .numerics.estimates import AIM, Estimate

_LARGEST_SHAPE = 500  # the terms of a form grow with it, while their sum does not
_LARGEST_LOGARITHMS = 150  # keeps the variance, and the squares in a form, within the range of doubles


def closed_log_density(law: Marginal) -> Callable[[Floats], Estimate] | None:
    """For finite points of the support. A point at which the form's terms would cancel too far is left unknown."""
    clock = law.mixing.clock if law.mixing else law
    if not (jumps := clock.jumps) or jumps.n:
        return None
    form = jumps.special_case("mixture_log_density" if law.mixing else "log_density")
    if not form or not (shape := clock.cumulant(1) * jumps.parameters["b"]) <= _LARGEST_SHAPE:
        return None
    form = partial(form, t=clock.t, **{"theta": law.mixing.theta} if law.mixing else {})
    rate = law.high - (law.low if law.mixing else 0)
    # The terms are at most about the shape times logarithms, and the rate times the point.
    factors = jumps.parameters["a"], jumps.parameters["b"], clock.t, rate
    logarithms = 10 + sum(abs(math.log(factor)) for factor in factors)
    if not logarithms <= _LARGEST_LOGARITHMS:
        return None

    def is_usable(size: Floats) -> Flags:
        return (size > 1e-100 / rate) & (size < 1e100)

    def rounding(size: Floats, log: Floats) -> Floats:
        return 4 * EPSILON * ((1 + shape) * (logarithms + np.abs(np.log(size))) + rate * size + np.abs(log))

    def log_density(y: Floats) -> Estimate:
        size = np.abs(y)
        ends = np.array([size.min(), size.max()])
        all_usable = is_usable(ends).all()
        log = np.asarray(form(y if all_usable else np.where(is_usable(size), y, 1.0)))
        # Mostly one bound does for all the points, at a fraction of the cost.
        if all_usable and (bound := rounding(ends, np.abs(log).max()).max()) <= AIM / 4:
            return Estimate(log, np.full(y.size, bound))
        found = Estimate(log, rounding(size, log))
        log[~is_usable(size) | ~np.isfinite(log) | found.misses(AIM / 4)] = np.nan
        return found

    return log_density
