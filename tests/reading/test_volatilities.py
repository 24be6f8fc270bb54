"""Implied volatilities, rates and the unit of strikes."""

import numpy as np
import pandas as pd
import pytest

import stochclock as sc

STRIKES, DAYS = np.array([80, 90, 100, 110, 125]), np.array([73, 146, 365])
GRID = pd.DataFrame(0.2 + (100 - STRIKES[:, None]) / 500 + DAYS / 36500, STRIKES, DAYS / 365).round(6)
LONG = GRID.stack().rename_axis(["strike", "maturity"]).reset_index(name="x")


def assert_surface(found, spot=100):
    actual = sorted(zip(found.strike * 100 / spot, found.maturity, found.volatility, strict=True))
    np.testing.assert_allclose(actual, LONG, rtol=1e-12)
    terms = {
        "strike": found.strike,
        "maturity": found.maturity,
        "option": np.where(found.is_call, "call", "put"),
    }
    rate = 0 if found.rate is None else found.rate
    assert sc.implied_volatility(found.price, spot=spot, rate=rate, **terms) == pytest.approx(
        found.volatility
    )


def test_bid_and_ask_volatilities(cases):
    found = sc.read_quotes(cases / "implied_vols.csv", spot=100)
    assert found.volatility == pytest.approx([0.245, 0.205, 0.185, 0.235, 0.205, 0.19])
    assert found.is_call.tolist() == [False, True, True] * 2
    chosen = sc.read_quotes(cases / "implied_vols.csv", spot=100, column="BID_IV", option="call")
    assert (chosen.volatility[0], chosen.is_call.all()) == (0.24, True)


@pytest.mark.parametrize("spell", [lambda x: x, lambda x: 100 * x, lambda x: (100 * x).map("{:.4f}%".format)])
@pytest.mark.parametrize("name", ["iv", "impl_volatility", "Implied Vol", "sigma", "vol", "IVMid", "mark_iv"])
def test_a_column_in_any_unit(name, spell):
    assert_surface(sc.read_quotes(LONG.assign(x=spell(LONG.x)).rename(columns={"x": name}), spot=100))


def test_which_column_is_quoted():
    frame = LONG.rename(columns={"x": "IV"}).assign(Vol=7, hist_vol=0.5, type="C")
    assert_surface(sc.read_quotes(frame.assign(Close=100)))
    frame["price"] = 30 - frame.strike / 5
    assert sc.read_quotes(frame, spot=100).volatility is None
    assert_surface(sc.read_quotes(frame, spot=100, quote_kind="volatility"))


@pytest.mark.parametrize("title", ["", "Implied volatilities\n"])
def test_volatilities_do_not_pass_for_prices(quotes, title):
    scale = 100 if title else 1
    text = title + LONG.assign(x=scale * LONG.x, type="C").rename(columns={"x": "mid"}).to_csv(index=False)
    with pytest.raises(ValueError, match=r"may hold implied volatilities.*--quote-kind volatility"):
        quotes(text, spot=100)
    assert_surface(quotes(text, spot=100, quote_kind="volatility"))


def test_an_unclear_unit_and_stray_values(quotes):
    text = "strike,T,iv\n90,1,3.1\n100,1,3\n110,1,3.2\n120,1,0.00001"
    with pytest.raises(ValueError, match="--quote-kind volatility-percent"):
        quotes(text)
    found = quotes(text, quote_kind="volatility-percent")
    assert (found.volatility[1], found.left_out) == (0.03, {"with a stray volatility": (5,)})


MATURITY_LABELS = {
    "years": DAYS / 365,
    "days": DAYS,
    "terms": ["73D", "146D", "1Y"],
    "dates": pd.Timestamp("2024-01-02") + pd.to_timedelta(DAYS, "D"),
    "prefixed": [f"T={years}" for years in DAYS / 365],
}


@pytest.mark.parametrize("labels", MATURITY_LABELS)
@pytest.mark.parametrize("corner", [None, "Strike", "Maturity"])
@pytest.mark.parametrize("turn", [lambda grid: grid, lambda grid: 100 * grid.T])
def test_a_matrix_either_way_round(quotes, labels, corner, turn):
    grid = turn(GRID.set_axis(MATURITY_LABELS[labels], axis=1)).rename_axis(corner)
    day = "2024-01-02" if labels == "dates" else None
    if labels == "days" and corner and (corner == "Strike") != (grid.index[0] == 80):
        with pytest.raises(ValueError, match="may be the rows"):  # both edges surround the spot
            quotes(grid.to_csv(), spot=100)
        return
    assert_surface(quotes(grid.to_csv(), spot=100, valuation_date=day))
    assert_surface(sc.read_quotes(grid, spot=100, valuation_date=day))


@pytest.mark.parametrize(
    "text",
    [
        "Implied volatilities\nSpot: 100\n\n" + GRID.rename_axis("K\\T").to_csv(sep=";", decimal=","),
        "Spot,100\n,Days to expiry,,\n" + GRID.set_axis(DAYS, axis=1).to_csv() + "Source: a broker",
        "Spot = 100\n" + GRID.T.to_string(),
        "Spot: 100\n" + LONG.pivot_table(index="strike", columns="maturity", values=["x"]).to_csv(),
        "Spot: 100\n" + GRID.to_csv() + "Rate,0.01,0.02,0.03",
        GRID.T.rename_axis("Tenor").assign(Spot=100, Rate=[0.01, 0.02, 0.03]).to_csv(),
        "Spot: 100\nBid vols\n" + GRID.to_csv() + "\nAsk vols\n" + (GRID + 0.01).to_csv(),
    ],
    ids=range(7),
)
def test_matrix_layouts(quotes, text):
    found = quotes(text)
    assert_surface(found)
    assert found.rate is None or found.rate.tolist() == [
        {0.2: 0.01, 0.4: 0.02, 1: 0.03}[t] for t in found.maturity
    ]


def test_strikes_relative_to_the_spot(quotes):
    labels = ["80%", "90%", "ATM", "110%", "125%"]
    assert_surface(quotes(GRID.set_axis(labels).T.to_csv(), spot=950), 950)
    with pytest.warns(UserWarning, match="strike over the spot"):
        assert_surface(quotes(GRID.set_axis(STRIKES / 100).rename_axis("Moneyness").to_csv(), spot=950), 950)
    with pytest.raises(ValueError, match=r"percentages of it, give --strike-scale 9\.5"):
        quotes(GRID.to_csv(), spot=950)
    assert_surface(quotes(GRID.to_csv(), spot=950, strike_scale=9.5), 950)


def test_a_matrix_of_prices_is_not_taken_for_percentages(quotes):
    text = "Strike,0.25,0.5\n90,11,12.5\n100,4,5.6\n110,1,2.2"
    with pytest.raises(ValueError, match="say which with --quote-kind"):
        quotes(text, spot=100)
    for found in (quotes(text, spot=100, quote_kind="price"), quotes("Call prices\n" + text, spot=100)):
        assert (found.price.tolist(), found.is_call.all()) == ([11, 12.5, 4, 5.6, 1, 2.2], True)


@pytest.mark.parametrize(
    "text", ["Delta,1M,3M\n25,0.2,0.2\n50,0.2,0.2", "Tenor,10D,25D\n1M,0.2,0.2\n3M,0.2,0.2"]
)
def test_a_matrix_by_delta_is_refused(quotes, text):
    with pytest.raises(ValueError, match="delta"):
        quotes(text, spot=40)


@pytest.mark.parametrize(
    ("name", "cells", "field"),
    [
        ("rate", (0.02, 0.03), "rate"),
        ("r", (2, 3), "rate"),
        ("Risk-free rate", ("2%", "3%"), "rate"),
        ("discount factor", np.exp([-0.02, -0.06]), "rate"),
        ("div_yield", (0.02, 0.03), "dividend"),
    ],
)
def test_a_rate_for_each_row(quotes, name, cells, field):
    found = quotes(f"strike,T,call,{name}\n100,1,6,{cells[0]}\n90,1,0,1\n100,2,9,{cells[1]}")
    assert getattr(found, field) == pytest.approx([0.02, 0.03])


@pytest.mark.parametrize("name", ["dttrade", "tdate", "TRD_DT", "Trade Date"])
def test_the_date_of_trade_is_not_that_of_settlement(quotes, name):
    found = quotes(f"strike,call,dtexpiry,Settle Date,{name}\n100,4,2024-04-02,2024-01-04,20240102")
    assert found.maturity.tolist() == [91 / 365]


def test_the_date_of_trade(cases):
    packed = pd.read_csv(cases / "trade_date.csv").replace("-", "", regex=True).rename(columns=str.upper)
    for source in (cases / "trade_date.csv", packed):
        found = sc.read_quotes(source)
        assert (found.maturity.tolist(), found.is_call.all(), found.spot) == ([91 / 365] * 4, True, 100)


@pytest.mark.parametrize("strike_scale", [None, 0.001, 1000])
def test_strikes_in_thousandths(cases, strike_scale):
    found = sc.read_quotes(cases / "strikes_in_thousandths.csv", spot=100, strike_scale=strike_scale)
    assert (found.strike.tolist(), found.strike_scale) == ([3, 90, 100, 110, 120, 90, 100, 110], 0.001)


def chain(strikes, option, unit=1, spot=100):
    model = sc.GaussianMixture(sc.Gamma(a=2, b=40), theta=-1)
    prices = sc.price(model, spot=spot, strike=strikes, maturity=0.25, option=option)
    return pd.DataFrame({"strike": np.multiply(strikes, unit), "T": 0.25, "type": option, "price": prices})


@pytest.mark.parametrize("unit", [1, 10, 100, 1000, 0.01])
@pytest.mark.parametrize("option", ["call", "put"])
def test_any_power_of_ten_is_found(unit, option):
    strikes = [0.1, 5, 10, 20, 30, 90, 95, 100, 105, 110, 300]
    frame = chain(strikes, option, unit).query("price > 0")
    assert sc.read_quotes(frame, spot=100).strike == pytest.approx(frame.strike / unit)


def test_a_wing_alone_is_left_as_it_is_or_asked_about():
    strikes = [60, 65, 70, 75]
    assert sc.read_quotes(chain(strikes, "put"), spot=100).strike.tolist() == strikes
    with pytest.raises(ValueError, match=r"give --strike-scale 0\.001"):
        sc.read_quotes(chain(strikes, "put", 1000), spot=100)


def test_a_mistyped_spot_or_scale_is_not_hidden():
    frame = chain([90, 95, 105, 110], ["put", "put", "call", "call"])
    with pytest.raises(ValueError, match=r"check the spot \(--spot\)"):
        sc.read_quotes(frame, spot=1000)
    with pytest.raises(ValueError, match=r"give --strike-scale 0\.001"):
        sc.read_quotes(frame.assign(strike=1000 * frame.strike), spot=100, strike_scale=0.01)


def test_a_whole_export_of_optionmetrics(cases):
    extra = {"secid": 108105, "symbol_flag": 1, "index_flag": 1, "am_settlement": 0, "expiry_indicator": "w"}
    frame = pd.read_csv(cases / "strikes_in_thousandths.csv", parse_dates=["date", "exdate"])
    frame = frame.assign(**extra, impl_volatility=0.2, forward_price=None, cfadj=1, contract_size=100)
    assert sc.read_quotes(frame).spot is None
    assert sc.read_quotes(frame.assign(forward_price=100)).strike.max() == 120
    with pytest.raises(ValueError, match="--where 'secid=101594'"):
        sc.read_quotes(pd.concat([frame, frame.assign(secid=101594)]))


def test_one_expiry_is_refused_for_several(quotes):
    text = "strike,series,call\n95,A1,9\n100,A1,6\n95,B1,12\n100,B1,9"
    with pytest.raises(ValueError, match="more than the one expiry"):
        quotes(text, expiry="2024-04-19", valuation_date="2024-03-14")
