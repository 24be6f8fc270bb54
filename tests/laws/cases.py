"""What the tests of laws share: a measure of error, and each process's independent reference."""

import math

import numpy as np

import stochclock as sc
from tests.laws.references import Reference, near_zero


def error(got, expected):
    """The largest relative error of values given as logarithms; of the logarithm once the value underflows."""
    got, expected = np.asarray(got, float), np.asarray(expected, float)
    return float(np.max(np.abs(got - expected) / np.where(np.abs(expected) > 745, np.abs(expected), 1)))


def reference_for(process, t):
    """The reference for a process without drift."""

    def described(clock):
        if isinstance(clock, sc.Poisson | sc.CompoundExponential):
            family = "poisson" if isinstance(clock, sc.Poisson) else "exponential"
            return family, clock.parameters, clock.kind, clock.n
        return (
            "stable",
            {"c": 0.5 * isinstance(clock, sc.InverseGaussian), **clock.parameters},
            clock.kind,
            clock.n,
        )

    if isinstance(process, sc.Clock):
        return Reference(t, [(1.0, described(process))])
    if isinstance(process, sc.GaussianMixture):
        return Reference(t, mixture=(process.theta, described(process.clock)))
    if isinstance(process, sc.JumpDiffusion):
        return Reference(t, [(process.direction, described(process.clock))], process.sigma)
    sides = (process.kappa1, process.clock), (-process.kappa2, process.down_clock or process.clock)
    return Reference(t, [(weight, described(clock)) for weight, clock in sides if weight], process.sigma)


def reference_error(law, x):
    """The larger error of the density and the outer tail at `x`; None where the reference does not settle."""
    side = 1 if x > law.mean() else -1
    expected = reference_for(law.process, law.t).logs(x, side)
    return expected and error([law.logpdf(x), law.logsf(x) if side > 0 else law.logcdf(x)], expected)


def near_zero_error(law, y):
    """The error of the density and the cdf at a tiny `y`, for a clock of type II or III or a mixture on it."""
    clock = getattr(law.process, "clock", law.process)
    c, n = clock.c, clock.n
    moment = (1 + c) ** -n if clock.kind == "II" else math.gamma(n + 1) ** -c / (1 + n * c)
    log_density, mass = near_zero(y, clock.a * law.t, clock.b, c, moment, clock is not law.process)
    return max(error(law.logpdf(y), log_density), abs((law.cdf(0) + mass) / law.cdf(y) - 1))
