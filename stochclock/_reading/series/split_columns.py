"""What the columns beside the prices say about splits: a column of returns, or of adjustment factors."""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..._arrays import Floats, Indices
from .. import names
from ..messages import FileError
from ..tables import databases
from ..tables.body import Body
from ..tables.table import Table
from . import return_kinds
from .columns import return_rank

_LARGE = 0.04  # a difference of log-returns that neither rounding nor a usual dividend explains
_SMALLEST_FACTOR = math.log(1.09)
_MOST_COLUMNS = 4


class Witness(NamedTuple):
    column: int
    corrections: dict[int, float]  # what the log-returns of these steps lack
    kind: str | None = None  # of a column of returns
    small_differences: int = 0


def witness_columns(table: Table) -> list[int]:
    """The columns that may hold returns, the likeliest first, and then any of factors."""
    numeric = table.numeric
    ranks = {index: return_rank(table.words(index)) for index in numeric}
    returns = sorted((index for index in numeric if ranks[index] > 0), key=lambda index: -ranks[index])
    return returns[:_MOST_COLUMNS] + [index for index in numeric if _holds_factors(table, index)][:1]


def _holds_factors(table: Table, index: int) -> bool:
    words = table.words(index)
    is_named = words & names.SPLIT_FACTOR or words >= {"cum", "fac", "pr"}
    return bool(is_named or ("factor" in words and words & names.ADJUSTED)) and not words & names.CLOSE


def testimony(table: Table, body: Body, rows: Indices, moves: Floats) -> Witness | None:
    """The best column that tells the same story as the `moves` between `rows`, splits apart."""
    found = []
    for index in witness_columns(table):
        with suppress(FileError):  # a spoilt column that nobody asked for is no reason to stop
            read = _factors if _holds_factors(table, index) else _returns
            if witness := read(table, body, index, rows, moves):
                found.append(witness)
    return max(found, key=lambda witness: bool(witness.corrections), default=None)


def _returns(table: Table, body: Body, index: int, rows: Indices, moves: Floats) -> Witness | None:
    cells = body.columns[index][rows[1:]]
    values = table.numbers(cells, coded=True)
    values[databases.is_missing_code(values, None)] = np.nan
    # Where a price is missing, the move spans two returns.
    is_single = (np.abs(np.diff(rows)) == 1) | (len(rows) == len(body.lines))
    usable = np.flatnonzero(np.isfinite(values) & is_single)
    if np.count_nonzero(moves[usable]) < 3:
        return None
    cells, values, own = cells[usable], values[usable], moves[usable]
    named = return_kinds.kind_shown_by(cells, table.words(index)) or "simple"
    readings = {kind: return_kinds.as_log(cells, values, kind) for kind in return_kinds.KINDS}
    misses = {kind: np.nan_to_num(np.abs(log - own), nan=np.inf) for kind, log in readings.items()}
    # The larger moves tell simple returns from logarithms, unless rounding hides it: then the name does.
    large = np.abs(own) >= np.quantile(np.abs(own[own != 0]), 0.5, method="lower")
    typical = {kind: float(np.quantile(miss[large], 0.4, method="lower")) for kind, miss in misses.items()}
    kind = min(typical, key=lambda kind: typical[kind] * (1 if kind == named else 2 + ("log" in kind)))
    if not typical[kind] < 0.2 * np.median(np.abs(own[large])):
        return None
    log, miss = readings[kind], misses[kind]
    # Returns that were computed from unadjusted prices may stand beside adjusted ones.
    is_wrong = (np.abs(log) > 0.15) & (np.abs(log) > 2 * np.abs(own))
    differ = np.flatnonzero((miss > _LARGE + 5 * typical[kind]) & np.isfinite(miss))
    if is_wrong[differ].any():
        return None
    corrections = {int(usable[at]): float(log[at] - own[at]) for at in differ}
    return Witness(index, corrections, kind, int((miss > max(1e-3, 10 * typical[kind])).sum()))


def _factors(table: Table, body: Body, index: int, rows: Indices, moves: Floats) -> Witness | None:
    values = table.numbers(body.columns[index][rows])
    logs = np.log(np.where(values > 0, values, np.nan))
    is_lasting = ((logs[1:] == logs[:-1]) & (logs[1:] != 0)).any()
    is_of_the_day = bool(table.words(index) & {"split", "splits"}) and not is_lasting
    stated = np.abs(logs[1:] if is_of_the_day else np.diff(logs))
    # Vendors differ on which way the factor goes, and some have applied it already.
    shown = np.flatnonzero((stated > _SMALLEST_FACTOR) & (np.abs(np.abs(moves) - stated) < stated / 2))
    return Witness(index, {int(step): -math.copysign(stated[step], moves[step]) for step in shown})
