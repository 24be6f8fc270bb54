"""Seeded sweeps of laws and samplers over the stated domain."""

import math
import warnings

import numpy as np
import pytest
from scipy import special

import stochclock as sc
from stochclock._sampling.inversion import inverse_of
from tests.laws.cases import error, reference_error

pytestmark = pytest.mark.slow

FAMILIES = ["mixture", "clock", "difference", "jump diffusion", "exponential jumps", "Poisson mixture"]


def spread(rng, low, high):
    return float(np.exp(rng.uniform(math.log(low), math.log(high))))


def random_clock(rng, family="stable"):
    kind = str(rng.choice(["I", "II", "III"]))
    n = float(rng.choice([0, rng.integers(1, 11), spread(rng, 0.1, 20), spread(rng, 0.1, 20)]))
    rate, b = spread(rng, 0.1, 100), spread(rng, 1, 1000)
    if family == "stable":
        c = float(rng.choice([0, 0.5, rng.uniform(0, 0.95), rng.uniform(0, 0.95)]))
        clock = sc.TemperedStable(rate / b**c, b, c)
    else:
        clock = (sc.Poisson if family == "poisson" else sc.CompoundExponential)(rate, b)
    return clock.regulate(kind, n, preserve_moments=bool(rng.random() < 0.7))


def random_law(rng, family):
    t = spread(rng, 1e-6, 30)
    if family == "clock":
        return random_clock(rng).at(t)
    if family == "difference":
        return sc.ConstantMixture(random_clock(rng), down_clock=random_clock(rng)).at(t)
    if family in ("mixture", "Poisson mixture"):
        clock = random_clock(rng, "stable" if family == "mixture" else "poisson")
        natural = math.sqrt(clock.cumulant(1) / clock.cumulant(2))
        return sc.GaussianMixture(clock, theta=natural * spread(rng, 0.01, 30) * rng.choice([-1, 1])).at(t)
    clock = random_clock(rng, "poisson" if family == "jump diffusion" else "exponential")
    sigma = math.sqrt(clock.cumulant(2)) * spread(rng, 0.1, 10)
    return sc.JumpDiffusion(clock, sigma=sigma, direction=int(rng.choice([-1, 1]))).at(t)


def random_point(rng, law):
    q = float(rng.choice([spread(rng, 0.01, 0.5), spread(rng, 1e-12, 0.01), spread(rng, 1e-250, 1e-12)]))
    with warnings.catch_warnings(record=True, action="always") as doubts:
        x = float(law.ppf(q) if rng.random() < 0.5 else law.isf(q))
    assert not doubts or abs(x) < 1e-280, (
        law,
        q,
        x,
        doubts[0].message,
    )  # a stated limit: the quantile underflows
    return x


@pytest.mark.parametrize("family", FAMILIES)
def test_against_independent_inversion(family):
    pytest.importorskip("flint")
    rng, errors = np.random.default_rng(4), []
    for _ in range(60):
        law = random_law(rng, family)
        x = random_point(rng, law)
        if abs(x) > 1e-15 and (found := reference_error(law, x)) is not None:
            errors.append(found)
            assert found < 1e-9, (law, x)
    print(f"\n{family}: worst error {max(errors):.1e} in {len(errors)} cases")
    assert len(errors) >= 15


@pytest.mark.parametrize("family", FAMILIES)
def test_density_adds_up_to_the_tails(family):
    """No warning, and the density's integral between nearby points is the difference of the tail."""
    rng, worst = np.random.default_rng(5), 0.0
    nodes, weights = np.polynomial.legendre.leggauss(16)
    for _ in range(40 if family in ("jump diffusion", "Poisson mixture") else 200):
        law = random_law(rng, family)
        worst = max(worst, *(mass_error(law, random_point(rng, law), nodes, weights) for _ in range(3)))
        assert worst < 1e-9, law
    print(f"\n{family}: worst mismatch {worst:.1e}")


def mass_error(law, x, nodes, weights):
    if abs(x) < 1e-280:
        return 0.0
    side = 1 if law.cdf(x) > 0.5 else -1
    log_tail = law.logsf if side > 0 else law.logcdf
    length = min(math.exp(min(log_tail(x) - law.logpdf(x), 700)), abs(x) / 3)
    if isinstance(law.process, sc.JumpDiffusion):
        length = min(length, law.process.sigma * math.sqrt(law.t))
    elif isinstance(law.process, sc.GaussianMixture) and law.process.theta:
        length = min(length, math.sqrt(abs(x / law.process.theta)))
    length = abs((x + side * length) - x)
    mass = special.logsumexp(law.logpdf(x + side * length * (nodes + 1) / 2), b=weights / 2) + math.log(
        length
    )
    return error(np.logaddexp(mass, log_tail(x + side * length)), log_tail(x))


def test_quantile_tables_of_the_samplers():
    rng, worst = np.random.default_rng(6), 0.0
    for _ in range(60):
        law = random_law(rng, "clock")
        uniforms = np.concatenate([rng.random(30), special.expit(rng.uniform(-30, 30, 30))])
        draws = inverse_of(law.process, law.t)(uniforms)
        worst = max(worst, np.abs(law.cdf(draws) - uniforms)[draws > 0].max(initial=0))
        assert worst < 5e-11, law
    print(f"\nsamplers: worst error in probability {worst:.1e}")


def test_compound_poisson_clocks():
    """Without diffusion, so that the renewal equation does the work."""
    rng, worst = np.random.default_rng(7), 0.0
    for _ in range(25):
        worst = max(worst, transform_error(random_clock(rng, "poisson"), rng))
    print(f"\ncompound Poisson clocks: worst mismatch {worst:.1e}")
    assert worst < 1e-9


def transform_error(clock, rng):
    """1 - E[exp(-u X)] = u * integral of exp(-u x) sf(x), on panels between the multiples of the largest jump."""
    largest = 1 / (math.gamma(clock.n + 1) if clock.kind == "III" else 1)
    clock = sc.Poisson(
        spread(rng, 1e-4, 1) / clock.cumulant(1) * clock.lam * largest / clock.b,
        largest,
        kind=clock.kind,
        n=clock.n,
    )
    fineness = 120 if clock.lam > 100 else 24  # a swarm of small jumps makes the tail drop steeply
    steps = np.arange(-3.3 * fineness // 1, 3.3 * fineness) / fineness
    fractions = special.expit(np.pi * np.sinh(steps))
    weights = fractions * (1 - fractions) * np.pi * np.cosh(steps) / fineness
    x = np.arange(7)[:, None] + fractions
    return abs(4 * (np.exp(-4 * x) * clock.at(1).sf(x) * weights).sum() / np.expm1(clock.log_laplace(4)) + 1)


def test_precise_density_on_both_routes():
    law = sc.GaussianMixture(sc.TemperedStable(30, 21, 0.25, kind="II", n=3), mu=3.8, theta=-5.1).at(1 / 366)
    contour, keyhole = (law.precise_pdf(-0.5, route=route) for route in ("contour", "keyhole"))
    assert abs(contour - keyhole) < 1e-19 * contour
    assert law.pdf(-0.5) == pytest.approx(float(contour), rel=1e-11, abs=0)
