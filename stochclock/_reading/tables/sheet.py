"""From a source to the rows of one of its tables."""

import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from numbers import Integral

from ..._wording import one_of
from ..cells.column import Row
from ..messages import FileError, blaming
from ..sources import delimited, files, workbook
from . import sections

MAX_ROWS = 20_000_000
MAX_COLUMNS = 20_000

_HEAD_ROWS = 1000
_HEAD_CELLS = 100_000


@dataclass(frozen=True)
class Format:
    """What the user has said about how a file is written."""

    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    sheet: str | int | None = None
    missing: str | Sequence[str] = ()
    where: Mapping[str, str] | None = None
    table: str | int | None = None

    def __post_init__(self) -> None:
        one_of("decimal", self.decimal, (None, ".", ","))
        separator = self.separator
        if separator is not None and not (
            isinstance(separator, str) and re.fullmatch(r'[^\w"\r\n]', separator)
        ):
            raise ValueError(f"separator must be one character such as ';', not {separator!r}")
        if not isinstance(self.encoding, str | None):
            raise ValueError(f"encoding must be a name such as 'cp1250', not {self.encoding!r}")
        if isinstance(self.table, bool) or not isinstance(self.table, str | Integral | None):
            raise ValueError(f"table must be a number from 1, or words of a title, not {self.table!r}")
        if not isinstance(self.where, Mapping | None):
            raise ValueError(f"where must be a mapping such as {{'Symbol': 'AAPL'}}, not {self.where!r}")


class Sheet:
    """A text file, a frame or a workbook's sheet, narrowed to the table that was asked for."""

    def __init__(
        self, source: files.Source, form: Format, starts_over: sections.StartsOver, *, any_index: bool
    ) -> None:
        self.form = form
        self.notes: list[str] = []
        self.doubts: list[str] = []
        self.unsaved: list[workbook.Place] = []  # formulas without a value
        self._all_rows, self.separator = self._open(*files.load(source, any_index=any_index))
        self.opening = head_of(self._all_rows())  # of the file, whichever table is read
        self._sections = sections.find_sections(self._all_rows(), starts_over)
        self.place = sections.choose_section(self._sections, form.table)
        self.caption = self._sections[self.place].caption if self._sections else ""
        self.choice = ""  # which table was read, where there are several
        if len(self._sections) > 1:
            own = self._sections[self.place]
            self.unsaved = [place for place in self.unsaved if own.start <= place[0] < own.stop]
            others = (place for place in range(len(self._sections)) if place != self.place)
            self.choice = (
                f"the file holds {len(self._sections)} tables, and only table "
                f"{sections.describe(self._sections, [self.place])} was read"
            )
            if form.table is None:
                self.choice += f"; --table picks another: {sections.describe(self._sections, others)}"
            self.notes.append(self.choice)

    def rows(self) -> Iterator[Row]:
        rows = self._all_rows()
        return self._sections[self.place].within(rows) if self._sections else rows

    def _open(self, data: bytes, is_workbook: bool) -> tuple[delimited.Rows, str | None]:
        if not is_workbook:
            if max(data.count(b"\n"), data.count(b"\r")) > MAX_ROWS:
                raise FileError(
                    f"the file has more than the limit of {MAX_ROWS:,} rows; keep only what you need"
                )
            encoding = files.encoding_of(data, self.form.encoding, self.notes)
            return delimited.split(lambda: files.lines_of(data, encoding), self.form.separator)
        rows, self.unsaved = workbook.read_sheet(data, self.form.sheet, self.notes)
        if not any(any(cells[1:]) for _, cells in rows):  # perhaps a CSV file pasted into column A
            return delimited.split(lambda: ("".join(cells) for _, cells in rows), self.form.separator)
        return lambda: iter(rows), None


@contextmanager
def opened(
    source: files.Source, form: Format, starts_over: sections.StartsOver, *, any_index: bool = False
) -> Iterator[Sheet]:
    """The sheet, whose doubts become warnings to the reader's caller once it has been read.

    An error in reading it names the file, and what else about the file may be the cause.
    """
    with blaming(files.name_of(source)):
        sheet = Sheet(source, form, starts_over, any_index=any_index)
        try:
            yield sheet
        except FileError as error:
            if sheet.unsaved and not isinstance(error, workbook.UnsavedError):
                error.args = (f"{workbook.UnsavedError.at(sheet.unsaved[0])}. Without them, {error}",)
            if sheet.choice:
                error.args = (f"{error}. Note that {sheet.choice}",)
            raise
    for doubt in dict.fromkeys(sheet.doubts):
        warnings.warn(f"{files.name_of(source)}: {doubt}", stacklevel=4)


def head_of(rows: Iterator[Row]) -> list[Row]:
    """The first rows that are not empty."""
    head, size = [], 0
    for line, cells in rows:
        if len(cells) > MAX_COLUMNS:
            raise FileError(f"line {line} has more than the limit of {MAX_COLUMNS:,} columns")
        if any(map(str.strip, cells)):
            head.append((line, cells))
            size += len(cells)
            if len(head) == _HEAD_ROWS or (size > _HEAD_CELLS and len(head) >= 20):
                break
    return head
