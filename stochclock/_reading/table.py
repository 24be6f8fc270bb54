"""A file as named columns of cells."""

import re
from array import array
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from . import delimited, names, source, workbook
from .cells import CHUNK, Column, Row, as_cells, tidy
from .kinds import VALUES, Kind, kind_of
from .layout import find_layout, known_names
from .messages import FileError, listed, one_of, shown
from .numbers import marks_shown_by, number, read_numbers

MAX_ROWS = 20_000_000
MAX_COLUMNS = 20_000
MAX_TEXT_ROWS = 100_000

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

    def __post_init__(self) -> None:
        one_of("decimal", self.decimal, (None, ".", ","))
        separator = self.separator
        if separator is not None and (len(separator) != 1 or separator in '"\r\n' or separator.isalnum()):
            raise ValueError(f"separator must be one character such as ';', not {separator!r}")


@dataclass
class Body:
    """The wanted columns of the data rows, and the rows of text that lie among or below them."""

    columns: dict[int, Column]
    lines: NDArray[np.int64]
    asides: list[Row]
    skipped: dict[str, list[int]] = field(default_factory=dict)


class Table:
    """The header and first rows of a file, from which a reader chooses the columns to `read` in full."""

    def __init__(self, origin: source.Source, form: Format) -> None:
        self.form = form
        self.notes: list[str] = []
        self.missing_marks = [str(mark).strip() for mark in np.atleast_1d(form.missing)]
        self._rows, self._separator = self._open(origin)
        layout = find_layout(_head(self._rows()))
        self.title, self.header, self._first_rows = layout.title, layout.header, layout.data
        self._usual_width = Counter(len(cells) for _, cells in layout.data).most_common(1)[0][0]
        self._make_room_for_row_names()
        self.width = max((len(cells) for _, cells in self.header), default=self._usual_width)
        self._where = [(self.find(name, "--where"), str(text)) for name, text in (form.where or {}).items()]

    def _open(self, origin: source.Source) -> tuple[delimited.Rows, str | None]:
        data, is_workbook = source.load(origin)
        if not is_workbook:
            encoding = source.encoding_of(data, self.form.encoding, self.notes)
            return delimited.split(lambda: source.lines_of(data, encoding), self.form.separator)
        rows = workbook.read_sheet(data, self.form.sheet, self.notes)
        if not any(any(cells[1:]) for _, cells in rows):  # perhaps a CSV file pasted into column A
            return delimited.split(lambda: ("".join(cells) for _, cells in rows), self.form.separator)
        return lambda: iter(rows), None

    def _make_room_for_row_names(self) -> None:
        """R and pandas may leave out the name of the first column, and with it one separator."""
        if not self.header or len(self.header[0][1]) != self._usual_width - 1:
            return
        line, cells = self.header[0]
        if not any(row[-1].strip() for _, row in self._first_rows if len(row) == self._usual_width):
            return
        first = names.words(cells[0])
        if self.kind(0) is Kind.DATE:
            is_short = not first & (names.DATE | names.TIME)
            is_short &= names.is_known(cells[0]) or self._separator in delimited.SPACES
        else:
            is_short = self.is_counter(0) and not first & (names.COUNTER | names.TIME | names.DAY | {"t"})
            is_short &= self.kind(1) is Kind.DATE or not first & names.DATE
        if is_short:
            self.header[0] = (line, ["", *cells])

    def parts(self, index: int) -> list[str]:
        """What the header rows say about a column."""
        cells = (" ".join(tidy(row[index]).split()) for _, row in self.header if index < len(row))
        return [part for cell in cells if (part := cell.removeprefix("#").strip())]

    def words(self, index: int) -> frozenset[str]:
        """The words of a column's name."""
        parts = self.parts(index)
        return names.words(next(filter(names.is_known, parts), parts[0] if parts else ""))

    @cached_property
    def labels(self) -> list[str]:
        """Each column's name; with what other header rows say, where it takes that to tell it apart."""
        parts = [self.parts(index) or [f"{index + 1}"] for index in range(self.width)]
        short = [next(filter(names.is_known, own), own[0]) for own in parts]
        repeats = Counter(short)
        return [" ".join(own) if repeats[name] > 1 else name for name, own in zip(short, parts, strict=True)]

    def choices(self, indices: Iterable[int]) -> str:
        """Columns as the user may name them."""
        repeats = Counter(self.labels)
        return listed(
            (
                f"{index + 1}"
                if not self.parts(index)
                else shown(self.labels[index])
                if repeats[self.labels[index]] == 1
                else f"{index + 1} ({shown(self.labels[index])})"
                for index in indices
            ),
            most=12,
        )

    def matches(self, name: str | int) -> list[int]:
        """The columns that the user may mean by a name, a part of one, or a number counted from 1."""

        def key(text: str) -> list[str]:
            return sorted(re.findall(r"[^\W_]+|%", names.fold(text)))

        everything, text = range(self.width), str(name).strip()
        if isinstance(name, str) and key(text):
            for found in (
                [i for i in everything if self.parts(i) and self.labels[i] == text],
                [i for i in everything if key(text) in (key(" ".join(self.parts(i))), key(self.labels[i]))],
                [i for i in everything if key(text) in map(key, self.parts(i))],
            ):
                if found:
                    return found
        return [index for index in everything if str(index + 1) == text]

    def find(self, name: str | int, option: str) -> int:
        found = self.matches(name)
        if not found:
            raise self.no_such_column(name, option)
        if len(found) > 1:
            raise FileError(f"{option} {shown(str(name))} fits several columns: {self.choices(found)}")
        return found[0]

    def no_such_column(self, name: str | int, option: str) -> FileError:
        choices = self.choices(range(self.width))
        return FileError(f"there is no column {shown(str(name))}; {option} may name {choices}")

    def sample(self, index: int) -> Column:
        """A column's cells in the first rows of data."""
        cells = [row[index].strip() if index < len(row) else "" for _, row in self._first_rows]
        label = next(iter(self.parts(index)), f"{index + 1}")
        return Column(label, as_cells(cells), np.array([line for line, _ in self._first_rows], np.int64))

    def values(self, index: int) -> Column:
        """The part of the `sample` that is of the column's usual kind."""
        sample, kind = self.sample(index), self.kind(index)
        return sample[np.array([kind_of(cell) is kind for cell in sample])]

    @cached_property
    def _kinds(self) -> dict[int, Kind]:
        counts: dict[int, Counter[Kind]] = {}
        for _, cells in self._first_rows:
            for index, kind in enumerate(map(kind_of, cells)):
                if kind is not Kind.MISSING:
                    counts.setdefault(index, Counter())[kind] += 1
        return {index: count.most_common(1)[0][0] for index, count in counts.items()}

    def kind(self, index: int) -> Kind:
        """What most cells of a column's `sample` hold."""
        return self._kinds.get(index, Kind.MISSING)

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
        cells = [cell for _, row in self._first_rows for cell in row]
        marks = marks_shown_by(cells)
        if not marks and self._separator in (",", None):
            # Nothing speaks against the point, unless `998` stands beside `1.002`.
            hundreds = any(re.fullmatch(r"[5-9]\d\d", cell) for cell in cells)
            thousands = any(re.fullmatch(r"1\.\d{3}", cell) for cell in cells)
            if not (hundreds and thousands) and not any(re.search(r"\d,\d", cell) for cell in cells):
                return "."
        return marks.pop() if len(marks) == 1 else None

    def numbers(self, column: Column, *, scale_free: bool = False) -> NDArray[np.float64]:
        """The numbers of a column of this table, with NaN where they are missing."""
        for mark in self.missing_marks:
            absent = np.strings.strip(column.cells) == mark
            column = Column(column.label, np.where(absent, "", column.cells), column.lines)
        values = read_numbers(column, decimal=self.form.decimal, usual=self.usual_mark, scale_free=scale_free)
        for mark in self.missing_marks:
            values[values == number(mark, self.form.decimal or ".")] = np.nan
        return values

    def read(self, indices: Iterable[int], *, key: int) -> Body:
        """These columns in full. A row is data if its `key` cell is filled as in the first rows."""
        wanted = sorted({*indices, key})
        pieces: dict[int, list[NDArray[np.generic]]] = {index: [] for index in wanted}
        lines, asides, skipped = array("q"), list[Row](), dict[str, list[int]]()
        rows = self._data_rows(wanted, key, asides, skipped)
        while True:
            pending: list[tuple[int, list[str]]] = [(index, []) for index in wanted]
            before = len(lines)
            for line, cells in islice(rows, CHUNK):
                lines.append(line)
                for index, texts in pending:
                    texts.append(cells[index])
            for index, texts in pending:
                pieces[index].append(as_cells(texts))
            if len(lines) > MAX_ROWS:
                raise FileError(f"the file has more than the limit of {MAX_ROWS:,} rows")
            if len(lines) == before:
                break
        if not lines:
            if self._where:
                held = (f"{shown(self.labels[i])} holds {self._distinct(i)}" for i, _ in self._where)
                raise FileError(f"no row matches --where: {'; '.join(held)}")
            raise FileError(f"column {shown(self.labels[key])} holds no values")
        numbered = np.asarray(lines)
        columns = {i: Column(self.labels[i], np.concatenate(pieces.pop(i)), numbered) for i in wanted}
        return Body(columns, numbered, sorted(asides), skipped)

    def _distinct(self, index: int) -> str:
        return listed(map(shown, dict.fromkeys(self.sample(index))))

    def _data_rows(
        self, wanted: list[int], key: int, asides: list[Row], skipped: dict[str, list[int]]
    ) -> Iterator[Row]:
        start, width = self._first_rows[0][0], self.width
        key_is_text = self.kind(key) is Kind.TEXT
        held: deque[Row] = deque()  # the last rows wait, since they may turn out to be totals
        cut_short = 0
        for row in self._rows():
            line, cells = row
            if line < start:
                continue
            if len(cells) != width or not cells[key][:1].isdigit():
                if not any(map(str.strip, cells)):
                    continue
                size, cells = len(cells), cells + [""] * (width - len(cells))
                row = line, cells
                is_value = kind_of(cells[key]) in VALUES
                if key_is_text:
                    is_value = bool(cells[key].strip()) and any(kind_of(cell) in VALUES for cell in cells)
                if not is_value and not (cells[key][:1].isdigit() and any(cells[key + 1 :])):
                    self._set_aside(row, asides)
                    continue
                self._check_width(line, cells, size)
                if size < self._usual_width and size - 1 in wanted and self._separator is not None:
                    cut_short = line
            if self._where and not all(_same(cells[index], text) for index, text in self._where):
                continue
            held.append(row)
            if len(held) > 10:
                yield held.popleft()
        while held and _is_total(held[-1][1], held[0][1]):
            asides.append(held.pop())
        if held and held[-1][0] == cut_short:
            skipped["cut short"] = [held.pop()[0]]
        yield from held

    def _set_aside(self, row: Row, asides: list[Row]) -> None:
        asides.append(row)
        if len(asides) > MAX_TEXT_ROWS:
            raise FileError(f"more than {MAX_TEXT_ROWS:,} rows, from line {asides[0][0]} on, are not data")

    def _check_width(self, line: int, cells: list[str], size: int) -> None:
        """Refuse a row whose cells may have slipped into other columns."""
        too_many = self._separator is not None and any(map(str.strip, cells[self.width :]))
        if too_many or (self._separator in delimited.SPACES and 1 < size < self.width):
            hint = "; a number with a comma needs quotes around it" if self._separator == "," else ""
            raise FileError(
                f"line {line} has {size} cells, but the table has {self.width} columns{hint} (--separator)"
            )

    def check_one_table(self, body: Body) -> None:
        """Refuse rows of data that stand under another header than the first."""
        own = [[names.words(cell) for cell in cells if cell.strip()] for _, cells in self.header]
        for line, cells in body.asides:
            found = [names.words(cell) for cell in cells if cell.strip()]
            is_header = known_names(cells) >= 2 and not any(kind_of(cell) in VALUES for cell in cells)
            if is_header and line < body.lines[-1] and found not in own:
                raise FileError(
                    f"a second table with other columns begins on line {line}; keep one to a file"
                )


def _head(rows: Iterator[Row]) -> list[Row]:
    head, size = [], 0
    for line, cells in rows:
        if len(cells) > MAX_COLUMNS:
            raise FileError(f"line {line} has more than the limit of {MAX_COLUMNS:,} columns")
        if line > MAX_ROWS:
            raise FileError(f"the file has more than the limit of {MAX_ROWS:,} rows")
        if any(map(str.strip, cells)):
            head.append((line, cells))
            size += len(cells)
            if len(head) == _HEAD_ROWS or (size > _HEAD_CELLS and len(head) >= 20):
                break
    return head


def _same(cell: str, text: str) -> bool:
    return tidy(cell).casefold() == text.strip().casefold()


def _is_total(cells: list[str], ordinary: list[str]) -> bool:
    """Whether a row is labelled as a sum or an average, where an `ordinary` row is not."""
    return any(
        (found := names.words(cell)) & names.TOTAL
        and len(found) <= 3
        and not names.words(usual) & names.TOTAL
        for cell, usual in zip(cells, ordinary, strict=False)
    )
