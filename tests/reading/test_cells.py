"""Single numbers and dates."""

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from stochclock._reading.cells.column import Column, as_cells, is_missing
from stochclock._reading.cells.date_spellings import is_date
from stochclock._reading.cells.dates import read_dates, to_datetime
from stochclock._reading.cells.numbers import is_number, number


def column(*cells):
    return Column("x", as_cells(list(cells)), np.arange(1, len(cells) + 1))


@pytest.mark.parametrize(
    ("cell", "mark", "value"),
    [
        ("1,234,567.5", ".", 1234567.5),
        ("1.234.567,5", ",", 1234567.5),
        ("1'234.50", ".", 1234.5),
        ("1\u2019234.50", ".", 1234.5),
        ("1\xa0234,5 zł", ",", 1234.5),
        ("12,34,567.5", ".", 1234567.5),
        ("R$ 1.234,5", ",", 1234.5),
        ("-$3.5", ".", -3.5),
        ("$-3.5", ".", -3.5),
        ("(3.5)", ".", -3.5),
        ("3,5-", ",", -3.5),
        ("\u22120.5 %", ".", -0.005),
        ("1,5E+03", ",", 1500),
        (".5", ".", 0.5),
        ("65.59K", ".", 65590),
        ("12.5 USD", ".", 12.5),
        ("\uff11\uff12\uff0e\uff15", ".", 12.5),
    ],
)
def test_number(cell, mark, value):
    assert number(cell, mark) == value


@pytest.mark.parametrize(
    "cell",
    [
        "1_000",
        "1,23,4",
        "12 34",
        "1.2.3",
        "--1",
        "(1",
        "inf",
        "0x10",
        "3257\xb2",
        "SPX 500",
        "1" * 101,
        "1/2",
    ],
)
def test_not_a_number(cell):
    assert not is_number(cell)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_double_survives(value):
    assert number(repr(value), ".") == number(repr(value).replace(".", ","), ",") == value


@pytest.mark.parametrize(
    "cell", ["", " ", ".", "--", "null", "NaN", "N/A", "#N/A N/A", "#DIV/0!", "ND", "k.A."]
)
def test_missing(cell):
    assert is_missing(cell)


@pytest.mark.parametrize(
    "cell",
    [
        *("2021-03-25", "2021/3/25", "2021.03.25", "2021. 03. 25.", "20210325", "25.3.21", "25. 3. 2021"),
        *(
            "3/25/2021",
            "25-03-2021",
            "25-Mar-21",
            "25MAR2021",
            "March 25th, 2021",
            "Thu Mar 25 2021",
            "Mar 25 '21",
        ),
        *("Do., 25. März 2021", "25 mars 2021", "jue, 25 de marzo de 2021", "25 mrt. 2021", "25 marca 2021"),
        *("25 de março de 2021", "25 марта 2021", "2021年3月25日", "2021-Mar-25", "Thursday 25/03/2021"),
    ],
)
def test_date(cell):
    assert to_datetime(read_dates(column(cell), day_first=None).local[0]) == datetime.datetime(2021, 3, 25)


@pytest.mark.parametrize(
    ("cell", "utc"),
    [
        ("2021-03-25T14:05:00.250Z", "14:05:00.250000"),
        ("2021-03-25 14:05:00+05:30", "08:35:00"),
        ("3/25/2021 2:05 PM", "14:05:00"),
        ("3/25/2021 12:05 a.m.", "00:05:00"),
        ("2021-03-25 02-PM", "14:00:00"),
        ("20210325140500", "14:05:00"),
        ("Thu Mar 25 14:05:00 EDT 2021", "18:05:00"),
        ("Thu, 25 Mar 2021 14:05:00 GMT", "14:05:00"),
        ("Thu Mar 25 2021 14:05:00 GMT+0100 (Central European Standard Time)", "13:05:00"),
        ("March 25, 2021 at 9:05 AM", "09:05:00"),
    ],
)
def test_time_of_day(cell, utc):
    assert str(to_datetime(read_dates(column(cell), day_first=None).utc[0])) == f"2021-03-25 {utc}"


@pytest.mark.parametrize(
    "cell", ["1.234.567", "2021-03-25 25:00", "Total 2021", "12:30", "25 Foo 2021", "1,2,2021"]
)
def test_not_a_date(cell):
    assert not is_date(cell)


def test_two_digit_years_do_not_lie_in_the_future():
    stamps = read_dates(column("12/31/62", "12/31/99", "1/3/00"), day_first=None)
    assert [to_datetime(stamp).year for stamp in stamps.local] == [1962, 1999, 2000]


def test_two_digit_year_first():
    stamps = read_dates(
        column(*(f"20/{month:02}/{day:02}" for month in (1, 2, 3) for day in (1, 2, 21))), day_first=None
    )
    assert to_datetime(stamps.local[1]) == datetime.datetime(2020, 1, 2)
    with pytest.raises(ValueError, match="may begin or end with the year"):
        read_dates(column("20/01/02", "20/01/03", "20/01/06"), day_first=None)
