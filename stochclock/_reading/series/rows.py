"""Which rows of a file make up the series."""

import math
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from ..._arrays import Floats, Indices
from .. import names
from ..cells.column import Column, is_code
from ..cells.dates import DateLike, day_text, period_of
from ..cells.kinds import Kind, kind_of
from ..cells.numbers import is_infinite
from ..messages import FileError, shown
from ..tables import databases
from ..tables.body import Body, read_body
from ..tables.table import Table
from .columns import choose_values, names_returns
from .ordering import in_time_order, several_series
from .return_kinds import is_logarithm
from .split_columns import witness_columns
from .timeline import (
    NO_DATES,
    TimeColumns,
    Timeline,
    choose_time,
    is_newest_first,
    read_timeline,
    time_candidates,
)

EMPTY = "with no value"


class Selection(NamedTuple):
    """The column of a series, the rows that it lies in, and their dates."""

    column: int
    body: Body
    timeline: Timeline | None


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


def symbol_key(text: str) -> str:
    """What the spellings of one symbol share."""
    return names.fold(text).strip(".")


def named_symbol_columns(table: Table) -> list[int]:
    return [i for i in table.indices if table.is_called(i, names.SYMBOL | {"name", "code", "path"})]


def _symbol_columns(table: Table) -> list[int]:
    """The columns that name each row's series. Beside a lasting identifier, a new ticker is a new name."""
    identifiers = [index for index in table.indices if databases.is_identifier(table, index)]
    return (identifiers or named_symbol_columns(table))[:2]


def label_columns(table: Table) -> list[int]:
    """Columns of few distinct words or whole numbers, which may tell series apart under any name."""

    def is_label(index: int) -> bool:
        cells = list(table.values(index))
        is_word = table.kind(index) is Kind.TEXT or (
            table.kind(index) is Kind.NUMBER and all(map(str.isdecimal, cells))
        )
        return is_word and len(set(cells)) <= len(cells) / 2 and not table.words(index) & names.QUANTITY

    return list(islice(filter(is_label, range(min(table.width, 20))), 3))


def read_columns(
    table: Table,
    columns: Sequence[str | int | None],
    option: str,
    date_column: str | int | None,
    returns: bool,
    day_first: bool | None,
    also: Sequence[int] = (),
) -> list[Selection]:
    """For each of the `columns`, which the user named with `option`. Those that share their dates share a pass.

    The bodies `also` hold these columns.
    """
    candidates = time_candidates(table)
    times = candidates.copy()
    if date_column is not None and date_column != NO_DATES:
        times.append(table.find(date_column, "--date-column"))

    def newest_first() -> bool:
        return is_newest_first(table, choose_time(table, candidates, date_column))

    dated: dict[int, TimeColumns | None] = {}
    for column in columns:
        index = choose_values(table, column, option, returns=returns, times=times, newest_first=newest_first)
        if index in dated:
            raise FileError(f"{option} names the column {shown(table.labels[index])} twice; give each once")
        dated[index] = time = choose_time(table, candidates, date_column, beside=index)
        if time and index in time.indices:
            raise FileError(
                f"column {shown(table.labels[index])} tells the time; choose another with {option}"
            )
    if date_column == NO_DATES and is_newest_first(table, choose_time(table, candidates, None)):
        table.doubts.append(
            "the dates were ignored, as asked, but they run backwards, which turns each return round"
        )
    found: dict[int, Selection] = {}
    for time in dict.fromkeys(dated.values()):
        indices = [index for index in dated if dated[index] == time]
        needed, key = [*indices, *(time.indices if time else [])], time.date if time else indices[0]
        table.check_saved(needed)
        spare = [*label_columns(table), *([] if returns else witness_columns(table))]
        body = read_body(table, [*needed, *also, *_symbol_columns(table)], key=key, spare=spare)
        bodies = {index: _with_asides_counted(table, body, index, key, returns) for index in indices}
        timeline = read_timeline(table, body, time, day_first) if time else None
        found |= {index: Selection(index, own, timeline) for index, own in bodies.items()}
    return [found[index] for index in dated]


def _with_asides_counted(table: Table, body: Body, index: int, key: int, returns: bool) -> Body:
    """Count the rows that are not data as skipped, and refuse one that may be data gone wrong."""
    body = body.with_own_tally()
    headers = {cells[key].strip() for _, cells in table.header if key < len(cells)}
    for line, cells in body.asides:
        text = cells[key].strip()
        is_blank = kind_of(text) is Kind.MISSING and not text.startswith("# ")
        is_blank |= key == index and is_code(text) and (returns or names_returns(table.words(index)))
        is_remark = text in headers or cells[0].startswith(("#", "//")) or any(map(names.is_total, cells))
        has_value = kind_of(cells[index]) is Kind.NUMBER or key == index
        # Below the data only a cell with digits can be a spoilt one; words there are a footer.
        is_inside = line < body.lines[-1] or (line == body.lines[-1] + 1 and _is_spoilt_number(text))
        if has_value and is_inside and not is_blank and not is_remark and text not in table.missing_marks:
            what = "a number; mend it, or skip such cells with --missing TEXT" if key == index else "a date"
            raise FileError(f"{shown(text)} on line {line}, column {shown(table.labels[key])}, is not {what}")
        reason = "of text"
        if (is_blank or text in table.missing_marks) and has_value:
            reason = EMPTY if key == index else "with no date"
        body.skipped.setdefault(reason, []).append(line)
    return body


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
        first, last = (day_text(stamp) for stamp in (local.min(), local.max()))
        raise FileError(f"no row lies between --from and --to; the dates run from {first} to {last}")
    return rows


def with_values(
    table: Table, body: Body, index: int, rows: Indices, kind: str | Literal[False] | None
) -> tuple[Indices, Floats]:
    """Those of `rows` that have a number in a column, and the column with NaN in all other rows.

    `kind` is that of its returns, None if that is unknown, or False for prices.
    """
    cells = body.columns[index]
    values = np.full(len(cells), np.nan)
    chosen = cells if len(rows) == len(cells) else cells[rows]
    scale_free = kind is False and not is_logarithm(table.words(index))
    values[rows] = table.numbers(chosen, scale_free=scale_free, coded=kind is not False)
    if kind is not False:
        values[databases.is_missing_code(values, kind)] = np.nan
    elif databases.has_signed_prices(table, index):
        if (values < 0).any():
            table.notes.append("negative prices were taken as CRSP's mark for the middle of bid and ask")
        values = np.where(values == 0, np.nan, np.abs(values))
    absent = np.isnan(values[rows])
    body.skipped.setdefault(EMPTY, []).extend(cells.lines[rows[absent]].tolist())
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
    symbols = [body.columns[other] for other in _symbol_columns(table) if other != index]
    may_be_renamed = timeline is not None and not databases.has_identifier(table)
    if not may_be_renamed:
        _check_one_symbol(symbols, rows, None)
    if timeline is not None:
        labels = [body.columns[other] for other in label_columns(table) if other != index]
        rows = in_time_order(timeline, rows, duplicates, symbols, labels, body, table.notes, doubts)
    if may_be_renamed:  # as their dates do not overlap
        _check_one_symbol(symbols, rows, doubts)
    return rows


def _check_one_symbol(symbols: Iterable[Column], rows: Indices, doubts: list[str] | None) -> None:
    """Several symbols are an error, unless there are `doubts` to add to."""
    for symbol in symbols:
        spellings = filter(None, map(str.strip, dict.fromkeys(symbol[rows])))
        distinct = list({symbol_key(text): text for text in spellings}.values())
        if len(distinct) > 1:
            if doubts is None:
                raise FileError(several_series(symbol, distinct))
            doubts.append(several_series(symbol, distinct))
