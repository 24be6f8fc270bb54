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
from .cleaning import ADVICE, Filters, advice_before, flag_of
from .given import MOST_GIVEN, MOST_QUOTES, Given, gather
from .losses import NO_FORWARD, TOO_HIGH, TOO_LOW, check_losses
from .market import Market
from .parity import implied_by_parity, pairs_of, parity_doubt

_NO_LEVEL = "the quotes have neither a spot nor forwards: give the spot (--spot)"


class Selection(NamedTuple):
    market: Market
    labels: Indices  # of the quotes in use: lines of the file, or positions in the arrays
    left_out: Mapping[str, tuple[int, ...]]
    from_file: bool
    basis: str  # where the forwards come from
    filters: Filters = Filters()
    doubts: tuple[str, ...] = ()
    may_advise: bool = False  # to clean the chain, if the fit is poor

    @property
    def unusable(self) -> dict[str, tuple[int, ...]]:
        """The part of `left_out` that no filter removed."""
        return {why: own for why, own in self.left_out.items() if why not in self.filters.reasons.values()}

    @property
    def filtered(self) -> list[dict[str, Any]]:
        """A record for each filter, in the order in which they were applied."""
        return [
            {"option": flag_of(name), "reason": reason, "removed": len(self.left_out.get(reason, ()))}
            for name, reason in self.filters.reasons.items()
        ]

    def tally(self, left_out: Mapping[str, tuple[int, ...]]) -> str:
        text = tally(left_out, "quote")
        return text if self.from_file else text.replace("(line", "(position")

    def take(self, chosen: Indices) -> "Selection":
        return self._replace(market=self.market.take(chosen), labels=self.labels[chosen])


def select(
    quotes: Any,
    arrays: dict[str, Any],
    spot: Any,
    rate: Any,
    dividend: Any,
    objective: str,
    strike_scale: float | None = None,
    max_left_out: float = 0.5,
    *,
    clean: bool = False,
    filters: Filters | None = None,
    parameters: int = 3,
) -> Selection:
    """`arrays` has the keywords strike, maturity, price, option and forward, None where not given."""
    filters = filters or Filters()
    given = gather(quotes, arrays, spot, {"rate": rate, "dividend": dividend}, strike_scale)
    from_file, has_prices = given.quotes is not None, not given.quotes or given.quotes.volatility is None
    market, basis, price_shape = _market(given, objective, needs_level=not (clean and has_prices))
    shape = market.terms.shape
    if clean and has_prices and (market.terms.maturity > 0).any():
        market, basis = _on_parity(market, given, basis)
    labels = given.quotes.line if given.quotes else np.arange(market.price.size)
    keep, is_filtered, left_out = _usable(market, labels, filters, clean)
    if (count := np.count_nonzero(keep) if filters.reasons else keep.size) > MOST_QUOTES:
        raise ValueError(f"a calibration takes at most {MOST_QUOTES:,} quotes, not {count:,}; {ADVICE}")
    selection = Selection(market.take(keep), labels[keep], left_out, from_file, basis, filters)
    _check_enough(selection, parameters)

    is_untouched = has_prices and not clean and not filters.reasons
    try:
        kept, rest = int((keep | is_filtered).sum()), market.take(~is_filtered)
        check_losses(rest, kept, selection.unusable, given.quotes, max_left_out, is_raw=clean)
    except ValueError as error:
        if is_untouched and pairs_of(market.terms)[0].size:
            raise ValueError(f"{error}. For a raw chain, {ADVICE}") from None
        raise
    advice = advice_before(market) if is_untouched else None
    doubts = [
        *given.doubts,
        f"left out {selection.tally(selection.unusable)}" if selection.unusable else None,
        parity_doubt(selection.market),
        advice,
        _repetition_doubt(selection.market, price_shape, shape, parameters),
        _unit_doubt(selection.market) if not from_file and strike_scale is None else None,
    ]
    return selection._replace(doubts=tuple(filter(None, doubts)), may_advise=is_untouched and not advice)


def _check_enough(selection: Selection, parameters: int) -> None:
    if (usable := int(selection.market.has_volatility.sum())) >= parameters:
        return
    widen = [record["option"] for record in selection.filtered if record["removed"]]
    remedy = f"widen the filters ({', '.join(widen)}), or check" if widen else "check"
    cause = f" (left out: {selection.tally(selection.left_out)}); {remedy} the spot, the rates and the units"
    raise ValueError(
        f"{parameters} parameters need {parameters} quotes with time value, not {usable}"
        + cause * bool(selection.left_out)
    )


def _market(given: Given, objective: str, needs_level: bool) -> tuple[Market, str, tuple[int, ...]]:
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
        if needs_level:
            raise ValueError(f"{_NO_LEVEL}, or take the forwards from put-call parity (--clean)")
        spot = math.nan

    prices = real_array("price", arrays["price"], MOST_GIVEN)
    maturity = np.maximum(real_array("maturity", arrays["maturity"], MOST_GIVEN), 0)
    strike, forward = arrays["strike"], arrays["forward"]
    option = "call" if arrays["option"] is None else arrays["option"]
    terms = checked(spot, strike, maturity, rate, dividend, option, forward=forward, price_shape=prices.shape)
    price = np.broadcast_to(prices, terms.shape).flatten()
    # Rates that differ from row to row give the spot no one drift, so the model has that of the forward.
    growths = np.unique(np.subtract(rate, dividend))
    growths = growths[~np.isnan(growths)]
    growth = float(growths[0]) if spot and len(growths) == 1 else 0.0
    return Market(terms, price, objective, growth), basis, prices.shape


def _on_parity(market: Market, given: Given, basis: str) -> tuple[Market, str]:
    """With the forwards and the discount factors that parity gives, and the words for that."""
    terms = market.terms
    implied = implied_by_parity(terms, market.price)
    forward, is_unpaired = implied.forward, np.isnan(implied.forward) & (terms.maturity > 0)
    if np.isnan(forward).all():
        cause = "no expiry has a call and a put of one strike"
        if np.isnan(terms.underlying).all():
            raise ValueError(f"{cause}, and {_NO_LEVEL}")
        if not terms.on_forward:
            given.doubts.append(f"{cause}, so the forwards are not from parity but {basis}")
        return market, basis

    count = implied.measured + implied.borrowed + implied.assumed
    words = [f"from put-call parity for {expiries(count)}, with the discount factors of {implied.measured}"]
    if implied.borrowed:
        words.append(f"{implied.borrowed} with too few sound pairs take the rate of their neighbours")
    if implied.assumed:
        words.append(f"{implied.assumed} with too few sound pairs take the rate {given.rate_words['rate']}")
        if not terms.rate.any():
            given.doubts.append(
                f"parity leaves the discount factors of {expiries(implied.assumed)} in doubt, so the rate is "
                "taken as 0; give it with --rate"
            )
    # A spot without rates would make the other forwards disagree with these.
    if is_unpaired.any() and (terms.on_forward or (given.spot and terms.rate.any())):
        forward = np.where(is_unpaired, market.forward, forward)
        words.append(f"for the expiries without a pair, {basis}")
    option = np.where(terms.is_call, "call", "put")
    terms = checked(None, terms.strike, terms.maturity, implied.rate, 0.0, option, forward=forward)
    return Market(terms, market.price, market.objective, 0.0), "; ".join(words)


def expiries(count: int) -> str:
    return f"{count} {'expiry' if count == 1 else 'expiries'}"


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


def _usable(
    market: Market, labels: Indices, filters: Filters, clean: bool
) -> tuple[Flags, Flags, dict[str, tuple[int, ...]]]:
    """Which quotes to keep, which a filter removed, and the labels under the first reason that applies."""
    terms, price, filtered = market.terms, market.price, filters.removed(market)
    keep, is_filtered, left_out = np.ones(price.size, bool), np.zeros(price.size, bool), {}
    has_no_forward = np.isnan(terms.asset)
    for reason, applies in {
        "missing": np.isnan([price, terms.cash]).any(axis=0) | (has_no_forward & (not clean)),
        "expired": terms.maturity == 0,
        "zero": (price == 0) | (terms.strike == 0),
        **filtered,
        NO_FORWARD: has_no_forward,
        TOO_LOW: terms.is_too_low(price) | (price < 0),
        TOO_HIGH: price >= terms.ceiling,
        "without time value": ~market.has_volatility & (market.objective == "iv-rmse"),
    }.items():
        if (keep & applies).any():
            left_out[reason] = tuple(labels[keep & applies].tolist())
            is_filtered |= keep & applies & (reason in filtered)
            keep &= ~applies
    return keep, is_filtered, left_out


def _repetition_doubt(
    market: Market, price_shape: tuple[int, ...], shape: tuple[int, ...], parameters: int
) -> str | None:
    """A message if the quotes are fewer than they seem."""
    if math.prod(price_shape) < math.prod(shape):
        return f"price has the shape {price_shape} and was repeated to fill {shape}; give each option its own"
    places = np.column_stack([market.terms.strike, market.terms.maturity])[market.has_volatility]
    if (count := len(np.unique(places, axis=0))) < parameters:
        return (
            f"the quotes have only {counted(count, 'pair')} of strike and maturity, which leaves the "
            f"{parameters} parameters undetermined"
        )
    return None
