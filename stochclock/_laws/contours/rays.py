"""Inversion along a ray from 0, for a law that has no exponential moment on one side or on both.

Then 0 is a branch point, and no contour can cross the axis beyond it. In the logarithm of the distance the
integrand is smooth and dies away at both ends, so the trapezoid rule serves.
"""

import math
from dataclasses import dataclass

import numpy as np

from ..._arrays import EPSILON, Complexes, Floats, product
from ..numerics.estimates import AIM, Estimate, Quantity
from ..transform import Transform

_BENDS = (2 / 3, 1 / 3, 1 / 8)  # shares of the cone; a steeper ray takes more nodes, and K grows less on it
_DEPTH = 42.0
_BLOCK = 40.0  # of the logarithm of the distance
_SPAN = 30.0  # of log |y| among the points that share a ray
_ROWS = 64


@dataclass(frozen=True)
class Rays:
    transform: Transform

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        result = Estimate.unknown(y.size)
        sizes = np.maximum(np.abs(y), 1e-8 * self.transform.deviation)
        groups = np.where(y < 0, -1, 1) * (1000 + np.log(sizes) // _SPAN)
        for bend in _BENDS:
            for group in np.unique(groups[result.misses(AIM)]):
                points = np.flatnonzero((groups == group) & result.misses(AIM))
                angle = math.pi / 2 - math.copysign(bend * self.transform.law.cone, group)
                z, exponent, noise = self._nodes(angle, sizes[points], quantity)
                for block in np.array_split(points, 1 + points.size // _ROWS):
                    for whole in (False, True):
                        result.improve(block, _summed(quantity, y[block], z, exponent, noise, whole))
        return result

    def _nodes(self, angle: float, sizes: Floats, quantity: Quantity) -> tuple[Complexes, Complexes, Floats]:
        """Inwards from where exp(-z y) or the transform has vanished, until the integrand has too."""
        step = 2 * math.pi * abs(math.cos(angle)) / (1.3 * _DEPTH)
        top = math.log(min(2 * _DEPTH / abs(math.cos(angle)) / sizes.min(), self.transform.reach))
        top += _BLOCK * (sizes.min() < 1e-7 * self.transform.deviation)
        blocks, peak = [], 0.0
        for first in range(0, max(int((top + 660) / step), 1), count := int(_BLOCK / step)):
            z = np.exp(top - step * np.arange(first, first + count) + 1j * angle)
            blocks.append((z, *self.transform.with_noise(z)))
            moduli = np.minimum(np.abs(blocks[-1][1]), 1) * np.abs(z) ** (quantity is Quantity.DENSITY)
            peak = max(peak, moduli[np.abs(z) * sizes.max() < 1].max(initial=0))
            if abs(z[-1]) * sizes.max() < 1e-17 and moduli[-1] < 1e-18 * peak:
                break
        z, exponent, noise = map(np.concatenate, zip(*blocks, strict=True))
        # K may square z, and loses its digits some way before that underflows.
        kept = slice(None if exponent.all() else max(np.count_nonzero(exponent) - count // 2, 2))
        return z[kept], exponent[kept], noise[kept]


def _summed(
    quantity: Quantity, y: Floats, z: Complexes, exponent: Complexes, noise: Floats, whole: bool
) -> Estimate:
    """Unless the transform is taken `whole`, its value at 0 is left out, which keeps the digits of far tails."""
    step, angle = math.log(abs(z[0] / z[1])), float(np.angle(z[0]))
    decay = -np.outer(y, z)
    values = np.exp(exponent + decay)
    weights = (z if quantity is Quantity.DENSITY else quantity.value * np.ones(z.size)) * step / math.pi
    terms = (
        values
        if whole
        else np.where(exponent.real > 1, values - np.exp(decay), np.expm1(exponent) * np.exp(decay))
    ) * weights
    constant = np.zeros(y.size)
    if quantity is not Quantity.DENSITY:  # from the pole at 0
        beyond = angle / math.pi if whole else float(angle > math.pi / 2)
        constant += beyond if quantity is Quantity.UPPER else 1 - beyond
    total = constant + terms.imag.sum(axis=1)
    coarse = constant + 2 * terms.imag[:, ::2].sum(axis=1)
    size = np.abs(terms.imag if whole and quantity is not Quantity.DENSITY else terms).sum(axis=1)
    error = (
        product(np.abs(values * weights), noise)
        + EPSILON * (8 * size + constant)
        + (total - coarse) ** 2 / size
    )
    error += (np.abs(terms[:, 0]) + np.abs(terms.imag[:, -1]) * 100) / step
    lost = ~((total > 0) & (error < total / 2))
    return Estimate(np.where(lost, np.nan, np.log(total)), np.where(lost, np.inf, error / total))
