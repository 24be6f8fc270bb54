"""A column of dates. The order of day and month is settled for the column as a whole."""

import datetime
from array import array
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Floats
from ..messages import FileError
from .column import Column, as_cells
from .date_spellings import DAY, SECOND, Spelled, spelled_date, split_stamp, time_of_day

Integers = NDArray[np.int64]
DateLike = str | datetime.date | np.datetime64

_EPOCH = datetime.datetime(1970, 1, 1)
_NO_DAY = np.iinfo(np.int64).min
_SERIAL_OF_EPOCH = 25569  # 1970-01-01 in a spreadsheet
_EITHER_SWITCH = "--day-first or --month-first"


@dataclass(frozen=True)
class Stamps:
    """Microseconds since 1970: on the file's own clock for the calendar, and in UTC for the order."""

    local: Integers
    utc: Integers
    whole_months: bool = False  # the cells name no day
    day_first: bool | None = None  # the order, where the cells needed one
    note: str | None = None


def to_datetime(stamp: int | np.int64) -> datetime.datetime:
    return _EPOCH + datetime.timedelta(microseconds=int(stamp))


def day_text(stamp: int | np.int64) -> str:
    return to_datetime(stamp).date().isoformat()


def is_monotone(values: NDArray[np.generic]) -> bool:
    steps = np.diff(values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def read_dates(column: Column, *, day_first: bool | None, years_ahead: int = 1) -> Stamps:
    """The instants that `column` spells. A two-digit year is at most `years_ahead` in the future."""
    codes: dict[str, int] = {}
    dates: list[Spelled] = []
    first_rows: list[int] = []
    code_of_row, clocks, zones = array("q"), array("q"), array("q")
    for row, cell in enumerate(column):
        date, clock_text = split_stamp(cell)
        clock = time_of_day(clock_text) if clock_text else (0, 0)
        code = codes.get(date)
        if code is None and (spelled := spelled_date(date)):
            code = codes[date] = len(dates)
            dates.append(spelled)
            first_rows.append(row)
        if code is None or clock is None:
            raise FileError(f"{column.at(row)} is not a date")
        code_of_row.append(code)
        clocks.append(clock[0])
        zones.append(clock[1])

    latest_year = datetime.date.today().year + years_ahead
    distinct = column[first_rows]
    days, order, note = _settle_order(distinct, dates, day_first, latest_year)
    forms = {date.form for date in dates}
    if "month?" in forms and (len(days) < 2 or np.abs(np.diff(days)).max() > 92):
        row = [date.form for date in dates].index("month?")
        raise FileError(f"{distinct.at(row)} lacks a year or a day; write the dates in full")
    local = days[np.asarray(code_of_row)] * DAY + np.asarray(clocks)
    utc = local - np.asarray(zones) if any(zones) else local
    return Stamps(local, utc, forms <= {"month", "month?"}, order, note)


def _day_numbers(dates: list[Spelled], order: str, latest_year: int) -> Integers:
    """Days since 1970, taking numbers of unknown order as `order`; `_NO_DAY` where there is no such day."""
    days = np.full(len(dates), _NO_DAY)
    for row, (form, *numbers) in enumerate(dates):
        own_order = order if form.startswith("??") else "ymd"
        year, month, day = (numbers[own_order.index(part)] for part in "ymd")
        if year < 100:
            year = latest_year - (latest_year - year) % 100
        if 1000 <= year <= 3000 and 1 <= month <= 12 and 1 <= day <= 31:
            try:
                days[row] = datetime.date(year, month, day).toordinal() - _EPOCH.toordinal()
            except ValueError:
                continue
    return days


def _settle_order(
    column: Column, dates: list[Spelled], day_first: bool | None, latest_year: int
) -> tuple[Integers, bool | None, str | None]:
    """The days, whether they were written day first, and a note if that is an assumption."""
    open_forms = {date.form for date in dates if date.form.startswith("??")}
    orders = ["ymd"] if not open_forms else {None: ["dmy", "mdy"], True: ["dmy"], False: ["mdy"]}[day_first]
    if open_forms == {"???"} and day_first is None:
        orders.append("ymd")
    readings = {order: _day_numbers(dates, order, latest_year) for order in orders}
    valid = {order: days for order, days in readings.items() if (days != _NO_DAY).all()}
    if not valid:
        raise _no_reading(column, readings)

    has_dots = split_stamp(column.cells[0])[0].count(".") >= 2
    if "ymd" in valid and len(valid) > 1:
        year_first = valid.pop("ymd")
        in_order, is_shortest = is_monotone(year_first), np.ptp(year_first) < min(map(np.ptp, valid.values()))
        alone_in_order = in_order and len(dates) >= 8 and not any(map(is_monotone, valid.values()))
        # Order alone proves nothing: dates with the day first are in this order once sorted as text.
        if alone_in_order and (is_shortest or _is_regular(year_first)):
            return year_first, None, "dates were read as year, month, day"
        if not has_dots and (alone_in_order or (in_order and is_shortest)):
            raise FileError(
                f"{column.at(0)} may begin or end with the year; "
                f"write years with four digits, or give {_EITHER_SWITCH} if it comes last"
            )
    if len(valid) == 1:
        ((order, days),) = valid.items()
        note = "dates were read as year, month, day" if open_forms and order == "ymd" else None
        return days, {"dmy": True, "mdy": False}.get(order), note
    differ = valid["dmy"] != valid["mdy"]
    if not differ.any():
        return valid["dmy"], None, None
    row = np.argmax(differ)
    if has_dots:
        return valid["dmy"], True, "dates with dots were read day first (--month-first)"
    one, other = (day_text(valid[order][row] * DAY) for order in ("dmy", "mdy"))
    raise FileError(
        f"{column.at(row)} is ambiguous: {one} if the day comes first, {other} if the month does; "
        f"give {_EITHER_SWITCH}"
    )


def _is_regular(days: Integers) -> bool:
    steps = np.abs(np.diff(days))
    return bool(steps.max() <= 1.5 * steps.min())


def _no_reading(column: Column, readings: dict[str, Integers]) -> FileError:
    bad = {order: days == _NO_DAY for order, days in readings.items()}
    if list(bad) in (["dmy"], ["mdy"]):
        ((order, rows),) = bad.items()
        part = "day" if order == "dmy" else "month"
        return FileError(f"{column.at(rows)} is not a date with the {part} first (--{part}-first)")
    hopeless = bad["dmy"] & bad["mdy"] if "dmy" in bad else bad["ymd"]
    if hopeless.any():
        return FileError(f"{column.at(hopeless)} is not a day of the calendar")
    return FileError(
        f"{column.at(bad['mdy'])} has the day first, but {column.at(bad['dmy'])} "
        "has the month first; write all dates one way"
    )


def month_stamps(years: Floats, months: Floats | int) -> Stamps:
    counts = ((years - 1970) * 12 + months - 1).astype(np.int64)
    local = counts.astype("datetime64[M]").astype("datetime64[us]").astype(np.int64)
    return Stamps(local, local, whole_months=True)


def dates_from_numbers(column: Column, values: Floats) -> Stamps | None:
    """The instants, if `values` are packed digits, spreadsheet serial numbers or Unix times."""
    low, high = values.min(), values.max()
    whole = bool((values == np.floor(values)).all())
    if whole and any(1800 * 10**n <= low and high < 2200 * 10**n for n in (4, 8, 10)):
        digits = Column(column.label, values.astype(np.int64).astype(column.cells.dtype), column.lines)
        try:
            return read_dates(digits, day_first=None)
        except FileError:
            if high < 1e8:  # longer ones may be Unix times
                raise
    if whole and low >= 180001 and high <= 219912 and (np.abs(values % 100 - 6.5) < 6).all():
        return month_stamps(values // 100, values % 100)
    if whole and low > 0 and (np.strings.str_len(column.cells) == 6).all():
        dates = [Spelled("ymd", n // 10**4, n // 100 % 100, n % 100) for n in values.astype(int).tolist()]
        days = _day_numbers(dates, "ymd", datetime.date.today().year + 1)
        if (days != _NO_DAY).all() and is_monotone(days):
            return Stamps(days * DAY, days * DAY, note="dates were read as year, month, day")
    if low >= 5000 and high < 80000:
        local = np.rint((values - _SERIAL_OF_EPOCH) * 86400).astype(np.int64) * SECOND
        return Stamps(local, local, note="dates were read as spreadsheet serial numbers")
    if high < 1e8:
        return None
    for size in (np.maximum(np.abs(values), 1.0), np.array([max(high, -low)])):
        # The unit may change within a file, which only recent dates can show.
        per_second = 1000.0 ** np.clip(np.floor(np.log10(size) / 3 - 8 / 3), 0, 3)
        seconds = values / per_second
        if np.abs(seconds).max() < 4.2e9 and (len(size) == 1 or seconds.min() > 1e9):
            local = np.rint(values * (SECOND / per_second)).astype(np.int64)
            return Stamps(local, local)
    return None


def period_of(value: DateLike, name: str, day_first: bool | None, years_ahead: int = 1) -> tuple[int, int]:
    """The first and last microsecond of the year, month, day or instant that an argument names."""
    text = str(value).strip()
    is_year = len(text) == 4 and text.isdigit()
    column = Column(name, as_cells([f"{text}-01" if is_year else text]), np.zeros(1, np.int64))
    try:
        stamps = read_dates(column, day_first=day_first, years_ahead=years_ahead)
    except FileError:
        raise ValueError(f"{name} must be a date such as 2020-12-31, not {text[:50]!r}") from None
    first = int(stamps.local[0])
    if not stamps.whole_months:
        return first, first if split_stamp(text)[1] else first + DAY - 1
    months = 12 if is_year else 3 if "q" in text.lower() else 1
    following = np.datetime64(first, "us").astype("datetime64[M]") + np.timedelta64(months, "M")
    return first, int(following.astype("datetime64[us]").astype(np.int64)) - 1
