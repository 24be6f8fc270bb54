"""The densities that are closed: gamma and inverse Gaussian, and their mixtures variance gamma and NIG."""

import math
from collections.abc import Callable

import numpy as np

from .._arrays import EPSILON, Floats
from .._seam.marginal import Marginal
from .numerics.estimates import AIM, Estimate

_CASES = {0.0: "gamma", 0.5: "inverse_gaussian"}
_LARGEST_SHAPE = 500  # the terms of a form grow with it, while their sum does not


def closed_log_density(law: Marginal) -> Callable[[Floats], Estimate] | None:
    """For finite points of the support. A point at which the form's terms would cancel too far is left unknown."""
    clock = law.mixing.clock if law.mixing else law
    if not (jumps := clock.jumps) or jumps.n or jumps.family != "tempered_stable":
        return None
    arguments = dict(jumps.parameters)
    name = f"{_CASES.get(arguments.pop('c'))}_{'mixture_' if law.mixing else ''}log_density"
    form, shape = getattr(jumps.module, name, None), clock.cumulant(1) * arguments["b"]
    if form is None or not shape <= _LARGEST_SHAPE:
        return None
    arguments |= {"t": clock.t} | ({"theta": law.mixing.theta} if law.mixing else {})
    rate = law.high - (law.low if law.mixing else 0)
    # The terms are at most about the shape times logarithms, and the rate times the point.
    logarithms = 10 + sum(abs(math.log(arguments[name])) for name in "abt") + abs(math.log(rate))

    def log_density(y: Floats) -> Estimate:
        size = np.abs(y)
        usable = (size > 1e-100 / rate) & (size < 1e100)
        log = np.asarray(form(np.where(usable, y, 1.0), **arguments))
        terms = (1 + shape) * (logarithms + np.abs(np.log(size))) + rate * size + np.abs(log)
        found = Estimate(log, 4 * EPSILON * terms)
        log[~usable | ~np.isfinite(log) | found.misses(AIM / 4)] = np.nan
        return found

    return log_density
