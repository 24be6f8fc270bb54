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
from ._elementary import as_complex, exact_product
from ._evaluator import Numeric
from ._kernel import Kernel, warn_unless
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


def _rounding_of_quotient(x: Numeric, divisor: Numeric) -> np.ndarray:
    """x / divisor less its rounded value."""
    rounded, lost = exact_product(x / divisor, divisor)
    residue = ((x - rounded) - lost) / divisor
    return np.where(np.isfinite(residue), residue, 0)


@lru_cache(maxsize=256)
def _rounding_of_largest(kernel: Kernel, n: float) -> float:
    with localcontext(CONTEXT):
        return float(kernel.largest_in_decimals(Decimal(n)) / Decimal(kernel.scale(n)) - 1)


def rounding_of_reach(kernel: Kernel, n: float, scale: Numeric, reach: Numeric) -> Numeric:
    """The relative error of `reach` as scale / largest multiplier."""
    largest = kernel.scale(n)
    of_quotient = 0 if largest == 1 else _rounding_of_quotient(scale, largest) / reach
    return _rounding_of_largest(kernel, n) - of_quotient


class EntireExponent(Exponent):
    """For a clock with no branch point. The shape takes z = u / scale; a periodic one has period 2 pi i."""

    def __init__(self, shape: Shape, scale: Numeric, periodic: bool) -> None:
        self.shape = shape
        self.reach = scale / shape.kernel.scale(shape.n)
        self.scale = scale
        self.periodic = periodic

    def at(self, u: np.ndarray) -> np.ndarray:
        values = in_chunks(self._values, u, along=(self.scale, self.reach))
        if not np.iscomplexobj(u):
            values[np.isnan(values) & (u < 0)] = np.inf
        return values

    by_quadrature = at

    def _values(self, u: np.ndarray, scale: Numeric, reach: Numeric) -> np.ndarray:
        z = as_complex(u.real / reach, np.abs(u.imag) / reach)
        reduced = z
        if self.periodic:
            # At |z| = 1e12 the rounding of z alone would turn the phase by 1e-4.
            phase = np.angle(np.exp(1j * z.imag)) + _rounding_of_quotient(np.abs(u.imag), reach)
            if self.shape.n and (z.imag > 100).any():
                phase += z.imag * rounding_of_reach(self.shape.kernel, self.shape.n, scale, reach)
            reduced = as_complex(z.real, phase)
        values = self._at(z, reduced)
        if not self.periodic:
            self._warn_of_lost_phase(z, values)
        return np.where(u.imag < 0, values.conj(), values)

    def _at(self, z: np.ndarray, reduced: np.ndarray) -> np.ndarray:
        values = self.shape(reduced)
        if self.shape.n:
            self._average(z, reduced, values)
        return np.asarray(values)

    def _warn_of_lost_phase(self, z: np.ndarray, values: np.ndarray) -> None:
        """Where the value hangs on the last bits of Im z."""
        moved = as_complex(z.real, z.imag * (1 + 2.0**-51))
        doubtful = np.abs(self.shape(moved) - self.shape(z)) > 1e-12 * np.abs(values)
        change = self._at(moved[doubtful], moved[doubtful]) - values[doubtful]
        warn_unless(~(np.abs(change) > 1e-12 * np.abs(values[doubtful])), "the transform")

    def _average(self, z: np.ndarray, reduced: np.ndarray, values: np.ndarray) -> None:
        kernel, n = self.shape.kernel, self.shape.n
        sizes = np.abs(z)
        # The best tilt makes z V real near the end of the arc that dominates.
        tilts = np.where(
            z.imag < 3, 0, np.minimum(np.rint(np.arctan2(z.imag, np.abs(z.real)) * 6 / np.pi), 2)
        )
        wanted = np.isfinite(sizes) & (sizes > 0)

        def batch(places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            column, top = z[places, None], reduced[places, None]

            def integrand(r: np.ndarray) -> np.ndarray:
                argument = column * kernel.fraction(r, n)
                if self.periodic:
                    gap = kernel.gap(r, n)
                    near_top = np.abs(gap) < 0.25
                    argument[:, near_top] = top - column * gap[near_top]
                return self.shape(argument)

            # An entire exponent has complex zeros, and beside them only an absolute accuracy.
            # A derivative has no constant term beside which the rounding of a far phase would be small.
            slack = (
                1e-15 * np.exp(-np.maximum(column.real, 0)) * (self.shape.power > 0) * (column.imag > 1000)
            )
            return self.shape.integral(integrand, tilts[places[0]] * STEEPEST_TILT / 2, floor=1, slack=slack)[
                :2
            ]

        for tilt in np.unique(tilts[wanted]):
            places, averages, reliable = in_batches(batch, wanted & (tilts == tilt), sizes)
            values[places] = averages
            surely_infinite = ~np.isfinite(averages) & (z.real[places] < -2000)
            warn_unless(reliable | surely_infinite, "the transform")
