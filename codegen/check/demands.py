"""What the gate asks beyond agreement: that no part of an emitted function has gone unchecked."""

from collections.abc import Iterator, Sequence

import sympy as sp

from derivations import Formula

from .compare import Judged, judged_at
from .grids import grid
from .mutants import SLIP_FAR
from .probes import Prober, Subject
from .trials import Bench, Route, Trial

FEWEST_DEGREES = 3
HIGH_DEGREE = 4
_RESERVE = {"numpy": 4, "mpmath": 1, "exact": 1}  # in grids


def grows_with_degree(formula: Formula) -> bool:
    return any(a.name == "n" and isinstance(a.domain, sp.Range) for a in formula.arguments)


def deciding(formula: Formula, trials: Sequence[Trial]) -> list[Trial]:
    """Where the degree counts terms, a low one can leave most of them out."""
    if not grows_with_degree(formula):
        return list(trials)
    return [
        trial for trial in trials if trial.point.get("n", 0) >= HIGH_DEGREE or not trial.point.get("n", 0)
    ]


def too_few_degrees(formula: Formula, judged: Sequence[Judged], backend: str) -> Iterator[str]:
    own = Route.BY_ITSELF if any(trial.route == Route.BY_ITSELF for trial, _ in judged) else Route.AS_CALLED
    degrees = {
        trial.point.get("n", 0)
        for trial, outcome in judged
        if (trial.backend, trial.route) == (backend, own) and outcome.answered and trial.point.get("u") != 0
    }
    if not degrees and formula.quantity != "rho":
        yield f"{backend}: the closed form handed every point over to the integral"
    elif grows_with_degree(formula) and (len(degrees) < FEWEST_DEGREES or max(degrees) < HIGH_DEGREE):
        yield (
            f"{backend}: it grows with n, so it has to answer at {FEWEST_DEGREES} degrees, one of them "
            f"{HIGH_DEGREE} or more, but does so at n = {', '.join(map(str, sorted(degrees)))}"
        )


def unchecked_parts(
    bench: Bench, formula: Formula, subject: Subject, trials: Sequence[Trial]
) -> tuple[list[str], list[Judged]]:
    """A failure for each part that decides no checked value; and the further points that the search checked."""
    prober, failures, further = Prober(bench, formula, subject, deciding(formula, trials)), [], []
    for mutant in prober.undecided(subject.source):
        if prober.notices(mutant.by(SLIP_FAR)):  # it decides, though faintly
            continue
        # The grid cannot foresee what each clock's branches need, so a point is sought where this one matters.
        reserve = [] if subject.kind else grid(formula, bench.references, _RESERVE[subject.backend], seed=1)
        point = next((point for point in reserve if prober.moved_at(mutant, point)), None)
        if point is not None:
            further += (judged := judged_at(bench, formula, point))
            prober.trials += [trial for trial, _ in judged if subject.is_tried_by(trial)]
        if point is None or not prober.notices(mutant):
            inside = "" if subject.name == formula.name else f" in {subject}"
            failures.append(f"{subject.backend}: `{mutant.original}`{inside} decides no checked value")
    return failures, further
