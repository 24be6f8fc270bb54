"""The recomputed tables beside the printed ones, and where the two differ."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from .._fitting.bernoulli import log_normal_density
from .._fitting.families import CONTRAST
from .._fitting.rows import FitRow, best_of
from .recompute import MOMENT_TOLERANCE, Block, Sample

Record = dict[str, Any]

PARAMETER_TOLERANCE = 1e-4  # relative
LOGLIK_TOLERANCE = 0.01
DIFFERENCE_COLUMNS = ("table", "data", "c", "kind", "n", "quantity", "printed", "recomputed", "difference")
_OVERALL, _OF_KIND = "best overall", "best of kind"


def tables(samples: Sequence[Sample], blocks: Sequence[Block]) -> dict[int, list[Record]]:
    """By number. Each value is followed by the printed one."""
    by_number: dict[int, list[Record]] = {1: list(map(_sample_record, samples))}
    for block in blocks:
        by_number.setdefault(block.table, []).extend(_block_records(block))
    return by_number


def differences(by_number: dict[int, list[Record]]) -> list[Record]:
    found = []
    for number, records in by_number.items():
        for record in records:
            for name in record:
                theirs = record.get(f"{name}_printed")
                if theirs is not None and _differ(number, name, ours := record[name], theirs):
                    place = [record.get(key) for key in ("data", "c", "kind", "n")]
                    gap = ours - theirs if isinstance(ours, float) else None
                    values = [number, *place, name, theirs, ours, gap]
                    found.append(dict(zip(DIFFERENCE_COLUMNS, values, strict=True)))
    return found


def printed_best(block: Block) -> FitRow:
    """Our row for the model that the paper marks as the best."""
    return next(
        row for row, paper in zip(block.result.rows, block.printed, strict=True) if paper.mark == _OVERALL
    )


def without_jump_term(block: Block) -> float | None:
    """The unregulated Bernoulli log-likelihood with its jump term left out, which is what Table 2 prints."""
    params, dt = block.result.rows[0].params, block.result.dt
    if not params or params["lam"] * dt >= 1:
        return None
    deviation = params["sigma"] * math.sqrt(dt)
    calm = log_normal_density((block.result._returns - params["mu"] * dt) / deviation) - math.log(deviation)
    return float((calm + math.log1p(-params["lam"] * dt)).sum())


def _differ(table: int, name: str, ours: Any, theirs: Any) -> bool:
    if not isinstance(ours, float):
        return bool(ours != theirs)
    if name == "loglik":
        return abs(ours - theirs) > LOGLIK_TOLERANCE
    return not math.isclose(ours, theirs, rel_tol=MOMENT_TOLERANCE if table == 1 else PARAMETER_TOLERANCE)


def _sample_record(sample: Sample) -> Record:
    record: Record = {"data": sample.market.key, "observations": sample.series.returns.size}
    for name, theirs in sample.printed._asdict().items():
        record |= {name: getattr(sample.moments, name), f"{name}_printed": theirs}
    return record


def _block_records(block: Block) -> Iterator[Record]:
    rows = block.result.rows
    for row, exact, paper in zip(rows, block.exact.rows, block.printed, strict=True):
        record: Record = {"data": block.market.key} | ({} if block.c is None else {"c": block.c})
        record |= {"kind": row.kind, "n": row.n}
        for name, theirs in paper.params.items():
            record |= {name: row.params.get(name), f"{name}_printed": theirs}
        record |= {"loglik": row.loglik, "loglik_printed": paper.loglik}
        if block.c is None:
            record["loglik_exact"] = exact.loglik
        notes = dict.fromkeys(filter(None, [row.note, exact.note]))
        yield record | {"mark": _mark(row, rows), "mark_printed": paper.mark, "note": "; ".join(notes)}


def _mark(row: FitRow, rows: Sequence[FitRow]) -> str:
    def leads(rivals: Sequence[FitRow]) -> bool:
        return (best := best_of(rivals)) is not None and row.loglik == best.loglik

    if leads(rows):
        return _OVERALL
    return (
        _OF_KIND if row.family != CONTRAST and leads([each for each in rows if each.kind == row.kind]) else ""
    )
