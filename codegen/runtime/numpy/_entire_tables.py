"""The average of an entire shape at z V, for Im z >= 0, as polynomials on squares.

It oscillates evenly in z, so the squares are those of the z-plane. All in one ring and sector share a rule of
quadrature. Far to the right the oscillation has died out, and the squares are those of log z.
"""

from functools import cache, lru_cache

import numpy as np

from ._elementary import as_complex, expm1
from ._exponent import STEEPEST_TILT, Shape
from ._patches import Patches
from ._quadrature import rule

# Sizes of z are for a largest jump of 1.
_UNIT = 2.0  # of the squares' variable
_NEAR = 128.0
_STRIP = -64.0, 264.0, 2100.0  # left, right and top; an exponential's squares are cheap enough to fill it
_CALM = 32.0  # the real part beyond which the largest jump leaves no trace
_FARTHEST = 1e15
_FIRST_RING = 8.25  # and each is four times the one before
_SECTORS = np.radians([0, 15, 45, 90])
_MOST_CANCELLATION = 100
_MOST_SENSITIVITY = 150  # to the rounding of z
_BLOCK = 24  # squares at a time


def tilt_steps(z: np.ndarray) -> np.ndarray:
    """In halves of the steepest. The best tilt makes z V real near the end of the arc that dominates."""
    return np.where(z.imag < 3, 0, np.searchsorted(_SECTORS[1:-1], np.arctan2(z.imag, np.abs(z.real))))


class _Tables:
    def __init__(self, shape: Shape, exponential: bool) -> None:
        self._shape, self._exponential = shape, exponential
        lower, higher = np.abs(shape(np.array([-4, -8], complex)))
        self._largest_jump = float(np.fmax(np.fmin(np.rint(np.log(higher / lower) / 4), 32), 1))
        self._plain = Patches(self._sample, 1, has_zeros=True)
        self._logarithmic = Patches(self._sample_logarithmic, 3)
        self._rule = cache(self._new_rule)

    def __call__(self, z: np.ndarray) -> np.ndarray:
        """NaN where no square serves."""
        x = z * self._largest_jump
        plain = np.abs(x) <= _NEAR
        if plain.all():
            return self._on_plain(z)
        values = np.full(z.shape, np.nan, complex)
        if (calm := ~plain & (z.real > _CALM) & (np.abs(z) < _FARTHEST)).any():
            values[calm] = self._logarithmic(as_complex(np.log(np.abs(z[calm])), np.angle(z[calm])))
        if self._exponential:
            left, right, top = _STRIP
            plain |= np.isnan(values.real) & (x.real > left) & (x.real < right) & (np.abs(x) < top)
        values[plain] = self._on_plain(z[plain])
        return values

    def _on_plain(self, z: np.ndarray) -> np.ndarray:
        """A shape that vanishes at 0 is held over z."""
        values = self._plain(z * (self._largest_jump / _UNIT))
        return values if self._shape.power else values * z

    def _sample(self, centres: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        rings = np.ceil(np.log2(np.maximum(np.abs(centres) * (_UNIT / _FIRST_RING), 1)) / 2).astype(int)
        regions = 6 * rings + np.where(rings, 2 * tilt_steps(centres * _UNIT) + (centres.real < 0), 0)
        z, offsets = (part * (_UNIT / self._largest_jump) for part in (centres, nodes))
        values = np.full((z.size, nodes.size), np.nan, complex)
        for region in np.unique(regions).tolist():
            if found := self._rule(*divmod(region // 2, 3), region % 2):
                places = np.flatnonzero(regions == region)
                values[places] = self._averages(z[places], offsets, *found)
        spread = np.abs(values - values[:, :1]).max(axis=1) / 1.4
        values[np.abs(centres) * spread > _MOST_SENSITIVITY * np.abs(values).max(axis=1)] = np.nan
        return values if self._shape.power else values / (z[:, None] + offsets)

    def _averages(
        self, z: np.ndarray, offsets: np.ndarray, fraction: np.ndarray, gap: np.ndarray, weights: np.ndarray
    ) -> np.ndarray:
        """At each z plus each offset; NaN where the sum cancels."""
        shape, moves = self._shape, offsets[:, None] * fraction
        factors = expm1(-moves).conj() if self._exponential else None
        values = np.empty((z.size, offsets.size), complex)
        for start in range(0, z.size, _BLOCK):
            arguments = self._arguments(z[start : start + _BLOCK], fraction, gap)
            terms = shape(arguments) * weights
            if factors is None:
                block = np.array([(shape(row + moves) * weights).sum(axis=1) for row in arguments])
            else:  # by the addition theorem, from the centres alone
                varying = terms - shape(np.inf) * weights
                block = terms.sum(axis=1)[:, None] + np.vecdot(factors, varying[:, None])
            sound = np.abs(terms).sum(axis=1) <= _MOST_CANCELLATION * np.abs(block).max(axis=1)
            values[start : start + _BLOCK] = np.where(sound[:, None], block, np.nan)
        return values

    def _arguments(self, z: np.ndarray, fraction: np.ndarray, gap: np.ndarray) -> np.ndarray:
        top = as_complex(z.real, np.angle(np.exp(1j * z.imag))) if self._exponential else z
        return scaled(z, top, fraction, gap)

    def _new_rule(self, ring: int, steps: int, is_left: int) -> tuple[np.ndarray, ...] | None:
        """The fractions, gaps and weights that points on the border and in the middle of a region need."""
        shape, kernel, n = self._shape, self._shape.kernel, self._shape.n
        angles = np.linspace(*_SECTORS[steps : steps + 2], 3) if ring else np.linspace(0, np.pi, 5)
        x = np.outer(
            _FIRST_RING * 4**ring * np.array([0.22, 0.5, 1]) + [0, 0, 2], np.exp(1j * angles)
        ).ravel()
        real = np.maximum(-x.real, -1.1 * _NEAR) if is_left else x.real
        z = as_complex(real, x.imag) / self._largest_jump
        pilot = shape.integral(
            lambda r: shape(self._arguments(z, kernel.fraction(r, n), kernel.gap(r, n))),
            steps * STEEPEST_TILT / 2,
            floor=np.inf,
        )
        if not pilot.reliable.all():
            return None
        r, weights = rule(pilot)
        weights = weights * kernel.density_of_r(r, n)
        r, weights = r[weights != 0], weights[weights != 0]
        fraction = kernel.fraction(r, n)
        if shape.power:
            weights = weights * fraction**shape.power / kernel.moment(shape.power, n)
        return fraction, kernel.gap(r, n), weights

    def _sample_logarithmic(self, centres: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        shape, points = self._shape, np.exp(centres[:, None] + nodes)
        values = np.full(points.shape, np.nan, complex)
        for row in np.flatnonzero(points.real.min(axis=1) > _CALM):
            z = points[row, :, None]
            integral = shape.integral(
                lambda r, z=z: shape(z * shape.kernel.fraction(r, shape.n)),  # type: ignore[misc]
                tilt_steps(z).min() * STEEPEST_TILT / 2,
            )
            values[row] = np.where(integral.reliable, integral.values, np.nan)
        return values


def scaled(z: np.ndarray, top: np.ndarray, fraction: np.ndarray, gap: np.ndarray) -> np.ndarray:
    """Each z times each fraction. The largest are taken from `top`, which may be z less whole periods."""
    arguments, near_top = z[:, None] * fraction, np.abs(gap) < 0.25
    arguments[:, near_top] = top[:, None] - z[:, None] * gap[near_top]
    return arguments


tables = lru_cache(maxsize=64)(_Tables)
