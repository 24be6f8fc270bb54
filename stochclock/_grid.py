"""Grids of regulated models, and the tasks that work through them."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from . import _checks as checks
from ._packages import BUILT_IN, import_from

MOST_MODELS = 100_000
HIGHEST_DEGREE = 100.0
USUAL_INDICES = (0.0, 0.25, 0.5, 0.75)
_MOST_PENDING = 256  # bounds the copies of the data that an executor holds at once

Progress = Callable[[int, int], object]
Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


class Point(NamedTuple):
    """One model of a grid. `c` is None where the clock has no such index."""

    kind: str
    n: float
    c: float | None

    @property
    def canonical(self) -> Point:
        """The same model under one name: every kind has V = 1 at n = 0, and the paper's a uniform V at 1."""
        same = self.n == 0 or (self.n == 1 and self.kind in ("II", "III"))
        return self._replace(kind="I") if same else self

    @property
    def label(self) -> str:
        regulation = f"type {self.kind}, n = {self.n:.4g}" if self.n else "unregulated"
        return regulation if self.c is None else f"c = {self.c:.4g}, {regulation}"


def package_folder(package: str | os.PathLike[str] | None) -> Path | None:
    """An absolute path, since a worker may have another working directory."""
    if package is not None and not isinstance(package, str | os.PathLike):
        raise ValueError(f"package must be the path of a folder, not {package!r:.60}")
    return None if package is None else Path(package).resolve()


def grid(
    kinds: str | Iterable[str],
    degrees: float | Iterable[float],
    c: float | Iterable[float] | None = None,
    *,
    package: str | os.PathLike[str] | None = None,
) -> list[Point]:
    """Every combination once, in the order given: by c, then by kind, then by degree."""
    kernels = import_from(BUILT_IN if package is None else Path(package), "numpy.kernels")
    names = distinct("kinds", kinds, lambda kind: _kind(kind, kernels))
    levels = distinct("degrees", degrees, _degree)
    indices: Sequence[float | None] = [None] if c is None else distinct("c", c, _index)
    require_small_grid(len(names) * len(levels) * len(indices))
    return [Point(kind, n, index) for index in indices for kind in names for n in levels]


def require_small_grid(size: int) -> None:
    if size > MOST_MODELS:
        raise ValueError(f"kinds, degrees and c make a grid of {size:,} models; the limit is {MOST_MODELS:,}")


def run_tasks(
    function: Callable[[Task], Outcome],
    tasks: Sequence[Task],
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Outcome]:
    """`function` of each task, in the order of `tasks` wherever they run.

    `progress(done, total)` is called in this thread, from 0 on. The first error ends the run.
    For a pool of processes, the function, the tasks and the outcomes must pickle.
    """
    if executor is not None and not callable(getattr(executor, "submit", None)):
        raise ValueError(f"executor must be a concurrent.futures executor, not {executor!r:.60}")
    if progress is not None and not callable(progress):
        raise ValueError(f"progress must be a function of (done, total), not {progress!r:.60}")
    if executor is not None and callable(adapt := getattr(executor, "get_executor", None)):
        executor = adapt()  # a Dask client, whose own futures are not those of concurrent.futures
    outcomes: dict[int, Outcome] = {}

    def report() -> None:
        if progress:
            progress(len(outcomes), len(tasks))

    report()
    waiting = enumerate(tasks)
    if executor is None:
        for place, task in waiting:
            outcomes[place] = function(task)
            report()
    else:
        pending: dict[Future[Outcome], int] = {}
        try:
            while len(outcomes) < len(tasks):
                for place, task in islice(waiting, _MOST_PENDING - len(pending)):
                    pending[executor.submit(function, task)] = place
                for future in wait(pending, return_when=FIRST_COMPLETED).done:
                    outcomes[pending.pop(future)] = future.result()
                    report()
        finally:
            for future in pending:
                future.cancel()
    return [outcomes[place] for place in range(len(tasks))]


def part_of(progress: Progress | None, before: int, total: int) -> Progress | None:
    """The progress of one stage of `total` tasks, which starts with `before` of them done."""
    return (lambda done, _: progress(before + done, total)) if callable(progress) else progress


def distinct(name: str, given: Any, check: Callable[[Any], Outcome]) -> list[Outcome]:
    try:
        # Never more than the limit is drawn, so that a huge or endless iterable is refused at once.
        values = [given] if isinstance(given, str | bytes) else list(islice(given, MOST_MODELS + 1))
    except TypeError:
        values = [given]
    if not values:
        raise ValueError(f"{name} must hold at least one value")
    if len(values) > MOST_MODELS:
        raise ValueError(f"{name} holds too many values: a grid has at most {MOST_MODELS:,} models")
    return list(dict.fromkeys(map(check, values)))


def _kind(kind: Any, kernels: Any) -> str:
    """A kernel's own parameters follow its name in brackets, and its evaluators judge them."""
    if not isinstance(kind, str) or kind.partition("(")[0] not in kernels.KINDS:
        raise ValueError(f"kinds must be among {', '.join(kernels.KINDS)}, not {kind!r:.60}")
    kernels.largest_multiplier(0, kind)
    return str(kind)


def _degree(value: Any) -> float:
    if not 0 <= (n := checks.finite("each of degrees", value)) <= HIGHEST_DEGREE:
        raise ValueError(f"degrees must lie in [0, {HIGHEST_DEGREE:g}], not {n:g}")
    return abs(n)


def _index(value: Any) -> float:
    if not 0 <= (c := checks.finite("each c", value)) < 1:
        raise ValueError(f"c must lie in [0, 1), not {c:g}")
    return abs(c)
