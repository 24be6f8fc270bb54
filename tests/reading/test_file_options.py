"""Each command-line option reaches the reader."""

import argparse

import numpy as np
import pytest

from stochclock.cli import _file_options as options


def parse(add, *words):
    parser = argparse.ArgumentParser(allow_abbrev=False)
    add(parser)
    assert "--day-first" in parser.format_help()
    return parser.parse_args(map(str, words))


def test_price_options(market, tmp_path):
    path = tmp_path / "prices.txt"
    row = "2000-01-01\t{d:%m/%d/%Y}\tX\t{O}\t{C}\n2000-01-01\t{d:%m/%d/%Y}\tY\t{O}\t{H}"
    text = market.text("Made\tWhen\tKind\tA\tБ", row, footer="2000-01-01\t03/01/2021\tX\t1\t1")
    path.write_text(text, encoding="koi8-r")
    words = """--column Б --date-column When --where Kind=X --from 2021-02-08 --to 2021-03 --per-year 250
        --month-first --duplicates first --decimal comma --separator tab --encoding koi8-r --missing 0"""
    series = options.returns_from(parse(options.add_return_options, path, *words.split()))
    np.testing.assert_allclose(series.returns, market.returns[5:], rtol=0, atol=1e-14)
    assert series.per_year == 250


@pytest.mark.parametrize(
    ("words", "convert"), [(["--returns"], np.array), (["--return-kind", "simple"], np.log1p)]
)
def test_returns_switch_may_come_before_the_file(market, tmp_path, words, convert):
    np.savetxt(tmp_path / "returns.txt", market.returns)
    series = options.returns_from(parse(options.add_return_options, *words, tmp_path / "returns.txt"))
    assert series.returns.tolist() == convert(market.returns).tolist()


def test_no_file():
    with pytest.raises(ValueError, match="give a price file"):
        options.returns_from(parse(options.add_return_options))


def test_quote_options(tmp_path):
    path = tmp_path / "quotes.csv"
    path.write_text("strike,last,bid,ask\n100,4,1,2\n")
    words = "--spot 99 --date 01/03/2024 --expiry 01/04/2024 --day-first --option put --column last"
    found = options.quotes_from(parse(options.add_quote_options, path, *words.split()))
    assert (found.spot, found.maturity[0], found.price[0], found.is_call[0]) == (99, 31 / 365, 4, False)


def test_options_for_splits_and_tables(cases):
    def returns(name, words):
        return options.returns_from(parse(options.add_return_options, cases / name, *words.split())).returns

    for words in ("--adjust-splits", "--split 2024-01-05=2:1"):
        assert returns("split.csv", f"--column PRC {words}")[2] == pytest.approx(
            np.log(80.8 / 80.4), abs=1e-6
        )
    with pytest.raises(ValueError, match=r"has 1 return.* only table 2"):
        returns("annual_block.csv", "--column Mkt-RF --table year")


def test_options_for_units(cases):
    words = [cases / "implied_vols.csv", "--spot=50", "--strike-scale=0.5", "--quote-kind=volatility"]
    found = options.quotes_from(parse(options.add_quote_options, *words))
    assert (found.strike[0], found.volatility[0]) == (45, 0.245)
