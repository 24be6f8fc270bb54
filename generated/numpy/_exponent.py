# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""E[psi(u V)] for a base exponent psi, given as a shape function of u / scale (Theorem 1).

V runs on an arc in the complex plane, bent so as to turn u V towards the positive axis. That keeps the
integrand away from the cut and damps its oscillation, so one rule serves the whole cut plane.
"""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass, replace
from decimal import Decimal, localcontext
from functools import lru_cache

import numpy as np

from ..errors import AccuracyError
from ._decimals import CONTEXT
from ._elementary import exact_product
from ._evaluator import Numeric
from ._kernel import Kernel
from ._quadrature import Integral

STEEPEST_TILT = np.pi / 3  # a right angle would undamp the weights of small degrees
_CHUNK = 8192  # points at a time: the temporaries stay in the processor's cache
_BATCH = 48  # points that share their panels


def in_chunks(
    function: Callable[..., np.ndarray], points: np.ndarray, size: int = _CHUNK, along: Sequence[Numeric] = ()
) -> np.ndarray:
    """Apply a function of a complex vector; real points give real values.

    It also gets each of `along`: a number as it is, and of an array the entries that go with those points.
    """
    if shapes := [each.shape for each in along if isinstance(each, np.ndarray)]:
        points = np.broadcast_to(points, np.broadcast_shapes(points.shape, *shapes))
        along = [np.broadcast_to(each, points.shape).ravel() if np.ndim(each) else each for each in along]
    flat = points.reshape(-1)
    result = np.empty(flat.shape, points.dtype)
    for start in range(0, len(flat), size):
        part = slice(start, start + size)
        others = [each[part] if np.ndim(each) else each for each in along] if shapes else along
        values = function(flat[part].astype(complex, copy=False), *others)
        result[part] = values if np.iscomplexobj(points) else values.real
    return result.reshape(points.shape)


def in_batches(
    function: Callable[[np.ndarray], tuple[np.ndarray, np.ndarray]], chosen: np.ndarray, sizes: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Call `function` on the `chosen` places in batches of like size: the places, values and reliability."""
    places = np.flatnonzero(chosen)
    places = places[np.argsort(sizes[places])]
    parts = [function(places[start : start + _BATCH]) for start in range(0, len(places), _BATCH)]
    values, reliable = zip(*parts, strict=True) if parts else ([np.empty(0)], [np.empty(0, bool)])
    return places, np.concatenate(values), np.concatenate(reliable)


@dataclass(frozen=True)
class Shape:
    """A base exponent with its amplitude and scale taken out, under one kernel.

    For a derivative of order m, the kernel's law is weighted by V to that `power`.
    """

    function: Callable[..., Numeric]
    parameters: tuple[float, ...]
    kernel: Kernel
    n: float
    power: int = 0

    def __call__(self, x: Numeric) -> Numeric:
        return self.function(x, *self.parameters)

    def integral(
        self, function: Callable[[np.ndarray], np.ndarray], tilt: float, **tolerances: Numeric
    ) -> Integral:
        """E[function(r)] under that law."""
        kernel, n = self.kernel, self.n
        if not self.power:
            return kernel.integral(function, n, tilt, **tolerances)
        mean = kernel.moment(self.power, n)
        return kernel.integral(
            lambda r: function(r) * (kernel.fraction(r, n) ** self.power / mean), n, tilt, **tolerances
        )


class Exponent:
    shape: Shape
    scale: Numeric  # may be an array, which broadcasts with the points
    scale_error = 0.0  # relative; only a derivative feels it

    def by_quadrature(self, u: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def derivative(
        self,
        u: np.ndarray,
        m: int,
        at_zero: Numeric,
        shape: Callable[[Numeric], Numeric],
        exact_scale: Callable[[], Decimal] | None = None,
    ) -> np.ndarray:
        """Of order m, given the base exponent's as a `shape` that is 1 at 0."""
        if not np.isfinite(at_zero).all():
            raise AccuracyError("the derivative at 0 is beyond the range of doubles; use the mpmath back end")
        weighted = copy(self)
        weighted.shape = replace(self.shape, function=shape, parameters=(), power=m)
        if exact_scale:
            with localcontext(CONTEXT):
                weighted.scale_error = float(Decimal(self.scale) / exact_scale() - 1)
        return np.asarray(at_zero * weighted.by_quadrature(u))


def rounding_of_quotient(x: Numeric, divisor: Numeric) -> np.ndarray:
    """x / divisor less its rounded value."""
    rounded, lost = exact_product(x / divisor, divisor)
    residue = ((x - rounded) - lost) / divisor
    return np.where(np.isfinite(residue), residue, 0)


@lru_cache(maxsize=256)
def rounding_of_largest(kernel: Kernel, n: float) -> float:
    with localcontext(CONTEXT):
        return float(kernel.largest_in_decimals(Decimal(n)) / Decimal(kernel.scale(n)) - 1)


def rounding_of_reach(kernel: Kernel, n: float, scale: Numeric, reach: Numeric) -> Numeric:
    """The relative error of `reach` as scale / largest multiplier."""
    largest = kernel.scale(n)
    of_quotient = 0 if largest == 1 else rounding_of_quotient(scale, largest) / reach
    return rounding_of_largest(kernel, n) - of_quotient
