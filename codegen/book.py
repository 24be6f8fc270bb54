"""The formula book, docs/formulas.md."""

import fnmatch
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sympy as sp

from derivations import Catalogue, Formula
from derivations.working.steps import Step
from derivations.working.typeset import latex_of, markdown

from .check.trials import DIGITS_ALLOWED_TO_LOSE, NUMPY_TOLERANCE
from .emit import ENVIRONMENT

_ORDERS, _DEGREES = range(1, 5), range(1, 6)
_COMPOSED, _MULTIVARIATE = _BEYOND_THE_PAPER = "Processes from processes", "Several assets"

# Each part of the book, with the ids that it takes, as shell patterns. What no part takes follows as a helper.
_PARTS = {
    "Any clock": ("kernels.log_laplace", "kernels.levy_density"),
    "Moments": ("kernels.rho", "exact.C", "kernels.*_factor"),
    "The Poisson clock": ("poisson.log_laplace*", "poisson.levy_density", "poisson.cumulant"),
    "The tempered stable clock": (
        "tempered_stable.log_laplace*",
        "tempered_stable.gamma_*",
        "tempered_stable.inverse_gaussian_*",
        "tempered_stable.levy_density*",
        "tempered_stable.cumulant",
    ),
    "Mixtures": ("mixtures.*_log_laplace", "mixtures.*_cumulant"),
    _MULTIVARIATE: ("mixtures.multivariate_*",),
    _COMPOSED: ("mixtures.*_log_laplace", "*ou_log_laplace_n0", "mixtures.*_cumulant"),
    "Moment estimators": ("estimators.jump_diffusion", "estimators.tempered_stable"),
}


class Entry(NamedTuple):
    formula: Formula
    steps: list[Step]  # those that the book has not shown yet
    earlier: list[str]  # the ids under which it has shown the others


def book(catalogue: Catalogue) -> str:
    repeats = _repeats(catalogue)
    rest = {id: formula for id, formula in catalogue.items() if id not in repeats}
    shown: dict[sp.Eq, str] = {}
    parts = {}
    for title, patterns in _PARTS.items():
        ids = [id for pattern in patterns for id in fnmatch.filter(rest, pattern)]
        ids = [id for id in ids if rest[id].equation or title in _BEYOND_THE_PAPER]
        parts[title] = list(_entries([rest.pop(id) for id in ids], shown))
    return ENVIRONMENT.get_template("formulas.md.jinja").render(
        parts=parts,
        helpers=list(_entries(rest.values(), shown)),
        repeats=[(catalogue[id], original) for id, original in repeats.items()],
        multipliers=catalogue.multipliers,
        clocks=catalogue.clocks,
        orders=_ORDERS,
        table={n: [catalogue["exact.C"].at(m=m, n=n) for m in _ORDERS] for n in _DEGREES},
        latex=latex_of,
        markdown=markdown,
        numpy_tolerance=NUMPY_TOLERANCE,
        digits_lost=DIGITS_ALLOWED_TO_LOSE,
    )


def _repeats(catalogue: Catalogue) -> dict[str, str]:
    """The ids that are another formula over again, or its logarithm or exponential, each with that formula's."""
    repeats = {}
    for id, formula in catalogue.items():
        if formula.quantity in ("rho", "log_rho") and id not in ("kernels.rho", "exact.C"):
            repeats[id] = "exact.C" if formula.expression.has(sp.Function("C")) else "kernels.rho"
        elif formula.quantity in ("laplace", "shifted_log_laplace"):
            repeats[id] = f"{formula.module}.log_laplace"
        elif id.endswith("_integral"):
            repeats[id] = id.removesuffix("_integral")
    return repeats


def _entries(formulas: Iterable[Formula], shown: dict[sp.Eq, str]) -> Iterator[Entry]:
    for formula in formulas:
        homes = [shown.setdefault(step.equation, formula.id) for step in formula.derivation]
        steps = [step for step, home in zip(formula.derivation, homes, strict=True) if home == formula.id]
        yield Entry(formula, steps, [home for home in dict.fromkeys(homes) if home != formula.id])
