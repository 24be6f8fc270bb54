"""The derivatives of a caller's functions, as the gradients of composed transforms take them."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._partials import Derivatives, Partials, RelaxationPartials, partials, vanishing
from ._composition import require_ordered
from ._evaluator import Numeric
from ._relaxation import integrals_over_relaxation


def partials_at(function: Callable[..., Any], point: Numeric, *more: Numeric) -> Partials:
    """The value is +inf at -inf and NaN at NaN, without the function being asked."""
    if np.isfinite(point).all():
        return partials(function, point, *more)
    diverges = point == -np.inf
    settled = diverges | np.isnan(point)
    found = partials(function, *(np.where(settled, 0, each) for each in (point, *more)))
    return found._replace(value=np.where(settled, np.where(diverges, np.inf, np.nan), found.value))


def partials_before(
    later: Partials, function: Callable[..., Any], point: Numeric, s: Numeric, t: Numeric
) -> Partials:
    """What an increment over (s, t] takes away from `later`: nothing at s = 0, and never an infinity."""
    require_ordered(s, t)
    if not np.ndim(s) and not s:
        return vanishing(later)
    found = partials_at(function, point)
    return found._replace(value=np.where(later.value == np.inf, 0, found.value))


def power_log(base: Numeric, power: Numeric) -> Numeric:
    """base**power * log(base), which is 0 at 0."""
    return np.where(base > 0, base**power * np.log(base), 0)


def partials_over_relaxation(
    function: Callable[..., Any], v: Numeric, step: Numeric, age: Numeric
) -> RelaxationPartials:
    def rows(points: np.ndarray) -> list[Numeric]:
        found = partials(function, points)
        return [found.value, *found.others.values(), found.u, found.u]

    at_end = partials_at(function, v - step * np.expm1(-age))
    value, *others, in_v, in_step = integrals_over_relaxation(rows, v, step, age, weighted=True)
    named = Derivatives(zip(at_end.others, others, strict=True))
    return RelaxationPartials(value, in_v, in_step, at_end.value, named)
