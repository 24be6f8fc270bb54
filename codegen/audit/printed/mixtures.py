"""Section 3: constant and Gaussian mixtures."""

from collections.abc import Iterator
from itertools import product
from math import log
from typing import Any

import numpy as np
import sympy as sp
from scipy.optimize import brentq

from ..claims import Trial, claim
from ..derived import Derived, Function, excess_kurtosis, skewness
from .notation import TEMPERED_STABLE, TIME, regulated, rho

CONSTANT = {"mu": 0.3, "kappa1": 0.6, "kappa2": 1.4}
GAUSSIAN = {"mu": 0.3, "theta": -0.7}
_DEGREES = (0, 0.5, 2)
_FREQUENCIES = (0.4j, -6j)
_THETAS = (0.1, 1, 1e6)


@claim("(3.1.2), (3.1.3)", "Corollary 3: the transforms of constant mixtures")
def constant_transform(d: Derived) -> Iterator[Trial]:
    mu, kappa1, kappa2 = CONSTANT.values()
    for clock, u in product(regulated(TEMPERED_STABLE, _DEGREES), _FREQUENCIES):
        up, down = d.tempered_stable.laplace([kappa1 * u, -kappa2 * u], **clock, t=TIME)
        derived = np.exp(d.constant_exponent(clock, TIME, **CONSTANT)(u))
        yield Trial(clock | CONSTANT | {"u": u}, np.exp(-mu * TIME * u) * up * down, derived)


@claim("Section 3.1", "the cumulants of constant mixtures")
def constant_cumulants(d: Derived) -> Iterator[Trial]:
    mu, kappa1, kappa2 = CONSTANT.values()
    for clock, m in product(regulated(TEMPERED_STABLE, _DEGREES), (1, 2, 3, 4)):
        printed = mu * TIME * (m == 1) + (kappa1**m + (-kappa2) ** m) * d.cumulant(clock, TIME)(m)
        yield Trial(clock | CONSTANT | {"m": m}, printed, d.constant_cumulant(clock, TIME, **CONSTANT)(m))


def _enlargements(
    clock: dict[str, Any], before: Function, after: Function
) -> Iterator[tuple[str, float, float]]:
    """Each statistic, with its factor in (2.3.3), (2.3.5) or (2.3.6), and its factor between two laws."""
    n, kind = clock["n"], clock["kind"]
    for m, statistic in ((3, skewness), (4, excess_kurtosis)):
        printed = rho(m, n, kind) / rho(2, n, kind) ** (m / 2)
        yield statistic.__name__, printed, statistic(after) / statistic(before)


@claim("Section 3.1", "their skewness and kurtosis grow as the clock's do")
def constant_enlargement(d: Derived) -> Iterator[Trial]:
    before = d.constant_cumulant(TEMPERED_STABLE, **CONSTANT)
    for clock in regulated(TEMPERED_STABLE):
        for name, printed, derived in _enlargements(clock, before, d.constant_cumulant(clock, **CONSTANT)):
            yield Trial(clock | {"statistic": name}, printed, derived)


def index_of(exponent: Function) -> float:
    """The Blumenthal-Getoor index: the power at which the exponent grows along the imaginary axis."""
    return log(exponent(1e60j).real / exponent(1e50j).real) / log(1e10)


@claim("Corollary 4", "constant mixtures keep the Blumenthal-Getoor index")
def corollary_4(d: Derived) -> Iterator[Trial]:
    for clock in regulated(TEMPERED_STABLE, (0, 2)):
        yield Trial(clock, clock["c"], index_of(d.constant_exponent(clock, 1, **CONSTANT)))


@claim("(3.2.2), (3.2.3)", "Corollary 5: the transforms of Gaussian mixtures")
def gaussian_transform(d: Derived) -> Iterator[Trial]:
    mu, theta = GAUSSIAN.values()
    for clock, u in product(regulated(TEMPERED_STABLE, _DEGREES), _FREQUENCIES):
        printed = np.exp(-mu * TIME * u) * d.tempered_stable.laplace(theta * u - u**2 / 2, **clock, t=TIME)
        yield Trial(
            clock | GAUSSIAN | {"u": u}, printed, np.exp(d.gaussian_exponent(clock, mu, theta, TIME)(u))
        )


@claim("Section 3.2", "their cumulants, by partial Bell polynomials")
def bell_polynomials(d: Derived) -> Iterator[Trial]:
    mu, theta = GAUSSIAN.values()
    for clock, m in product(regulated(TEMPERED_STABLE, (1.5,)), range(1, 8)):
        K = d.cumulant(clock, TIME)
        terms = (float(sp.bell(m, k, (theta, 1, *[0] * m))) * K(k) for k in range(1, m + 1))
        derived = d.gaussian_cumulant(clock, mu, theta, TIME)(m)
        yield Trial(clock | GAUSSIAN | {"m": m}, mu * TIME * (m == 1) + sum(terms), derived)


@claim("Section 3.2", "their first four cumulants")
def four_gaussian_cumulants(d: Derived) -> Iterator[Trial]:
    mu, theta = GAUSSIAN.values()
    for clock in regulated(TEMPERED_STABLE, (1.5,)):
        K = d.cumulant(clock, TIME)
        printed = [
            mu * TIME + theta * K(1),
            K(1) + theta**2 * K(2),
            3 * theta * K(2) + theta**3 * K(3),
            3 * K(2) + 6 * theta**2 * K(3) + theta**4 * K(4),
        ]
        for m, value in enumerate(printed, 1):
            yield Trial(clock | GAUSSIAN | {"m": m}, value, d.gaussian_cumulant(clock, mu, theta, TIME)(m))


def _between_bounds(at: dict[str, Any], before: Function, after: Function) -> Iterator[Trial]:
    for name, highest, derived in _enlargements(at, before, after):
        place = at | {"factor of": name}
        yield Trial(place, 1, derived, relation=">=", excluded=at["theta"] < _THETAS[-1])
        yield Trial(place, highest, derived, relation="<=", excluded=at["theta"] < _THETAS[-1])


_BOUNDS = "their enlargement lies between 1 and the clock's"
_IN_THE_LIMIT = "the clock's factors are the limits for large theta, and no bounds"


@claim("Section 3.2", f"{_BOUNDS} (the mixture rescaled)", correction=_IN_THE_LIMIT)
def gaussian_enlargement_by_scale(d: Derived) -> Iterator[Trial]:
    # Rescaling the whole mixture to keep its variance changes neither statistic.
    for clock, theta in product(regulated(TEMPERED_STABLE, (2, 4)), _THETAS):
        before, after = (d.gaussian_cumulant(each, 0, theta) for each in (TEMPERED_STABLE, clock))
        yield from _between_bounds(clock | {"theta": theta}, before, after)


@claim("Section 3.2", f"{_BOUNDS} (the clock rescaled)", correction=_IN_THE_LIMIT)
def gaussian_enlargement_by_rate(d: Derived) -> Iterator[Trial]:
    def on_scaled_clock(clock: dict[str, Any], theta: float, variance: float) -> Function:
        def cumulant(scale: float) -> Function:
            scaled = clock | {"a": clock["a"] * scale ** clock["c"], "b": clock["b"] / scale}
            return d.gaussian_cumulant(scaled, 0, theta)

        return cumulant(brentq(lambda scale: cumulant(scale)(2) / variance - 1, 0.01, 1000))

    for clock, theta in product(regulated(TEMPERED_STABLE, (2, 4)), _THETAS):
        before = d.gaussian_cumulant(TEMPERED_STABLE, 0, theta)
        yield from _between_bounds(clock | {"theta": theta}, before, on_scaled_clock(clock, theta, before(2)))


@claim("Corollary 6", "Gaussian mixtures double the Blumenthal-Getoor index")
def corollary_6(d: Derived) -> Iterator[Trial]:
    for clock in regulated(TEMPERED_STABLE, (0, 2)):
        yield Trial(clock, 2 * clock["c"], index_of(d.gaussian_exponent(clock, 0.3, -0.7)))
