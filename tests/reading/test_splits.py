"""Splits: beside a column that shows them, and in prices alone."""

import math
import re
import warnings

import numpy as np
import pandas as pd
import pytest

import stochclock as sc

DAY = "2021-02-19"  # of row 14
RATIOS = {"2:1": 2, "3:1": 3, "7:1": 7, "20:1": 20, "3:2": 1.5, "4:3": 4 / 3, "5:4": 1.25, "5:2": 2.5}
RATIOS |= {"1:2": 0.5, "1:8": 0.125, "1:10": 0.1, "1:50": 0.02, "2:3": 2 / 3}


def assert_close(series, expected, atol=1e-12):
    np.testing.assert_allclose(series.returns, expected, rtol=0, atol=atol)


def frame(market, ratio, **columns):
    prices = market.close / np.where(np.arange(40) >= 14, ratio, 1)
    return pd.DataFrame({"Date": market.days, "Close": prices, **columns})


def test_the_returns_column_overrules_unadjusted_prices(cases):
    series = sc.read_returns(cases / "split.csv")
    assert (series.column, len(series.returns)) == ("RET", 7)
    assert (series.returns.mean(), series.returns.var(ddof=1)) == pytest.approx(
        (0.00303388, 5.67403e-05), 1e-5
    )
    assert "split or a payout of 2:1 on 2024-01-05" in series.describe()


def test_the_same_prices_alone_or_by_choice(cases):
    path = cases / "split.csv"
    for source, column in ((pd.read_csv(path).drop(columns="RET"), None), (path, "PRC")):
        with pytest.warns(UserWarning, match="split .*2:1 on 2024-01-05.*--adjust-splits"):
            sc.read_returns(source, column=column)
        adjusted = sc.read_returns(source, column=column, adjust_splits=True)
        assert_close(adjusted, sc.read_returns(path).returns[1:], atol=1e-6)


@pytest.mark.parametrize("text", RATIOS)
def test_prices_alone(market, text):
    prices = frame(market, RATIOS[text])
    with pytest.warns(UserWarning, match=f"a split of {text} on {DAY}") as caught:
        sc.read_returns(prices[::-1])
    assert len(caught) == 1
    assert_close(sc.read_returns(prices, adjust_splits=True), market.returns)
    day, ratio = re.search(r"--split (\S+)=(\S+)", str(caught[0].message)).groups()
    assert_close(sc.read_returns(prices, splits={day: ratio}), market.returns)


@pytest.mark.parametrize("ratio", [2, 1.1, 0.04])
@pytest.mark.parametrize(
    ("name", "spell"),
    [
        ("RET", np.expm1),
        ("Return", np.array),
        ("return", np.expm1),
        ("pct_chg", lambda r: 100 * np.expm1(r)),
        ("Change %", lambda r: [f"{100 * x:.10f}%" for x in np.expm1(r)]),
    ],
)
def test_returns_of_any_kind_beside_the_prices(market, ratio, name, spell):
    prices = frame(market, ratio, vwretd=np.cos(np.arange(40)) / 100, **{name: ["C", *spell(market.returns)]})
    series = sc.read_returns(prices[::-1])
    assert (series.column, series.skipped) == (name, {"with no value": (41,)})
    assert_close(series, market.returns)


def test_returns_that_have_the_split_themselves_are_not_trusted(market):
    raw = frame(market, 2)
    with pytest.warns(UserWarning, match=f"split of 2:1 on {DAY}"):
        sc.read_returns(raw.assign(Return=raw.Close.pct_change()))
    assert_close(sc.read_returns(frame(market, 1, Return=raw.Close.pct_change())), market.returns)


def test_dividends_leave_the_prices_in_use(market):
    series = sc.read_returns(frame(market, 1.01, RET=np.expm1(np.r_[0, market.returns])))
    assert series.column == "Close"
    assert "'RET' differs from the prices' returns on 1 row" in series.describe()


@pytest.mark.parametrize(
    ("name", "factors"),
    [
        ("CFACPR", [1.2] * 14 + [1] * 26),
        ("adj_factor", [5] * 14 + [6] * 26),
        ("split_coefficient", [1] * 14 + [1.2] + [1] * 25),
        ("Stock Splits", [0] * 14 + [1.2] + [0] * 25),
    ],
)
@pytest.mark.parametrize("ratio", [1.2, 1])
def test_a_column_of_factors_is_applied_unless_it_was(market, name, factors, ratio):
    assert_close(sc.read_returns(frame(market, ratio, **{name: factors})), market.returns)


def test_several_splits_and_a_denial(market):
    prices = frame(market, 2)
    prices.loc[17:, "Close"] *= 10
    with pytest.warns(UserWarning, match=f"2:1 on {DAY}.*1:10 on 2021-02-24"):
        sc.read_returns(prices)
    assert_close(sc.read_returns(prices, adjust_splits=True), market.returns)
    kept = sc.read_returns(prices, adjust_splits=True, splits={DAY: 1})
    assert_close(kept, market.returns - math.log(2) * (np.arange(39) == 13))


def test_without_dates_the_line_is_named(market):
    with pytest.warns(UserWarning, match="split of 4:1 on line 16"):
        sc.read_returns(frame(market, 4).Close)


def test_a_slip_that_the_next_row_undoes_is_no_split(market):
    prices = frame(market, 1)
    prices.loc[14, "Close"] /= 10
    with pytest.warns(UserWarning, match="or a slip"):
        assert sc.read_returns(prices, adjust_splits=True).returns.min() < -2


@pytest.mark.parametrize(
    ("splits", "message"),
    [
        ({DAY: "1:2"}, "show no split"),
        ({"2021-02-18": 2}, "show no split"),
        ({DAY: 0}, "new shares"),
        ([2], "mapping"),
    ],
)
def test_a_split_that_is_misstated(market, splits, message):
    with pytest.raises(ValueError, match=message):
        sc.read_returns(frame(market, 2), splits=splits)


def test_a_crash_among_large_moves_is_no_split(market):
    moves = market.returns.copy()
    moves[10:19] = [-0.03, -0.024, -0.053, -0.229, 0.052, 0.087, -0.04, 0, -0.086]
    assert_close(sc.read_returns(pd.Series(np.exp(np.cumsum(np.r_[5, moves]))), adjust_splits=True), moves)


def test_real_crashes_draw_no_warning_and_real_prices_show_a_split(market_data):
    stocks = pd.read_csv(market_data / "stocks_2013_2022.csv", index_col=0)
    samples = [pd.read_csv(market_data / f"{name}_2020.csv", index_col=0).Close for name in ("btc", "sp500")]
    for prices in [*samples, stocks.AMD[700:1200], stocks.BBY[:400]]:
        with warnings.catch_warnings(action="error"):
            real = sc.read_returns(prices).returns
        halved = prices / np.where(np.arange(len(prices)) < 150, 1, 2)
        assert_close(sc.read_returns(halved, adjust_splits=True), real)
