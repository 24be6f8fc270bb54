# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""What is left of a logarithm or an exponential after its first terms, and the branches of the closed forms."""

import math
from collections.abc import Callable

import numpy as np

from ._elementary import expm1, log1p
from ._evaluator import Numeric

_SMALL = 0.25
_MOST_LOSS = 16
_OF_ATANH = 2 / (2 * np.arange(9)[::-1] + 3)  # (2 atanh(y) - 2 y) / y**3, in y**2
_OF_EXP = np.array([1 / math.factorial(k) for k in range(16, 1, -1)])
_OF_SLOPE = np.array([(k - 1) / math.factorial(k) for k in range(14, 1, -1)])


def _horner(coefficients: np.ndarray, x: Numeric) -> Numeric:
    total = coefficients[0] * x + coefficients[1]
    for coefficient in coefficients[2:]:
        total *= x
        total += coefficient
    return total


def log_remainder(x: Numeric, logarithm: Numeric, degree: int) -> Numeric:
    """`logarithm`, which is log(1 + x) on some branch, less its Taylor polynomial of degree 1 or 2."""
    polynomial = {1: lambda: x, 2: lambda: x - x * x / 2}[degree]()
    result = np.asarray(logarithm - polynomial)
    small = (np.abs(x) < _SMALL) & (np.abs(logarithm) < 1)
    if small.any():
        near = np.broadcast_to(x, result.shape)[small]
        y = near / (2 + near)  # log(1 + x) = 2 atanh(y)
        square = y * y
        series = square * _horner(_OF_ATANH, square)
        result[small] = y * (series - near if degree == 1 else series + near * near / 2)
    return result


def exp_remainder(x: Numeric) -> Numeric:
    """exp(x) - 1 - x, for real x."""
    if not np.ndim(x):
        return x * x * _horner(_OF_EXP, x) if abs(x) < 0.5 else np.expm1(x) - x
    return np.where(np.abs(x) < 0.5, x * x * _horner(_OF_EXP, x), np.expm1(x) - x)


def relaxed_moment(m: int, age: Numeric) -> Numeric:
    """The integral of (y / Y)**m over x in (0, age), where y = 1 - exp(-x) ends at Y."""
    ages = np.ravel(age)[:, None]
    log_share = np.where(ages < 1, np.log(-np.expm1(-ages)), np.log1p(-np.exp(-ages)))
    # It is (age - the first m terms of the series of -log(1 - Y)) / Y**m, or the rest of that series.
    orders = np.arange(1, m + 1)
    result = (ages[:, 0] - (np.exp(orders * log_share) / orders).sum(axis=1)) * np.exp(-m * log_share[:, 0])
    early = (m + 1) * log_share[:, 0] < -0.5
    if early.any():
        orders = np.arange(1, 2 - 38 / log_share[early].max())
        rest = (np.exp(orders * log_share[early]) / (m + 1 + orders)).sum(axis=1)
        result[early] = (1 / (m + 1) + rest) * -np.expm1(-ages[early, 0])
    return np.where(ages[:, 0] > 0, result, 0).reshape(np.shape(age))


def log_along(start: Numeric, x: Numeric) -> Numeric:
    """log(start (1 + x)) - log(start), each on its principal branch."""
    logarithm = log1p(x)
    if np.iscomplexobj(x) and ((start.real < 0) | (x.real < -1)).any():
        total = logarithm.imag + np.angle(start)
        logarithm.imag -= np.where(np.abs(total) > np.pi, np.copysign(2 * np.pi, total), 0)
    return logarithm


def remainder_along(start: Numeric, x: Numeric) -> Numeric:
    """That logarithm less x."""
    return log_remainder(x, log_along(start, x), 1)


def unless_cancelling(careful: Callable[[], Numeric], first: Numeric, *others: Numeric) -> Numeric:
    """The sum of the terms; where it is far below the first, the same value by a slower form."""
    total = sum(others, first)
    sound = np.abs(first) <= _MOST_LOSS * np.abs(total)
    return total if sound.all() else np.where(sound, total, careful())


def complex_root(x: Numeric) -> Numeric:
    return np.sqrt(np.asarray(x, complex))


def root_sum(first: Numeric, second: Numeric, squares_apart: Numeric) -> Numeric:
    """first + second, given first**2 - second**2. Roots from the two sides of the cut would cancel."""
    opposed = first.real * second.real + first.imag * second.imag < 0
    return (
        np.where(opposed, squares_apart / (first - second), first + second)
        if opposed.any()
        else first + second
    )


def quotient(above: Numeric, below: Numeric) -> Numeric:
    """0 / 0 is 0, for a numerator that vanishes to the higher order."""
    return above / below if np.asarray(below).all() else np.where(above == 0, 0, above / below)


def where_small(inside: Callable[[], Numeric], outside: Callable[[], Numeric], *sizes: Numeric) -> Numeric:
    """One of two forms of the same value: `inside` where all `sizes` are below 1/2."""
    small = np.True_
    for size in sizes:
        if not (small := small & (np.abs(size) < 0.5)).any():
            return outside()
    return inside() if small.all() else np.where(small, inside(), outside())


def within_strip(value: Callable[[], Numeric], start: Numeric, step: Numeric, share: Numeric) -> Numeric:
    """For a real path from `start`, the value is real, and +inf if the path leaves the positive axis."""
    found = value()
    if not np.iscomplexobj(start) and not np.iscomplexobj(step):
        least = np.minimum(start, start + step * share)
        found = np.where((least < 0) | ((least == 0) & np.isnan(found)), np.inf, np.real(found))
    return found if share.all() else np.where(share == 0, 0, found)


def expm1_over_slope(c: Numeric, w: Numeric) -> Numeric:
    """The derivative of (exp(c w) - 1) / c in c."""
    if abs(c) < 1e-30:
        return w * w / 2
    x = c * w
    less_one = expm1(x)
    result = np.asarray((x * less_one - (less_one - x)) * (1 / c**2))
    if (small := np.abs(x) < _SMALL).any():
        result[small] = w[small] ** 2 * _horner(_OF_SLOPE, x[small])
    return result
