"""Real files, held against pandas told exactly how each is written."""

import datetime

import numpy as np
import pandas as pd
import pytest

import stochclock as sc

PRICE_FILES = {  # column, newest first, periods a year, options for pandas
    "sp500_2020": ("Close", False, 252, {}),
    "btc_2020": ("Close", False, 366, {}),
    "downloads/yahoo_old_null": ("Adj Close", False, 365, {}),
    "downloads/yfinance_multiheader": ("Close", False, 252, {"skiprows": [1, 2]}),
    "downloads/investing_com": ("Price", True, 365, {"thousands": ","}),
    "downloads/nasdaq_com": (" Close/Last", True, 252, {"converters": {1: lambda cell: float(cell[2:])}}),
    "downloads/fred_dot_missing": ("NASDAQCOM", False, 252, {"na_values": "."}),
    "downloads/coinmarketcap_semicolon": ("close", True, 365, {"sep": ";"}),
    "downloads/cryptodatadownload": ("Close", True, 365, {"skiprows": 1}),
    "downloads/binance_klines_ms": (4, False, 35040, {"header": None}),
    "downloads/metatrader5_tabs": ("<CLOSE>", False, 252, {"sep": "\t"}),
    "downloads/german_ariva": ("Schlusskurs", True, 252, {"sep": ";", "decimal": ",", "thousands": "."}),
}


@pytest.mark.parametrize("name", PRICE_FILES)
def test_price_file(market_data, name):
    column, newest_first, per_year, options = PRICE_FILES[name]
    prices = pd.read_csv(market_data / f"{name}.csv", **options)[column]
    series = sc.read_returns(market_data / f"{name}.csv")
    expected = np.diff(np.log(prices.dropna().to_numpy()[:: -1 if newest_first else 1]))
    np.testing.assert_allclose(series.returns, expected, rtol=0, atol=1e-14)
    assert series.per_year == per_year
    assert sum(map(len, series.skipped.values())) == prices.isna().sum()


@pytest.mark.parametrize("name", ["spx_2002-04-18", "btc_2020-05-21"])
def test_plain_chain(market_data, name):
    path = market_data / "options" / f"{name}.csv"
    frame, found = pd.read_csv(path), sc.read_quotes(path)
    for column in frame.columns.drop(["type", "expiry"]):
        np.testing.assert_allclose(getattr(found, column), frame[column], rtol=1e-15)
    assert found.is_call.all()


def test_cboe_chain(market_data):
    path = market_data / "options" / "cboe_spx_2024-01-05.csv"
    frame, found = pd.read_csv(path, skiprows=3), sc.read_quotes(path)
    years = (pd.to_datetime(frame["Expiration Date"]) - pd.Timestamp("2024-01-07")).dt.days / 365
    for side, suffix in ((found.is_call, ""), (~found.is_call, ".1")):
        bid, ask = frame["Bid" + suffix], frame["Ask" + suffix]
        usable = (years > 0) & (bid > 0) & (ask >= bid)
        np.testing.assert_allclose(found.price[side], ((bid + ask) / 2)[usable], rtol=1e-14)
        np.testing.assert_allclose(found.maturity[side], years[usable], rtol=1e-14)
        assert found.strike[side].tolist() == frame["Strike"][usable].tolist()
    assert found.spot == 4697.2402
    assert len(found.price) + sum(map(len, found.left_out.values())) == 2 * len(frame)


def test_yfinance_chain(market_data):
    path = market_data / "options" / "yfinance_aapl_calls.csv"
    frame, found = pd.read_csv(path).query("bid > 0"), sc.read_quotes(path)
    np.testing.assert_allclose(found.price, (frame["bid"] + frame["ask"]) / 2, rtol=1e-14)
    assert (found.valuation_date, set(found.maturity)) == (datetime.date(2025, 6, 17), {3 / 365})
    assert found.is_call.all()
