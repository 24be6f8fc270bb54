"""Encodings, containers, workbooks and limits."""

import datetime
import gzip
import io
import sys
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import stochclock as sc
from stochclock._reading.sources import files as source
from stochclock._reading.tables import sheet


def assert_whole(series, market):
    np.testing.assert_allclose(series.returns, market.returns, rtol=0, atol=1e-14)
    assert series.first == datetime.datetime(2021, 2, 1)


def zipped(**members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return content.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book):
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *((name, "Clôture") for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        ("utf-32-be", "Clôture"),
        ("cp1252", "Clôture (€)"),
        ("mac-roman", "Clôture"),
        ("cp1250", "Závěr"),
        ("cp1251", "Цена"),
        ("gbk", "收盘价"),
        ("cp932", "終値"),
        ("cp949", "종가"),
    ],
)
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encoding(market, read, encoding, name, newline):
    series = read(market.text(f"Date;Foo;{name}", "{d};{O};{C}").replace("\n", newline).encode(encoding))
    assert series.column == name
    assert_whole(series, market)


def test_given_encoding_and_separator(market, read):
    content = market.text("Date~Foo~Цена", "{d}~{o}~{c}").encode("koi8-r")
    assert_whole(read(content, encoding="koi8-r", separator="~"), market)


def test_path_standard_input_and_archives(market, read, tmp_path, monkeypatch):
    text = market.text("Date,Close", "{d},{c}")
    path = tmp_path / "prices é.CSV"
    path.write_text(text)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode("utf-16"))))
    for origin in (path, str(path), "-"):
        assert_whole(sc.read_returns(origin), market)
    assert_whole(read(gzip.compress(text.encode())), market)
    assert_whole(read(zipped(prices=text)), market)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"<!DOCTYPE html><html>Too many requests", "web page"),
        (b'{\n "Note": "limit reached"}', "JSON"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"old \.xls"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS"),
        (bytes(range(256)) * 9, "not a text file"),
        (zipped(a="1", b="2"), "holds 'a', 'b'"),
        (zipped(a="1" * 999)[:60], "damaged"),
        (zipped(**{"xl/workbook.xml": "<"}), "damaged"),
        (gzip.compress(b"1\n" * 99)[:-9], "damaged"),
        (b"1" * 2**21, "line 1 is longer"),
        (b"1," * 30_000, "limit of 20,000 columns"),
    ],
    ids=range(11),
)
def test_not_a_table(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


def test_not_a_source():
    with pytest.raises(ValueError, match="source must be"):
        sc.read_returns([1.0, 2.0])


def test_size_limits(market, read, tmp_path, monkeypatch):
    with (tmp_path / "huge.csv").open("wb") as sparse:
        sparse.truncate(source.MAX_BYTES + 1)
    with pytest.raises(ValueError, match=r"huge\.csv: .*limit of 1024 MiB"):
        sc.read_returns(tmp_path / "huge.csv")
    monkeypatch.setattr(source, "MAX_BYTES", 2**20)
    text = "1\n" * 2**20
    for content in (text, gzip.compress(text.encode()), zipped(a=text)):
        with pytest.raises(ValueError, match="limit of 1 MiB"):
            read(content)
    monkeypatch.setattr(sheet, "MAX_ROWS", 30)
    with pytest.raises(ValueError, match="limit of 30 rows"):
        read(market.text("Date,Close", "{d},{c}"))


def test_workbook(market, read):
    rows = [
        ["Prices"],
        [],
        [None, "Date", "Close"],
        *([None, *row] for row in zip(market.days, market.close, strict=True)),
    ]
    content = saved(workbook(About=[["Made on", datetime.date(2024, 1, 5)]], Data=rows))
    assert_whole(read(content), market)
    assert "sheet 'Data'" in read(content).describe()
    content = saved(workbook(One=rows[:12], Two=rows))
    with pytest.raises(ValueError, match=r"'One', 'Two'.*--sheet"):
        read(content)
    assert_whole(read(content, sheet="two"), market)
    with pytest.raises(ValueError, match="no sheet 'Three'"):
        read(content, sheet="Three")


def test_text_pasted_into_a_workbook(market, read):
    lines = market.text("Datum;Kurs", "{d:%d.%m.%Y};{C}").splitlines()
    assert_whole(read(saved(workbook(Pasted=[[line] for line in lines]))), market)
    assert_whole(read(saved(workbook(Text=[line.split(";") for line in lines]))), market)


def test_percent_format_is_not_applied_twice(market, read):
    book = workbook(Data=[["Return (%)"], *([value] for value in np.expm1(market.returns))])
    for (cell,) in book["Data"].iter_rows(min_row=2):
        cell.number_format = "0.00%"
    np.testing.assert_allclose(read(saved(book)).returns, market.returns, rtol=1e-13)


def test_merged_header_cells(market, read):
    columns = pd.MultiIndex.from_product([["Close", "Open"], ["AAPL", "MSFT"]], names=["Price", "Ticker"])
    values = np.column_stack([market.high, market.close, market.open, market.low])
    content = io.BytesIO()
    pd.DataFrame(values, pd.DatetimeIndex(market.days, name="Date"), columns).to_excel(
        content, engine="openpyxl"
    )
    with pytest.raises(ValueError, match="'Close AAPL', 'Close MSFT'"):
        read(content.getvalue())
    assert_whole(read(content.getvalue(), column="MSFT"), market)


def test_quotes_in_a_workbook(quotes):
    expiry = datetime.datetime(2024, 4, 19)
    rows = [
        ["Valuation date", datetime.date(2024, 3, 14)],
        ["Spot", 1.085],
        [],
        ["Strike", "Expiry", "Call", "Put"],
    ]
    rows += [[1.075, expiry, 0.015, 0.004], [1.095, expiry, 0.005, 0.013]]
    found = quotes(saved(workbook(Chain=rows)))
    assert (found.spot, found.strike[0], found.maturity[0], len(found.price)) == (1.085, 1.075, 36 / 365, 4)


def test_missing_extra_names_the_install_command(read, monkeypatch):
    content = saved(workbook(Data=[[1]]))
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match=r"\[excel\]"):
        read(content)
