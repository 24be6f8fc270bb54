"""From a price file to log-returns."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._arrays import Floats, Indices
from .._wording import counted, listed, one_of, tally
from .cells.column import Column
from .cells.date_spellings import DAY
from .cells.dates import DateLike, to_datetime
from .messages import FileError, shown
from .restarts import series_starts_over
from .series import frequency, return_kinds
from .series import rows as series_rows
from .series.alignment import aligned
from .series.log_returns import SeriesReader
from .series.panels import find_panel, read_panel
from .series.splits import stated_splits
from .series.timeline import Timeline
from .sources.files import Source, name_of
from .tables.sheet import Format, opened
from .tables.table import Table


@dataclass(frozen=True, eq=False)
class ReturnSeries:
    """The log-returns of a file, and how they were read."""

    returns: Floats = field(repr=False)
    per_year: float
    source: str
    column: str
    first: datetime.datetime | None
    last: datetime.datetime | None
    skipped: Mapping[str, tuple[int, ...]] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    _content: str = field(repr=False)
    _per_year_reason: str = field(repr=False)
    columns: tuple[str, ...] = field(default=(), repr=False)

    @property
    def dt(self) -> float:
        """The length of one period in years."""
        return 1 / self.per_year

    def describe(self) -> str:
        """A few lines that tell the user what was read and what was assumed."""
        dates = "none"
        if self.first and self.last:
            clock = (self.last - self.first).total_seconds() < 0.75 * 86400 * (len(self.returns) - 1)
            ends = (end.isoformat(" ", "seconds") if clock else end.date() for end in (self.first, self.last))
            dates = "{} to {}".format(*ends)
        columns, each = f"Column: {shown(self.column)}", ""
        if self.returns.ndim > 1:
            columns, each = f"Columns: {listed(map(shown, self.columns))}", " of each"
        return "\n".join(
            [
                f"File: {self.source}",
                f"{columns} ({self._content}), giving {len(self.returns)} log-returns{each}",
                f"Dates: {dates}",
                f"Periods per year: {self.per_year:.10g} ({self._per_year_reason})",
                f"Skipped: {tally(self.skipped, 'row')}",
                *(f"Note: {note}" for note in self.notes),
            ]
        )


def read_returns(
    source: Source,
    *,
    column: str | int | None = None,
    returns: bool | str = False,
    start: DateLike | None = None,
    end: DateLike | None = None,
    per_year: float | None = None,
    day_first: bool | None = None,
    date_column: str | int | None = None,
    duplicates: str | None = None,
    where: Mapping[str, str] | None = None,
    missing: str | Sequence[str] = (),
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    table: str | int | None = None,
    adjust_splits: bool = False,
    splits: Mapping[Any, float | str] | None = None,
    columns: Sequence[str | int] | None = None,
) -> ReturnSeries:
    """Read a file of prices or returns, as a vendor or a spreadsheet wrote it, into log-returns.

    What is ambiguous or wrong raises `ValueError`, naming the line and the command-line option that
    settles it. Each option is the keyword of the same name, except where one is given below.

    Parameters
    ----------
    source : a path, "-" for standard input, or an open file: delimited text or .xlsx, up to 1 GiB.
        A DataFrame or Series of pandas or polars is read as the CSV file that it would write.
    column, date_column : a name, or a number counted from 1. By default the adjusted close, the close
        or the only column of numbers, and the column that holds dates; `date_column="none"` ignores dates.
    returns : True if the column holds returns: log-returns, unless its name or percent signs say
        otherwise. "log", "simple", "percent" or "log-percent" states their kind (`--return-kind`).
    start, end : the first and last day, month or year to use, both included (`--from`, `--to`).
    per_year : returns in a year. By default it follows from the dates; without them it is 252.
    day_first : whether 01/02/2020 is in February (`--day-first`) or January (`--month-first`).
    duplicates : "first" or "last", the row to keep where a date repeats.
    where : such as {"Symbol": "AAPL"}, to read only the rows with that text in that column.
    missing : further cells that mark a missing value, such as "0" or "-99.99".
    decimal, separator, encoding, sheet : "." or ","; one character; a codec; a name or a number.
    table : where a file holds several, the number of one, from 1, or words of its title. By default the first.
    adjust_splits : take out the moves of prices that look like splits, which otherwise draw a warning.
    splits : such as {"2020-08-31": 4} or "3:2" or "1:10": new shares for old, by the first day at the new
        price (`--split`). A ratio of 1 says that the day's move is real.
    columns : those of several assets, for `fit_joint`; or their symbols, if the file has a row for each date
        and asset. `returns` then has a column for each, over the dates that all of them have.

    Returns
    -------
    A frozen record: `returns` (oldest first), `per_year`, `dt`, `source`, `column`, `columns`, `first`
    and `last` (datetimes, or None), `skipped` (lines by reason), `notes`, and `describe()`, which says all this.

    Examples
    --------
    >>> import io, stochclock as sc
    >>> rows = ["Datum;Schluss", "09.01.2024;1.020,5", "08.01.2024;1.011", "05.01.2024;998,25"]
    >>> rows += ["04.01.2024;-", "03.01.2024;1.003", "02.01.2024;1.010", "29.12.2023;1.000"]
    >>> series = sc.read_returns(io.StringIO("\\n".join(rows)))
    >>> series.returns.round(4)
    array([ 0.01  , -0.007 , -0.0047,  0.0127,  0.0094])
    >>> print(series.describe())
    File: the file
    Column: 'Schluss' (prices), giving 5 log-returns
    Dates: 2023-12-29 to 2024-01-09
    Periods per year: 252 (daily, 5 days a week)
    Skipped: 1 row: 1 with no value (line 5)
    Note: the file is newest first, and was reversed
    """
    one_of("returns", returns, (False, True, *return_kinds.KINDS))
    one_of("day_first", day_first, (None, True, False))
    one_of("duplicates", duplicates, (None, "first", "last"))
    per_year = None if per_year is None else frequency.checked_per_year(per_year)
    window = series_rows.window(start, end, day_first)
    one_of("adjust_splits", adjust_splits, (False, True))
    stated = stated_splits(splits, day_first)
    several = None if columns is None else _several(columns, splits)
    option = "--column" if several is None else "--columns"

    form = Format(encoding, separator, decimal, sheet, missing, where, table)
    with opened(source, form, series_starts_over) as content:
        read, notes, doubts = Table(content), content.notes, content.doubts
        how = date_column, bool(returns), day_first
        if panel := several and find_panel(read, several):
            selections = read_panel(read, panel, column, *how)
        elif several and column is not None:
            raise FileError("each asset has its own column, so give either --column or --columns")
        else:
            selections = series_rows.read_columns(read, several or [column], option, *how)
        parts, is_chosen = [], column is not None or bool(several and not panel)
        for index, body, timeline in selections:
            reader = SeriesReader(read, body, timeline, window, duplicates, stated, adjust_splits, option)
            parts.append((reader.read(index, returns, is_chosen=is_chosen), timeline))
            doubts += parts[-1][0].doubts
        series, timeline = parts[0] if columns is None else aligned(parts, notes)
        log_returns, rows, cells = series.returns, series.rows, series.cells
        inferred, reason = _per_year(timeline, rows, cells, notes, doubts)
        if per_year is not None:
            inferred, reason = per_year, "as given"
        for part, _ in parts:
            if part.may_be_percent:
                return_kinds.check_scale(part.cells, part.values, part.returns, inferred, doubts)

    labels = tuple(part.cells.label for part, _ in parts)
    if (still := float((log_returns == 0).mean())) > 0.25:
        notes.append(f"{still:.0%} of the returns are zero: prices may be stale or filled in")
    stamps = timeline.stamps if timeline else None
    first, last = (to_datetime(stamps.local[rows[at]]) if stamps else None for at in (0, -1))
    log_returns.flags.writeable = False
    return ReturnSeries(
        returns=log_returns,
        per_year=float(inferred),
        source=name_of(source),
        column=", ".join(labels),
        columns=labels,
        first=first,
        last=last,
        skipped={why: tuple(sorted(lines)) for why, lines in series.skipped.items() if lines},
        notes=tuple(dict.fromkeys(notes)),
        _content=series.content,
        _per_year_reason=reason,
    )


def _several(columns: Any, splits: object) -> list[Any]:
    if splits:
        raise ValueError("splits (--split) cannot say which of several columns it means; use --adjust-splits")
    wanted = list(columns) if isinstance(columns, Iterable) and not isinstance(columns, str) else []
    if not wanted or None in wanted:
        raise ValueError(f"columns must be a list of names or numbers, not {columns!r:.60}")
    return wanted


def _per_year(
    timeline: Timeline | None, rows: Indices, cells: Column, notes: list[str], doubts: list[str]
) -> tuple[float, str]:
    if timeline is None:
        notes.append("the file has no dates, so its rows were taken as oldest first")
    elif stamps := timeline.stamps:
        local, utc = stamps.local[rows], stamps.utc[rows]
        if stamps.note:
            notes.append(stamps.note)
        if len(gaps := frequency.gaps(utc)):
            gap = gaps[np.argmax(utc[gaps + 1] - utc[gaps])]
            doubts.append(
                f"the dates have {counted(len(gaps), 'long gap')}, each counted as one period: "
                f"{(utc[gap + 1] - utc[gap]) / DAY:.0f} days lie between lines {cells.lines[gap]} and "
                f"{cells.lines[gap + 1]} (--from, --to)"
            )
        return frequency.periods_per_year(local, utc)
    elif timeline.in_years:
        return frequency.from_years(timeline.order[rows], timeline.column.label, doubts)
    return frequency.TRADING_DAYS, "assumed, as there are no dates; --per-year sets it"
