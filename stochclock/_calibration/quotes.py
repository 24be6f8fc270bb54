"""From a caller's quotes to a market: what is given, what is left out, and whether enough remains."""

import math
import os
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Flags, Indices, real_array
from .._models import checks
from .._pricing.contracts import checked
from .._reading.quotes import OptionQuotes, read_quotes
from .._reading.source import is_pandas
from .._wording import counted, listed, tally
from .market import Market
from .parity import parity_doubt

MOST_QUOTES = 50_000
_PARAMETERS = 3


class Selection(NamedTuple):
    market: Market
    labels: Indices  # of the quotes in use: lines of the file, or positions in the arrays
    left_out: Mapping[str, tuple[int, ...]]
    from_file: bool
    basis: str  # where the forwards come from
    doubts: tuple[str, ...] = ()

    def tally(self) -> str:
        text = tally(self.left_out, "quote")
        return text if self.from_file else text.replace("(line", "(position")


def select(
    quotes: Any, arrays: dict[str, Any], spot: Any, rate: Any, dividend: Any, objective: str
) -> Selection:
    """`arrays` has the keywords strike, maturity, price, option and forward, None where not given."""
    rate, dividend = checks.finite("rate", rate), checks.finite("dividend", dividend)
    has_rates = bool(rate or dividend)
    spot = None if spot is None else checks.positive("spot", spot)
    if quotes is not None:
        quotes = _read(quotes, spot)
        arrays, spot = _columns(quotes, arrays), spot or quotes.spot
    elif missing := [name for name in ("strike", "maturity", "price") if arrays[name] is None]:
        raise ValueError(f"give quotes, or strike, maturity and price: {missing[0]} is missing")

    basis = f"from the spot {spot or 0:.10g}, the rate {rate:g} and the dividend yield {dividend:g}"
    if arrays["forward"] is not None:
        unused = "; the spot and the dividend yield play no part" if spot or dividend else ""
        basis, spot, dividend = f"as given, and prices discounted at the rate {rate:g}{unused}", None, 0.0
    elif spot is None:
        raise ValueError("the quotes have neither a spot nor forwards: give the spot (--spot)")

    given = real_array("price", arrays["price"], MOST_QUOTES)
    maturity = np.maximum(real_array("maturity", arrays["maturity"], MOST_QUOTES), 0)
    strike, forward = arrays["strike"], arrays["forward"]
    option = "call" if arrays["option"] is None else arrays["option"]
    terms = checked(spot, strike, maturity, rate, dividend, option, forward=forward, price_shape=given.shape)
    price = np.broadcast_to(given, terms.shape).flatten()
    if price.size > MOST_QUOTES:
        raise ValueError(f"a calibration takes at most {MOST_QUOTES:,} quotes, not {price.size:,}")

    market = Market(terms, price, objective, rate - dividend if spot else 0.0)
    labels = np.arange(price.size) if quotes is None else quotes.line
    keep, left_out = _usable(market, labels)
    selection = Selection(market.take(keep), labels[keep], left_out, quotes is not None, basis)
    if (usable := int(selection.market.has_volatility.sum())) < _PARAMETERS:
        cause = (
            f" (left out: {selection.tally()}); check the spot, the rates and the units" if left_out else ""
        )
        raise ValueError(f"three parameters need 3 quotes with time value, not {usable}{cause}")
    doubts = [f"left out {selection.tally()}" if left_out else None, parity_doubt(selection.market)]
    doubts.append(_repetition_doubt(selection.market, given.shape, terms.shape))
    if quotes is not None and quotes._rate_columns and not has_rates:
        doubts.append(
            f"the rate and the dividend yield are taken as 0, not from {listed(quotes._rate_columns)}; "
            "give them with --rate and --dividend"
        )
    return selection._replace(doubts=tuple(filter(None, doubts)))


def _usable(market: Market, labels: Indices) -> tuple[Flags, dict[str, tuple[int, ...]]]:
    """Which quotes to keep, and the labels of the others under the first reason that applies."""
    terms, price = market.terms, market.price
    keep, left_out = np.ones(price.size, bool), {}
    for reason, applies in {
        "missing": np.isnan([price, terms.asset, terms.cash]).any(axis=0),
        "expired": terms.maturity == 0,
        "zero": (price == 0) | (terms.strike == 0),
        "below the no-arbitrage bound": terms.is_too_low(price) | (price < 0),
        "above the no-arbitrage bound": price >= terms.ceiling,
        "without time value": ~market.has_volatility & (market.objective == "iv-rmse"),
    }.items():
        if (keep & applies).any():
            left_out[reason] = tuple(labels[keep & applies].tolist())
            keep &= ~applies
    return keep, left_out


def _repetition_doubt(market: Market, price_shape: tuple[int, ...], shape: tuple[int, ...]) -> str | None:
    """A message if the quotes are fewer than they seem."""
    if math.prod(price_shape) < math.prod(shape):
        return f"price has the shape {price_shape} and was repeated to fill {shape}; give each option its own"
    places = np.column_stack([market.terms.strike, market.terms.maturity])[market.has_volatility]
    if (count := len(np.unique(places, axis=0))) < _PARAMETERS:
        return (
            f"the quotes have only {counted(count, 'pair')} of strike and maturity, which leaves the "
            f"{_PARAMETERS} parameters undetermined"
        )
    return None


def _read(quotes: Any, spot: float | None) -> OptionQuotes:
    if isinstance(quotes, OptionQuotes):
        return quotes
    if isinstance(quotes, str | os.PathLike) or hasattr(quotes, "read") or is_pandas(quotes):
        return read_quotes(quotes, spot=spot)
    raise ValueError(
        f"quotes must be a file, a DataFrame or what read_quotes gave, not {type(quotes).__name__}; "
        "give arrays as strike=, maturity= and price="
    )


def _columns(quotes: OptionQuotes, arrays: dict[str, Any]) -> dict[str, Any]:
    if given := [name for name, value in arrays.items() if value is not None and name != "forward"]:
        raise ValueError(f"the quotes bring their own {given[0]}, so it cannot be given as well")
    return {
        "strike": quotes.strike,
        "maturity": quotes.maturity,
        "price": quotes.price,
        "option": np.where(quotes.is_call, "call", "put"),
        "forward": quotes.forward if arrays["forward"] is None else arrays["forward"],
    }
