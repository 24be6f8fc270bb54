"""The options of `read_quotes`, what it leaves out, and what it refuses."""

import datetime
import math

import pytest

DATED = "Strike,Expiry,Type,Price\n95,2024-04-19,C,7\n100,2024-04-19,C,4\n100,2024-04-19,P,3"


def test_left_out(quotes):
    found = quotes(
        "strike,days,type,bid,ask\n90,30,C,11,12\n95,0,C,5,6\n100,30,C,3,2\n120,30,C,0,0.1\n105,30,C,,1\n"
        ",30,C,1,2\n110,30,,1,2\n115,30,C,-1,2\n100,30,P,2,2"
    )
    assert found.left_out == {
        "expired": (3,),
        "crossed": (4,),
        "zero": (5,),
        "missing": (6, 7, 8),
        "negative": (9,),
    }
    assert (found.line.tolist(), found.price.tolist(), found.forward) == ([2, 10], [11.5, 2], None)
    assert "Left out: 7 quotes: 3 missing (lines 6, 7, 8); 1 expired (line 3)" in found.describe()


def test_forward(quotes):
    found = quotes("K,T,price,forward\n90,0.5,13,101\n100,0.5,7,\n110,0.5,3,101.5")
    assert (found.forward.tolist(), found.left_out) == ([101, 101.5], {"missing": (3,)})


def test_valuation_date(quotes):
    with pytest.raises(ValueError, match="--date"):
        quotes(DATED)
    assert quotes(DATED, valuation_date=datetime.date(2024, 3, 14)).maturity[0] == 36 / 365
    found = quotes("Date: 2024-03-01\n" + DATED, valuation_date="2024-03-14")
    assert (found.maturity[0], found.valuation_date) == (36 / 365, datetime.date(2024, 3, 14))
    with pytest.raises(ValueError, match=r"no quote is usable \(3 quotes: 3 expired.*--date"):
        quotes(DATED, valuation_date="2024-04-19")


def test_title_dates(quotes):
    assert quotes("Exported 2024-03-20\nAs of 2024-03-14\n" + DATED).maturity[0] == 36 / 365
    assert "Sunday" in quotes("Date: March 17, 2024\n" + DATED).describe()
    with pytest.raises(ValueError, match=r"several dates .*--date"):
        quotes("From 2024-03-01 to 2024-03-14\n" + DATED)
    with pytest.raises(ValueError, match=r"line 1.* ambiguous"):
        quotes("As of 03/04/2024\n" + DATED)
    month_first = "As of 03/04/2024\n" + DATED.replace("2024-04-19", "04/19/2024")
    assert quotes(month_first).valuation_date == datetime.date(2024, 3, 4)


def test_hours_count_where_both_dates_have_them(quotes):
    text = DATED.replace("2024-04-19", "2024-04-19 08:00")
    assert quotes(text, valuation_date="2024-04-18 20:00").maturity[0] == 0.5 / 365
    assert quotes(text, valuation_date="2024-04-18").maturity[0] == 1 / 365


def test_several_days_in_one_file(quotes):
    text = "date,strike,days,type,price\n2024-03-13,100,31,C,4.5\n2024-03-14,100,30,C,4\n2024-03-14,95,30,C,7"
    with pytest.raises(ValueError, match=r"several dates \(2024-03-13, 2024-03-14\)"):
        quotes(text)
    assert quotes(text, valuation_date="2024-03-14").price.tolist() == [4, 7]


def test_several_underlyings(quotes):
    text = "ticker,strike,T,type,price\nA,100,1,C,4\nA,95,1,C,7\nB,100,1,C,9\nB,95,1,C,12"
    with pytest.raises(ValueError, match="--where 'ticker=A'"):
        quotes(text)
    assert quotes(text, where={"ticker": "B"}).price.tolist() == [9, 12]
    with pytest.raises(ValueError, match="several underlyings"):
        quotes("symbol,last\nAAPL250620C00200000,4\nMSFT250620C00400000,9", valuation_date="2025-01-02")


def test_expiry_for_a_file_without(quotes):
    text = "strike,call,put\n95,7,1\n100,4,3"
    with pytest.raises(ValueError, match="--expiry"):
        quotes(text)
    assert quotes(text, expiry="2024-04-19", valuation_date="2024-03-14").maturity.tolist() == [36 / 365] * 4
    with pytest.raises(ValueError, match="leave out --expiry"):
        quotes(DATED, expiry="2024-04-19")


@pytest.mark.parametrize(
    ("name", "terms", "unit", "years"),
    [
        ("maturity", (1, 2), None, 1),
        ("maturity", (0.5, 10), None, 0.5),
        ("maturity", (73, 400), None, 0.2),
        ("maturity", (3, 6), "months", 0.25),
        ("Maturity (months)", (3, 6), None, 0.25),
        ("years", (7, 10), None, 7),
        ("trading days", (63, 126), None, 0.25),
        ("tenor", ("3M", "1Y"), None, 0.25),
    ],
)
def test_maturity_units(quotes, name, terms, unit, years):
    text = f"strike,{name},type,price\n100,{terms[0]},C,4\n100,{terms[1]},C,7"
    assert quotes(text, maturity_unit=unit).maturity[0] == years


def test_option_and_column(quotes):
    assert quotes(DATED, valuation_date="2024-03-14", option="put").price.tolist() == [3]
    text = "strike,T,last,bid,ask\n100,1,4,0,0"
    with pytest.raises(ValueError, match="--column takes other prices"):
        quotes(text, option="put")
    found = quotes(text, option="put", column="last", spot=99)
    assert (found.price.tolist(), found.is_call.tolist(), found.spot) == ([4], [False], 99)


def test_calls_priced_like_puts(quotes):
    with pytest.warns(UserWarning, match="calls are priced like puts"):
        quotes("strike,T,price\n90,1,1\n100,1,4\n110,1,11", option="call")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("100,0.5,4\n95,0.5,7", "needs a header"),
        ("maturity,price\n0.5,4\n0.5,7", "no column of strikes"),
        ("strike,maturity,delta\n100,0.5,0.2", "no column of option prices"),
        ("strike,maturity,price\n100,7,4\n95,14,7", "--maturity-unit"),
        ("strike,maturity,price\n100,6,4\n95,36,7", "--maturity-unit"),
        ("strike,maturity,price\n90,1,12\n100,1,6\n110,1,11", "--option"),
        ("strike,maturity,price\n90,1,12\n90,1,1\n100,1,6\n100,1,5", "--option"),
        ("strike,maturity,price,type\n90,1,12,call\n100,1,6,straddle", "'straddle' on line 3"),
        ("strike,maturity,price,type\n90,1,12,call\n100,1,six,call", "'six' on line 3"),
        ("strike,maturity,price,type\n90,1,12,call\nca. 100,1,6,call", "line 3"),
        ("strike,T,price A,price B,type\n90,1,12,13,call", "several columns"),
        (
            "date,strike,expiry,price,type\n2024-01-15,90,Apr 19,12,call\n2024-01-15,90,May 17,13,call",
            "lacks",
        ),
        ("strike,T,price,type,spot\n90000,1,12,call,100", "other units"),
        ("strike;T;price;type\n1.090;1;12;call", "--decimal"),
    ],
)
def test_refused(quotes, text, message):
    with pytest.raises(ValueError, match=message):
        quotes(text)


@pytest.mark.parametrize(
    "options",
    [{"spot": 0}, {"spot": math.nan}, {"option": "both"}, {"maturity_unit": "d"}, {"valuation_date": "2024"}],
)
def test_bad_argument_is_named(quotes, options):
    with pytest.raises(ValueError, match=next(iter(options))):
        quotes(DATED, **options)


def test_idle_columns_and_signs_for_types(quotes):
    found = quotes(
        "strike,T,bid,ask,price,cp,exercise\n100,1,,,5,1,European\n100,1,,,4,-1,European\nTotal,,,,9,,"
    )
    assert (found.price.tolist(), found.is_call.tolist(), found.left_out) == ([5, 4], [True, False], {})


@pytest.mark.parametrize(("unit", "a_day"), [("hours", 24), ("minutes", 1440), ("seconds", 86400)])
def test_maturities_in_units_below_a_day(quotes, unit, a_day):
    found = quotes(f"strike,{unit} to expiry,call\n95,{73 * a_day},7\n100,{146 * a_day},4")
    assert found.maturity == pytest.approx([0.2, 0.4])


def test_strikes_in_other_units_than_the_forwards(quotes):
    with pytest.raises(ValueError, match="other units than the forward 100"):
        quotes("strike,days,call,forward\n95000,30,7,100\n100000,30,4,100")


def test_one_type_for_a_file_of_pairs_draws_a_warning(quotes):
    with pytest.warns(UserWarning, match="strikes come twice"):
        quotes("strike,maturity,price\n95,1,9\n95,1,3\n105,1,4\n105,1,8\n", option="call")


@pytest.mark.parametrize("name", ["maturity", "expiry", "tenor"])
@pytest.mark.parametrize(("last", "years"), [("6M", 0.5), ("1Y", 1)])
def test_terms_in_months_are_not_millions(quotes, name, last, years):
    found = quotes(f"strike,{name},call\n95,1M,7\n100,3M,5\n105,{last},4\n")
    assert found.maturity.tolist() == [1 / 12, 0.25, years]
