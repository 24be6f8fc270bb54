"""From a price file to log-returns."""

import datetime
import math
import numbers
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from . import frequency, names, return_kinds
from .cells import Column, frozen
from .dates import DateLike, period_of, stamp_text, to_datetime
from .kinds import Kind, kind_of
from .messages import FileError, blaming, counted, listed, one_of, shown, tally
from .ordering import in_time_order
from .series_columns import choose_values, names_returns
from .source import Source, name_of
from .spellings import DAY
from .table import Body, Format, Table
from .timeline import Timeline, choose_time, is_newest_first, read_timeline, time_candidates

MIN_RETURNS = 5

_SUSPECT_FACTOR = 4.5


@dataclass(frozen=True, eq=False)
class ReturnSeries:
    """The log-returns of a file, and how they were read."""

    returns: NDArray[np.float64] = field(repr=False)
    per_year: float
    source: str
    column: str
    first: datetime.datetime | None
    last: datetime.datetime | None
    skipped: Mapping[str, tuple[int, ...]] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    _content: str = field(repr=False)
    _per_year_reason: str = field(repr=False)

    @property
    def dt(self) -> float:
        """The length of one period in years."""
        return 1 / self.per_year

    def describe(self) -> str:
        """A few lines that tell the user what was read and what was assumed."""
        dates = "none"
        if self.first and self.last:
            clock = (self.last - self.first).total_seconds() < 0.75 * 86400 * (len(self.returns) - 1)
            dates = f"{stamp_text(self.first, clock=clock)} to {stamp_text(self.last, clock=clock)}"
        return "\n".join(
            [
                f"File: {self.source}",
                f"Column: {shown(self.column)} ({self._content}), giving {len(self.returns)} log-returns",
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
) -> ReturnSeries:
    """Read a file of prices or returns, as a vendor or a spreadsheet wrote it, into log-returns.

    What is ambiguous or wrong raises `ValueError`, naming the line and the command-line option that
    settles it. Each option is the keyword of the same name, except where one is given below.

    Parameters
    ----------
    source : a path, "-" for standard input, or an open file: delimited text or .xlsx, up to 1 GiB.
    column, date_column : a name, or a number counted from 1. By default the adjusted close, the close
        or the only column of numbers, and the column that holds dates.
    returns : True if the column holds returns: log-returns, unless its name or percent signs say
        otherwise. "log", "simple", "percent" or "log-percent" states their kind (`--return-kind`).
    start, end : the first and last day, month or year to use, both included (`--from`, `--to`).
    per_year : returns in a year. By default it follows from the dates; without them it is 252.
    day_first : whether 01/02/2020 is in February (`--day-first`) or January (`--month-first`).
    duplicates : "first" or "last", the row to keep where a date repeats.
    where : such as {"Symbol": "AAPL"}, to read only the rows with that text in that column.
    missing : further cells that mark a missing value, such as "0" or "-99.99".
    decimal, separator, encoding, sheet : "." or ","; one character; a codec; a name or a number.

    Returns
    -------
    A frozen record: `returns` (oldest first), `per_year`, `dt`, `source`, `column`, `first` and `last`
    (datetimes, or None), `skipped` (lines by reason), `notes`, and `describe()`, which says all this.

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
    if per_year is not None and not (isinstance(per_year, numbers.Real) and 1e-6 <= per_year <= 1e12):
        raise ValueError(
            f"per_year (--per-year) must be a positive number from 1e-6 to 1e12, not {per_year!r}"
        )
    window = _window(start, end, day_first)
    form = Format(encoding, separator, decimal, sheet, missing, where)
    doubts: list[str] = []

    with blaming(name_of(source)):
        table = Table(source, form)
        index, body, timeline = _read_columns(table, column, date_column, bool(returns), day_first)
        cells, words = body.columns[index], table.words(index)
        rows = _rows_within(window, timeline, len(cells))
        holds_returns = bool(returns) or names_returns(words)
        values = np.full(len(cells), np.nan)
        values[rows] = table.numbers(cells if window is None else cells[rows], scale_free=not holds_returns)
        absent = np.isnan(values[rows])
        body.skipped.setdefault("with no value", []).extend(cells.lines[rows[absent]].tolist())
        rows = rows[~absent]
        symbols = {i: own for i, own in body.columns.items() if i != index and _is_symbol(table, i)}
        if timeline is not None:
            rows = in_time_order(
                timeline, rows, duplicates, list(symbols.values()), body, table.notes, doubts
            )
        _check_one_symbol(symbols.values(), rows, timeline, doubts)
        cells, values = cells[rows], values[rows]
        _check_enough(cells, values, holds_returns, window is not None)

        inferred, reason = _per_year(timeline, rows, cells, table.notes, doubts)
        if per_year is not None:
            inferred, reason = per_year, "as given"
        if holds_returns:
            shown_kind = return_kinds.kind_shown_by(cells, words)
            kind = returns if isinstance(returns, str) else shown_kind or "log"
            log_returns = return_kinds.from_returns(cells, values, kind)
            if not isinstance(returns, str) and not (timeline and timeline.in_years):
                return_kinds.check_scale(cells, log_returns, inferred, doubts)
            content = return_kinds.KINDS[kind]
            if not isinstance(returns, str) and shown_kind is None:
                table.notes.append("the returns were taken as log-returns (--return-kind)")
        else:
            log_returns, content = return_kinds.from_prices(cells, values), "prices"
            if not (timeline and timeline.in_years):
                _doubt_jumps(cells, log_returns, doubts)

    for doubt in doubts:
        warnings.warn(f"{name_of(source)}: {doubt}", stacklevel=2)
    if (still := float((log_returns == 0).mean())) > 0.25:
        table.notes.append(f"{still:.0%} of the returns are zero: prices may be stale or filled in")
    stamps = timeline.stamps if timeline else None
    first, last = (to_datetime(stamps.local[rows[at]]) if stamps else None for at in (0, -1))
    return ReturnSeries(
        returns=frozen(log_returns),
        per_year=float(inferred),
        source=name_of(source),
        column=cells.label,
        first=first,
        last=last,
        skipped={why: tuple(sorted(lines)) for why, lines in body.skipped.items() if lines},
        notes=tuple(table.notes),
        _content=content,
        _per_year_reason=reason,
    )


def _window(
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


def _read_columns(
    table: Table,
    column: str | int | None,
    date_column: str | int | None,
    returns: bool,
    day_first: bool | None,
) -> tuple[int, Body, Timeline | None]:
    times = time_candidates(table)
    if date_column is not None:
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
    body = table.read([index, *symbols, *(time.indices if time else [])], key=time.date if time else index)
    table.check_one_table(body)
    _account_for_asides(table, body, index, time.date if time else index)
    return index, body, read_timeline(table, body, time, day_first) if time else None


def _account_for_asides(table: Table, body: Body, index: int, key: int) -> None:
    """Count the rows that are not data as skipped, and refuse one that may be data gone wrong."""
    headers = {cells[key].strip() for _, cells in table.header if key < len(cells)}
    for line, cells in body.asides:
        text = cells[key].strip()
        is_blank = kind_of(text) is Kind.MISSING and not text.startswith("# ")
        is_remark = (
            text in headers or cells[0].startswith(("#", "//")) or bool(names.words(text) & names.TOTAL)
        )
        has_value = kind_of(cells[index]) is Kind.NUMBER or key == index
        # Below the data only a cell with digits can be a spoilt one; words there are a footer.
        is_inside = line < body.lines[-1] or (line == body.lines[-1] + 1 and _is_mostly_digits(text))
        if has_value and is_inside and not is_blank and not is_remark and text not in table.missing_marks:
            what = "a number; mend it, or skip such cells with --missing TEXT" if key == index else "a date"
            raise FileError(f"{shown(text)} on line {line}, column {shown(table.labels[key])}, is not {what}")
        reason = "of text"
        if (is_blank or text in table.missing_marks) and has_value:
            reason = "with no value" if key == index else "with no date"
        body.skipped.setdefault(reason, []).append(line)


def _is_mostly_digits(text: str) -> bool:
    return 2 * sum(map(str.isdigit, text)) > len(text)


def _rows_within(
    window: tuple[float, float] | None, timeline: Timeline | None, count: int
) -> NDArray[np.intp]:
    if window is None:
        return np.arange(count)
    if timeline is None or timeline.stamps is None:
        raise FileError("--from and --to need a column of dates, and none was found (--date-column)")
    local = timeline.stamps.local
    rows = np.flatnonzero((local >= window[0]) & (local <= window[1]))
    if not len(rows):
        first, last = (stamp_text(to_datetime(stamp)) for stamp in (local.min(), local.max()))
        raise FileError(f"no row lies between --from and --to; the dates run from {first} to {last}")
    return rows


def _check_one_symbol(
    symbols: Iterable[Column], rows: NDArray[np.intp], timeline: Timeline | None, doubts: list[str]
) -> None:
    for symbol in symbols:
        distinct = list(dict.fromkeys(filter(None, map(str.strip, symbol[rows]))))
        if len(distinct) > 1:
            message = (
                f"column {shown(symbol.label)} names several series ({listed(map(shown, distinct), 4)}); "
                f"choose one with --where {shown(f'{symbol.label}={distinct[0]}')}"
            )
            if timeline is None:
                raise FileError(message)
            doubts.append(message)  # their dates do not overlap, so it may be one series that was renamed


def _check_enough(cells: Column, values: NDArray[np.float64], holds_returns: bool, windowed: bool) -> None:
    name, noun = shown(cells.label), "return" if holds_returns else "price"
    needed = MIN_RETURNS + (not holds_returns)
    if not len(values):
        raise FileError(f"column {name} holds no numbers; choose another with --column")
    if len(values) < needed:
        raise FileError(
            f"too few rows: column {name} has {counted(len(values), noun)}"
            f"{' between --from and --to' * windowed}, and at least {needed} are needed"
        )
    if values.min() == values.max():
        raise FileError(
            f"column {name} is constant at {values[0]:g}, so it has no variance to fit (--column)"
        )


def _per_year(
    timeline: Timeline | None, rows: NDArray[np.intp], cells: Column, notes: list[str], doubts: list[str]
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


def _doubt_jumps(cells: Column, returns: NDArray[np.float64], doubts: list[str]) -> None:
    row = int(np.argmax(np.abs(returns)))
    if abs(returns[row]) > max(math.log(_SUSPECT_FACTOR), 10 * np.median(np.abs(returns))):
        doubts.append(
            f"the price leaps from {shown(cells.cells[row])} on line {cells.lines[row]} to "
            f"{shown(cells.cells[row + 1])} on line {cells.lines[row + 1]}: a split, or a slip?"
        )
