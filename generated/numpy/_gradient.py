# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The derivatives of E[shape(u V / scale)]. Each is the same kind of average, of another shape or by another law."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from ._branched import BranchedExponent
from ._evaluator import Numeric
from ._kernel import Kernel

Function = Callable[..., Numeric]


class _Flowing(Kernel):
    """A kernel with its `flow` as the weight, which is positive but has any mass."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel
        kept = ("largest", "largest_in_decimals", "fraction", "gap", "rise", "slope", "leeway", "edges")
        vars(self).update({name: getattr(kernel, name) for name in kept})

    def weight(self, r: Numeric, n: Numeric) -> Numeric:
        flow = self._kernel.flow(r, n)
        return np.where(np.isfinite(flow), flow, 0)  # 0 / 0, as V underflows


_flowing = cache(_Flowing)  # what is cached for a kernel is found by its identity


def _with(exponent: Any, **changes: Any) -> Any:
    changed = copy(exponent)
    changed.shape = replace(exponent.shape, **changes)
    return changed


def mean_of(exponent: Any, shape: Function, u: Numeric) -> Numeric:
    """For a shape that vanishes at 0."""
    return _with(exponent, function=shape).at(u)


def mean_slope(exponent: Any, slope: Function, u: Numeric) -> Numeric:
    """In u. `slope` is the shape's in x = u / scale; for a branched exponent, times x."""
    if isinstance(exponent, BranchedExponent):
        point = np.where(np.abs(u) < 1e-30 * exponent.reach, 1e-30 * exponent.reach, u)
        return mean_of(exponent, slope, point) / point
    mass = exponent.shape.kernel.moment(1, exponent.shape.n)
    return _with(exponent, function=slope, power=1).at(u) * (mass / exponent.reach)


def mean_slope_in_degree(exponent: Any, slope: Function, u: Numeric, in_u: Numeric) -> Numeric:
    """The mean of u V psi'(u V) times the rate at which log V moves with n; at n = 0, from the right."""
    kernel, n = exponent.shape.kernel, exponent.shape.n or np.float64(1e-30)
    if not exponent.shape.n and kernel.gap(np.zeros(1), n)[0] ** 2 < n:  # wherever it flows, V is still 1
        return -u * in_u * (_flowing(kernel).moment(1, n) + kernel.shrinkage(n))
    flowing = _with(exponent, kernel=_flowing(kernel), n=n)
    return -u * (mean_slope(flowing, slope, u) + kernel.shrinkage(n) * in_u)
