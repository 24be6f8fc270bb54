# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The gamma function to 40 digits, for the one constant that doubles cannot hold: the phase of a far oscillation."""

from decimal import Context, Decimal
from functools import cache
from math import factorial

CONTEXT = Context(prec=90)

_TERMS = 50


@cache
def _coefficients() -> list[Decimal]:
    """Spouge's. The first, sqrt(2 pi), follows from Gamma(1) = 1."""
    rest = [
        (-1) ** (k - 1)
        * Decimal(_TERMS - k) ** (k - 1)
        * Decimal(_TERMS - k).sqrt()
        * Decimal(_TERMS - k).exp()
        / factorial(k - 1)
        for k in range(1, _TERMS)
    ]
    return [Decimal(_TERMS).exp() / Decimal(_TERMS).sqrt() - sum(c / k for k, c in enumerate(rest, 1)), *rest]


def decimal_gamma(x: Decimal) -> Decimal:
    """For x > 0, within CONTEXT."""
    first, *rest = _coefficients()
    series = first + sum(c / (x + k) for k, c in enumerate(rest, 1))
    return ((x + Decimal("0.5")) * (x + _TERMS).ln() - x - _TERMS).exp() * series / x
