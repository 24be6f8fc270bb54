"""The leading regulated model and the best unregulated one of a grid, both by maximum likelihood."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from .._grid import Progress, part_of, run_tasks
from .families import CONTRAST, GAUSSIAN_MIXTURE, TEMPERED_STABLE, Candidate, Params
from .maximum import rough_maximum
from .problem import Problem, representative
from .rows import FitRow, best_of, ranked
from .starts import starts

NIG = Candidate(TEMPERED_STABLE, "I", 0.0, 0.5)
_LINES_FOLLOWED = 4
_WORTH_NAMING = 0.01  # a gain in log-likelihood

Line = list[tuple[Candidate, FitRow]]  # regulated rows of one c and kind, by degree


class Leaders(NamedTuple):
    regulated: FitRow | None
    unregulated: FitRow | None
    nig: FitRow | None


class _Step(NamedTuple):
    height: float
    place: int  # in its line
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
    wanted = [candidate for candidate in dict.fromkeys([*plain, NIG]) if candidate not in known]
    lines: dict[Candidate, Line] = {}
    for candidate, row in sorted(own, key=lambda pair: pair[0].n):
        if candidate.n and not are_maxima:
            lines.setdefault(replace(candidate, n=0.0), []).append((candidate, row))
    total = len(wanted) + len(lines) + min(len(lines), _LINES_FOLLOWED)

    rows = run_tasks(problem.fit, wanted, executor=executor, progress=part_of(progress, 0, total))
    known |= dict(zip(wanted, rows, strict=True))
    unregulated = _best_unregulated(problem, {candidate: known[candidate] for candidate in plain})
    if are_maxima:
        return Leaders(best_of(row for _, row in own if row.n), unregulated, best_of([known[NIG]]))

    # The best degree by moments is only a start, and so is the order of the lines there.
    later = part_of(progress, len(wanted), total)
    first = run_tasks(partial(_first_step, problem), list(lines.values()), executor=executor, progress=later)
    tasks = sorted(zip(lines.values(), first, strict=True), key=lambda task: -task[1].height)[
        :_LINES_FOLLOWED
    ]
    later = part_of(progress, len(wanted) + len(lines), total)
    tops = run_tasks(partial(_top_of_line, problem), tasks, executor=executor, progress=later)
    return Leaders(best_of(tops), unregulated, best_of([known[NIG]]))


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


def _first_step(problem: Problem, line: Line) -> _Step:
    rows = [row for _, row in line]
    return _step(problem, line, rows.index(ranked(rows)[0]))


def _top_of_line(problem: Problem, task: tuple[Line, _Step]) -> FitRow:
    """From degree to degree while the likelihood rises, in strides that grow and then shrink."""
    line, best = task
    tried, stride = {best.place}, 1
    while stride:
        for place in (min(best.place + stride, len(line) - 1), max(best.place - stride, 0)):
            if place not in tried:
                tried.add(place)
                if (step := _step(problem, line, place)).height > best.height:
                    best, stride = step, 2 * stride
                    break
        else:
            stride //= 2
    return problem.fit(line[best.place][0], [best.params] if best.params else [])


def _step(problem: Problem, line: Line, place: int) -> _Step:
    (candidate, row), likelihood = line[place], problem.likelihood
    assert likelihood
    try:
        start = starts(likelihood, candidate, problem.moments)[0] if row.loglik is None else row.params
        height, params = rough_maximum(likelihood, candidate, start)
    except (ValueError, ArithmeticError):
        return _Step(-math.inf, place, {})
    return _Step(height, place, params)


def _height(row: FitRow) -> float:
    return -math.inf if row.loglik is None else row.loglik
