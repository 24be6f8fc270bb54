"""`stochclock fit`: from a price file to the best regulated model."""

from __future__ import annotations

import argparse
import warnings
from typing import TYPE_CHECKING, Any

from . import _fit_joint
from ._file_options import add_return_options, returns_from, series_record
from ._grid_options import add_grid_options, executor_from, grid_from, number_list
from ._output import add_ranking_options, check_ranking_options, emit, marking_refined, progress_meter

if TYPE_CHECKING:
    from .._fitting.bootstrap import Bootstrap
    from .._fitting.result import FitResult

_MOST_LEVELS = 1000
_CHOICES = ("model", "method", "likelihood", "contrast", "refine")


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("estimation").add_argument
    add(
        "--model",
        choices=["tempered-stable", "gaussian-mixture", "jump-diffusion"],
        default="tempered-stable",
        help=_default("the first two name one model"),
    )
    add(
        "--clock", metavar="NAME", help="a clock of --package, or a built-in one, in place of the model's own"
    )
    add("--fix", action="append", metavar="NAME=X", help="hold a parameter at this value; repeatable")
    add("--method", choices=["moments", "mle"], help="mle gives standard errors (default moments)")
    add(
        "--likelihood",
        choices=["exact", "bernoulli"],
        default="exact",
        help=_default("bernoulli is the paper's approximation for the jump diffusion"),
    )
    add("--contrast", action="store_true", help="add the jump diffusion with exponential jumps")
    add("--refine", action="store_true", help="also find the best real degree for each c and kind")
    add("--no-compare", action="store_true", help="leave out the comparison by maximum likelihood")
    add("--moments", metavar="M,V,S,K", help="mean, variance, skewness and excess kurtosis, in place of FILE")
    add("--bootstrap", type=int, metavar="N", help="fit again to N resamples")
    add("--seed", type=int, default=0, metavar="N", help=_default("of the bootstrap"))
    add_grid_options(parser, degrees="0:10:1")
    add_return_options(parser)
    _fit_joint.add_options(parser)
    add = add_ranking_options(parser, plot="likelihoods, densities and a QQ plot").add_argument
    add(
        "--level",
        default="0.95,0.99",
        metavar="LIST",
        help=_default("of the risk figures and their backtest"),
    )


def run(arguments: argparse.Namespace) -> int:
    from .. import _checks as checks
    from .._fitting.adequacy import risk_record
    from .._fitting.report import bootstrap_report, risk_report

    levels = [checks.level("--level", level) for level in number_list("--level", arguments.level)]
    if len(levels) > _MOST_LEVELS:
        raise ValueError(f"--level holds too many values: the limit is {_MOST_LEVELS:,}")
    if arguments.columns is not None or arguments.weights is not None:
        return _fit_joint.run(arguments, levels)
    arguments.method = arguments.method or "moments"
    grid = grid_from(arguments) | {"clock": arguments.clock, "fix": _fixed(arguments.fix or [])}
    _check(arguments, grid)
    sample, heading, source = _sample(arguments)
    result, drawn = _fit(arguments, sample | grid)

    compare = _compares(arguments)
    parts = [result._report(arguments.top or None, compare=compare)]
    document = {"input": source, **result.to_dict(compare=compare), "risk": []}
    if best := result.best:
        document["risk"] = risks = [risk_record(best._law(), level, result._returns) for level in levels]
        parts.append(risk_report(risks))
    elif result.observations and (arguments.json or arguments.csv == "-"):
        heading += "\nNo model could be fitted; each row's note says why."
    if drawn:
        parts.append(bootstrap_report(result.rows, drawn))
        document["bootstrap"] = drawn.to_dict()
    emit(
        arguments,
        heading=heading,
        text="\n\n".join(parts),
        document=document,
        records=_records(result, drawn),
        save=lambda name: _save(result, name),
        plot=lambda name: _plot(result, name, compare),
    )
    return 0


def _fit(arguments: argparse.Namespace, keywords: dict[str, Any]) -> tuple[FitResult, Bootstrap | None]:
    from .._fitting.fit import fit

    choices = {name: getattr(arguments, name) for name in _CHOICES}
    with executor_from(arguments) as executor:
        with progress_meter("fitting", quiet=arguments.quiet) as progress:
            result = fit(**keywords, **choices, executor=executor, progress=progress)
        if _compares(arguments):
            with progress_meter("comparing", quiet=arguments.quiet) as progress:
                result.compare(executor=executor, progress=progress)
        if (replicates := arguments.bootstrap) is None:
            return result, None
        with progress_meter("bootstrap", quiet=arguments.quiet) as progress:
            return result, result.bootstrap(
                replicates, seed=arguments.seed, executor=executor, progress=progress
            )


def _compares(arguments: argparse.Namespace) -> bool:
    """CSV has the rows alone."""
    is_shown = arguments.csv != "-" or arguments.plot is not None
    return is_shown and not arguments.no_compare and arguments.moments is None


def _default(meaning: str = "") -> str:
    return f"{meaning} (default %(default)s)".strip()


def _fixed(options: list[str]) -> dict[str, float]:
    fixed: dict[str, float] = {}
    for text in (text for option in options for text in option.split(",")):
        name, _, value = (part.strip() for part in text.partition("="))
        if name in fixed:
            raise ValueError(f"--fix {name:.40} is given twice")
        try:
            fixed[name] = float({"down": "-1", "up": "1"}.get(value, value) if name == "direction" else value)
        except ValueError:
            raise ValueError(f"--fix must look like NAME=1.5, not {text!r:.60}") from None
    return fixed


def _check(arguments: argparse.Namespace, grid: dict[str, Any]) -> None:
    """Refuse now what would otherwise fail after the fit."""
    from .._fitting.bootstrap import checked_size
    from .._fitting.choices import candidates_for

    check_ranking_options(arguments)
    if arguments.moments is not None and (
        arguments.file or arguments.plot or arguments.bootstrap is not None
    ):
        raise ValueError(
            "--moments stands in for the returns, so it cannot go with a file, --plot or --bootstrap"
        )
    if arguments.bootstrap is not None:
        if arguments.method == "mle":
            raise ValueError(
                "--bootstrap is of the moment estimates; --method mle has its own standard errors"
            )
        with warnings.catch_warnings(action="ignore"):  # the fit gives them
            rows = len(candidates_for(arguments.model, contrast=arguments.contrast, **grid))
        checked_size(arguments.bootstrap, arguments.seed, rows)


def _sample(arguments: argparse.Namespace) -> tuple[dict[str, Any], str, dict[str, Any]]:
    """The keywords that give `fit` its data, and what was read, in words and for JSON."""
    from .. import _checks as checks
    from .._reading.series.frequency import TRADING_DAYS

    if arguments.moments is None:
        series = returns_from(arguments)
        return {"returns": series}, series.describe(), series_record(series)
    given = arguments.per_year is not None
    per_year = checks.positive("--per-year", arguments.per_year) if given else float(TRADING_DAYS)
    heading = f"Periods per year: {per_year:.10g} ({'as given' if given else 'assumed; see --per-year'})"
    sample = {"moments": number_list("--moments", arguments.moments), "dt": 1 / per_year}
    return sample, heading, {"per_year": per_year}


def _records(result: FitResult, drawn: Bootstrap | None) -> list[dict[str, Any]]:
    from .._fitting.report import flat_records

    records = marking_refined(flat_records([*result.rows, *result.refined]), len(result.refined))
    for record, row in zip(records, drawn.rows if drawn else (), strict=False):
        record |= {"chosen": row.chosen, "matched": row.matched}
        for name, (low, high) in row.interval.items():
            record |= {f"{name}_stderr": row.stderr[name], f"{name}_low": low, f"{name}_high": high}
    return records


def _save(result: FitResult, name: str) -> None:
    by_moments = result.observations is None
    row = result.best or (result.rows[0] if by_moments and len(result.rows) == 1 else None)
    if row is None or row.model is None:
        hint = "; with --moments, ask for one model alone" if by_moments and row is None else ""
        raise ValueError(f"there is no best model to save{hint}")
    row.model.save(name)


def _plot(result: FitResult, name: str, compare: bool) -> None:
    from ..plots import fit
    from ..plots._axes import save

    save(fit(result, compare=compare), name)
