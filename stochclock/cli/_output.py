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

from .._tables import Record, csv_text, json_text
from .._writing import write_text

_PATIENCE = 2.0  # seconds before the first sign of progress
_TERMINAL_PAUSE, _LOG_PAUSE = 0.2, 10.0


def add_output_options(parser: argparse.ArgumentParser) -> argparse._ArgumentGroup:
    """Add --json, --csv and --quiet, and return their group, for the command's further outputs."""
    group = parser.add_argument_group("output")
    group.add_argument("--json", action="store_true", help="print one JSON object, not a table")
    group.add_argument(
        "--csv", nargs="?", const="-", metavar="FILE", help="write the rows as CSV (default: print them)"
    )
    group.add_argument("--quiet", action="store_true", help="show no progress")
    return group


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
        encoding = sys.stdout.encoding or "utf-8"  # a column's name may be beyond the terminal's
        print(f"{heading}\n\n{text}".encode(encoding, "backslashreplace").decode(encoding))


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
