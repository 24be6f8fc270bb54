"""Hold one emitted function against its reference at one point, in each back end."""

import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from types import ModuleType
from typing import Any

from mpmath import mp

from derivations import Formula

from ..loading import backends_of, function_of, has_fallback, is_current
from .put_back import PUT_BACK
from .references import References
from .trials import Bench, Outcome, Route, Trial, stand_ins, tolerance

__all__ = ["Judged", "compare", "judged_at", "tolerance"]

Judged = tuple[Trial, Outcome]

_SURE = 1e-3  # of the tolerance; an error above it may be the reference's


def compare(
    package: ModuleType, references: References, formula: Formula, point: Mapping[str, Any], digits: int
) -> dict[str, Outcome]:
    """The worst outcome in each back end."""
    judged = judged_at(Bench(package, references, digits), formula, point)
    return {trial.backend: outcome for trial, outcome in sorted(judged, key=lambda pair: pair[1].error)}


def judged_at(
    bench: Bench,
    formula: Formula,
    point: Mapping[str, Any],
    route: Route = Route.AS_CALLED,
    expected: Any = None,
) -> list[Judged]:
    """Two methods that agree confirm each other. Where they do not, the reference has to confirm itself."""
    calls = [
        each for backend in backends_of(formula) for each in _calls(bench, formula, backend, point, route)
    ]
    has_value = formula.quantity not in PUT_BACK and route not in (
        Route.REFUSAL,
        Route.DECLARATION,
        Route.KERNEL,
    )
    for confirmed in (False, True):
        if has_value:
            try:
                expected = bench.references.value(formula, point, max(bench.digits, 15), confirmed)
            except Exception as error:  # a user's definition can make mpmath raise anything
                return [(trial, Outcome(mp.inf, False, f"no reference: {error!r}")) for trial, _ in calls]
        trials = [(replace(trial, expected=expected), result) for trial, result in calls]
        judged = [_timed_judgement(bench, formula, trial, result, confirmed) for trial, result in trials]
        # Cancellation could take both methods to exactly 0.
        if all(_is_sure(bench, *each) for each in judged) and not (has_value and expected.value == 0):
            break
    return judged


def _timed_judgement(bench: Bench, formula: Formula, trial: Trial, result: Any, confirmed: bool) -> Judged:
    start = time.perf_counter()
    outcome = bench.judge(formula, trial, result, confirmed)
    return replace(trial, seconds=trial.seconds + time.perf_counter() - start), outcome


def _is_sure(bench: Bench, trial: Trial, outcome: Outcome) -> bool:
    margin = _SURE if trial.backend == "mpmath" else 1
    return bool(outcome.error <= margin * tolerance(trial.backend, bench.digits))


def _calls(
    bench: Bench, formula: Formula, backend: str, point: Mapping[str, Any], route: Route
) -> Iterator[tuple[Trial, Any]]:
    """A closed form goes without its fall-back first. The route INTEGRAL asks for every stand-in as well."""

    def by(route: Route) -> tuple[Trial, Any]:
        start, trial = time.perf_counter(), Trial(backend, point, route)
        result = bench.call(formula, trial)
        return replace(trial, seconds=time.perf_counter() - start), result

    if route not in (Route.AS_CALLED, Route.INTEGRAL):
        yield by(route)
        return
    alone = has_fallback(formula) and is_current(bench.package)
    if alone:
        yield (own := by(Route.BY_ITSELF))
    if not alone or (not isinstance(own[1], Exception) and mp.isnan(own[1])):
        yield by(Route.AS_CALLED)
    if route == Route.INTEGRAL:
        yield from map(by, stand_ins(function_of(bench.package, backend, formula)))
