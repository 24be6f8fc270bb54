# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Real roots and extrema of small polynomials, in the arithmetic of their coefficients (lowest first)."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

from .errors import NoSolutionError

ON_THE_BOUND = "the moments lie on the bound for a solution, to within rounding"


def value_at(coefficients: Sequence[Any], x: Any) -> Any:
    total = 0 * x
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def _bisect(coefficients: Sequence[Any], low: Any, high: Any) -> Any:
    negative_below = value_at(coefficients, low) < 0
    while True:
        # Geometric means cross many magnitudes quickly.
        middle = low**0.5 * high**0.5 if high > 4 * low else (low + high) / 2
        if not low < middle < high:
            return middle
        if (value_at(coefficients, middle) < 0) == negative_below:
            low = middle
        else:
            high = middle


def _positive_roots(coefficients: Sequence[Any]) -> list[Any]:
    """The sign changes on (0, inf), ascending. At most one lies between two turning points."""
    powers = [power for power, coefficient in enumerate(coefficients) if coefficient != 0]
    if len(powers) < 2:
        return []
    coefficients = coefficients[powers[0] : powers[-1] + 1]
    largest = max(map(abs, coefficients))
    low = abs(coefficients[0]) / largest / 4  # Cauchy's bounds
    high = 4 * largest / abs(coefficients[-1])
    turns = _positive_roots([power * coefficient for power, coefficient in enumerate(coefficients)][1:])
    marks = [low, *(turn for turn in turns if low < turn < high), high]
    return [
        _bisect(coefficients, left, right)
        for left, right in pairwise(marks)
        if (value_at(coefficients, left) < 0) != (value_at(coefficients, right) < 0)
    ]


def first_crossing(left: Any, first: Sequence[Any], right: Any, second: Sequence[Any]) -> Any:
    """The smallest x >= 0 at which `left` times the first polynomial is `right` times the second."""
    coefficients = [left * one - right * other for one, other in zip(first, second, strict=True)]
    if coefficients[0] == 0:
        return 0 * coefficients[0]
    roots = _positive_roots(coefficients)
    if not roots:
        raise NoSolutionError(ON_THE_BOUND)
    return roots[0]


def turning_points(numerator: Sequence[Any], denominator: Sequence[Any]) -> list[Any]:
    """Those on (0, inf) of a ratio of polynomials of equal degree, ascending."""
    slope = [0 * numerator[0]] * (2 * len(numerator) - 2)
    for i, upper in enumerate(numerator):
        for j, lower in enumerate(denominator):
            if i != j:
                slope[i + j - 1] = slope[i + j - 1] + (i - j) * upper * lower
    return _positive_roots(slope)


def supremum(numerator: Sequence[Any], denominator: Sequence[Any]) -> Any:
    """The supremum of such a ratio over x >= 0."""
    turns = turning_points(numerator, denominator)
    ends = [numerator[0] / denominator[0], numerator[-1] / denominator[-1]]
    return max(ends + [value_at(numerator, x) / value_at(denominator, x) for x in turns])


def require_above(name: str, value: Any, bound: Any, reason: str) -> None:
    if not value > bound:
        raise NoSolutionError(
            f"no model has these moments: {name} is {float(value):.9g} "
            f"but must exceed {float(bound):.9g}, {reason}"
        )
