# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""A closed form with as many digits as its cancellation needs, or the integral that it equals."""

from collections.abc import Callable, Sequence
from contextlib import suppress

from mpmath import mp
from mpmath.libmp import NoConvergence

from ._evaluator import Numeric, wanted_bits

_ATTEMPTS = 4

Terms = Callable[[Numeric], Sequence[Numeric]]


def _sum(terms: Terms, point: Numeric) -> Numeric:
    extra = 0
    for _ in range(_ATTEMPTS):
        with mp.extraprec(extra):
            try:
                parts = terms(point)
            except (NoConvergence, ValueError, ZeroDivisionError):
                return mp.nan
            total = mp.fsum(parts)
            if not mp.isfinite(total):
                return mp.nan
            lost = mp.mag(mp.fsum(parts, absolute=True)) - mp.mag(total) if total else mp.prec
        # The guard bits stay in hand for what cancels inside a term.
        if lost <= extra + min(32, (mp.prec - wanted_bits()) // 4):
            return total
        extra = max(lost + 16, 2 * extra)
    return mp.nan


def settled(formula: Callable[[], Numeric]) -> Numeric:
    """A positive value, at precisions that double until two of them agree; or None."""
    before = mp.zero
    for doublings in range(_ATTEMPTS):
        with mp.workprec(mp.prec << doublings), suppress(ZeroDivisionError, ValueError):
            after = formula()
            if abs(after - before) < mp.ldexp(abs(after), -wanted_bits() - 16):
                return after
            before = after
    return None


def closed_form(
    factor: Numeric,
    terms: Terms,
    point: Numeric,
    integral: Callable[[Numeric], Numeric],
    cut: Numeric = mp.ninf,
) -> Numeric:
    """`factor` times the sum of `terms(point)`. Points out of reach, and reals up to `cut`, go to `integral`."""
    if mp.isnormal(point) and (point.imag or point.real > cut):
        total = factor * _sum(terms, point)
        if not mp.isnan(total):
            return total.real if isinstance(point, mp.mpf) else total
    return integral(point)
