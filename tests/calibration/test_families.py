"""The Sato and Ornstein-Uhlenbeck families, and the quick rule that the search runs on."""

import csv
import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import stochclock as sc
from stochclock._calibration import search
from stochclock._calibration.families import FAMILIES
from stochclock._calibration.families.base import Choice
from stochclock._calibration.landscape import Landscape
from stochclock._calibration.plan import USUAL_DEGREES, Plan
from stochclock._calibration.quick import QuickRule
from stochclock._calibration.quotes import select
from stochclock._grid import Point
from stochclock.cli import main

pytestmark = pytest.mark.filterwarnings("ignore:the best model")

MATURITIES = np.array([[0.05], [0.25], [1.0], [2.0]])
TERMS = {
    "spot": 100,
    "strike": 100 * np.exp(0.25 * np.linspace(-2, 1.5, 6) * MATURITIES**0.5),
    "maturity": MATURITIES,
}
ONE = {"c": 0.5, "kinds": "I", "degrees": 0}
MARKETS = {
    "dax_2002-07-05.csv": {"spot": 4468.17},
    "spx_2002-04-18.csv": {"spot": 1124.47, "rate": 0.019, "dividend": 0.012},
    "spx_2024-01-05_cleaned.csv": {"rate": 0.05},
}


def mixture(a, b, theta):
    return sc.GaussianMixture(sc.TemperedStable(a, b, 0.5), theta=theta)


def sato(a, b, theta, H):
    return sc.Sato(mixture(a, b, theta), H)


def bns(lam, rate_of_jumps, speed, start, leverage, **regulation):
    clock = sc.OrnsteinUhlenbeck(sc.CompoundExponential(lam, rate_of_jumps, **regulation), speed, start)
    return sc.GaussianMixture(clock, theta=-0.5, leverage=leverage)


def ou(a, b, theta, lam, rate_of_jumps, speed, leverage):
    clock = sc.OrnsteinUhlenbeck(sc.CompoundExponential(lam, rate_of_jumps), speed, 1)
    return sc.TimeChanged(sc.risk_neutral(mixture(a, b, theta)), clock, leverage)


TRUTHS = {
    "sato": (sato, {"a": 0.2, "b": 40, "theta": -4, "H": 0.6}),
    "bns": (bns, {"lam": 1.2, "rate_of_jumps": 20, "speed": 1.5, "start": 0.04, "leverage": -2}),
    "ou": (
        ou,
        {"a": 0.3, "b": 150, "theta": -3, "lam": 0.8, "rate_of_jumps": 0.7, "speed": 2, "leverage": -0.06},
    ),
}
PRICES = {name: sc.price(build(**values), **TERMS) for name, (build, values) in TRUTHS.items()}


def market_of(prices):
    arrays = {
        "strike": TERMS["strike"],
        "maturity": MATURITIES,
        "price": prices,
        "option": None,
        "forward": None,
    }
    return select(None, arrays, 100, 0, 0, "iv-rmse").market


@pytest.mark.parametrize(
    "place", [pytest.param(place, marks=[pytest.mark.slow] * (place in (0, 2, 5))) for place in range(9)]
)
def test_the_reference_surfaces(place, reference, market_data):
    row = list(csv.DictReader((reference / "surfaces.csv").read_text().splitlines()))[place]
    grid = {
        "c": float(row["c"] or 0),
        "kinds": row["kind"],
        "degrees": float(row["n"]),
        "model": row["model"],
    }
    path = market_data / "options" / row["file"]
    best = sc.calibrate(path, **MARKETS[row["file"]], **grid, objective="iv-rmse").best
    assert best.iv_rmse <= float(row["iv_rmse"]) + 2e-6


@pytest.mark.parametrize("name", TRUTHS)
def test_exact_prices_give_back_their_model(name):
    result = sc.calibrate(price=PRICES[name], **TERMS, **ONE, model=name)
    assert (result.objective, result.best.family, result.best.status) == ("iv-rmse", name, "ok")
    assert result.best.params == pytest.approx(TRUTHS[name][1], rel=1e-6)
    assert sc.price(result.best.model, **TERMS) == pytest.approx(PRICES[name], abs=1e-8)


@pytest.mark.slow
@pytest.mark.parametrize("objective", ["mape", "iv-rmse"])
def test_a_regulated_driver(objective):
    values, driver = TRUTHS["bns"][1], {"driver_kinds": "II", "driver_degrees": [0, 2]}
    prices = sc.price(bns(**values, kind="II", n=2), **TERMS)
    best = sc.calibrate(price=prices, **TERMS, model="bns", **driver, objective=objective).best
    assert (best.driver_kind, best.driver_n) == ("II", 2)
    assert best.params == pytest.approx(values, rel=1e-5)


@pytest.mark.parametrize("name", FAMILIES)
def test_the_corners_of_the_box_have_an_exponential_moment(name):
    kind, rng = FAMILIES[name], np.random.default_rng(0)
    clock, driver = (
        Point("III", 2, 0.25) if kind.HAS_CLOCK else None,
        Point("III", 2, None) if kind.HAS_DRIVER else None,
    )
    family = kind(Choice(name, clock, driver), market_of(PRICES["sato"]).scales)
    for _ in range(6):
        model, _ = family.build({key: rng.choice([axis.low, axis.high]) for key, axis in family.axes.items()})
        assert np.isfinite(model.log_laplace(-1, 2.0))


def landscape_of(name, clock=None, driver=None, free=()):
    market = market_of(PRICES["sato"])
    family = FAMILIES[name](Choice(name, clock, driver), market.scales, None, frozenset(free))
    return Landscape.of(market, family, rule := QuickRule(market), rule)


PLACE = {"volatility": -1.4, "left": 1.7, "right": 1.9, "n": 1.1, "c": 4, "H": 2.8}
PLACE |= {"speed": 0.4, "intensity": -0.3, "level": -0.8, "leverage": 1.2}


@pytest.mark.parametrize(
    ("name", "clock", "driver", "free", "place"),
    [
        ("levy", Point("I", 0, 0), None, "", {}),
        ("levy", Point("III", 2, 0.5), None, "nc", {}),
        ("levy", Point("II", 2, 0.5), None, "nc", {"n": 0, "c": 0}),
        ("sato", Point("I", 2, 0.25), None, "n", {}),
        ("bns", None, Point("I", 0, None), "", {"leverage": 0}),
        ("bns", None, Point("III", 2, None), "", {}),
        ("ou", Point("II", 2, 0.5), Point("I", 0, None), "nc", {"leverage": -0.7}),
    ],
)
def test_the_derived_jacobian_against_differences(name, clock, driver, free, place, monkeypatch):
    ground = landscape_of(name, clock, driver, free)
    here = ground.at(ground.family.point(PLACE | place))
    monkeypatch.delattr(Landscape, "_differences")
    for found, move in zip(ground.jacobian(here).T, 1e-4 * np.eye(here.point.size), strict=True):
        near, far = (ground.at(here.point + each).residuals - here.residuals for each in (move, 2 * move))
        expected = (4 * near - far) / 2e-4
        assert found == pytest.approx(expected, abs=1e-5 * np.abs(expected).max())


def test_a_package_without_the_derivative_in_n_gets_differences(monkeypatch):
    ground = landscape_of("levy", Point("II", 2, 0.5), free="n")
    here = ground.at(ground.family.point(PLACE))
    derived = ground.jacobian(here)
    monkeypatch.setattr("generated.numpy.tempered_stable.LogLaplaceGradient._fields", ("value", "u", "c"))
    plain = replace(ground, family=replace(ground.family))
    assert not plain.family.has_slopes
    assert plain.jacobian(here) == pytest.approx(derived, abs=1e-5 * np.abs(derived).max())


def test_several_models_are_ranked_together(tmp_path, capsys):
    frame = pd.DataFrame(
        {"strike": TERMS["strike"].ravel(), "maturity": MATURITIES.repeat(6), "call": PRICES["sato"].ravel()}
    )
    frame.to_csv(path := tmp_path / "quotes.csv", index=False)
    words = ["--spot=100", "--rate=0", "--model=levy,bns", "--model=sato", "--c=0.5", "--degrees=0", "--json"]
    assert main(["calibrate", str(path), *words, f"--save={tmp_path / 'best.json'}"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert [row["model"] for row in document["rows"]] == ["levy"] * 3 + ["bns"] + ["sato"] * 3
    assert document["best"]["model"] == "sato"
    assert sc.price(sc.load(tmp_path / "best.json"), **TERMS) == pytest.approx(PRICES["sato"], abs=1e-8)


def test_a_variance_that_never_decays_is_a_limit():
    prices = sc.price(bns(1e7, 20, 1e-7, 0.04, -2), **TERMS)
    best = sc.calibrate(price=prices, **TERMS, model="bns").best
    assert (best.status, best.note) == ("boundary", "speed tends to 0")


@pytest.mark.slow
def test_a_free_degree_that_runs_off(market_data):
    path = market_data / "options" / "spx_2024-01-05_cleaned.csv"
    best = sc.calibrate(
        path, rate=0.05, c=0.5, kinds="II", degrees=2, free=["n", "c"], objective="iv-rmse"
    ).best
    assert best.status == "boundary" and "b tends to 0" in best.note


def test_one_expiry_has_no_term_structure():
    terms = {"spot": 100, "strike": TERMS["strike"][2], "maturity": 1}
    with pytest.warns(UserWarning, match="one expiry leaves the term structure of sato undetermined"):
        best = sc.calibrate(price=PRICES["sato"][2], **terms, **ONE, model="sato").best
    assert best.params == pytest.approx(TRUTHS["sato"][1] | {"H": 0.5})


def test_the_default_grids():
    choices = Plan.of(list(FAMILIES), ["I", "II", "III"], USUAL_DEGREES, None, None, None, (), None).choices
    distinct = [choice.family for choice in {choice.canonical for choice in choices}]
    assert [distinct.count(name) for name in ("levy", "sato", "bns", "ou")] == [56, 56, 1, 16]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model": "heston"}, "model must be one or several of 'levy', 'sato'"),
        ({"model": []}, "at least one"),
        ({"model": sato(**TRUTHS["sato"][1])}, "model must be"),
        ({"model": "sato", "driver_degrees": 2}, "no driver"),
        ({"model": "bns", "degrees": 2}, "--driver-degrees"),
        ({"model": "bns", "driver_kinds": "II"}, "needs driver_degrees"),
        ({"model": "ou", "driver_degrees": -1}, "for the driver, degrees must"),
        (
            {"model": "ou", "price": [3, 2, 1], "strike": [100, 101, 102], "maturity": 1},
            "7 parameters need 7",
        ),
    ],
)
def test_refusals(change, message):
    with pytest.raises(ValueError, match=message):
        sc.calibrate(**({"price": PRICES["sato"]} | TERMS | change))


def test_the_quick_rule_against_the_pricer():
    market = market_of(PRICES["ou"])
    for build, values in TRUTHS.values():
        assert QuickRule(market)(model := build(**values)) == pytest.approx(
            market.model_values(model), abs=1e-8
        )
    # A transform that hardly decays, under a large drift, needs a rule of its own.
    slow = sc.GaussianMixture.variance_gamma(sigma=0.1, nu=0.5, theta=-0.4)
    errors = [
        np.abs(QuickRule(market, near)(slow) - market.model_values(slow)).max() for near in (None, slow)
    ]
    assert errors[1] < 1e-8 < 1e-6 < errors[0]


@pytest.mark.parametrize("factor", [1.0001, 1.3])
def test_a_quick_rule_that_is_wrong_changes_nothing(factor, monkeypatch):
    class Wrong(QuickRule):
        def __call__(self, model):
            return factor * super().__call__(model)

    terms = {"spot": 100, "strike": TERMS["strike"][1], "maturity": 0.25, **ONE, "objective": "rmse"}
    monkeypatch.setattr(search, "QuickRule", Wrong)
    monkeypatch.setattr(search, "_starts", lambda _: [np.array([-1.5, 1.5, 1.5])])
    prices = sc.price(mixture(0.2, 40, -4), 100, terms["strike"], 0.25)
    assert sc.calibrate(price=prices, **terms).best.params == pytest.approx({"a": 0.2, "b": 40, "theta": -4})
