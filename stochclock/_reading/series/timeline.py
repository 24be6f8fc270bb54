"""The column that orders a series: dates, times in years, or mere row numbers."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats, Indices
from .. import names
from ..cells.column import Column
from ..cells.dates import Stamps, dates_from_numbers, is_monotone, month_stamps, read_dates
from ..cells.kinds import Kind, kind_of
from ..cells.numbers import numbers_in
from ..messages import FileError
from ..tables.body import Body
from ..tables.table import Table

NO_DATES = "none"

_TIME_WORDS = names.DATE | names.TIME | names.YEAR | names.MONTH | names.PERIOD
_WITHOUT_DATES = f"if the rows are oldest first, give --date-column {NO_DATES} and --per-year"
_DIGIT, _YEAR = re.compile(r"\d"), re.compile(r"(?<![\w.,])(?:19|20)\d\d(?![\w,]|\.\d)")
_NOT_TIME_WORDS = names.PRICE | names.RETURN | names.QUANTITY | names.CHANGE | names.EXPIRY
_NOT_TIME_WORDS |= names.SYMBOL | names.CLASSIFICATION


@dataclass(frozen=True)
class TimeColumns:
    date: int
    clock: int | None = None
    year_and_month: tuple[int, ...] = ()  # where `date` holds only the day or the month

    @property
    def indices(self) -> list[int]:
        return [self.date, *self.year_and_month, *([] if self.clock is None else [self.clock])]


@dataclass(frozen=True)
class Timeline:
    column: Column
    order: NDArray[np.int64] | Floats  # what the rows are sorted by
    stamps: Stamps | None = None
    in_years: bool = False

    def __getitem__(self, rows: Indices) -> "Timeline":
        stamps = self.stamps and replace(
            self.stamps, local=self.stamps.local[rows], utc=self.stamps.utc[rows]
        )
        return Timeline(self.column[rows], self.order[rows], stamps, self.in_years)


def time_candidates(table: Table) -> list[int]:
    """The columns that tell the time, and so hold no prices."""
    return [index for index in table.indices if _tells_time(table, index)]


def _tells_time(table: Table, index: int) -> bool:
    kind = table.kind(index)
    if kind is Kind.DATE or kind is Kind.MISSING or table.width == 1:
        return kind is Kind.DATE
    # Below `Price` and `Ticker`, a third header row may say `Date`.
    is_named = any(own and own <= _TIME_WORDS - {"data"} for own in map(names.words, table.parts(index)))
    words = table.words(index)
    if kind is Kind.CLOCK:
        return True
    if kind is Kind.TEXT:  # dates in an unknown spelling are to be refused, not ignored
        cells = list(table.values(index))
        pattern = _DIGIT if is_named else _YEAR
        return all(map(pattern.search, cells)) and len(set(cells)) > len(table.sample(index)) / 2
    if is_named or words == {"t"}:  # but DIA, T and TS are also tickers, and `10 Year` is a yield
        values = _sample_numbers(table, index)
        if bool((values % 1 == 0).all()) or words & {"date", "time", "timestamp", "unix"}:
            return True
        return not table.has_spelled_dates and is_monotone(values)
    if not words & _NOT_TIME_WORDS:
        with suppress(FileError):
            return _counts_time(table, index)
    return False


def _sample_numbers(table: Table, index: int) -> Floats:
    """The first numbers of a column, with NaN for any that could not be a time."""
    values = numbers_in(table.values(index), table.usual_mark or ".")
    return np.where(np.abs(values) < 1e19, values, np.nan)


def _counts_time(table: Table, index: int) -> bool:
    """Whether numbers behave as dates or times do, though their name leaves it open."""
    sample, words = table.values(index), table.words(index)
    values = _sample_numbers(table, index)
    if np.isnan(values).any() or len(values) < 3:
        return False
    if words & (names.DATE | names.TIME) - {"data", "day"} and values.min() > 1e7:
        return dates_from_numbers(sample, values) is not None
    # Years below months are for `_from_numbers` to refuse.
    if values.min() < 2200 and np.median(values) > 180000:
        sample, values = sample[values > 2200], values[values > 2200]
    if not is_monotone(values) or values[0] == values[-1]:
        return False
    steps = np.abs(np.diff(values))
    step = np.median(steps)
    if index == 0 and not words and np.ptp(steps) < 1e-3 * step:
        return True
    is_first = index == 0 or (index == 1 and table.is_counter(0))
    is_regular = step > 0 and (steps == step).mean() > 0.5 and bool((values % 1 == 0).all())
    if values.min() > 1e7:
        like_dates = is_regular or is_first or not words
    else:
        like_dates = is_regular or (is_first and step <= 31 and len(values) > 5 and (values % 1 == 0).all())
    return bool(like_dates) and dates_from_numbers(sample, values) is not None


def choose_time(
    table: Table, candidates: list[int], wanted: str | int | None, beside: int | None = None
) -> TimeColumns | None:
    """Among the `time_candidates`, the columns that date the values in column `beside`."""
    if wanted == NO_DATES:
        return None
    dates = [index for index in candidates if table.kind(index) is not Kind.CLOCK]
    if wanted is not None:
        date = table.find(wanted, "--date-column")
    elif parts := _year_month_day(table, dates):
        return TimeColumns(parts[-1], _clock(table, parts[-1]), parts[:-1])
    elif not dates:
        return TimeColumns(candidates[0]) if candidates else None
    else:
        days = [index for index in dates if not _is_packed_clock(table, index)] or dates
        date = max(days[:50], key=lambda index: _merit(table, index))
        twins = [i for i in days if table.words(i) == table.words(date) and table.kind(i) is table.kind(date)]
        if beside is not None and table.header:  # series side by side, each with its own dates
            date = max((index for index in twins if index < beside), default=date)
    return TimeColumns(date, _clock(table, date))


def _merit(table: Table, index: int) -> tuple[bool, bool, bool, bool]:
    cells = list(table.values(index))
    is_spelled = table.kind(index) is Kind.DATE
    is_date = is_spelled or (not table.is_counter(index) and len(cells[0]) > 4)
    is_distinct = len(set(cells)) > 0.9 * len(table.sample(index)) or (
        len(set(cells)) > 1 and _clock(table, index) is not None
    )
    return is_date and len(set(cells)) > 1, is_distinct, is_spelled, table.words(index) <= names.DATE


def _year_month_day(table: Table, candidates: list[int]) -> tuple[int, ...]:
    if any(table.kind(index) is Kind.DATE for index in candidates):
        return ()
    found: list[int] = []
    for unit in (names.YEAR, names.MONTH, names.DAY):
        columns = [index for index in table.indices if table.is_called(index, unit)]
        if not columns:
            break
        found.append(columns[0])
    return tuple(found) if len(found) > 1 else ()


def _is_packed_clock(table: Table, index: int) -> bool:
    """Whether a column holds times of day such as 93000."""
    named = table.is_called(index, names.TIME)
    return named and all(cell.isdecimal() and len(cell) <= 6 for cell in table.values(index))


def _clock(table: Table, date: int) -> int | None:
    """The column with the time of day, where the dates have none."""
    cells = list(table.values(date))
    if any(":" in cell or (cell.isdecimal() and len(cell) > 8) for cell in cells):
        return None
    for index in sorted(table.indices, key=lambda index: (abs(index - date), index < date)):
        is_packed = table.kind(index) is Kind.NUMBER and index != date and _is_packed_clock(table, index)
        if table.kind(index) is Kind.CLOCK or (is_packed and len(set(cells)) < len(cells)):
            return index if index != date else None
    return None


def read_timeline(table: Table, body: Body, chosen: TimeColumns, day_first: bool | None) -> Timeline:
    column = body.columns[chosen.date]
    if table.kind(chosen.date) is Kind.TEXT and not chosen.year_and_month:
        row = next((row for row, cell in enumerate(column) if kind_of(cell) is Kind.TEXT), 0)
        raise FileError(f"{column.at(row)} is not a date in a known spelling; {without_dates(column)}")
    if chosen.year_and_month:
        cells = column.cells
        for index in reversed(chosen.year_and_month):
            cells = np.strings.add(np.strings.add(body.columns[index].cells, "-"), cells)
        column = Column(column.label, cells, column.lines)
    elif table.kind(chosen.date) is Kind.CLOCK:
        raise FileError(f"{column.at(0)} is a time of day without a date; {_WITHOUT_DATES}")
    elif table.kind(chosen.date) is Kind.NUMBER:
        timeline = _from_numbers(table, column, table.words(chosen.date))
        if chosen.clock is None or timeline.stamps is None:
            return timeline
        days = timeline.stamps.local.astype("datetime64[us]").astype("datetime64[D]")
        column = Column(column.label, days.astype(column.cells.dtype), column.lines)
    if chosen.clock is not None:
        clocks = _spelled_clocks(body.columns[chosen.clock], table.kind(chosen.clock))
        column = Column(column.label, np.strings.add(np.strings.add(column.cells, " "), clocks), column.lines)
    stamps = read_dates(column, day_first=day_first)
    return Timeline(column, stamps.utc, stamps)


def without_dates(column: Column) -> str:
    """The remedy for dates that cannot be read. Ignoring them is none if their years run backwards."""
    first, last = (re.search(r"(?:19|20)\d\d(?!\d)", column.cells[row]) for row in (0, -1))
    if first and last and first[0] > last[0]:
        return "write the dates as 2020-12-31"
    return f"write the dates as 2020-12-31, or, {_WITHOUT_DATES}"


def _spelled_clocks(column: Column, kind: Kind) -> NDArray[Any]:
    distinct = set(column)
    width = 6 if max(map(len, distinct)) > 4 else 4
    spelled = {cell: "" if kind_of(cell) is Kind.MISSING else cell for cell in distinct}
    if kind is Kind.NUMBER:
        padded = {cell: cell.strip().zfill(width).ljust(6, "0") for cell in distinct}
        spelled = {cell: f"{text[:2]}:{text[2:4]}:{text[4:]}" for cell, text in padded.items()}
    return np.fromiter(map(spelled.__getitem__, column), column.cells.dtype, len(column))


def _from_numbers(table: Table, column: Column, words: frozenset[str]) -> Timeline:
    values = table.numbers(column)
    if np.isnan(values).any():
        raise FileError(f"{column.at(np.isnan(values))} is not a date")
    if stamps := dates_from_numbers(column, values):
        return Timeline(column, stamps.utc, stamps)
    whole = bool((values == np.floor(values)).all())
    is_year = (values >= 1600) & (values <= 2200)
    if whole and is_year.any() and not is_year.all() and values[~is_year].min() > 180000:
        raise FileError(
            f"{column.at(is_year)} is a year among other dates; if another table begins there, "
            "put an empty row above it"
        )
    if whole and values.min() >= 1600 and values.max() <= 2200:
        return Timeline(column, values, month_stamps(values, 1))
    is_time = words <= {"t", "time", "in", "date"} | names.YEAR
    in_years = bool(words & names.YEAR) or (
        is_time and (not whole or (bool(words) and "." in column.cells[0]))
    )
    return Timeline(column, values, in_years=in_years)


def is_newest_first(table: Table, chosen: TimeColumns | None) -> bool:
    """Whether the first rows run backwards in time."""
    if chosen is not None:
        sample = table.values(chosen.date)
        body = Body({chosen.date: sample}, sample.lines, [])
        for day_first in (None, True):
            with suppress(FileError):
                order = read_timeline(table, body, TimeColumns(chosen.date), day_first).order
                return bool(order[-1] < order[0])
    return False
