"""The time that each quoted option has left, in years."""

import datetime
import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..._arrays import Flags, Floats
from ..._wording import listed
from .. import names
from ..cells.column import Column, as_cells, is_missing, tidy
from ..cells.date_spellings import DAY
from ..cells.dates import DateLike, dates_from_numbers, day_text, period_of, read_dates, to_datetime
from ..cells.kinds import Kind
from ..cells.numbers import is_number, number
from ..messages import FileError, shown
from ..series.frequency import TRADING_DAYS
from ..tables.body import Body
from ..tables.table import Table
from . import captions

UNITS = {"years": 1, "months": 12, "weeks": 365 / 7, "days": 365, "trading-days": TRADING_DAYS}
LONGEST = 100  # years

_PER_YEAR = UNITS | {"hours": 365 * 24, "minutes": 365 * 1440, "seconds": 365 * 86400}
_UNIT_NAMES = {
    "years": names.YEAR,
    "months": names.MONTH,
    "weeks": names.WEEK,
    "days": names.DAY,
    "hours": names.HOUR,
    "minutes": names.MINUTE,
    "seconds": names.SECOND,
}
_TENOR = re.compile(
    r"([\d.,]+) ?(?:(d)(?:ays?|te)?|(w)(?:ks?|eeks?)?|(m)(?:o|onths?)?|(y)(?:rs?|ears?)?)", re.I
)
_TENOR_UNITS = ("days", "weeks", "months", "years")  # in the order of its groups
_YEARS_AHEAD = 40


@dataclass
class Calendar:
    """Reads the dates of one quote file. Instants are microseconds since 1970, and NaN where missing."""

    table: Table
    body: Body
    given: DateLike | None
    given_expiry: DateLike | None
    day_first: bool | None
    unit: str | None
    valuation: datetime.date | None = None
    basis: str = ""

    def maturities(self, roles: dict[str, int], contracts: Column | None) -> Floats:
        """Years to expiry. `contracts` holds the expiry dates that the contract symbols name."""
        term = self.body.columns[roles["term"]] if "term" in roles else None
        expiry = self.body.columns[roles["expiry"]] if "expiry" in roles else None
        if self.given_expiry is not None and (term or expiry or contracts):
            raise FileError(
                "the file has its own maturities, so leave out --expiry; --where picks among them"
            )
        if term is not None and self._holds_dates(roles["term"]):
            term, expiry = None, expiry or term
        if term is not None and (self.given is None or not (expiry or contracts)):
            if self.given is not None and "valuation" not in roles:
                self.table.notes.append("--date was not used, as the file gives the time to maturity")
            return self._terms(term, self.table.words(roles["term"]))
        if "valuation" in roles:
            with suppress(FileError):  # either column may show the order of day and month for both
                self._instants(self.body.columns[roles["valuation"]])
        origin = "the contract symbols"
        if expiry is not None:
            origin = f"column {shown(expiry.label)}"
            try:
                expiries = self._instants(expiry)
            except FileError:
                if contracts is None:
                    raise
                expiries, origin = self._instants(contracts), "the contract symbols"
        elif contracts is not None:
            expiries = self._instants(contracts)
        elif self.given_expiry is not None:
            day = self._day(self.given_expiry, "expiry")
            expiries, origin = np.full(len(self.body.lines), float(day)), "--expiry"
        else:
            expiries, origin = self._instants(self._captioned_expiries()), "the headings"

        now, whence = self._valuation(roles)
        self.valuation = to_datetime(int(now)).date()
        if not (now % DAY and np.nansum(expiries % DAY)):  # hours count only where both sides give them
            now, expiries = now // DAY * DAY, expiries // DAY * DAY
        self.basis = f"calendar days / 365 from {self.valuation} ({whence}) to the expiry in {origin}"
        return (expiries - now) / (365 * DAY)

    def other_days(self, roles: dict[str, int]) -> Flags:
        """The rows quoted on another day than the one to be used."""
        column = self.body.columns[roles["valuation"]] if "valuation" in roles else None
        if column is None or (self.given is None and len(set(column)) == 1):
            return np.zeros(len(self.body.lines), bool)
        days = self._instants(column) // DAY
        distinct = np.unique(days[~np.isnan(days)])
        if len(distinct) < 2:
            return np.zeros(len(column), bool)
        day = None if self.given is None else self._day(self.given) // DAY
        if day not in distinct.tolist():
            dates = listed((day_text(int(day) * DAY) for day in distinct), 5)
            raise FileError(
                f"column {shown(column.label)} holds several dates ({dates}); choose the day of the quotes "
                "with --date, or call the column 'expiry' if it is that"
            )
        return days != day

    def _day(self, value: DateLike, name: str = "valuation_date (--date)") -> int:
        first, last = period_of(value, name, self.day_first, _YEARS_AHEAD)
        if last - first >= DAY:
            raise ValueError(f"{name} must be a day such as 2020-12-31, not {value!r}")
        return first

    def _holds_dates(self, index: int) -> bool:
        """Whether the numbers of a column such as `expiry` are serial numbers or the like."""
        words = self.table.words(index)
        if self.table.kind(index) is not Kind.NUMBER or words & (names.DAY | names.YEAR | names.TERM):
            return False
        if _has_tenors(self.table.values(index)):  # 3M is no three million here
            return False
        values = [number(cell, ".") or number(cell, ",") or 0 for cell in self.table.values(index)]
        # Unix times pass 1e9, and no option has that many seconds or minutes left.
        return min(values) > (1e9 if words & (names.HOUR | names.MINUTE | names.SECOND) else 20000)

    def _instants(self, column: Column, *, utc: bool = False) -> Floats:
        present = np.array([not is_missing(cell) for cell in column], bool)
        instants, column = np.full(len(present), np.nan), column[present]
        if not len(column):
            return instants
        if is_number(column.cells[0]):
            values = self.table.numbers(column)
            stamps = None if np.isnan(values).any() else dates_from_numbers(column, values)
        else:
            stamps = read_dates(column, day_first=self.day_first, years_ahead=_YEARS_AHEAD)
        if stamps is None:
            raise FileError(f"{column.at(0)} is not a date")
        if stamps.whole_months:
            raise FileError(f"{column.at(0)} lacks a day or a year; write the dates in full")
        if stamps.note:
            self.table.notes.append(stamps.note)
        if self.day_first is None:
            self.day_first = stamps.day_first
        instants[present] = stamps.utc if utc else stamps.local
        return instants

    def _captioned_expiries(self) -> Column:
        """For each row, the expiry in the last heading above it."""
        headings = [row for row in [*self.table.title, *self.body.asides] if row[0] < self.body.lines[-1]]
        dated = [(line, text) for line, text, words in captions.dates_in(headings) if words & names.EXPIRY]
        if not dated or dated[0][0] > self.body.lines[0]:
            raise FileError(
                f"found no maturity or expiry among {self.table.choices()}; "
                "give --expiry and --date, or add a column called 'maturity' (years), 'days' or 'expiry'"
            )
        lines = np.array([line for line, _ in dated])
        above = np.searchsorted(lines, self.body.lines) - 1
        return Column("expiry", as_cells([text for _, text in dated])[above], lines[above])

    def _valuation(self, roles: dict[str, int]) -> tuple[float, str]:
        if self.given is not None:
            return self._day(self.given), "as given"
        if "valuation" in roles and (found := self._latest(roles["valuation"])):
            return found[0], f"from column {found[1]}"
        footer = [row for row in self.body.asides if row[0] > self.body.lines[-1]]
        dated = list(captions.dates_in([*self.table.title, *footer]))
        best = max((captions.valuation_rank(words) for *_, words in dated), default=0)
        if best < 3 and "last trade" in roles and (found := self._latest(roles["last trade"], utc=True)):
            return found[0], f"the latest trade in column {found[1]}; --date sets it"
        if best == 0:
            raise FileError("the file gives expiry dates, but not the day of the quotes; give it with --date")
        dated = [entry for entry in dated if captions.valuation_rank(entry[2]) == best]
        lines = np.array([line for line, *_ in dated])
        days = self._instants(Column("title", as_cells([text for _, text, _ in dated]), lines))
        if len(set(days.tolist())) > 1:
            texts = listed(shown(text) for _, text, _ in dated)
            raise FileError(
                f"the title holds several dates ({texts}); give the day of the quotes with --date"
            )
        if (weekday := to_datetime(days[0]).weekday()) > 4:
            day = "Sunday" if weekday == 6 else "Saturday"
            self.table.notes.append(
                f"that date is a {day}: if the quotes are Friday's, give Friday with --date"
            )
        return days[0], f"from line {lines[0]}; --date sets it"

    def _latest(self, index: int, *, utc: bool = False) -> tuple[float, str] | None:
        instants = self._instants(self.body.columns[index], utc=utc)
        return None if np.isnan(instants).all() else (np.nanmax(instants), shown(self.table.labels[index]))

    def _terms(self, column: Column, words: frozenset[str]) -> Floats:
        if _has_tenors(column):
            self.basis = f"column {shown(column.label)}, with 365 days or 12 months to a year"
            return np.array([self._tenor(column, row, cell) for row, cell in enumerate(column)])
        values = self.table.numbers(column)
        unit = self.unit or next((unit for unit, group in _UNIT_NAMES.items() if words & group), None)
        if self.unit is None and unit == "days" and words & {"trading", "business"}:
            unit = "trading-days"
        guessed = unit is None
        unit = unit or _unit_by_size(column, values)
        self.basis = f"column {shown(column.label)}, {'taken to be ' * guessed}in {unit}"
        self.basis += f" / {_PER_YEAR[unit]}" * unit.endswith("days") + " (--maturity-unit)" * guessed
        years = values / _PER_YEAR[unit]
        if (years > LONGEST).any():
            raise FileError(f"{column.at(years > LONGEST)} is over {LONGEST} years (--maturity-unit)")
        return years

    @staticmethod
    def _tenor(column: Column, row: int, cell: str) -> float:
        if is_missing(cell):
            return np.nan
        match = _TENOR.fullmatch(tidy(cell))
        count = number(match[1].replace(",", "."), ".") if match else None
        if match is None or count is None:
            raise FileError(f"{column.at(row)} is not a term such as 30D, 2W, 3M or 1Y")
        return count / UNITS[_TENOR_UNITS[(match.lastindex or 0) - 2]]


def is_tenor(cell: str) -> bool:
    return _TENOR.fullmatch(tidy(cell)) is not None


def _has_tenors(column: Column) -> bool:
    return any(map(is_tenor, column[:100]))


def _unit_by_size(column: Column, values: Floats) -> str:
    values = values[values > 0]
    if not len(values):
        return "years"
    whole = bool((values % 1 == 0).all())
    if values.max() <= 5 or (values.max() <= 30 and values.min() < 1):
        return "years"
    may_be_months = (
        whole and values.min() <= 12 and values.max() <= 120 and (values[values > 6] % 3 == 0).all()
    )
    if values.max() > 30 and values.min() >= 1 and not may_be_months:
        return "days"
    raise FileError(
        f"column {shown(column.label)} runs from {values.min():g} to {values.max():g}, which may be years, "
        "months or days; say which with --maturity-unit"
    )
