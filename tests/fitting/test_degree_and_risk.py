import math

import numpy as np
import pytest
from scipy import integrate, stats

import stochclock as sc

DT = 1 / 252


def test_the_best_real_degree_beats_a_fine_grid(returns):
    options = {"dt": DT, "c": 0, "kinds": "II"}
    result = sc.fit(returns, degrees=[1, 4, 7], refine=True, **options)
    (refined,) = result.refined
    fine = sc.fit(returns, degrees=np.arange(1, 7.1, 0.25), **options).best
    assert 1 < fine.n < 7
    assert result.best is refined
    assert refined.loglik >= fine.loglik
    assert refined.n == pytest.approx(fine.n, abs=0.25)
    assert refined.model.clock.n == refined.n
    assert (refined.aic, refined.bic) == pytest.approx(np.array([10, 5 * math.log(300)]) - 2 * refined.loglik)
    assert [row.n for row in result.rows] == [1, 4, 7]


def test_a_best_degree_at_the_end_says_so(returns):
    row = sc.fit(returns, dt=DT, c=0.75, kinds="II", degrees=[3, 4], refine=True).refined[0]
    assert row.n == 3
    assert "may lie beyond" in row.note


def test_degrees_with_a_pole_are_not_searched(returns):
    result = sc.fit(np.append(returns, [0.2, -0.2]), dt=DT, c=0, kinds="I", degrees=[0, 0.5], refine=True)
    assert all(row.params["a"] * DT < 0.5 for row in result.rows)
    assert result.refined[0].n in (0, 0.5)
    assert "unbounded" in result.refined[0].note


@pytest.mark.parametrize(("level", "periods"), [(0.5, 1), (0.99, 1), (0.975, 10), (0.99999, 1)])
def test_risk_against_scipy(returns, nig, level, periods):
    row = sc.fit(returns, dt=DT, c=0.5, kinds="I", degrees=0).best
    density = nig(**row.params, t=periods * DT).pdf
    quantile = -row.value_at_risk(level, periods=periods)
    mass, moment = (
        integrate.quad(lambda x, k=k: x**k * density(x), -3, quantile, epsabs=0, epsrel=1e-11)[0]
        for k in (0, 1)
    )
    assert mass == pytest.approx(1 - level, rel=1e-8)
    assert row.expected_shortfall(level, periods=periods) == pytest.approx(-moment / mass, rel=1e-8)


def test_shortfall_with_rare_large_jumps():
    row = sc.fit(moments=(0, 2e-4, -3, 200), dt=DT, model="jump-diffusion", kinds="I", degrees=0).rows[0]
    lam, b, mu, sigma, _ = row.params.values()
    counts, deviation = np.arange(20), sigma * DT**0.5
    weights, means = stats.poisson.pmf(counts, lam * DT), mu * DT - counts / b
    z = (-row.value_at_risk(0.99) - means) / deviation
    assert weights @ stats.norm.cdf(z) == pytest.approx(0.01, rel=1e-8)
    expected = weights @ (deviation * stats.norm.pdf(z) - means * stats.norm.cdf(z)) / 0.01
    assert row.expected_shortfall(0.99) == pytest.approx(expected, rel=1e-8)


def test_shortfall_across_a_pole():
    row = sc.fit(moments=(0, 2e-4, 2, 30), dt=DT, c=0, kinds="I", degrees=0).rows[0]
    a, b, mu, theta = row.params.values()
    quantile = -row.value_at_risk(0.5)
    assert quantile > mu * DT

    def given_clock(p):
        clock = stats.gamma.ppf(p, a * DT, scale=1 / b)
        z = (quantile - mu * DT - theta * clock) / clock**0.5
        return clock**0.5 * stats.norm.pdf(z) - (mu * DT + theta * clock) * stats.norm.cdf(z)

    expected = integrate.quad(given_clock, 0, 1, epsabs=0, epsrel=1e-9, limit=200)[0] / 0.5
    assert row.expected_shortfall(0.5) == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("level", [0.01, 1, 99, math.nan])
def test_a_level_is_a_confidence(returns, level):
    row = sc.fit(returns, dt=DT, c=0.5, kinds="I", degrees=0).best
    for measure in (row.value_at_risk, row.expected_shortfall):
        with pytest.raises(ValueError, match="level"):
            measure(level)
