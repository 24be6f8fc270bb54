"""Several assets in a file that has a row for each date and asset."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._wording import listed
from ..cells.column import tidy
from ..messages import FileError, shown
from ..tables.table import Table
from .rows import Selection, label_columns, named_symbol_columns, read_columns, symbol_key

Spellings = dict[str, list[str]]  # the distinct cells of a column, by their `_key`


class Panel(NamedTuple):
    """The column that names each row's asset, and the ways in which it spells each of those that are wanted."""

    column: int
    assets: list[list[str]]


def find_panel(table: Table, wanted: Sequence[str | int]) -> Panel | None:
    """None unless the `wanted` names are to be sought in the rows, as some are not columns."""
    are_columns = [_is_column(table, name) for name in wanted]
    if all(are_columns):
        return None
    symbols, keys = named_symbol_columns(table), [_key(str(name)) for name in wanted]
    held = _spellings(table, [*symbols, *label_columns(table)])
    likely = [index for index, own in held.items() if own.keys() & keys]
    if not likely and not any(are_columns):
        likely = [index for index in symbols if len(held[index]) > 1]
    if not likely:
        return None
    index = max(likely, key=lambda each: len(held[each].keys() & keys))
    for place, (name, key) in enumerate(zip(wanted, keys, strict=True)):
        if key not in held[index]:
            choices = listed((shown(tidy(own[0])) for own in held[index].values()), most=12)
            raise FileError(
                f"no row has {shown(str(name))} in column {shown(table.labels[index])}; "
                f"--columns may name {choices}"
            )
        if key in keys[:place]:
            raise FileError(f"--columns names the asset {shown(str(name))} twice; give each once")
    return Panel(index, [held[index][key] for key in keys])


def read_panel(
    table: Table,
    panel: Panel,
    column: str | int | None,
    date_column: str | int | None,
    returns: bool,
    day_first: bool | None,
) -> list[Selection]:
    """Each asset's rows, with the `column` of values named after the asset."""
    ((index, body, timeline),) = read_columns(
        table, [column], "--column", date_column, returns, day_first, also=[panel.column]
    )
    naming, values = body.columns[panel.column], body.columns[index]
    if timeline is None:
        raise FileError(
            f"the assets in column {shown(naming.label)} need dates to be aligned by (--date-column)"
        )
    table.notes.append(
        f"column {shown(naming.label)} names each row's asset, and {shown(values.label)} was read (--column)"
    )
    selections = []
    for spellings in panel.assets:
        rows = np.flatnonzero(np.logical_or.reduce([naming.cells == cell for cell in spellings]))
        own, name = body[rows], tidy(spellings[0])
        if not rows.size:
            raise FileError(
                f"no row of {shown(name)} has a date{' and matches --where' * bool(table.conditions)}"
            )
        own.columns[index] = replace(own.columns[index], label=name)
        selections.append(Selection(index, own, timeline[rows]))
    return selections


def _key(cell: str) -> str:
    return symbol_key(tidy(cell))


def _is_column(table: Table, name: str | int) -> bool:
    try:
        return bool(table.matches(name, "--columns"))
    except FileError:
        return False


def _spellings(table: Table, indices: list[int]) -> dict[int, Spellings]:
    distinct: dict[int, dict[str, None]] = {index: {} for index in indices}
    for line, cells in table.rows() if indices else ():
        for index, own in distinct.items():
            if line >= table.first_line and index < len(cells):
                own[cells[index]] = None
    found: dict[int, Spellings] = {index: {} for index in indices}
    for index, own in distinct.items():
        for cell in filter(_key, own):
            found[index].setdefault(_key(cell), []).append(cell)
    return found
