"""Argument checks that name the argument and its range."""

import math
import numbers
from typing import Any


def finite(name: str, value: Any) -> float:
    try:
        number = math.nan if isinstance(value, str | bytes | bool | complex) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise ValueError(f"{name} must be a finite real number, not {value!r:.60}")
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
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or not low <= int(value) <= high:
        raise ValueError(f"{name} must be a whole number from {low} to {high:,}, not {value!r:.60}")
    return int(value)
