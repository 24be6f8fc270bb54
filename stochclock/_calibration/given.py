"""A caller's quotes, from a file or as arrays, with the spot and the rates that go with them."""

import os
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .. import _checks as checks
from .._arrays import Floats, real_array
from .._reading.messages import blaming
from .._reading.options import volatilities
from .._reading.options.strike_units import Strikes, levels, scaled, settle_scale
from .._reading.quotes import OptionQuotes, read_quotes
from .._reading.sources.frames import is_frame

MOST_QUOTES = 50_000
MOST_GIVEN = 2_000_000  # where filters follow


class _Unstated(float):
    """A default of 0 that gives way to a file's own rates, as a stated 0 does not."""


UNSTATED = _Unstated(0.0)


@dataclass
class Given:
    arrays: dict[str, Any]  # strike, maturity, price, option and forward, None where not given
    spot: float | None
    rates: dict[str, Floats | float]  # by "rate" and "dividend"
    rate_words: dict[str, str]
    quotes: OptionQuotes | None = None
    doubts: list[str] = field(default_factory=list)


def gather(
    quotes: Any, arrays: dict[str, Any], spot: Any, rates: dict[str, Any], scale: float | None
) -> Given:
    spot = None if spot is None else checks.positive("spot", spot)
    checked = {name: checks.finite(name, value) for name, value in rates.items()}
    given = Given(dict(arrays), spot, dict(checked), {name: f"{value:g}" for name, value in checked.items()})
    if quotes is None:
        if missing := [name for name in ("strike", "maturity", "price") if arrays[name] is None]:
            raise ValueError(f"give quotes, or strike, maturity and price: {missing[0]} is missing")
        if scale is not None:
            given.arrays["strike"] = scaled(real_array("strike", arrays["strike"], MOST_GIVEN), scale)
        return given

    if not isinstance(quotes, OptionQuotes):
        quotes, scale = _read(quotes, spot, scale), None
        if quotes._table_choice:  # the caller never sees the reader's notes
            given.doubts.append(f"{quotes.source}: {quotes._table_choice}")
    if others := [name for name, value in arrays.items() if value is not None and name != "forward"]:
        raise ValueError(f"the quotes bring their own {others[0]}, so it cannot be given as well")
    given.quotes, given.spot = quotes, spot or quotes.spot
    forward = quotes.forward if arrays["forward"] is None else _forwards(arrays["forward"], quotes)
    for name, value in rates.items():
        if isinstance(value, _Unstated) and (name == "rate" or forward is None):
            _take_rate(given, quotes, name)
        elif name in quotes._rates.origins and (name == "rate" or forward is None):
            given.rate_words[name] += f" (as given, not from {quotes._rates.origins[name]})"

    strike, price, is_call = quotes.strike, quotes.price, quotes.is_call
    if scale is not None or given.spot != quotes.spot or arrays["forward"] is not None:
        strike = _rescaled(given, quotes, forward, scale)
    if quotes.volatility is not None:
        types = is_call if quotes._is_typed else None
        price, is_call = volatilities.priced(
            quotes.volatility, strike, quotes.maturity, types, given.spot, forward, **given.rates
        )
    option = np.where(is_call, "call", "put")
    given.arrays = {
        "strike": strike,
        "maturity": quotes.maturity,
        "price": price,
        "option": option,
        "forward": forward,
    }
    return given


def _read(quotes: Any, spot: float | None, scale: float | None) -> OptionQuotes:
    if isinstance(quotes, str | os.PathLike) or hasattr(quotes, "read") or is_frame(quotes):
        return read_quotes(quotes, spot=spot, strike_scale=scale)
    raise ValueError(
        f"quotes must be a file, a DataFrame or what read_quotes gave, not {type(quotes).__name__}; "
        "give arrays as strike=, maturity= and price="
    )


def _forwards(forward: Any, quotes: OptionQuotes) -> Floats:
    values = real_array("forward", forward, MOST_GIVEN)
    if values.shape not in ((), (1,), quotes.strike.shape):
        raise ValueError(f"forward must be one number or {len(quotes.strike)}, not of shape {values.shape}")
    return np.broadcast_to(values, quotes.strike.shape)


def _take_rate(given: Given, quotes: OptionQuotes, name: str) -> None:
    own = quotes._rates
    if name in own.refusals:
        raise ValueError(f"{quotes.source}: {own.refusals[name]}")
    if name in own.doubts:
        given.doubts.append(own.doubts[name])
    if name in own.values:
        values = given.rates[name] = own.values[name]
        span = " to ".join(dict.fromkeys(f"{value:.6g}" for value in (np.nanmin(values), np.nanmax(values))))
        given.rate_words[name] = f"{span} (from {own.origins[name]})"


def _rescaled(given: Given, quotes: OptionQuotes, forward: Floats | None, scale: float | None) -> Floats:
    """The strikes, which were read before the spot, the forwards or their scale were known."""
    if scale is not None:
        scale /= quotes.strike_scale
    elif quotes._is_scale_stated:
        scale = 1.0
    level = levels(given.spot, np.full(len(quotes.strike), np.nan) if forward is None else forward)
    if level is None or not (level[0] > 0).all():
        return scaled(quotes.strike, scale or 1.0)
    price = quotes.price if quotes.volatility is None else None
    with blaming(quotes.source):
        strikes = Strikes(quotes.strike, quotes.maturity, price, quotes.is_call, *level)
        return scaled(quotes.strike, settle_scale(strikes, scale, given.doubts if scale is None else []))
