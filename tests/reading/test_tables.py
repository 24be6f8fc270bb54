"""Several tables in one file."""

import numpy as np
import pytest

import stochclock as sc

PERCENT = [5.1, 2.3, -3.2, -1.1, 9.4, 1.5, -0.7]


def block(keys, shift=0, separator=","):
    return [
        f"{key}{separator}{x + shift:8.2f}{separator}{-x:8.2f}" for key, x in zip(keys, PERCENT, strict=True)
    ]


def library_file(separator):
    header = f"{separator}   NoDur{separator}   Hi 30"
    months, years = range(202001, 202008), [f"  {year}" for year in range(2014, 2021)]
    lines = ["This file was created using the 202401 CRSP database.", "Missing data are -99.99 or -999.", ""]
    for shift, (title, keys) in enumerate(
        [
            ("Average Value Weighted Returns -- Monthly", months),
            ("Average Equal Weighted Returns -- Monthly", months),
            ("Average Value Weighted Returns -- Annual", years),
        ]
    ):
        lines += [f"  {title}", header, *block(keys, shift, separator), ""]
    return "\r\n".join([*lines, "Copyright 2024 Somebody"])


@pytest.mark.parametrize(
    "options",
    [
        {"returns": "percent"},
        {},
        {"returns": True, "duplicates": "last"},
        {"date_column": "none", "per_year": 12},
    ],
)
def test_the_yearly_block_is_left_alone(cases, options):
    series = sc.read_returns(cases / "annual_block.csv", column="Mkt-RF", **options)
    assert (len(series.returns), series.per_year) == (6, 12)
    assert (series.returns.mean(), series.returns.var(ddof=1)) == pytest.approx((0.0222711, 0.00189769), 1e-5)
    assert (
        "2 tables" in series.describe() and "--table picks another: 2 ('Figures by year'" in series.describe()
    )


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize(
    ("table", "shift", "per_year"), [(None, 0, 12), ("equal", 1, 12), (3, 2, 1), ("3", 2, 1)]
)
def test_a_table_by_number_or_title(read, separator, table, shift, per_year):
    series = read(library_file(separator), column="NoDur", table=table)
    np.testing.assert_allclose(series.returns, np.log1p((np.array(PERCENT) + shift) / 100))
    assert series.per_year == per_year


@pytest.mark.parametrize(
    ("table", "message"), [(4, "no table '4'.*3 .*Annual"), ("value", "fits several"), (1.5, "table must be")]
)
def test_a_table_that_is_not_there(read, table, message):
    with pytest.raises(ValueError, match=message):
        read(library_file(","), column="NoDur", table=table)


@pytest.mark.parametrize(
    "between", ["Date,Close", "", "MSFT", "\nMSFT\nDate,Close", "Date,Last", "# MSFT", "\n2021\nDate,Close"]
)
@pytest.mark.parametrize("options", [{}, {"duplicates": "last"}, {"date_column": "none"}, {"start": "2021"}])
def test_rows_that_start_over_are_another_table(market, read, between, options):
    text = "\n".join(["Date,Close", *market.rows("{d},{c}"), between, *market.rows("{d},{o}")])
    first, second = read(text, **options), read(text, table=2, **options)
    np.testing.assert_allclose(first.returns, market.returns, atol=1e-14)
    np.testing.assert_allclose(second.returns, np.diff(np.log(market.open)), atol=1e-14)
    assert "2 tables" in first.describe()


@pytest.mark.parametrize(
    ("header", "template", "rest"),
    [
        ("Date,Close", "{d},{c}", "MSFT\nDate,Close\n2021-03-29,50\n2021-03-30,51"),
        ("Date,Close", "{d},{c}", "Date,Close\n2021-03-31,50\n2021-04-30,51\n2021-05-31,52"),
        ("Date,Close", "{d},{c}", "\nDate,Dividend\n2021-04-01,0.2"),
        ("Date,Close", "{d:%Y%m%d},{c}", "\n2021,50"),
        ("Date,Close", "{d},{c}", "\nName,A,B,C\n" + "x,1,2,3\n" * 200),
        ("Date,Close", "{d},{c}", "\nMSFT\n2021-03-29,50\n2021-03-30,51"),
        ("Close", "{c}", "Close\n50\n51"),
        ("AAPL", "{c}", "\nMSFT\n50\n51"),
    ],
    ids=range(8),
)
def test_a_second_table_that_could_pass_for_more_rows(market, read, header, template, rest):
    series = read(market.text(header, template, footer=rest))
    np.testing.assert_allclose(series.returns, market.returns, atol=1e-14)
    assert "2 tables" in series.describe()


@pytest.mark.parametrize(
    ("between", "repeated"),
    [
        ("", 0),
        ("\nPrices of X\nDate,Close", 0),
        ("Source: a vendor\nDate,Close", 0),
        ("Holiday,exchange shut", 0),
        ("Date,Close", 3),
    ],
)
def test_one_table_in_two_parts(market, read, between, repeated):
    rows = market.rows("{d},{c}")
    series = read(
        "\n".join(["Prices of X", "Date,Close", *rows[:20], between, *rows[20 - repeated :]]),
        duplicates="last",
    )
    np.testing.assert_allclose(series.returns, market.returns, atol=1e-14)
    assert "tables" not in series.describe()


def test_joined_files_of_several_symbols_are_one_table(market, read):
    text = market.text("Date,Ticker,Close", "{d},A,{o}") + market.text("Date,Ticker,Close", "{d},B,{c}")
    np.testing.assert_allclose(read(text, where={"Ticker": "B"}).returns, market.returns, atol=1e-14)


def test_an_error_says_which_table_was_read(read):
    text = "\n".join([",A,B", "2020,1,2", "Monthly", ",A,B", *block(range(202001, 202008))])
    with pytest.raises(ValueError, match=r"too few rows.*--table picks another: 2 \('Monthly'"):
        read(text, column="A", returns="percent")


def test_years_right_below_months_are_refused(read):
    with pytest.raises(ValueError, match=r"'2020' on line 9.* a year among other dates"):
        read("\n".join([",A,B", *block(range(202001, 202008)), "2020,1,2"]), column="A", returns="percent")


@pytest.mark.parametrize(
    ("first", "second"),
    [("AAPL calls\n", "MSFT calls\n"), ("Quotes of 2024-01-02\n", "Quotes of 2024-01-03\n"), ("", "")],
)
def test_two_chains(quotes, first, second):
    text = f"{first}strike,T,call\n95,1,9\n100,1,6\n105,1,4\n\n{second}strike,T,call\n95,1,19\n100,1,16\n105,1,14"
    assert quotes(text).price.tolist() == [9, 6, 4]
    assert quotes(text, table=2).price.tolist() == [19, 16, 14]


def test_a_chain_in_parts(quotes):
    text = "strike,T,call\n95,1,9\n100,1,6\n105,1,4\n\nNext expiry\nstrike,T,call\n95,2,19\n100,2,16"
    assert quotes(text).price.tolist() == [9, 6, 4, 19, 16]
