"""Where a command's results go, and its progress on standard error."""

from __future__ import annotations

import argparse
import os
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._extras import require
from .._tables import Record, csv_text, json_text
from .._writing import write_text

_PATIENCE = 2.0  # seconds before the first sign of progress
_TERMINAL_PAUSE, _LOG_PAUSE = 0.2, 10.0


def add_output_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add --json and --csv, and return their group, for the command's further outputs."""
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print one JSON object, not a table")
    group.add_argument(
        "--csv", nargs="?", const="-", metavar="FILE", help="write the rows as CSV (default: print them)"
    )
    return group


def add_ranking_options(parser: argparse.ArgumentParser, *, plot: str) -> argparse._ArgumentGroup:
    """`add_output_options`, with those of a command that ranks models. `plot` words what it draws."""
    group = add_output_options(parser)
    add = group.add_argument
    add("--quiet", action="store_true", help="show no progress")
    add("--top", type=int, default=40, metavar="N", help="rows in the table; 0 for all (default 40)")
    add("--save", metavar="FILE", help="save the best model as JSON, for the --load of simulate and price")
    add("--plot", metavar="FILE", help=f"draw {plot}, as PNG, PDF or SVG")
    return group


def check_ranking_options(arguments: argparse.Namespace, *options: str) -> None:
    """`check_outputs`, for the options of `add_ranking_options` and the further `options`."""
    check_outputs(arguments, "save", "plot", *options)
    if arguments.top < 0:
        raise ValueError(f"--top must be at least 0, not {arguments.top}")
    if arguments.plot is not None:
        formats = require("matplotlib.backend_bases", "plot").FigureCanvasBase.get_supported_filetypes()
        if Path(arguments.plot).suffix[1:].lower() not in formats:
            raise ValueError(
                f"--plot needs a file name that ends in .png, .pdf or .svg, not {arguments.plot!r}"
            )


def check_outputs(arguments: argparse.Namespace, *options: str) -> None:
    """Refuse, before a long run, to write where --csv or one of the further `options` cannot or must not."""
    if arguments.json and arguments.csv == "-":
        raise ValueError("--json and --csv cannot both be printed; give --csv a file name")
    source = getattr(arguments, "file", None)
    taken = {} if source in (None, "-") else {os.path.realpath(source): "the input file"}
    for option in ("csv", *options):
        name = getattr(arguments, option)
        if name is None or (option, name) == ("csv", "-"):
            continue
        path, real = Path(name), os.path.realpath(name)
        if path.is_dir():
            raise ValueError(f"--{option} needs the name of a file, and {path} is a folder")
        if not path.parent.is_dir():
            raise ValueError(f"cannot write {path}: the folder {path.parent} does not exist")
        if real in taken:
            raise ValueError(f"--{option} {path} would overwrite {taken[real]}")
        taken[real] = f"the file of --{option}"


def emit(
    arguments: argparse.Namespace, *, heading: str, text: str, document: Any, records: Sequence[Record]
) -> None:
    """Print `heading` and `text`, or `document` as JSON, or `records` as CSV.

    The heading says what was read. Beside JSON or CSV it goes to standard error.
    """
    if arguments.csv not in (None, "-"):
        write_text(arguments.csv, csv_text(records))
    if arguments.json or arguments.csv == "-":
        print(heading, file=sys.stderr)
        sys.stdout.write(json_text(document) + "\n" if arguments.json else csv_text(records))
    else:
        print(f"{heading}\n\n{text}")


@contextmanager
def progress_meter(label: str, *, quiet: bool = False) -> Iterator[Callable[[int, int], None]]:
    """Yield a `progress(done, total)` that stays silent in a short run.

    A terminal gets one line that is rewritten and then wiped; a log gets a line now and then.
    """
    terminal = sys.stderr.isatty()
    start = time.monotonic()
    due, width = start + _PATIENCE, 0

    def report(done: int, total: int) -> None:
        nonlocal due, width
        if quiet or (now := time.monotonic()) < due:
            return
        due = now + (_TERMINAL_PAUSE if terminal else _LOG_PAUSE)
        line = f"{label}: {done:,} of {total:,} done after {now - start:.0f} s"
        width = max(width, len(line))
        print("\r" + line.ljust(width) if terminal else line + "\n", end="", file=sys.stderr, flush=True)

    try:
        yield report
    finally:
        if terminal and width:
            print("\r" + " " * width + "\r", end="", file=sys.stderr, flush=True)
