"""The regulated exponent of a clock whose transform has a cut, as a function of w = log(1 + u / |abscissa|)."""

from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from ._elementary import as_complex, log1p
from ._evaluator import Numeric
from ._exponent import STEEPEST_TILT, Exponent, Shape, in_batches, in_chunks, rounding_of_reach
from ._kernel import warn_unless
from ._quadrature import integrate
from ._tile_samples import arc_integral, samples
from ._tiles import Tiles

_LOG_OFFSETS = np.array([-40.0, -24, -12, -6, -3, -1, 1, 3, 5, 7, 10, 14, 20, 28])

Method = Callable[[np.ndarray, np.ndarray], np.ndarray]  # (z, 1 + z) -> values


@lru_cache(maxsize=128)
def _tiles(shape: Shape) -> Tiles:
    return Tiles(partial(samples, shape))


class BranchedExponent(Exponent):
    """The base clock's branch point is at u = -scale, and its shape takes w."""

    def __init__(self, shape: Shape, scale: Numeric) -> None:
        self.shape = shape
        self.scale = scale
        self.reach = scale / shape.kernel.scale(shape.n)

    def at(self, u: np.ndarray) -> np.ndarray:
        return self._evaluate(self._tabulated, u, 0)

    def by_quadrature(self, u: np.ndarray) -> np.ndarray:
        return self._evaluate(self._direct, u, 0)

    def shifted(self, gap: np.ndarray) -> np.ndarray:
        """At u = abscissa + gap."""
        return self._evaluate(self._tabulated, gap, self.reach)

    def _evaluate(self, method: Method, points: np.ndarray, shift: Numeric) -> np.ndarray:
        real, shape = not np.iscomplexobj(points), self.shape
        # Beside the branch point a high derivative would magnify the rounding of its place.
        excess = (
            rounding_of_reach(shape.kernel, shape.n, self.scale, self.reach) if shape.power and shape.n else 0
        )

        def chunk(u: np.ndarray, reach: Numeric, shift: Numeric, excess: Numeric) -> np.ndarray:
            imag = u.imag / reach
            z = as_complex((u.real - shift) / reach, imag)
            one_plus = as_complex((u.real + (reach - shift)) / reach, imag)
            if shape.power:
                one_plus.real -= excess
            if not real:
                return method(z, one_plus)
            diverges = one_plus.real < 0
            z[diverges], one_plus[diverges] = 0, 1
            return np.where(diverges, np.inf, method(z, one_plus))

        return in_chunks(chunk, points, along=(self.reach, shift, excess + self.scale_error))

    def _tabulated(self, z: np.ndarray, one_plus: np.ndarray) -> np.ndarray:
        if not self.shape.n:
            return self._unregulated(z, one_plus)
        values = _tiles(self.shape)(np.log(np.abs(one_plus)), np.arctan2(one_plus.imag, one_plus.real))
        values *= z
        missing = np.isnan(values.real)
        if missing.any():
            values[missing] = self._direct(z[missing], one_plus[missing])
        return values

    def _unregulated(self, z: np.ndarray, one_plus: np.ndarray) -> np.ndarray:
        w = log1p(z, one_plus)
        values = self.shape(w)
        at_an_end = np.isinf(w.real) & (w.imag == 0)
        if at_an_end.any():
            values[at_an_end] = self.shape(w.real[at_an_end])  # complex products spoil infinities
        return values

    def _direct(self, z: np.ndarray, one_plus: np.ndarray) -> np.ndarray:
        values = self._unregulated(z, one_plus)
        if not self.shape.n:
            return values
        below = np.signbit(z.imag)
        z, one_plus = np.where(below, z.conj(), z), np.where(below, one_plus.conj(), one_plus)
        at_edge = one_plus == 0
        wanted = np.isfinite(z) & (z != 0) & ~at_edge
        # On the arc a power of V oscillates, so a derivative takes it only where the cut is near.
        tilted = ((one_plus.real < 0) & (one_plus.imag < -2 * one_plus.real)) | (not self.shape.power)
        for chosen, tilt in ((tilted, STEEPEST_TILT), (~tilted, 0)):
            average = partial(self._average, z, one_plus, tilt)
            places, averages, reliable = in_batches(average, wanted & chosen, np.abs(one_plus))
            warn_unless(reliable, "the transform")
            values[places] = np.where(below[places], averages.conj(), averages)
        if at_edge.any():
            values[at_edge] = self._at_branch_point()
        return values

    def _average(
        self, z: np.ndarray, one_plus: np.ndarray, tilt: float, at: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        return arc_integral(self.shape, z[at], one_plus[at], tilt)[:2]

    def _at_branch_point(self) -> float:
        """The limit from the right, as far as doubles can follow it."""
        (near, nearer), reliable = arc_integral(
            self.shape, np.full(2, -1 + 0j), np.array([1e-280, 1e-300], complex)
        )[:2]
        growth = abs(nearer / near - 1)
        warn_unless(growth > 1 or (reliable.all() and growth < 1e-13), "the transform at its branch point")
        return np.inf if growth > 0.05 else float(nearer.real)  # a logarithm grows by 7%

    def across_pole(self, depth: np.ndarray, residue: Numeric) -> np.ndarray:
        """`across_cut` for a shape that is residue * exp(-w) plus a constant: the pole spreads like V."""
        odds = depth / self.reach
        spread = self.shape.kernel.density_at(odds, self.shape.n) if self.shape.n else 0
        return np.where(np.isnan(depth), np.nan, -np.pi * residue * spread)

    def across_cut(self, depth: np.ndarray) -> np.ndarray:
        """The imaginary part at u = abscissa - depth + 0i, to its own relative accuracy."""
        values = self.shifted(as_complex(-depth, 0.0)).reshape(-1)
        result = values.imag.copy()
        if self.shape.n:
            odds = (depth / self.reach).reshape(-1)
            swamped = np.abs(result) < 0.05 * np.abs(values)
            starts = np.zeros_like(odds)
            if swamped.any():
                starts[swamped] = self.shape.kernel.locate(odds[swamped], self.shape.n)
            places, tails, reliable = in_batches(lambda at: self._tail(odds[at], starts[at]), swamped, odds)
            warn_unless(reliable, "the discontinuity across the cut")
            result[places] = tails
        return result.reshape(np.broadcast(depth, self.reach).shape)

    def _tail(self, odds: np.ndarray, starts: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Only multipliers so large that u V lies on the cut add to the imaginary part: those beyond `starts`."""
        kernel, n = self.shape.kernel, self.shape.n
        edges = kernel.edges(n)
        towards_top = -1 if kernel.falls(n) else 1

        def integrand(log_offset: np.ndarray) -> np.ndarray:
            offset = np.exp(log_offset)
            r = starts[:, None] + towards_top * offset
            excess = np.abs(odds[:, None] * kernel.fraction(r, n) - kernel.gap(r, n))
            weight = kernel.density_of_r(r, n) * offset
            w = as_complex(np.log(np.maximum(excess, 1e-308)), np.pi)
            return np.where(weight > 0, self.shape(w).imag * weight, 0)

        farthest = np.log(edges[-1] - edges[0])
        return integrate(integrand, np.append(_LOG_OFFSETS[farthest > _LOG_OFFSETS], farthest))[:2]
