"""The labels along the edges of a matrix of quotes, and which edge has the strikes."""

import re
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats
from .. import names
from ..cells.column import tidy
from ..cells.kinds import Kind, kind_of
from ..cells.numbers import numbers_in
from ..messages import FileError, shown
from ..sources.frames import NUMBERED
from .maturities import is_tenor

STRIKE_WORDS = names.STRIKE | names.MONEYNESS | {"k"}
UNIT_WORDS = names.YEAR | names.MONTH | names.WEEK | names.DAY | {"trading", "business"}
TERM_WORDS = names.EXPIRY | names.TERM | UNIT_WORDS | {"t"}

_PREFIX = re.compile(r"([^\W\d]+)[ =:]*([\d.].*)")  # K=90, iv_30d, and R's X0.25
_PREFIX_WORDS = STRIKE_WORDS | TERM_WORDS | names.IMPLIED_VOLATILITY | names.VOLATILITY | {"x", "implied"}
AT_THE_MONEY = "atm"


def label_of(cell: str) -> tuple[str, frozenset[str]] | None:
    """The number, term or date in a cell on an edge, and the words before it."""
    text = tidy(cell).removeprefix(NUMBERED)
    if kind_of(text) in (Kind.NUMBER, Kind.DATE) or is_tenor(text) or text.lower() == AT_THE_MONEY:
        return text, frozenset()
    match = _PREFIX.fullmatch(text[:60])
    if match and names.words(match[1]) <= _PREFIX_WORDS and (label := label_of(match[2])):
        return label[0], names.words(match[1])
    return None


class Axis(NamedTuple):
    labels: list[str]
    words: frozenset[str]  # that name it
    mark: str

    @property
    def values(self) -> Floats:
        values = numbers_in(self.labels, self.mark)
        return values[(values > 0) & (values < 1e15)]

    @property
    def tells_time(self) -> bool:
        is_packed = all(re.fullmatch(r"(?:19|20)\d{6}", label) for label in self.labels)
        return is_packed or any(is_tenor(label) or kind_of(label) is Kind.DATE for label in self.labels)

    @property
    def is_relative(self) -> bool:
        return any("%" in label or label.lower() == AT_THE_MONEY for label in self.labels)

    def surrounds(self, level: float) -> bool:
        return bool(len(self.values) and self.values.min() / 1.25 <= level <= 1.25 * self.values.max())


def rows_have_strikes(rows: Axis, columns: Axis, spot: float | None) -> bool:
    """A name in the corner may be that of either edge, so the labels have their say too."""
    if rows.tells_time and columns.tells_time:
        raise FileError(
            "both edges of the matrix read as maturities; if one holds deltas, convert it to strikes"
        )
    spelled = _vote(columns.tells_time or rows.is_relative, rows.tells_time or columns.is_relative)
    if spelled:
        return spelled > 0
    named = _vote(
        bool(rows.words & STRIKE_WORDS or columns.words & TERM_WORDS),
        bool(columns.words & STRIKE_WORDS or rows.words & TERM_WORDS),
    )
    levels = (1, 100) if (rows.words | columns.words) & names.MONEYNESS else (spot,) if spot else ()
    votes = named + _vote(any(map(rows.surrounds, levels)), any(map(columns.surrounds, levels)))
    one, other = rows.values, columns.values
    if len(one) > 1 and len(other) > 1:
        # Strikes lie closer together than maturities, and years begin with a fraction.
        spans = np.ptp(np.log(one)), np.ptp(np.log(other))
        votes += _vote(2 * spans[0] < spans[1], 2 * spans[1] < spans[0])
        votes += _vote(other.min() < 0.6 < 5 < one.min(), one.min() < 0.6 < 5 < other.min())
    if not votes:
        raise FileError(
            f"the strikes of the matrix may be the rows ({shown(rows.labels[0])}, ...) or the columns "
            f"({shown(columns.labels[0])}, ...); write the maturities with their unit, as 30D, 3M or 0.25Y"
        )
    return votes > 0


def _vote(for_rows: bool, for_columns: bool) -> int:
    return int(for_rows) - int(for_columns)
