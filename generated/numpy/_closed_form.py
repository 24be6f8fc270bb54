# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""A closed form where doubles can hold it to 1e-12, and the integral that it equals elsewhere."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ._elementary import as_complex
from ._estimates import MOST_ERROR, Estimate, best_of, reported_errors
from ._evaluator import Numeric
from ._exponent import in_chunks

_OF_A_TERM = 1e-15
_NUDGE = 1 + 2.0**-51
_GOOD_ENOUGH = 2e-13
_CHUNK = 32768  # each chunk sets up its own contours

Terms = Callable[[Numeric], Sequence[Numeric]]


def _sum(factor: Numeric, terms: Terms, points: np.ndarray) -> Estimate:
    """The error comes from the terms' own, and from how far the sum moves with the last bits of the point."""
    count = len(points)
    with reported_errors() as reported:
        parts = terms(np.concatenate([points, points * _NUDGE]))
    total, magnitude, worst = (
        np.broadcast_to(each, 2 * count)
        for each in (
            sum(parts),
            sum(map(np.abs, parts)),
            np.max(np.broadcast_arrays(_OF_A_TERM, *reported), axis=0),
        )
    )
    errors = (magnitude * worst)[:count] + np.abs(total[count:] - total[:count]) / 2
    return Estimate(total[:count], errors).times(factor)


def _by_itself(factor: Numeric, terms: Terms, series: Terms | None, points: np.ndarray) -> np.ndarray:
    # Just above the axis, no step can put a point on the wrong side of the cut.
    lift = np.where(points.real < 0, -1e-30 * points.real, 0)
    above = as_complex(points.real, np.where(points.imag == 0, lift, np.abs(points.imag)))
    found = _sum(factor, terms, above)
    errors = found.relative_errors()
    values = np.where(errors <= MOST_ERROR, found.values, np.nan)
    if series:
        # The series stands in for terms that cancel, and not for ones that fail.
        cancels = (errors > _GOOD_ENOUGH) & (np.isfinite(found.values) | (np.abs(points) < 1e-200))
        other = best_of(above, [(cancels, partial(_sum, 1, series))])
        values = np.where(other.relative_errors() <= np.minimum(errors, MOST_ERROR), other.values, values)
    return np.where(np.signbit(points.imag), values.conj(), values)


def closed_form(
    factor: Numeric,
    terms: Terms,
    points: np.ndarray,
    integral: partial[Numeric],
    fallback: bool,
    series: Terms | None = None,
    abscissa: Callable[..., Numeric] | None = None,
) -> np.ndarray:
    """`factor` times the sum of `terms`, or the sum of `series` where those cancel.

    Unsound points, and real ones from the abscissa down, go to `integral`; without `fallback` they are NaN.
    """
    values = in_chunks(partial(_by_itself, factor, terms, series), points, _CHUNK)
    values[points == 0] = 0
    if abscissa and not np.iscomplexobj(points):
        values[points <= abscissa(**integral.keywords)] = np.nan
    unsound = np.isnan(values) & ~np.isnan(points)
    if fallback and unsound.any():
        values[unsound] = integral(points[unsound])
    return values
