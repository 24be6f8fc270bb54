"""Whether so many quotes were left out that the rest cannot be trusted."""

from collections.abc import Mapping

import numpy as np

from .._reading.quotes import OptionQuotes
from .._wording import tally
from .market import Market

TOO_LOW, TOO_HIGH = "below the no-arbitrage bound", "above the no-arbitrage bound"
NO_FORWARD = "without a forward"

_CHECK = "check the spot, the rates, the types and the units"
_REMEDIES = {
    "expired": "check the day of the quotes",
    "crossed": "check whether bid and ask have changed places",
    NO_FORWARD: "parity needs a call and a put of one strike, so give the spot and the rate (--spot, --rate)",
}
# Quotes that were never there say nothing about how the others were read.
_HARMLESS = ("missing", "zero", "without time value")


def check_losses(
    market: Market,
    kept: int,
    left_out: Mapping[str, tuple[int, ...]],
    quotes: OptionQuotes | None,
    most: float,
    *,
    is_raw: bool = False,
) -> None:
    """Refuse if more than the share `most` is left out, here and by the reader of the `quotes`.

    Any number of the quotes of a chain that `is_raw` may lack a price.
    """
    earlier = quotes.left_out if quotes else {}
    lost = {
        reason: (*earlier.get(reason, ()), *left_out.get(reason, ()))
        for reason in {**earlier, **left_out}
        if not (is_raw and reason in _HARMLESS)
    }
    told = tally(lost, "quote").replace("(line", "(line" if quotes else "(position")
    terms, price = market.terms, market.price
    is_quoted = (price > 0) & (terms.maturity > 0)
    is_outside = is_quoted & (terms.is_too_low(price) | (price >= terms.ceiling))
    # A wrong spot spoils one side of a chain, and leaves the other within its bounds.
    for noun, side in (("quotes", True), ("calls", terms.is_call), ("puts", ~terms.is_call)):
        outside, quoted = np.count_nonzero(is_outside & side), np.count_nonzero(is_quoted & side)
        if outside > max(most * quoted, 2):
            raise ValueError(
                f"{outside} of {quoted} {noun} lie outside the no-arbitrage bounds, too many to trust the "
                f"rest; {_CHECK} (left out: {told})"
            )
    count = sum(map(len, lost.values()))
    if count > most * (count + kept):
        reason = max(lost, key=lambda reason: len(lost[reason]))
        remedy = _REMEDIES.get(reason, _CHECK)
        if reason in _HARMLESS:
            share = np.ceil(100 * count / (count + kept) + 1e-6) / 100
            remedy = f"if those are sound, allow it with --max-left-out {share:g}"
        raise ValueError(f"too many quotes were left out ({told}), and only {kept} remain; {remedy}")
