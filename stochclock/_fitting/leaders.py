"""The leading regulated model and the best unregulated one of a grid, both by maximum likelihood."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from .._grid import Progress, part_of, run_tasks
from .._models.mixtures import Model
from .estimates import closed_form
from .families import CONTRAST, GAUSSIAN_MIXTURE, TEMPERED_STABLE, Candidate, Params
from .maximum import rough_maximum
from .problem import Problem, representative
from .rows import FitRow, best_of
from .sample import Moments
from .starts import starts

_LINES_FOLLOWED = 4
_WORTH_NAMING = 0.01  # a gain in log-likelihood

Line = list[tuple[Candidate, FitRow]]  # regulated rows of one c and kind, by degree


class Leaders(NamedTuple):
    regulated: FitRow | None
    unregulated: FitRow | None
    nig: FitRow | None


class _Step(NamedTuple):
    height: float
    candidate: Candidate
    params: Params


def leaders(
    problem: Problem,
    fitted: Sequence[tuple[Candidate, FitRow]],
    are_maxima: bool,
    executor: Executor | None,
    progress: Progress | None,
) -> Leaders:
    """`problem` maximises the exact likelihood, and `are_maxima` says whether the `fitted` rows did too."""
    own = [(candidate, row) for candidate, row in fitted if candidate.family != CONTRAST]
    known = {representative(candidate): row for candidate, row in own if are_maxima}
    plain = list(dict.fromkeys(replace(candidate, kind="I", n=0.0) for candidate, _ in own))
    plain_nig = Candidate(TEMPERED_STABLE, "I", 0.0, 0.5, plain[0].package)
    wanted = [candidate for candidate in dict.fromkeys([*plain, plain_nig]) if candidate not in known]
    lines: dict[Candidate, Line] = {}
    for candidate, row in sorted(own, key=lambda pair: pair[0].n):
        if candidate.n and not are_maxima:
            lines.setdefault(replace(candidate, n=0.0), []).append((candidate, row))
    total = len(wanted) + len(lines) + min(len(lines), _LINES_FOLLOWED)

    rows = run_tasks(problem.fit, wanted, executor=executor, progress=part_of(progress, 0, total))
    known |= dict(zip(wanted, rows, strict=True))
    unregulated = _best_unregulated(problem, {candidate: known[candidate] for candidate in plain})
    if are_maxima:
        return Leaders(best_of(row for _, row in own if row.n), unregulated, best_of([known[plain_nig]]))

    # The best degree by moments is only a start, and so is the order of the lines there.
    nig = best_of([known[plain_nig]])
    first_step = partial(_first_step, problem, nig.model if nig else None)
    first = run_tasks(
        first_step, list(lines.values()), executor=executor, progress=part_of(progress, len(wanted), total)
    )
    tasks = sorted(zip(lines.values(), first, strict=True), key=lambda task: -task[1].height)[
        :_LINES_FOLLOWED
    ]
    later = part_of(progress, len(wanted) + len(lines), total)
    tops = run_tasks(partial(_top_of_line, problem), tasks, executor=executor, progress=later)
    top = max(tops, key=lambda step: step.height, default=None)
    regulated = best_of([problem.fit(top.candidate, [top.params])]) if top and top.params else None
    return Leaders(regulated, unregulated, nig)


def _best_unregulated(problem: Problem, rows: dict[Candidate, FitRow]) -> FitRow | None:
    """Of several c, the best real one: or the degree would get the credit for filling the gaps between them."""
    best, start = best_of(rows.values()), best_of(row for row in rows.values() if row.c)
    if len(rows) == 1 or best is None or start is None or start.c is None:
        return best
    given = next(iter(rows))
    family = GAUSSIAN_MIXTURE if given.is_mixture else given.family
    free = replace(given, family=family, clock=given.clock_name, c=None)
    row = problem.fit(free, [start.params | {"c": start.c}])
    if _height(row) < _height(best) + _WORTH_NAMING:
        return best
    return replace(row, family=best.family, clock=best.clock, c=row.params["c"], _estimated=best._estimated)


def _first_step(problem: Problem, like: Model | None, line: Line) -> _Step:
    return _step(problem, *max(line, key=lambda pair: _height(pair[1])), like)


def _top_of_line(problem: Problem, task: tuple[Line, _Step]) -> _Step:
    """From degree to degree while the likelihood rises, in strides that grow and then shrink."""
    line, best = task
    here = [candidate for candidate, _ in line].index(best.candidate)
    tried, stride = {here}, 1
    while stride:
        for place in (min(here + stride, len(line) - 1), max(here - stride, 0)):
            if place not in tried:
                tried.add(place)
                like = best.candidate.model(best.params) if best.params else None
                if (step := _step(problem, *line[place], like)).height > best.height:
                    best, here, stride = step, place, 2 * stride
                    break
        else:
            stride //= 2
    return best


def _step(problem: Problem, candidate: Candidate, row: FitRow, like: Model | None) -> _Step:
    """From the row's estimates; or, if that is likelier, from those for the moments of a model `like` the sample."""
    likelihood, start = problem.likelihood, None if row.loglik is None else row.params
    assert likelihood
    with suppress(ValueError, ArithmeticError):
        if like and (closed := closed_form(candidate, problem.dt)):
            similar = closed(Moments(*like.at(problem.dt).stats("mvsk")))
            start = similar if likelihood.height(candidate, similar) > _height(row) else start
    try:
        height, params = rough_maximum(
            likelihood, candidate, start or starts(likelihood, candidate, problem.moments)[0]
        )
    except (ValueError, ArithmeticError):
        return _Step(-math.inf, candidate, {})
    return _Step(height, candidate, params)


def _height(row: FitRow) -> float:
    return -math.inf if row.loglik is None else row.loglik
