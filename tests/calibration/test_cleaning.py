"""Raw chains: forwards from parity, the filters, and the advice to use them."""

import json

import numpy as np
import pandas as pd
import pytest

import stochclock as sc
from stochclock._calibration.cleaning import Filters
from stochclock._calibration.given import UNSTATED
from stochclock._calibration.quotes import select
from stochclock.cli import main

TRUTH = sc.GaussianMixture(sc.TemperedStable(0.3, 500, 0.5), theta=-4)
ONE = {"c": 0.5, "kinds": "I", "degrees": 0}
# By days: no one rate and yield give these.
FORWARDS = {5: 100.1, 30: 100.4, 180: 99.0, 400: 103.5, 900: 108.0}
RATES = {5: 0.02, 30: 0.03, 180: 0.05, 400: 0.04, 900: 0.035}


def raw_chain():
    places = [
        (day, strike, side) for day in FORWARDS for strike in range(70, 135, 3) for side in ("call", "put")
    ]
    frame = pd.DataFrame(places, columns=["days", "strike", "type"])
    terms = {"forward": frame.days.map(FORWARDS), "rate": frame.days.map(RATES), "option": frame.type}
    return frame.assign(price=sc.price(TRUTH, strike=frame.strike, maturity=frame.days / 365, **terms))


CHAIN = raw_chain()


def selected(quotes, spot=None, rate=UNSTATED, clean=True, **filters):
    arrays = dict.fromkeys(("strike", "maturity", "price", "option", "forward"))
    own = Filters(**filters).settled(clean)
    return select(quotes, arrays, spot, rate, UNSTATED, "iv-rmse", clean=clean, filters=own)


def by_days(market, values):
    return dict(zip(np.round(market.terms.maturity * 365), values, strict=True))


@pytest.mark.usefixtures("one_start")
def test_a_raw_chain_without_a_spot_gives_back_its_model(tmp_path, capsys):
    CHAIN.to_csv(path := tmp_path / "raw.csv", index=False)
    assert main(["calibrate", str(path), "--clean", "--c=0.5", "--kinds=I", "--degrees=0", "--json"]) == 0
    out, err = capsys.readouterr()
    document = json.loads(out)
    assert "warning" not in err
    assert document["best"]["params"] == pytest.approx({"a": 0.3, "b": 500, "theta": -4}, rel=1e-6)
    for row, day in zip(document["by_expiry"], (30, 180, 400), strict=True):
        assert (row["forward"], row["discount"]) == pytest.approx(
            (FORWARDS[day], np.exp(-RATES[day] * day / 365))
        )

    rest, removed = CHAIN.assign(forward=CHAIN.days.map(FORWARDS)), []
    for rule in (
        "days >= 10",
        "days <= 730",
        "(type == 'call') == (strike > forward)",
        "0.8 <= strike / forward <= 1.2",
        "price >= 1e-4 * forward",
    ):
        removed.append(len(rest) - len(rest := rest.query(rule)))
    assert [row["removed"] for row in document["filters"]] == removed
    assert all(removed) and document["quotes"] == len(rest)


@pytest.mark.parametrize(
    "wider",
    [
        {"min_days": 5},
        {"max_days": np.inf},
        {"keep_in_the_money": True},
        {"max_moneyness": 0.3},
        {"min_price": 0},
    ],
    ids=lambda wider: next(iter(wider)),
)
def test_each_filter_has_its_option(wider):
    assert set(selected(CHAIN, **wider).labels) > set(selected(CHAIN).labels)


def test_a_filter_alone_leaves_the_rest_as_it_is():
    selection = selected(CHAIN.query("days == 180"), spot=99, rate=0.0, clean=False, max_moneyness=0.03)
    assert sorted(selection.market.terms.strike) == [97, 97, 100, 100]
    assert set(selection.market.forward) == {99}


def test_stale_quotes_do_not_move_the_forwards():
    stale = CHAIN.assign(price=CHAIN.price + 2 * ((CHAIN.type == "call") & CHAIN.strike.isin([91, 100])))
    market = selected(stale).market
    assert by_days(market, market.forward) == pytest.approx({day: FORWARDS[day] for day in (30, 180, 400)})


def test_expiries_with_one_pair_or_none():
    chain = CHAIN.query("type == 'call' or (days == 180 and strike == 100) or days not in (180, 400)")
    selection = selected(chain)
    market = selection.market
    assert by_days(market, market.terms.rate) == pytest.approx({30: 0.03, 180: 0.03 + 0.005 * 150 / 870})
    assert by_days(market, market.forward)[180] == pytest.approx(99, rel=2e-4)
    assert len(selection.left_out["without a forward"]) == 22
    market = selected(chain, spot=100, rate=0.03).market
    assert by_days(market, market.forward)[400] == pytest.approx(100 * np.exp(0.03 * 400 / 365))


def test_what_parity_cannot_give_is_said():
    calls = CHAIN.query("type == 'call'")
    assert "not from parity" in selected(calls, spot=100).doubts[0]
    assert "give it with --rate" in selected(CHAIN.query("type == 'call' or strike == 100")).doubts[0]
    with pytest.raises(ValueError, match=r"no expiry has a call and a put .* give the spot"):
        selected(calls)


@pytest.mark.parametrize(
    ("filters", "message"),
    [
        ({"min_days": 800}, "above max_days"),
        ({"min_price": -1}, "--min-price"),
        ({"max_moneyness": "wide"}, "--max-moneyness"),
        ({"keep_in_the_money": "no"}, "True or False"),
        ({"min_price": 1}, "widen the filters .*--min-price"),
    ],
)
def test_bad_filters(filters, message):
    with pytest.raises(ValueError, match=message):
        sc.calibrate(CHAIN, clean=True, **filters)


@pytest.mark.usefixtures("one_start")
def test_a_fit_that_junk_spoils_draws_the_advice():
    chain = CHAIN.assign(forward=CHAIN.days.map(FORWARDS), rate=CHAIN.days.map(RATES))
    chain = chain.query("(type == 'call') == (strike > forward)")
    with pytest.warns(UserWarning, match="points off on .* --clean"):
        sc.calibrate(chain.assign(price=chain.price.clip(0.05)), **ONE, objective="rmse")


def test_the_whole_cboe_file(market_data):
    quotes = sc.read_quotes(
        market_data / "options" / "cboe_spx_2024-01-05_whole.csv", valuation_date="2024-01-05"
    )
    assert any(
        "raw chain" in doubt and "--clean" in doubt
        for doubt in selected(quotes, rate=0.05, clean=False).doubts
    )
    selection = selected(quotes)
    assert not selection.doubts and 5500 < selection.labels.size < 6500
    cleaned = pd.read_csv(market_data / "options" / "spx_2024-01-05_cleaned.csv")
    found = by_days(selection.market, selection.market.forward)
    assert cleaned.days.map(found).to_numpy() == pytest.approx(cleaned.forward.to_numpy(), rel=1e-4)
