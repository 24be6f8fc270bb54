"""Several assets from a file with a row for each date and asset."""

import io

import numpy as np
import pandas as pd
import pytest

import stochclock as sc

ASSETS = ["AAA", "LOW", "BRK.B"]


@pytest.fixture
def prices():
    days = pd.bdate_range("2020-01-01", periods=60, name="Date")
    moves = np.random.default_rng(1).laplace(0, 0.01, (60, 4))
    return pd.DataFrame(100 * np.exp(moves.cumsum(axis=0)), days, [*ASSETS, "OTHER"])


def long(prices, naming="Symbol"):
    rows = prices.reset_index().melt("Date", var_name=naming, value_name="Close")
    return rows.assign(Low=rows.Close - 1)


def read(frame, **options):
    return sc.read_returns(io.StringIO(frame.to_csv(index=False)), **{"columns": ASSETS} | options)


def expected(prices):
    return np.log(prices[ASSETS].dropna()).diff()[1:]


@pytest.mark.parametrize("naming", ["Symbol", "Name", "Stock"])
@pytest.mark.parametrize("order", ["by asset", "by date", "newest first"])
def test_the_rows_give_what_a_column_for_each_asset_gives(prices, naming, order):
    rows = long(prices, naming)
    rows = rows if order == "by asset" else rows.sort_values("Date", ascending=order == "by date")
    series = read(rows, columns=["aaa", "low", "BRK.B"])
    np.testing.assert_allclose(series.returns, expected(prices), atol=1e-14)
    assert (series.columns, series.per_year, series.skipped) == (tuple(ASSETS), 252, {})


@pytest.mark.parametrize("keep_empty_rows", [False, True])
def test_a_date_that_assets_lack_is_counted_once(prices, keep_empty_rows):
    prices.iloc[:5, 1] = prices.iloc[20, [0, 2]] = prices.iloc[30] = prices.iloc[40, 3] = np.nan
    series = read(long(prices) if keep_empty_rows else long(prices).dropna())
    np.testing.assert_allclose(series.returns, expected(prices), atol=1e-14)
    assert "53 of 59 dates" in series.describe()
    assert sc.fit_joint(series, c=0.5, kinds="I", degrees=0).lacking == 6 + keep_empty_rows


def test_another_column_of_the_rows(prices):
    np.testing.assert_allclose(read(long(prices), column="Low").returns, expected(prices - 1), atol=1e-14)


@pytest.mark.parametrize("columns", [ASSETS, [10001, 10002, 10003]])
def test_a_research_file_by_tickers_or_identifiers_with_a_split(prices, columns):
    rows = long(prices, "TICKER").rename(columns={"Close": "PRC"}).drop(columns="Low")
    rows = rows.assign(PERMNO=10001 + rows.index // 60, RET=rows.groupby("TICKER").PRC.pct_change())
    rows.loc[90:119, "PRC"] /= 2
    series = read(rows, columns=columns)
    np.testing.assert_allclose(series.returns, expected(prices), atol=1e-12)
    np.testing.assert_allclose(read(rows, columns=columns, returns=True).returns, series.returns, atol=1e-12)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"columns": ["AAA", "ZZZ"]}, "no row has 'ZZZ' in column 'Symbol'; --columns may name 'AAA', 'LOW'"),
        ({"columns": ["YYY", "ZZZ"]}, "no row has 'YYY'"),
        ({"columns": ["AAA", "aaa"]}, "names the asset 'aaa' twice"),
        ({"columns": ["Close", "Hihg"], "where": {"Symbol": "AAA"}}, "no column 'Hihg'"),
        ({"where": {"Symbol": "AAA"}}, "no row of 'LOW' has a date and matches --where"),
        ({"date_column": "none"}, "need dates to be aligned by"),
    ],
)
def test_refusals(prices, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(long(prices), **options)
