"""Frames of pandas and polars, and workbooks that a program wrote."""

import io
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import stochclock as sc


def assert_close(series, expected):
    np.testing.assert_allclose(series.returns, expected, rtol=0, atol=1e-13)


@pytest.mark.parametrize(
    ("index", "per_year"),
    [
        (pd.bdate_range("2024-01-02", periods=40).strftime("%Y%m%d").astype(int), 252),
        (pd.period_range("2020-01", periods=40, freq="M").strftime("%Y%m").astype(int), 12),
        (pd.RangeIndex(1980, 2020), 1),
        (pd.Index(1700000000 + 3600 * np.arange(40)), 365 * 24),
        *(
            (pd.period_range("2020-01", periods=40, freq=f), n)
            for f, n in [("W", 52), ("W-FRI", 52), ("Q", 4), ("Y", 1)]
        ),
        (pd.date_range("2020-12-01", periods=40, freq="W").strftime("%G-W%V"), 52),
    ],
    ids=range(9),
)
def test_an_index_of_dates_newest_first(market, read, index, per_year):
    frame = pd.DataFrame({"Close": market.close}, index)[::-1]
    for series in (sc.read_returns(frame), sc.read_returns(frame.Close), read(frame.to_csv())):
        assert_close(series, market.returns)
        assert series.per_year == per_year


def test_an_index_of_row_numbers_is_no_date(market):
    assert sc.read_returns(pd.Series(market.close, range(9000, 9040))).first is None
    frame = pd.DataFrame({"date": [int(f"{day:%Y%m%d}") for day in market.days], "x": market.close})
    assert sc.read_returns(frame.set_axis(40000 - 3 * np.arange(40))).first.date() == market.days[0]


@pytest.mark.parametrize(
    ("zone", "hour"), [("Europe/London", 0), ("Australia/Sydney", 10), ("America/New_York", 19)]
)
def test_daily_closes_on_a_foreign_clock(zone, hour):
    days = (pd.bdate_range("2022-01-03", "2023-12-29") + pd.Timedelta(hours=hour)).tz_localize(zone)
    assert (
        sc.read_returns(pd.Series(100.0 + np.arange(len(days)) % 7, days.tz_convert("UTC"))).per_year == 252
    )


def test_a_session_that_straddles_midnight():
    bars = pd.date_range("2024-01-08", "2024-01-27", freq="30min", tz="Australia/Sydney")
    bars = bars[(bars.day_of_week < 5) & (bars.hour >= 10) & (bars.hour < 16)].tz_convert("UTC")
    assert sc.read_returns(pd.Series(100.0 + np.arange(len(bars)) % 7, bars)).per_year == 252 * 12


def test_polars(market):
    polars = pytest.importorskip("polars")
    frame = polars.DataFrame({"Date": list(market.days), "Close": market.close, "tags": [[1]] * 40}).reverse()
    zoned = frame.with_columns(polars.col("Date").cast(polars.Datetime).dt.replace_time_zone("Europe/Paris"))
    for source in (frame, frame.lazy(), zoned, polars.Series(market.close)):
        assert_close(sc.read_returns(source), market.returns)
    chain = polars.DataFrame({"strike": [95, 100], "maturity": [0.5, 0.5], "call": [9.0, 6.0]})
    assert sc.read_quotes(chain).price.tolist() == [9, 6]


def workbook(market, header, row, value="<v />"):
    book, content, rewritten = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for cells in [header, *map(row, range(40), market.days, market.close)]:
        book.active.append(cells)
    book.save(content)
    with zipfile.ZipFile(content) as old, zipfile.ZipFile(rewritten, "w") as new:
        for name in old.namelist():
            new.writestr(name, re.sub(r"<v ?/>|<v></v>", value, old.read(name).decode()))
    return rewritten.getvalue()


@pytest.mark.parametrize("value", ["<v />", "<v>0</v>"])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        (["Date", "Close"], lambda n, day, price: [day, f"={price}"]),
        (["Date", "XYZ"], lambda n, day, price: [day, price if n < 30 else "=B2"]),
        (["Date", "Close"], lambda n, day, price: [f"=A{n + 1}+1" if n else day, price]),
        (["Date", "Close"], lambda n, day, price: ["=TODAY()", "=1"]),
        (["Strike", "Days", "Call"], lambda n, day, price: [n + 1, 30, "=1"]),
    ],
    ids=range(5),
)
def test_formulas_without_saved_values(market, read, quotes, header, row, value):
    with pytest.raises(ValueError, match=r"formulas with no saved values, such as cell [ABC]\d+"):
        (quotes if "Strike" in header else read)(workbook(market, header, row, value))


def test_formulas_in_another_column_do_no_harm(market, read):
    series = read(workbook(market, ["Date", "Close", "Return"], lambda n, day, price: [day, price, "=B2"]))
    assert_close(series, market.returns)
    assert "'Return' was not read" in series.describe()
