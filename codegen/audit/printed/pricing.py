"""Section 5.2: call prices, held against an inversion of the derived transform of the payoff."""

from collections.abc import Iterator
from itertools import product
from math import exp, inf, log, pi

import numpy as np

from ..claims import Trial, claim
from ..derived import Derived, Function
from .notation import integral, regulated

_CLOCK = {"a": 2.0, "b": 12.0, "c": 0.5}
_THETA, S0, r, T = -1.2, 100.0, 0.03, 0.75


def _call(log_phi: Function, K: float, q: float, drift: float) -> float:
    """(5.2.1). The paper's transform of the log-price has `drift` = r."""
    level = log(S0) + drift * T - log_phi(-1.0)

    def varphi(u: complex) -> complex:
        return np.exp(-u * level + log_phi(u))

    forward = varphi(-1)
    Q1 = (
        1 / 2
        + integral(lambda u: (K ** (-1j * u) * varphi(-1j * u - 1) / (1j * u * forward)).real, 0, inf) / pi
    )
    Q2 = 1 / 2 + integral(lambda u: (K ** (-1j * u) * varphi(-1j * u) / (1j * u)).real, 0, inf) / pi
    return float(S0 * exp(-q * T) * Q1 - K * exp(-r * T) * Q2)


def _calls(d: Derived, q: float) -> Iterator[Trial]:
    for clock, K in product(regulated(_CLOCK, (1.5,)), (80.0, 115.0)):
        log_phi = d.gaussian_exponent(clock, 0, _THETA, T)
        market = {"spot": S0, "strike": K, "r": r, "q": q, "t": T}
        mended = _call(log_phi, K, q, r - q) if q else None
        derived = d.call(clock, _THETA, **market)
        yield Trial(clock | {"theta": _THETA} | market, _call(log_phi, K, q, r), derived, mended=mended)


@claim("(5.2.1)", "the call price without a dividend")
def call_price(d: Derived) -> Iterator[Trial]:
    return _calls(d, 0)


@claim(
    "(5.2.1)", "the call price with a dividend yield q", correction="the log-price drifts at r - q, not at r"
)
def call_price_with_dividend(d: Derived) -> Iterator[Trial]:
    return _calls(d, 0.1)
