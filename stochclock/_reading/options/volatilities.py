"""Implied volatilities as quotes: their names, their unit, and the prices that they stand for."""

import numpy as np

from ..._arrays import Flags, Floats
from .. import names
from ..cells.column import Column
from ..messages import FileError, shown

QUOTE_KINDS = ("price", "volatility", "volatility-percent")

_OTHER_VOLATILITY = names.CHANGE | names.group(
    "hist historical historic hv realized realised rv model theo theoretical fitted rank percentile spread error"
)
_LARGEST_FRACTION, _SMALLEST_PERCENT = 2.5, 4.0  # of the median


def names_volatility(words: frozenset[str], *, surely: bool = True) -> bool:
    """Whether a name means implied volatility. `Vol` may also be a volume, so it does not do so `surely`."""
    if words & _OTHER_VOLATILITY:
        return False
    is_volatility = bool(words & names.VOLATILITY)
    return bool(words & names.IMPLIED_VOLATILITY) or (
        is_volatility and (not surely or bool(words & names.IMPLIED))
    )


def as_fractions(
    column: Column, values: Floats, kind: str | None, typical: float, notes: list[str]
) -> Floats:
    """`typical` is the median of the file's volatilities, and `kind` what the user has said of them."""
    signed = column.has_percent_sign  # these are fractions already
    if signed[values > 0].all():
        return values
    is_named = bool(names.words(column.label) & (names.PERCENT | {"pct"}) or signed.any())
    if kind == "volatility-percent" and typical < 1:
        raise FileError(
            f"the volatilities, about {typical:.3g}, are too small to be in percent; leave out --quote-kind"
        )
    if kind is None and not is_named and _LARGEST_FRACTION < typical < _SMALLEST_PERCENT:
        raise FileError(
            f"the volatilities in column {shown(column.label)} may be about {typical:.3g}% or {typical:.0%}; "
            "give --quote-kind volatility-percent for the first, or --quote-kind volatility for the second"
        )
    if typical > 1000:
        raise FileError(f"column {shown(column.label)}, about {typical:.4g}, is too large for volatilities")
    in_percent = kind == "volatility-percent" or typical >= _SMALLEST_PERCENT
    in_percent |= kind is None and is_named and typical >= 1
    notes.append(f"the volatilities were read {'in percent' if in_percent else 'as fractions'}")
    return column.from_percent(values) if in_percent else values


def are_stray(volatility: Floats) -> Flags:
    """Vendors write 0.00001 or 500% where they found no volatility."""
    typical = np.median(volatility[volatility > 0]) if (volatility > 0).any() else 1.0
    return (volatility < typical / 20) | (volatility / 20 > typical)


def priced(
    volatility: Floats,
    strike: Floats,
    maturity: Floats,
    is_call: Flags | None,
    spot: float | None,
    forward: Floats | None,
    rate: Floats | float,
    dividend: Floats | float,
) -> tuple[Floats, Flags]:
    """Black's prices, and their types: those given, or else those that are out of the money."""
    from scipy.special import ndtr

    with np.errstate(all="ignore"):
        if forward is None:
            forward = (spot or np.nan) * np.exp((rate - dividend) * maturity)
        if is_call is None:
            is_call = ~(strike < forward)
        sign, deviation = np.where(is_call, 1.0, -1.0), volatility * np.sqrt(maturity)
        d1 = np.log(forward / strike) / deviation + deviation / 2
        value = sign * (forward * ndtr(sign * d1) - strike * ndtr(sign * (d1 - deviation)))
        return np.exp(-rate * maturity) * np.maximum(value, np.maximum(sign * (forward - strike), 0)), is_call


def are_flat(strike: Floats, maturity: Floats, price: Floats, spot: float) -> bool:
    """Whether prices around the money hardly vary, though they are so small that they would have to."""
    _, places, counts = np.unique(maturity, return_inverse=True, return_counts=True)
    own = places == np.argmax(counts)
    moneyness, price = np.log(strike[own] / spot), price[own]
    span = np.ptp(moneyness)
    surrounds = (
        len(price) > 2 and moneyness.min() < 0 < moneyness.max() and np.abs(moneyness).min() < span / 5
    )
    return bool(surrounds and price.max() / 3 < price.min() and span > 15 * price.max() / spot)
