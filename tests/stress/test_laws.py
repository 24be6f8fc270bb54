"""Seeded sweeps of laws and samplers over the stated domain."""

import math
import time
import warnings
from contextlib import contextmanager

import numpy as np
import pytest
from scipy import special

import stochclock as sc
from stochclock._laws.numerics.estimates import Quantity
from stochclock._sampling.inversion import inverse_of
from tests.laws.cases import error, near_zero_error, reference_error

pytestmark = pytest.mark.slow

# The numbers of laws for the independent inversion, and for the density against the tails.
FAMILIES = {
    "mixture": (100, 120),
    "clock": (100, 120),
    "difference": (60, 80),
    "difference with diffusion": (40, 50),
    "jump diffusion": (50, 40),
    "exponential jumps": (80, 100),
    "exponential mixture": (30, 25),
    "Poisson mixture": (30, 20),
}
NODES, WEIGHTS = np.polynomial.legendre.leggauss(16)


class Tally:
    """The errors of a sweep, which goes on after a failure so that one run shows them all."""

    def __init__(self, name, tolerance=1e-9):
        self.name, self.tolerance, self.start = name, tolerance, time.process_time()
        self.errors, self.failures, self.left_out, self.warned = [], [], 0, 0
        self.point = None

    @contextmanager
    def case(self, law):
        """Collects errors, with None for a point that the reference cannot serve."""
        found = []
        with warnings.catch_warnings(record=True, action="always") as doubts:
            yield found
        if doubts and beyond_stated_limits(law):
            self.warned += 1
        elif doubts or not all(one is None or one < self.tolerance for one in found):
            self.failures.append(
                f"{law} at {self.point}: {found} {[str(doubt.message)[:60] for doubt in doubts[:3]]}"
            )
        else:
            self.left_out += found.count(None)
            self.errors += [one for one in found if one is not None]

    def report(self):
        print(
            f"\n{self.name}: worst error {max(self.errors):.1e} in {len(self.errors)} cases; {self.left_out} left"
            f" out, {self.warned} laws warned within the stated limits; {time.process_time() - self.start:.0f} s"
        )
        assert not self.failures, "\n".join(self.failures)
        assert self.left_out + self.warned < 2 * len(self.errors)


def beyond_stated_limits(law):
    """Those of docs/law-methods.md that the law alone decides."""
    clock = getattr(law.process, "clock", law.process)
    if isinstance(clock, sc.Poisson) and not isinstance(law.process, sc.GaussianMixture):
        largest = 1 / clock.b / (math.gamma(clock.n + 1) if clock.kind == "III" else 1)
        if clock.lam * law.t > 1e6 and largest > 1e4 * law.std():
            return True
    return abs(law.mean()) > 1e4 * law.std()


def spread(rng, low, high):
    return float(np.exp(rng.uniform(math.log(low), math.log(high))))


def random_clock(rng, family="stable", small_degrees=False):
    kind = str(rng.choice(["I", "II", "III"]))
    degrees = [0, rng.integers(1, 11), spread(rng, 0.1, 20), spread(rng, 20, 100)]
    n = float(rng.choice(degrees, p=[0.2, 0.25, 0.45, 0.1]))
    if small_degrees and rng.random() < 0.1:
        n = spread(rng, 0.01 if family == "poisson" else 1e-6, 0.1)
    rate, b = spread(rng, 0.1, 100), spread(rng, 1, 1000)
    if family == "stable":
        c = float(rng.choice([0, 0.5, spread(rng, 1e-6, 0.05), *rng.uniform(0, 0.99, 2)]))
        clock = sc.TemperedStable(rate / b**c, b, c)
    else:
        clock = (sc.Poisson if family == "poisson" else sc.CompoundExponential)(rate, b)
    # Type III divides the jumps by n!, which takes the variance out of its stated range.
    return clock.regulate(kind, n, preserve_moments=bool(rng.random() < 0.7 or (kind == "III" and n > 50)))


def random_law(rng, family, small_degrees=True):
    t = spread(rng, 1e-6, 30)
    jumps = "exponential" if "exponential" in family else "stable"
    clock = random_clock(
        rng, "poisson" if family in ("jump diffusion", "Poisson mixture") else jumps, small_degrees
    )
    if family == "clock":
        return clock.at(t)
    if "mixture" in family:
        natural = math.sqrt(clock.cumulant(1) / clock.cumulant(2))
        return sc.GaussianMixture(clock, theta=natural * spread(rng, 0.01, 30) * rng.choice([-1, 1])).at(t)
    sigma = math.sqrt(clock.cumulant(2)) * spread(rng, 0.1, 10)
    if "difference" in family:
        sigma *= "diffusion" in family
        return sc.ConstantMixture(
            clock, down_clock=random_clock(rng), kappa1=spread(rng, 0.3, 3), sigma=sigma
        ).at(t)
    return sc.JumpDiffusion(clock, sigma=sigma, direction=int(rng.choice([-1, 1]))).at(t)


def random_level(rng):
    """A probability, and the side of the tail that is to have it."""
    levels = [spread(rng, 0.01, 0.5), spread(rng, 1e-12, 0.01), spread(rng, 1e-250, 1e-12)]
    return float(rng.choice(levels)), int(rng.choice([-1, 1]))


def quantile(law, q, side):
    return float(law.isf(q) if side > 0 else law.ppf(q))


@pytest.mark.parametrize("family", FAMILIES)
def test_against_independent_inversion(family):
    pytest.importorskip("flint")
    rng, tally = np.random.default_rng(4), Tally(f"{family}, against the inversion at 256 bits")
    for _ in range(FAMILIES[family][0]):
        law = random_law(rng, family, small_degrees=False)  # which the reference's rule cannot hold
        with tally.case(law) as found:
            x = quantile(law, *random_level(rng))
            # The reference's rule does not reach the multipliers that matter further in.
            least = 1e-12 * law.std()
            tally.point = x if abs(x) > least else least * spread(rng, 1, 1e10)
            found.append(reference_error(law, tally.point))
    tally.report()


@pytest.mark.parametrize("family", FAMILIES)
def test_density_adds_up_to_the_tails(family):
    """Each quantile has its tail, and the density's integral from there is the difference of the tail."""
    rng, tally = np.random.default_rng(5), Tally(f"{family}, quantiles and density against tails")
    for _ in range(FAMILIES[family][1]):
        law = random_law(rng, family)
        with tally.case(law) as found:
            for q, side in [random_level(rng) for _ in range(3)]:
                x = quantile(law, q, side)
                miss = quantile_error(law, x, q, side)
                x = tally.point = x if abs(x) > 1e-300 else spread(rng, 1e-300, 1e-20)
                found.append(max(miss, mass_error(law, x)))
    tally.report()


def quantile_error(law, x, q, side):
    """How far `q` is from the tails at `x` and the doubles beside it."""
    logs = (law.logsf if side > 0 else law.logcdf)(x + np.spacing(x) * np.array([-2, 2]))
    return max(logs.min() - math.log(q), math.log(q) - logs.max(), 0)


def mass_error(law, x):
    side = 1 if law.cdf(x) > 0.5 else -1
    log_tail = law.logsf if side > 0 else law.logcdf
    length = min(math.exp(min(log_tail(x) - law.logpdf(x), 700)), abs(x) / 3)
    if sigma := getattr(law.process, "sigma", 0):
        length = min(length, sigma * math.sqrt(law.t))
    elif isinstance(law.process, sc.GaussianMixture):
        length = min(length, math.sqrt(abs(x / law.process.theta)))
    length = abs((x + side * length) - x)
    if not length:  # the tail falls by more than e from one double to the next
        return 0.0
    mass = special.logsumexp(law.logpdf(x + side * length * (NODES + 1) / 2), b=WEIGHTS / 2)
    return error(np.logaddexp(mass + math.log(length), log_tail(x + side * length)), log_tail(x))


@pytest.mark.parametrize("family", FAMILIES)
def test_methods_agree_wherever_they_claim_accuracy(family):
    """The later methods serve few points, so only this shows whether their error estimates can be trusted."""
    rng, tally = np.random.default_rng(9), Tally(f"{family}, method against method")
    for _ in range(FAMILIES[family][1] // 2):
        law = random_law(rng, family)
        x = np.sort(
            law.mean() * (rng.random(6) < 0.5) + law.std() * rng.normal(size=6) * 10 ** rng.uniform(-4, 3, 6)
        )
        x = x[(x > law.support()[0]) & (x < law.support()[1])]
        quantity = Quantity(rng.choice([-1, 0, 0, 1]))
        with tally.case(law) as found, np.errstate(all="ignore"):
            tally.point = quantity, x.tolist()
            estimates = [method(quantity, x) for method in law._distribution._methods if x.size]
            claims = np.array([np.where(one.misses(4e-10), np.nan, one.log) for one in estimates])
            for logs in claims.T:
                if len(set(logs := logs[np.isfinite(logs)])) > 1:
                    found.append(error(logs.max(), logs.min()))
    tally.report()


@pytest.mark.parametrize("family", FAMILIES)
def test_many_points_at_once_have_the_values_that_each_has_alone(family):
    """The other sweeps ask for a few points. Many share contours, and still more share a table."""
    rng, tally = np.random.default_rng(10), Tally(f"{family}, many points against each alone")
    for _ in range(FAMILIES[family][1] // 2):
        law, name = random_law(rng, family), str(rng.choice(["logpdf", "logcdf", "logsf"]))
        with tally.case(law) as found:
            level = 10 ** -spread(rng, 3, 200)
            x = rng.uniform(quantile(law, level, -1), quantile(law, level, 1), rng.choice([30, 400]))
            tally.point = name, level, x.size
            together = getattr(law.process.at(law.t), name)(x)
            for point, log in zip(x[:4], together, strict=False):
                alone = getattr(law.process.at(law.t), name)(point)
                found.append(0.0 if alone == log else error(log, alone))
    tally.report()


def test_near_zero():
    rng, tally = np.random.default_rng(8), Tally("within 1e-100 of 0, against the stable series")
    for _ in range(100):
        c, kind, n = (
            spread(rng, 1e-5, 0.003),
            str(rng.choice(["II", "III"])),
            rng.choice([0, rng.uniform(0, 5)]),
        )
        clock = sc.TemperedStable(spread(rng, 0.1, 10), spread(rng, 1, 1000), c, kind=kind, n=n)
        process = clock if rng.random() < 0.5 else sc.GaussianMixture(clock, theta=rng.normal(0, 10))
        law = process.at(spread(rng, 1e-3, 1) * c / clock.a)
        with tally.case(law) as found:
            found += [
                near_zero_error(law, spread(rng, *ends)) for ends in ((1e-300, 1e-100), (1e-323, 1e-300))
            ]
    tally.report()


def test_quantile_tables_of_the_samplers():
    rng, tally = np.random.default_rng(6), Tally("samplers, in probability", 5e-11)
    for _ in range(60):
        law = random_law(rng, "clock")
        uniforms = np.concatenate([rng.random(30), special.expit(rng.uniform(-30, 30, 30))])
        with tally.case(law) as found:
            draws = inverse_of(law._marginal)(uniforms)
            found.append(np.abs(law.cdf(draws) - uniforms)[draws > 0].max(initial=0))
    tally.report()


def test_compound_poisson_clocks():
    """Without diffusion, so that the renewal equation does the work."""
    rng, tally = np.random.default_rng(7), Tally("compound Poisson clocks, against their transform")
    for _ in range(20):
        drawn = random_clock(rng, "poisson")
        largest = 1 / (math.gamma(drawn.n + 1) if drawn.kind == "III" else 1)
        unit = sc.Poisson(1, largest, kind=drawn.kind, n=drawn.n)
        clock = sc.Poisson(spread(rng, 1e-4, 1) / unit.cumulant(1), largest, kind=drawn.kind, n=drawn.n)
        with tally.case(clock.at(1)) as found:
            found.append(transform_error(clock))
    tally.report()


def transform_error(clock):
    """1 - E[exp(-u X)] = u * integral of exp(-u x) sf(x), on panels between the multiples of the largest jump, 1."""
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
