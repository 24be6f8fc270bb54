"""Whether each quote is a call or a put: 1 for a call, 0 for a put, NaN where the cell is empty."""

from collections.abc import Mapping

import numpy as np

from ..._arrays import Flags, Floats
from .. import names
from ..cells.column import Column, is_missing, tidy
from ..messages import FileError
from ..tables.body import Body
from ..tables.table import Table
from .contracts import side_named

_TRUTH = {"true": 1.0, "1": 1.0, "yes": 1.0, "false": 0.0, "0": 0.0, "no": 0.0}
_SIGNS = {"1": 1.0, "+1": 1.0, "-1": 0.0}  # of the payoff's slope


def from_column(column: Column) -> Floats:
    words = names.words(column.label)
    flag = side_named(column.label) if "is" in words else None
    meanings: dict[str, float] = {}
    for row, cell in enumerate(column):
        if cell in meanings:
            continue
        side, text = side_named(cell, letters=True), tidy(cell).lower()
        if side is not None:
            meanings[cell] = side
        elif flag is not None and text in _TRUTH:
            meanings[cell] = _TRUTH[text] == flag
        elif text in _SIGNS and (words == {"cp"} or "-1" in column.cells):
            meanings[cell] = _SIGNS[text]
        elif is_missing(cell):
            meanings[cell] = np.nan
        else:
            raise FileError(f"{column.at(row)} is neither call nor put; write call, put, C or P")
    return np.array([meanings[cell] for cell in column], float)


def from_headings(table: Table, body: Body) -> Floats | None:
    """The type in the last heading above each row, such as `Puts` between two tables."""
    rows = sorted([*table.title, *table.header[1:], *body.asides])
    sides = [(line, side_named(" ".join(cells))) for line, cells in rows if line < body.lines[-1]]
    named = [(line, side) for line, side in sides if side is not None]
    if not named:
        return None
    if named[0][0] > body.lines[0]:
        raise FileError(f"line {named[0][0]} names calls or puts, but nothing names the rows above it")
    above = np.searchsorted([line for line, _ in named], body.lines) - 1
    return np.array([side for _, side in named], float)[above]


class Slopes:
    """What the changes between neighbouring quotes of one maturity say about their type."""

    def __init__(self, quotes: Mapping[str, Floats], among: Flags | bool = True) -> None:
        strike, maturity, price = quotes["strike"], quotes["maturity"], quotes["price"]
        usable = np.flatnonzero((strike > 0) & (maturity > 0) & (price > 0) & among)
        order = usable[np.lexsort((strike[usable], maturity[usable]))]
        neighbours = maturity[order[1:]] == maturity[order[:-1]]
        widths, moves = np.diff(strike[order])[neighbours], np.diff(price[order])[neighbours]
        self._falls, self._rises = -moves[moves < 0].sum(), moves[moves > 0].sum()
        # Strikes often come twice in a maturity where there is a call and a put at each.
        self.has_pairs = bool((widths == 0).sum() > 0.3 * len(widths))

    @property
    def is_call(self) -> bool | None:
        """True if prices fall with the strike, as those of calls do; False if they rise; None if they do both."""
        if self.has_pairs:
            return None
        return True if self._falls / 20 > self._rises else False if self._rises / 20 > self._falls else None

    @property
    def has_both(self) -> bool:
        """Whether strikes come in pairs, or prices rise and fall by more than noise does."""
        return self.has_pairs or bool(min(self._falls, self._rises) > max(self._falls, self._rises) / 5)
