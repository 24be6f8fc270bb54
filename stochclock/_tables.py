"""Records as an aligned table or a ranking, as strict JSON and as CSV."""

import csv
import io
import json
import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

Record = Mapping[str, Any]

_WIDTH = 110


def records_of(columns: Mapping[str, Sequence[Any]]) -> list[Record]:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def table_text(records: Sequence[Record], formats: Mapping[str, str] | None = None) -> str:
    """Aligned columns, named by the keys. Numbers have six digits, unless `formats` has a spec for the key.

    A column that is None or empty throughout is left out.
    """
    columns = []
    for name in _names(records):
        values = [record.get(name) for record in records]
        cells = [_cell(value, (formats or {}).get(name, ".6g")) for value in values]
        if any(cells):
            width = max(map(len, [name, *cells]))
            align = str.ljust if any(isinstance(value, str) for value in values) else str.rjust
            columns.append([align(cell, width) for cell in (name, *cells)])
    return "\n".join("  ".join(line).rstrip() for line in zip(*columns, strict=True))


def ranking_text(records: Sequence[Record], score: str, top: int | None, formats: Mapping[str, str]) -> str:
    """The first `top` records, which come best first, and as many of those that failed.

    Records with the same `score` share a rank. Each has a `status` and a `note`, which goes below the table.
    """
    shown = [record for record in records if record["status"] != "failed"][:top]
    shown += [record for record in records if record["status"] == "failed"][:top]
    marks: dict[str, int] = {}
    ranks: dict[float | None, int | None] = {None: None}
    table = []
    for place, record in enumerate(shown, 1):
        remark = "" if record["status"] == "ok" else record["status"]
        if record["note"]:
            remark += f" [{marks.setdefault(record['note'], len(marks) + 1)}]"
        rank = ranks.setdefault(record[score], place)
        table.append({"rank": rank, **record, "status": None, "note": remark.strip()})
    lines = [table_text(table, formats)]
    if len(shown) < len(records):
        lines.append(f"... and {len(records) - len(shown):,} more; --top 0 shows all {len(records):,}")
    return "\n".join(lines + [wrapped(f"[{mark}] {note}") for note, mark in marks.items()])


def wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH, subsequent_indent="    ")


def json_text(document: Any) -> str:
    """JSON that any parser reads: a NaN or an infinity becomes null."""
    return json.dumps(_plain(document), indent=2, allow_nan=False)


def csv_text(records: Sequence[Record]) -> str:
    """CSV with numbers in full, an empty cell for None and NaN, and no text that a spreadsheet would run."""
    names = _names(records)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_csv_cell, names))
    writer.writerows([_csv_cell(record.get(name)) for name in names] for record in records)
    return text.getvalue()


def _names(records: Iterable[Record]) -> list[str]:
    return list(dict.fromkeys(name for record in records for name in record))


def _is_blank(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _cell(value: Any, spec: str) -> str:
    if _is_blank(value):
        return ""
    return format(value, spec) if isinstance(value, float) else str(value)


def _csv_cell(value: Any) -> str:
    if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")):
        return "'" + value
    return "" if _is_blank(value) else str(value)


def _plain(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return _plain(value.tolist()) if hasattr(value, "tolist") else value
