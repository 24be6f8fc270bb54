import math
import pickle
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, stats

import stochclock as sc
from stochclock._laws.distribution import Distribution
from stochclock._laws.numerics.estimates import Estimate

DT = 1 / 252
NIG = {"dt": DT, "c": 0.5, "kinds": "I", "degrees": 0}
JUMPS = {"dt": DT, "model": "jump-diffusion"}


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("options", [{"dt": DT, "c": [0, 0.75]}, {**JUMPS, "contrast": True}])
def test_every_model_has_the_moments_of_the_sample(returns, options, sign):
    x = sign * returns
    expected = x.mean(), x.var(ddof=1), stats.skew(x), stats.kurtosis(x)
    result = sc.fit(x, kinds=["I", "III"], degrees=[0, 2.5], **options)
    assert result.moments == pytest.approx(expected, rel=1e-12)
    assert result.observations == 300
    for row in result.rows:
        assert row.model.at(DT).stats("mvsk") == pytest.approx(expected, rel=1e-9)
        assert row.params.get("direction", -sign) == -sign
    assert result.best.loglik == max(row.loglik for row in result.rows) == result.ranked[0].loglik


def test_each_combination_has_its_own_row_and_model(returns):
    result = sc.fit(returns, dt=DT, c=[0.25], degrees=range(3))
    assert [(row.kind, row.n, row.c) for row in result.rows] == [
        (kind, n, 0.25) for kind in ("I", "II", "III") for n in range(3)
    ]
    for row in result.rows:
        assert (row.model.clock.kind, row.model.clock.n) == (row.kind, row.n)
        assert list(row.params) == ["a", "b", "mu", "theta"]
        assert row.loglik == pytest.approx(row.model.at(DT).logpdf(returns).sum(), abs=1e-7)
    assert pickle.loads(pickle.dumps(result)).rows == result.rows


def test_likelihood_and_criteria_against_scipy(returns, nig):
    row = sc.fit(returns, **NIG).best
    loglik = nig(**row.params).logpdf(returns).sum()
    assert row.loglik == pytest.approx(loglik, abs=1e-7)
    assert (row.aic, row.bic) == pytest.approx((8 - 2 * loglik, 4 * math.log(300) - 2 * loglik))


def test_exact_jump_likelihood_is_a_poisson_sum(jumpy):
    row = sc.fit(jumpy, kinds="I", degrees=0, **JUMPS).best
    lam, b, mu, sigma, _ = row.params.values()
    counts = np.arange(30)[:, None]
    density = stats.poisson.pmf(counts, lam * DT) * stats.norm.pdf(
        jumpy, mu * DT - counts / b, sigma * DT**0.5
    )
    assert row.loglik == pytest.approx(np.log(density.sum(axis=0)).sum(), abs=1e-7)


@pytest.mark.parametrize("sign", [1, -1])
def test_bernoulli_likelihood_against_quadrature(returns, sign):
    x = sign * returns
    with pytest.warns(UserWarning, match=r"lambda \* dt = .* is not small"):
        result = sc.fit(x, kinds="II", degrees=[0, 2, 6], likelihood="bernoulli", contrast=True, **JUMPS)
    for row in result.rows:
        lam, b, mu, sigma, direction = row.params.values()

        def given(size, mu=mu, sigma=sigma, step=direction / b):
            return stats.norm.pdf(x, mu * DT + step * size, sigma * DT**0.5)

        def integrand(g, row=row, given=given):
            if row.kind == "exponential":
                return math.exp(-g) * given(g)
            return stats.gamma.pdf(g, row.n) * given(math.exp(-g))

        jumped = given(1) if (row.kind, row.n) == ("II", 0) else integrate.quad_vec(integrand, 0, 70)[0]
        assert row.loglik == pytest.approx(
            np.log(lam * DT * jumped + (1 - lam * DT) * given(0)).sum(), abs=1e-5
        )
        assert row.status == ("doubtful" if lam * DT > 0.1 else "ok")
    assert [row.kind for row in result.rows] == ["II", "II", "II", "exponential"]


def test_a_negative_bernoulli_density_gives_no_likelihood(returns):
    with pytest.warns(UserWarning, match="not positive.*not small"):
        (row,) = sc.fit(returns, kinds="II", degrees=9, likelihood="bernoulli", **JUMPS).rows
    assert (row.status, row.loglik, row.params["lam"] * DT > 1) == ("failed", None, True)


def test_a_likelihood_without_a_sure_digit_cannot_win(returns, monkeypatch):
    def lost(self, y, *_):
        return Estimate(np.full(y.size, 50.0), np.full(y.size, np.inf))

    monkeypatch.setattr(Distribution, "log_density", lost)
    monkeypatch.setattr("stochclock._fitting.likelihood.invert", lambda *_: None)
    with pytest.warns(UserWarning, match="inaccurate likelihood"):
        result = sc.fit(returns, **NIG)
    assert (result.best, result.rows[0].status) == (None, "failed")


def test_a_model_that_cannot_match_keeps_its_row():
    result = sc.fit(moments=(0.00384156, 0.00160601, -4.07498, 50.8679), dt=1 / 366, c=0.75, kinds="II")
    assert [row.n for row in result.rows if row.status == "failed"] == [9, 10]
    failed = result.rows[-1]
    assert (failed.params, failed.model, failed.loglik, failed.aic) == ({}, None, None, None)
    assert "must exceed" in failed.note
    with pytest.raises(ValueError, match="no model"):
        failed.value_at_risk()


def test_published_moments_give_the_published_estimates():
    moments = {"mean": 0.000564705, "variance": 0.00047912, "skewness": -0.861012, "excess_kurtosis": 8.46843}
    result = sc.fit(moments=moments, dt=DT, c=0, kinds="II", degrees=3)
    assert list(result.rows[0].params.values()) == pytest.approx(
        [237.339, 254.059, 0.772375, -5.39565], rel=2e-5
    )
    assert (result.best, result.observations, result.rows[0].status) == (None, None, "ok")


def test_light_tails_leave_no_best_model():
    result = sc.fit(np.linspace(-0.01, 0.02, 50), dt=DT)
    assert (len(result.rows), result.best) == (132, None)
    assert "heavier tails" in str(result)


def test_zero_skewness(returns):
    symmetric = 0.001 + np.append(returns, -returns)
    row = sc.fit(symmetric, dt=DT, c=0.25, kinds="II", degrees=2).best
    assert (row.params["theta"], row.params["mu"]) == (0, pytest.approx(0.252))
    assert "skew" in sc.fit(symmetric, **JUMPS).rows[0].note


def test_a_return_on_a_pole_cannot_win():
    x = np.array([0, 0.2, -0.2, *np.linspace(-0.01, 0.01, 60)])
    with pytest.warns(UserWarning, match="unbounded"):
        result = sc.fit(x, dt=DT, c=[0, 0.5], kinds="I", degrees=0)
    assert (result.rows[0].loglik, result.rows[0].status, result.best.c) == (None, "failed", 0.5)


def test_units_do_not_matter(returns):
    usual = sc.fit(returns, **NIG).best.loglik
    scaled = sc.fit(returns * 1e-6, **NIG | {"dt": 1e-7}).best.loglik
    assert scaled == pytest.approx(usual + 300 * math.log(1e6), abs=1e-6)


def test_forms_of_input(returns, price_file):
    expected = sc.fit(returns, **NIG).rows
    series = pd.Series(returns, pd.date_range("2020-01-01", periods=300), name="returns")
    for form in (series, series.to_frame(), series.astype("Float64"), list(returns)):
        assert sc.fit(form, **NIG).rows == expected
    assert returns.flags.writeable
    read = sc.fit(sc.read_returns(price_file, per_year=252), **NIG | {"dt": None})
    assert read.best.params == pytest.approx(expected[0].params)


def test_a_series_of_moments_goes_by_its_labels():
    given = {"variance": 1e-4, "mean": 1e-3, "excess_kurtosis": 8, "skewness": -1}
    assert sc.fit(moments=pd.Series(given), **NIG).moments._asdict() == given
    assert sc.fit(moments=pd.Series([1e-3, 1e-4, -1, 8]), **NIG).moments._asdict() == given


def test_periods_a_year_in_place_of_dt_draw_a_warning(returns):
    with pytest.warns(UserWarning, match="dt=1 / 252"):
        sc.fit(returns, **NIG | {"dt": 252})


def test_a_best_degree_at_the_end_of_the_grid_is_pointed_out():
    sample = stats.t(3, scale=0.01).ppf(np.linspace(0.001, 0.999, 500))
    for degrees, at_end in (([0, 1], True), ([1], False)):
        result = sc.fit(sample, dt=1 / 252, c=0, kinds="II", degrees=degrees)
        assert (result.best.n, "highest degree" in str(result)) == (1, at_end)


def test_prices_in_place_of_returns_draw_a_warning(returns):
    with pytest.warns(UserWarning, match="prices"):
        sc.fit(100 * np.exp(np.cumsum(returns)), **NIG)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"returns": [0.1, np.nan, 0, 0.2, 0.3]}, "position 1"),
        ({"returns": np.ma.masked_equal([1, 2, 3, 9, 5], 9)}, "position 3"),
        ({"returns": [0.1, np.inf, 0, 0.2, 0.3]}, "finite"),
        ({"returns": [1e200, 0, 0, 0, 1]}, "at most"),
        ({"returns": [0.1, 0.2]}, "at least 5"),
        ({"returns": []}, "at least 5"),
        ({"returns": [0.1] * 30}, "constant"),
        ({"returns": np.ones((9, 2))}, "one series"),
        ({"returns": "prices.csv", "dt": None}, "read_returns"),
        ({"returns": np.broadcast_to(0.1, 10**12)}, "at most"),
        ({"returns": [1j, 2, 3, 4, 5]}, "real numbers"),
        ({"returns": None}, "either returns or moments"),
        ({"moments": (0, 1, 0, 3)}, "either returns or moments"),
        ({"returns": None, "moments": (0, 1, 0)}, "four numbers"),
        ({"returns": None, "moments": (0, -1, 0, 3)}, "variance"),
        ({"returns": None, "moments": (0, 1, 0, 3), "method": "mle"}, "need returns"),
        ({"dt": None}, "dt"),
        ({"dt": 0}, "dt"),
        ({"model": "heston"}, "model"),
        ({"method": "gmm"}, "method"),
        ({"likelihood": "bernoulli"}, "jump-diffusion"),
        ({"contrast": True}, "jump-diffusion"),
        ({"refine": True}, "two degrees"),
        ({"degrees": range(10**9)}, "too many"),
        ({"executor": 2}, "executor"),
        ({"progress": True}, "progress"),
    ],
)
def test_bad_arguments(returns, change, message):
    with pytest.raises(ValueError, match=message):
        sc.fit(**{"returns": returns, **NIG, **change})


def test_a_million_returns_fit_in_bounded_memory(nig):
    truth = {"a": 1.5, "b": 900, "mu": 0.5, "theta": -5}
    x = nig(**truth).rvs(10**6, random_state=1)
    sc.fit(x[:1000], **NIG)
    tracemalloc.start()
    try:
        row = sc.fit(x, **NIG).best
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 8 * x.nbytes
    assert row.params == pytest.approx(truth, rel=0.1)
    assert row.loglik == pytest.approx(nig(**row.params).logpdf(x).sum(), abs=1e-4)
