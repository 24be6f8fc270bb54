"""How many returns make a year."""

import calendar

import numpy as np
from numpy.typing import NDArray

from ... import _checks as checks
from ..cells.date_spellings import DAY, SECOND
from ..cells.dates import Integers, to_datetime
from ..messages import FileError, shown

TRADING_DAYS = 252

_YEAR = 365.25
_DAYS_A_YEAR = {5: TRADING_DAYS, 6: 312, 7: 365}  # by the days a week that the market is open
_LONGER_STEPS = (  # shortest and longest median step in days, periods a year, name
    (6, 8, 52, "weekly"),
    (13, 16, 26, "fortnightly"),
    (27, 33, 12, "monthly"),
    (85, 96, 4, "quarterly"),
    (175, 190, 2, "half-yearly"),
    (355, 375, 1, "yearly"),
)


def checked_per_year(value: float) -> float:
    name = "per_year (--per-year)"
    if not 1e-6 <= (count := checks.finite(name, value)) <= 1e12:
        raise ValueError(f"{name} must be a positive number from 1e-6 to 1e12, not {count:g}")
    return count


def is_intraday(utc: Integers) -> bool:
    return bool(np.median(np.diff(utc)) < 0.75 * DAY)


def gaps(utc: Integers) -> Integers:
    """The steps that are far longer than a holiday explains."""
    steps = np.diff(utc)
    return np.flatnonzero(steps > max(14 * DAY, 3.5 * np.median(steps)))


def periods_per_year(local: Integers, utc: Integers) -> tuple[float, str]:
    """The number for these rising instants, and the reason for it."""
    if is_intraday(utc):
        return _intraday(local, utc)
    steps = np.diff(utc) / DAY
    step = float(np.median(steps))
    observed = _YEAR / float(np.delete(steps, gaps(utc)).mean())
    usual: tuple[float, str] | None = None
    if step < 1.5 or (step < 4 and len(steps) < 30 and steps.min() < 1.5):
        usual = _daily(local)
    for shortest, longest, count, name in _LONGER_STEPS:
        if shortest <= step <= longest:
            usual = count, name
    if usual and (len(steps) < 30 or abs(observed / usual[0] - 1) < 0.15):
        return usual
    return float(f"{observed:.4g}"), f"a row every {_YEAR / observed:.3g} days on average"


def _trading_days(local: Integers) -> Integers:
    """The day of each row. On a foreign clock the market's day straddles midnight, so it ends at its pause."""
    clocks = np.unique(local % DAY)
    pauses = np.diff(clocks, append=clocks[0] + DAY)  # the last is the one across midnight
    longest = np.argmax(pauses)
    if pauses[longest] < max(3600 * SECOND, 2 * pauses[-1]):
        return local // DAY
    return (local - clocks[longest] - 1) // DAY + 1


def _open_days(local: Integers) -> int:
    """On how many days of the week the market is open, from 5 to 7."""
    days = _trading_days(local)
    weekdays = (np.arange(days.min(), days.max() + 1) + 3) % 7  # Monday is 0
    chances = np.bincount(weekdays, minlength=7)
    if not chances[5:].any():
        return 5
    rows = np.bincount((days + 3) % 7, minlength=7)[chances > 0] / chances[chances > 0]
    return max(5, 7 - int((rows < 0.3 * np.median(rows[rows > 0])).sum()))


def _daily(local: Integers) -> tuple[float, str]:
    open_days = _open_days(local)
    if open_days < 7:
        return _DAYS_A_YEAR[open_days], f"daily, {open_days} days a week"
    first, second, last_but_one, last = (to_datetime(local[row]).year for row in (0, 1, -2, -1))
    if (first == last_but_one and calendar.isleap(first)) or (second == last and calendar.isleap(last)):
        return 366, "every calendar day of a leap year"
    return _YEAR if local[-1] - local[0] >= 1460 * DAY else 365, "every calendar day"


def _intraday(local: Integers, utc: Integers) -> tuple[float, str]:
    steps = np.diff(utc)
    step, span = float(np.median(steps)), float(utc[-1] - utc[0])
    if span < DAY and steps.max() < max(4 * 3600 * SECOND, 2 * step):
        step = step if abs(step * len(steps) / span - 1) < 0.1 else span / len(steps)
        return 365 * DAY / step, f"{_duration(step)} steps, assumed to go on round the clock"
    if abs(step * len(steps) / span - 1) < 0.05:
        return 365 * DAY / step, f"{_duration(step)} steps round the clock, 365 days"
    counts = np.unique(_trading_days(local), return_counts=True)[1]
    # The first and the last day may be incomplete.
    a_day = int(np.sort(counts[1:-1])[(len(counts) - 2) // 2] if len(counts) > 3 else counts.max())
    days = _DAYS_A_YEAR[_open_days(local)]
    return a_day * days, f"{a_day} rows a day on {days} days; a pause in trading counts as one step"


def _duration(microseconds: float) -> str:
    seconds = microseconds / SECOND
    size, unit = (3600, "hour") if seconds >= 3600 else (60, "minute") if seconds >= 60 else (1, "second")
    return f"{seconds / size:.3g}-{unit}"


def from_years(times: NDArray[np.generic], label: str, doubts: list[str]) -> tuple[float, str]:
    """The number for rising times in years, which the file may have rounded."""
    steps = np.diff(np.clip(times.astype(float), -1e100, 1e100))
    step, usual = float(steps.mean()), float(np.median(steps))
    if not 1e-12 < step < 1e6:
        raise FileError(
            f"column {shown(label)} is no time in years, as its steps are {step:g} (--date-column)"
        )
    even = np.abs(steps / usual - 1) < 0.5
    if not even.all():
        doubts.append(f"the steps of column {shown(label)} are uneven, and each was counted as one period")
    count = 1 / step
    rounding = np.ptp(steps[even]) / steps.sum() + 1e-12 if even.all() else 0
    count = next(
        (near for near in (round(count), round(count, 2)) if abs(near / count - 1) <= rounding), count
    )
    return count, f"from column {shown(label)}, taken as time in years"
