"""From an .xlsx workbook to rows of cells, spelled as in a text file."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any

from .._extras import require
from .._wording import listed
from .cells import Row
from .kinds import VALUES, kind_of
from .messages import FileError, shown

MAX_CELLS = 20_000_000


def read_sheet(data: bytes, wanted: str | int | None, notes: list[str]) -> list[Row]:
    """The rows of the `wanted` sheet, or of the only one that holds a table."""
    openpyxl = require("openpyxl", "excel")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not used here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            sheet = _choose(book.worksheets, wanted)
            if len(book.worksheets) > 1:
                notes.append(f"sheet {shown(sheet.title)} was read (--sheet)")
            return list(_rows(sheet))
    except (FileError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its XML and archive readers raise
        raise FileError(f"the workbook is damaged ({shown(str(error))})") from None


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
