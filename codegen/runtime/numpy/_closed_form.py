"""A closed form where doubles can hold it to 1e-12, and the integral that it equals elsewhere."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from ._elementary import as_complex
from ._estimates import MOST_ERROR, Estimate, best_of, reported_errors
from ._evaluator import Numeric, arrays_among, at_places
from ._exponent import in_chunks

_OF_A_TERM = 1e-15
_NUDGE = 1 + 2.0**-51
_GOOD_ENOUGH = 2e-13
_CHUNK = 32768  # each chunk sets up its own contours

Terms = Callable[[Numeric], Sequence[Numeric]]


def _sum(factor: Numeric, terms: Terms, points: np.ndarray) -> Estimate:
    """The error comes from the terms' own, and from how far the sum moves with the last bits of the point."""
    with reported_errors() as reported:
        parts = terms(np.array([points, points * _NUDGE]))
    total, magnitude, worst = (
        np.broadcast_to(each, (2, *points.shape))
        for each in (
            sum(parts),
            sum(map(np.abs, parts)),
            np.max(np.broadcast_arrays(_OF_A_TERM, *reported), axis=0),
        )
    )
    errors = magnitude[0] * worst[0] + np.abs(total[1] - total[0]) / 2
    return Estimate(total[0], errors).times(factor)


def _by_itself(
    factor: Numeric, terms: Terms, series: Terms | None, points: np.ndarray, whole: bool = False
) -> np.ndarray:
    """Terms that hold arrays of parameters need the points `whole`."""
    # Just above the axis, no step can put a point on the wrong side of the cut.
    lift = np.where(points.real < 0, -1e-30 * points.real, 0)
    above = as_complex(points.real, np.where(points.imag == 0, lift, np.abs(points.imag)))
    found = _sum(factor, terms, above)
    errors = found.relative_errors()
    values = np.where(errors <= MOST_ERROR, found.values, np.nan)
    # The series stands in for terms that cancel, and not for ones that fail.
    cancels = (errors > _GOOD_ENOUGH) & (np.isfinite(found.values) | (np.abs(points) < 1e-200))
    if series and cancels.any():
        if whole:
            other = _sum(1, series, np.where(cancels, above, 0))
        else:
            other = best_of(above, [(cancels, partial(_sum, 1, series))])
        better = cancels & (other.relative_errors() <= np.minimum(errors, MOST_ERROR))
        values = np.where(better, other.values, values)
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
    if arrays := arrays_among(integral.keywords):
        points = np.broadcast_arrays(points, *arrays.values())[0]
        values = _by_itself(factor, terms, series, points.astype(complex), whole=True)
        values = values if np.iscomplexobj(points) else values.real.copy()
    else:
        values = in_chunks(partial(_by_itself, factor, terms, series), points, _CHUNK)
    values[points == 0] = 0
    if abscissa and not np.iscomplexobj(points):
        values[points <= abscissa(**integral.keywords)] = np.nan
    unsound = np.isnan(values) & ~np.isnan(points)
    if fallback and unsound.any():
        values[unsound] = at_places(integral, points, unsound)
    return values
