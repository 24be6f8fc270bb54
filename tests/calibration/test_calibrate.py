"""Calibration in Python."""

import csv
import io
import pickle
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import stochclock as sc
from stochclock._calibration.families.levy import Levy
from stochclock._calibration.quotes import select

TRUTH = sc.GaussianMixture(sc.TemperedStable(2, 8, 0.5, kind="II", n=2), theta=-3)
STRIKES, MATURITIES = (array.ravel() for array in np.meshgrid([75, 90, 100, 110, 130], [0.05, 0.3, 1.0]))
TERMS = {"spot": 100, "strike": STRIKES, "maturity": MATURITIES, "rate": 0.03, "dividend": 0.01}
TERMS["option"] = np.where(STRIKES < 100, "put", "call")
PRICES = sc.price(TRUTH, **TERMS)
NOISY = PRICES * np.exp(np.random.default_rng(0).normal(0, 0.03, PRICES.size))
ONE = {"c": 0.5, "kinds": "II", "degrees": 2}
MARKETS = {
    "spx_2002-04-18.csv": {"spot": 1124.47, "rate": 0.019, "dividend": 0.012},
    "btc_2020-05-21.csv": {},
}


@pytest.mark.parametrize("place", range(8))
def test_the_reference_minima(place, reference, market_data):
    row = list(csv.DictReader((reference / "calibration.csv").read_text().splitlines()))[place]
    grid = {"c": float(row["c"]), "kinds": row["kind"], "degrees": float(row["n"])}
    best = sc.calibrate(market_data / "options" / row["file"], **MARKETS[row["file"]], **grid).best
    assert best.status == "ok"
    assert best.mape_percent <= float(row["mape_percent"]) + 0.001


@pytest.mark.parametrize("objective", ["mape", "rmse", "iv-rmse"])
def test_exact_prices_give_back_their_model(objective):
    best = sc.calibrate(price=PRICES, **TERMS, **ONE, objective=objective).best
    assert best.params == pytest.approx({"a": 2, "b": 8, "theta": -3}, rel=1e-7)
    assert best.status == "ok"
    assert best.model.log_laplace(-1) == pytest.approx(0.02)


@pytest.mark.usefixtures("one_start")
def test_each_objective_is_what_it_says_and_is_least_in_its_own_fit():
    names = {"mape": "mape_percent", "rmse": "rmse", "iv-rmse": "iv_rmse"}
    rows = {
        name: sc.calibrate(price=NOISY, **TERMS, **ONE, objective=key).best for key, name in names.items()
    }
    for name, row in rows.items():
        found = sc.price(row.model, **TERMS)
        gaps = sc.implied_volatility(found, **TERMS) - sc.implied_volatility(NOISY, **TERMS)
        assert row.mape_percent == pytest.approx(100 * np.mean(np.abs(found / NOISY - 1)))
        assert row.rmse == pytest.approx(np.sqrt(np.mean((found - NOISY) ** 2)))
        assert row.iv_rmse == pytest.approx(np.sqrt(np.mean(gaps**2)))
        assert all(getattr(row, name) < getattr(other, name) for other in rows.values() if other is not row)


@pytest.mark.usefixtures("one_start")
def test_a_grid_has_every_row_wherever_it_runs():
    grid = {"c": 0.5, "kinds": ["III", "II"], "degrees": [0, 2]}
    steps = []
    result = sc.calibrate(price=PRICES, **TERMS, **grid, progress=lambda *step: steps.append(step))
    assert [(row.kind, row.n) for row in result.rows] == [("III", 0), ("III", 2), ("II", 0), ("II", 2)]
    assert [row.model.clock.kind for row in result.rows] == ["III", "III", "II", "II"]
    assert result.best is result.rows[3] is result.ranked[0]
    assert steps == [(done, 3) for done in range(4)]
    with ThreadPoolExecutor(2) as executor:
        assert sc.calibrate(price=PRICES, **TERMS, **grid, executor=executor).rows == result.rows
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


@pytest.mark.parametrize(
    ("free", "grid"), [("c", {"c": 0.2}), ("n", {"degrees": 0}), (["n", "c"], {"c": 0.3, "degrees": 1})]
)
@pytest.mark.usefixtures("one_start")
def test_free_parameters(free, grid):
    result = sc.calibrate(price=PRICES, **TERMS, **(ONE | grid), free=free)
    assert result.refined == (result.best,)
    assert (result.best.n, result.best.c) == pytest.approx((2, 0.5), rel=1e-4)


def test_a_boundary_is_reported():
    prices = sc.price(sc.JumpDiffusion(sc.InverseGaussian(0.2, 4)), **TERMS)  # no upward jumps at all
    kept = {name: TERMS[name][prices > 0] for name in ("strike", "maturity", "option")}
    with pytest.warns(UserWarning, match="boundary: .*no upward jumps"):
        best = sc.calibrate(price=prices[prices > 0], **(TERMS | kept), c=0.5, degrees=0).best
    assert best.status == "boundary"
    assert np.isfinite(best.model.log_laplace(-1))


def test_a_flat_smile_ends_at_blacks_model():
    prices = sc.price(sc.ConstantMixture(sc.Poisson(1), kappa1=0, kappa2=0, sigma=0.3), **TERMS)
    with pytest.warns(UserWarning, match="Black's model"):
        assert sc.calibrate(price=prices, **TERMS, c=0, degrees=0, objective="rmse").best.rmse < 1e-5


@pytest.mark.usefixtures("one_start")
def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr("stochclock._calibration.descent.MOST_STEPS", 0)
    with pytest.warns(UserWarning, match="1 of 1 calibrations are in doubt"):
        assert sc.calibrate(price=NOISY, **TERMS, **ONE).best.status == "unconverged"


@pytest.mark.usefixtures("one_start")
def test_a_model_that_cannot_be_priced_keeps_its_row(monkeypatch):
    build = Levy.build

    def unless_regulated(family, point):
        if family.choice.clock.n:
            raise OverflowError
        return build(family, point)

    monkeypatch.setattr(Levy, "build", unless_regulated)
    with pytest.warns(UserWarning, match="1 of 2 calibrations are in doubt"):
        result = sc.calibrate(price=PRICES, **TERMS, **(ONE | {"degrees": [2, 0]}))
    assert [row.status for row in result.rows] == ["failed", "ok"]
    assert "failed [1]" in str(result)
    with pytest.raises(ArithmeticError, match="no model could be calibrated"):
        sc.calibrate(price=PRICES, **TERMS, **ONE)


@pytest.mark.usefixtures("one_start")
def test_bad_quotes_are_reported_and_left_out():
    bad = [(100, 1, np.nan), (100, -0.1, 5), (100, 1, 0), (50, 1, 40), (150, 1, -1), (100, 1, 100)]
    strike, maturity, price = np.hstack([[STRIKES, MATURITIES, PRICES], np.transpose(bad)])
    terms = {"strike": strike, "maturity": maturity, "option": [*TERMS["option"], *["call"] * len(bad)]}
    with pytest.warns(UserWarning, match=r"left out 6 quotes: 1 missing \(position 15\)"):
        result = sc.calibrate(price=price, **(TERMS | terms), **ONE)
    assert list(result.left_out.values()) == [(15,), (16,), (17,), (18, 19), (20,)]
    assert result.compare()["model_price"] == pytest.approx(PRICES, abs=1e-8)
    with pytest.raises(ValueError, match="row must be"):
        result.compare(0)


@pytest.mark.usefixtures("one_start")
def test_forwards_overrule_the_spot():
    forwards = 100 * np.exp(0.02 * MATURITIES)
    lines = [
        ",".join(map(str, row))
        for row in zip(STRIKES, MATURITIES, TERMS["option"], PRICES, forwards, strict=True)
    ]
    text = "\n".join(["strike,maturity,type,price,forward", *lines])
    result = sc.calibrate(io.StringIO(text), spot=95, rate=0.03, **ONE)
    assert result.best.mape_percent < 1e-7
    assert result.compare()["forward"] == pytest.approx(forwards)


@pytest.mark.usefixtures("one_start")
def test_a_long_chain_is_fitted_as_a_whole():
    terms = {"spot": 100, "strike": np.linspace(80, 120, 20), "maturity": np.linspace(0.1, 1, 14)[:, None]}
    prices = sc.price(TRUTH, **terms)
    assert sc.calibrate(price=prices, **terms, **ONE).best.params["b"] == pytest.approx(8)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"spot": None}, "neither a spot nor forwards"),
        ({"spot": 1e-3}, "need 3 quotes with time value.*check the spot"),
        ({"price": None}, "price is missing"),
        ({"price": [1, 2]}, "do not broadcast"),
        ({"price": np.ones((5000, 15))}, "at most 50,000"),
        ({"quotes": [1, 2, 3]}, "quotes must be"),
        ({"rate": np.nan}, "rate must be"),
        ({"objective": "mse"}, "objective must be"),
        ({"free": "a"}, "free must be"),
        ({"package": 3}, "package must be"),
        ({"c": 1}, "c must lie"),
        ({"degrees": range(10**9)}, "too many"),
    ],
)
def test_refusals(change, message):
    with pytest.raises(ValueError, match=message):
        sc.calibrate(**({"price": PRICES} | TERMS | ONE | change))


def doubts(**given):
    """What `calibrate` warns of before it searches."""
    market = {name: given.pop(name, 0) for name in ("spot", "rate", "dividend")}
    return " ".join(
        select(None, {"option": None, "forward": None} | given, **market, objective="mape").doubts
    )


def test_forwards_that_break_parity_draw_a_warning():
    terms = {"spot": 100, "strike": [[[98]], [[102]]], "maturity": [[0.5], [1]], "option": ["call", "put"]}
    prices = sc.price(TRUTH, **terms, rate=0.1)
    assert not doubts(price=prices, **terms, rate=0.1)
    assert re.search(r"higher .* 9\.\d% a year", doubts(price=prices, **terms))


def test_quotes_that_are_fewer_than_they_seem_draw_a_warning():
    terms = {"spot": 100, "strike": [100, 105, 110], "maturity": 1}
    assert not doubts(price=[9, 7, 5], **terms)
    assert "(3, 1) and was repeated to fill (3, 3)" in doubts(price=[[9], [7], [5]], **terms)
    assert "only 2 pairs" in doubts(price=[9, 7, 7.1], **terms | {"strike": [100, 105, 105]})


@pytest.mark.usefixtures("one_start")
def test_a_data_frame_and_its_column_of_rates():
    frame = pd.DataFrame({**TERMS, "price": PRICES}).iloc[::-1]
    assert sc.calibrate(frame, rate=0.03, dividend=0.01, **ONE).best.params["b"] == pytest.approx(8)
    best = sc.calibrate(frame, **ONE).best
    assert (best.params["b"], best.model.log_laplace(-1)) == pytest.approx((8, 0.02))


@pytest.mark.usefixtures("one_start")
def test_a_masked_quote_is_missing():
    prices = np.ma.masked_equal(np.r_[1.0, PRICES[1:]], 1.0)
    with pytest.warns(UserWarning, match="1 missing"):
        assert sc.calibrate(price=prices, **TERMS, **ONE).best.mape_percent < 1e-6
