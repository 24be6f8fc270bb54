"""A closed form with as many digits as its cancellation needs, or the integral that it equals."""

from collections.abc import Callable, Sequence
from functools import partial

from ._evaluator import Numeric, wanted_bits
from ._precision import mp

_ATTEMPTS = 4

Terms = Callable[[Numeric], Sequence[Numeric]]


def _sum(terms: Terms, point: Numeric) -> Numeric:
    extra = 0
    for _ in range(_ATTEMPTS):
        with mp.extraprec(extra):
            try:
                parts = terms(point)
            except ZeroDivisionError:  # a pole, or 0 / 0: what doubles would answer with NaN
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


def settled(formula: Callable[[], Numeric], integral: Callable[[], Numeric], fallback: bool) -> Numeric:
    """A positive value, at precisions that double until two of them agree; or else `integral`."""
    before = mp.zero
    for doublings in range(_ATTEMPTS):
        with mp.workprec(mp.prec << doublings):
            try:
                after = formula()
            except (ZeroDivisionError, ValueError) as error:
                if isinstance(error, ValueError) and "pole" not in str(error):
                    raise
                continue
            if abs(after - before) < mp.ldexp(abs(after), -wanted_bits() - 16):
                return after
            before = after
    return integral() if fallback else mp.nan


def closed_form(
    factor: Numeric,
    terms: Terms,
    point: Numeric,
    integral: partial[Numeric],
    fallback: bool,
    abscissa: Callable[..., Numeric] | None = None,
) -> Numeric:
    """`factor` times the sum of `terms(point)`.

    Points out of reach, and real ones from the abscissa down, go to `integral`; without `fallback` they are NaN.
    """
    if not point:
        return point
    real = isinstance(point, mp.mpf)
    if mp.isfinite(point) and not (real and abscissa and point <= abscissa(**integral.keywords)):
        total = factor * _sum(terms, point)
        if not mp.isnan(total):
            return total.real if real else total
    return integral(point) if fallback else mp.nan
