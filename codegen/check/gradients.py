"""References for gradients: differences of the defining integrands over a step far below the tolerance.

A derivative's error is measured against the larger of itself and the transform per unit of that argument.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache, partial
from typing import Any

from mpmath import mp

from .case import Case, Expected, of_terms
from .compositions import COMPOSITIONS
from .line_integral import Function, ReferenceFailure, between

Fields = dict[str, Expected]

# The mixtures' normal integrals are checked with their transforms, and written out here.
_TRANSFORMS: dict[str, Callable[[Case], Any]] = {
    "gaussian": lambda c: of_terms(-c.mu * c.t * c.u, c.exponent(c.u * (c.theta - c.u / 2))),
    "constant": lambda c: of_terms(
        -c.mu * c.t * c.u, c.t * (c.sigma * c.u) ** 2 / 2, c.up(c.kappa1 * c.u), c.down(-c.kappa2 * c.u)
    ),
    **{name: COMPOSITIONS[f"{name}_log_laplace"] for name in ("sum", "time_changed", "leveraged", "sato")},
}
_SCALES = {"u", "v", "t", "speed"}  # arguments whose unit is their own size


def _step(case: Case) -> Any:
    return mp.mpf(10) ** -(case.digits + 4)


def _of_a_clock(case: Case) -> Fields:
    clock, kernel, given, digits = case.clock, case.kernel, case.given, case.digits
    if (
        clock.clock.form.branched
        and not case.u.imag
        and case.u.real * kernel.largest(case.n) <= -clock.scale(given)
    ):
        raise ReferenceFailure("a gradient has no reference on the cut")
    exponent = clock.exponent(given)
    base = cache(lambda v: exponent(case.u * v))
    value = kernel.mean(base, case.n, digits)

    def slope(moved: Function, step: Any, unit: Any) -> Expected:
        found = kernel.mean(lambda v: (moved(v) - base(v)) / step, case.n, digits)
        return Expected(case.t * found, case.t * abs(value) / unit)

    unit = abs(case.u) or clock.scale(given)
    fields = {"value": Expected(case.t * value), "t": Expected(value)}
    fields["u"] = slope(lambda v: exponent((case.u + unit * _step(case)) * v), unit * _step(case), unit)
    for symbol, domain in clock.clock.definition.parameters.items():
        here = given[symbol.name]
        size = here if domain.start == 0 and domain.left_open else 1
        step = _step(case) * (-size if domain.end.is_finite and here == float(domain.end) else size)
        other = clock.exponent({**given, symbol.name: here + step})
        fields[symbol.name] = slope(lambda v, other=other: other(case.u * v), step, size)  # type: ignore[misc]
    return fields


def _in_degree(case: Case) -> Fields:
    exponent = case.clock.exponent(case.given)
    found = case.kernel.mean_slope(lambda v: exponent(case.u * v), case.n, _step(case), case.digits)
    return {"n": Expected(case.t * found, abs(_remembered(_of_a_clock, case)["value"].value))}


def _moves(case: Case) -> dict[str, tuple[Case, Any]]:
    """The case with plain functions, as "value"; and with each number or parameter moved, by that unit's step."""

    def plain(function: Callable[..., Any], parameter: str = "", step: Any = 0) -> Callable[..., Any]:
        return lambda *points: (found := function(*points))["value"] + step * found.get(parameter, 0)

    given = {name: plain(value) if callable(value) else value for name, value in case.given.items()}
    changes: dict[str, tuple[dict[str, Any], Any]] = {"value": ({}, mp.one)}
    for name, value in case.given.items():
        if callable(value):
            changes[f"{name}.p"] = {name: plain(value, "p", _step(case))}, mp.one
        elif name != "s":
            unit = (abs(value) if name in _SCALES else 0) or mp.one
            changes[name] = {name: value + unit * _step(case)}, unit
    return {name: (replace(case, given=given | change), unit) for name, (change, unit) in changes.items()}


def _of_a_composition(family: str, case: Case) -> Fields:
    def at(moved: Case) -> Expected:
        found = _TRANSFORMS[family](moved)
        return found if isinstance(found, Expected) else Expected(found)

    moves = _moves(case)
    base = at(moves.pop("value")[0])
    size = max(abs(base.value), base.scale) or _step(case) ** 0.1
    return {"value": base} | {
        name: Expected((at(moved).value - base.value) / (unit * _step(case)), size / unit)
        for name, (moved, unit) in moves.items()
    }


def _of_ornstein_uhlenbeck(case: Case) -> Fields:
    """On the straight segment, with time as a share of t."""

    def density(c: Case, share: Any) -> Any:
        added, whole = (-mp.expm1(-c.speed * time) / c.speed for time in (share * c.t, c.t))
        driver = c.given.get("driver") or c.clock.exponent(c.given)
        return c.speed * c.t * driver(c.v + c.u * added) - c.start * c.u * whole

    moves = _moves(case)
    base = cache(partial(density, moves.pop("value")[0]))
    size = max(abs(base(mp.mpf(share))) for share in (0, 0.5, 1)) or _step(case) ** 0.1
    fields = {"value": Expected(between(base, [0, 1], size, case.digits), size)}
    for name, (moved, unit) in moves.items():
        change = partial(lambda c, share: (density(c, share) - base(share)) / _step(case), moved)
        fields[name] = Expected(between(change, [0, 1], size, case.digits) / unit, size / unit)
    return fields


@dataclass(frozen=True)
class _Request:
    key: tuple[Any, ...]
    case: Case = field(compare=False)


@lru_cache(maxsize=256)
def _computed(fields: Callable[[Case], Fields], request: _Request) -> Fields:
    # A difference loses the digits of its step, and again where a parameter's end is a removable singularity.
    with mp.extradps(2 * request.case.digits):
        return fields(request.case)


def _remembered(fields: Callable[[Case], Fields], case: Case) -> Fields:
    """Every mutant's result is held against the same values, and both back ends' are."""
    case = replace(case, digits=20) if case.digits == 15 else case
    key = (case.clocks.get(case.module), *case.given.items(), case.digits)
    return _computed(fields, _Request(key, case))


def _pairs(
    fields: Callable[[Case], Fields], case: Case, result: Mapping[str, Any]
) -> list[tuple[Any, Expected]]:
    expected = _remembered(fields, case) | (_remembered(_in_degree, case) if "n" in result else {})
    if expected.keys() - {"t"} != result.keys() - {"t"}:
        raise ReferenceFailure(f"the fields should be {', '.join(expected)}")
    return [(value, expected[name]) for name, value in result.items()]


GRADIENTS: dict[str, Callable[[Case, Mapping[str, Any]], list[tuple[Any, Expected]]]] = {
    "log_laplace_gradient": partial(_pairs, _of_a_clock),
    "ou_log_laplace_gradient": partial(_pairs, _of_ornstein_uhlenbeck),
    "ou_log_laplace_n0_gradient": partial(_pairs, _of_ornstein_uhlenbeck),
    **{
        f"{name}_log_laplace_gradient": partial(_pairs, partial(_of_a_composition, name))
        for name in _TRANSFORMS
    },
}
