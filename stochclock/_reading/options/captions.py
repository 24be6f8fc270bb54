"""What the text around a table of quotes says: the spot, the date, the expiry, calls or puts."""

import re
from collections.abc import Iterable, Iterator

from .. import names
from ..cells.column import Row, tidy
from ..cells.date_spellings import is_date, spelled_date
from ..cells.kinds import Kind, kind_of
from ..cells.numbers import mark_shown_by, number
from ..messages import FileError, shown

_DATE = re.compile(
    r"(?<![\d.,/-])(?:\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d\d?(?:st|nd|rd|th|\.)?[- ]?[^\W\d]{3,10}\.?[-, ]*\d{4}"
    r"|\d\d?-[^\W\d]{3}-\d\d|(?<![^\W\d])[^\W\d]{3,9}\.? \d\d?(?:st|nd|rd|th)?,? +\d{4})(?!\d)"
)
_LABELLED_NUMBER = re.compile(
    r"([^\W\d][^:=\d]{0,40})0?(?:[:= ] *)([$\u20ac\xa3]? ?\d(?:[\d.,']*\d)?)(?![\d/:%-])"
)
_TICKER_LINE = [Kind.TEXT, Kind.NUMBER, Kind.NUMBER]  # name, price, change
_SPOT_WORDS = names.SPOT | names.LAST | names.CLOSE | names.PRICE | {"s"}
_SPOT_FILLERS = frozenset({"level", "value", "current", "of", "the", "sale", "sous", "and", "with", "at"})
_VALUATION = frozenset(
    {"valuation", "as", "asof", "quote", "quotes", "trade", "pricing", "stand", "bewertungstag"}
)
_EXPORT = frozenset({"exported", "export", "created", "generated", "printed", "saved", "erstellt"})


def _phrases(cells: list[str]) -> Iterator[str]:
    """The cells of a row, with a label joined to the value in the next cell."""
    label = ""
    for cell in filter(None, (tidy(cell)[:300] for cell in cells[:100])):
        if cell in ":=":
            continue
        if kind_of(cell) is Kind.TEXT:
            yield label
            label = cell
        else:
            yield f"{label} {cell}" if label[-1:].isdigit() else f"{label.rstrip(':=')}: {cell}"
            label = ""
    yield label


def dates_in(rows: Iterable[Row]) -> Iterator[tuple[int, str, frozenset[str]]]:
    """The line, the text and the preceding words of each date."""
    for line, cells in rows:
        for phrase in _phrases(cells):
            position = 0
            for match in _DATE.finditer(phrase):
                spelled = spelled_date(match[0])
                if is_date(match[0]) and spelled and not spelled.form.startswith("month"):
                    yield line, match[0], names.words(phrase[position : match.start()])
                    position = match.end()


def valuation_rank(words: frozenset[str]) -> int:
    """How surely a date with these words before it is the quotes' own: from 3 down to 0, which it is not."""
    if words & names.EXPIRY:
        return 0
    if words & _EXPORT:
        return 1
    return 3 if words & _VALUATION or (words and words <= names.DATE) else 2


def spot_in(rows: Iterable[Row], usual_mark: str | None) -> tuple[float, int, bool] | None:
    """The price of the underlying, its line, and whether it is called the spot."""
    found: list[tuple[bool, int, str]] = []
    for line, cells in rows:
        if [kind_of(cell) for cell in cells[:3]] == _TICKER_LINE and cells[2].strip()[0] in "+-":
            found.append((True, line, cells[1]))
        for phrase in _phrases(cells):
            for label, text in _LABELLED_NUMBER.findall(_DATE.sub(";", phrase)):
                words = names.words(re.split(r"[,;(]", label)[-1])
                is_plain = bool(words & _SPOT_WORDS) and words <= _SPOT_WORDS | _SPOT_FILLERS
                if ("spot" in words and not words & (names.CHANGE | names.DATE)) or is_plain:
                    found.append((not words & (names.SPOT - {"index"}), line, text))
    if not found:
        return None
    is_vague, line, text = min(found, key=lambda candidate: candidate[:2])
    mark = mark_shown_by(text) or usual_mark
    if mark is None and number(text, ".") != number(text, ","):
        raise FileError(f"the spot {shown(text)} on line {line} has an unclear decimal mark; give --spot")
    value = number(text, mark or ".")
    return (value, line, not is_vague) if value else None
