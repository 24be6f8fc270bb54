"""E[density(z / V) / V] for a base Levy density, as a function of z times its scale."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ._evaluator import Numeric, arrays_among, at_places
from ._exponent import rounding_of_largest
from ._interpolation import spread_density
from ._kernel import Kernel


def _moderate(x: Numeric) -> Numeric:
    """Its square stays well within the range of doubles."""
    return (x > 1e-140) & (x < 1e140)


def regulated_density(
    shape: Callable[[np.ndarray], Numeric],
    kernel: Kernel,
    n: Numeric,
    factor: Numeric,
    scale: Numeric,
    z: np.ndarray,
    integral: partial[Numeric],
    damped: bool = False,
) -> Numeric:
    """The base density is factor * shape(x) at x = scale * z, and if `damped`, times exp(-x).

    That decay stays out of the average, which then neither falls steeply nor underflows. `integral` gives the same
    density from the parameters as they are, and stands in where a step would leave the range of doubles.
    """
    largest = kernel.scale(n)
    x, lost = scale * z / largest, np.logical_not(_moderate(abs(factor)) & _moderate(scale))
    factor = factor / largest
    if largest != 1 and (x > 50).any():  # the decay would magnify its rounding
        x = scale * z / (largest + largest * rounding_of_largest(kernel, n))
    if damped:
        half = np.exp(-x / 2)
        x = np.minimum(x, 800 + np.log(np.abs(factor).max(initial=1)))  # from there on it is 0
    served = _moderate(x) & ~lost.all()
    lost = lost | ~served

    def integrand(v: np.ndarray, x: np.ndarray) -> Numeric:
        fraction = v / largest
        if not damped:
            return shape(x / fraction) / fraction
        size = np.minimum(x / fraction, 1e4)  # beyond it a power could overflow, and the decay leaves nothing
        return shape(size) / fraction * np.exp(x - size)

    means = spread_density(partial(kernel.average, integrand, n), np.where(served, x, np.nan), n)
    if damped:
        values = factor * half * means * half
    else:
        values = factor * means
        # A large factor would bring the digits that underflow has taken into view.
        lost = lost | (
            (abs(means) < 1e-296) & (abs(factor) > 1) & (abs(values) + abs(factor) * 1e-322 > 1e-302)
        )
    if lost.any():
        values, z = np.array(values), np.broadcast_to(z, lost.shape)
        whole = arrays_among(integral.keywords)
        values[lost] = at_places(integral, z, lost) if whole else spread_density(integral, z[lost], n)
    return values
