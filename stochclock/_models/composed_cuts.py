"""Im K on the cut of a process that runs on a clock, to its own digits. Far tails hang on it."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import expit, log_expit

from .._arrays import Floats, Indices
from .._laws.numerics.estimates import Estimate
from .._laws.numerics.integrals import log_integrals
from .._laws.numerics.table import Table
from .._seam.marginal import Cut

_CIRCLE = np.exp(2j * np.pi * (np.arange(24) + 0.5) / 24)


def carried(
    outer: Callable[[Any], Any], noise: float, real: Floats, room: Floats, imaginary: Floats, error: Floats
) -> tuple[Floats, Floats]:
    """|Im outer(real + i imaginary)|, where `outer` takes a row for each point and is real for `room` further.

    Cauchy's formula keeps the digits of a tiny one.
    """
    radius = np.where(room > 0, np.minimum(room, 1e100) / 4, np.nan)
    circle = radius[:, None] * _CIRCLE
    around, direct = outer(real[:, None] + circle), outer((real + 1j * imaginary)[:, None])[:, 0]
    slope = (around * circle / (circle**2 + imaginary[:, None] ** 2)).mean(axis=1).real
    small = ~(imaginary >= radius / 4)
    found = np.abs(np.where(small, imaginary * slope, direct.imag))
    size = np.where(small, np.abs(around).max(axis=1) * imaginary / radius, np.abs(direct))
    return found, noise * size + found * error / np.maximum(imaginary, 1e-300)


def with_doubt(jump: Callable[[Floats], tuple[Floats, Floats]], excess: Floats, doubt: Floats) -> Any:
    """`jump` of an `excess` over a bound that is itself in `doubt`."""
    found, error = jump(excess)
    return found, error + np.abs(jump(excess + doubt)[0] - found)


def tabulated(cut: Cut, unit: float) -> Callable[[Floats], Estimate]:
    """The logarithm of the jump at any depth, for an integral over it. Depths below 1e-34 `unit` count as that."""

    def logarithm(position: Floats) -> Estimate:
        found, error = cut.jump(unit * np.exp(position))
        return Estimate(np.log(found + 1e-300), (error + 1e-300) / (found + 1e-300))

    table = Table(logarithm, np.array([-80.0, -40, -20, -10, -5, 0, 5, 10, 20, 40, 80, 160, 320, 690]))
    return lambda depth: table(np.maximum(np.log(depth / unit), -79), crowd=0)


def along_decay(
    jump: Callable[[Floats], Estimate], first: Floats, last: Floats, age: float
) -> tuple[Floats, Floats]:
    """The integral over (0, `age`) of the jump at a depth that relaxes exponentially from `first` to `last`."""
    low, high = np.maximum(np.minimum(first, last), 0), np.maximum(np.maximum(first, last), 1e-300)
    rest = np.abs(last - first) / np.expm1(min(age, 500))  # from `last` to where the depth would settle
    rest += np.where(last < 0, -last, 0)

    def integrand(points: Indices, tau: Floats) -> Estimate:
        width, rises = (high - low)[points, None], (last > first)[points, None]
        log, error = (
            part.reshape(tau.shape) for part in jump((low[points, None] + width * expit(tau)).ravel())
        )
        to_go = rest[points, None] + width * expit(np.where(rises, -tau, tau))
        return Estimate(log + np.log(width / to_go) + log_expit(tau) + log_expit(-tau), error)

    log, error = log_integrals(integrand, np.arange(first.size), first.size)
    return np.exp(log), np.exp(log) * np.minimum(error, 1)
