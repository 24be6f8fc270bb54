"""What a calibration makes of volatilities, rates, units and losses, before it searches."""

import io
import json

import numpy as np
import pandas as pd
import pytest

import stochclock as sc
from stochclock._calibration.given import UNSTATED
from stochclock._calibration.quotes import select
from stochclock.cli import main

TRUTH = sc.GaussianMixture(sc.TemperedStable(2, 8, 0.5, kind="II", n=2), theta=-3)
STRIKES, MATURITIES = (array.ravel() for array in np.meshgrid([80, 90, 101, 110, 125], [0.2, 1.0]))
RATES = np.where(MATURITIES < 1, 0.02, 0.05)
TERMS = {"strike": STRIKES, "maturity": MATURITIES, "rate": RATES}
FOUND = sc.greeks(TRUTH, spot=100, **TERMS)
CALLS = pd.DataFrame({**TERMS, "type": "call", "price": FOUND.price})
SMILES = pd.DataFrame({**TERMS, "iv": FOUND.implied_volatility})


def selected(quotes, spot=100, rate=UNSTATED, **options):
    arrays = dict.fromkeys(("strike", "maturity", "price", "option", "forward"))
    return select(quotes, arrays, spot, rate, UNSTATED, "mape", **options)


@pytest.mark.usefixtures("one_start")
def test_volatilities_with_a_rate_for_each_row_give_back_their_model(tmp_path, capsys):
    SMILES.assign(iv=100 * SMILES.iv).to_csv(tmp_path / "smiles.csv")
    words = "--spot=100 --c=0.5 --kinds=II --degrees=2 --json"
    assert main(["calibrate", str(tmp_path / "smiles.csv"), *words.split()]) == 0
    out, err = capsys.readouterr()
    assert json.loads(out)["best"]["params"] == pytest.approx({"a": 2, "b": 8, "theta": -3}, rel=1e-6)
    assert "the rate 0.02 to 0.05 (from column 'rate')" in err and "warning" not in err


@pytest.mark.parametrize("rate", [0.0, 0.1])
def test_a_given_rate_overrules_the_column_and_prices_the_volatilities(rate):
    market = selected(sc.read_quotes(SMILES), rate=rate).market
    assert set(market.terms.rate) == {rate}
    assert market.volatility == pytest.approx(SMILES.iv, rel=1e-9)
    assert not market.terms.intrinsic.any()


def test_the_dax_surface(market_data):
    path = market_data / "options" / "dax_2002-07-05.csv"
    frame, market = pd.read_csv(path), selected(path, spot=4468.17).market
    assert market.volatility == pytest.approx(frame.implied_vol, rel=1e-9)
    assert market.terms.rate.tolist() == frame.rate.tolist()
    assert market.terms.maturity == pytest.approx(frame.days / 365)


def test_rates_that_cannot_be_read_are_not_taken_as_zero():
    with pytest.raises(ValueError, match=r"no clear unit.*--rate"):
        selected(SMILES.assign(rate=0.5))
    assert not selected(SMILES.assign(rate=0.5), rate=0.005).doubts
    titled = io.StringIO("Interest rate: 3%\n" + SMILES.drop(columns="rate").to_csv())
    assert "taken as 0, not from line 1" in selected(titled).doubts[0]


def test_strikes_are_held_against_a_spot_that_comes_late():
    quotes = sc.read_quotes(CALLS.assign(strike=1000 * STRIKES))
    assert selected(quotes).market.terms.strike.tolist() == STRIKES.tolist()
    assert "multiplied by 0.001" in selected(quotes).doubts[0]
    assert not selected(quotes, strike_scale=0.001).doubts
    arrays = {
        "strike": 1000 * STRIKES,
        "maturity": MATURITIES,
        "price": FOUND.price,
        "option": None,
        "forward": None,
    }
    assert "strike_scale=0.001" in select(None, arrays, 100, 0, 0, "mape").doubts[0]


def test_a_spot_that_spoils_one_side_stops_it():
    puts = CALLS.assign(type="put", price=sc.price(TRUTH, spot=100, option="put", **TERMS))
    with pytest.raises(ValueError, match=r"of 10 calls lie outside .* check the spot"):
        selected(pd.concat([CALLS, puts]), spot=125)


@pytest.mark.parametrize(
    ("change", "remedy"),
    [
        ({"price": 0}, "--max-left-out 0.67"),
        ({"maturity": 0}, "check the day"),
        ({"price": 500}, "check the spot"),
    ],
)
def test_most_quotes_left_out(change, remedy):
    frame = pd.concat([CALLS, CALLS.assign(**change), CALLS.assign(**change)])
    with pytest.raises(ValueError, match=remedy):
        selected(frame)
    assert selected(frame, max_left_out=0.67).labels.size == 10


def test_a_second_table_draws_a_warning():
    text = f"AAPL\n{CALLS.to_csv()}\nMSFT\n{CALLS.to_csv()}"
    assert "only table 1 ('AAPL'" in selected(io.StringIO(text)).doubts[0]
