"""Argument checks and broadcasting for NumPy evaluators."""

from collections.abc import Callable, Mapping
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
    if isinstance(domain, Interval) and (
        domain.points or (domain.arrays and not isinstance(value, float | int))
    ):
        array = _array(name, domain, value)
        outside = ~(domain.holds(array) | (np.isnan(array) & domain.points))
        if outside.any():
            raise refusal(name, domain, array[outside].flat[0])
        return array
    if type(value) is not float and not (type(value) is int and abs(value) < 2**53):
        value = _array(name, domain, value)
        if value.ndim:
            return value  # checked one by one as it is broadcast
    if not domain.holds(float(value)):
        raise refusal(name, domain, int(value) if abs(value) < 1e15 and value % 1 == 0 else value)
    return int(value) if isinstance(domain, Integers) else np.float64(value)


def _one_number(name: str, domain: Domain, value: Any) -> Any:
    if np.ndim(value):
        raise ValueError(f"{name} belongs to the kernel, and must be one number")
    return _checked(name, domain, value)


def _broadcast(
    function: Callable[..., Any], domains: Mapping[str, Domain], arguments: dict[str, Any], varying: list[str]
) -> Any:
    """One call for each distinct combination of the `varying` parameters."""
    names = [name for name, value in arguments.items() if isinstance(value, np.ndarray)]
    try:
        arrays = np.broadcast_arrays(*(arguments[name] for name in names))
    except ValueError:
        shapes = ", ".join(f"{name} {arguments[name].shape}" for name in names)
        raise ValueError(f"the shapes of the arguments do not broadcast: {shapes}") from None
    shape = arrays[0].shape
    if not arrays[0].size:
        return np.empty(shape)
    flat = {name: array.ravel() for name, array in zip(names, arrays, strict=True)}
    table = np.array([flat[name] for name in varying])
    order = np.lexsort(table)
    changes = np.flatnonzero((table[:, order[1:]] != table[:, order[:-1]]).any(axis=0)) + 1
    groups = np.split(order, changes)
    results = []
    for group in groups:
        part = {name: float(flat[name][group[0]]) if name in varying else flat[name][group] for name in names}
        results.append(_run(function, domains, arguments | part))

    def gather(parts: list[Any]) -> np.ndarray:
        values = np.concatenate([np.broadcast_to(p, g.shape) for p, g in zip(parts, groups, strict=True)])
        return values[np.argsort(order)].reshape(shape)

    if isinstance(results[0], tuple):
        return type(results[0])(*(gather(list(field)) for field in zip(*results, strict=True)))
    return gather(results)


def _run(function: Callable[..., Any], domains: Mapping[str, Domain], arguments: dict[str, Any]) -> Any:
    varying = []
    for name, domain in domains.items():
        value = arguments[name] = _checked(name, domain, arguments[name])
        takes_arrays = isinstance(domain, ComplexPoints) or (
            isinstance(domain, Interval) and (domain.points or domain.arrays)
        )
        if isinstance(value, np.ndarray) and not takes_arrays:
            varying.append(name)
    if varying:
        return _broadcast(function, domains, arguments, varying)
    with np.errstate(all="ignore"):
        result = function(**arguments)
    if is_gradient(result):
        return _as_gradient(result)
    if hasattr(result, "_fields"):
        if not np.isfinite(result).all():
            raise AccuracyError(_OUT_OF_RANGE)
        return type(result)._make(field if isinstance(field, int) else float(field) for field in result)
    result = np.asarray(result)
    if result.dtype.kind not in "fc":
        result = result.astype(float)
    unanswered = not result.ndim and np.isnan(result) and arguments.get("fallback", True)
    if unanswered and not any(map(_is_nan, arguments.values())) and not _is_given_nan(function, arguments):
        raise AccuracyError(_OUT_OF_RANGE)
    return result[()]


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


def _is_nan(value: Any) -> bool:
    return isinstance(value, np.ndarray) and bool(np.isnan(value))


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
