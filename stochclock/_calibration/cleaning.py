"""The filters that keep the informative quotes of a raw chain, and the advice to use them."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .. import _checks as checks
from .._arrays import Flags, Floats
from .market import DAYS, Market
from .parity import pairs_of

ADVICE = (
    "--clean (clean=True) takes the forwards from put-call parity and keeps the liquid quotes that are out "
    "of the money"
)
_SLACK = 1 + 1e-9  # a quote on a limit stays, whatever the rounding
_FEWEST_STRAY = 10  # quotes, for advice
_STRAY_SHARE = 0.02
_STRAY_VOLATILITY = 0.02
_POOR_FIT = 0.05  # in volatility


class Filters(NamedTuple):
    """Each is None where it is off."""

    min_days: float | None = None
    max_days: float | None = None
    keep_in_the_money: bool | None = None
    max_moneyness: float | None = None
    min_price: float | None = None

    def settled(self, clean: bool) -> Filters:
        """These, checked, and with `clean` the usual ones in place of None."""
        own = {name: _checked(name, value) for name, value in self._asdict().items() if value is not None}
        filters = (USUAL if clean else Filters())._replace(**own)
        if (filters.min_days or 0) > (np.inf if filters.max_days is None else filters.max_days):
            raise ValueError(
                f"min_days (--min-days) is {filters.min_days:g}, which is above max_days (--max-days), "
                f"{filters.max_days:g}"
            )
        return filters

    @property
    def reasons(self) -> dict[str, str]:
        """For each filter that is on, what it says of the quotes that it removes."""
        words = {
            "min_days": "under {:g} days out",
            "max_days": "over {:g} days out",
            "keep_in_the_money": "in the money",
            "max_moneyness": "over {percent:g}% from the forward",
            "min_price": "worth under {:g} of the forward",
        }
        return {
            name: words[name].format(limit, percent=100 * limit)
            for name, limit in self._asdict().items()
            if limit is not None and limit is not True
        }

    def removed(self, market: Market) -> dict[str, Flags]:
        """By reason. A quote without a forward passes the filters that need one."""
        terms = market.terms
        days, forward = terms.maturity * DAYS, market.forward
        ratio = terms.strike / forward
        tests = {
            "min_days": lambda limit: days * _SLACK < limit,
            "max_days": lambda limit: days > limit * _SLACK,
            "keep_in_the_money": lambda _: np.where(terms.is_call, ratio * _SLACK < 1, ratio > _SLACK),
            "max_moneyness": lambda limit: np.abs(ratio - 1) > limit * _SLACK,
            "min_price": lambda limit: market.price * _SLACK < limit * forward,
        }
        return {reason: tests[name](getattr(self, name)) for name, reason in self.reasons.items()}


USUAL = Filters(min_days=10, max_days=730, keep_in_the_money=False, max_moneyness=0.2, min_price=1e-4)


def flag_of(name: str) -> str:
    return "--" + name.replace("_", "-")


def _checked(name: str, value: Any) -> Any:
    if name != "keep_in_the_money":
        return (
            np.inf
            if isinstance(value, float) and value == np.inf
            else checks.non_negative(f"{name} ({flag_of(name)})", value)
        )
    if not isinstance(value, bool | np.bool_):
        raise ValueError(f"{name} must be True or False, not {checks.shown(value)}")
    return bool(value)


def advice_before(market: Market) -> str | None:
    """For a chain with many quotes in the money that contradict the bounds, or their twins of the other type."""
    call, put = pairs_of(market.terms)
    with np.errstate(invalid="ignore"):
        stray = np.count_nonzero(np.abs(market.volatility[call] - market.volatility[put]) > _STRAY_VOLATILITY)
    stray = max(stray, np.count_nonzero(market.terms.is_too_low(market.price) & (market.price > 0)))
    if stray < max(_FEWEST_STRAY, _STRAY_SHARE * market.price.size):
        return None
    return (
        f"this looks like a raw chain: {stray:,} quotes in the money lie below the no-arbitrage bound, or over "
        f"{100 * _STRAY_VOLATILITY:g} volatility points from the other option of their strike; {ADVICE}"
    )


def advice_after(market: Market, values: Floats) -> str | None:
    """For a poor fit, with the model's time `values`, whose error comes from what cleaning would remove."""
    squares = np.square(market.residuals(values, "iv-rmse"))
    is_removed = np.any(list(USUAL.removed(market).values()), axis=0)[market.has_volatility]
    if min(is_removed.sum(), (~is_removed).sum()) < _FEWEST_STRAY:
        return None
    removed, kept = (float(np.sqrt(squares[side].mean())) for side in (is_removed, ~is_removed))
    if removed < max(_POOR_FIT, 2 * kept):
        return None
    return (
        f"the fit is {100 * removed:.1f} volatility points off on {is_removed.sum():,} quotes that are in the "
        f"money, far from it, cheap, or very short or long, and {100 * kept:.1f} on the others; {ADVICE}"
    )
