"""Any law on the multiples of one step, by the trapezoid rule over a period of its transform."""

import math
from typing import Any

import numpy as np

from ..._arrays import EPSILON, Floats, product
from ..contours.saddles import Crossing, Saddles
from ..contours.vertical import VerticalLines
from ..numerics.estimates import Estimate, Quantity, polar
from ..transform import Transform
from .lattice import MOST_ATOMS

_MOST_NODES = 2_000_000
_MATRIX_SIZE = 2_000_000
_LOSS = 3.0


class PeriodicLattice:
    """A `Lattice`."""

    def __init__(self, transform: Transform) -> None:
        self._transform, self._law = transform, transform.law
        self.spacing, self.sizes = self._law.step, [self._law.step]
        self.noise = 1e-13 * (1 + self._law.count / 10)

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        law, position = self._law, y / self.spacing
        k = np.round(position)
        on_atom = np.abs(position - k) <= 4 * EPSILON * (1 + (np.abs(y) + abs(law.drift)) / self.spacing)
        if quantity is Quantity.DENSITY:
            result = Estimate.exact(np.where(on_atom & (k == 0), law.log_atom, -np.inf))
            sought = on_atom & ((law.sign * k > 0) | (not law.sign))
        else:
            k = np.where(on_atom, k, np.floor(position)) + 0.5  # a tail begins between two atoms
            result = Estimate.exact(np.full(y.size, 0.0 if quantity.value == law.sign else -np.inf))
            sought = law.sign * k >= 0
        distinct, back = np.unique(k[sought], return_inverse=True)
        if distinct.size:
            saddles = Saddles(self._transform, quantity, distinct * self.spacing)
            found = saddles.rough()
            for crossing in saddles.crossings(_LOSS):
                found.improve(crossing.members, self._summed(quantity, crossing, distinct[crossing.members]))
            result.put(sought, Estimate(found.log[back], found.error[back]))
        return result

    def snap(self, y: Floats) -> Floats:
        return np.round(y / self.spacing) * self.spacing + 0.0

    def atoms(self, depth: float, low: float, high: float) -> tuple[Floats, Floats] | None:
        ends = []
        for side, edge, given in ((-1, self._law.low, low), (1, self._law.high, high)):
            z = side * self._transform.scale * 2.0 ** np.arange(-12, 12, 0.25)
            z = np.append(z[np.abs(z) < abs(edge)], [0.999 * edge] if math.isfinite(edge) else [])
            chernoff = np.fmin.reduce((self._transform(z) + depth) / np.abs(z)) * (side != -self._law.sign)
            ends.append(min(chernoff / self.spacing + 1, side * given / self.spacing + 1e-9))
        if not sum(ends) < MOST_ATOMS:
            return None
        y = np.arange(-math.floor(ends[0]), math.floor(ends[1]) + 1) * self.spacing
        return y, self(Quantity.DENSITY, y).log

    def _summed(self, quantity: Quantity, crossing: Crossing, k: Floats) -> Estimate:
        """Over half a period. A tail's factor is the sum of a geometric series over its atoms."""
        y = k * self.spacing
        step = VerticalLines(self._transform, _LOSS).step(quantity, crossing, y, 50.0)
        if not 0 < math.pi / self.spacing / step < _MOST_NODES:
            return Estimate.unknown(k.size)
        count = math.ceil(math.pi / self.spacing / step) + 4
        angles = (np.arange(count) + 0.5) * math.pi / count
        w: Any = crossing.z * self.spacing + 1j * angles
        exponent, noise = self._transform.with_noise(w / self.spacing)
        change = exponent - crossing.level
        # A constant is an atom at 0, which drowns the rest over a short time.
        misses_zero = k[0] != 0 if quantity is Quantity.DENSITY else quantity.value * k[0] > 0
        terms = np.expm1(change) if misses_zero and np.abs(change).max() < 0.5 else np.exp(change)
        factors = np.ones(count) / count
        if quantity is not Quantity.DENSITY:
            factors = factors / (2 * quantity.value * np.sinh(w / 2))
        terms = terms * factors
        blocks = np.array_split(k, 1 + k.size * count // _MATRIX_SIZE)
        total = np.concatenate(
            [product(polar(1.0, -np.outer(block, angles)), terms).real for block in blocks]
        )
        sizes = np.abs(terms)
        error = product(np.abs(np.exp(change) * factors), noise)
        turning = np.sqrt(np.square(sizes * angles).sum())
        error = (error + EPSILON * (4 * sizes.sum() + np.abs(k) * turning)) / total
        error += EPSILON * (abs(crossing.level) + np.abs(crossing.z * y))
        lost = ~((total > 0) & (error < 0.5))
        log = crossing.level - crossing.z * y + np.log(total)
        return Estimate(np.where(lost, np.nan, log), np.where(lost, np.inf, error))
