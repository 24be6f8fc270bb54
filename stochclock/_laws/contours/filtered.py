"""A last resort for a transform that dies away slowly, and whose contour may not bend.

A window cuts the transform off smoothly. That blurs the law over a short distance, and so changes it
by exponentially little wherever it is analytic; two windows of different lengths tell by how much.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import erfc

from ..._arrays import Floats
from ..numerics.estimates import AIM, Estimate, Quantity
from ..transform import Transform
from .saddles import Saddles
from .vertical import VerticalLines

_COUNTS = (4_000, 40_000, 400_000)


@dataclass(frozen=True)
class FilteredLines:
    """A method for the `transform` of a law without its atom."""

    transform: Transform

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        law, result = self.transform.law, Estimate.unknown(y.size)
        if law.sign:
            least = min(
                abs(weight) * (part.jumps.least if part.jumps else 0) for weight, part in law.summands
            )
            short = np.abs(y) < least
            beyond = quantity.value == law.sign
            result.log[short] = math.log(-math.expm1(-law.count)) if beyond else -np.inf
            result.error[short] = 0
        reached = np.flatnonzero(np.isnan(result.log))
        if not reached.size:
            return result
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
