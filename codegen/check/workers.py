"""Do the check's tasks on several processors, each worker with a bench of its own."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from derivations import Catalogue

from ..loading import imported, load
from .references import References
from .trials import Bench

MOST_WORKERS = 61  # what a pool may have on Windows
_USUAL_WORKERS = 8

Task = Callable[[Bench], Any]
Run = Callable[[Sequence[Task], int], Iterator[Any]]  # (tasks, how many at a time) -> their results, in order

_bench: Bench


def _start(folder: Path, catalogue: Catalogue, digits: int) -> None:
    global _bench
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C, and ends the pool
    _bench = Bench(load(folder), References(catalogue), digits)


def _work(task: Task) -> Any:
    return task(_bench)


@contextmanager
def running(folder: Path, catalogue: Catalogue, digits: int, workers: int | None) -> Iterator[Run]:
    workers = min(workers or min(os.cpu_count() or 1, _USUAL_WORKERS), MOST_WORKERS)
    if workers == 1:
        with imported(folder) as package:
            bench = Bench(package, References(catalogue), digits)
            yield lambda tasks, _: (task(bench) for task in tasks)
        return
    pool = ProcessPoolExecutor(
        workers, multiprocessing.get_context("spawn"), _start, (folder, catalogue, digits)
    )
    try:
        yield lambda tasks, size: pool.map(
            _work, tasks, chunksize=max(1, min(size, len(tasks) // (8 * workers)))
        )
    finally:
        pool.shutdown(cancel_futures=True)
