"""From an .xlsx workbook to rows of cells, spelled as in a text file."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from ..._extras import require
from ..._wording import listed
from ..cells.column import Row
from ..cells.kinds import VALUES, kind_of
from ..messages import FileError, shown

MAX_CELLS = 20_000_000

Place = tuple[int, int]  # of a cell: its line, and the index of its column

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


class UnsavedError(FileError):
    @classmethod
    def at(cls, place: Place) -> "UnsavedError":
        line, index = place
        letter = require("openpyxl.utils", "excel").get_column_letter(index + 1)
        return cls(
            f"the workbook has formulas with no saved values, such as cell {letter}{line}; "
            "open it in a spreadsheet program and save it, which computes them"
        )


def read_sheet(data: bytes, wanted: str | int | None, notes: list[str]) -> tuple[list[Row], list[Place]]:
    """The rows of the `wanted` sheet, or of the only one that holds a table, and its unsaved formulas."""
    openpyxl = require("openpyxl", "excel")

    def load(*, data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False)

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not used here
            book = load(data_only=True)
            sheet = _choose(book.worksheets, wanted)
            if len(book.worksheets) > 1:
                notes.append(f"sheet {shown(sheet.title)} was read (--sheet)")
            rows = list(_rows(sheet))
            unsaved = _unsaved(sheet, load(data_only=False)[sheet.title]) if _has_formulas(data) else []
    except (FileError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and archive readers raise
        raise FileError(f"the workbook is damaged ({shown(str(error))})") from None
    for line, index in unsaved:
        rows[line - 1][1][index] = ""
    return rows, unsaved


def _has_formulas(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = (name for name in archive.namelist() if name.startswith("xl/worksheets/"))
        return any(_FORMULA.search(archive.read(name)) for name in sheets)


def _unsaved(values: Any, formulas: Any) -> list[Place]:
    """The formulas that no spreadsheet has computed. Programs leave their values out, or write 0 for all."""
    formulas.reset_dimensions()
    empty: list[Place] = []
    zeros: list[Place] = []
    is_computed = False
    for line, rows in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        for index, (cell, formula) in enumerate(zip(*rows, strict=True)):
            if formula.data_type != "f":
                continue
            if cell.data_type == "n" and not cell.value:
                (empty if cell.value is None else zeros).append((line, index))
            else:
                is_computed = True
    return empty if is_computed or len(zeros) < 2 else sorted(empty + zeros)


def _choose(sheets: list[Any], wanted: str | int | None) -> Any:
    titles = listed(shown(sheet.title) for sheet in sheets)
    if wanted is not None:
        named = [
            sheet for sheet in sheets if sheet.title.strip().casefold() == str(wanted).strip().casefold()
        ]
        numbered = [sheet for number, sheet in enumerate(sheets, 1) if str(number) == str(wanted)]
        if not named + numbered:
            raise FileError(f"there is no sheet {shown(str(wanted))}; --sheet may be {titles}")
        return (named + numbered)[0]
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
    sizes = [_size(sheet) for sheet in visible]
    tables = [sheet for sheet, size in zip(visible, sizes, strict=True) if size[0] >= 6]
    if len(tables) > 1:
        titles = listed(shown(sheet.title) for sheet in tables)
        raise FileError(f"several sheets hold a table ({titles}); choose one with --sheet")
    return visible[sizes.index(max(sizes))]


def _size(sheet: Any) -> tuple[int, int]:
    """How many of the first rows hold a value, and how many hold anything."""
    rows = [cells for _, cells in islice(_rows(sheet), 200) if any(cells)]
    return sum(any(kind_of(cell) in VALUES for cell in cells) for cells in rows), len(rows)


def _rows(sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs declare a wrong size
    count = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        count += len(row) + 1
        if count > MAX_CELLS:
            raise FileError(f"the sheet has more than the limit of {MAX_CELLS:,} cells; save it as CSV")
        yield number, [_spelled(cell) for cell in row]


def _spelled(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime):
        # Serial numbers carry rounding errors of a millisecond or so.
        rounded = (value + datetime.timedelta(milliseconds=2)).replace(microsecond=0)
        value = rounded if abs(rounded - value) <= datetime.timedelta(milliseconds=2) else value
        return str(value).removesuffix(" 00:00:00")
    if type(value) not in (int, float):
        return "" if value is None else str(value)
    is_percent = "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or "")
    text = f"{100 * value:.15g}" if is_percent else repr(value)
    # A fourth decimal shows that the point of 1.234 is no thousands mark.
    return text + "0" * bool(re.fullmatch(r"-?\d+\.\d{3}", text)) + "%" * is_percent
