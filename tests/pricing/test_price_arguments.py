"""Broadcasting, refusals and the price command."""

import csv
import json

import numpy as np
import pandas as pd
import pytest

import stochclock as sc
from stochclock.cli import main

MODEL = sc.GaussianMixture(sc.TemperedStable(5, 30, 0.25, kind="II", n=2), theta=-5)
TERMS = {"spot": 100, "strike": 100, "maturity": 1}
WORDS = ["price", "--a=5", "--b=30", "--c=0.25", "--kind=II", "--n=2", "--theta", "-5e0"]


def test_shapes():
    assert isinstance(sc.price(MODEL, **TERMS), float)
    assert sc.price(MODEL, 100, [], 1).shape == (0,)
    found = sc.price(MODEL, [[[90]], [[110]]], [80, 100, 120], [[0], [1]], rate=[0, 0.01, 0.02])
    assert found.shape == (2, 2, 3)
    assert found[0, 0].tolist() == [10, 0, 0]
    assert found[1, 1, 2] == pytest.approx(sc.price(MODEL, 110, 120, 1, 0.02), abs=1e-12)


@pytest.mark.parametrize("name", ["spot", "strike", "maturity", "rate", "dividend"])
def test_nan_stays_in_its_place(name):
    terms = TERMS | {name: [np.nan, TERMS.get(name, 0)]}
    for values in (sc.price(MODEL, **terms), *sc.greeks(MODEL, **terms)):
        assert np.isnan(values).tolist() == [True, False]


def test_a_masked_option_is_not_priced():
    option = np.ma.array(["call", "put"], mask=[False, True])
    for values in (sc.price(MODEL, **TERMS, option=option), *sc.greeks(MODEL, **TERMS, option=option)):
        assert np.isnan(values).tolist() == [False, True]


def test_a_warning_names_the_callers_line():
    model = sc.JumpDiffusion(sc.Poisson(1, 1e-300), sigma=0.2)
    for function in (sc.price, sc.greeks):
        with pytest.warns(sc.AccuracyWarning) as caught:
            function(model, **TERMS)
        assert {warning.filename for warning in caught} == {__file__}


def test_the_drift_plays_no_part_and_a_forward_replaces_the_spot():
    expected = sc.price(MODEL, **TERMS, rate=0.05, dividend=0.01)
    assert sc.price(sc.risk_neutral(MODEL, rate=3), **TERMS, rate=0.05, dividend=0.01) == expected
    found = sc.price(MODEL, forward=100 * np.exp(0.04), strike=100, maturity=1, rate=0.05)
    assert found == pytest.approx(expected, abs=1e-12)


def test_extreme_strikes():
    assert sc.price(MODEL, 100, [0, 1e-250, 1e250], 1).tolist() == [100, 100, 0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"spot": 0}, "spot must be above 0"),
        ({"spot": None}, "either spot or forward"),
        ({"forward": 100}, "either spot or forward"),
        ({"spot": None, "forward": 100, "dividend": 0.1}, "dividend must be 0"),
        ({"strike": [1, -1]}, "strike must be at least 0"),
        ({"strike": None}, "strike must be a real number"),
        ({"strike": "100"}, "strike must be a real number"),
        ({"strike": 10**5000}, "strike must be a real number"),
        ({"strike": 1j}, "strike must be a real number"),
        ({"strike": range(10**30)}, "strike may hold at most 10,000,000"),
        ({"strike": np.broadcast_to(1, 10**12)}, "strike may hold at most 10,000,000"),
        ({"maturity": [np.timedelta64(30, "D"), 1.0]}, "maturity must be a real number"),
        ({"option": pd.Series(["call", None], dtype="string")}, "option must be"),
        ({"maturity": -1}, "maturity must be from 0 to 1000"),
        ({"maturity": np.inf}, "maturity must be from 0 to 1000"),
        ({"rate": 90, "maturity": 100, "dividend": 90}, "range of doubles"),
        ({"option": "straddle"}, "option must be"),
        ({"option": [True]}, "option must be"),
        ({"strike": [1, 2], "maturity": [1, 2, 3]}, r"strike \(2,\), maturity \(3,\)"),
        ({"strike": np.ones((10**5, 1)), "maturity": np.ones(10**5)}, "at most 10,000,000"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_terms(change, message):
    with pytest.raises(ValueError, match=message):
        sc.price(MODEL, **(TERMS | change))


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (
            sc.GaussianMixture(sc.Gamma(1, 2), theta=1.5),
            r"theta \+ 1/2 = 2 must be below the bound 2, which is b",
        ),
        (
            sc.GaussianMixture(sc.Gamma(1, 2, kind="III", n=3), theta=12),
            r"bound 12, which is b Gamma\(n \+ 1\)",
        ),
        (
            sc.ConstantMixture(sc.InverseGaussian(1, 2), kappa1=3),
            "upward jumps = 3 must be below the bound 2",
        ),
        (sc.JumpDiffusion(sc.Poisson(1, 1e-3), direction=1), "overflows"),
        (sc.Gamma(1, 2), "model must be"),
    ],
)
def test_models_without_a_measure(model, message):
    for call in (lambda: sc.price(model, 100, 100, 0), lambda: sc.risk_neutral(model)):
        with pytest.raises(ValueError, match=message):
            call()


def test_json(capsys):
    words = [
        "--spot=100",
        "--strike=90:110:10",
        "--days=0,73",
        "--rate=0.03",
        "--option=both",
        "--greeks",
        "--json",
    ]
    assert main([*WORDS, *words]) == 0
    rows = json.loads(capsys.readouterr().out)["rows"]
    assert len(rows) == 12 and rows[0]["implied_volatility"] is None
    assert (rows[-1]["option"], rows[-1]["strike"], rows[-1]["maturity"]) == ("put", 110, 0.2)
    for name, value in sc.greeks(MODEL, 100, 110, 0.2, 0.03, option="put")._asdict().items():
        assert rows[-1][name] == pytest.approx(value, abs=1e-10)


def test_a_saved_model_as_a_table_and_csv(tmp_path, capsys):
    MODEL.save(saved := tmp_path / "model.json")
    words = ["price", f"--load={saved}", "--forward=100,102", "--strike=95", "--maturity=0.5,1"]
    assert main([*words, f"--csv={tmp_path / 'prices.csv'}"]) == 0
    expected = sc.price(MODEL, forward=[100, 102], strike=95, maturity=[0.5, 1])
    assert f"{expected[1]:.12g}" in capsys.readouterr().out
    rows = csv.DictReader((tmp_path / "prices.csv").read_text().splitlines())
    assert [float(row["price"]) for row in rows] == pytest.approx(expected, abs=1e-12)
    assert main([*words, f"--csv={saved}"]) == 2
    assert sc.load(saved) == MODEL


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--spot=100", "--theta=40"], "exponential moment"),
        (["--spot=nan"], "--spot must be"),
        (["--spot=100", "--rate=nan"], "rate must be"),
        (["--forward=100", "--rate=nan"], "rate must be"),
        (["--spot=100", "--model=variance-gamma", "--sigma=1e200", "--nu=1"], "nu * sigma**2 must be"),
        (["--forward=1,2,3"], "--forward needs"),
        (["--spot=100", "--strike=1:1000", "--maturity=1:1000"], "the limit is"),
    ],
)
def test_bad_commands(words, message, capsys):
    assert main([*WORDS, "--strike=100", "--maturity=1", *words]) == 2
    assert message in capsys.readouterr().err


def test_a_rate_in_percent_draws_a_warning(capsys):
    assert main([*WORDS, "--spot=100", "--strike=100", "--maturity=1", "--rate=5"]) == 0
    assert "500% a year; for 5% give 0.05" in capsys.readouterr().err
