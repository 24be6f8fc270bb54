"""Put the rows of a series in the order of time."""

import numpy as np

from ..._arrays import Indices
from ..._wording import listed
from ..cells.column import Column
from ..cells.date_spellings import DAY
from ..cells.dates import Integers, is_monotone
from ..messages import FileError, shown
from ..tables.body import Body
from .timeline import Timeline, without_dates

REPEATED = "with a repeated date"


def in_time_order(
    timeline: Timeline,
    rows: Indices,
    duplicates: str | None,
    symbols: list[Column],
    labels: list[Column],
    body: Body,
    notes: list[str],
    doubts: list[str],
) -> Indices:
    """`rows`, oldest first and with one row for each instant.

    `symbols` name the series of each row, and `labels` may.
    """
    times = timeline.order[rows]
    ordered = rows[np.argsort(times, kind="stable")]
    repeats = np.flatnonzero(timeline.order[ordered[1:]] == timeline.order[ordered[:-1]])
    if len(repeats):
        earlier, later = ordered[repeats], ordered[repeats + 1]
        if len(repeats) >= 5:  # the odd repeat is a correction, whatever its label
            symbols = [*symbols, *(own for own in labels if (own.cells[earlier] != own.cells[later]).all())]
        _refuse_repeats(timeline.column, earlier, later, duplicates, symbols)
        dropped = repeats + (duplicates == "first")
        body.skipped[REPEATED] = body.lines[ordered[dropped]].tolist()
        ordered = np.delete(ordered, dropped)
        rows = np.sort(ordered)
        times = timeline.order[rows]

    rising = times[1:] > times[:-1]
    if not rising.any() and len(rising):
        notes.append("the file is newest first, and was reversed")
    elif not rising.all():
        row = rows[1 + np.argmax(rising != (rising.mean() > 0.5))]
        if timeline.stamps is None:
            raise FileError(
                f"{timeline.column.at(row)} is out of order, and no date in a known spelling; "
                f"{without_dates(timeline.column)}"
            )
        if is_monotone(_with_day_and_month_swapped(timeline.stamps.local[rows])):
            raise FileError(
                f"{timeline.column.at(row)} is out of order: day and month are swapped wherever both are 12 "
                "or less, as a spreadsheet does to dates of another country; use the original file"
            )
        notes.append("the rows were sorted by date")
        doubts.append(f"{timeline.column.at(row)} is out of order; the rows were sorted by date")
    return ordered


def several_series(symbol: Column, distinct: list[str]) -> str:
    return (
        f"column {shown(symbol.label)} names several series ({listed(map(shown, distinct), 4)}); "
        f"choose one with --where {shown(f'{symbol.label}={distinct[0]}')}"
    )


def _refuse_repeats(
    dates: Column, earlier: Indices, later: Indices, duplicates: str | None, symbols: list[Column]
) -> None:
    for symbol in symbols:
        if (symbol.cells[earlier] != symbol.cells[later]).any():
            distinct = list(dict.fromkeys(map(str.strip, symbol)))
            raise FileError(f"dates are duplicated, as {several_series(symbol, distinct)}")
    if duplicates is None:
        others = f", one of {len(later)} duplicates" if len(later) > 1 else ""
        raise FileError(
            f"the date {dates.at(later[0])} is a duplicate of line {dates.lines[earlier[0]]}{others}; "
            "if the rows are of one series, keep one of each date with --duplicates first or last; "
            "if of several, pick one with --where COLUMN=TEXT"
        )


def _with_day_and_month_swapped(local: Integers) -> Integers:
    days = (local // DAY).astype("datetime64[D]")
    months, years = days.astype("datetime64[M]"), days.astype("datetime64[Y]")
    day, month = (days - months).astype(np.int64), (months - years).astype(np.int64)
    swapped = (years + day.astype("timedelta64[M]")).astype("datetime64[D]").astype(np.int64) + month
    return np.where(day < 12, swapped * DAY + local % DAY, local)
