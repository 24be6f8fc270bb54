"""What `stochclock show` prints. It imports little, so that the command answers soon."""

import textwrap
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import sympy as sp

from derivations import Formula
from derivations.catalogue import library_of
from derivations.evaluation.specialise import specialise
from derivations.library import Library, built_in

from .spec import read_spec

_LONGEST_FRACTION_BITS = 3000


def library_for(spec: Path | None) -> Library:
    """The formulas of a spec file, or else the paper's."""
    return library_of(*read_spec(spec)) if spec else built_in()


def listing(formulas: Iterable[Formula]) -> str:
    summaries = {formula.id: formula.summary for formula in formulas}
    width = max(map(len, summaries))
    return "\n".join(f"{id:{width}}  {summary}" for id, summary in summaries.items())


def page(formula: Formula, values: Mapping[str, Any], *, latex: bool, steps: bool) -> str:
    given = {
        name: value[0] + sp.I * value[1] if isinstance(value, tuple) else value
        for name, value in values.items()
    }
    shown = specialise(formula, given)._rewritten(_without_long_fractions) if given else formula
    if latex:
        lines = [f"% {step.text}\n{step.latex()}" for step in shown.derivation] if steps else []
        return "\n\n".join([*lines, shown.latex()])
    setting = " at " + ", ".join(f"{name} = {value}" for name, value in given.items()) if given else ""
    lines = [f"{shown.id}{setting}", shown.summary, "", *(f"    {line}" for line in shown.lines()), ""]
    lines += [
        f"{label}: {text}" for label, text in (("Domain", shown.domain), ("Paper", shown.equation)) if text
    ]
    outline = "\n".join(f"{i}. {step}" for i, step in enumerate(shown.steps, 1))
    return "\n".join(
        [*lines, "Derivation:", textwrap.indent(str(shown.derivation) if steps else outline, "  ")]
    )


def _without_long_fractions(expression: sp.Expr) -> sp.Expr:
    """A fraction that would fill the screen is shown to 30 digits."""
    long = [
        e for e in expression.atoms(sp.Rational) if max(abs(e.p), e.q).bit_length() > _LONGEST_FRACTION_BITS
    ]
    return expression.xreplace({e: sp.Float(e, 30) for e in long})
