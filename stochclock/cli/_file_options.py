"""The options that say how to read a price file or a quote file."""

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .._reading.quotes import OptionQuotes
    from .._reading.returns import ReturnSeries

_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "pipe": "|"}


def add_return_options(parser: argparse.ArgumentParser) -> None:
    """Add the optional positional `file`, and the options that `returns_from` reads."""
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="prices as text or .xlsx; - for standard input"
    )
    add = parser.add_argument_group("choosing the returns").add_argument
    add(
        "--column", metavar="NAME", help="name or number of the column (default: the adjusted close or close)"
    )
    add("--returns", action="store_true", help="the column holds returns, not prices")
    add(
        "--return-kind",
        choices=["log", "simple", "percent", "log-percent"],
        help="implies --returns (default: log, unless the column's name or percent signs say otherwise)",
    )
    add("--from", dest="start", metavar="DATE", help="first day, month or year to use")
    add("--to", dest="end", metavar="DATE", help="last day, month or year to use")
    add("--per-year", type=float, metavar="N", help="returns in a year (default: from the dates, or 252)")
    add("--date-column", metavar="NAME", help="name or number of the column of dates, or none")
    add("--duplicates", choices=["first", "last"], help="the row to keep where a date repeats")
    add("--adjust-splits", action="store_true", help="take out the moves that look like splits")
    add(
        "--split",
        type=_pair("DATE=RATIO", "2020-08-31=4:1"),
        action="append",
        metavar="DATE=RATIO",
        help="a split of new shares for old, on the first day at the new price; 1:1 says there was none",
    )
    _add_format_options(parser)


def returns_from(arguments: argparse.Namespace, columns: list[str] | None = None) -> "ReturnSeries":
    from .._reading.returns import read_returns

    if arguments.file is None:
        raise ValueError("give a price file, or - for standard input")
    return read_returns(
        arguments.file,
        columns=columns,
        returns=arguments.return_kind or arguments.returns,
        splits=_mapping(arguments.split, "--split names a day twice; give one ratio for each day"),
        **_keywords(arguments, "start", "end", "per_year", "date_column", "duplicates", "adjust_splits"),
    )


def series_record(series: "ReturnSeries") -> dict[str, Any]:
    """What was read, for JSON."""
    return {
        "file": series.source,
        "column": series.column,
        "first": series.first and series.first.isoformat(),
        "last": series.last and series.last.isoformat(),
        "per_year": series.per_year,
        "skipped": {reason: len(lines) for reason, lines in series.skipped.items()},
        "notes": series.notes,
    }


def add_quote_options(parser: argparse.ArgumentParser) -> None:
    """Add the positional `file`, and the options that `quotes_from` reads."""
    parser.add_argument("file", metavar="FILE", help="option quotes as text or .xlsx; - for standard input")
    add = parser.add_argument_group("choosing the quotes").add_argument
    add("--spot", type=float, metavar="S", help="price of the underlying (default: from the file)")
    add(
        "--date", metavar="DATE", help="day of the quotes, from which expiries count (default: from the file)"
    )
    add("--expiry", metavar="DATE", help="expiry of all the quotes, for a file that gives none")
    add("--option", choices=["call", "put"], help="keep this type only, or say which type the file holds")
    add("--column", metavar="NAME", help="name or number of the prices (default: the middle of bid and ask)")
    add(
        "--maturity-unit",
        choices=["years", "months", "weeks", "days", "trading-days"],
        help="unit of a column of times to maturity",
    )
    add(
        "--quote-kind",
        choices=["price", "volatility", "volatility-percent"],
        help="what is quoted (default: prices if the file has any, else implied volatilities)",
    )
    add(
        "--strike-scale",
        type=float,
        metavar="X",
        help="multiply the strikes by X, such as 0.001 (default: as the spot and the prices show)",
    )
    _add_format_options(parser)


def quotes_from(arguments: argparse.Namespace) -> "OptionQuotes":
    from .._reading.quotes import read_quotes

    keywords = _keywords(arguments, "spot", "expiry", "option", "maturity_unit", "quote_kind", "strike_scale")
    return read_quotes(arguments.file, valuation_date=arguments.date, **keywords)


def _add_format_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file, where it is ambiguous")
    order = group.add_mutually_exclusive_group().add_argument
    order("--day-first", action="store_const", const=True, help="01/02/2020 is 1 February")
    order(
        "--month-first", dest="day_first", action="store_const", const=False, help="01/02/2020 is 2 January"
    )
    add = group.add_argument
    add(
        "--where",
        type=_pair("COLUMN=TEXT", "Symbol=AAPL"),
        action="append",
        metavar="COLUMN=TEXT",
        help="read only these rows",
    )
    add("--missing", action="append", metavar="TEXT", help="a further mark of a missing value, such as 0")
    add("--decimal", choices=_MARKS, metavar="{point,comma}", help="the decimal mark")
    add("--separator", metavar="CHAR", help="one character, or comma, semicolon, tab, space or pipe")
    add("--encoding", metavar="NAME", help="such as cp1250 or shift-jis")
    add("--sheet", metavar="NAME", help="name or number of the workbook's sheet")
    add("--table", metavar="NAME", help="number or title of one of several tables (default: the first)")


def _pair(form: str, example: str) -> Callable[[str], tuple[str, str]]:
    def parse(text: str) -> tuple[str, str]:
        name, equals, value = text.partition("=")
        if not equals:
            raise argparse.ArgumentTypeError(f"expected {form}, such as {example}, not {text!r}")
        return name, value

    return parse


def _mapping(pairs: list[tuple[str, str]] | None, if_repeated: str) -> dict[str, str]:
    mapping = dict(pairs or ())
    if len(mapping) < len(pairs or ()):
        raise ValueError(if_repeated)
    return mapping


def _keywords(arguments: argparse.Namespace, *names: str) -> dict[str, Any]:
    """Those that both readers take, and these further options as they are."""
    plain = ("column", "day_first", "encoding", "sheet", "table", *names)
    return {name: getattr(arguments, name) for name in plain} | {
        "where": _mapping(arguments.where, "--where names a column twice; give one text for each column"),
        "missing": arguments.missing or (),
        "decimal": _MARKS.get(arguments.decimal),
        "separator": _SEPARATORS.get(arguments.separator, arguments.separator),
    }
