"""A fit in words and tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from .._grid import Point
from .._tables import ranking_text, table_text, wrapped
from .._wording import counted, listed
from .adequacy import SIGNIFICANCE
from .bootstrap import LEVEL, Bootstrap
from .comparison import REGULATED, RISK_LEVEL, UNREGULATED, Comparison
from .families import USUAL_CLOCKS
from .rows import FitRow, Row, best_of, ranked
from .sample import Moments

FORMATS = {"loglik": ".3f", "aic": ".2f", "bic": ".2f", "n": ".4g", "aic - best": ".2f", "expected": ".1f"}
FORMATS |= dict.fromkeys(("fit p", "coverage_p", "clustering_p"), ".2g")
_MOST_CHOICES = 5


def report(
    rows: Sequence[FitRow],
    refined: Sequence[FitRow],
    moments: Moments,
    settings: dict[str, Any],
    top: int | None,
) -> str:
    """The moments, the `top` rows by rank with those that failed, and the best model."""
    values = ", ".join(f"{name.replace('_', ' ')} {x:.6g}" for name, x in moments._asdict().items())
    parts = [f"Moments: {values}", f"{_heading(settings)}\n{ranking(ranked(rows), top)}"]
    if refined:
        parts.append(f"At the best real degree:\n{ranking(ranked(refined), None)}")
    if settings["likelihood"]:
        parts.append(_best(rows, refined, moments))
    else:
        parts.append("Without returns there is no likelihood, and so no best model.")
    return "\n\n".join(parts)


def flat_records(rows: Sequence[Row]) -> list[dict[str, Any]]:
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


def comparison_report(comparison: Comparison) -> str:
    models = comparison.models
    notes = list(dict.fromkeys(model.note for model in models if model.note))
    records = [
        {
            "model": model._label,
            "parameters": model.estimated,
            "loglik": model.loglik,
            "aic": model.aic,
            "aic - best": model.aic - models[0].aic,
            "fit p": model.fit_test and model.fit_test.p_value,
            "exceedances": model.backtest.exceedances,
            "clustered": _yes_or_no(model.backtest.clustered),
            "note": model.note and f"[{notes.index(model.note) + 1}]",
        }
        for model in models
    ]
    legend = f"Exceedances are of the {RISK_LEVEL:.0%} value at risk, and {models[0].backtest.expected:.1f} are due."
    if any(model.fit_test for model in models):
        legend = f"A fit p below {SIGNIFICANCE:g} rejects the model, by Pearson's test.\n{legend}"
    return "\n".join(
        [
            "By maximum likelihood; n and c count as parameters where they were chosen:",
            table_text(records, FORMATS),
            *(wrapped(f"[{mark}] {note}") for mark, note in enumerate(notes, 1)),
            legend,
            *(
                f"  {model.row.model!r}"
                for model in models
                if model.row and model.name in (REGULATED, UNREGULATED)
            ),
            "",
            wrapped(f"Verdict: {comparison.verdict}"),
        ]
    )


def risk_report(risks: Sequence[dict[str, Any]], what: str = "Loss of log-return") -> str:
    """Each has a level, the value at risk, the expected shortfall, and a backtest as a dict."""
    records = [
        {name: risk[name] for name in ("level", "value_at_risk", "expected_shortfall")}
        | {name: risk["backtest"][name] for name in ("exceedances", "expected", "coverage_p", "clustering_p")}
        for risk in risks
    ]
    title = f"{what} in one period under the best model of the ranking, and a backtest on the sample:"
    lines = [title, table_text(records, FORMATS | {"level": ""})]
    tests = [risk["backtest"] for risk in risks]
    if missed := [test["level"] for test in tests if test["coverage_p"] < SIGNIFICANCE]:
        lines.append(f"The number of exceedances rejects the value at risk at {listed(missed)}.")
    if clustered := [test for test in tests if test["clustered"]]:
        test = clustered[-1]
        sentence = (
            f"The exceedances cluster: at {test['level']}, {test['close']} of {test['exceedances']} came within "
            f"{counted(test['window'], 'period')} of the one before, where chance gives {test['close_expected']:.1f}. "
            "These models take returns as independent, so they understate the risk in wild times."
        )
        lines.append(wrapped(sentence))
    return "\n".join(lines)


def _yes_or_no(flag: bool) -> str:
    return "yes" if flag else "no"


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


def ranking(rows: Sequence[Row], top: int | None) -> str:
    """A model stands once, under all the kinds that it belongs to."""
    twins: dict[tuple[str, Point], list[Row]] = {}
    for row in rows:
        twins.setdefault((row.family, Point(row.kind, row.n, row.c).canonical), []).append(row)
    rows = [
        replace(first, kind=",".join(row.kind for row in (first, *rest)) if first.n or not rest else "any")
        for first, *rest in twins.values()
    ]
    hidden = {"family", *(f"{name}_stderr" for row in rows for name in row.stderr)}
    records = [{name: x for name, x in record.items() if name not in hidden} for record in flat_records(rows)]
    return ranking_text(records, "loglik", top, FORMATS)


def _best(rows: Sequence[FitRow], refined: Sequence[FitRow], moments: Moments) -> str:
    if (best := best_of([*rows, *refined])) is None:
        reason = "No model could be fitted."
        if moments.excess_kurtosis <= 0:
            reason += " These models all have heavier tails than the normal law, and the sample has not."
        return reason
    lines = [f"Best: {best._label}, with log-likelihood {best.loglik:.3f}", f"  {best.model!r}"]
    if best.stderr:
        lines.append("  Standard errors: " + ", ".join(f"{name} {x:.3g}" for name, x in best.stderr.items()))
    if not refined and min(row.n for row in rows) < best.n == max(row.n for row in rows):
        lines.append("  This is the highest degree asked for; a higher one may be better.")
    if best.note:
        lines.append(wrapped(f"  {'In doubt' if best.status == 'doubtful' else 'Note'}: {best.note}"))
    return "\n".join(lines)
