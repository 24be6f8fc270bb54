"""The description of a user's process from its transform, strip and cumulants, which are held against each other."""

import math
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from .._seam.marginal import WIDE, Marginal

_CIRCLE = np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)
_ARC = chebyshev.chebpts1(96)


class OnlyDoublesError(ValueError, ArithmeticError):
    """More digits were asked of a process than it can give."""


def is_linear_in_time(log_laplace: Callable[..., Any]) -> bool:
    u = np.array([0.3j, 7j])
    unit, *others = (np.asarray(log_laplace(u, t)) / t for t in (1.0, 0.037, 2.9))
    return all(np.allclose(other, unit, rtol=1e-11, atol=0) for other in others)


def marginal(process: Any, t: float) -> Marginal:
    left, right = map(float, process.strip(t))
    if not left <= 0 <= right:
        raise ValueError(f"the strip of {process!r} must hold 0, and is ({left:g}, {right:g})")
    cut_plane = process.analytic_off_axis

    def cgf(z: Any) -> Any:
        is_real, beyond = not np.iscomplexobj(z), (z.real < -right) | (z.real > -left)
        with np.errstate(all="ignore"):
            values = np.asarray(process.log_laplace(-z, t))
        if is_real:
            return np.where(beyond, np.inf, values.real)
        return values if cut_plane else np.where(beyond, np.nan, values)

    # Only what cannot change may stand for itself in a cache.
    is_value = is_dataclass(process) and process.__hash__ not in (None, object.__hash__)
    law = Marginal(
        cgf=cgf,
        cumulant=partial(process.cumulant, t=t),
        low=-right,
        high=-left,
        cone=WIDE if cut_plane else 0.0,
        sign=int(process.is_clock),
        key=(process, t) if is_value else object(),
    )
    if fault := _fault(law):
        raise ValueError(f"{process!r} cannot be used at t = {t}: {fault}")
    return law


def _fault(law: Marginal) -> str:
    if law.has_heavy_tail:
        return _far_fault(law, 1.0)
    mean, variance = law.cumulant(1), law.cumulant(2)
    if not 0 < variance < math.inf:
        return f"its cumulant of order 2 is {variance}"
    radius = min(-law.low, law.high, variance**-0.5) / 3
    values = law.cgf(radius * _CIRCLE)
    for m, given in ((1, mean), (2, variance)):
        found = (values / _CIRCLE**m).mean().real * m / radius**m
        if not abs(found - given) <= 1e-6 * np.abs(values).max() / radius**m:
            return (
                f"its cumulant of order {m} is {given:.8g}, but its transform gives {found:.8g};"
                " log_laplace must be log E[exp(-u X)], and analytic within the strip"
            )
    return _far_fault(law, radius)


def _far_fault(law: Marginal, radius: float) -> str:
    far, further = law.cgf(1j * radius * np.array([1e9, 1e18])).real
    if further > -30 and abs(far - further) < 1e-6 * abs(far):
        return "its transform does not die away, so it has an atom, and only laws with a density are served"
    for distance in radius * 4.0 ** np.arange(1, 16) if law.cone else ():
        values = law.cgf(distance * np.exp(1j * math.pi * (0.5 + 0.3 * _ARC)))
        smooth = np.isfinite(values).all() and (
            np.abs(chebyshev.chebfit(_ARC, values, _ARC.size - 1)[-8:]).max() <= 1e-10 * np.abs(values).max()
        )
        if not smooth:
            return (
                f"it claims analytic_off_axis, but its transform jumps or overflows where |u| = {distance:.3g},"
                " as a logarithm on the wrong branch does"
            )
    return ""
