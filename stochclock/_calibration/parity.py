"""Whether the calls and puts of a chain agree with its forwards. If not, no model can fit both."""

import numpy as np

from .market import Market

_FEWEST_PAIRS = 3
_TOLERATED = 0.1  # of a straddle's price; spreads and early exercise explain less near the money


def parity_doubt(market: Market) -> str | None:
    """A message if, near the money, the typical call and put of one strike and maturity break parity."""
    terms = market.terms
    reach = market.typical_volatility * np.sqrt(terms.maturity)
    near = np.flatnonzero(np.abs(terms.moneyness) <= reach)
    order = near[np.lexsort((terms.is_call[near], terms.strike[near], terms.maturity[near]))]
    put, call = order[:-1], order[1:]
    paired = (terms.strike[put] == terms.strike[call]) & (terms.maturity[put] == terms.maturity[call])
    paired &= terms.is_call[call] & ~terms.is_call[put]
    put, call = put[paired], call[paired]
    if call.size < _FEWEST_PAIRS:
        return None
    excess = market.price[call] - market.price[put] - (terms.asset[call] - terms.cash[call])
    if abs(np.median(excess / (market.price[call] + market.price[put]))) <= _TOLERATED:
        return None
    gap = excess / terms.asset[call]
    return (
        f"by put-call parity the forwards are {'higher' if np.median(gap) > 0 else 'lower'} than those used, "
        f"typically by {abs(np.median(gap)):.2%}, or {abs(np.median(gap / terms.maturity[call])):.1%} a year; "
        "check the spot, the rate and the dividend yield (--spot, --rate, --dividend)"
    )
