"""Diffusions whose jumps are rare. The normal peak would drown their small share, so it is inverted alone."""

from dataclasses import dataclass

import numpy as np

from ..._arrays import EPSILON, Complexes, Floats
from ..._seam.marginal import Marginal
from ..._seam.sums import independent
from ..compound.mixing import normal
from ..numerics.estimates import Estimate, Method, Quantity
from ..numerics.integrals import add_estimates
from ..transform import Transform

RARE = 0.1  # jumps on average


class AfterJumps(Transform):
    """The transform of the part of the law on which there was a jump."""

    def __init__(self, law: Marginal) -> None:
        super().__init__(law)
        self._jumps = Transform(independent(law.summands))

    def with_noise(self, z: Complexes) -> tuple[Complexes, Floats]:
        return self._combined(z, *self._jumps.with_noise(z))

    def on_line(self, z: float, step: float, count: int) -> tuple[Complexes, Floats]:
        return self._combined(z + 1j * step * np.arange(count), *self._jumps.on_line(z, step, count))

    def _combined(self, z: Complexes, jumps: Complexes, noise: Floats) -> tuple[Complexes, Floats]:
        over_none = jumps + self.law.count
        large = over_none.real > 1
        factor = np.where(large, -np.expm1(-over_none), np.expm1(over_none)) + 1e-300
        if not np.iscomplexobj(factor):  # below its noise it would dip at random, and feign a saddle
            factor = np.where(large, factor, np.maximum(factor, noise))
        exponent = (self.law.sigma * z) ** 2 / 2 + np.where(large, jumps, -self.law.count) + np.log(factor)
        return exponent, noise * (1 + 1 / np.abs(factor)) + EPSILON * np.abs(exponent)


@dataclass(frozen=True)
class BesideNormal:
    """A method that adds the law of no jump, normal or an atom, to what `method` finds for the rest."""

    transform: AfterJumps
    method: Method

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        log, error = normal(quantity, y, self.transform.law.sigma**2)
        return add_estimates(Estimate(log - self.transform.law.count, error), self.method(quantity, y))
