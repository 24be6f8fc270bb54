"""The options of `read_returns`, and what it refuses."""

import dataclasses
import datetime
import math

import numpy as np
import pandas as pd
import pytest

import stochclock as sc


def assert_close(series, expected):
    np.testing.assert_allclose(series.returns, expected, rtol=0, atol=1e-13)


def with_row(market, position, row, header="Date,Close", template="{d},{c}"):
    rows = market.rows(template)
    rows[position] = row
    return "\n".join([header, *rows])


def test_describe(market, read):
    series = read(with_row(market, 3, "2021-02-04,null"))
    assert series.describe().splitlines()[1:] == [
        "Column: 'Close' (prices), giving 38 log-returns",
        "Dates: 2021-02-01 to 2021-03-26",
        "Periods per year: 252 (daily, 5 days a week)",
        "Skipped: 1 row: 1 with no value (line 5)",
    ]
    assert series.returns[2] == pytest.approx(market.returns[2:4].sum())


def test_the_record_is_frozen(market, read):
    series = read(market.text("Date,Close", "{d},{c}"))
    with pytest.raises(dataclasses.FrozenInstanceError):
        series.per_year = 1
    assert not series.returns.flags.writeable


@pytest.mark.parametrize(
    ("position", "row", "message"),
    [
        (7, "2021-02-10,0", r"'0' on line 9, .* not positive.*--missing=0"),
        (7, "2021-02-10,-37.63", r"line 9, .* not positive"),
        (0, "2021-02-01,about 1000", r"'about 1000' on line 2, .* not a number"),
        (39, "2021-03-26,inf", r"'inf' on line 41"),
        (7, "2021-02-10,1e999", r"line 9, .* too large"),
        (7, "2021-02-09,990", r"line 9, .* duplicate of line 8; .*--duplicates"),
        (7, "2021-02-30,990", r"'2021-02-30' on line 9, .* not a day of the calendar"),
        (39, "2021-03-2x,990", r"line 41, .* not a date"),
        (0, "2021-02-xx,990", r"line 2, .* not a date"),
        (7, "yesterday,990", r"'yesterday' on line 9, .* not a date"),
        (7, "2021-02-10,1,003.5", r"line 9 has 3 cells"),
        (7, '2021-02-10,"990,5"', r"decimal point, but '990,5' on line 9"),
        (35, '2021-03-22,"990', r"line 37 has a quotation mark"),
    ],
)
def test_a_bad_row_is_named(market, read, position, row, message):
    with pytest.raises(ValueError, match=message):
        read(with_row(market, position, row))


@pytest.mark.parametrize("position", [0, 7, 39])
@pytest.mark.parametrize("cell", ["ca. 1000.25", "inf"])
def test_a_bad_row_is_named_without_dates(market, read, position, cell):
    with pytest.raises(ValueError, match=f"line {position + 2}"):
        read(with_row(market, position, cell, "Close", "{c}"))


@pytest.mark.parametrize(
    ("header", "template", "message"),
    [
        ("Date,AAPL,MSFT", "{d},{o},{c}", r"several columns .* 'AAPL', 'MSFT'; .*--column"),
        ("Date,Gold price,Silver", "{d},{o},{c}", "several columns"),
        ("Date,T,VZ", "{d},{o},{c}", "several columns"),
        ("Date,HD,LOW", "{d},{o},{c}", "several columns"),
        ("Date,MSFT,SON", "{d},{o},{c}", "several columns"),
        ("Date,Price,VIX Close", "{d},{o},{c}", "several columns"),
        ("Date,Volume BTC", "{d},{v}", "no column is named as prices"),
        ("Date Close", "{d} 16:00 {c}", "line 2 has 3 cells"),
        ("Date,Bid,Ask", "{d},{o},{c}", "several columns"),
        ("Date,A,B,C,D", "{d},{c},9{o},{h},0.{v}", "several columns"),
        ("Price,Close,Close\nTicker,A,B\nDate,,", "{d},{o},{c}", "'Close A', 'Close B'"),
        ("Price,Close,,Open,\nTicker,A,B,A,B\nDate,,,,", "{d},{o},{c},{o},{o}", "'Close A', 'Close B'"),
        ("", "{unix},{c},0.{v}", "several columns may hold the prices: 2, 3"),
        ("Date,Open,Volume", "{d},{o},{v}", r"no column is named as prices.*--column"),
        ("Date", "{d}", "no column of prices"),
        ("Date,Close", "{d},", "'Close' holds no numbers"),
        ("Date,Close", "{d},5", "constant"),
        ("Date,Close", "{d},{c:.0f},25", "line 2 has 3 cells.*needs quotes"),
        ("Foo,Close", "{d},{c:.0f},25", "line 2 has 3 cells"),
        ("Date,Close", "{d:%d%m%Y},{c}", "out of order, and no date"),
        ("Päivä,Close", "{d.day}. helmikuuta {d.month} 2021,{c}", "not a date .*--date-column none"),
        ("Date,Close", "{d:%b %d},{c}", "lacks a year"),
        ("Time,Close", "10:{n:02},{c}", "without a date"),
    ],
)
def test_an_unclear_file_is_refused(market, read, header, template, message):
    with pytest.raises(ValueError, match=message):
        read(market.text(header, template))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("Date,Close\n", "no rows of numbers"),
        ("Date,Close\n2021-02-01,1\n2021-02-02,2\n", "too few rows: .* 2 prices, and at least 6"),
    ],
)
def test_too_little(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_day_or_month_first(read):
    text = "Date,Close\n" + "\n".join(f"01/{month:02}/2021,{100 + month**2}" for month in range(1, 13))
    with pytest.raises(ValueError, match=r"'01/02/2021' on line 3.* ambiguous.*--day-first or --month-first"):
        read(text)
    assert read(text, day_first=True).per_year == 12
    assert read(text, day_first=False).per_year == 365
    assert "read day first" in read(text.replace("/", ".")).describe()
    with pytest.raises(ValueError, match=r"line 14.* not a date with the day first"):
        read(text + "\n01/13/2021,5", day_first=True)
    with pytest.raises(ValueError, match=r"line 15.* day first, but .* line 14.* month first"):
        read(text + "\n01/13/2021,5\n14/01/2021,5")


def test_dates_that_a_spreadsheet_has_swapped(market, read):
    days = [f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day}" for day in market.days]
    with pytest.raises(ValueError, match="day and month are swapped"):
        read("\n".join(f"{day},{price}" for day, price in zip(days, market.close, strict=True)))


def test_shuffled_rows_are_sorted_with_a_warning(market, read):
    rows = np.random.default_rng(0).permutation(market.rows("{d},{c}"))
    with pytest.warns(UserWarning, match="out of order"):
        assert_close(read("\n".join(rows)), market.returns)


def test_a_leap_in_price_is_pointed_out(market, read):
    with pytest.warns(UserWarning, match="leaps .* line 9"):
        read(with_row(market, 7, "2021-02-10,9.9"))


@pytest.mark.parametrize("column", ["MSFT", "msft", "Close MSFT", "MSFT close", "3", 3])
def test_column(market, read, column):
    text = market.text("Price,Close,Close,Open\nTicker,AAPL,MSFT,MSFT\nDate,,,", "{d},{h},{c},{o}")
    assert_close(read(text, column=column), market.returns)


def test_unknown_column_lists_the_others(market, read):
    with pytest.raises(ValueError, match=r"no column 'Clos'; --column may name 'Date', 'Close'"):
        read(market.text("Date,Close", "{d},{c}"), column="Clos")


def test_a_column_that_starts_late_is_a_candidate(read):
    days = np.arange("2010-01-01", "2014-01-01", dtype="datetime64[D]")
    text = "Date,OLD,NEW\n" + "\n".join(
        f"{d},{9 + n % 3},{9 + n % 2 if n > 1400 else ''}" for n, d in enumerate(days)
    )
    with pytest.raises(ValueError, match="'OLD', 'NEW'"):
        read(text)
    assert len(read(text, column="NEW").returns) == len(days) - 1402


@pytest.mark.parametrize(
    ("start", "end", "rows"),
    [
        ("2021-02-08", "2021-02-19", slice(5, 14)),
        (datetime.date(2021, 2, 6), np.datetime64("2021-02-19"), slice(5, 14)),
        (None, "2021-02", slice(19)),
        ("1 March 2021", "2021", slice(20, None)),
    ],
)
def test_window(market, read, start, end, rows):
    text = market.text("Date,Close", "{d} 16:00,{c}", footer="2022-01-03 16:00,broken")
    assert_close(read(text, start=start, end=end), market.returns[rows])


def test_empty_window_names_the_dates(market, read):
    with pytest.raises(ValueError, match="run from 2021-02-01 to 2021-03-26"):
        read(market.text("Date,Close", "{d},{c}"), start="2022")
    with pytest.raises(ValueError, match="need a column of dates"):
        read(market.text("Close", "{c}"), start="2022")


@pytest.mark.parametrize(("keep", "template"), [("first", "{d},{c}\n{d},{o}"), ("last", "{d},{o}\n{d},{c}")])
def test_duplicates(market, read, keep, template):
    series = read(market.text("Date,Close", template), duplicates=keep)
    assert_close(series, market.returns)
    assert len(series.skipped["with a repeated date"]) == 40


def test_several_series_in_one_column(market, read):
    text = market.text("Date,Ticker,Close", "{d},AAPL,{o}\n{d},MSFT,{c}")
    with pytest.raises(ValueError, match="--where 'Ticker=AAPL'"):
        read(text, duplicates="last")
    assert_close(read(text, where={"ticker": "msft"}), market.returns)
    with pytest.raises(ValueError, match=r"no row matches .* 'AAPL', 'MSFT'"):
        read(text, where={"Ticker": "IBM"})


@pytest.mark.parametrize(("cell", "mark"), [("0.00", "0"), ("-99.99", "-99.99"), ("halted", ["x", "halted"])])
@pytest.mark.parametrize("dated", [True, False])
def test_missing(market, read, cell, mark, dated):
    text = with_row(market, 7, f"2021-02-10,{cell}") if dated else with_row(market, 7, cell, "Close", "{c}")
    assert read(text, missing=mark).skipped == {"with no value": (9,)}


def test_decimal(read):
    text = "Kurs\n97\n99\n1.002\n1.001\n98\n1.003"
    with pytest.raises(ValueError, match=r"'1.002' on line 4.* may be 1.002 or 1002.*--decimal"):
        read(text)
    assert read(text, decimal=",").returns[1] == pytest.approx(math.log(1002 / 99))


@pytest.mark.parametrize("mark", ".,")
def test_neighbours_tell_a_thousands_mark(read, mark):
    series = read("\n".join(f'{n},"{p}"' for n, p in enumerate([997, 999, f"1{mark}002", 998, 996, 990])))
    assert series.returns[1] == pytest.approx(math.log(1002 / 999))
    assert "was read as 1002" in series.describe()


def test_a_doubt_that_leaves_the_returns_alone_is_no_refusal(read):
    assert read("Kurs\n1.001\n1.002\n1.004\n1.003\n1.001\n1.005").returns[0] == pytest.approx(
        math.log(1002 / 1001)
    )


def test_a_download_cut_off_in_the_price(market, read):
    series = read(market.text("Date,Close,Volume", "{d},{c},{v}", footer="2021-03-29,9"))
    assert_close(series, market.returns)
    assert series.skipped == {"cut short": (42,)}


def test_ignoring_the_dates(market, read):
    assert_close(read(market.text("Time,Close", "10:{n:02},{c}"), date_column="none"), market.returns)


@pytest.mark.parametrize(
    ("name", "spell", "returns"),
    [
        ("x", repr, True),
        ("return", repr, False),
        ("Log return (%)", lambda r: repr(100 * r), False),
        ("simple_return", lambda r: repr(math.expm1(r)), True),
        ("pct_change", lambda r: repr(math.expm1(r)), True),
        ("Change %", lambda r: f"{100 * math.expm1(r)!r}%", True),
        ("Rendite in Prozent", lambda r: repr(100 * math.expm1(r)), True),
        ("return", lambda r: repr(math.expm1(r)), "simple"),
        ("x", lambda r: repr(100 * math.expm1(r)), "percent"),
        ("x", lambda r: repr(100 * r), "log-percent"),
    ],
)
def test_kinds_of_return(market, read, name, spell, returns):
    rows = (
        f"{day},{spell(value)}" for day, value in zip(market.days[1:], market.returns.tolist(), strict=True)
    )
    assert_close(read("\n".join([f"Date,{name}", *rows]), returns=returns), market.returns)


def test_returns_beside_prices(market, read):
    rows = map(",".join, zip(market.rows("{d},{o}"), ["", *map(str, market.returns)], strict=True))
    assert_close(read("\n".join(["Date,Close,Return", *rows]), returns=True), market.returns)


def test_returns_and_prices_are_not_mistaken_for_each_other(market, read):
    with pytest.raises(ValueError, match=r"not positive; give --returns"):
        read("\n".join(map(str, market.returns)))
    with pytest.raises(ValueError, match="looks like prices"):
        read(market.text("Date,SPX", "{d},{c}"), returns=True)
    with pytest.raises(ValueError, match=r"may be in percent.*--return-kind"):
        read("\n".join(map(str, 100 * market.returns)), returns=True)
    with pytest.raises(ValueError, match="loses everything"):
        read("\n".join(map(str, 100 * market.returns)), returns="simple")


@pytest.mark.parametrize(
    "options",
    [
        {"per_year": 0},
        {"per_year": math.nan},
        {"per_year": "252"},
        {"returns": "gross"},
        {"day_first": "yes"},
        {"duplicates": "mean"},
        {"decimal": ";"},
        {"separator": "ab"},
        {"encoding": "klingon"},
        {"where": "Symbol=A"},
        {"start": "soon"},
        {"start": "2022", "end": "2021"},
    ],
)
def test_bad_argument_is_named(market, read, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        read(market.text("Date,Close", "{d},{c}").encode(), **options)


@pytest.mark.parametrize(
    ("header", "template"),
    [
        ("Date,Close", "{d:%Y%m%d},{c:.0f}"),
        ("", "{unix},{c:.0f}"),
        ("Close,Volume", "{c:.0f},{v}"),
        ("", "{m},{c:.0f}"),
    ],
)
def test_a_comma_between_whole_numbers_is_no_decimal_mark(market, read, header, template):
    assert_close(read(market.text(header, template)), np.diff(np.log(market.close.round())))


def test_log_prices(market, read):
    assert_close(read("\n".join(["log_price", *map(str, np.log(market.close))])), market.returns)


def test_column_by_a_word_of_its_name(market, read):
    text = market.text("Date,A.Close,A.Adjusted,B.Close,B.Adjusted", "{d},{o},{o},{h},{c}")
    assert_close(read(text, column="B"), market.returns)


def test_a_short_row_is_pointed_out(market, read):
    text = with_row(market, 7, "2021-02-10,990,5", "Date,Close,Open,Volume", "{d},{c},{o},{v}")
    assert "cells are lacking on line 9" in read(text).describe()


@pytest.mark.parametrize("mark", "./-")
def test_two_digit_years_may_come_first(read, market, mark):
    text = market.text("Date,Close", f"{{d:%y{mark}%m{mark}%d}},{{c}}", newest_first=True)
    assert_close(read(text), market.returns)


def test_dates_sorted_as_text_are_not_taken_for_year_first(read, market):
    text = "\n".join(["Date,Close", *sorted(market.rows("{d:%d/%m/%y},{c}")[:30])])
    with pytest.raises(ValueError, match="may begin or end with the year"):
        read(text)
    with pytest.warns(UserWarning, match="out of order"):
        assert_close(read(text, day_first=True), market.returns[:29])


def test_gross_returns_do_not_pass_for_prices_in_silence(read, market):
    with pytest.warns(UserWarning, match="gross returns"):
        read("\n".join(["Gross return", *map(str, np.exp(market.returns))]))


def test_pandas_objects(market):
    series = pd.Series(market.close, pd.to_datetime(market.days))
    frame = pd.DataFrame({"Open": market.open, "Close": series})
    for source in (series, series[::-1], frame, frame.reset_index(names="Date")[::-1]):
        found = sc.read_returns(source)
        assert_close(found, market.returns)
        assert found.first.date() == market.days[0]
    for name in (None, 1000):
        assert_close(sc.read_returns(pd.Series(market.close, name=name)), market.returns)


def test_small_intraday_percentages_draw_a_warning(read):
    percent = np.random.default_rng(1).normal(0, 0.03, 100)
    with pytest.warns(UserWarning, match="may be in percent"):
        read("return\n" + "\n".join(map(str, percent)), per_year=252 * 390)
