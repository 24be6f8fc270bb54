"""A fit in words and tables."""

from collections.abc import Sequence
from typing import Any

from .._tables import ranking_text, table_text, wrapped
from .._wording import counted
from .bootstrap import LEVEL, Bootstrap
from .families import USUAL_CLOCKS
from .rows import FitRow, best_of, ranked
from .sample import Moments

_FORMATS = {"loglik": ".3f", "aic": ".2f", "bic": ".2f", "n": ".4g"}
_MOST_CHOICES = 5


def report(
    rows: Sequence[FitRow],
    refined: Sequence[FitRow],
    moments: Moments,
    settings: dict[str, Any],
    top: int | None,
) -> str:
    """The moments, the `top` rows by rank with those that failed, and the best model."""
    listed = ", ".join(f"{name.replace('_', ' ')} {x:.6g}" for name, x in moments._asdict().items())
    parts = [f"Moments: {listed}", f"{_heading(settings)}\n{_ranking(ranked(rows), top)}"]
    if refined:
        parts.append(f"At the best real degree:\n{_ranking(ranked(refined), None)}")
    if settings["likelihood"]:
        parts.append(_verdict(rows, refined, moments))
    else:
        parts.append("Without returns there is no likelihood, and so no best model.")
    return "\n\n".join(parts)


def flat_records(rows: Sequence[FitRow]) -> list[dict[str, Any]]:
    """The rows with a column for each parameter and standard error, whichever of them failed."""
    names = dict.fromkeys(name for row in rows for name in row.params)
    uncertain = [name for name in names if any(name in row.stderr for row in rows)]
    return [
        row._place
        | {name: row.params.get(name) for name in names}
        | {f"{name}_stderr": row.stderr.get(name) for name in uncertain}
        | {name: getattr(row, name) for name in ("loglik", "aic", "bic", "status", "note")}
        for row in rows
    ]


def risk_report(risks: Sequence[dict[str, float]]) -> str:
    return f"Loss of log-return in one period, under the best model:\n{table_text(risks, {'level': ''})}"


def bootstrap_report(rows: Sequence[FitRow], outcome: Bootstrap) -> str:
    pairs = list(zip(rows, outcome.rows, strict=True))
    degrees = ", ".join(f"n = {n:g}: {share:.1%}" for n, share in outcome.degrees.items() if share)
    choices = sorted((pair for pair in pairs if pair[1].chosen), key=lambda pair: -pair[1].chosen)
    models = "; ".join(f"{row._label}: {drawn.chosen:.1%}" for row, drawn in choices[:_MOST_CHOICES])
    lines = [
        f"Bootstrap of {outcome.replicates:,} resamples (seed {outcome.seed}):",
        wrapped(f"Degree chosen: {degrees or 'none'}"),
        wrapped(f"Most often best: {models or 'none'}"),
    ]
    best, drawn = next(pair for pair in pairs if pair[0] is ranked(rows)[0])
    lines.append(f"Estimates for {best._label}, which matched {drawn.matched:,} of the resamples:")
    ends = f"{(1 - LEVEL) / 2:.1%}", f"{(1 + LEVEL) / 2:.1%}"
    records = [
        {"parameter": name, "estimate": best.params.get(name), "stderr": error}
        | dict(zip(ends, drawn.interval[name], strict=True))
        for name, error in drawn.stderr.items()
    ]
    return "\n".join([*lines, table_text(records)]).rstrip()


def _heading(settings: dict[str, Any]) -> str:
    title = f"{settings['model'].capitalize()} models"
    if settings["clock"] != USUAL_CLOCKS.get(settings["model"]):
        title += f" on the clock {settings['clock']}"
    title += " by maximum likelihood" if settings["method"] == "mle" else " by moments"
    if settings["likelihood"]:
        title += f", ranked by {settings['likelihood']} log-likelihood"
    remarks = []
    if settings["fixed"]:
        remarks.append("Held fixed: " + ", ".join(f"{name} = {x:g}" for name, x in settings["fixed"].items()))
    if settings["method"] != "mle" and len(matched := settings["matched"]) < len(Moments._fields):
        remarks.append(f"Moments matched: {', '.join(matched).replace('_', ' ') or 'none'}")
    if settings["method"] != "mle" and (left := settings["left_to_likelihood"]):
        remarks.append(
            f"The moments leave {counted(left, 'parameter')} open; a row has its likeliest solution"
        )
    return "".join(f"{remark}.\n" for remark in remarks) + f"{title}:"


def _ranking(rows: Sequence[FitRow], top: int | None) -> str:
    hidden = {"family", *(f"{name}_stderr" for row in rows for name in row.stderr)}
    records = [{name: x for name, x in record.items() if name not in hidden} for record in flat_records(rows)]
    return ranking_text(records, "loglik", top, _FORMATS)


def _verdict(rows: Sequence[FitRow], refined: Sequence[FitRow], moments: Moments) -> str:
    if (best := best_of([*rows, *refined])) is None:
        reason = "No model could be fitted."
        if moments.excess_kurtosis <= 0:
            reason += " These models all have heavier tails than the normal law, and the sample has not."
        return reason
    lines = [f"Best: {best._label}, with log-likelihood {best.loglik:.3f}", f"  {best.model!r}"]
    if best.stderr:
        lines.append("  Standard errors: " + ", ".join(f"{name} {x:.3g}" for name, x in best.stderr.items()))
    plain = [row for row in rows if (row.family, row.c, row.n) == (best.family, best.c, 0)]
    if best.n and plain and best.loglik is not None and plain[0].loglik is not None:
        lines.append(f"  Gain over the same model unregulated: {best.loglik - plain[0].loglik:.3f}")
    if not refined and min(row.n for row in rows) < best.n == max(row.n for row in rows):
        lines.append("  This is the highest degree asked for; a higher one may be better.")
    if best.note:
        lines.append(wrapped(f"  {'In doubt' if best.status == 'doubtful' else 'Note'}: {best.note}"))
    return "\n".join(lines)
