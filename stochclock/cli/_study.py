"""`stochclock study`: Tables 1 to 4 and Figures 4 to 7 from the two price files."""

import argparse
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from .._writing import write_text
from ._grid_options import add_worker_option, executor_from
from ._output import after_writing, check_files, progress_meter


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sp500", metavar="SP500_FILE", help="daily closes from 2020-01-02 to 2020-12-31")
    parser.add_argument("btc", metavar="BTC_FILE", help="daily closes from 2020-01-01 to 2021-01-01")
    parser.add_argument(
        "--out", metavar="DIR", help="write the tables, differences and figures to this folder"
    )
    parser.add_argument(
        "--no-figures", action="store_true", help="leave out the figures, which need matplotlib"
    )
    parser.add_argument("--quiet", action="store_true", help="show no progress")
    add_worker_option(parser)


def run(arguments: argparse.Namespace) -> int:
    from .._extras import require
    from .._study.comparison import differences, tables
    from .._study.printed import MARKETS
    from .._study.recompute import read_sample, recompute
    from .._study.summary import summary
    from .._tables import csv_text

    folder = None if arguments.out is None else Path(arguments.out)
    if drawing := folder and not arguments.no_figures:
        require("matplotlib", "plot")
    samples = [read_sample(market, getattr(arguments, market.key)) for market in MARKETS]
    strangers = [
        f"{sample.series.source} does not give the moments of Table 1 for {sample.market.title}, so the "
        "differences say nothing about the paper, whose sample has the closes from "
        f"{sample.market.first} to {sample.market.last}"
        for sample in samples
        if not sample.is_the_papers
    ]
    for message in strangers:
        warnings.warn(message, stacklevel=1)

    with executor_from(arguments) as executor, progress_meter("fitting", quiet=arguments.quiet) as progress:
        if folder:
            _make(folder, [arguments.sp500, arguments.btc])
        blocks = recompute(samples, executor=executor, progress=progress)
    by_number = tables(samples, blocks)
    found = differences(by_number)
    text = "\n\n".join([summary(samples, blocks, by_number, found), *strangers])

    def files(folder: Path) -> Iterator[Callable[[], None]]:
        for number, records in by_number.items():
            yield partial(write_text, folder / f"table{number}.csv", csv_text(records))
        yield partial(write_text, folder / "differences.csv", csv_text(found))
        yield partial(write_text, folder / "summary.txt", text + "\n")
        if drawing:
            from .._study.figures import figures
            from ..plots._axes import save

            for name, figure in figures(blocks):
                yield partial(save, figure, folder / f"figure{name}.png")

    with after_writing(files(folder) if folder else ()):
        print(text)
    return 0


def _make(folder: Path, sources: list[str]) -> None:
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"--out needs the name of a folder, and {folder} is a file")
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("summary.txt", "differences.csv", *(f"table{number}.csv" for number in range(1, 5))):
        for source in sources:
            check_files({"out": str(folder / name)}, source=source)
