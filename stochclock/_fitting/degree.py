"""The best degree of one kind, as a real number."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import minimize_scalar

from .families import Candidate
from .peaks import has_pole
from .problem import Problem
from .rows import FitRow, best_of

_TOLERANCE = 1e-3
_SCANNED = 5  # degrees from each neighbour to the grid's best, since the profile can have several humps


def best_degree(problem: Problem, task: tuple[Candidate, Sequence[FitRow]]) -> FitRow:
    """Search between the neighbours of the best of the rows, which differ in their degree alone."""
    candidate, rows = task
    tried = {row.n: row for row in rows}
    if (coarse := best_of(rows)) is None:
        return rows[0]
    assert coarse.loglik is not None
    worst = coarse.loglik - 1e3

    def on_pole(row: FitRow) -> bool:
        """The degree moves mu, so with a pole the search would end on whichever return it passes."""
        return bool(row.params) and has_pole(candidate, row.params, problem.dt)

    def depth(n: float) -> float:
        if (n := float(n)) not in tried:
            tried[n] = problem.fit(replace(candidate, n=n))
        row = tried[n]
        return -(worst if row.loglik is None or on_pole(row) else row.loglik)

    low, high = _neighbours(sorted(tried), coarse.n)
    scan = sorted({float(n) for end in (low, high) for n in np.linspace(end, coarse.n, _SCANNED)})
    bounds = _neighbours(scan, min(scan, key=depth))
    minimize_scalar(depth, bounds=bounds, method="bounded", options={"xatol": _TOLERANCE})
    best = best_of([coarse, *(row for row in tried.values() if not on_pole(row))]) or coarse

    notes = [best.note] if best.note else []
    if best.n and best.n in (min(tried), max(tried)):
        notes.append("at the end of the degrees asked for; the best may lie beyond")
    if any(on_pole(tried[n]) for n in _neighbours(sorted(tried), best.n)):
        notes.append("degrees with a * dt <= 1/2 were not searched, as the likelihood is unbounded there")
    return replace(best, note="; ".join(notes), _estimated=best._estimated + 1)


def _neighbours(ordered: list[float], value: float) -> tuple[float, float]:
    place = ordered.index(value)
    return ordered[max(place - 1, 0)], ordered[min(place + 1, len(ordered) - 1)]
