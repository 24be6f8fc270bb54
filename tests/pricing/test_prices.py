"""Prices against reference files, independent routes and simulation."""

import csv
import math

import numpy as np
import pytest

import stochclock as sc
from tests.pricing import cases, references

VARIANCE_GAMMA = sc.GaussianMixture.variance_gamma(sigma=0.12, nu=0.2, theta=-0.14)
REGULATED = sc.GaussianMixture(sc.TemperedStable(5, 30, 0.25, kind="II", n=2.5), theta=-5)


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def terms(row):
    return {name: float(row[name]) for name in ("spot", "strike", "maturity", "rate", "dividend")}


def test_reference_calls(reference):
    for row in rows(reference / "calls.csv"):
        a, b, c, n, theta = (float(row[name]) for name in ("a", "b", "c", "n", "theta"))
        model = sc.GaussianMixture(sc.TemperedStable(a, b, c, kind=row["kind"], n=n), theta=theta)
        assert sc.price(model, **terms(row)) == pytest.approx(float(row["call"]), abs=1e-10)


def test_published_prices(reference):
    for row in rows(reference / "published_prices.csv"):
        sigma, nu, theta = (float(row[name]) for name in ("sigma", "nu", "theta"))
        model = sc.GaussianMixture.variance_gamma(sigma, nu, theta)
        if row["model"] == "NIG":
            clock = sc.InverseGaussian.from_mean(mean=sigma**2, shape=sigma**2 / nu)
            model = sc.GaussianMixture(clock, theta=theta / sigma**2)
        found = sc.price(model, **terms(row), option=row["type"])
        assert found == pytest.approx(float(row["recomputed"]), abs=1e-14 * float(row["spot"]))


@pytest.mark.parametrize(
    ("model", "t", "k"),
    [
        (VARIANCE_GAMMA, 1 / 365, 0.001),
        (VARIANCE_GAMMA, 30, -1.0),
        (sc.GaussianMixture(sc.TemperedStable(0.3, 10, 0.75), theta=-1.2), 0.05, 0.3),
    ],
)
def test_the_papers_integral_in_mpmath(model, t, k):
    found = sc.greeks(model, spot=1, strike=math.exp(k), maturity=t, option="put")
    assert abs(found.price - references.precise_put(model, t, k)) <= found.error < 1e-12


@pytest.mark.parametrize("draw", [cases.gaussian_mixture, cases.linear_model])
@pytest.mark.parametrize("seed", range(8))
def test_clocks_with_a_cut(draw, seed):
    rng = np.random.default_rng(seed)
    model, t = draw(rng), cases.maturity(rng)
    ks = cases.moneyness(rng, model, t)
    expected, doubt = references.bent_puts(model, t, ks)
    assert doubt.max() < 1e-12
    assert cases.puts(model, t, ks) == pytest.approx(expected, abs=2e-12)


@pytest.mark.parametrize(
    ("model", "t"),
    [
        (sc.ConstantMixture(sc.Poisson(1), kappa1=0, kappa2=0, sigma=0.2), 1),
        (sc.JumpDiffusion(sc.Poisson(2, 5), sigma=0.2), 1 / 365),
        (sc.JumpDiffusion(sc.Poisson(2, 5), sigma=1e-6, direction=1), 0.5),
        (sc.JumpDiffusion(sc.Poisson(2, 5)), 30),
        (sc.ConstantMixture(sc.Poisson(3, 10), down_clock=sc.Poisson(2, 7)), 1),
        (sc.ConstantMixture(sc.Poisson(3, 10), down_clock=sc.Poisson(2, 7), sigma=1e-4), 1),
        (sc.GaussianMixture(sc.Poisson(5, 100), theta=-3), 0.1),
        (sc.GaussianMixture(sc.Poisson(5, 1e7), theta=-1e6), 2),
        # So many jumps that the transform's returns to 1 are far narrower than the gaps between nodes.
        (sc.JumpDiffusion(sc.Poisson(3e4, 1e3), sigma=1e-5), 1),
        (sc.JumpDiffusion(sc.Poisson(1e6, 1e4), sigma=1e-6), 1),
    ],
)
def test_poisson_counts(model, t):
    ks = np.array([-0.5, -0.01, 0, 0.2, -t * model.log_laplace(-1.0)]).clip(-3, 3)
    assert cases.puts(model, t, ks) == pytest.approx(references.counted_puts(model, t, ks), abs=5e-12)


@pytest.mark.parametrize(
    "model",
    [
        sc.JumpDiffusion(sc.Poisson(3, 4, kind="I", n=2), sigma=0.2),
        sc.JumpDiffusion(sc.Poisson(3, 4, kind="II", n=0.5)),
        sc.ConstantMixture(sc.Poisson(2, 8, kind="III", n=1), down_clock=sc.Poisson(1, 2, kind="III", n=2)),
    ],
)
def test_regulated_poisson_jumps(model):
    ks = np.array([-0.3, 0, 0.05, -0.5 * model.log_laplace(-1.0) - 0.25])  # the last is on a kink
    expected, _ = references.gridded_puts(model, 0.5, ks, 2.0**-18)
    assert cases.puts(model, 0.5, ks) == pytest.approx(expected, abs=5e-12)


@pytest.mark.parametrize(
    "model", [REGULATED, sc.JumpDiffusion(sc.CompoundExponential(3, 6, kind="I", n=2), sigma=0.15)]
)
def test_simulation(model):
    market = {"rate": 0.04, "dividend": 0.01}
    strikes = np.array([80, 100, 120])
    final = 100 * np.exp(sc.risk_neutral(model, **market).at(0.5).rvs(200_000, random_state=1))
    payoffs = math.exp(-0.02) * np.maximum(final[:, None] - strikes, 0)
    found = sc.price(model, spot=100, strike=strikes, maturity=0.5, **market)
    assert (np.abs(found - payoffs.mean(axis=0)) < 4 * payoffs.std(axis=0) / math.sqrt(final.size)).all()


@pytest.mark.parametrize("t", [1 / 365, 0.1, 30])
@pytest.mark.parametrize(
    "model",
    [
        VARIANCE_GAMMA,
        REGULATED,
        sc.JumpDiffusion(sc.Poisson(2, 5), sigma=0.2),
        sc.JumpDiffusion(sc.Gamma(3, 9)),
    ],
)
def test_bounds_parity_and_convexity(model, t):
    strikes = np.linspace(0, 400, 401)
    calls, puts = sc.price(model, 100, strikes, t, 0.05, 0.02, [["call"], ["put"]])
    asset, cash = 100 * np.exp(-0.02 * t), strikes * np.exp(-0.05 * t)
    assert ((np.maximum(asset - cash, 0) <= calls) & (calls <= asset)).all()
    assert ((np.maximum(cash - asset, 0) <= puts) & (puts <= cash)).all()
    assert calls - puts == pytest.approx(asset - cash, abs=2e-13)
    assert (np.diff(calls) <= 0).all() and (np.diff(puts) >= 0).all()
    assert np.diff(calls, 2).min() > -1e-12


def test_tiny_prices_keep_their_digits():
    model = sc.JumpDiffusion(sc.Poisson(2, 5), sigma=0.2)
    ks = np.array([-3.0, -6, -10])
    expected = references.counted_puts(model, 0.02, ks)
    assert expected.max() < 1e-30
    assert cases.puts(model, 0.02, ks) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize("gap", [0, 1e-12, 1e-7])
def test_at_the_bound_of_the_exponential_moment(gap):
    model = sc.GaussianMixture(sc.TemperedStable(0.2, 0.6 + gap + 1e-16, 0.25), theta=0.1)
    expected = references.precise_put(model, 1, 0.1, digits=40, finest=36)
    assert cases.puts(model, 1, 0.1) == pytest.approx(float(expected), abs=1e-12)


def test_a_price_does_not_depend_on_its_company():
    rng = np.random.default_rng(0)
    strikes, maturities = rng.uniform(50, 200, 3000), rng.choice(np.geomspace(0.003, 10, 60), 3000)
    together = sc.price(REGULATED, 100, strikes, maturities)
    alone = [sc.price(REGULATED, 100, k, t) for k, t in zip(strikes[::100], maturities[::100], strict=True)]
    assert together[::100] == pytest.approx(alone, abs=1e-12)


def test_a_price_beyond_the_limits_of_work_warns(monkeypatch):
    model = sc.JumpDiffusion(sc.Poisson(20, 5), sigma=1e-3)
    exact = references.counted_puts(model, 1, [0.0])[0]
    monkeypatch.setattr("stochclock._pricing.mesh._MOST_PANELS", 10)
    with pytest.warns(UserWarning) as caught:
        found = sc.greeks(model, 1, 1, 1, option="put")
    assert "the price may be off" in str(caught[0].message)
    assert 1e-10 < abs(found.price - exact) < found.error
