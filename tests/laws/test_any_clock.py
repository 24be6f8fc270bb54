"""Laws, draws and prices on clocks from the literature, against their known laws."""

import math
from functools import cache

import numpy as np
import pytest
import sympy as sp
from scipy import integrate, special, stats

import stochclock as sc
from codegen.emit import emit, write_tree
from codegen.spec import read_spec
from derivations import Subordinator, derive, paper, z


@pytest.fixture(scope="module")
def clock(repository, tmp_path_factory):
    @cache
    def package(names):
        clocks = [read_spec(repository / "examples" / "literature" / f"{name}.py")[0][0] for name in names]
        folder = tmp_path_factory.mktemp("literature")
        write_tree(emit(derive(clocks, paper.KERNELS[:2])), folder)
        return folder

    def build(name, **values):
        quick = ("stable", "gamma_with_drift", "negative_binomial")
        return sc.CustomClock(package(quick if name in quick else (name,)), name, **values)

    return build


def close(found, expected):
    return np.allclose(found, expected, rtol=1e-9, atol=0)


def test_the_stable_clock_and_its_cauchy_mixture(clock):
    stable, x = clock("stable", a=1, c=0.5), np.array([1e-3, 1, 1e6, 1e40])
    assert close(stable.at(1).pdf(x), stats.levy.pdf(x, 0, 0.5))
    assert close(stable.at(1).sf(x), stats.levy.sf(x, 0, 0.5))
    law, known = sc.GaussianMixture(stable).at(1), stats.cauchy(0, 0.5**0.5)
    x = np.array([-1e30, -5, 0, 1e-9, 1e5])
    assert close(law.pdf(x), known.pdf(x)) and close(law.cdf(x), known.cdf(x))
    assert stats.kstest(law.rvs(5000, 1), known.cdf).pvalue > 0.01
    assert law.var() == math.inf and math.isnan(law.mean())


def test_several_assets_on_the_stable_clock(clock):
    joint = sc.MultivariateMixture(clock("stable", a=1, c=0.5), theta=[-0.3, 0.1], covariance=np.eye(2))
    assert joint.portfolio([1, 1]).at(1).expected_shortfall() == math.inf
    with pytest.raises(ValueError, match="expected shortfall is inf"):
        joint.shortfall_contributions([1, 1])
    with pytest.raises(ValueError, match="need the clock's cumulant of order"):
        joint.cov()
    wild = sc.MultivariateMixture(sc.Gamma(4, 4), covariance=np.eye(2), own=[None, joint.clock])
    with pytest.raises(ValueError, match="variance of asset 2 is not finite"):
        wild.coskewness()


def test_prices_need_an_exponential_moment(clock):
    stable = clock("stable", a=0.1, c=0.5)
    with pytest.raises(ValueError, match="has no exponential moment"):
        sc.price(sc.GaussianMixture(stable), 100, 100, 1)
    jumps = stats.levy(0, 0.005)
    put = integrate.quad(lambda x: 100 * math.exp(0.1 - x) * jumps.sf(x), 0.1, 60, epsabs=1e-12)[0]
    assert abs(sc.price(sc.JumpDiffusion(stable), 100, 100, 1, option="put") - put) < 1e-9


def test_a_drift(clock):
    drifting = clock("gamma_with_drift", a=2, b=5, d=0.3)
    x = np.array([0.2, 0.31, 1, 30])
    assert close(drifting.at(1).pdf(x), stats.gamma.pdf(x, 2, 0.3, 0.2))
    assert drifting.regulate("II", 2).at(1).support()[0] == pytest.approx(0.3 / 4)
    motion = sc.ConstantMixture(sc.Gamma(1, 1), kappa1=0, kappa2=0, sigma=0.3**0.5, mu=-0.3)
    apart = sc.Sum(sc.GaussianMixture(sc.Gamma(2, 5), theta=-1), motion)
    assert close(sc.price(sc.GaussianMixture(drifting, theta=-1), 100, 90, 1), sc.price(apart, 100, 90, 1))


def test_the_negative_binomial_clock(clock):
    counts, k = clock("negative_binomial", a=2, p=0.4), np.array([0, 1, 2, 40])
    assert close(counts.at(0.7).pmf(k), stats.nbinom.pmf(k, 1.4, 0.6))
    model = sc.GaussianMixture(counts.regulate("II", 1), theta=-1)
    x = np.array([-3, -0.5, 0.4])
    assert (
        np.abs((model.at(0.7).rvs(30_000, 1)[:, None] <= x).mean(axis=0) - model.at(0.7).cdf(x)).max() < 0.01
    )


@pytest.mark.slow
def test_the_dickman_clock(clock):
    law, x = clock("dickman", a=2).at(0.7), np.array([0.01, 0.3, 0.8])
    below = math.exp(-1.4 * np.euler_gamma) * x**1.4 / special.gamma(2.4)
    assert close(law.cdf(x), below) and close(law.pdf(x), 1.4 * below / x)
    assert np.abs((law.rvs(100_000, 1)[:, None] <= x).mean(axis=0) - below).max() < 0.005


@pytest.mark.slow
@pytest.mark.parametrize("least", [0, 0.5])
def test_uniform_jumps_stop_where_their_density_does(least, tmp_path):
    size = 1 - sp.nsimplify(least)
    density = sp.Piecewise((1 / size, (z > 1 - size) & (z < 1)), (0, True)) * (lam := sp.Symbol("lam"))
    definition = Subordinator("uniform", {lam: sp.Interval.open(0, sp.oo)}, levy_density=density)
    write_tree(emit(derive([definition], paper.KERNELS[:2])), tmp_path)
    x, counts = np.array([0.7, 1.2, 2.3]), np.arange(1, 25)
    given = [stats.irwinhall(k, k * least, 1 - least).pdf(x) for k in counts]
    assert close(
        sc.CustomClock(tmp_path, "uniform", lam=2).at(1).pdf(x), stats.poisson.pmf(counts, 2) @ given
    )


@pytest.mark.slow
def test_rare_pareto_jumps_keep_their_far_tail(clock):
    law, x = clock("pareto", lam=1e-12, c=8).at(1), np.array([0.1, 30, 1e4])
    assert close(law.sf(x), 1e-12 * (1 + x) ** -8)
    assert law.process.cumulant(9) == math.inf
    draws = clock("pareto", lam=0.1, c=8).at(1).rvs(100_000, 1)
    assert np.mean(draws > 0.1) == pytest.approx(clock("pareto", lam=0.1, c=8).at(1).sf(0.1), abs=0.002)
