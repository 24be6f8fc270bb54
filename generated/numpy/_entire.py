# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The regulated exponent of a clock whose transform has no singularity."""

from collections.abc import Callable

import numpy as np

from ._elementary import as_complex
from ._entire_tables import scaled, tables, tilt_steps, with_envelope
from ._evaluator import Numeric
from ._exponent import (
    STEEPEST_TILT,
    Exponent,
    Shape,
    in_batches,
    in_chunks,
    rounding_of_quotient,
    rounding_of_reach,
)
from ._kernel import warn_unless


class EntireExponent(Exponent):
    """The shape takes z = u / scale. A periodic one has period 2 pi i."""

    exponential = False

    def __init__(self, shape: Shape, scale: Numeric, periodic: bool) -> None:
        self.shape = shape
        self.reach = scale / shape.kernel.scale(shape.n)
        self.scale = scale
        self.periodic = periodic

    def at(self, u: np.ndarray) -> np.ndarray:
        return self._evaluate(self._tabulated if self.shape.n else self._direct, u)

    def by_quadrature(self, u: np.ndarray) -> np.ndarray:
        return self._evaluate(self._direct, u)

    def _evaluate(self, method: Callable[..., np.ndarray], u: np.ndarray) -> np.ndarray:
        values = in_chunks(method, u, along=(self.scale, self.reach))
        if not np.iscomplexobj(u):
            values[np.isnan(values) & (u < 0)] = np.inf
        return values

    def _tabulated(self, u: np.ndarray, scale: Numeric, reach: Numeric) -> np.ndarray:
        values = tables(self.shape, self.exponential)(as_complex(u.real / reach, np.abs(u.imag) / reach))
        values.imag *= np.copysign(1, u.imag)
        if (missing := np.isnan(values.real)).any():
            along = (each[missing] if np.ndim(each) else each for each in (scale, reach))
            values[missing] = self._direct(u[missing], *along)
        return values

    def _direct(self, u: np.ndarray, scale: Numeric, reach: Numeric) -> np.ndarray:
        z = as_complex(u.real / reach, np.abs(u.imag) / reach)
        reduced = z
        if self.periodic:
            # At |z| = 1e12 the rounding of z alone would turn the phase by 1e-4.
            phase = np.angle(np.exp(1j * z.imag)) + rounding_of_quotient(np.abs(u.imag), reach)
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
        tilts = tilt_steps(z)
        wanted = np.isfinite(sizes) & (sizes > 0)

        def batch(places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
            points, tops = (with_envelope(self.shape, each[places]) for each in (z, reduced))

            def integrand(r: np.ndarray) -> np.ndarray:
                if self.periodic:
                    return self.shape(scaled(points, tops, kernel.fraction(r, n), kernel.gap(r, n)))
                return self.shape(points[:, None] * kernel.fraction(r, n))

            # An entire exponent has complex zeros, and beside them only an absolute accuracy.
            # A derivative has no constant term beside which the rounding of a far phase would be small.
            slack = (
                1e-15 * np.exp(-np.maximum(points.real, 0)) * (self.shape.power > 0) * (points.imag > 1000)
            )
            tilt = tilts[places[0]] * STEEPEST_TILT / 2
            integral = self.shape.integral(integrand, tilt, floor=1, slack=slack[:, None])
            return integral.values[: places.size], integral.reliable[: places.size]

        for tilt in np.unique(tilts[wanted]):
            places, averages, reliable = in_batches(batch, wanted & (tilts == tilt), sizes)
            values[places] = averages
            surely_infinite = ~np.isfinite(averages) & (z.real[places] < -2000)
            warn_unless(reliable | surely_infinite, "the transform")


class ExponentialExponent(EntireExponent):
    """For jumps of one size. The shape and its slope are linear in exp(-z), which makes their tables cheap."""

    exponential = True

    def __init__(self, shape: Shape, scale: Numeric) -> None:
        super().__init__(shape, scale, periodic=True)
