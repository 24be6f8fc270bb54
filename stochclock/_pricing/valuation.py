"""From the time values of options to their prices and sensitivities, with a warning where digits are lost."""

import warnings
from typing import Any

import numpy as np

from .._arrays import EPSILON, Flags, Floats
from .._evaluators import errors
from . import black
from .contracts import Contracts
from .estimates import DELTA, GAMMA, GROWTH, VALUE, Estimate
from .lines import out_of_the_money
from .measure import Measure

_PROMISED = 1e-10  # of the spot
GREEKS_PROMISED = 1e-7
# How many times its estimated error a time value must be, not to be computed again at a saddle point.
PRICE_MARGIN, VOLATILITY_MARGIN = 10.0, 1e6


def priced(measure: Measure, terms: Contracts) -> Any:
    return terms.shaped(_prices(terms, _time_values(measure, terms, False, PRICE_MARGIN)))


def valued(measure: Measure, terms: Contracts, *, sensitivities: bool = False) -> dict[str, Any]:
    """The fields of `Greeks`, with or without the four sensitivities."""
    estimate = _time_values(measure, terms, sensitivities, VOLATILITY_MARGIN)
    prices = _prices(terms, estimate)
    rounding = EPSILON * (prices + (terms.asset + terms.cash) * (terms.intrinsic > 0))
    fields = {"price": prices, "error": terms.asset * estimate.error[:, VALUE] + rounding}
    if sensitivities:
        fields |= _sensitivities(measure, terms, estimate)
        if terms.on_forward:
            fields["rho"] = -terms.maturity * prices + 0.0
    k = terms.moneyness
    fields["implied_volatility"] = black.volatility(_known_value(estimate, k), k, terms.maturity)
    return {name: terms.shaped(values) for name, values in fields.items()}


def _time_values(measure: Measure, terms: Contracts, with_greeks: bool, margin: float) -> Estimate:
    t, k = terms.maturity, terms.moneyness
    live: Flags = (t > 0) & np.isfinite(k)
    result = Estimate(*np.zeros((2, t.size, 4 if with_greeks else 1)))
    if live.any():
        found = out_of_the_money(
            measure, t[live], k[live], greeks=with_greeks, margin=margin, blur=_PROMISED / 20
        )
        result.value[live], result.error[live] = found
    result.value[np.isnan(k)] = np.nan
    return result


def _prices(terms: Contracts, estimate: Estimate) -> Floats:
    error = estimate.error[:, VALUE] * np.maximum(terms.asset / terms.underlying, 1)
    warn_of("the price", error, _PROMISED, " of the spot")
    return np.minimum(terms.intrinsic + terms.asset * estimate.value[:, VALUE], terms.ceiling)


def _sensitivities(measure: Measure, terms: Contracts, estimate: Estimate) -> dict[str, Floats]:
    value, error = estimate
    t, k = terms.maturity, terms.moneyness
    variance = np.zeros(t.size)
    for horizon, chosen, times in measure.horizons(t):
        variance[chosen] = times * abs(4 * horizon.correction - 8 * horizon.at_half)
    with np.errstate(divide="ignore"):
        peak = 1 / np.sqrt(variance)  # about a density's height
    for column, name, unit in ((DELTA, "delta", 1.0), (GAMMA, "gamma", peak), (GROWTH, "theta", 1.0)):
        size = np.fmax(np.fmax(unit, 1), np.abs(value[:, column]))
        lost = np.isinf(error[:, column])
        warn_of(name, error[:, column] / np.where(lost, 1, size), GREEKS_PROMISED)
        value[lost, column] = np.nan

    # Parity turns the option that is out of the money into the one that was asked for.
    parity = 1.0 * terms.is_call - (k >= 0)
    share = value[:, DELTA] + parity + 0.5 * ((t == 0) & (k == 0))
    borrowed = terms.asset * (value[:, DELTA] - value[:, VALUE]) + parity * terms.cash
    carry = terms.dividend * terms.asset * share - terms.rate * borrowed
    discount = terms.asset / terms.underlying
    return {
        "delta": discount * share,
        "gamma": discount * value[:, GAMMA] / terms.underlying,
        "theta": (carry - terms.asset * value[:, GROWTH]) * (t > 0) + 0.0,
        "rho": t * borrowed + 0.0,
    }


def _known_value(estimate: Estimate, k: Floats) -> Floats:
    """NaN for a value so near a no-arbitrage bound that its error hides the volatility."""
    value, error = estimate.value[:, VALUE], estimate.error[:, VALUE]
    room = np.minimum(value, np.exp(np.minimum(k, 0)) - value)
    return np.where(room > 100 * error, value, np.nan)


def warn_of(name: str, error: Floats, promised: float, unit: str = "", level: int = 5) -> None:
    """`level` leads to the caller of the public function."""
    if (missed := error > promised).any():
        worst = error[missed].max()
        size = f"may be off by {worst:.0e}{unit}" if worst < 1 else "is unreliable or does not exist"
        message = f"{name} {size} for {missed.sum():,} of {missed.size:,} options"
        warnings.warn(message, errors.AccuracyWarning, stacklevel=level)
