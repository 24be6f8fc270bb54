"""A calibration as text."""

from collections.abc import Sequence
from typing import Any

from .._tables import Record, ranking_text, table_text, wrapped
from .._wording import counted
from .families import FAMILIES
from .market import OBJECTIVES
from .quotes import Selection
from .rows import CalibrationRow, flat, ranked

TITLES = {"mape": "MAPE", "rmse": "RMSE of price", "iv-rmse": "RMSE of implied volatility"}
_FORMATS = {"n": ".4g", "c": ".4g", "mape_percent": ".3f", "rmse": ".5g", "iv_rmse": ".5f"}
_FORMATS |= {"days": ".5g", "forward": ".7g", "discount": ".5f"}
_MOST_EXPIRIES = 100


def misfit_text(value: float | None, objective: str) -> str:
    return format(value, _FORMATS[OBJECTIVES[objective]]) + "%" * (objective == "mape")


def filters_text(selection: Selection) -> str:
    records = [
        {name: record[name] for name in ("removed", "reason", "option")} for record in selection.filtered
    ]
    return f"Filters, each on what those above it kept:\n{table_text(records)}" if records else ""


def rankings_text(
    rows: Sequence[CalibrationRow], refined: Sequence[CalibrationRow], selection: Selection, top: int | None
) -> str:
    objective, families = selection.market.objective, list(dict.fromkeys(row.family for row in rows))
    subject = f"{FAMILIES[families[0]].TITLE} models" if len(families) == 1 else "Models"
    heading = f"{subject} on {counted(selection.labels.size, 'quote')}, ranked by {TITLES[objective]}"
    return "\n\n".join(
        f"{title}:\n{ranking_text(_shown(ranked(own, objective)), OBJECTIVES[objective], top, _FORMATS)}"
        for title, own in ((heading, rows), ("With free parameters", refined))
        if own
    )


def best_text(rows: Sequence[CalibrationRow], best: CalibrationRow, objective: str) -> str:
    def misfit(row: CalibrationRow) -> str:
        return misfit_text(getattr(row, OBJECTIVES[objective]), objective)

    lines = [f"Best: {best._label}, with {TITLES[objective]} {misfit(best)}", f"  {best.model!r}"]
    if best.family != "levy":  # whose parameters are plain to see in the model
        lines.insert(
            1, wrapped("  " + ", ".join(f"{name} = {value:.6g}" for name, value in best.params.items()))
        )
    usable = [row for row in ranked(rows, objective) if row.model]
    plain = [row for row in usable if not (row.n or row.driver_n) and row.family == best.family]
    if (best.n or best.driver_n) and plain:
        index = "" if plain[0].c is None else f"c = {plain[0].c:.4g}, with "
        lines.append(f"  Best unregulated: {index}{misfit(plain[0])}")
    if best.note:
        lines.append(wrapped(f"  {best.status.capitalize()}: {best.note}"))
    for family in dict.fromkeys(row.family for row in usable if row.family != best.family):
        row = next(row for row in usable if row.family == family)
        lines.append(wrapped(f"  Best {family}: {misfit(row)}" + f" ({row._label})" * (row._label != family)))
    return "\n".join(lines)


def expiries_text(records: Sequence[Record]) -> str:
    shown = [{name: value for name, value in record.items() if name != "maturity"} for record in records]
    rest = f"\n... and {len(shown) - _MOST_EXPIRIES:,} more, which --json has" * (len(shown) > _MOST_EXPIRIES)
    return f"Errors of the best model by expiry:\n{table_text(shown[:_MOST_EXPIRIES], _FORMATS)}{rest}"


def each_expiry_text(
    heads: Sequence[Record], rows: Sequence[CalibrationRow], total: float, objective: str
) -> str:
    """`heads` has the days and the number of quotes of each of the `rows`."""
    table = []
    notes: dict[str, int] = {}
    for head, record in zip(heads, _shown(rows), strict=True):
        mark = f" [{notes.setdefault(record['note'], len(notes) + 1)}]" if record["note"] else ""
        table.append({**head, **record, "status": None, "note": record["status"] + mark if mark else ""})
    return "\n".join(
        [
            f"Each expiry by itself, with {TITLES[objective]} {misfit_text(total, objective)} in all:",
            table_text(table, _FORMATS),
            *(wrapped(f"[{mark}] {note}") for note, mark in notes.items()),
        ]
    )


def _shown(rows: Sequence[CalibrationRow]) -> list[dict[str, Any]]:
    """Without the cells that say nothing. Several families have too many parameters for one table."""
    records, is_mixed = flat(rows), len({row.family for row in rows}) > 1
    for row, record in zip(rows, records, strict=True):
        hidden = ["kind", "n"] * (row.c is None) + ["driver_kind", "driver_n"] * (not row.driver_n)
        record.update(dict.fromkeys([*hidden, *(row.params if is_mixed else ())]))
    return records
