"""Whether rows below a break go on with a series or a chain, or start over as a table of their own."""

from contextlib import suppress

import numpy as np

from .._arrays import Floats
from . import names
from .cells.column import Column, Row, as_cells, tidy
from .cells.date_spellings import PACKED_DATE, is_month_name, spelled_date, split_stamp
from .cells.dates import is_monotone, read_dates
from .cells.kinds import Kind, kind_of
from .cells.numbers import numbers_in
from .messages import FileError
from .options import captions
from .options.contracts import side_named
from .tables.runs import Run

_END = 8
_WHEN = names.DATE | names.TIME | names.YEAR | names.MONTH | names.DAY | names.PERIOD | {"t"}
_TERMS = _WHEN | names.STRIKE | names.EXPIRY | names.TERM | names.OPTION_TYPE | names.SYMBOL | {"k"}
_PARTS_OF_A_CHAIN = (_TERMS - names.SYMBOL).union(
    *(names.CALL, names.PUT),
    names.group("""option options chain near next weekly weeklys monthly quarterly standard in at out of
        the to for on money itm atm otm expiring d w m y am pm"""),
)


def _names(table: Run) -> list[frozenset[str]]:
    """The words above each column."""
    width = len(table.first[0][1])
    columns = zip(*([*cells, *[""] * width][:width] for _, cells in table.header), strict=True)
    return [names.words(" ".join(parts)) for parts in columns] or [frozenset()] * width


def _cells(rows: list[Row], index: int) -> list[str]:
    """A column's cells, where they are dates or numbers."""
    cells = (tidy(row[index]) for _, row in rows if index < len(row))
    return [cell for cell in cells if kind_of(cell) in (Kind.DATE, Kind.NUMBER)]


def _ends(run: Run) -> list[Row]:
    """Enough rows to show the range, the order and the spacing of the dates."""
    rows = run.rows
    return rows[:_END] + rows[_END:][-_END:]


def series_starts_over(table: Run, run: Run, fresh: frozenset[str]) -> bool:
    """Whether `run` has a title of its own, or dates that do not continue those of `table`."""
    if fresh:
        return True
    index = _date_column(table)
    if index is None:
        return any(row[1] == own[1] for row in run.header for own in table.header)
    earlier, later = _cells(_ends(table), index), _cells(_ends(run), index)
    if not earlier or not later:
        return False
    if {_precision(earlier[0]), _precision(earlier[-1])}.isdisjoint({_precision(later[0]), None}):
        return _precision(later[0]) is not None
    times = _times([*earlier, *later])
    if times is None:
        return False
    before, after = times[: len(earlier)], times[len(earlier) :]
    if not (is_monotone(before) and is_monotone(after)):
        return False
    overlap = min(before.max(), after.max()) - max(before.min(), after.min())
    steps = [np.median(np.diff(own)) for own in map(np.unique, (before, after)) if len(own) > 1]
    if run.lead and len(steps) == 2 and max(steps) > 4.5 * min(steps):
        return True
    is_lone_repeat = bool(run.lead) and len(after) == 1 and len(set(before)) == len(before)
    if overlap < 0 or (overlap == 0 and not is_lone_repeat):
        return False
    # Downloads that overlap agree where they do, and a column of symbols tells its series apart.
    seen = {tuple(cells) for _, cells in table.rows}
    has_symbols = any(words & names.SYMBOL for words in _names(table))
    return not has_symbols and not any(tuple(cells) in seen for _, cells in run.rows)


def _date_column(table: Run) -> int | None:
    spelled = [index for index, kind in table.pattern.items() if kind is Kind.DATE]
    named = [i for i, words in enumerate(_names(table)) if words and words <= _WHEN and i in table.pattern]
    if spelled or named:
        return (spelled or named)[0]
    cells = _cells(table.first[:_END], 0)
    is_count = all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)
    return 0 if cells and is_count and len(table.pattern) > 1 else None


def _precision(cell: str) -> str | None:
    """Whether a date names a day, a month or a year."""
    if PACKED_DATE.fullmatch(cell):
        return {4: "year", 6: "month", 8: "day"}[len(cell)]
    spelled = spelled_date(split_stamp(cell)[0]) if kind_of(cell) is Kind.DATE else None
    return spelled and ("month" if spelled.form.startswith("month") else "day")


def _times(cells: list[str]) -> Floats | None:
    """Numbers that rise as the dates do."""
    if _precision(cells[0]) == "month" and all(map(PACKED_DATE.fullmatch, cells)):
        return np.array([12 * int(cell[:4]) + int(cell[4:] or 0) for cell in cells], float)
    column = Column("", as_cells(cells), np.zeros(len(cells), np.int64))
    readings = []
    for day_first in (None, True, False):
        with suppress(FileError):
            readings.append(read_dates(column, day_first=day_first).utc.astype(float))
            if day_first is None:
                break
    if readings:
        return min(readings, key=np.ptp)
    numbers = numbers_in(cells, ".")
    return numbers if (np.abs(numbers) < 1e19).all() else None


def chain_starts_over(table: Run, run: Run, fresh: frozenset[str]) -> bool:
    """Whether `run` has a title that is more than a type or an expiry, or quotes the same options again."""
    if any(word not in _PARTS_OF_A_CHAIN and not is_month_name(word) for word in fresh):
        return True
    if _days_of_quotes(run.caption) - _days_of_quotes(table.lead) and run.header:
        return True
    texts = [" ".join(cells) for _, cells in run.caption]
    if not run.lead or any(
        side_named(text) is not None or names.words(text) & names.EXPIRY for text in texts
    ):
        return False
    terms = [
        index
        for index, words in enumerate(_names(table))
        if words & _TERMS or table.pattern.get(index) is not Kind.NUMBER
    ]
    # Without a column of strikes, as in a matrix, the first tells the rows apart.
    if not any(_names(table)[index] & (names.STRIKE | names.SYMBOL | {"k"}) for index in terms):
        terms = [0, *terms]

    def options(rows: list[Row]) -> set[tuple[str, ...]]:
        return {tuple(cells[index].strip() for index in terms if index < len(cells)) for _, cells in rows}

    return 2 * len(options(run.rows) & options(table.rows)) > len(options(run.rows))


def _days_of_quotes(rows: list[Row]) -> set[str]:
    return {text for _, text, words in captions.dates_in(rows) if captions.valuation_rank(words) == 3}
