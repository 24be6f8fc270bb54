"""What a cell holds, judged by itself."""

from enum import Enum
from functools import lru_cache

from .column import is_missing, tidy
from .date_spellings import is_date, time_of_day
from .numbers import is_number


class Kind(Enum):
    MISSING = "missing"
    NUMBER = "number"
    DATE = "date"
    CLOCK = "time of day"
    TEXT = "text"


VALUES = (Kind.NUMBER, Kind.DATE, Kind.CLOCK)


@lru_cache(maxsize=2**14)
def kind_of(cell: str) -> Kind:
    if is_number(cell):
        return Kind.NUMBER
    if is_missing(cell):
        return Kind.MISSING
    if is_date(cell):
        return Kind.DATE
    return Kind.CLOCK if len(cell) < 100 and time_of_day(tidy(cell)) else Kind.TEXT
