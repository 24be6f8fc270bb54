"""A file as named columns of cells."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Set
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..._arrays import Floats
from ..._wording import listed
from .. import names
from ..cells.column import Column, as_cells, is_code, tidy
from ..cells.date_spellings import PACKED_DATE
from ..cells.kinds import Kind, kind_of
from ..cells.numbers import marks_shown_by, number, read_either_way, read_numbers
from ..messages import FileError, shown
from ..sources import delimited
from ..sources.workbook import UnsavedError
from .layout import find_layout
from .sheet import Sheet, head_of


class Table:
    """The header and first rows of a file's table, from which a reader chooses the columns to read in full."""

    def __init__(self, sheet: Sheet, rows: delimited.Rows | None = None) -> None:
        """`rows` stand in for those of the sheet."""
        self.sheet, self.form, self.separator = sheet, sheet.form, sheet.separator
        self.notes, self.doubts = sheet.notes, sheet.doubts
        self.rows = rows or sheet.rows
        self.missing_marks = [str(mark).strip() for mark in np.atleast_1d(self.form.missing)]
        layout = find_layout(head_of(self.rows()))
        self.title, self.header, self._first_rows = layout.title, layout.header, layout.data
        self._values: dict[int, Column] = {}
        self.first_line = layout.data[0][0]
        self.usual_width = Counter(len(cells) for _, cells in layout.data).most_common(1)[0][0]
        self._make_room_for_row_names()
        self.width = max((len(cells) for _, cells in self.header), default=self.usual_width)
        self.indices = range(self.width)
        self.check_width(*layout.data[0], len(layout.data[0][1]))
        self.conditions = [
            (self.find(name, "--where"), str(text).strip().casefold())
            for name, text in (self.form.where or {}).items()
        ]

    def _make_room_for_row_names(self) -> None:
        """R and pandas may leave out the name of the first column, and with it one separator."""
        if not self.header or len(self.header[0][1]) != self.usual_width - 1:
            return
        line, cells = self.header[0]
        if not any(row[-1].strip() for _, row in self._first_rows if len(row) == self.usual_width):
            return
        first = names.words(cells[0])
        is_packed_date = all(map(PACKED_DATE.fullmatch, self.values(0)))
        if self.kind(0) is Kind.DATE or is_packed_date:
            is_short = not first & (names.DATE | names.TIME | names.YEAR | names.MONTH)
            is_short &= names.is_known(cells[0]) or self.separator in delimited.SPACES
        else:
            is_short = self.is_counter(0) and not first & (names.COUNTER | names.TIME | names.DAY | {"t"})
            is_short &= self.kind(1) is Kind.DATE or not first & names.DATE
        if is_short:
            self.header[0] = (line, ["", *cells])

    def check_width(self, line: int, cells: list[str], size: int) -> None:
        """Refuse a row of `size` cells that may have slipped into other columns."""
        too_many = self.separator is not None and any(map(str.strip, cells[self.width :]))
        if too_many or (self.separator in delimited.SPACES and 1 < size < self.width):
            hint = "; a cell with a comma needs quotes around it" if self.separator == "," else ""
            raise FileError(
                f"line {line} has {size} cells, but the table has {self.width}{hint} (--separator)"
            )

    def parts(self, index: int) -> list[str]:
        """What the header rows say about a column."""
        cells = (" ".join(tidy(row[index]).split()) for _, row in self.header if index < len(row))
        return [part for cell in cells if (part := cell.removeprefix("#").strip())]

    def words(self, index: int) -> frozenset[str]:
        """The words of a column's name."""
        parts = self.parts(index)
        return names.words(next(filter(names.is_known, parts), parts[0] if parts else ""))

    def is_called(self, index: int, vocabulary: Set[str]) -> bool:
        """Whether a column has a name, and only these words in it."""
        words = self.words(index)
        return bool(words) and words <= vocabulary

    @cached_property
    def labels(self) -> list[str]:
        """Each column's name; with what other header rows say, where it takes that to tell it apart."""
        parts = [self.parts(index) or [f"{index + 1}"] for index in self.indices]
        short = [next(filter(names.is_known, own), own[0]) for own in parts]
        repeats = Counter(short)
        return [" ".join(own) if repeats[name] > 1 else name for name, own in zip(short, parts, strict=True)]

    def choices(self, indices: Iterable[int] | None = None) -> str:
        """These columns, or all, as the user may name them."""
        repeats = Counter(self.labels)

        def choice(index: int) -> str:
            label = self.labels[index]
            if not self.parts(index):
                return f"{index + 1}"
            return shown(label) if repeats[label] == 1 else f"{index + 1} ({shown(label)})"

        return listed(map(choice, self.indices if indices is None else indices), most=12)

    def matches(self, name: str | int, option: str) -> list[int]:
        """The columns that the user may mean by a name, a part of one, or a number counted from 1."""

        def key(text: str) -> list[str]:
            return sorted(re.findall(r"[^\W_]+|%", names.fold(text)))

        text = str(name).strip()
        wanted, whole = key(text), [key(" ".join(self.parts(i))) for i in self.indices]
        tests: list[Callable[[int], object]] = [
            lambda i: self.parts(i) and self.labels[i] == text,
            lambda i: wanted in (whole[i], key(self.labels[i])),
            lambda i: wanted in map(key, self.parts(i)),
        ]
        tests = tests if isinstance(name, str) and wanted else []
        tests.append(
            lambda i: str(i + 1) == text if text.isdecimal() else wanted and set(wanted) <= set(whole[i])
        )
        for test in tests:
            if found := list(filter(test, self.indices)):
                return found
        raise FileError(f"there is no column {shown(str(name))}; {option} may name {self.choices()}")

    def find(self, name: str | int, option: str) -> int:
        found = self.matches(name, option)
        if len(found) > 1:
            raise FileError(f"{option} {shown(str(name))} fits several columns: {self.choices(found)}")
        return found[0]

    def sample(self, index: int) -> Column:
        """A column's cells in the first rows of data."""
        cells = [row[index].strip() if index < len(row) else "" for _, row in self._first_rows]
        label = next(iter(self.parts(index)), f"{index + 1}")
        return Column(label, as_cells(cells), np.array([line for line, _ in self._first_rows], np.int64))

    def values(self, index: int) -> Column:
        """The part of the `sample` that is of the column's usual kind."""
        if index not in self._values:
            sample, kind = self.sample(index), self.kind(index)
            self._values[index] = sample[np.array([kind_of(cell) is kind for cell in sample])]
        return self._values[index]

    @cached_property
    def _kinds(self) -> dict[int, Kind]:
        counts: dict[int, Counter[Kind]] = {}
        for _, cells in self._first_rows:
            for index, kind in enumerate(map(kind_of, cells)):
                if kind is Kind.TEXT and is_code(cells[index]) and self.words(index) & names.RETURN:
                    continue
                if kind is not Kind.MISSING:
                    counts.setdefault(index, Counter())[kind] += 1
        return {index: count.most_common(1)[0][0] for index, count in counts.items()}

    def kind(self, index: int) -> Kind:
        """What most cells of a column's `sample` hold."""
        return self._kinds.get(index, Kind.MISSING)

    @cached_property
    def numeric(self) -> list[int]:
        """The columns of the kind NUMBER."""
        return [index for index in self.indices if self.kind(index) is Kind.NUMBER]

    def with_numbers(self, indices: list[int]) -> list[int]:
        """Those of these columns that hold a number anywhere in the file."""
        found: set[int] = set()
        for line, cells in self.rows() if indices else ():
            if line >= self.first_line:
                found.update(i for i in indices if i < len(cells) and kind_of(cells[i]) is Kind.NUMBER)
            if len(found) >= min(len(indices), 2):
                break
        return sorted(found)

    @cached_property
    def has_spelled_dates(self) -> bool:
        return Kind.DATE in self._kinds.values()

    def is_counter(self, index: int) -> bool:
        """Whether a column only numbers the rows."""
        cells = list(self.values(index))
        if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 10 for cell in cells):
            return False
        counts = np.array([int(cell) for cell in cells])
        return set(np.diff(counts).tolist()) in ({1}, {-1}) and (counts.min() <= 1 or not self.parts(index))

    @cached_property
    def usual_mark(self) -> str | None:
        """The decimal mark that the first rows show, if they agree."""
        marks = marks_shown_by(cell for _, row in self._first_rows for cell in row)
        return marks.pop() if len(marks) == 1 else None

    @property
    def point_is_likely(self) -> bool:
        """Decimal commas seldom come with commas between the cells, and never in a workbook's numbers."""
        return self.separator in (",", None)

    def check_saved(self, needed: Iterable[int]) -> None:
        """Refuse formulas without a value in the `needed` columns, and point out those in others."""
        firsts = {place[1]: place for place in reversed(self.sheet.unsaved) if place[0] >= self.first_line}
        for index in needed:
            if index in firsts:
                raise UnsavedError.at(firsts[index])
        for index in sorted(firsts.keys() & self.indices):
            words = self.words(index)
            may_matter = names.is_plain(words) and not words & (names.RETURN | names.CHANGE | names.QUANTITY)
            message = f"column {shown(self.labels[index])} was not read, as its formulas have no saved values"
            (self.doubts if may_matter else self.notes).append(message)

    def numbers(self, column: Column, *, scale_free: bool = False, coded: bool = False) -> Floats:
        """The numbers of a column of this table, with NaN where they are missing, or `coded` by a letter."""
        if coded:
            short = np.flatnonzero(np.strings.str_len(np.strings.strip(column.cells)) <= 4)
            cells = column.cells.copy()
            cells[short[np.fromiter(map(is_code, column[short]), bool, len(short))]] = ""
            column = replace(column, cells=cells)
        for mark in self.missing_marks:
            column = replace(column, cells=np.where(np.strings.strip(column.cells) == mark, "", column.cells))
        values = read_numbers(column, decimal=self.form.decimal, usual=self.usual_mark)
        if values is None:
            likely = self.point_is_likely
            values = read_either_way(column, point_is_likely=likely, scale_free=scale_free, notes=self.notes)
        for mark in self.missing_marks:
            values[values == number(mark, self.form.decimal or ".")] = np.nan
        return values
