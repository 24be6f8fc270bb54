"""Argument checks that name the argument and its range."""

import math
import numbers
import reprlib
from typing import Any

import numpy as np

from ._arrays import Floats, real_array

MOST_VALUES = 10**9  # in one array


def shown(value: object) -> str:
    """The start of a value's `repr`, for a message."""
    try:
        return reprlib.repr(value)[:60]
    except ValueError:
        return "a number of thousands of digits"


def finite(name: str, value: Any) -> float:
    plain = _unwrapped(value)
    try:
        number = math.nan if isinstance(plain, str | bytes | bool | complex) else float(plain)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{name} must be a finite real number, not {shown(value)}")
    return number


def positive(name: str, value: Any) -> float:
    if (number := finite(name, value)) <= 0:
        raise ValueError(f"{name} must be above 0, not {number}")
    return number


def non_negative(name: str, value: Any) -> float:
    if (number := finite(name, value)) < 0:
        raise ValueError(f"{name} must be at least 0, not {number}")
    return number


def whole(name: str, value: Any, low: int, high: int) -> int:
    """Whatever type holds it, so 2.0 and 1e4 count, but for a truth value."""
    plain = _unwrapped(value)
    is_number = isinstance(plain, numbers.Real) and not isinstance(plain, bool)
    if not (is_number and low <= plain <= high and plain == int(plain)):
        raise ValueError(f"{name} must be a whole number from {low} to {high:,}, not {shown(value)}")
    return int(plain)


def shape(size: Any, most: int) -> tuple[int, ...]:
    """That of draws, from SciPy's argument `size`."""
    given = size.tolist() if isinstance(size, np.ndarray) else size
    lengths = () if given is None else given if isinstance(given, tuple | list) else (given,)
    found = tuple(whole("size", length, 0, most) for length in lengths)
    whole("size", math.prod(found), 0, most)
    return found


def level(name: str, value: Any) -> float:
    if not 0.5 <= (number := finite(name, value)) < 1:
        raise ValueError(f"{name} must lie in [0.5, 1), such as 0.99 for the worst 1%, not {number:g}")
    return number


def reals(name: str, values: Any) -> Floats:
    return real_array(name, values, MOST_VALUES, lenient=True)


def _unwrapped(value: Any) -> Any:
    """The Python number in a NumPy scalar or in an array of no dimension."""
    return value.item() if isinstance(value, np.generic | np.ndarray) and not value.ndim else value
