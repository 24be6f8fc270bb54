"""From a caller's quotes to a market: what is given, what is left out, and whether enough remains."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .._arrays import Flags, Indices, real_array
from .._pricing.contracts import checked
from .._reading.messages import FileError
from .._reading.options.strike_units import Strikes, settle_scale
from .._wording import counted, tally
from .given import MOST_QUOTES, Given, gather
from .losses import TOO_HIGH, TOO_LOW, check_losses
from .market import Market
from .parity import parity_doubt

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
    quotes: Any,
    arrays: dict[str, Any],
    spot: Any,
    rate: Any,
    dividend: Any,
    objective: str,
    strike_scale: float | None = None,
    max_left_out: float = 0.5,
) -> Selection:
    """`arrays` has the keywords strike, maturity, price, option and forward, None where not given."""
    given = gather(quotes, arrays, spot, {"rate": rate, "dividend": dividend}, strike_scale)
    market, basis, price_shape = _market(given, objective)
    from_file = given.quotes is not None
    labels = given.quotes.line if given.quotes else np.arange(market.price.size)
    keep, left_out = _usable(market, labels)
    selection = Selection(market.take(keep), labels[keep], left_out, from_file, basis)
    if (usable := int(selection.market.has_volatility.sum())) < _PARAMETERS:
        cause = (
            f" (left out: {selection.tally()}); check the spot, the rates and the units" if left_out else ""
        )
        raise ValueError(f"three parameters need 3 quotes with time value, not {usable}{cause}")
    check_losses(market, keep, left_out, given.quotes, max_left_out)
    doubts = [
        *given.doubts,
        f"left out {selection.tally()}" if left_out else None,
        parity_doubt(selection.market),
    ]
    doubts.append(_repetition_doubt(selection.market, price_shape, market.terms.shape))
    if not from_file and strike_scale is None:
        doubts.append(_unit_doubt(selection.market))
    return selection._replace(doubts=tuple(filter(None, doubts)))


def _market(given: Given, objective: str) -> tuple[Market, str, tuple[int, ...]]:
    """All the quotes, where their forwards come from, and the shape in which the prices were given."""
    arrays, spot, words = given.arrays, given.spot, given.rate_words
    rate, dividend = given.rates["rate"], given.rates["dividend"]
    basis = (
        f"from the spot {spot or 0:.10g}, the rate {words['rate']} and the dividend yield {words['dividend']}"
    )
    if arrays["forward"] is not None:
        unused = "; the spot and the dividend yield play no part" if spot or dividend else ""
        basis, spot, dividend = (
            f"as given, and prices discounted at the rate {words['rate']}{unused}",
            None,
            0.0,
        )
    elif spot is None:
        raise ValueError("the quotes have neither a spot nor forwards: give the spot (--spot)")

    prices = real_array("price", arrays["price"], MOST_QUOTES)
    maturity = np.maximum(real_array("maturity", arrays["maturity"], MOST_QUOTES), 0)
    strike, forward = arrays["strike"], arrays["forward"]
    option = "call" if arrays["option"] is None else arrays["option"]
    terms = checked(spot, strike, maturity, rate, dividend, option, forward=forward, price_shape=prices.shape)
    price = np.broadcast_to(prices, terms.shape).flatten()
    if price.size > MOST_QUOTES:
        raise ValueError(f"a calibration takes at most {MOST_QUOTES:,} quotes, not {price.size:,}")
    # Rates that differ from row to row give the spot no one drift, so the model has that of the forward.
    growths = np.unique(np.subtract(rate, dividend))
    growths = growths[~np.isnan(growths)]
    growth = float(growths[0]) if spot and len(growths) == 1 else 0.0
    return Market(terms, price, objective, growth), basis, prices.shape


def _unit_doubt(market: Market) -> str | None:
    """A message if the strikes of arrays, which are taken as they are, seem to be in another unit."""
    terms = market.terms
    name = "forward" if terms.on_forward else "spot"
    strikes = Strikes(terms.strike, terms.maturity, market.price, terms.is_call, terms.underlying, name)
    try:
        scale = settle_scale(strikes, None, [])
    except FileError as error:
        return str(error)
    return (
        None
        if scale == 1
        else f"the strikes seem to be in other units than the {name}; give strike_scale={scale:g}"
    )


def _usable(market: Market, labels: Indices) -> tuple[Flags, dict[str, tuple[int, ...]]]:
    """Which quotes to keep, and the labels of the others under the first reason that applies."""
    terms, price = market.terms, market.price
    keep, left_out = np.ones(price.size, bool), {}
    for reason, applies in {
        "missing": np.isnan([price, terms.asset, terms.cash]).any(axis=0),
        "expired": terms.maturity == 0,
        "zero": (price == 0) | (terms.strike == 0),
        TOO_LOW: terms.is_too_low(price) | (price < 0),
        TOO_HIGH: price >= terms.ceiling,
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
