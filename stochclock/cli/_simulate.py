"""`stochclock simulate`: log-returns or prices as CSV, a row a step and a column a path."""

from __future__ import annotations

import argparse
import sys
from typing import TYPE_CHECKING, TextIO

from ._model_options import add_model_options, model_from
from ._output import after_writing, check_files

if TYPE_CHECKING:
    from .._arrays import Floats

_MOST_VALUES = 100_000_000


def configure(parser: argparse.ArgumentParser) -> None:
    add_model_options(parser)
    group = parser.add_argument_group("simulation")
    group.add_argument("--steps", type=int, default=252, metavar="N", help="steps in each path (default 252)")
    group.add_argument("--paths", type=int, default=1, metavar="N", help="number of paths (default 1)")
    group.add_argument(
        "--per-year", type=float, default=252, metavar="N", help="steps in a year (default 252)"
    )
    group.add_argument(
        "--spot", type=float, metavar="S", help="write prices that start at S, not log-returns"
    )
    group.add_argument("--seed", type=int, metavar="N", help="the same seed gives the same output")
    group.add_argument("--out", metavar="FILE", help="the CSV file (default: standard output)")
    group.add_argument("--save", metavar="FILE", help="also save the model as JSON, for --load")
    group.add_argument("--plot", metavar="FILE", help="also draw the paths, as PNG, PDF or SVG")


def run(arguments: argparse.Namespace) -> int:
    import numpy as np

    from .. import _checks as checks
    from .._sampling.draws import generator
    from .._writing import replacing

    out = None if arguments.out == "-" else arguments.out
    files = {"out": out or None, "plot": arguments.plot or None}
    check_files(files, source=arguments.load)
    check_files(files | {"save": arguments.save or None})  # a model may be saved over its own file
    model = model_from(arguments)
    steps = checks.whole("--steps", arguments.steps, 1, _MOST_VALUES)
    paths = checks.whole("--paths", arguments.paths, 1, _MOST_VALUES // steps)
    per_year = checks.positive("--per-year", arguments.per_year)
    spot = None if arguments.spot is None else checks.positive("--spot", arguments.spot)
    times, rng = np.arange(steps + 1) / per_year, generator(arguments.seed, "--seed")
    if model.is_levy:
        returns = model.at(1 / per_year).rvs((paths, steps), rng)
    else:
        returns = np.diff(model.paths(times, paths, rng))
    levels = np.cumsum(np.column_stack([np.zeros(paths), returns]), axis=1)
    if spot is None:
        table = "log_return", times[1:], returns
    else:
        with np.errstate(over="ignore", under="ignore"):
            levels = spot * np.exp(levels)
        if not (np.isfinite(levels).all() and levels.min() > 0):
            raise ValueError(
                "a price left the range of floating-point numbers; leave out --spot to get log-returns"
            )
        table = "price", times, levels

    def plot() -> None:
        from ..plots._axes import save
        from ..plots._paths import path_lines

        save(path_lines(times, levels, label="log-return" if spot is None else "price"), arguments.plot)

    def write_table() -> None:
        with replacing(arguments.out) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
            _write(file, *table)

    writes = [
        (arguments.plot, plot),
        (arguments.save, lambda: model.save(arguments.save)),
        (out, write_table),
    ]
    with after_writing(write for name, write in writes if name):
        if not out:
            _write(sys.stdout, *table)
    return 0


def _write(file: TextIO, name: str, times: Floats, columns: Floats) -> None:
    names = [name] if len(columns) == 1 else [f"{name}_{number + 1}" for number in range(len(columns))]
    print("time", *names, sep=",", file=file)
    for time, row in zip(times, columns.T, strict=True):
        file.write(",".join(map(repr, [float(time), *row.tolist()])) + "\n")
