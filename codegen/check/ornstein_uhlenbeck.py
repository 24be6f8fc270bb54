"""References for the Ornstein-Uhlenbeck clock, by quadrature in time. The evaluators leave that path."""

from collections.abc import Callable
from typing import Any

from mpmath import mp

from .case import Case, Expected
from .line_integral import Function, over_line


def _added(case: Case, time: Any) -> Any:
    return -mp.expm1(-case.speed * time) / case.speed


def _over(length: Any, function: Function, digits: int) -> Any:
    """From 0 to `length`, with both ends pushed out to infinity."""

    def stretched(r: Any) -> Any:
        odds = mp.exp(r)
        return function(length * odds / (1 + odds)) * odds / (1 + odds) ** 2

    return length * over_line(stretched, digits)


def over_time(case: Case, function: Callable[[Any, Any], Any], cut: Any) -> Any:
    """speed times the integral of function(v + u e(s), e(s)), continued analytically beyond a `cut`."""
    v, u, end = case.v, case.u, case.v + case.u * _added(case, case.t)

    def at_time(s: Any) -> Any:
        return function(v + u * (added := _added(case, s)), added)

    def at_point(point: Any) -> Any:
        return function(point, (point - v) / u) / (v + u / case.speed - point)

    if (v.imag < 0) != (end.imag < 0) and cut((end * v.imag - v * end.imag).real / (v.imag - end.imag)):
        return _over(end, at_point, case.digits) - _over(v, at_point, case.digits)
    return case.speed * _over(case.t, at_time, case.digits) if case.t else mp.zero


def on_the_cut(driver: Function) -> Callable[[Any], bool]:
    return lambda x: bool(x < 0 and (mp.mpmathify(driver(x)).imag or not 0 < driver(x).real < mp.inf))


def joint_transform(case: Case, driver: Function, cut: Callable[[Any], bool]) -> Expected:
    ends = case.v, case.v + case.u * _added(case, case.t)
    if case.t and isinstance(ends[1], mp.mpf) and any(map(cut, ends)):
        return Expected(mp.inf)
    own = -case.start * case.u * _added(case, case.t)
    driven = over_time(case, lambda point, _: driver(point), cut)
    return Expected(own + driven, max(abs(own), abs(driven)))


def _of_a_clock(case: Case) -> Expected:
    return joint_transform(case, case.clock.exponent(case.given), lambda x: x < -case.clock.scale(case.given))


def _cumulant(case: Case) -> Any:
    order = int(case.m + case.k)
    if not order:
        return case.cumulant(0) * case.speed * case.t
    mean = _over(case.t, lambda s: _added(case, s) ** case.m, case.digits) if case.t else 0
    own = case.start * _added(case, case.t) if case.m == order == 1 else 0
    return own + case.cumulant(order) * case.speed * mean


ORNSTEIN_UHLENBECK: dict[str, Callable[[Case], Any]] = {
    "ou_log_laplace": lambda c: joint_transform(c, c.driver, on_the_cut(c.driver)),
    "ou_log_laplace_n0": _of_a_clock,
    "ou_cumulant": _cumulant,
}
