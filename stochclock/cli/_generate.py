"""`stochclock generate`."""

import argparse
import sys
import time
from itertools import islice
from pathlib import Path

from .._packages import BUILT_IN
from .._writing import write_text
from ._formula_options import add_spec, add_workers
from ._output import progress_meter

_BOOK = BUILT_IN.parent / "docs" / "formulas.md"
_LONGEST_DIFF = 80


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, metavar="DIR", help="where to write it (default: the installed package)"
    )
    parser.add_argument(
        "--check", action="store_true", help="write nothing; exit with 1 if the package is stale"
    )
    add_spec(parser)
    add_workers(parser)
    parser.add_argument(
        "--step-seconds",
        type=float,
        default=30,
        metavar="S",
        help="SymPy's time limit for each step (default: 30)",
    )


def run(arguments: argparse.Namespace) -> int:
    from codegen import book, emit, pipeline, report, target

    start = time.monotonic()

    def say(stage: str) -> None:
        print(f"[{time.monotonic() - start:3.0f} s] {stage}", file=sys.stderr, flush=True)

    folder = (arguments.out or BUILT_IN).resolve()
    if arguments.spec and folder == BUILT_IN:
        raise ValueError("--spec needs --out DIR, a folder other than the built-in package's")
    if not 0 < arguments.step_seconds <= 3600:
        raise ValueError(f"--step-seconds must be in (0, 3600], not {arguments.step_seconds:g}")
    if not arguments.check:
        target.require_replaceable(folder)
    catalogue = pipeline.catalogue_for(
        arguments.spec, seconds_per_step=arguments.step_seconds, progress=lambda what: say(f"deriving {what}")
    )
    if catalogue.notes and not arguments.spec:
        raise ArithmeticError(f"{catalogue.notes[0]}, so formulas would be missing; raise --step-seconds")
    in_checkout = (
        folder == BUILT_IN and _BOOK.parent.is_dir() and (BUILT_IN.parent / "pyproject.toml").is_file()
    )

    if arguments.check:
        stale = list(target.differences(emit.emit(catalogue), folder))
        stale += target.file_differences(book.book(catalogue), _BOOK) if in_checkout else []
        return _report_staleness(stale, folder, arguments)

    if arguments.spec:
        print("\n".join(report.routes(catalogue)), end="\n\n", flush=True)
    with progress_meter("points") as progress:
        results = pipeline.generate(catalogue, folder, say, workers=arguments.workers, progress=progress)
    print(report.results_table(results))
    if any(result.failures for result in results):
        print(f"\nThe check failed, so {folder} is unchanged.")
        return 1
    if in_checkout:
        write_text(_BOOK, book.book(catalogue))
    points = sum(result.points for result in results)
    print(f"\n{len(catalogue)} formulas agree with quadrature at {points} points. Wrote {folder}.")
    say("done")
    return 0


def _report_staleness(stale: list[str], folder: Path, arguments: argparse.Namespace) -> int:
    if not stale:
        print(f"{folder} is up to date.")
        return 0
    print("\n".join(islice(stale, _LONGEST_DIFF)) + ("\n..." if len(stale) > _LONGEST_DIFF else ""))
    options = "".join(f" --{name} {value}" for name in ("spec", "out") if (value := getattr(arguments, name)))
    print(f"\n{folder} is stale. To mend it, run: stochclock generate{options}")
    return 1
