"""Put-call parity: call - put = discount (forward - strike). It gives a chain's forwards, or checks them."""

import math
from typing import NamedTuple

import numpy as np

from .._arrays import Flags, Floats, Indices
from .._pricing.contracts import Contracts
from .market import Market, expiries_of

_FEWEST_PAIRS = 3
_TOLERATED = 0.1  # of a straddle's price; spreads and early exercise explain less near the money
_WINDOW = 0.15  # of the forward: the strikes that give the discount factor
_NEAREST, _MOST = 7, 200  # strikes: those that give the forward, and those that give the discount factor
_DISCOUNT_ERROR, _RATE_ERROR = 1e-3, 5e-3  # the standard errors up to which each is trusted


class Implied(NamedTuple):
    """For each quote. The forward is NaN where the expiry has no call and put of one strike."""

    forward: Floats
    rate: Floats
    measured: int  # expiries with a discount factor of their own
    borrowed: int  # those that take the rate of their neighbours
    assumed: int  # those that keep the rate that they had


def implied_by_parity(terms: Contracts, price: Floats) -> Implied:
    forward, rate = np.full(price.size, np.nan), terms.rate.copy()
    is_quoted = (price > 0) & (terms.strike > 0)
    lines = []
    live = np.flatnonzero(terms.maturity > 0)
    for expiry in (live[own] for own in expiries_of(terms.maturity[live])):
        quoted = expiry[is_quoted[expiry]]
        strikes, gaps = _gaps(terms.strike[quoted], price[quoted], terms.is_call[quoted])
        if strikes.size:
            t = float(np.median(terms.maturity[expiry]))
            lines.append((expiry, t, strikes, gaps, *_rate(strikes, gaps, t)))

    anchors = np.array([(t, own) for _, t, _, _, own, error in lines if error < _RATE_ERROR]).reshape(-1, 2)
    measured = 0
    for expiry, t, strikes, gaps, own, error in lines:
        if error * t < _DISCOUNT_ERROR or error < _RATE_ERROR:
            rate[expiry], measured = own, measured + 1
        elif anchors.size:
            rate[expiry] = np.interp(t, *anchors.T)
        level = np.median(strikes[:_NEAREST] + gaps[:_NEAREST] * math.exp(np.median(rate[expiry]) * t))
        forward[expiry] = level if level > 0 else np.nan
    rest = len(lines) - measured
    return Implied(forward, rate, measured, *((rest, 0) if anchors.size else (0, rest)))


def _gaps(strike: Floats, price: Floats, is_call: Flags) -> tuple[Floats, Floats]:
    """The strikes that have both types, nearest the money first, and call - put at each."""
    strikes, which = np.unique(strike, return_inverse=True)
    with np.errstate(invalid="ignore"):
        call, put = (
            np.bincount(which[side], price[side], strikes.size) / np.bincount(which[side], None, strikes.size)
            for side in (is_call, ~is_call)
        )
    has_both = ~np.isnan(call - put)
    strikes, gaps = strikes[has_both], (call - put)[has_both]
    if not strikes.size:
        return strikes, gaps
    money = np.median((strikes + gaps)[np.argsort(np.abs(gaps))[:_NEAREST]])
    order = np.argsort(np.abs(strikes - money), kind="stable")
    return strikes[order], gaps[order]


def _rate(strikes: Floats, gaps: Floats, t: float) -> tuple[float, float]:
    """The rate from the slope of `gaps`, and its standard error. The median slope ignores stale quotes."""
    count = max(int((np.abs(strikes / strikes[0] - 1) <= _WINDOW).sum()), _NEAREST)
    chosen = np.arange(min(count, strikes.size))[:: math.ceil(count / _MOST)]
    if chosen.size < _FEWEST_PAIRS:
        return math.nan, math.inf
    x, y = strikes[chosen], gaps[chosen]
    first, second = np.triu_indices(x.size, 1)
    discount = float(np.median((y[first] - y[second]) / (x[second] - x[first])))
    if not discount > 0 or abs(math.log(discount)) > min(0.01 + t, 50 * t):
        return math.nan, math.inf
    misses = np.abs(y + discount * x - np.median(y + discount * x))
    # The line may pass through two points exactly, so those say nothing of the noise.
    noise = 1.5 * np.median(np.sort(misses)[2:])
    return -math.log(discount) / t, float(noise / (np.std(x) * math.sqrt(x.size) * discount * t))


def pairs_of(terms: Contracts) -> tuple[Indices, Indices]:
    """The positions of the calls and of the puts that share a strike and a maturity."""
    order = np.lexsort((terms.is_call, terms.strike, terms.maturity))
    put, call = order[:-1], order[1:]
    paired = (terms.strike[put] == terms.strike[call]) & (terms.maturity[put] == terms.maturity[call])
    paired &= terms.is_call[call] & ~terms.is_call[put]
    return call[paired], put[paired]


def parity_doubt(market: Market) -> str | None:
    """A message if, near the money, the typical call and put of one strike and maturity break parity."""
    terms = market.terms
    is_near = np.abs(terms.moneyness) <= market.scales.volatility * np.sqrt(terms.maturity)
    call, put = (np.flatnonzero(is_near)[side] for side in pairs_of(terms.take(is_near)))
    if call.size < _FEWEST_PAIRS:
        return None
    excess = market.price[call] - market.price[put] - (terms.asset[call] - terms.cash[call])
    if abs(np.median(excess / (market.price[call] + market.price[put]))) <= _TOLERATED:
        return None
    gap = excess / terms.asset[call]
    return (
        f"by put-call parity the forwards are {'higher' if np.median(gap) > 0 else 'lower'} than those used, "
        f"typically by {abs(np.median(gap)):.2%}, or {abs(np.median(gap / terms.maturity[call])):.1%} a year; "
        "check the spot, the rate and the dividend yield (--spot, --rate, --dividend), or take the forwards "
        "from parity with --clean"
    )
