"""A last resort for compound Poisson laws with kinks that the renewal equation does not expect.

A window cuts the transform off smoothly. That blurs the law over a short distance, and so changes it
by exponentially little wherever it is analytic; two windows of different lengths tell by how much.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import erfc

from ..._arrays import Floats
from ..numerics.estimates import AIM, Estimate, Quantity
from ..transform import Transform, smallest_jump
from .saddles import Saddles
from .vertical import VerticalLines

_COUNTS = (4_000, 40_000, 400_000)


@dataclass(frozen=True)
class FilteredLines:
    """A method for the `transform` of a law without its atom."""

    transform: Transform

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        result = Estimate.unknown(y.size)
        if len(self.transform.terms) == 1:
            ((weight, clock),) = self.transform.terms
            short = np.abs(y) < abs(weight) * smallest_jump(clock)
            beyond = quantity.value * weight > 0
            result.log[short] = math.log(-math.expm1(-self.transform.jump_count)) if beyond else -np.inf
            result.error[short] = 0
        reached = np.flatnonzero(np.isnan(result.log))
        lines = VerticalLines(self.transform, loss=3)
        for crossing in Saddles(self.transform, quantity, y[reached]).crossings(lines.loss, bent=False):
            points = reached[crossing.members]
            step = lines.step(quantity, crossing, y[points])
            for count in _COUNTS if 0 < step < math.inf else ():
                windows = erfc(np.outer([12, 24], np.arange(count) / count) - 6) / 2
                fine, coarse = lines.integrate(quantity, crossing, y[points], step, windows)
                error = np.nan_to_num(fine.error + np.abs(fine.log - coarse.log), nan=np.inf, posinf=np.inf)
                result.improve(points, Estimate(fine.log, error))
                if not (points := points[result.misses(AIM)[points]]).size:
                    break
        return result
