"""From lines of text to rows of cells."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import filterfalse, islice, pairwise

from .. import names
from ..cells.column import Row, is_comment
from ..cells.kinds import VALUES, kind_of
from ..messages import FileError

Lines = Callable[[], Iterator[str]]
Rows = Callable[[], Iterator[Row]]

SPACES = (" ", "  ")  # any run of blanks; a run of two or more
_ONE_COLUMN = "\0"
_SEPARATORS = ("\t", ";", "|", _ONE_COLUMN, ",", *SPACES)  # the first wins a tie
_SPACED_CELL = {" ": re.compile(r'"[^"]*"|[^ \t\n]+'), "  ": re.compile(r"[^ \t\n]+(?: [^ \t\n]+)*")}
_HEAD_LINES = 400
_HEAD_CHARACTERS = 40_000


def split(lines: Lines, separator: str | None) -> tuple[Rows, str]:
    """The rows of `lines`, and their separator: the one given, declared by `sep=`, or found."""
    head = _head(lines())
    if head and (declared := re.fullmatch(r'"?sep=(.)"?[,;\t]*\s*', head[0], re.IGNORECASE)):
        separator = separator or declared[1].replace('"', ",")
    if separator is None:
        separator = _best_separator(head)
        if (inner := _packed_separator(head, separator)) is not None:
            outer = separator
            return lambda: _rows(_first_cells(_rows(lines(), outer)), inner), inner
    return lambda: _rows(lines(), separator), separator


def _head(lines: Iterator[str]) -> list[str]:
    head, size = [], 0
    for line in islice(filterfalse(is_comment, lines), _HEAD_LINES):
        head.append(line)
        size += len(line)
        if size > _HEAD_CHARACTERS and len(head) > 20:
            break
    return head


def _rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    if separator in SPACES:
        yield from _with_whole_titles(_spaced_rows(lines, separator))
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number and _swallows_rows(cells, separator):
                raise csv.Error
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise FileError(
            f"line {number} has a quotation mark that is not closed, or an overlong cell"
        ) from None


def _spaced_rows(lines: Iterable[str], separator: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        # A comment above the data may be its header; one with numbers must not pass for data.
        text = line if any(map(str.isdigit, line)) else line.removeprefix("# ")
        cells = [text] if is_comment(text) else _SPACED_CELL[separator].findall(text)
        yield number, [cell.strip('"\n') for cell in cells]


def _with_whole_titles(rows: Iterable[Row]) -> Iterator[Row]:
    """Blanks cut a title into words, which would pass for a header. The header is the last line of words."""
    held: list[Row] = []  # a line of words, and the empty rows below it
    width = 0  # of the row above those
    for row in rows:
        cells = row[1]
        is_words = (
            bool(cells) and cells[0][:1].isalpha() and 2 * sum(c[:1].isalpha() for c in cells) > len(cells)
        )
        if held and cells:
            line, words = held[0]
            names_index = len(cells) == 1 and names.words(cells[0]) <= names.DATE | names.TIME
            is_in_step = len(words) == width or (len(words) == len(cells) and len(held) == 1)
            if is_words and not is_in_step and not names_index:
                held[0] = line, [" ".join(words)]
            width = len(held[0][1])
            yield from held
            held = []
        if is_words or held:
            held.append(row)
        else:
            width = len(cells)
            yield row
    yield from held


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell that runs over several lines has taken in rows of data."""
    later_lines = (line for cell in cells for line in cell.split("\n")[1:])
    return any(kind_of(part[:101]) in VALUES for line in later_lines for part in line.split(separator)[:20])


def _best_separator(head: list[str]) -> str:
    merits = {separator: _merit(head, separator) for separator in _SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    if best in SPACES:
        # Blanks also cut numbers out of dates and titles, so a real separator need not do quite as well.
        for separator in "\t;|,":
            is_everywhere = 2 * sum(separator in line for line in head) > sum(map(bool, map(str.strip, head)))
            if is_everywhere and merits[separator][0] >= (0.8 if separator == "," else 0.3) * merits[best][0]:
                return separator
        if merits["  "][0] >= 0.8 * merits[best][0] and _cuts_names(head):
            return "  "
    return best


def _cuts_names(head: list[str]) -> bool:
    """Whether single blanks cut numbers out of the header, as from `Lo 30`, where wider gaps do not."""
    wide = [cells for _, cells in _spaced_rows(head, "  ") if cells]
    above = next(
        (above for above, cells in pairwise(wide) if len(cells) > 1 and kind_of(cells[0]) in VALUES), []
    )
    is_header = len(above) > 1 and not any(kind_of(cell) in VALUES for cell in above)
    return is_header and any(kind_of(word) in VALUES for cell in above for word in cell.split())


def _merit(head: list[str], separator: str) -> tuple[int, int]:
    """How much of the text falls into numbers and dates, then how many rows agree on their width."""
    rows: list[list[str]] = []
    for line in head:  # singly, so that one stray quotation mark cannot sway the choice
        with suppress(FileError):
            rows.extend(cells for _, cells in _rows([line[:_HEAD_CHARACTERS]], separator) if cells)
    covered = sum(sum(map(str.isdigit, cell)) for cells in rows for cell in cells if kind_of(cell) in VALUES)
    agreeing = max(Counter(map(len, rows)).values(), default=0)
    valued = [cells for cells in rows if any(kind_of(cell) in VALUES for cell in cells)]
    if separator != _ONE_COLUMN and 2 * sum(len(cells) > 1 for cells in valued) <= len(valued):
        return 0, 0
    # `1,100` and `1 100` are one number or two. A header of two names, or rising first parts, say two.
    if separator in (",", " ") and valued:
        above = rows[: rows.index(valued[0])]
        is_headed = separator == "," and any(len(cells) == len(valued[0]) for cells in above[-1:])
        if is_headed or _is_ordered([cells[0] for cells in valued]):
            agreeing = len(rows) + 1
    return covered, agreeing


def _is_ordered(cells: list[str]) -> bool:
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 20]
    return len(numbers) > 5 and {(b > a) - (b < a) for a, b in pairwise(numbers)} in ({1}, {-1})


def _first_cells(rows: Iterable[Row]) -> Iterator[str]:
    for number, cells in rows:
        if any(cells[1:]):
            raise FileError(
                f"line {number} has several cells, but the lines before it are each packed in one"
            )
        yield cells[0] if cells else ""


def _packed_separator(head: list[str], separator: str) -> str | None:
    """The inner separator, where a spreadsheet has saved each line of a CSV file as one quoted cell."""
    try:
        inner_lines = list(_first_cells(_rows(head, separator)))
    except FileError:
        return None
    if not any(line.startswith('"') for line in head):
        return None
    inner = _best_separator(inner_lines)
    return inner if _merit(inner_lines, inner)[0] > _merit(head, separator)[0] else None
