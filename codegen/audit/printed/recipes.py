"""Sections 2 to 2.2: the recipes, their transforms and their Levy measures."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from math import exp, factorial, inf, log

import numpy as np
from scipy import special, stats

from .. import paths
from ..claims import Trial, claim
from ..derived import Derived, Function
from .notation import (
    ARGUMENTS,
    DEGREES,
    KINDS,
    POISSON,
    TEMPERED_STABLE,
    TIME,
    Gamma,
    Q,
    cases,
    ell,
    integral,
    log_phi,
    regulated,
    type_one_kernel,
)

_SEED = 2205
_BATCHES, _BATCH_SIZE = 40, 2000
_STANDARD_ERRORS = 4


@claim("(2.1)", "the log-transform as a series of cumulants, near u = 0")
def cumulant_series(d: Derived) -> Iterator[Trial]:
    u = 0.3 + 0.2j
    for clock in regulated(TEMPERED_STABLE, (0, 2.5)):
        K = d.cumulant(clock, TIME)
        series = sum((-u) ** m * K(m) / factorial(m) for m in range(1, 16))
        yield Trial(clock | {"u": u, "t": TIME}, series, d.exponent(clock, TIME)(u))


@claim(
    "Section 2",
    "the cumulants' factors fall with the order m",
    correction="for type III this needs n >= 1",
)
def factors_fall(d: Derived) -> Iterator[Trial]:
    for at in cases(kind=KINDS, n=DEGREES, m=(1, 3, 20)):
        m, n, kind = at["m"], at["n"], at["kind"]
        quotient = d.kernels.rho(m + 1, n, kind) / d.kernels.rho(m, n, kind)
        yield Trial(at, 1, quotient, relation="<=", excluded=kind == "III" and n < 1)


def simulated(d: Derived, recipe: Callable[[paths.Paths, int], np.ndarray], kind: str) -> Iterator[Trial]:
    """Sample cumulants of a recipe's outcome, to be within four standard errors of the derived ones."""
    rng = np.random.default_rng(_SEED)
    batches = [paths.poisson_paths(rng, POISSON["lam"], TIME, _BATCH_SIZE) for _ in range(_BATCHES)]
    for n in (1, 2, 3):
        outcomes = [recipe(batch, n) for batch in batches]
        clock = POISSON | {"kind": kind, "n": n}
        for m in (1, 2, 3, 4):
            estimates = stats.kstat(np.array(outcomes), m, axis=1)
            margin = _STANDARD_ERRORS * stats.sem(estimates)
            at = clock | {"t": TIME, "m": m}
            yield Trial(at, estimates.mean(), d.cumulant(clock, TIME)(m), margin=margin)


@claim("(2.1.1)", "the first recipe, run on simulated Poisson paths")
def first_recipe(d: Derived) -> Iterator[Trial]:
    return simulated(d, paths.running_average, "I")


@claim("(2.1.3)", "the second recipe, run on simulated Poisson paths")
def second_recipe(d: Derived) -> Iterator[Trial]:
    return simulated(d, paths.induced_average, "II")


@claim("(2.1.4)", "the third recipe, run on simulated Poisson paths")
def third_recipe(d: Derived) -> Iterator[Trial]:
    return simulated(d, paths.quasi_average, "III")


def _theorem_1(kind: str, n: float, u: complex, t: float, base: Function) -> complex:
    if kind == "I":
        return np.exp(t * integral(lambda s: base(type_one_kernel(n, s) * u), 0, 1))
    if kind == "II":
        return np.exp(t / Gamma(n) * integral(lambda v: (-log(v)) ** (n - 1) * base(u * v), 0, 0.5, 1))
    return np.exp(t * integral(lambda s: base(s**n * u / Gamma(n + 1)), 0, 1))


@claim("(2.1.5)", "Theorem 1: the transforms of the three types")
def theorem_1(d: Derived) -> Iterator[Trial]:
    for clock, u in product(regulated(TEMPERED_STABLE), ARGUMENTS):
        printed = _theorem_1(clock["kind"], clock["n"], u, TIME, partial(log_phi, **TEMPERED_STABLE))
        yield Trial(clock | {"u": u, "t": TIME}, printed, d.tempered_stable.laplace(u, **clock, t=TIME))


def _levy_khintchine(u: complex, density: Function) -> complex:
    return np.exp(integral(lambda s: np.expm1(-u * exp(s)) * density(exp(s)) * exp(s), -40, -8, 0, 3))


@claim("(2.2.1)", "the Levy-Khintchine form, with the derived Levy densities")
def levy_khintchine(d: Derived) -> Iterator[Trial]:
    for clock in regulated(TEMPERED_STABLE, (0, 1.5)):
        printed = _levy_khintchine(0.7, d.levy_density(clock))
        yield Trial(clock | {"u": 0.7}, printed, d.tempered_stable.laplace(0.7, **clock))


def gamma_tail(z: float) -> float:
    """The measure of [z, inf) for the gamma clock with a = b = 1."""
    return float(special.exp1(z))


def derived_gamma_tail(d: Derived, z: float, n: float, kind: str) -> float:
    return float(integral(d.levy_density({"a": 1, "b": 1, "c": 0, "n": n, "kind": kind}), z, 4, 40))


def _measure(kind: str, n: float, z: float, nu: Function) -> float:
    if kind == "I":
        return Gamma(n) * integral(lambda y: nu(y * z) / (y**2 * Q(n, 1 - 1 / y) ** (n - 1)), 1, 2, inf)
    if kind == "II":
        return 1 / Gamma(n) * integral(lambda y: log(y) ** (n - 1) * nu(y * z) / y**2, 1, 2, inf)
    return integral(lambda y: (Gamma(n + 1) / y) ** (1 / n) * nu(y * z) / (n * y), Gamma(n + 1), inf)


@claim("(2.2.2)", "Theorem 2: the Levy measures, on [z, inf) for a gamma clock")
def theorem_2_measures(d: Derived) -> Iterator[Trial]:
    for at in cases(kind=KINDS, n=(0.5, 2.5), z=(0.3,)):
        yield Trial(at, _measure(**at, nu=gamma_tail), derived_gamma_tail(d, **at))


def _density(kind: str, n: float, z: float, base: Function) -> float:
    if kind == "I":
        return Gamma(n) * integral(lambda y: base(y * z) / (y * Q(n, 1 - 1 / y) ** (n - 1)), 1, 2, inf)
    if kind == "II":
        return 1 / Gamma(n) * integral(lambda y: log(y) ** (n - 1) * base(y * z) / y, 1, 2, inf)
    return integral(lambda y: (Gamma(n + 1) / y) ** (1 / n) * base(y * z) / n, Gamma(n + 1), inf)


@claim("(2.2.3)", "Theorem 2: the Levy densities")
def theorem_2_densities(d: Derived) -> Iterator[Trial]:
    for clock, z in product(regulated(TEMPERED_STABLE), (0.05, 0.3)):
        printed = _density(clock["kind"], clock["n"], z, partial(ell, **TEMPERED_STABLE))
        yield Trial(clock | {"z": z}, printed, d.levy_density(clock)(z))


@claim("(2.2.4)", "Corollary 1: the index is c, read off the Levy density near 0")
def corollary_1(d: Derived) -> Iterator[Trial]:
    for clock in regulated(TEMPERED_STABLE):
        density = d.levy_density(clock)
        yield Trial(clock, clock["c"], log(density(1e-50) / density(1e-40)) / log(1e10) - 1)


@claim("Section 2.2", "the three kernels, as densities on (0, 1)")
def kernels_on_the_unit_interval(d: Derived) -> Iterator[Trial]:
    for kind, n, z in product(KINDS, DEGREES, (0.1, 0.8)):
        printed = {
            "I": Gamma(n) / Q(n, 1 - z) ** (n - 1),
            "II": (-log(z)) ** (n - 1) / Gamma(n),
            "III": z ** (1 / n - 1) / n,
        }
        top = d.kernels.largest_multiplier(n, kind)
        derived = top * d.kernels.multiplier_density(top * z, n, kind)
        yield Trial({"kind": kind, "n": n, "z": z}, printed[kind], derived)


@claim("Section 2.2", "their antiderivatives, of which the first two are inverses")
def kernel_antiderivatives(d: Derived) -> Iterator[Trial]:
    for kind, n, z in product(KINDS, DEGREES, (0.1, 0.8)):
        above = {"I": exp(-Q(n, 1 - z)), "II": type_one_kernel(n, z), "III": 1 - z ** (1 / n)}[kind]
        quantile = d.kernels.multiplier_quantile(1 - above, n, kind) / d.kernels.largest_multiplier(n, kind)
        yield Trial({"kind": kind, "n": n, "z": z}, z, quantile)
