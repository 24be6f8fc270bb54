"""`stochclock price`: European options under a model."""

from __future__ import annotations

import argparse
from typing import Any

from ._grid_options import number_list
from ._model_options import add_model_options, model_from
from ._output import add_output_options, check_outputs, emit
from ._rate_options import add_rate_options, rates_from

_MOST_OPTIONS = 200_000
_DAYS_A_YEAR = 365
_FORMATS = {"strike": ".10g", "price": ".12g", "error": ".0e"}


def configure(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "the options",
        "Each strike is priced at each maturity. A LIST is such as 90,100 or START:STOP:STEP.",
    )
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("--spot", type=float, metavar="S", help="price of the underlying")
    add(
        "--forward",
        metavar="LIST",
        help="one forward, or one for each maturity, in place of spot and dividend",
    )
    group.add_argument("--strike", required=True, metavar="LIST", help="strikes")
    add = group.add_mutually_exclusive_group(required=True).add_argument
    add("--maturity", metavar="LIST", help="times to expiry in years")
    add("--days", metavar="LIST", help=f"times to expiry in days, {_DAYS_A_YEAR} to a year")
    add_rate_options(group)
    group.add_argument("--option", choices=["call", "put", "both"], default="call", help="(default call)")
    add_model_options(parser)
    add = add_output_options(parser).add_argument
    add("--greeks", action="store_true", help="add delta, gamma, theta and rho")
    add("--sensitivities", action="store_true", help="add the derivative in each parameter, as d_NAME")


def run(arguments: argparse.Namespace) -> int:
    from .._models.neutral import risk_neutral
    from .._pricing.contracts import checked
    from .._pricing.measure import Measure
    from .._pricing.prices import sensitivities
    from .._pricing.valuation import valued
    from .._tables import records_of, table_text

    check_outputs(arguments, source=arguments.load)
    model = model_from(arguments)
    if model.is_clock:
        raise ValueError(f"options need a model of log-returns, and {model!r} is a clock alone; see --model")
    terms = _terms(arguments)
    rates = rates_from(arguments)
    market = {"spot": arguments.spot, **rates}
    given: dict[str, Any] = market | terms
    found = valued(Measure(model), checked(**given), sensitivities=arguments.greeks)
    if arguments.sensitivities:
        found |= {f"d_{name}": values for name, values in sensitivities(model, **given).items()}
    records = records_of(terms | {name: values.tolist() for name, values in found.items()})
    growth = rates if arguments.spot else {}  # a forward does not grow
    neutral = risk_neutral(model, **growth)

    shown = ", ".join(f"{name} {value:.10g}" for name, value in market.items() if value is not None)
    emit(
        arguments,
        heading=f"Risk-neutral model: {neutral!r}\nMarket: {shown}",
        text=table_text(records, _FORMATS),
        document={"model": neutral._record(), **market, "rows": records},
        records=records,
    )
    return 0


def _terms(arguments: argparse.Namespace) -> dict[str, list[Any]]:
    """A column for each term that differs between the options."""
    from .. import _checks as checks

    if arguments.spot is not None:
        checks.positive("--spot", arguments.spot)
    strikes = number_list("--strike", arguments.strike)
    if arguments.days is None:
        maturities = number_list("--maturity", arguments.maturity)
    else:
        maturities = [day / _DAYS_A_YEAR for day in number_list("--days", arguments.days)]
    options = ["call", "put"] if arguments.option == "both" else [arguments.option]
    if (count := len(options) * len(strikes) * len(maturities)) > _MOST_OPTIONS:
        raise ValueError(f"the strikes and maturities make {count:,} options; the limit is {_MOST_OPTIONS:,}")

    def column(by_maturity: list[float]) -> list[float]:
        return [value for value in by_maturity for _ in strikes] * len(options)

    terms: dict[str, list[Any]] = {
        "option": [option for option in options for _ in range(count // len(options))],
        "maturity": column(maturities),
        "strike": strikes * (count // len(strikes)),
    }
    if arguments.forward is not None:
        forwards = number_list("--forward", arguments.forward)
        if len(forwards) not in (1, len(maturities)):
            raise ValueError(
                f"--forward needs one number or {len(maturities)}, one a maturity, not {len(forwards)}"
            )
        terms["forward"] = column(forwards * (len(maturities) // len(forwards)))
    return terms
