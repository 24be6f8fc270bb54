"""The options that say how to read a price file or a quote file."""

import argparse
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
    _add_format_options(parser)


def returns_from(arguments: argparse.Namespace) -> "ReturnSeries":
    from .._reading.returns import read_returns

    if arguments.file is None:
        raise ValueError("give a price file, or - for standard input")
    return read_returns(
        arguments.file,
        column=arguments.column,
        returns=arguments.return_kind or arguments.returns,
        start=arguments.start,
        end=arguments.end,
        per_year=arguments.per_year,
        date_column=arguments.date_column,
        duplicates=arguments.duplicates,
        **_format_from(arguments),
    )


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
    _add_format_options(parser)


def quotes_from(arguments: argparse.Namespace) -> "OptionQuotes":
    from .._reading.quotes import read_quotes

    return read_quotes(
        arguments.file,
        spot=arguments.spot,
        valuation_date=arguments.date,
        expiry=arguments.expiry,
        option=arguments.option,
        column=arguments.column,
        maturity_unit=arguments.maturity_unit,
        **_format_from(arguments),
    )


def _add_format_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file, where it is ambiguous")
    order = group.add_mutually_exclusive_group().add_argument
    order("--day-first", action="store_const", const=True, help="01/02/2020 is 1 February")
    order(
        "--month-first", dest="day_first", action="store_const", const=False, help="01/02/2020 is 2 January"
    )
    add = group.add_argument
    add("--where", type=_condition, action="append", metavar="COLUMN=TEXT", help="read only these rows")
    add("--missing", action="append", metavar="TEXT", help="a further mark of a missing value, such as 0")
    add("--decimal", choices=_MARKS, metavar="{point,comma}", help="the decimal mark")
    add("--separator", metavar="CHAR", help="one character, or comma, semicolon, tab, space or pipe")
    add("--encoding", metavar="NAME", help="such as cp1250 or shift-jis")
    add("--sheet", metavar="NAME", help="name or number of the workbook's sheet")


def _condition(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"expected COLUMN=TEXT, such as Symbol=AAPL, not {text!r}")
    return name, value


def _format_from(arguments: argparse.Namespace) -> dict[str, Any]:
    where = dict(arguments.where or ())
    if len(where) < len(arguments.where or ()):
        raise ValueError("--where names a column twice; give one text for each column")
    return {
        "day_first": arguments.day_first,
        "where": where,
        "missing": arguments.missing or (),
        "decimal": _MARKS.get(arguments.decimal),
        "separator": _SEPARATORS.get(arguments.separator, arguments.separator),
        "encoding": arguments.encoding,
        "sheet": arguments.sheet,
    }
