"""Sato processes and Ornstein-Uhlenbeck clocks."""

import csv
import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, stats

import stochclock as sc
from stochclock.cli import main

NIG = sc.GaussianMixture.nig(15, -5, 0.5, mu=0.1)
REGULATED = sc.GaussianMixture(sc.TemperedStable(17, 150, 0.25, kind="I", n=3), theta=-3)
VARIANCE = sc.OrnsteinUhlenbeck(sc.CompoundExponential(0.8, 20), speed=1.7, start=0.03)
BNS = sc.GaussianMixture(VARIANCE, theta=-0.5, leverage=-4, mu=0.05)
ACTIVITY = sc.OrnsteinUhlenbeck(sc.CompoundExponential(2, 0.8, kind="II", n=2.5), speed=1.7)
MODELS = [
    sc.Sato(NIG, H=0.6),
    sc.GaussianMixture(sc.Sato(sc.Gamma(2, 50), H=1.2), theta=-2),
    BNS,
    sc.TimeChanged(NIG, ACTIVITY, leverage=-0.1),
    sc.GaussianMixture(sc.OrnsteinUhlenbeck(sc.InverseGaussian(0.1, 20), speed=2, start=0), theta=-1),
    sc.JumpDiffusion(sc.TimeChanged(sc.Gamma(3, 30), ACTIVITY), sigma=0.1),
]


def close(found, expected, tolerance=1e-9):
    return np.allclose(found, expected, rtol=tolerance, atol=0)


def model_of(row):
    def number(name):
        return float(row[name])

    if row["a"]:
        clock = sc.TemperedStable(*map(number, "abc"), kind=row["kind"], n=number("n"))
    if row["model"] == "sato":
        return sc.Sato(sc.GaussianMixture(clock, theta=number("theta")), number("H"))
    if row["model"] == "sato-clock":
        return sc.GaussianMixture(sc.Sato(clock, number("H")), theta=number("theta"))
    jumps = sc.CompoundExponential(number("lam"), number("rate_of_jumps"))
    outer = sc.OrnsteinUhlenbeck(
        jumps.regulate(row["driver_kind"], number("driver_n")), number("speed"), number("start")
    )
    if row["model"] == "bns":
        return sc.GaussianMixture(outer, theta=-0.5, leverage=number("leverage"))
    return sc.TimeChanged(sc.GaussianMixture(clock, theta=number("theta")), outer, number("leverage"))


def test_the_reference_calls():
    with (Path(__file__).parents[1] / "reference" / "term_structure_calls.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert {row["model"] for row in rows} == {"sato", "sato-clock", "bns", "ou"}
    for row in rows:
        terms = {name: float(row[name]) for name in ("spot", "strike", "maturity", "rate", "dividend")}
        assert abs(sc.price(model_of(row), **terms) - float(row["call"])) < 2e-10, row


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_values_that_print_pickle_and_save(model, tmp_path):
    model.save(tmp_path / "model.json")
    printed = eval(repr(model), {name: getattr(sc, name) for name in sc.__all__ if name[0].isupper()})
    assert printed == pickle.loads(pickle.dumps(model)) == sc.load(tmp_path / "model.json") == model
    assert not model.is_levy


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_transform_cumulants_strip_and_description_agree(model):
    left, right = model.strip(0.7)
    circle = min(-left, right) / 3 * np.exp(2j * np.pi * np.arange(64) / 64)
    values, law = model.log_laplace(-circle, 0.7), model._at(0.7)
    assert close(law.cgf(circle) + law.drift * circle, values, 1e-12)
    for m in range(1, 5):
        assert close(np.mean(values / circle**m).real * math.factorial(m), model.cumulant(m, 0.7), 1e-8)
    for edge in filter(math.isfinite, (left, right)):
        assert (
            model.log_laplace(edge * (1 - 1e-9), 0.7) < model.log_laplace(edge * (1 + 1e-9), 0.7) == math.inf
        )
    assert close(model.log_laplace(2j, [0.3, 0.7]), [model.log_laplace(2j, t) for t in (0.3, 0.7)], 1e-13)


@pytest.mark.parametrize("model", MODELS[2:5], ids=repr)
def test_the_density_against_a_plain_fourier_integral(model):
    heights, x = np.arange(0.25, 3000, 0.5), np.array([-0.6, -0.1, 0.05, 0.4])
    expected = (model.laplace(-1j * heights, 1.5) * np.exp(-1j * np.outer(x, heights))).real.sum(axis=1)
    assert close(model.at(1.5).pdf(x), expected / 2 / math.pi)


def test_far_tails_under_a_regulated_driver():
    """With rare jumps one at most counts, so the tail is the driver's Levy density, spread over its age."""
    driver = sc.CompoundExponential(1e-12, 20, kind="II", n=6)
    law, x = sc.OrnsteinUhlenbeck(driver, speed=2, start=0).at(1), 9.0

    def density(age):
        memory = -math.expm1(-2 * age) / 2
        return 2 * driver.levy_density(x / memory) / memory

    assert close(law.pdf(x), integrate.quad(density, 0.5, 1, epsabs=0, epsrel=1e-11)[0])


def test_a_sato_law_is_a_scaled_one():
    x = np.array([-40, -0.3, 0.01, 25])
    known = stats.norminvgauss(7.5, -2.5, 0.1 * 3**0.6, 0.5 * 3**0.6)
    assert close(MODELS[0].at(3).logpdf(x), known.logpdf(x), 1e-11)


@pytest.mark.parametrize("model", MODELS, ids=repr)
def test_paths_and_draws_have_the_law(model):
    law = model.at(0.4)
    x = law.mean() + law.std() * np.array([-1, -0.3, 0.2, 1, 3])
    for draws in (law.rvs(30_000, 1), model.paths([0, 0.1, 0.1, 0.4], 30_000, 2)[:, -1]):
        assert np.abs((draws[:, None] <= x).mean(axis=0) - law.cdf(x)).max() < 0.011


@pytest.mark.parametrize("times", [[0.5, 1.0], pytest.param(np.linspace(0.5, 1, 20), marks=pytest.mark.slow)])
def test_the_increments_of_a_sato_process(times):
    model = sc.Sato(sc.Gamma(2, 4), H=0.8)
    paths = model.paths(times, 40_000, 3)
    change = paths[:, -1] - paths[:, 0]
    assert np.mean(change == 0) == pytest.approx(0.5**1.6, abs=0.008)
    assert abs(stats.spearmanr(change, paths[:, 0]).statistic) < 0.015
    for u in (1, 10):
        assert np.exp(-u * change).mean() == pytest.approx(
            model.laplace(u, 1) / model.laplace(u, 0.5), abs=0.006
        )


@pytest.mark.parametrize("driver", [sc.CompoundExponential(3, 2, n=1.5), sc.Gamma(3, 2)], ids=repr)
def test_the_autocovariance_of_an_ornstein_uhlenbeck_clock(driver):
    """Each jump adds its size times a known weight to each increment."""
    clock = sc.OrnsteinUhlenbeck(driver, speed=1.3, start=0.5)
    ticks = np.diff(clock.paths([0, 1, 1.5, 2], 40_000, 4))
    later = (math.exp(-1.3 * 1.5) - math.exp(-1.3 * 2)) / 1.3
    weights = integrate.quad(lambda s: -math.expm1(-1.3 * (1 - s)) / 1.3 * later * math.exp(1.3 * s), 0, 1)[0]
    assert np.cov(ticks[:, 0], ticks[:, 2])[0, 1] == pytest.approx(
        1.3 * driver.cumulant(2) * weights, rel=0.1
    )
    assert ticks.sum(axis=1).var() == pytest.approx(clock.cumulant(2, 2), rel=0.04)


def test_leverage_makes_a_fall_raise_the_next_variance():
    first, second = np.diff(BNS.paths([0, 0.5, 1], 200_000, 5)).T
    # Given the clock, the second return has the mean theta times its tick; each jump of the first step adds to that.
    carried = (1 - math.exp(-0.85)) / 1.7

    def weight(age):
        return (-4 + 0.5 * math.expm1(-1.7 * age) / 1.7) * carried * math.exp(-1.7 * age)

    expected = 1.7 * VARIANCE.driver.cumulant(2) * integrate.quad(weight, 0, 0.5)[0]
    others = (second - second.mean()) ** 2
    assert np.cov(first, others)[0, 1] == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("model", MODELS[:4], ids=repr)
def test_greeks_against_differences(model):
    def price(spot=100, maturity=0.5):
        return sc.price(model, spot, [80, 100, 115], maturity, 0.03, 0.01)

    found = sc.greeks(model, 100, [80, 100, 115], 0.5, 0.03, 0.01)
    assert close(found.delta, (price(100.001) - price(99.999)) / 0.002, 1e-7)
    assert close(found.gamma, (price(100.01) - 2 * price() + price(99.99)) / 1e-4, 1e-5)
    assert close(found.theta, (price(maturity=0.5 - 1e-5) - price(maturity=0.5 + 1e-5)) / 2e-5, 1e-7)


def test_the_risk_neutral_law_gives_the_price():
    neutral = sc.risk_neutral(BNS, rate=0.03)
    assert close(neutral.log_laplace(-1, [0.1, 7]), [0.003, 0.21], 1e-12)
    put = neutral.at(2).expect(lambda x: -100 * np.expm1(x), ub=0) * math.exp(-0.06)
    assert close(put, sc.price(BNS, 100, 100, 2, 0.03, option="put"))
    assert np.exp(neutral.paths([1, 2], 50_000, 1)).mean(axis=0) == pytest.approx(
        np.exp([0.03, 0.06]), abs=0.005
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: sc.price(MODELS[0], 100, 100, [1, 150]), f"up to the maturity {20 ** (1 / 0.6):.7g}"),
        (lambda: sc.price(sc.GaussianMixture(VARIANCE, theta=67.5), 100, 100, 1), f"{math.log(2) / 1.7:.7g}"),
        (
            lambda: sc.price(sc.GaussianMixture(VARIANCE, leverage=21), 100, 100, 1),
            "leverage = 21 must be below",
        ),
        (lambda: sc.Sato(sc.Poisson(2, n=3), 0.5), "has none"),
        (lambda: sc.Sato(sc.GaussianMixture(sc.CompoundExponential(2)), 0.5), "has none"),
        (lambda: sc.Sato(sc.JumpDiffusion(sc.Poisson(2), sigma=1), 0.5), "has none"),
        (lambda: sc.Sato(sc.TimeChanged(NIG, sc.Gamma(1, 1)), 0.5), "could not be decided"),
        (lambda: sc.Sato(NIG, 0), "H must be"),
        (lambda: sc.GaussianMixture(sc.Gamma(1, 1), leverage=1), "leverage needs"),
        (lambda: sc.TimeChanged(MODELS[0], VARIANCE), "only a Levy process"),
        (lambda: sc.OrnsteinUhlenbeck(VARIANCE, 1), "driver must be a Levy process"),
        (lambda: sc.OrnsteinUhlenbeck(NIG, 1), "driver must be a clock"),
        (lambda: sc.OrnsteinUhlenbeck(sc.Gamma(1, 1), 1, -1), "start must be"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_the_commands(capsys, tmp_path):
    options = "--model bns --driver-lam 0.8 --driver-b 20 --speed 1.7 --start 0.03 --leverage -4 --mu 0.05"
    assert main(f"price {options} --spot 100 --strike 90 --maturity 2 --json".split()) == 0
    assert json.loads(capsys.readouterr().out)["rows"][0]["price"] == sc.price(BNS, 100, 90, 2)
    saved = tmp_path / "model.json"
    assert main([*f"simulate {options} --steps 3 --per-year 2 --seed 1 --save".split(), str(saved)]) == 0
    returns = np.loadtxt(capsys.readouterr().out.splitlines(), delimiter=",", skiprows=1)[:, 1]
    assert close(returns.cumsum(), sc.load(saved).paths([0, 0.5, 1, 1.5], rng=1)[0, 1:], 1e-12)
    assert main(f"price {options} --n 2 --spot 100 --strike 90 --maturity 2".split()) == 2
