"""One pass over all the rows of a table, keeping the columns that are needed."""

from array import array
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._wording import listed
from .. import names
from ..cells.column import CHUNK, Column, Row, as_cells, is_comment, tidy
from ..cells.kinds import VALUES, Kind, kind_of
from ..messages import FileError, shown
from .layout import is_total_row, known_names
from .runs import MAX_TEXT_ROWS
from .table import Table

_LONGEST_FOOTER = 10


@dataclass
class Body:
    """The wanted columns of the data rows, and the other rows that lie among or below them."""

    columns: dict[int, Column]
    lines: NDArray[np.int64]
    asides: list[Row] = field(default_factory=list)
    skipped: dict[str, list[int]] = field(default_factory=dict)

    def __getitem__(self, rows: NDArray[np.intp]) -> "Body":
        columns = {index: column[rows] for index, column in self.columns.items()}
        return replace(self, columns=columns, lines=self.lines[rows])

    def with_own_tally(self) -> "Body":
        return replace(self, skipped={why: list(lines) for why, lines in self.skipped.items()})


def read_body(table: Table, indices: Iterable[int], *, key: int, spare: Iterable[int] = ()) -> Body:
    """These columns in full, and `spare` ones that a row may lack.

    A row is data if its `key` cell is filled as in the first rows.
    """
    needed = sorted({*indices, key})
    wanted = sorted({*needed, *spare})
    body = Body({}, np.empty(0, np.int64))
    pieces: dict[int, list[NDArray[Any]]] = {index: [] for index in wanted}
    lines = array("q")
    rows = _data_rows(table, needed, key, body)
    while True:
        pending: list[tuple[int, list[str]]] = [(index, []) for index in wanted]
        for line, cells in islice(rows, CHUNK):
            lines.append(line)
            for index, texts in pending:
                texts.append(cells[index])
        if not pending[0][1]:
            break
        for index, texts in pending:
            pieces[index].append(as_cells(texts))
    if not lines:
        raise _no_rows(table, key)
    body.lines = np.asarray(lines)
    body.columns = {i: Column(table.labels[i], np.concatenate(pieces.pop(i)), body.lines) for i in wanted}
    body.asides.sort()
    _check_one_table(table, body)
    return body


def _data_rows(table: Table, wanted: list[int], key: int, body: Body) -> Iterator[Row]:
    width, conditions = table.width, table.conditions
    held: deque[Row] = deque()  # the last rows wait, since they may turn out to be a footer
    short: list[int] = []
    cut_short = 0
    for row in table.rows():
        line, cells = row
        if line < table.first_line:
            continue
        if len(cells) != width or not cells[key].removeprefix("-")[:1].isdigit():
            if not any(map(str.strip, cells)):
                continue
            size, cells = len(cells), cells + [""] * (width - len(cells))
            row = line, cells
            if not _is_data(table, cells, key):
                _set_aside(row, body)
                continue
            table.check_width(line, cells, size)
            if wanted[-1] < size < table.usual_width and table.separator is not None:
                short.append(line)
                cut_short = line if size - 1 in wanted else cut_short
        if conditions and any(tidy(cells[index]).casefold() != text for index, text in conditions):
            continue
        held.append(row)
        if len(held) > _LONGEST_FOOTER:
            yield held.popleft()
    while held and (is_total_row(held[-1][1], held[0][1]) or not _is_data(table, held[-1][1], key)):
        body.asides.append(held.pop())
    if held and held[-1][0] == cut_short:
        body.skipped["cut short"] = [held.pop()[0]]
        short.remove(cut_short)
    if short:
        table.notes.append(
            f"cells are lacking on line {listed(short, 3)}, and were taken to be the last ones"
        )
    yield from held


def _is_data(table: Table, cells: list[str], key: int) -> bool:
    if is_comment(cells[0]):
        return False
    if table.kind(key) is Kind.TEXT:
        return bool(cells[key].strip()) and any(kind_of(cell) in VALUES for cell in cells)
    # A spoilt date is data too, so that it is refused with its line.
    return kind_of(cells[key]) in VALUES or (
        cells[key][:1].isdigit() and any(kind_of(cell) in VALUES for cell in cells)
    )


def _set_aside(row: Row, body: Body) -> None:
    body.asides.append(row)
    if len(body.asides) > MAX_TEXT_ROWS:
        raise FileError(f"more than {MAX_TEXT_ROWS:,} rows, from line {body.asides[0][0]} on, are not data")


def _no_rows(table: Table, key: int) -> FileError:
    if not table.conditions:
        return FileError(f"column {shown(table.labels[key])} holds no values")
    held = (
        f"{shown(table.labels[index])} holds {listed(map(shown, dict.fromkeys(table.sample(index))))}"
        for index, _ in table.conditions
    )
    return FileError(f"no row matches --where: {'; '.join(held)}")


def _check_one_table(table: Table, body: Body) -> None:
    """Refuse rows of data that stand under another header than the first."""

    def named(cells: list[str]) -> list[frozenset[str]]:
        return [words for words, _ in groupby(names.words(cell) for cell in cells if cell.strip())]

    own = [named(cells) for _, cells in table.header]
    for line, cells in body.asides:
        is_header = known_names(cells) >= 2 and not any(kind_of(cell) in VALUES for cell in cells)
        if is_header and line < body.lines[-1] and named(cells) not in own:
            raise FileError(
                f"a second table with other columns begins on line {line}; put an empty row above it"
            )
