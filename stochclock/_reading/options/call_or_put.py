"""Whether each quote is a call or a put: 1 for a call, 0 for a put, NaN where the cell is empty."""

import numpy as np

from ..._arrays import Floats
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


def from_slope(strike: Floats, maturity: Floats, price: Floats) -> bool | None:
    """True if prices fall with the strike, as those of calls do; False if they rise; None if they do both."""
    if has_pairs(strike, maturity, price):
        return None
    _, moves = _steps(strike, maturity, price)
    falls, rises = -moves[moves < 0].sum(), moves[moves > 0].sum()
    return True if falls / 20 > rises else False if rises / 20 > falls else None


def has_both(strike: Floats, maturity: Floats, price: Floats) -> bool:
    """Whether strikes come in pairs, or prices rise and fall by more than noise does."""
    _, moves = _steps(strike, maturity, price)
    falls, rises = -moves[moves < 0].sum(), moves[moves > 0].sum()
    return has_pairs(strike, maturity, price) or bool(min(falls, rises) > max(falls, rises) / 5)


def has_pairs(strike: Floats, maturity: Floats, price: Floats) -> bool:
    """Whether strikes often come twice in a maturity, as they do with a call and a put at each."""
    widths, _ = _steps(strike, maturity, price)
    return bool((widths == 0).sum() > 0.3 * len(widths))


def _steps(strike: Floats, maturity: Floats, price: Floats) -> tuple[Floats, Floats]:
    """The changes of strike and of price between neighbouring quotes of one maturity."""
    usable = np.flatnonzero((strike > 0) & (maturity > 0) & (price > 0))
    order = usable[np.lexsort((strike[usable], maturity[usable]))]
    neighbours = maturity[order[1:]] == maturity[order[:-1]]
    return np.diff(strike[order])[neighbours], np.diff(price[order])[neighbours]
