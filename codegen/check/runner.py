"""Check every function of an emitted package, on all processors."""

import inspect
import multiprocessing
import os
import signal
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from mpmath import mp

from derivations import Catalogue, Formula
from derivations.time_limit import timed

from ..loading import backends_of, imported, load, module_of
from .compare import Outcome, compare, has_fallback, tolerance
from .grids import grid
from .put_back import PUT_BACK
from .quantities import QUANTITIES
from .references import References

SECONDS_A_POINT = 300  # at 20 digits; the slowest of the examples takes a tenth of it
_MOST_WORKERS = 8
_POINTS_A_TASK = 3

Task = tuple[str, dict[str, Any]]


@dataclass
class Result:
    """How one formula fared."""

    id: str
    points: int = 0
    worst: dict[str, Any] = field(default_factory=dict)  # by back end
    failures: list[str] = field(default_factory=list)


def check_package(
    folder: Path,
    catalogue: Catalogue,
    digits: int,
    *,
    only: Sequence[str] | None = None,
    thoroughness: float = 1,
    seed: int = 0,
    workers: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> list[Result]:
    """One result for each formula, or for those that `only` names; and one for each function without a check."""
    formulas = [catalogue[id] for id in (catalogue if only is None else only)]
    with imported(folder) as package:
        unchecked = list(_without_a_check(package, catalogue))
    if unchecked:
        return unchecked
    references = References(catalogue)
    tasks = [(f.id, point) for f in formulas for point in grid(f, references, thoroughness, seed)]
    outcomes = defaultdict(list)
    for done, (task, outcome) in enumerate(
        zip(tasks, _run(tasks, folder, catalogue, digits, workers), strict=True), 1
    ):
        outcomes[task[0]].append((task[1], outcome))
        progress(done, len(tasks))
    return [_judge(formula, outcomes[formula.id], digits, thoroughness >= 1) for formula in formulas]


def _without_a_check(package: ModuleType, catalogue: Catalogue) -> Iterator[Result]:
    for formula in catalogue.values():
        if formula.quantity not in QUANTITIES and formula.quantity not in PUT_BACK:
            yield Result(
                formula.id, failures=[f"there is no reference for the quantity {formula.quantity!r}"]
            )
    for name, backend in sorted(
        {(f.module, backend) for f in catalogue.values() for backend in backends_of(f)}
    ):
        module = module_of(package, backend, name)
        for function, value in inspect.getmembers(module, inspect.isfunction):
            own = value.__module__ == module.__name__ and not function.startswith("_")
            if own and f"{name}.{function}" not in catalogue:
                yield Result(
                    f"{name}.{function}", failures=[f"{backend}: no formula, and so no check, belongs to it"]
                )


def _judge(
    formula: Formula, outcomes: list[tuple[dict[str, Any], dict[str, Outcome]]], digits: int, whole_grid: bool
) -> Result:
    result = Result(formula.id, len(outcomes))
    for backend in backends_of(formula):
        point, worst = max(
            ((point, each[backend]) for point, each in outcomes), key=lambda pair: pair[1].error
        )
        result.worst[backend] = worst.error
        if not worst.error <= tolerance(backend, digits):
            where = ", ".join(f"{name}={value!r}" for name, value in point.items() if not callable(value))
            result.failures.append(
                f"{backend}: {worst.remark or 'error ' + mp.nstr(worst.error, 2)} at {where}"
            )
        elif (
            whole_grid and has_fallback(formula) and not any(each[backend].by_itself for _, each in outcomes)
        ):
            result.failures.append(f"{backend}: the closed form handed every point over to the integral")
    return result


class _Checker:
    """Compares point after point, each against the clock: a user's definition can make mpmath stall."""

    def __init__(self, package: ModuleType, catalogue: Catalogue, digits: int) -> None:
        self.catalogue = catalogue
        self.compare = partial(compare, package, References(catalogue), digits=digits)
        self.seconds = SECONDS_A_POINT * max(1, digits / 20) ** 3
        self.stalled: set[str] = set()

    def __call__(self, task: Task) -> dict[str, Outcome]:
        formula, remark = self.catalogue[task[0]], "left out after a point that ran out of time"
        if formula.id not in self.stalled:
            try:
                with mp.workprec(mp.prec):  # an interruption may leave any precision behind
                    return timed(partial(self.compare, formula, task[1]), self.seconds)
            except TimeoutError:
                self.stalled.add(formula.id)
                remark = f"the check was stopped after {self.seconds:g} s"
        return dict.fromkeys(backends_of(formula), Outcome(mp.inf, False, remark))


_checker: _Checker


def _start_worker(folder: Path, catalogue: Catalogue, digits: int) -> None:
    global _checker
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and ends the pool
    _checker = _Checker(load(folder), catalogue, digits)


def _work(task: Task) -> dict[str, Outcome]:
    return _checker(task)


def _run(
    tasks: list[Task], folder: Path, catalogue: Catalogue, digits: int, workers: int | None
) -> Iterator[dict[str, Outcome]]:
    workers = workers or min(os.cpu_count() or 1, _MOST_WORKERS)
    if workers == 1:
        with imported(folder) as package:
            yield from map(_Checker(package, catalogue, digits), tasks)
        return
    pool = ProcessPoolExecutor(
        workers, multiprocessing.get_context("spawn"), _start_worker, (folder, catalogue, digits)
    )
    try:
        yield from pool.map(_work, tasks, chunksize=_POINTS_A_TASK)
    finally:
        pool.shutdown(cancel_futures=True)
