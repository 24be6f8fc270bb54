"""Prices, their sensitivities and the risk-neutral model."""

import warnings
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .._evaluators import errors
from .._models import checks
from .._models.mixtures import Model
from . import black
from .arrays import DELTA, EPSILON, GAMMA, GROWTH, VALUE, Estimate, Flags, Floats
from .contracts import Contracts, checked
from .lines import out_of_the_money
from .measure import Measure

M = TypeVar("M", bound=Model)

PROMISED = 1e-10  # of the spot
_GREEKS_PROMISED = 1e-7
# How many times its estimated error a time value must be, not to be computed again at a saddle point.
_PRICE_MARGIN, VOLATILITY_MARGIN = 10.0, 1e6


class Greeks(NamedTuple):
    """What `greeks` returns. Each field has the shape of the broadcast arguments."""

    price: Any
    error: Any
    delta: Any
    gamma: Any
    theta: Any
    rho: Any
    implied_volatility: Any


def price(
    model: Model,
    spot: ArrayLike | None = None,
    strike: ArrayLike | None = None,
    maturity: ArrayLike | None = None,
    rate: ArrayLike = 0.0,
    dividend: ArrayLike = 0.0,
    option: ArrayLike = "call",
    *,
    forward: ArrayLike | None = None,
) -> Any:
    """European option prices (5.2.1), with log(S_T / S_0) distributed as `risk_neutral(model, ...)` at T.

    The model's `mu` plays no part. All other arguments broadcast, and a NaN gives NaN at its place.
    `spot` > 0; `strike` >= 0; `maturity` is in years, from 0 (the payoff) to 1000; `rate` and the `dividend`
    yield are continuously compounded; `option` is "call" or "put". `forward` may replace `spot` and
    `dividend`.

    The error is at most 1e-10 of the spot; where its estimate is larger, `AccuracyWarning` says so. A model
    with E[exp(X)] infinite raises `ValueError`.

    >>> import stochclock as sc
    >>> model = sc.GaussianMixture.variance_gamma(sigma=0.12, nu=0.2, theta=-0.14)
    >>> sc.price(model, spot=100, strike=90, maturity=[0.1, 1], rate=0.1).round(8)
    array([10.99370319, 19.09935472])
    """
    measure = Measure(model)
    terms = checked(spot, forward, strike, maturity, rate, dividend, option)
    return terms.shaped(_prices(terms, _time_values(measure, terms, False, _PRICE_MARGIN), 4))


def greeks(
    model: Model,
    spot: ArrayLike | None = None,
    strike: ArrayLike | None = None,
    maturity: ArrayLike | None = None,
    rate: ArrayLike = 0.0,
    dividend: ArrayLike = 0.0,
    option: ArrayLike = "call",
    *,
    forward: ArrayLike | None = None,
) -> Greeks:
    """For the arguments of `price`, a named tuple of the price V and what the same integral gives with it.

    Its fields are `price`; `error`, an estimate from above of the price's absolute error; `delta` dV/dS;
    `gamma` d2V/dS2; `theta` -dV/dT, a year; `rho` dV/dr; and Black's `implied_volatility`. Where `forward`
    is given, it takes the place of S and stays fixed in `theta` and `rho`. At maturity 0, delta is that of
    the payoff and the other sensitivities are 0. A sensitivity that does not exist is NaN, with a warning.

    >>> import stochclock as sc
    >>> model = sc.GaussianMixture.variance_gamma(sigma=0.12, nu=0.2, theta=-0.14)
    >>> found = sc.greeks(model, spot=100, strike=90, maturity=1, rate=0.1)
    >>> print(f"{found.price:.6f} {found.delta:.6f} {found.implied_volatility:.6f}")
    19.099355 0.938848 0.150328
    """
    return Greeks(**valued(model, spot, forward, strike, maturity, rate, dividend, option, True))


def risk_neutral(model: M, *, rate: float = 0.0, dividend: float = 0.0) -> M:
    """The model with the drift `mu` that makes E[exp(X_t)] = exp((rate - dividend) t).

    This is the mean-correcting measure: `.at(T)` is the risk-neutral law of log(S_T / S_0), and `.paths`
    simulates it. A model with E[exp(X)] infinite raises `ValueError`.

    >>> import stochclock as sc
    >>> model = sc.risk_neutral(sc.GaussianMixture.nig(alpha=15, beta=-5, delta=0.5), rate=0.05)
    >>> print(f"{model.log_laplace(-1, t=2):.12f}")
    0.100000000000
    """
    growth = checks.finite("rate", rate) - checks.finite("dividend", dividend)
    correction = Measure(model).correction
    return replace(model, mu=growth - correction)


def valued(
    model: Model,
    spot: ArrayLike | None,
    forward: ArrayLike | None,
    strike: ArrayLike | None,
    maturity: ArrayLike | None,
    rate: ArrayLike,
    dividend: ArrayLike,
    option: ArrayLike,
    sensitivities: bool,
) -> dict[str, Any]:
    """The fields of `Greeks`, with or without the four sensitivities."""
    measure = Measure(model)
    terms = checked(spot, forward, strike, maturity, rate, dividend, option)
    estimate = _time_values(measure, terms, sensitivities, VOLATILITY_MARGIN)
    prices = _prices(terms, estimate, 5)
    rounding = EPSILON * (prices + (terms.asset + terms.cash) * (terms.intrinsic > 0))
    fields = {"price": prices, "error": terms.asset * estimate.error[:, VALUE] + rounding}
    if sensitivities:
        fields |= _sensitivities(measure, terms, estimate)
        if forward is not None:
            fields["rho"] = -terms.maturity * prices + 0.0
    k = terms.moneyness
    fields["implied_volatility"] = black.volatility(_known_value(estimate, k), k, terms.maturity)
    return {name: terms.shaped(values) for name, values in fields.items()}


def _time_values(measure: Measure, terms: Contracts, with_greeks: bool, margin: float) -> Estimate:
    t, k = terms.maturity, terms.moneyness
    live: Flags = (t > 0) & np.isfinite(k)
    result = Estimate(*np.zeros((2, t.size, 4 if with_greeks else 1)))
    if live.any():
        if t[live].max() * measure.correction_error > PROMISED / 20:
            measure.sharpen()
        found = out_of_the_money(measure, t[live], k[live], greeks=with_greeks, margin=margin)
        result.value[live], result.error[live] = found
    result.value[np.isnan(k)] = np.nan
    return result


def _prices(terms: Contracts, estimate: Estimate, level: int) -> Floats:
    error = estimate.error[:, VALUE] * np.maximum(terms.asset / terms.underlying, 1)
    _warn_of("the price", error, PROMISED, " of the spot", level)
    return np.minimum(terms.intrinsic + terms.asset * estimate.value[:, VALUE], terms.ceiling)


def _sensitivities(measure: Measure, terms: Contracts, estimate: Estimate) -> dict[str, Floats]:
    value, error = estimate
    t, k = terms.maturity, terms.moneyness
    with np.errstate(divide="ignore"):
        peak = 1 / np.sqrt(t * abs(4 * measure.correction - 8 * measure.at_half))  # about a density's height
    for column, name, unit in ((DELTA, "delta", 1.0), (GAMMA, "gamma", peak), (GROWTH, "theta", 1.0)):
        size = np.fmax(np.fmax(unit, 1), np.abs(value[:, column]))
        lost = np.isinf(error[:, column])
        _warn_of(
            name, np.where(lost, np.inf, np.where(lost, 0, error[:, column]) / size), _GREEKS_PROMISED, "", 5
        )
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


def _warn_of(name: str, error: Floats, promised: float, unit: str, level: int) -> None:
    if (missed := error > promised).any():
        worst = error[missed].max()
        size = f"may be off by {worst:.0e}{unit}" if worst < 1 else "is unreliable or does not exist"
        message = f"{name} {size} for {missed.sum():,} of {missed.size:,} options"
        warnings.warn(message, errors.AccuracyWarning, stacklevel=level)
