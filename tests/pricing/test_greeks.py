"""Sensitivities, implied volatility and the risk-neutral model."""

import math

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import stochclock as sc
from tests.pricing import references

BLACK = sc.ConstantMixture(sc.Poisson(1), kappa1=0, kappa2=0, sigma=0.3)
VARIANCE_GAMMA = sc.GaussianMixture.variance_gamma(sigma=0.12, nu=0.2, theta=-0.14)
TERMS = {
    "spot": 100.0,
    "strike": np.array([70, 97, 104, 135]),
    "maturity": 0.4,
    "rate": 0.05,
    "dividend": 0.02,
}


def slope(function, terms, name, step):
    values = [function(terms | {name: terms[name] + j * step}) for j in (-2, -1, 1, 2)]
    return (values[0] - 8 * values[1] + 8 * values[2] - values[3]) / (12 * step)


@pytest.mark.parametrize("sign", [1, -1])
def test_black_scholes(sign):
    found = sc.greeks(BLACK, **TERMS, option="call" if sign > 0 else "put")
    s, asset, cash = 0.3 * math.sqrt(0.4), 100 * math.exp(-0.008), TERMS["strike"] * math.exp(-0.02)
    d = np.log(asset / cash) / s + s / 2
    long, short, density = (
        sign * stats.norm.cdf(sign * d),
        sign * stats.norm.cdf(sign * (d - s)),
        stats.norm.pdf(d),
    )
    assert found.price == pytest.approx(asset * long - cash * short, abs=1e-12)
    assert found.delta == pytest.approx(asset * long / 100, abs=1e-13)
    assert found.gamma == pytest.approx(asset * density / s / 1e4, abs=1e-14)
    theta = 0.02 * asset * long - 0.05 * cash * short - asset * density * s / 0.8
    assert found.theta == pytest.approx(theta, abs=1e-11)
    assert found.rho == pytest.approx(0.4 * cash * short, abs=1e-11)
    assert found.implied_volatility == pytest.approx(0.3, abs=1e-12)


@pytest.mark.parametrize("maturity", [2 / 365, 0.4])
@pytest.mark.parametrize(
    "model",
    [
        VARIANCE_GAMMA,
        sc.GaussianMixture(sc.TemperedStable(5, 30, 0.6, kind="I", n=2.5), theta=-5),
        sc.JumpDiffusion(sc.Poisson(2, 5), sigma=0.2),
        sc.ConstantMixture(sc.Poisson(3, 10), down_clock=sc.Poisson(2, 7)),
        sc.ConstantMixture(sc.Gamma(3, 10), down_clock=sc.Poisson(2, 7)),
    ],
)
def test_against_differences(model, maturity):
    terms = TERMS | {"maturity": maturity, "option": [["call"], ["put"]]}
    found = sc.greeks(model, **terms)

    def price(moved):
        return sc.price(model, **moved)

    assert found.price == pytest.approx(price(terms), abs=1e-12)
    assert found.delta == pytest.approx(slope(price, terms, "spot", 2e-3), abs=1e-9)
    assert found.gamma == pytest.approx(
        slope(lambda at: sc.greeks(model, **at).delta, terms, "spot", 2e-3), abs=1e-9
    )
    assert found.theta == pytest.approx(-slope(price, terms, "maturity", 1e-5), abs=1e-6)
    assert found.rho == pytest.approx(slope(price, terms, "rate", 1e-4), abs=1e-7)


def test_a_forward_stays_fixed():
    terms = {"forward": 101.0, "strike": np.array([90, 110]), "maturity": 0.4, "rate": 0.05}
    found = sc.greeks(VARIANCE_GAMMA, **terms)
    for name, value, sign in (
        ("forward", found.delta, 1),
        ("maturity", found.theta, -1),
        ("rate", found.rho, 1),
    ):
        expected = sign * slope(lambda at: sc.price(VARIANCE_GAMMA, **at), terms, name, 1e-3)
        assert value == pytest.approx(expected, abs=1e-8)


def test_gamma_is_the_density_even_beside_a_strike_on_the_cusp():
    t = 1 / 365
    law = sc.risk_neutral(VARIANCE_GAMMA).at(t)
    strikes = np.append([0.9, 0.999, 1.02], math.exp(law.process.mu * t + 1e-7))
    found = sc.greeks(VARIANCE_GAMMA, spot=1, strike=strikes, maturity=t)
    assert found.gamma == pytest.approx(strikes * law.pdf(np.log(strikes)), rel=1e-8)


def test_an_infinite_gamma_is_nan_with_a_warning():
    model = sc.GaussianMixture(sc.Gamma(5, 50), theta=-0.5)
    with pytest.warns(UserWarning, match="gamma is unreliable or does not exist for 1 of 2"):
        found = sc.greeks(model, spot=100, strike=[100, 101], maturity=0.01)
    assert np.isnan(found.gamma).tolist() == [True, False]
    assert found.delta[0] == pytest.approx(0.5 + found.price[0] / 200, abs=1e-9)  # by put-call symmetry


def test_at_expiry():
    found = sc.greeks(VARIANCE_GAMMA, 100, [90, 100, 110], 0, 0.05, option=[["call"], ["put"]])
    assert found.price.tolist() == [[10, 0, 0], [0, 0, 10]]
    assert found.delta.tolist() == [[1, 0.5, 0], [0, -0.5, -1]]
    assert not np.any([found.gamma, found.theta, found.rho])
    assert np.isnan(found.implied_volatility).all()


def test_the_smile_is_right_far_from_the_money():
    found = sc.greeks(BLACK, spot=100, strike=[60, 85, 100, 130, 170], maturity=1 / 365)
    assert found.implied_volatility == pytest.approx(0.3, rel=1e-10)


@pytest.mark.parametrize("s", [1e-7, 1e-3, 2.1e-3, 0.05, 1, 6])
@pytest.mark.parametrize("depth", [0, 0.01, 1, 5, 30])
def test_implied_volatility_inverts_black(s, depth):
    strike = math.exp(-depth * s)
    with mp.workdps(60):
        put = float(references.black_put(-(mp.mpf(s) ** 2) / 2, mp.mpf(s) ** 2, mp.log(strike)))
    assert sc.implied_volatility(put, spot=1, strike=strike, maturity=1, option="put") == pytest.approx(
        s, rel=1e-11
    )
    assert sc.implied_volatility(put, forward=strike, strike=1, maturity=4) == pytest.approx(s / 2, rel=1e-8)


def test_implied_volatility_at_and_beyond_the_bounds():
    terms = {"spot": 100, "strike": 90, "maturity": 1}
    found = sc.implied_volatility([10, 100, np.nan], **terms)
    assert found[:2].tolist() == [0, np.inf] and np.isnan(found[2])
    with pytest.warns(UserWarning, match="3 of 4 prices lie outside"):
        assert np.isnan(sc.implied_volatility([9.9, 15, 101, -1], **terms)).tolist() == [
            True,
            False,
            True,
            True,
        ]


def test_rounding_at_a_bound_is_no_volatility():
    assert sc.implied_volatility(1502.95, spot=2542.95, strike=1040, maturity=0.25) == 0
    spot, strike = np.random.default_rng(1).integers(1, 10**6, (2, 2000))  # in cents
    terms = {"strike": strike / 100, "maturity": 0.25, "option": np.where(spot > strike, "call", "put")}
    for kind in (np.float64, np.float32):
        intrinsic, underlying = kind(abs(spot - strike) / 100), kind(spot / 100)
        assert not sc.implied_volatility(intrinsic, spot=underlying, **terms).any()
        assert not sc.implied_volatility(intrinsic, forward=underlying, **terms).any()
    assert sc.implied_volatility(abs(spot - strike) / 100 + 1e-9, spot=spot / 100, **terms).min() > 0


@pytest.mark.parametrize(("rate", "dividend", "t"), [(0.05, 0.02, 0.7), (-0.01, 0.04, 30), (0.9, 0.8, 60)])
def test_discounted_bounds_however_they_were_computed(rate, dividend, t):
    spot, strike = np.random.default_rng(2).uniform(10, 5000, (2, 2000))
    forward, discount = spot * np.exp((rate - dividend) * t), np.exp(-rate * t)
    terms = {"spot": spot, "strike": strike, "maturity": t, "rate": rate, "dividend": dividend}
    for option, sign, ceiling in (("call", 1, forward), ("put", -1, strike)):
        floor = np.maximum(sign * (forward - strike), 0)
        assert not sc.implied_volatility(discount * floor, **terms, option=option).any()
        assert np.isinf(sc.implied_volatility(discount * ceiling, **terms, option=option)).all()


def test_the_risk_neutral_model_grows_at_the_carry():
    model = sc.risk_neutral(sc.JumpDiffusion(sc.Poisson(2, 5), mu=3, sigma=0.2), rate=0.05, dividend=0.02)
    assert model.laplace(-1, t=2) == pytest.approx(math.exp(0.06), rel=1e-14)
    found = sc.greeks(model, 100, 110, 2, 0.05, 0.02)
    assert found.rho == pytest.approx(2 * 110 * math.exp(-0.1) * model.at(2).sf(math.log(1.1)), rel=1e-9)
