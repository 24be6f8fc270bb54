"""`stochclock calibrate`: from option quotes to the best regulated model."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from ._file_options import add_quote_options, quotes_from
from ._grid_options import add_grid_options, executor_from, grid_from, kind_list, number_list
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
        "--model",
        action="append",
        metavar="NAMES",
        help="levy (the default), sato, bns or ou; several, as in sato,ou, are ranked together",
    )
    add(
        "--objective",
        choices=["mape", "rmse", "iv-rmse"],
        help="mean absolute percentage error (the default for levy alone), or RMSE of price or of implied "
        "volatility (the default otherwise)",
    )
    add("--each-expiry", action="store_true", help="also fit each expiry by itself")
    add("--free", choices=["n", "c", "n,c", "c,n"], metavar="{n | c | n,c}", help="go on with these free")
    add(
        "--max-left-out",
        type=float,
        default=0.5,
        metavar="SHARE",
        help="stop if a larger share of the quotes is left out (default 0.5)",
    )
    add_grid_options(parser, degrees="0:5:1, and 0,2 for ou")
    add = parser.add_argument_group("the driver of bns and ou").add_argument
    add("--driver-kinds", metavar="NAMES", help="its types of regulation (default I,II,III)")
    add("--driver-degrees", metavar="LIST", help="its degrees of regulation, from 0 to 100 (default 0)")
    _add_cleaning_options(parser)
    add_quote_options(parser)
    add = add_ranking_options(parser, plot="prices, smiles and risk-neutral densities").add_argument
    add("--compare", metavar="FILE", help="write each quote beside the best model's price, as CSV")


def _add_cleaning_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group(
        "cleaning a raw chain", "The defaults are those of --clean. Without it, only the filters given apply."
    ).add_argument
    add(
        "--clean",
        action="store_true",
        help="take each expiry's forward and discount factor from put-call parity, and apply the filters",
    )
    add("--min-days", type=float, metavar="N", help="fewest days to expiry (default 10)")
    add("--max-days", type=float, metavar="N", help="most days to expiry (default 730)")
    add(
        "--keep-in-the-money",
        action=argparse.BooleanOptionalAction,
        help="keep the quotes that are in the money (default no)",
    )
    add("--max-moneyness", type=float, metavar="X", help="largest |strike / forward - 1| (default 0.2)")
    add("--min-price", type=float, metavar="X", help="least price over the forward (default 1e-4)")


def _models_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """Those of the keywords for the grid and the objective that were given."""
    given = grid_from(arguments)
    if arguments.model:
        given["model"] = ",".join(arguments.model).replace(",", " ").lower().split()
    if arguments.driver_kinds is not None:
        given["driver_kinds"] = kind_list(arguments.driver_kinds)
    if arguments.driver_degrees is not None:
        given["driver_degrees"] = number_list("--driver-degrees", arguments.driver_degrees)
    return given | {name: value for name in ("objective", "free") if (value := getattr(arguments, name))}


def run(arguments: argparse.Namespace) -> int:
    from .._calibration.calibrate import calibrate
    from .._calibration.cleaning import Filters

    check_ranking_options(arguments, "compare")
    grid, rates = _models_from(arguments), rates_from(arguments)
    quotes = quotes_from(arguments)
    with (
        executor_from(arguments) as executor,
        progress_meter("calibrating", quiet=arguments.quiet) as progress,
    ):
        result = calibrate(
            quotes,
            executor=executor,
            progress=progress,
            **{
                name: getattr(arguments, name)
                for name in ("max_left_out", "each_expiry", "clean", *Filters._fields)
            },
            **grid | rates,
        )

    heading = f"{quotes.describe()}\nForwards used: {result._selection.basis}"
    if unusable := result._selection.unusable:
        heading += f"\nAlso left out: {result._selection.tally(unusable)}"
    source = {
        "file": quotes.source,
        "spot": quotes.spot,
        **{name: rates.get(name, _one_rate(getattr(quotes, name))) for name in ("rate", "dividend")},
        "strike_scale": quotes.strike_scale,
        "skipped": {reason: len(lines) for reason, lines in quotes.left_out.items()},
        "notes": quotes.notes,
    }
    emit(
        arguments,
        heading=heading,
        text=result._report(arguments.top or None),
        document={"input": source, **result.to_dict()},
        records=_records(result),
        save=lambda name: result.best.model.save(name) if result.best.model else None,
        compare=lambda name: _compare(result, name),
        plot=lambda name: _plot(result, name),
    )
    return 0


def _records(result: CalibrationResult) -> list[dict[str, Any]]:
    """The rows, and then those of each expiry by itself, which a column of maturities tells apart."""
    records = []
    for own in (result, *result.each_expiry):
        place = {"maturity": None if own is result else own._head["maturity"]} if result.each_expiry else {}
        records += [record | place for record in marking_refined(own._records, len(own.refined))]
    return records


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
