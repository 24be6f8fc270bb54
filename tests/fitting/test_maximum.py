import numpy as np
import pytest
from scipy import optimize, stats

import stochclock as sc

DT = 1 / 252
MLE = {"dt": DT, "kinds": "II", "degrees": 0, "method": "mle"}


def reference_maximum(loglik, start):
    """Nelder and Mead in the parameters themselves, with errors from a finite-difference Hessian."""
    start = np.array(start)
    found = optimize.minimize(lambda p: -loglik(*p * start), np.ones(4), method="Nelder-Mead", tol=1e-6)
    top = found.x * start
    steps = np.diag(1e-3 * top)
    hessian = [
        [
            sum(s * t * loglik(*top + s * one + t * other) for s in (1, -1) for t in (1, -1))
            / (4 * one.sum() * other.sum())
            for one in steps
        ]
        for other in steps
    ]
    return top, -found.fun, np.sqrt(np.diag(np.linalg.inv(-np.array(hessian))))


def assert_agrees(row, top, height, errors):
    assert row.status == "ok"
    assert row.loglik == pytest.approx(height, abs=1e-4)
    assert np.abs((list(row.params.values())[:4] - top) / errors).max() < 0.02
    assert list(row.stderr.values()) == pytest.approx(errors, rel=0.01)


def test_normal_inverse_gaussian_against_scipy(returns, nig):
    start = sc.fit(returns, **MLE | {"method": "moments"}, c=0.5).best
    expected = reference_maximum(lambda *p: nig(*p).logpdf(returns).sum(), list(start.params.values()))
    assert_agrees(sc.fit(returns, c=0.5, **MLE).best, *expected)


@pytest.mark.parametrize("likelihood", ["exact", "bernoulli"])
def test_jump_diffusion_against_a_direct_sum(jumpy, likelihood):
    counts = np.arange(12)[:, None]

    def loglik(lam, b, mu, sigma):
        weights = (stats.poisson if likelihood == "exact" else stats.bernoulli).pmf(counts, lam * DT)
        return np.log((weights * stats.norm.pdf(jumpy, mu * DT - counts / b, sigma * DT**0.5)).sum(0)).sum()

    row = sc.fit(jumpy, model="jump-diffusion", likelihood=likelihood, **MLE).best
    assert_agrees(row, *reference_maximum(loglik, [12, 25, 0.2, 0.15]))


@pytest.mark.parametrize(
    ("alpha", "beta", "size", "seed"),
    [(1, 0.99, 1000, 1), pytest.param(1, -0.999, 1000, 2, marks=pytest.mark.slow)],
)
def test_a_maximum_far_from_the_moment_estimates(alpha, beta, size, seed, nig):
    x = stats.norminvgauss.rvs(alpha, beta, 0, 0.01, size=size, random_state=seed)
    truth = [2.52 / np.sqrt(2 * np.pi), 5000 * (alpha**2 - beta**2), 0.1, 100 * beta]
    top, height, errors = reference_maximum(lambda *p: nig(*p).logpdf(x).sum(), truth)
    assert seed != 1 or round(height, 2) == 1829.14
    assert_agrees(sc.fit(x, c=0.5, **MLE).best, top, height, errors)


@pytest.mark.parametrize(
    ("deviation", "chance", "jump"), [(5e-4, 0.02, 1), pytest.param(1e-3, 0.05, 0.5, marks=pytest.mark.slow)]
)
def test_jumps_that_dwarf_the_diffusion(deviation, chance, jump):
    """Each return then shows its number of jumps, and the maximum is that of a linear regression."""
    generator = np.random.default_rng(1)
    noise, counts = generator.normal(0, deviation, 500), generator.poisson(chance, 500)
    x = noise - jump * counts
    residuals = x - np.polyval(np.polyfit(counts, x, 1), counts)
    height = (
        stats.norm.logpdf(residuals, 0, residuals.std()) + stats.poisson.logpmf(counts, counts.mean())
    ).sum()
    row = sc.fit(x, model="jump-diffusion", **MLE).best
    assert (row.status, row.loglik) == ("ok", pytest.approx(height, abs=0.005))
    assert row.stderr["lam"] == pytest.approx(np.sqrt(counts.mean() / 500) / DT, rel=0.03)


def test_a_regulated_model_is_recovered():
    truth = {"a": 30, "b": 150, "mu": 0.8, "theta": -6}
    model = sc.GaussianMixture(sc.TemperedStable(30, 150, 0.25, kind="II", n=3), mu=0.8, theta=-6)
    x = model.at(DT).rvs(3000, random_state=2)
    row = sc.fit(x, c=0.25, **MLE | {"degrees": 3}).best
    assert row.loglik > model.at(DT).logpdf(x).sum()
    for name, value in truth.items():
        assert abs(row.params[name] - value) < 3 * row.stderr[name] < abs(value)


def test_an_unbounded_likelihood_is_named_and_not_chased():
    generator = np.random.default_rng(1)
    clock = generator.gamma(80 * DT, 1 / 400, 150)
    x = 0.5 * DT - 3 * clock + np.sqrt(clock) * generator.normal(size=150)
    with pytest.warns(UserWarning, match="unbounded"):
        row = sc.fit(x, c=0, **MLE).best
    assert (row.status, list(row.stderr)) == ("doubtful", ["a", "b", "theta"])
    assert abs(row.params["a"] - 80) < 3 * row.stderr["a"]
    assert row.params["mu"] == pytest.approx(0.5, abs=0.02)
    truth = sc.GaussianMixture(sc.Gamma(80, 400), mu=0.5, theta=-3).at(DT).logpdf(x).sum()
    assert abs(row.loglik - truth) < 10
    assert row.loglik >= sc.fit(x, c=0, **MLE | {"method": "moments"}).best.loglik


def test_stale_prices_do_not_capture_the_peak(returns):
    x = np.where(np.arange(300) % 3, returns, 0)
    with pytest.warns(UserWarning, match="held between two returns"):
        row = sc.fit(x, c=0, **MLE).best
    assert np.abs(x - row.params["mu"] * DT).min() > 1e-7


def test_no_standard_errors_without_a_clear_maximum():
    x = stats.norm.ppf((np.arange(200) + 0.5) / 200, scale=0.01)
    with pytest.warns(UserWarning, match="no standard errors"):
        row = sc.fit(x, c=0.5, **MLE).best
    assert (row.status, row.stderr) == ("doubtful", {})
    assert row.loglik == pytest.approx(stats.norm.logpdf(x, 0, x.std()).sum(), abs=0.05)
