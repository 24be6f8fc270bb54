"""Several columns over the rows that all of them have."""

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._wording import counted, listed
from ..messages import FileError, shown
from .log_returns import Series
from .ordering import REPEATED
from .rows import EMPTY
from .timeline import Timeline

Dated = tuple[Series, Timeline | None]

LACKING = "that some columns lack"


def aligned(parts: Sequence[Dated], notes: list[str]) -> Dated:
    """With the rows and the dates of the first. A return between prices runs from one shared row to the next."""
    columns, (first, timeline) = [series for series, _ in parts], parts[0]
    are_prices = _are_prices(columns)
    if not _is_dated(parts):
        parts = [(series, None) for series in columns]
    keys, unit = [_keys(*part) for part in parts], "row" if parts[0][1] is None else "date"
    common = reduce(np.intersect1d, keys)
    kept = [np.isin(own, common) for own in keys]
    total = np.unique(np.concatenate(keys)).size
    lacks = sorted(
        ((total - own.size, series.cells.label) for own, series in zip(keys, columns, strict=True)),
        reverse=True,
    )
    gaps = listed(f"{shown(label)} lacks {count}" for count, label in lacks if count)
    if common.size < 3:
        raise FileError(f"the columns have only {counted(common.size, unit)} in common, of {total}: {gaps}")
    places = [np.flatnonzero(each) for each in kept]
    if gaps:
        spanning = int(np.count_nonzero(np.max([np.diff(each) for each in places], axis=0) > 1))
        spans = f", so {counted(spanning, 'return')} ran over more than one period" * bool(
            are_prices and spanning
        )
        notes.append(
            f"only the {common.size} of {total} {unit}s that all columns have were used{spans}: {gaps}"
        )
    returns = [
        np.add.reduceat(series.returns[: own[-1]], own[:-1]) if are_prices else series.returns[own]
        for series, own in zip(columns, places, strict=True)
    ]
    whole = first._replace(
        returns=np.column_stack(returns),
        rows=first.rows[kept[0]],
        cells=first.cells[kept[0]],
        content=", ".join(dict.fromkeys(series.content for series in columns)),
        skipped=_skipped(parts, keys, kept),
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


def _is_dated(parts: Sequence[Dated]) -> bool:
    """Whether times tell the rows apart. If not, their lines do."""
    return all(timeline and (np.diff(timeline.order[series.rows]) > 0).all() for series, timeline in parts)


def _keys(series: Series, timeline: Timeline | None) -> NDArray[Any]:
    return timeline.order[series.rows] if timeline else series.cells.lines


def _skipped(
    parts: Sequence[Dated], keys: Sequence[NDArray[Any]], kept: Sequence[NDArray[Any]]
) -> dict[str, list[int]]:
    """Each line once. A time that some or all of the columns lack is counted once too, at one of its lines."""
    lacking: dict[Any, int] = {}
    for (series, _), own, is_kept in zip(parts, keys, kept, strict=True):
        lacking = (
            dict(zip(own[~is_kept].tolist(), series.cells.lines[~is_kept].tolist(), strict=True)) | lacking
        )
    counted_keys = set(np.concatenate(keys).tolist())
    counted_lines = set(np.concatenate([series.cells.lines for series, _ in parts]).tolist())
    skipped: dict[str, set[int]] = defaultdict(set)
    for series, timeline in parts:
        for line, key in _empty_rows(series, timeline).items():
            if key not in counted_keys:
                skipped[EMPTY].add(line)
            counted_keys.add(key)
            counted_lines.add(line)
    for series, _ in parts:
        for why, lines in series.skipped.items():
            # Where each column has its own dates, one may repeat a date on a line that the others use.
            skipped[why] |= set(lines) if why == REPEATED else set(lines) - counted_lines
            counted_lines.update(lines)
    return {why: list(lines) for why, lines in skipped.items()} | {LACKING: list(lacking.values())}


def _empty_rows(series: Series, timeline: Timeline | None) -> dict[int, Any]:
    """The time of each line that has a date but no value."""
    if timeline is None:
        return {}
    rows = np.isin(timeline.column.lines, series.skipped.get(EMPTY, []))
    return dict(zip(timeline.column.lines[rows].tolist(), timeline.order[rows].tolist(), strict=True))
