# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Averages over the multiplier V of a kernel, which is given as a function of a variable r on the real line."""

import warnings
from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache, partial, partialmethod

import numpy as np

from ..errors import AccuracyError, AccuracyWarning
from ._elementary import representable
from ._evaluator import Numeric
from ._quadrature import Integral, integrate

# Weights fall double-exponentially on one side, and as slowly as exp(n r) on the other.
_FAR = 64 * 4.0 ** np.arange(340)
_EDGES = np.concatenate([-_FAR[::-1], [-32, -16, -8, -4, -2], np.arange(-1, 9), [16, 32], _FAR])
_SMALLEST_DEGREE = 1e-200  # keeps the weight within those edges; no average can tell it from a smaller one
_BATCH = 64


def warn_unless(reliable: Numeric, what: str) -> None:
    if not np.all(reliable):
        warnings.warn(
            f"{what} may miss 1e-12 at {np.size(reliable) - np.count_nonzero(reliable)} point(s), where the "
            "integral cancels, overflows or does not converge; the mpmath back end can do better",
            AccuracyWarning,
            stacklevel=2,
        )


class Kernel:
    """A generated subclass gives the formulas; n = 0 means V = 1 and never reaches them."""

    own: Numeric  # its parameters, as attributes

    def largest(self, n: Numeric) -> Numeric:
        raise NotImplementedError

    def largest_in_decimals(self, n: Decimal) -> Decimal | int:
        raise NotImplementedError

    def weight(self, r: Numeric, n: Numeric) -> Numeric:
        """The density of r."""
        raise NotImplementedError

    def fraction(self, r: Numeric, n: Numeric) -> Numeric:
        """V over its largest value."""
        raise NotImplementedError

    def gap(self, r: Numeric, n: Numeric) -> Numeric:
        """1 - fraction, without cancellation."""
        raise NotImplementedError

    def rise(self, r: Numeric, n: Numeric) -> Numeric:
        """The fraction less its smallest value, without cancellation."""
        return self.fraction(r, n)

    def slope(self, r: Numeric, n: Numeric) -> Numeric:
        """|dV / dr|."""
        raise NotImplementedError

    def flow(self, r: Numeric, n: Numeric) -> Numeric:
        """The density of r times the rate at which the fraction's logarithm falls with n, at a fixed quantile."""
        raise NotImplementedError

    def shrinkage(self, n: Numeric) -> Numeric:
        """The rate at which the logarithm of the largest value falls with n."""
        return 0

    def leeway(self, r: Numeric, n: Numeric) -> Numeric:
        """How far r may leave the real axis for each radian of tilt, if the formulas have cuts to keep off."""
        return np.inf

    def scale(self, n: Numeric) -> Numeric:
        return self.largest(n) if n else np.float64(1)

    def density_of_r(self, r: Numeric, n: Numeric) -> Numeric:
        return self.weight(r, max(n, _SMALLEST_DEGREE))

    def edges(self, n: Numeric) -> np.ndarray:
        return _support(self, max(n, _SMALLEST_DEGREE))

    def locate(self, odds: np.ndarray, n: Numeric) -> np.ndarray:
        """The r at which gap / fraction equals `odds`, or the nearer end of the support."""
        edges = self.edges(n)
        top, bottom = (edges[0], edges[-1]) if self.falls(n) else (edges[-1], edges[0])
        tops, bottoms = np.full(odds.shape, np.arcsinh(top)), np.full(odds.shape, np.arcsinh(bottom))
        for _ in range(64):
            middle = (tops + bottoms) / 2
            r = np.sinh(middle)
            beyond = self.gap(r, n) > odds * self.fraction(r, n)
            tops, bottoms = np.where(beyond, tops, middle), np.where(beyond, middle, bottoms)
        return r

    def density_at(self, odds: np.ndarray, n: Numeric) -> np.ndarray:
        """The density of log V where gap / fraction equals `odds`."""
        r = self.locate(odds, n)
        fraction = self.fraction(r, n)
        reached = np.abs(self.gap(r, n) / (odds * fraction) - 1) < 1e-6
        return np.where(reached, self.weight(r, n) * (self.scale(n) * fraction / self.slope(r, n)), 0)

    def falls(self, n: Numeric) -> bool:
        """Whether V decreases in r."""
        first, last = self.gap(self.edges(n)[[0, -1]], n)
        return bool(first < last)

    def _tilted(self, n: Numeric, tilt: float, r: np.ndarray) -> np.ndarray:
        """Move r off the axis so that V runs on an arc below it, which meets both ends at the angle `tilt`."""
        step = 0.01 * np.maximum(1, np.abs(r))
        around = np.array([r - step, r + step])
        before, after = np.log(self.gap(around, n)) - np.log(self.rise(around, n))
        limit = 1.3 * np.maximum(1, -r)  # beyond it, exp(-exp(r)) would grow
        limit = np.fmin(limit, tilt * self.leeway(r, n))
        lift = tilt * 2 * step / (after - before)
        return r + 1j * np.where(np.isfinite(lift), np.clip(lift, -limit, limit), 0)

    def integral(
        self,
        function: Callable[[np.ndarray], np.ndarray],
        n: Numeric,
        tilt: float = 0,
        rough: bool = False,
        edges: np.ndarray | None = None,
        **tolerances: Numeric,
    ) -> Integral:
        """E[function(r)] for n > 0. A tilt needs a function that is analytic in V below the real axis."""
        n = max(n, _SMALLEST_DEGREE)

        def integrand(r: np.ndarray) -> np.ndarray:
            weight = self.weight(r, n)
            values = function(r) * weight
            return values if weight.all() else np.where(weight == 0, 0, values)

        path = partial(self._tilted, n, _gentle_tilt(self, n, tilt)) if tilt else np.asarray
        edges = self.edges(n) if edges is None else edges
        return integrate(integrand, edges, path, partial(self.weight, n=n) if rough else None, **tolerances)

    def average(
        self, function: Callable[..., Numeric], n: Numeric, points: Numeric = None, *, rough: bool = False
    ) -> Numeric:
        """E[function(V)], or E[function(V, point)] for each of `points`. A `rough` function may jump."""
        if points is None:
            return self._average(function, n, rough)
        result = np.full(points.size, np.nan, points.dtype)
        known = np.flatnonzero(~np.isnan(points))
        if n:
            known = known[np.argsort(np.abs(points.flat[known]))]  # neighbours need the same panels
        size = _BATCH if n else _BATCH**2
        for start in range(0, len(known), size):
            batch = known[start : start + size]
            column = points.flat[batch][:, None]
            values = self._average(lambda v, column=column: function(v, column), n, rough)
            result = result.astype(np.result_type(result, values), copy=False)
            result[batch] = values
        return result.reshape(points.shape)

    rough_average = partialmethod(average, rough=True)

    def average_between(
        self, function: Callable[..., Numeric], n: Numeric, point: float, marks: np.ndarray
    ) -> float:
        """E[function(V, point)] over the V between the least and the largest of `marks`, at which panels end."""
        scale, edges = self.scale(n), self.edges(n)
        if not marks.min() < scale:
            return 0 * point
        places = self.locate(np.maximum(scale - np.minimum(marks, scale), 0) / np.minimum(marks, scale), n)
        top, bottom = (edges[0], edges[-1]) if self.falls(n) else (edges[-1], edges[0])
        places = np.select([marks >= scale, marks == 0], [top, bottom], places)
        edges = np.union1d(places, edges[(edges > places.min()) & (edges < places.max())])
        if len(edges) < 2:
            return 0.0
        edges = np.union1d(edges, (edges[1:] + edges[:-1]) / 2) if len(edges) < 4 else edges
        integral = self.integral(lambda r: function(scale * self.fraction(r, n), point)[None], n, edges=edges)
        warn_unless(integral.reliable, "the average over the multiplier")
        return float(integral.values[0])

    def underflow(self, n: Numeric) -> float:
        """The chance that the fraction is below 1e-300."""
        return _underflow(self, n)

    def _average(self, function: Callable[..., Numeric], n: Numeric, rough: bool) -> Numeric:
        scale = self.scale(n)
        shape = np.shape(function(np.array([scale / 2])))[:-1]

        def rows(v: np.ndarray) -> np.ndarray:
            values = np.broadcast_to(function(v), (*shape, len(v))).reshape(-1, len(v))
            return np.where(np.isnan(values) & (v < 1e-100 * scale), 0, values)  # inf * 0, as V underflows

        if not n:
            return rows(np.ones(1)).reshape(shape)
        integral = self.integral(lambda r: rows(scale * self.fraction(r, n)), n, rough=rough)
        warn_unless(integral.reliable, "the average over the multiplier")
        return integral.values.reshape(shape)

    def moment(self, m: Numeric, n: Numeric) -> Numeric:
        """E[fraction**m], which cannot overflow."""
        return _moment(self, m, n) if n else np.float64(1)

    def log_moment(self, m: Numeric, n: Numeric) -> Numeric:
        """log E[V**m]."""
        return m * np.log(self.scale(n)) + np.log(representable(self.moment(m, n)))


@lru_cache(maxsize=256)
def _support(kernel: Kernel, n: float) -> np.ndarray:
    alive = np.flatnonzero(kernel.weight(_EDGES, n) > 0)
    return _EDGES[max(alive[0] - 1, 0) : alive[-1] + 2]


@lru_cache(maxsize=256)
def _gentle_tilt(kernel: Kernel, n: float, tilt: float) -> float:
    """Off the axis a narrow weight grows and oscillates, so that the integral would cancel."""
    r = np.arange(-8, 8, 0.25)
    most = 12 * kernel.weight(r, n).max()
    while tilt > 0.05 and most > 1 and np.abs(kernel.weight(kernel._tilted(n, tilt, r), n)).max() > most:
        tilt *= 0.8
    return tilt


@lru_cache(maxsize=256)
def _underflow(kernel: Kernel, n: float) -> float:
    edges, start = kernel.edges(n), kernel.locate(np.array([1e300]), n)
    edges = np.union1d(start, edges[edges > start] if kernel.falls(n) else edges[edges < start])
    if len(edges) < 2 or kernel.fraction(start, n)[0] > 2e-300:
        return 0.0
    return float(kernel.integral(lambda r: np.ones((1, len(r))), n, edges=edges).values[0])


@lru_cache(maxsize=1024)
def _moment(kernel: Kernel, m: float, n: float) -> Numeric:
    integral = kernel.integral(lambda r: kernel.fraction(r, n)[None] ** m, n)
    warn_unless(integral.reliable, "the moment of the multiplier")
    # So small a power of a fraction that has underflowed is not small.
    if m < 0.2 and kernel.underflow(n) * 1e-300**m > 1e-14 * integral.values[0]:
        raise AccuracyError("the multiplier underflows in doubles; use the mpmath back end")
    return integral.values[0]
