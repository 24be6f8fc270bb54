"""Findings as text and as JSON."""

import textwrap
from collections.abc import Sequence
from typing import Any

from ..verdict.comparison import constant_excess, ratio_in_words
from ..verdict.verdict import json_value
from .claims import Trial
from .findings import Finding
from .printed import NOT_EVALUATED

_WIDTH = 110
_RELATIONS = {"=": "", "<=": "at most ", ">=": "at least "}


def _number(value: Any) -> str:
    number = complex(value)
    return f"{number:.8g}" if number.imag else f"{number.real:.8g}"


def _point(trial: Trial) -> str:
    return ", ".join(f"{name}={x if isinstance(x, str) else _number(x)}" for name, x in trial.at.items())


def _difference(finding: Finding, trial: Trial) -> list[str]:
    failed = sum(not each.holds for each in finding.trials)
    details = [
        f"at {_point(trial)}",
        f"printed {_RELATIONS[trial.relation]}{_number(trial.stated)}, derived {_number(trial.reference)}"
        f" ({failed} of {len(finding.trials)} points differ)",
    ]
    if (excess := constant_excess(finding.trials)) is not None:
        details.append(f"at every point it is {ratio_in_words(excess)}")
    if finding.claim.correction:
        outcome = "agrees" if finding.correction_agrees else "still differs"
        details.append(f"correction: {finding.claim.correction} (then it {outcome})")
    wrapped = [textwrap.fill(text, _WIDTH, initial_indent="  ", subsequent_indent="    ") for text in details]
    return ["", f"{finding.claim.place}: {finding.claim.statement}", *wrapped]


def table(findings: Sequence[Finding]) -> str:
    """A line for each claim, then the counter-examples, then what cannot be evaluated."""
    width = max(len(finding.claim.place) for finding in findings)
    lines = [f"{'place':<{width}}  verdict  points  what is printed"]
    lines += [
        f"{each.claim.place:<{width}}  {each.verdict:<7}  {len(each.trials):>6}  {each.claim.statement}"
        for each in findings
    ]
    differences = [(each, each.counter_example) for each in findings if each.counter_example]
    if differences:
        lines += ["", "Counter-examples"]
        lines += [line for finding, trial in differences for line in _difference(finding, trial)]
    lines += ["", "Not evaluated", ""]
    lines += [
        textwrap.fill(f"{place}: {why}", _WIDTH, subsequent_indent="  ") for place, why in NOT_EVALUATED
    ]
    lines += ["", f"Of {len(findings)} claims, {len(findings) - len(differences)} agree."]
    return "\n".join(lines)


def _row(finding: Finding) -> dict[str, Any]:
    claim, trial = finding.claim, finding.counter_example
    row: dict[str, Any] = {"id": claim.id, "place": claim.place, "statement": claim.statement}
    row |= {"verdict": finding.verdict, "points": len(finding.trials)}
    row |= {"counter_example": None, "correction": None}
    if trial:
        row["counter_example"] = {
            "at": {name: json_value(value) for name, value in trial.at.items()},
            "derived": json_value(trial.reference),
            "relation": trial.relation,
            "printed": json_value(trial.stated),
        }
        if claim.correction:
            row["correction"] = {"text": claim.correction, "agrees": finding.correction_agrees}
    return row


def document(findings: Sequence[Finding]) -> dict[str, Any]:
    return {
        "rows": [_row(finding) for finding in findings],
        "not_evaluated": [{"place": place, "reason": why} for place, why in NOT_EVALUATED],
    }
