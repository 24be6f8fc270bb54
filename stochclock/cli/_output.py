"""Where a command's results go, and its progress on standard error."""

from __future__ import annotations

import argparse
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from .._extras import require
from .._tables import Record, csv_text, json_text
from .._writing import check_writable, is_stream, same_file, write_text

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
    if arguments.top < 0:
        raise ValueError(f"--top must be at least 0, not {arguments.top}")
    check_outputs(arguments, "save", "plot", *options, source=arguments.file)


def check_outputs(arguments: argparse.Namespace, *options: str, source: str | None) -> None:
    """`check_files`, for the options of `add_output_options` and the further `options`."""
    if arguments.json and arguments.csv == "-":
        raise ValueError("--json and --csv cannot both be printed; give --csv a file name")
    written = options if arguments.csv == "-" else ("csv", *options)
    check_files({option: getattr(arguments, option) for option in written}, source=source)


def check_files(names: Mapping[str, str | None], *, source: str | None = None) -> None:
    """Refuse, before a long run, the file of any option that cannot or must not be written."""
    taken = {} if source is None or source == "-" else {source: "the input file"}
    for option, name in names.items():
        if name is None:
            continue
        check_writable(name)
        if source == "-" and _is_standard_input(name):
            taken[name] = "the input file"
        for other, role in taken.items():
            if same_file(name, other) and not is_stream(Path(name)):
                raise ValueError(f"--{option} {name} would overwrite {role}")
        taken[name] = f"the file of --{option}"
    if (picture := names.get("plot")) is not None:
        formats = require("matplotlib.backend_bases", "plot").FigureCanvasBase.get_supported_filetypes()
        if Path(picture).suffix[1:].lower() not in formats:
            raise ValueError(f"cannot write {picture}: end its name with .png, .pdf or .svg")


def _is_standard_input(name: str) -> bool:
    try:
        return os.path.samestat(os.fstat(sys.stdin.fileno()), os.stat(name))
    except (OSError, ValueError, AttributeError):
        return False


def marking_refined(records: list[dict[str, Any]], refined: int) -> list[dict[str, Any]]:
    """With a column that tells the last `refined` records from the others, if there are such."""
    if not refined:
        return records
    return [
        record | {"refined": int(place >= len(records) - refined)} for place, record in enumerate(records)
    ]


@contextmanager
def after_writing(files: Iterable[Callable[[], object]]) -> Iterator[None]:
    """Write the files, run the block that prints the result, and only then raise what went wrong.

    Files come first, since a reader of the output may hang up early. One that cannot be written costs
    neither the printed result nor the other files.
    """
    failures: list[Exception] = []
    try:
        for write in files:
            try:
                write()
            except Exception as error:
                failures.append(error)
    finally:
        try:
            yield
        finally:
            if failures:
                raise failures[0] if len(failures) == 1 else ExceptionGroup("files not written", failures)


def emit(
    arguments: argparse.Namespace,
    *,
    heading: str,
    text: str,
    document: Any,
    records: Sequence[Record],
    **files: Callable[[str], object],
) -> None:
    """Print `heading` and `text`, or `document` as JSON, or `records` as CSV.

    The heading says what was read. Beside JSON or CSV it goes to standard error. Each of `files` is called
    with the name given to its option, if there is one.
    """
    if arguments.csv != "-":
        files["csv"] = lambda name: write_text(name, csv_text(records))
    names = {option: getattr(arguments, option) for option in files}
    with after_writing(partial(files[option], name) for option, name in names.items() if name is not None):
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
