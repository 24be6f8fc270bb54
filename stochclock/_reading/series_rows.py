"""Which rows of a file make up the series."""

import math
from collections.abc import Iterable

import numpy as np

from .._arrays import Floats, Indices
from .._wording import listed
from . import names
from .body import Body, read_body
from .cells import Column
from .dates import DateLike, period_of, stamp_text, to_datetime
from .kinds import Kind, kind_of
from .messages import FileError, shown
from .numbers import is_infinite
from .ordering import in_time_order
from .series_columns import choose_values
from .table import Table
from .timeline import NO_DATES, Timeline, choose_time, is_newest_first, read_timeline, time_candidates


def window(
    start: DateLike | None, end: DateLike | None, day_first: bool | None
) -> tuple[float, float] | None:
    if start is None and end is None:
        return None
    first = -math.inf if start is None else period_of(start, "start (--from)", day_first)[0]
    last = math.inf if end is None else period_of(end, "end (--to)", day_first)[1]
    if first > last:
        raise ValueError(f"start (--from) {start} is after end (--to) {end}")
    return first, last


def _is_symbol(table: Table, index: int) -> bool:
    words = table.words(index)
    return bool(words) and words <= names.SYMBOL | {"name", "code", "path"}


def read_columns(
    table: Table,
    column: str | int | None,
    date_column: str | int | None,
    returns: bool,
    day_first: bool | None,
) -> tuple[int, Body, Timeline | None]:
    times = time_candidates(table)
    if date_column is not None and date_column != NO_DATES:
        times.append(table.find(date_column, "--date-column"))
    index = choose_values(
        table,
        column,
        returns=returns,
        times=times,
        newest_first=lambda: is_newest_first(table, choose_time(table, date_column)),
    )
    time = choose_time(table, date_column, beside=index)
    if time and index in time.indices:
        raise FileError(f"column {shown(table.labels[index])} tells the time; choose another with --column")
    symbols = [i for i in range(table.width) if _is_symbol(table, i)][:2]
    body = read_body(
        table, [index, *symbols, *(time.indices if time else [])], key=time.date if time else index
    )
    _account_for_asides(table, body, index, time.date if time else index)
    return index, body, read_timeline(table, body, time, day_first) if time else None


def _account_for_asides(table: Table, body: Body, index: int, key: int) -> None:
    """Count the rows that are not data as skipped, and refuse one that may be data gone wrong."""
    headers = {cells[key].strip() for _, cells in table.header if key < len(cells)}
    for line, cells in body.asides:
        text = cells[key].strip()
        is_blank = kind_of(text) is Kind.MISSING and not text.startswith("# ")
        is_remark = text in headers or cells[0].startswith(("#", "//")) or any(map(names.is_total, cells))
        has_value = kind_of(cells[index]) is Kind.NUMBER or key == index
        # Below the data only a cell with digits can be a spoilt one; words there are a footer.
        is_inside = line < body.lines[-1] or (line == body.lines[-1] + 1 and _is_spoilt_number(text))
        if has_value and is_inside and not is_blank and not is_remark and text not in table.missing_marks:
            what = "a number; mend it, or skip such cells with --missing TEXT" if key == index else "a date"
            raise FileError(f"{shown(text)} on line {line}, column {shown(table.labels[key])}, is not {what}")
        reason = "of text"
        if (is_blank or text in table.missing_marks) and has_value:
            reason = "with no value" if key == index else "with no date"
        body.skipped.setdefault(reason, []).append(line)


def _is_spoilt_number(text: str) -> bool:
    return is_infinite(text) or 2 * sum(map(str.isdigit, text)) > len(text)


def within(limits: tuple[float, float] | None, timeline: Timeline | None, count: int) -> Indices:
    if limits is None:
        return np.arange(count)
    if timeline is None or timeline.stamps is None:
        raise FileError("--from and --to need a column of dates, and none was found (--date-column)")
    local = timeline.stamps.local
    rows = np.flatnonzero((local >= limits[0]) & (local <= limits[1]))
    if not len(rows):
        first, last = (stamp_text(to_datetime(stamp)) for stamp in (local.min(), local.max()))
        raise FileError(f"no row lies between --from and --to; the dates run from {first} to {last}")
    return rows


def with_values(
    table: Table, body: Body, index: int, rows: Indices, *, scale_free: bool
) -> tuple[Indices, Floats]:
    """Those of `rows` that have a number in a column, and the column with NaN in all other rows."""
    cells = body.columns[index]
    values = np.full(len(cells), np.nan)
    values[rows] = table.numbers(cells if len(rows) == len(cells) else cells[rows], scale_free=scale_free)
    absent = np.isnan(values[rows])
    body.skipped.setdefault("with no value", []).extend(cells.lines[rows[absent]].tolist())
    return rows[~absent], values


def as_one_series(
    table: Table,
    body: Body,
    index: int,
    rows: Indices,
    timeline: Timeline | None,
    duplicates: str | None,
    doubts: list[str],
) -> Indices:
    """`rows` oldest first, unless they mix several series of the column `index`."""
    symbols = [
        column for other, column in body.columns.items() if other != index and _is_symbol(table, other)
    ]
    if timeline is not None:
        rows = in_time_order(timeline, rows, duplicates, symbols, body, table.notes, doubts)
    _check_one_symbol(symbols, rows, timeline, doubts)
    return rows


def _check_one_symbol(
    symbols: Iterable[Column], rows: Indices, timeline: Timeline | None, doubts: list[str]
) -> None:
    for symbol in symbols:
        spellings = filter(None, map(str.strip, dict.fromkeys(symbol[rows])))
        distinct = list({names.fold(text).strip("."): text for text in spellings}.values())
        if len(distinct) > 1:
            message = (
                f"column {shown(symbol.label)} names several series ({listed(map(shown, distinct), 4)}); "
                f"choose one with --where {shown(f'{symbol.label}={distinct[0]}')}"
            )
            if timeline is None:
                raise FileError(message)
            doubts.append(message)  # their dates do not overlap, so it may be one series that was renamed
