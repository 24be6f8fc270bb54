"""Several columns over the rows that all of them have."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._wording import counted, listed
from ..messages import FileError, shown
from .log_returns import Series
from .timeline import Timeline

Dated = tuple[Series, Timeline | None]

LACKING = "that some columns lack"


def aligned(parts: Sequence[Dated], notes: list[str]) -> Dated:
    """With the rows and the dates of the first. A return between prices runs from one shared row to the next."""
    columns, (first, timeline) = [series for series, _ in parts], parts[0]
    are_prices = _are_prices(columns)
    keys = _keys(parts)
    common = reduce(np.intersect1d, keys)
    kept = [np.isin(own, common) for own in keys]
    total = np.unique(np.concatenate(keys)).size
    lacks = sorted(
        ((total - own.size, series.cells.label) for own, series in zip(keys, columns, strict=True)),
        reverse=True,
    )
    gaps = listed(f"{shown(label)} lacks {count}" for count, label in lacks if count)
    if common.size < 3:
        raise FileError(f"the columns have only {counted(common.size, 'row')} in common, of {total}: {gaps}")
    places = [np.flatnonzero(each) for each in kept]
    if gaps:
        spanning = int(np.count_nonzero(np.max([np.diff(each) for each in places], axis=0) > 1))
        spans = f", so {counted(spanning, 'return')} ran over more than one period" * bool(
            are_prices and spanning
        )
        notes.append(f"only the {common.size} of {total} rows that all columns have were used{spans}: {gaps}")
    returns = [
        np.add.reduceat(series.returns[: own[-1]], own[:-1]) if are_prices else series.returns[own]
        for series, own in zip(columns, places, strict=True)
    ]
    whole = first._replace(
        returns=np.column_stack(returns),
        rows=first.rows[kept[0]],
        cells=first.cells[kept[0]],
        content=", ".join(dict.fromkeys(series.content for series in columns)),
        skipped=_skipped(columns, keys, kept),
    )
    return whole, timeline


def _are_prices(columns: Sequence[Series]) -> bool:
    examples = {len(series.returns) < len(series.rows): series.cells.label for series in reversed(columns)}
    if len(examples) > 1:
        raise FileError(
            f"column {shown(examples[True])} holds prices but {shown(examples[False])} holds returns; "
            "--columns must name one kind"
        )
    return True in examples


def _keys(parts: Sequence[Dated]) -> list[NDArray[Any]]:
    """The time of each row; or its line, where times do not tell the rows apart."""
    times = [timeline.order[series.rows] for series, timeline in parts if timeline]
    if times and all((np.diff(own) > 0).all() for own in times):
        return times
    return [series.cells.lines for series, _ in parts]


def _skipped(
    columns: Sequence[Series], keys: Sequence[NDArray[Any]], kept: Sequence[NDArray[Any]]
) -> dict[str, list[int]]:
    """Each row once, under the reason that it lacks in some columns, or else under the first column's."""
    lacking: dict[Any, int] = {}
    for series, own, is_kept in zip(columns, keys, kept, strict=True):
        lacking = (
            dict(zip(own[~is_kept].tolist(), series.cells.lines[~is_kept].tolist(), strict=True)) | lacking
        )
    with_values = set(np.concatenate([series.cells.lines for series in columns]).tolist())
    others = {
        why: [line for line in lines if line not in with_values] for why, lines in columns[0].skipped.items()
    }
    return others | {LACKING: list(lacking.values())}
