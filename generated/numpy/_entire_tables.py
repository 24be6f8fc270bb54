# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The average of an entire shape at z V, for Im z >= 0, as polynomials on squares.

It oscillates evenly in z, so the squares are those of the z-plane. Far to the right the oscillation has died out,
and they are those of log z. All squares in one ring and sector share a rule of quadrature, which is checked
on each.
"""

from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from ._elementary import as_complex, expm1
from ._exponent import STEEPEST_TILT, Shape
from ._patches import Patches
from ._quadrature import checked_rule, fine_part, magnitude_if_settled

_CALM = 32.0  # the real part beyond which the oscillation leaves no trace
_FARTHEST = 1e15
# The sizes below are those of z times the largest jump.
_UNIT = 2.0  # of the squares' variable
_NEAR = 128.0
_LEFTMOST = -680.0  # on the real axis
_STRIP = -64.0, 264.0, 2100.0  # left, right and top; an exponential's squares are cheap enough to fill it
_FIRST_RING = 8.25  # and each is four times the one before
_PILOTS = np.array([0.08, 0.22, 0.5, 1.05])  # shares of a ring's radius
_SECTORS = np.radians([0, 15, 45, 90])
_MOST_CANCELLATION = 100
_MOST_SENSITIVITY = 200  # to the rounding of Im z
_BLOCK = 24  # squares at a time


def tilt_steps(z: np.ndarray) -> np.ndarray:
    """In halves of the steepest. The best tilt makes z V real near the end of the arc that dominates."""
    return np.where(z.imag < 3, 0, np.searchsorted(_SECTORS[1:-1], np.arctan2(z.imag, np.abs(z.real))))


def scaled(z: np.ndarray, top: np.ndarray, fraction: np.ndarray, gap: np.ndarray) -> np.ndarray:
    """Each z times each fraction. The largest are taken from `top`, which may be z less whole periods."""
    arguments, near_top = np.multiply.outer(z, fraction), np.abs(gap) < 0.25
    arguments[:, near_top] = top[:, None] - z[:, None] * gap[near_top]
    return arguments


def with_envelope(shape: Shape, z: np.ndarray) -> np.ndarray:
    """For a derivative, a real point too. Its integrand may vanish in mid-arc, and rise again between two edges."""
    return np.append(z, z.real.min()) if shape.power else z


def _ring(sizes: np.ndarray) -> np.ndarray:
    return np.asarray(np.ceil(np.log2(np.maximum(sizes / _FIRST_RING, 1)) / 2), int)


class _Rule(NamedTuple):
    fraction: np.ndarray
    gap: np.ndarray
    weights: np.ndarray


class _Tables:
    def __init__(self, shape: Shape, exponential: bool) -> None:
        self._shape, self._exponential = shape, exponential
        lower, higher = np.abs(shape(np.array([-4, -8], complex)))
        self._largest_jump = float(np.fmax(np.fmin(np.rint(np.log(higher / lower) / 4), 32), 1))
        self._plain = Patches(self._sample, 1, has_zeros=True)
        self._logarithmic = Patches(self._sample_logarithmic, 3)
        self._rule = cache(self._new_rule)
        self._factors: dict[int, np.ndarray] = {}

    def __call__(self, z: np.ndarray) -> np.ndarray:
        """NaN where no square serves."""
        x = z * self._largest_jump
        plain = np.abs(x) <= _NEAR
        if plain.all():
            return self._on_plain(z)
        values = np.full(z.shape, np.nan, complex)
        if (calm := ~plain & (z.real > _CALM) & (np.abs(z) < _FARTHEST)).any():
            values[calm] = self._logarithmic(as_complex(np.log(np.abs(z[calm])), np.angle(z[calm])))
        plain |= (x.imag == 0) & (x.real < 0) & (x.real > _LEFTMOST)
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
        rings = _ring(np.abs(centres) * _UNIT)
        regions = 4 * rings + np.where((rings > 0) & (centres.real < 0), 1 + tilt_steps(centres * _UNIT), 0)
        z, offsets = (part * (_UNIT / self._largest_jump) for part in (centres, nodes))
        values = np.full((z.size, nodes.size), np.nan, complex)
        for region in np.unique(regions).tolist():
            if found := self._rule(region):
                places = np.flatnonzero(regions == region)
                for block in np.split(places, range(_BLOCK, places.size, _BLOCK)):
                    values[block] = self._about(z[block], offsets, region, found)
        spread = np.abs(values - values[:, :1]).max(axis=1)
        values[centres.imag * spread > _MOST_SENSITIVITY * np.abs(values).max(axis=1)] = np.nan
        return values if self._shape.power else values / (z[:, None] + offsets)

    def _about(self, z: np.ndarray, offsets: np.ndarray, region: int, found: _Rule) -> np.ndarray:
        """The averages at each z plus each offset; NaN where the sum cancels or the rule is too coarse."""
        shape, arguments = self._shape, self._arguments(z, found.fraction, found.gap)
        terms = shape(arguments) * found.weights
        magnitudes, terms, weights = magnitude_if_settled(terms), fine_part(terms), fine_part(found.weights)
        if self._exponential:  # by the addition theorem, from the centres alone
            if region not in self._factors:
                self._factors[region] = expm1(-np.outer(offsets, fine_part(found.fraction))).conj()
            varying = terms - shape(np.inf) * weights
            values = terms.sum(axis=1)[:, None] + np.vecdot(self._factors[region], varying[:, None])
        else:
            moves = np.outer(offsets, fine_part(found.fraction))
            values = np.array([(shape(row + moves) * weights).sum(axis=1) for row in fine_part(arguments)])
        sound = magnitudes <= _MOST_CANCELLATION * np.abs(values).max(axis=1)
        return np.where(sound[:, None], values, np.nan)

    def _sample_logarithmic(self, centres: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        points = np.exp(centres[:, None] + nodes)
        values = np.full(points.shape, np.nan, complex)
        rings = _ring(np.abs(points).max(axis=1) * self._largest_jump).tolist()
        for row in np.flatnonzero(points.real.min(axis=1) > _CALM):
            if found := self._rule(4 * rings[row]):
                z = points[row]
                upper = as_complex(z.real, np.abs(z.imag))
                terms = self._shape(np.multiply.outer(upper, found.fraction)) * found.weights
                sums = fine_part(terms).sum(axis=1)
                if (magnitude_if_settled(terms) <= _MOST_CANCELLATION * np.abs(sums)).all():
                    values[row] = np.where(z.imag < 0, sums.conj(), sums)
        return values

    def _arguments(self, z: np.ndarray, fraction: np.ndarray, gap: np.ndarray) -> np.ndarray:
        top = as_complex(z.real, np.angle(np.exp(1j * z.imag))) if self._exponential else z
        return scaled(z, top, fraction, gap)

    def _pilots(self, region: int) -> tuple[np.ndarray, int]:
        """Points on the border and in the middle of a region, and its tilt. The left has three sectors."""
        ring, sector = divmod(region, 4)
        radii = _FIRST_RING * 4.0**ring * _PILOTS
        if not ring:
            return np.outer(radii, np.exp(1j * np.linspace(0, np.pi, 5))), 0
        if sector:
            x = np.outer(radii[1:], -np.exp(-1j * np.linspace(_SECTORS[sector - 1], _SECTORS[sector], 3)))
            real = np.maximum(x.real, 1.01 * _LEFTMOST if sector == 1 else -1.1 * _NEAR)
            return np.array([real, real / 3, real / 9]) + 1j * x.imag, sector - 1
        x = np.outer(radii, np.exp(1j * np.linspace(0, np.pi / 2, 3)))
        has_plain_squares = ring <= _ring(np.array(_STRIP[-1] if self._exponential else _NEAR))
        return x if has_plain_squares else x + _CALM * self._largest_jump, 2

    def _new_rule(self, region: int) -> _Rule | None:
        shape, kernel, n = self._shape, self._shape.kernel, self._shape.n
        pilots, steps = self._pilots(region)
        z = with_envelope(shape, pilots.ravel() / self._largest_jump)
        pilot = shape.integral(
            lambda r: shape(self._arguments(z, kernel.fraction(r, n), kernel.gap(r, n))),
            steps * STEEPEST_TILT / 2,
            floor=np.inf,
        )
        if not pilot.reliable.all():
            return None
        r, weights = checked_rule(pilot)
        weights = weights * kernel.density_of_r(r.ravel(), n).reshape(r.shape)
        fraction, gap = (
            np.where(
                weights == 0, 0.5, np.reshape(part(r.ravel(), n), r.shape)
            )  # the formulas may overflow there
            for part in (kernel.fraction, kernel.gap)
        )
        if shape.power:
            weights = weights * fraction**shape.power / kernel.moment(shape.power, n)
        return _Rule(fraction, gap, weights)


tables = lru_cache(maxsize=64)(_Tables)
