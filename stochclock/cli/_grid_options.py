"""The options that lay out a grid of models, and share it among processes."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from concurrent.futures import Executor

_MOST_WORKERS = 256
_MOST_ON_WINDOWS = 61  # a larger ProcessPoolExecutor is refused there
_THREAD_COUNTS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")


def add_grid_options(parser: argparse.ArgumentParser, *, degrees: str) -> None:
    """Add --c, --kinds, --degrees, --package and --workers. `degrees` words its default for --help."""
    add = parser.add_argument_group(
        "the grid of models", "A LIST is such as 0,1,2.5, or START:STOP:STEP with both ends included."
    ).add_argument
    add(
        "--c",
        metavar="LIST",
        help="indices of the tempered stable clock, in [0, 1) (default 0,0.25,0.5,0.75)",
    )
    add("--kinds", metavar="NAMES", help="types of regulation (default I,II,III)")
    add("--degrees", metavar="LIST", help=f"degrees of regulation, from 0 to 100 (default {degrees})")
    add(
        "--package",
        metavar="DIR",
        help="a package with definitions of your own, from `generate --spec`; it is imported",
    )
    add_worker_option(parser)


def add_worker_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--workers", type=int, default=1, metavar="N", help="processes that share the work (default 1)"
    )


def grid_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those of the keywords `c`, `kinds`, `degrees` and `package` that were given."""
    given: dict[str, Any] = {}
    for name in ("c", "degrees"):
        if (text := getattr(arguments, name)) is not None:
            given[name] = number_list(f"--{name}", text)
    if arguments.kinds is not None:
        given["kinds"] = kind_list(arguments.kinds)
    if arguments.package is not None:
        given["package"] = arguments.package
    return given


def kind_list(text: str) -> list[str]:
    words = re.findall(r"[^\s,(]+(?:\([^)]*\)?)?", text)  # a comma may be within brackets
    return [word.upper() if word in ("i", "ii", "iii") else word for word in words]


def number_list(option: str, text: str) -> list[float]:
    """Numbers and ranges, separated by commas. Decimal steps are exact, so 0:1:0.1 holds 0.3 and 1."""
    from .._grid import MOST_MODELS

    values: list[float] = []
    for word in _words(text):
        start, stop, step = _range(option, word)
        if stop - start >= step * (MOST_MODELS - len(values)):
            raise ValueError(f"{option} holds too many values: the limit is {MOST_MODELS:,}")
        values += [float(start + count * step) for count in range(int((stop - start) / step) + 1)]
    if not values:
        raise ValueError(f"{option} needs at least one number")
    return values


@contextmanager
def executor_from(arguments: argparse.Namespace) -> Iterator[Executor | None]:
    """A pool of --workers processes, or None for one worker."""
    if not 1 <= arguments.workers <= _MOST_WORKERS:
        raise ValueError(f"--workers must be from 1 to {_MOST_WORKERS}, not {arguments.workers}")
    if arguments.workers == 1:
        yield None
        return
    import multiprocessing
    import signal
    from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

    # Workers inherit these; a set of BLAS threads in each would only fight over the cores.
    unset = [name for name in _THREAD_COUNTS if name not in os.environ]
    os.environ.update(dict.fromkeys(unset, "1"))
    pool = ProcessPoolExecutor(
        min(arguments.workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else arguments.workers,
        mp_context=multiprocessing.get_context("spawn"),
        initializer=signal.signal,  # Ctrl-C is the parent's to report
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
    try:
        yield pool
    except BrokenExecutor:
        raise OSError("a worker process died, perhaps for lack of memory; try fewer --workers") from None
    finally:
        pool.shutdown(cancel_futures=True)
        for name in unset:
            del os.environ[name]


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _range(option: str, word: str) -> tuple[Decimal, Decimal, Decimal]:
    """Start, stop and step; a lone number is a range of one."""
    try:
        parts = [Decimal(repr(float(part))) for part in word.split(":")]
    except ValueError:
        parts = []
    if not 1 <= len(parts) <= 3 or not all(part.is_finite() for part in parts):
        raise ValueError(f"{option} takes finite numbers, such as 0,0.5 or START:STOP:STEP, not {word!r:.40}")
    start, stop = parts[0], parts[min(1, len(parts) - 1)]
    step = parts[2] if len(parts) == 3 else Decimal(1)
    if step <= 0 or stop < start:
        raise ValueError(f"{option} {word:.40} must have START <= STOP and a STEP above 0")
    return start, stop, step
