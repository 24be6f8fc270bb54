# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The derivatives of a caller's functions, as the gradients of composed transforms take them."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from .._partials import Derivatives, Partials, RelaxationPartials, partials, vanishing
from ._composition import require_ordered
from ._elementary import expm1
from ._evaluator import Numeric
from ._precision import mp
from ._relaxation import along_relaxation


def partials_at(function: Callable[..., Any], point: Numeric, *more: Numeric) -> Partials:
    """The value is +inf at -inf and NaN at NaN, without the function being asked."""
    if not mp.isnan(point) and point != mp.ninf:
        return partials(function, point, *more)
    found = partials(function, *[mp.zero] * (1 + len(more)))
    return found._replace(value=-point)


def partials_before(
    later: Partials, function: Callable[..., Any], point: Numeric, s: Numeric, t: Numeric
) -> Partials:
    """What an increment over (s, t] takes away from `later`: nothing at s = 0, and never an infinity."""
    require_ordered(s, t)
    return partials_at(function, point) if s and later.value != mp.inf else vanishing(later)


def power_log(base: Numeric, power: Numeric) -> Numeric:
    """base**power * log(base), which is 0 at 0."""
    return base**power * mp.log(base) if base else base


def partials_over_relaxation(
    function: Callable[..., Any], v: Numeric, step: Numeric, age: Numeric
) -> RelaxationPartials:
    at = cache(partial(partials_at, function))  # the integrals share most of their nodes

    def integral(part: Callable[[Partials, Numeric], Numeric]) -> Numeric:
        return along_relaxation(lambda x, y: part(at(x), y), lambda x: at(x).value, v, step, age)

    def in_parameter(name: str) -> Numeric:
        return integral(lambda found, _: found.others[name])

    at_end = at(v - step * expm1(-age))
    return RelaxationPartials(
        value=integral(lambda found, _: found.value),
        v=integral(lambda found, _: found.u),
        step=integral(lambda found, y: found.u * y),
        age=at_end.value,
        others=Derivatives({name: in_parameter(name) for name in at_end.others}),
    )
