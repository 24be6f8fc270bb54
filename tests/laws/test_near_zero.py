"""The point mu t and its closest neighbours, where clocks of small index keep much of their mass."""

import math

import numpy as np
import pytest
from mpmath import mp
from scipy import special, stats

import stochclock as sc
from tests.laws.cases import error, near_zero_error


@pytest.mark.parametrize("n", [0, 3])
def test_against_the_stable_series(n):
    clock = sc.TemperedStable(2, 3, 0.002, kind="III", n=n)
    for process in (clock, sc.GaussianMixture(clock, theta=-1)):
        assert max(near_zero_error(process.at(1e-3), y) for y in (1e-200, 5e-324)) < 1e-10


def test_a_clock_of_positive_index_has_no_density_at_zero():
    assert sc.TemperedStable(2, 3, 1e-6).at(1e-3).pdf(0) == 0


@pytest.mark.parametrize("c", [1e-6, 0.003])
def test_centre_of_a_mixture(c):
    """Craig's formula gives E[Phi(-sqrt(X))] from the Laplace transform, and so does a line the density."""

    def exponent(u):
        return 2e-3 * mp.gamma(-c) * ((3 + u) ** c - mp.mpf(3) ** c)

    law = sc.GaussianMixture(sc.TemperedStable(2, 3, c), theta=-1).at(1e-3)
    with mp.workdps(25):
        tail = mp.quad(lambda angle: mp.exp(exponent(0.5 / mp.sin(angle) ** 2)), [0, 1e-3, mp.pi / 2]) / mp.pi
        log_heights = math.log(250) / (2 * c) + np.arange(-40, 41) / 4 / math.sqrt(c)
        terms = [float(s + exponent((1 + mp.exp(2 * s)) / 2)) for s in log_heights]
    assert law.sf(0) == pytest.approx(float(tail), rel=1e-10)
    assert error(law.logpdf(0), special.logsumexp(terms) - math.log(4 * math.pi * math.sqrt(c))) < 1e-10


def test_high_degree_keeps_its_slow_correction():
    """E[log(1 + u U**n)] is log u - n + pi / sin(pi / n) u**(-1/n) far out, and powers of u invert to powers."""
    n, shape, x, k = 50, 0.01, 1e-305, np.arange(12)
    powers = shape + k / n
    terms = (-shape * math.pi / math.sin(math.pi / n)) ** k / special.factorial(k) * x**powers
    expected = math.exp(n * shape) * terms @ special.rgamma(powers + 1)
    clock = sc.Gamma(shape, 1 / math.gamma(n + 1), kind="III", n=n)
    assert clock.at(1).cdf(x) == pytest.approx(expected, rel=1e-10)


def test_quantiles_go_through_the_subnormal_numbers_to_zero():
    q = [0.4, 0.48, 0.49, 0.5]
    assert sc.Gamma(1e-3, 1).at(1).ppf(q) == pytest.approx(stats.gamma.ppf(q, 1e-3), rel=1e-9, abs=1e-323)
    assert sc.GaussianMixture(sc.TemperedStable(1, 1, 1e-3), mu=1).at(1e-6).ppf(0.3) == 1e-6
