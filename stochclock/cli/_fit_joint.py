"""`stochclock fit --columns`: several assets on one clock, and the risk of a portfolio of them."""

from __future__ import annotations

import argparse
import csv
from functools import partial
from typing import TYPE_CHECKING, Any

from ._file_options import returns_from, series_record
from ._grid_options import executor_from, grid_from
from ._output import check_ranking_options, emit, progress_meter

if TYPE_CHECKING:
    from .._arrays import Floats
    from .._fitting.joint.result import JointFit

_OF_ONE_ASSET = ("clock", "fix", "contrast", "refine", "moments", "bootstrap")
_OTHER_CHOICES = {"model": "jump-diffusion", "method": "moments", "likelihood": "bernoulli"}


def add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("several assets on one clock, by maximum likelihood").add_argument
    add("--columns", metavar="A,B,C", help="the assets: names or numbers of columns, or symbols in the rows")
    add("--weights", metavar="LIST", help="of the portfolio: 0.5,0.3,0.2 or A=1,C=-1 (default: equal)")


def run(arguments: argparse.Namespace, levels: list[float]) -> int:
    from .._fitting.joint.fit import fit_joint
    from .._fitting.report import flat_records
    from .._models import assets

    _check(arguments)
    columns, given, grid = _cells(arguments.columns), _weights(arguments.weights), grid_from(arguments)
    assets.require_few(len(columns))
    series = returns_from(arguments, columns)
    if isinstance(given, dict):
        given = _by_label(given, columns, series.columns)
    weights = assets.checked_weights(given, len(columns), series.columns, "--weights")
    with executor_from(arguments) as executor, progress_meter("fitting", quiet=arguments.quiet) as progress:
        result = fit_joint(series, **grid, executor=executor, progress=progress)

    options: dict[str, Any] = {"weights": weights, "compare": not arguments.no_compare}
    risks = _risks(result, weights, levels)
    text = result._report(arguments.top or None, **options)
    emit(
        arguments,
        heading=series.describe(),
        text=f"{text}\n\n{_risk_text(result, weights, risks)}" if risks else text,
        document={
            "input": series_record(series),
            **result.to_dict(**options),
            "weights": weights,
            "risk": risks,
        },
        records=flat_records(result.rows),
        save=partial(_save, result),
        plot=partial(_plot, result, options | {"level": max(levels)}),
    )
    return 0


def _check(arguments: argparse.Namespace) -> None:
    if arguments.columns is None:
        raise ValueError("--weights needs --columns, which names the assets")
    given = [f"--{name}" for name in _OF_ONE_ASSET if _is_given(getattr(arguments, name))]
    given += [
        f"--{name} {value}" for name, value in _OTHER_CHOICES.items() if getattr(arguments, name) == value
    ]
    if given:
        raise ValueError(
            f"{given[0]} cannot go with --columns, which fits a tempered stable clock by maximum likelihood"
        )
    check_ranking_options(arguments)


def _is_given(value: object) -> bool:
    return value is not None and value is not False


def _cells(text: str) -> list[str]:
    """A name with a comma in it goes in double quotes."""
    cells = [cell.strip() for cell in next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True))]
    if not cells or not all(cells):
        raise ValueError(f"a list such as A,B,C may have no empty entry, as {text!r:.60} has")
    return cells


def _weights(text: str | None) -> list[float] | dict[str, float] | None:
    if text is None:
        return None
    names, _, values = zip(*(cell.rpartition("=") for cell in _cells(text)), strict=True)
    try:
        numbers = [float(value[:-1]) / 100 if value.endswith("%") else float(value) for value in values]
    except ValueError:
        numbers = []
    by_name = dict(zip(map(str.strip, names), numbers, strict=False))
    if not numbers or (any(names) and not (all(names) and len(by_name) == len(names))):
        raise ValueError(
            f"--weights must look like 0.5,0.3,0.2 or, with each name once, A=1,C=-1; not {text!r:.60}"
        )
    return by_name if any(names) else numbers


def _by_label(weights: dict[str, float], typed: list[str], labels: tuple[str, ...]) -> dict[str, float]:
    """A weight may name its column as --columns does."""
    label_of = {name.casefold(): label for name, label in zip(typed, labels, strict=True)}
    found = {
        name if name in labels else label_of.get(name.casefold(), name): x for name, x in weights.items()
    }
    if len(found) < len(weights):
        raise ValueError("--weights names an asset twice; give each once")
    return found


def _risks(result: JointFit, weights: Floats, levels: list[float]) -> list[dict[str, Any]]:
    from .._fitting.adequacy import risk_record

    if (best := result.best) is None:
        return []
    law, returns = best._model.portfolio(weights).at(result.dt), result._portfolio_returns(weights)
    return [
        risk_record(law, level, returns)
        | {"contributions": best._model.shortfall_contributions(weights, level, result.dt)}
        for level in levels
    ]


def _risk_text(result: JointFit, weights: Floats, risks: list[dict[str, Any]]) -> str:
    from .._fitting.report import risk_report
    from .._tables import records_of, table_text

    shares = {f"at {risk['level']}": risk["contributions"].tolist() for risk in risks}
    table = table_text(records_of({"asset": result._names, "weight": weights.tolist(), **shares}))
    title = "Each asset's contribution to the expected shortfall:"
    return f"{risk_report(risks, 'Loss of the weighted log-returns')}\n\n{title}\n{table}"


def _save(result: JointFit, name: str) -> None:
    if result.best is None:
        raise ValueError("there is no best model to save")
    result.best._model.save(name)


def _plot(result: JointFit, options: dict[str, Any], name: str) -> None:
    from ..plots import portfolio
    from ..plots._axes import save

    save(portfolio(result, **options), name)
