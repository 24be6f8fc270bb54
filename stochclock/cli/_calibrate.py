"""`stochclock calibrate`: from option quotes to the best regulated model."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from ._file_options import add_quote_options, quotes_from
from ._grid_options import add_grid_options, executor_from, grid_from
from ._output import add_ranking_options, check_ranking_options, emit, marking_refined, progress_meter
from ._rate_options import add_rate_options, rates_from

if TYPE_CHECKING:
    from .._arrays import Floats
    from .._calibration.result import CalibrationResult


def configure(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("calibration")
    add_rate_options(group, from_file=True)
    add = group.add_argument
    add(
        "--objective",
        choices=["mape", "rmse", "iv-rmse"],
        default="mape",
        help="mean absolute percentage error (the default), or RMSE of price or of implied volatility",
    )
    add("--free", choices=["n", "c", "n,c", "c,n"], metavar="{n | c | n,c}", help="go on with these free")
    add(
        "--max-left-out",
        type=float,
        default=0.5,
        metavar="SHARE",
        help="stop if a larger share of the quotes is left out (default 0.5)",
    )
    add_grid_options(parser, degrees="0:5:1")
    add_quote_options(parser)
    add = add_ranking_options(parser, plot="prices, smiles and risk-neutral densities").add_argument
    add("--compare", metavar="FILE", help="write each quote beside the best model's price, as CSV")


def run(arguments: argparse.Namespace) -> int:
    from .._calibration.calibrate import calibrate

    check_ranking_options(arguments, "compare")
    grid, rates = grid_from(arguments), rates_from(arguments)
    quotes = quotes_from(arguments)
    with (
        executor_from(arguments) as executor,
        progress_meter("calibrating", quiet=arguments.quiet) as progress,
    ):
        result = calibrate(
            quotes,
            free=arguments.free.split(",") if arguments.free else (),
            objective=arguments.objective,
            executor=executor,
            progress=progress,
            max_left_out=arguments.max_left_out,
            **grid | rates,
        )

    heading = f"{quotes.describe()}\nForwards used: {result._selection.basis}"
    if result.left_out:
        heading += f"\nAlso left out: {result._selection.tally()}"
    source = {
        "file": quotes.source,
        "spot": quotes.spot,
        **{name: rates.get(name, _one_rate(getattr(quotes, name))) for name in ("rate", "dividend")},
        "strike_scale": quotes.strike_scale,
        "skipped": {reason: len(lines) for reason, lines in quotes.left_out.items()},
        "notes": quotes.notes,
    }
    records = marking_refined([row._flat for row in (*result.rows, *result.refined)], len(result.refined))
    emit(
        arguments,
        heading=heading,
        text=result._report(arguments.top or None),
        document={"input": source, **result.to_dict()},
        records=records,
        save=lambda name: result.best.model.save(name) if result.best.model else None,
        compare=lambda name: _compare(result, name),
        plot=lambda name: _plot(result, name),
    )
    return 0


def _one_rate(rates: Floats | None) -> float | None:
    """The file's rate, which is 0 if it has none, and None if its rows differ."""
    if rates is None:
        return 0.0
    return float(rates[0]) if (rates == rates[0]).all() else None


def _compare(result: CalibrationResult, name: str) -> None:
    from .._tables import csv_text, records_of
    from .._writing import write_text

    columns = {title: column.tolist() for title, column in result.compare().items()}
    write_text(name, csv_text(records_of(columns)))


def _plot(result: CalibrationResult, name: str) -> None:
    from ..plots import calibration
    from ..plots._axes import save

    save(calibration(result), name)
