# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Argument checks and broadcasting for NumPy evaluators."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Number
from typing import Any, TypeAlias

import numpy as np

from .._domains import (
    ComplexPoints,
    Domain,
    F,
    Flags,
    Functions,
    Integers,
    Interval,
    OneOf,
    checked_by,
    refusal,
)
from .._partials import Derivatives, is_gradient
from ..errors import AccuracyError

# A number or an array of them. The shape of a result follows the arguments, which types cannot say.
Numeric: TypeAlias = Any

_OUT_OF_RANGE = "the result, or a step towards it, is beyond the range of doubles; use the mpmath back end"


def _array(name: str, domain: Domain, value: Any) -> np.ndarray:
    try:
        array = np.asarray(value)
        if array.dtype == object and all(isinstance(item, Number) for item in array.flat):
            array = array.astype(complex)
            array = array if array.imag.any() else array.real
    except (ValueError, TypeError, OverflowError):
        raise refusal(name, domain, value) from None
    if array.dtype.kind == "c" and isinstance(domain, ComplexPoints):
        return array.astype(complex, copy=False)
    if array.dtype.kind not in "iuf":
        raise refusal(name, domain, value)
    return array.astype(float, copy=False)


def _checked(name: str, domain: Domain, value: Any) -> Any:
    if isinstance(domain, OneOf | Functions | Flags):
        if not domain.holds(value):
            raise refusal(name, domain, value)
        return domain.checked(value, _one_number) if isinstance(domain, OneOf) else value
    if isinstance(domain, ComplexPoints):
        return _array(name, domain, value)
    if isinstance(domain, Interval) and domain.points:
        array = _array(name, domain, value)
        outside = ~(domain.holds(array) | np.isnan(array))
        if outside.any():
            raise refusal(name, domain, array[outside].flat[0])
        return array
    if not isinstance(value, float) and not (type(value) is int and abs(value) < 2**53):
        value = _array(name, domain, value)
        if value.ndim:
            if not _stays_whole(domain) or (inside := domain.holds(value)).all():
                return value  # if it is taken a value at a time, it is checked then
            value = value[~inside][0]
    if not domain.holds(float(value)):
        raise refusal(name, domain, int(value) if abs(value) < 1e15 and value % 1 == 0 else value)
    return int(value) if isinstance(domain, Integers) else np.float64(value)


def _one_number(name: str, domain: Domain, value: Any) -> Any:
    if np.ndim(value):
        raise ValueError(f"{name} belongs to the kernel, and must be one number")
    return _checked(name, domain, value)


def _is_of_points(domain: Domain) -> bool:
    return isinstance(domain, ComplexPoints) or (isinstance(domain, Interval) and domain.points)


def _stays_whole(domain: Domain) -> bool:
    return isinstance(domain, Interval) and domain.arrays


def arrays_of(domain: Interval) -> Interval:
    """For a parameter that merely enters the arithmetic, so that the function takes an array of it whole."""
    return replace(domain, arrays=True)


def arrays_among(arguments: Mapping[str, Any]) -> dict[str, np.ndarray]:
    return {name: value for name, value in arguments.items() if isinstance(value, np.ndarray)}


def at_places(function: partial[Numeric], points: np.ndarray, places: np.ndarray) -> Numeric:
    """At points[places], with the entries of its parameters that go with them."""
    arrays = arrays_among(function.keywords)
    chosen = {name: np.broadcast_to(array, points.shape)[places] for name, array in arrays.items()}
    return function(points[places], **chosen)


class _Divided(Exception):
    """A condition holds for some entries of the parameters and not for others."""


def uniformly(condition: Numeric) -> bool:
    """The condition of a branch. Where entries differ in it, the evaluator starts again with each side."""
    if not isinstance(condition, np.ndarray):
        return bool(condition)
    if (some := bool(condition.any())) and not condition.all():
        raise _Divided(condition)
    return some


def _common_shape(arguments: Mapping[str, Any]) -> tuple[int, ...]:
    arrays = arrays_among(arguments)
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise ValueError(f"the shapes of the arguments do not broadcast: {shapes}") from None


def _in_groups(
    function: Callable[..., Any], domains: Mapping[str, Domain], arguments: dict[str, Any], keys: list[Any]
) -> Any:
    """One call for each distinct combination of the `keys`, which include every parameter that cannot stay whole."""
    shape = _common_shape(arguments)
    if 0 in shape:
        return np.empty(shape)
    flat = {name: np.broadcast_to(array, shape).ravel() for name, array in arrays_among(arguments).items()}
    table = np.array([np.broadcast_to(key, shape).ravel() for key in keys])
    order = np.lexsort(table)
    table = table[:, order]
    groups = np.split(order, np.flatnonzero((table[:, 1:] != table[:, :-1]).any(axis=0)) + 1)

    def share(name: str, group: np.ndarray) -> Any:
        domain = domains[name]
        if _is_of_points(domain) or (_stays_whole(domain) and len(group) > 1):
            return flat[name][group]
        return float(flat[name][group[0]])

    results = [
        _run(function, domains, arguments | {name: share(name, group) for name in flat}) for group in groups
    ]

    def gather(parts: Sequence[Any]) -> Any:
        if isinstance(parts[0], Derivatives):
            return Derivatives({name: gather([part[name] for part in parts]) for name in parts[0]})
        ordered = np.concatenate([np.broadcast_to(p, g.shape) for p, g in zip(parts, groups, strict=True)])
        values = np.empty_like(ordered)
        values[order] = ordered
        return values.reshape(shape)

    if isinstance(results[0], tuple):
        return type(results[0])(*map(gather, zip(*results, strict=True)))
    return gather(results)


def _run(function: Callable[..., Any], domains: Mapping[str, Domain], arguments: dict[str, Any]) -> Any:
    varying, has_arrays, has_points = [], False, False
    for name, domain in domains.items():
        value = arguments[name] = _checked(name, domain, arguments[name])
        if isinstance(value, np.ndarray):
            if _is_of_points(domain):
                has_points = True
            elif _stays_whole(domain):
                has_arrays = True
            else:
                varying.append(value)
    if varying:
        return _in_groups(function, domains, arguments, varying)
    shape = _common_shape(arguments) if has_arrays else ()
    try:
        with np.errstate(all="ignore"):
            result = function(**arguments)
    except _Divided as divided:
        return _in_groups(function, domains, arguments, [*divided.args])
    if is_gradient(result):
        return _as_gradient(result._replace(value=_filled(result.value, shape, arguments)))
    if hasattr(result, "_fields"):
        fields = [_filled(field, shape, arguments) for field in result]
        if not np.isfinite(fields).all():
            raise AccuracyError(_OUT_OF_RANGE)
        return result._make(field if shape or isinstance(field, int) else float(field) for field in fields)
    result = np.asarray(_filled(result, shape, arguments))
    if result.dtype.kind not in "fc":
        result = result.astype(float)
    # Among points a NaN stays in its place.
    is_strict = not result.ndim or (has_arrays and not has_points)
    unanswered = is_strict and _has_nan(result) and arguments.get("fallback", True)
    if unanswered and not any(map(_has_nan, arguments.values())) and not _is_given_nan(function, arguments):
        raise AccuracyError(_OUT_OF_RANGE)
    return result[()]


def _filled(value: Any, shape: tuple[int, ...], arguments: Mapping[str, Any]) -> Any:
    """An array of its own in the arguments' shape, though it may not depend on them all, or be one of them."""
    if not shape or (np.shape(value) == shape and not any(value is each for each in arguments.values())):
        return value
    return np.array(np.broadcast_to(value, np.broadcast_shapes(np.shape(value), shape)))


def _as_gradient(result: Any) -> Any:
    """Every derivative in the value's shape, and NaN where the value is not finite."""
    value = np.asarray(result.value)
    lost = ~np.isfinite(value)
    is_plain = not lost.any()

    def shaped(part: Any) -> Any:
        if isinstance(part, Derivatives):
            return part.map(shaped)
        if is_plain and isinstance(part, np.ndarray) and part.shape == value.shape:
            return part[()]
        return np.where(lost, np.nan, part)[()]

    return type(result)(value[()], *map(shaped, result[1:]))


def _has_nan(value: Any) -> bool:
    if not isinstance(value, np.ndarray):
        return False
    return bool(np.isnan(value).any() if value.ndim else np.isnan(value))


def _is_given_nan(function: Callable[..., Any], arguments: dict[str, Any]) -> bool:
    """Whether one of the caller's functions returns NaN. That is rare, so they are watched in a second run."""
    returned = []

    def watched(given: Callable[..., Any], *points: Any) -> Any:
        returned.append(given(*points))
        return returned[-1]

    if functions := {name: partial(watched, value) for name, value in arguments.items() if callable(value)}:
        with np.errstate(all="ignore"):
            function(**arguments | functions)
    return any(np.isnan(value).any() for value in returned)


def evaluator(**domains: Domain) -> Callable[[F], F]:
    """Hold a function to its domain, and let every numeric argument be an array."""
    return checked_by(_run, domains)
