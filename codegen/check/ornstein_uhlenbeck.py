"""References for the Ornstein-Uhlenbeck clock, by quadrature in time. The evaluators leave that path."""

from collections.abc import Callable
from typing import Any

from mpmath import mp

from .case import Case, Expected
from .line_integral import Function, over_line


def _added(case: Case, time: Any) -> Any:
    return -mp.expm1(-case.speed * time) / case.speed


def _over(length: Any, function: Callable[[Any, Any], Any], digits: int) -> Any:
    """From 0 to `length`, with both ends pushed out to infinity. The function gets the place and what is left."""

    def stretched(r: Any) -> Any:
        odds = mp.exp(r)
        left = length / (1 + odds)
        return function(left * odds, left) * left * odds / (1 + odds)

    return over_line(stretched, digits)


def _over_time(case: Case, driver: Function, cut: Callable[[Any], bool]) -> Any:
    """speed times the integral of driver(v + u e(s)); by way of 0 where that segment would cross the cut."""
    v, u, end = case.v, case.u, case.v + case.u * _added(case, case.t)

    def out_to(point: Any, time: Any) -> Any:
        """With the point as the variable, speed ds is its change over what it has yet to travel."""
        ahead = u * mp.exp(-case.speed * time) / case.speed
        return _over(point, lambda place, left: driver(place) / (ahead + left), case.digits)

    if (v.imag < 0) != (end.imag < 0) and cut((end * v.imag - v * end.imag).real / (v.imag - end.imag)):
        return out_to(end, case.t) - out_to(v, 0)
    return case.speed * _over(case.t, lambda s, _: driver(v + u * _added(case, s)), case.digits)


def _on_the_cut(driver: Function) -> Callable[[Any], bool]:
    return lambda x: bool(x < 0 and (mp.mpmathify(driver(x)).imag or not 0 < driver(x).real < mp.inf))


def _joint_transform(case: Case, driver: Function, cut: Callable[[Any], bool]) -> Expected:
    ends = case.v, case.v + case.u * _added(case, case.t)
    if case.t and isinstance(ends[1], mp.mpf) and any(map(cut, ends)):
        return Expected(mp.inf)
    own = -case.start * case.u * _added(case, case.t)
    driven = _over_time(case, driver, cut)
    return Expected(own + driven, max(abs(own), abs(driven)))


def _of_a_clock(case: Case) -> Expected:
    return _joint_transform(
        case, case.clock.exponent(case.given), lambda x: x < -case.clock.scale(case.given)
    )


def _cumulant(case: Case) -> Any:
    order = int(case.m + case.k)
    if not order:
        return case.cumulant(0) * case.speed * case.t
    mean = _over(case.t, lambda s, _: _added(case, s) ** case.m, case.digits)
    own = case.start * _added(case, case.t) if case.m == order == 1 else 0
    return own + case.cumulant(order) * case.speed * mean


ORNSTEIN_UHLENBECK: dict[str, Callable[[Case], Any]] = {
    "ou_log_laplace": lambda c: _joint_transform(c, c.driver, _on_the_cut(c.driver)),
    "ou_log_laplace_n0": _of_a_clock,
    "ou_cumulant": _cumulant,
}
