"""The study's findings as text."""

from collections.abc import Sequence

from .._fitting.rows import FitRow
from .._tables import table_text
from .comparison import LOGLIK_TOLERANCE, PARAMETER_TOLERANCE, Record, printed_best, without_jump_term
from .recompute import Block, Sample

_LOGLIKS = dict.fromkeys(["printed", "recomputed", "difference", "without jump term", "loglik"], ".3f")


def summary(
    samples: Sequence[Sample],
    blocks: Sequence[Block],
    tables: dict[int, list[Record]],
    differences: list[Record],
) -> str:
    logliks = [record | {"quantity": None} for record in differences if record["quantity"] == "loglik"]
    values = [record for record in differences if record["quantity"] not in ("loglik", "mark")]
    sections = {
        "What was read": "\n\n".join(sample.series.describe() for sample in samples),
        "Table 1, recomputed": table_text(
            [{"data": sample.market.key, **sample.moments._asdict()} for sample in samples]
        ),
        f"Moments and parameters that differ (the latter by over {PARAMETER_TOLERANCE:.0e} relative)": (
            table_text(values) or "none"
        ),
        f"Log-likelihoods that differ by over {LOGLIK_TOLERANCE}": table_text(logliks, _LOGLIKS) or "none",
        "Counts of those": table_text([_counts(number, tables[number], logliks) for number in (2, 3, 4)]),
        "Table 2 at n = 0": table_text(
            [_unregulated(block) for block in blocks if block.c is None], _LOGLIKS
        ),
        "Best models": table_text(list(map(_best, blocks)), _LOGLIKS),
    }
    return "\n\n".join(f"{title}\n{'-' * len(title)}\n{body}" for title, body in sections.items())


def _counts(number: int, rows: list[Record], logliks: list[Record]) -> Record:
    gaps = [record["difference"] for record in logliks if record["table"] == number]
    large = sum(gap is None or abs(gap) > 1 for gap in gaps)
    return {"table": number, "rows": len(rows), f"over {LOGLIK_TOLERANCE}": len(gaps), "over 1": large}


def _unregulated(block: Block) -> Record:
    return {
        "data": block.market.key,
        "printed": block.printed[0].loglik,
        "without jump term": without_jump_term(block),
        "recomputed": block.result.rows[0].loglik,
    }


def _best(block: Block) -> Record:
    ours, theirs = block.result.best, printed_best(block)
    return {
        "table": block.table,
        "models": block.title,
        "printed": _regulation(theirs),
        "recomputed": _regulation(ours) if ours else "none",
        "loglik": ours and ours.loglik,
        "verdict": "same" if ours and ours.loglik == theirs.loglik else "differs",
    }


def _regulation(row: FitRow) -> str:
    return row._label.removeprefix(f"c = {row.c or 0:.4g}, ")
