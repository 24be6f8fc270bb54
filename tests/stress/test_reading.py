"""The file readers under seeded fuzzing: never a traceback, and never another series than the one written."""

import csv
import datetime
import io
import math
import random
import re
import tracemalloc
import warnings
from collections import Counter

import numpy as np
import openpyxl
import pytest

import stochclock as sc
from stochclock._reading.messages import FileError

pytestmark = pytest.mark.slow

DATE_FORMATS = [
    *(
        "%Y-%m-%d",
        "%Y/%m/%d",
        "%Y%m%d",
        "%d/%m/%Y",
        "%m/%d/%Y",
        "%d.%m.%Y",
        "%d.%m.%y",
        "%m/%d/%y",
        "%d-%m-%y",
    ),
    *("%d-%b-%y", "%b %d, %Y", "%A %d %B %Y", "%Y-%m-%dT16:00:00Z", "%m/%d/%Y 4:00 PM", "serial", "unix"),
]
HEADERS = [
    ("Date", "Close", "Volume"),
    ("Datum", "Schluss", "Umsatz"),
    ("FECHA", "Último", "Vol."),
    ("when", "XYZ", "size"),
]
TITLES = [[], [["Prices"], []], [["Exported", "2024-01-05"], ["Rows", "250"], []], [["Index 500, from 2020"]]]
FOOTERS = [[], [[], ["Source: a vendor, 2024"]], [["Total", "12345"]]]
SPLINTERS = [
    *(
        ",",
        ";",
        "\t",
        " ",
        "\n",
        "\r",
        '"',
        "'",
        "\0",
        "\ufeff",
        "-",
        ".",
        ":",
        "%",
        "#",
        "e",
        "0",
        "9" * 30,
        "\xb2",
    ),
    *(
        "nan",
        "inf",
        "1e308",
        "-1e308",
        "5e-324",
        "0000-00-00",
        "9999-12-31",
        "24:00",
        "1/2/03",
        "Total",
        "\u0663",
    ),
    *(
        "Date",
        "Close",
        "time",
        "Year",
        "Month",
        "return",
        "Ticker",
        "strike",
        "expiry",
        "days",
        "bid",
        "ask",
        "Puts",
    ),
    *("Calls", "spot: 5", "sep=;\n", "BTC-5JUN20-6500-C", "SPX240119P00000000", "3M", "forward", "20210301"),
]


def spelled_day(day, form):
    if form == "serial":
        return str((day - datetime.date(1899, 12, 30)).days)
    return str((day - datetime.date(1970, 1, 1)).days * 86400) if form == "unix" else day.strftime(form)


def speller(rng):
    """A way to write numbers: decimal mark, thousands mark, currency, and trailing zeros or none."""
    decimal, group = rng.choice([(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")])
    wrapping, trimmed = rng.choice(["{}", "{}", "${}", "{} €"]), rng.random() < 0.5

    def spell(value, places):
        text = f"{value:,.{places}f}"
        text = text.rstrip("0").rstrip(".") if trimmed and places else text
        return wrapping.format(text.translate({44: group, 46: decimal}))

    return spell


def written(rng, header, rows, footer=()):
    order = rng.sample(range(len(rows[0])), len(rows[0])) if header else range(len(rows[0]))
    table = [[row[index] for index in order] for row in [header] * bool(header) + rows]
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=rng.choice(",;\t|"),
        quoting=rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        lineterminator=rng.choice(["\n", "\r\n", "\r"]),
    ).writerows([*(rng.choice(TITLES) if header else []), *table, *footer])
    return text.getvalue()


def price_file(rng):
    """A file, its log-returns and its first date."""
    count, places = rng.choice([8, 30, 90]), rng.choice([0, 1, 2, 3, 3, 4])
    level = rng.choice([300, 1000, 50_000] + [1, 20] * (places > 1))
    start = np.datetime64("1985-01-01") + rng.randrange(13_000)
    days = np.busday_offset(start, rng.choice([1, 1, 5]) * np.arange(count), "forward").astype(object)
    prices = np.round(level * np.exp(np.cumsum([rng.gauss(0, 0.02) for _ in days])), places)
    spell, form = speller(rng), rng.choice(DATE_FORMATS)
    rows = [
        [spelled_day(d, form), spell(p, places), str(rng.randrange(10**6))]
        for d, p in zip(days, prices, strict=True)
    ]
    header = rng.choice([*HEADERS, None])
    if header is None or rng.random() < 0.5:
        rows = [row[:2] for row in rows]
    if rng.random() < 0.3:
        rows[3][1], prices = rng.choice(["", "null", ".", "#N/A"]), np.delete(prices, 3)
    text = written(rng, header, rows[:: rng.choice([1, -1])], rng.choice(FOOTERS))
    return text, np.diff(np.log(prices)), days[0]


def quote_file(rng):
    """A file, and its strikes, maturities, prices and types."""
    today = datetime.date(2015, 1, 1) + datetime.timedelta(rng.randrange(3000))
    level, spell, form = rng.choice([20, 1000, 40_000]), speller(rng), rng.choice(DATE_FORMATS)
    by_days, spread, beside = (rng.random() < 0.5 for _ in range(3))
    rows, quotes = [], []
    for days in rng.sample(range(1, 700), 3):
        expiry = spelled_day(today + datetime.timedelta(days), form)
        for strike in (level * step // 10 for step in range(8, 13)):
            shared = [spell(strike, 0), *([str(days)] if by_days else [spelled_day(today, form), expiry])]
            cells = {}
            for side, payoff in (("call", level - strike), ("put", strike - level)):
                price = round(max(payoff, 0) + 0.05 * level * math.exp(-abs(payoff) / level), 2)
                cells[side] = [spell(price - 0.1, 2), spell(price + 0.1, 2)] if spread else [spell(price, 2)]
                quotes.append((strike, days / 365, price, side == "call"))
            rows += (
                [shared + cells["call"] + cells["put"]]
                if beside
                else [[*shared, *cells[s], s] for s in cells]
            )
    prices = ["Bid", "Ask"] if spread else ["Price"]
    header = ["Strike", *(["Days"] if by_days else ["Quote date", "Expiry"])]
    header += (
        [f"{side} {name}" for side in ("Call", "Put") for name in prices] if beside else [*prices, "Type"]
    )
    return written(rng, header, rows), sorted(quotes)


def attempt(reader, content, refusals, **options):
    """The result, or None after the reader's own error. Anything else, a NumPy warning too, is raised."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            found = reader(io.BytesIO(content), **options)
        except FileError as error:
            refusals[re.sub(r"'[^']*'|\d[\d.e+-]*", "_", str(error))] += 1
            return None
        except Exception as error:
            error.add_note(f"options {options}, content {content[:3000]!r}")
            raise
    assert found.describe()
    return found


def encoded(rng, text):
    return text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]))


def assert_only_ambiguities(refusals, count):
    print(f"\n{refusals.total()} of {count} refused", *refusals.items(), sep="\n")
    assert all(re.search("--day-first|--decimal", message) for message in refusals)
    assert refusals.total() < 0.15 * count


def test_prices_are_read_rightly_or_refused_as_ambiguous():
    refusals, count, worst = Counter(), 3000, 0.0
    for seed in range(count):
        rng = random.Random(seed)
        text, returns, first = price_file(rng)
        if series := attempt(sc.read_returns, encoded(rng, text), refusals):
            np.testing.assert_allclose(series.returns, returns, rtol=0, atol=1e-14, err_msg=text)
            assert series.first is not None and series.first.date() == first, text
            worst = max(worst, np.abs(series.returns - returns).max())
    print(f"\nworst error of a log-return: {worst:.1e}")
    assert_only_ambiguities(refusals, count)


def test_quotes_are_read_rightly_or_refused_as_ambiguous():
    refusals, count = Counter(), 1500
    for seed in range(count):
        rng = random.Random(seed)
        text, expected = quote_file(rng)
        if found := attempt(sc.read_quotes, encoded(rng, text), refusals):
            actual = sorted(
                zip(found.strike, found.maturity, found.price.round(9), found.is_call, strict=True)
            )
            np.testing.assert_allclose(actual, expected, rtol=1e-14, err_msg=text)
    assert_only_ambiguities(refusals, count)


def damaged(rng, text):
    for _ in range(rng.choice([1, 1, 2, 5, 20])):
        pieces = re.split(r"([,;\t|\r\n])", text)
        at = rng.randrange(len(pieces) if rng.random() < 0.6 else min(len(pieces), 20))
        match rng.randrange(6):
            case 0:
                pieces[at] = rng.choice(SPLINTERS)
            case 1:
                pieces[at] += rng.choice(SPLINTERS)
            case 2:
                del pieces[at : at + rng.choice([1, 2, 7, 10**6])]
            case 3:
                pieces[at:at] = pieces[rng.randrange(len(pieces)) :][:9]
            case 4:
                pieces = [rng.choice(SPLINTERS) if piece == pieces[at] else piece for piece in pieces]
            case 5:
                pieces = [text.replace(rng.choice(text or " "), rng.choice(SPLINTERS))[:20_000]]
        text = "".join(pieces)
    return text.encode()


def test_damaged_text_gives_a_result_or_a_clear_error():
    shared = [
        {},
        {},
        {},
        {"column": 2},
        {"day_first": True},
        {"decimal": ","},
        {"missing": "0"},
        {"separator": " "},
    ]
    for_prices = [
        {"returns": True},
        {"returns": "percent"},
        {"duplicates": "last"},
        {"date_column": 1},
        {"end": "2010"},
    ]
    for_quotes = [
        {"valuation_date": "2016-01-04"},
        {"option": "put"},
        {"spot": 1000},
        {"maturity_unit": "days"},
    ]
    refusals, count = Counter(), 6000
    for seed in range(count):
        rng = random.Random(seed)
        is_prices = rng.random() < 0.5
        content = damaged(rng, (price_file if is_prices else quote_file)(rng)[0])
        if is_prices == (rng.random() < 0.9):  # now and then the other reader gets it
            series = attempt(sc.read_returns, content, refusals, **rng.choice(shared + for_prices))
            assert not series or (np.isfinite(series.returns).all() and 0 < series.per_year < math.inf), (
                content
            )
        elif found := attempt(sc.read_quotes, content, refusals, **rng.choice(shared + for_quotes)):
            quoted = found.price if found.volatility is None else found.volatility
            values = np.array([found.strike, found.maturity, quoted])
            assert np.isfinite(values).all() and (values > 0).all(), content
    print(f"\n{refusals.total()} of {count} refused, with {len(refusals)} different messages")


def test_damaged_workbook_gives_a_result_or_a_clear_error():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for day in range(1, 20):
        book.active.append([datetime.date(2021, 3, day), 100 + day % 7])
    book.save(saved)
    refusals = Counter()
    for seed in range(1000):
        rng, content = random.Random(seed), bytearray(saved.getvalue())
        content[rng.randrange(len(content))] = rng.randrange(256)
        if series := attempt(sc.read_returns, bytes(content), refusals):
            assert len(series.returns) == 18
    assert refusals


def minute_bars(count):
    stamps = np.datetime64("2020-01-01T00:00:00") + 60 * np.arange(count)
    prices = 1000 * np.exp(np.cumsum(np.random.default_rng(0).normal(0, 1e-3, count)))
    rows = (
        f"{stamp},{p:.4f},{p:.4f},{p:.4f},{p:.4f},17\n"
        for stamp, p in zip(stamps.astype(str), prices, strict=True)
    )
    return ("Date,Open,High,Low,Close,Volume\n" + "".join(rows)).encode()


def test_a_million_rows_in_bounded_memory():
    content = minute_bars(10**6)
    tracemalloc.start()
    series = sc.read_returns(io.BytesIO(content))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    print(f"\n{len(content) / 1e6:.0f} MB read with a peak of {peak / 1e6:.0f} MB")
    assert (len(series.returns), series.per_year) == (10**6 - 1, 365 * 1440)
    assert peak < len(content) + 300 * 10**6
