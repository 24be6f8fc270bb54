"""A pandas or polars frame as the CSV file that it would write. Neither package is imported."""

from typing import Any

from .. import names

NUMBERED = "column "  # put before a label that is a number or a date, which must not pass for data

_FIRST_YEAR, _LAST_YEAR = 1600, 2200


def is_frame(source: object) -> bool:
    """Whether `source` is a DataFrame, a Series or a LazyFrame."""
    return _is_polars(source) or (hasattr(source, "to_csv") and hasattr(source, "index"))


def _is_polars(source: object) -> bool:
    kinds = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(source).__mro__}
    return any(("polars", name) in kinds for name in ("DataFrame", "LazyFrame", "Series"))


def csv_of(frame: Any, *, any_index: bool) -> str:
    """A pandas index that only numbers the rows is left out, unless `any_index`."""
    if _is_polars(frame):
        return _polars_csv(frame)
    frame = frame.to_frame() if frame.ndim == 1 else frame
    frame = frame.rename(columns=lambda label: label if isinstance(label, str) else f"{NUMBERED}{label}")
    is_unnamed_count = frame.index.dtype.kind in "iu" and frame.index.name is None
    keep = not is_unnamed_count or (len(frame) and (frame.index.min() > 0 if any_index else _is_dated(frame)))
    return frame.to_csv(index=bool(keep))


def _is_dated(frame: Any) -> bool:
    """Whether the whole numbers of an index are years or dates, rather than what is left of row numbers."""
    columns = zip(frame.columns, frame.dtypes, strict=True)
    if any(kind.kind == "M" or names.words(str(label)) & (names.DATE - {"data"}) for label, kind in columns):
        return False
    low, high = frame.index.min(), frame.index.max()
    is_slice = high - low + 1 == len(frame) and _LAST_YEAR < high < 100 * _FIRST_YEAR
    return bool(low >= _FIRST_YEAR and not is_slice)


def _polars_csv(frame: Any) -> str:
    frame = frame.collect() if hasattr(frame, "collect") else frame
    frame = frame.to_frame(frame.name or "values") if hasattr(frame, "to_frame") else frame
    columns = []
    for column in frame.get_columns():
        if column.dtype.is_nested() or str(column.dtype) in ("Binary", "Object"):
            continue  # CSV has no form for these, and they hold no price
        is_duration = str(column.dtype).startswith("Duration")
        columns.append(column.dt.total_seconds().alias(f"{column.name} seconds") if is_duration else column)
    return type(frame)(columns).write_csv()
