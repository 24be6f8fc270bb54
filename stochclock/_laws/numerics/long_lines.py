"""The exponent of Poisson jumps at very many heights on a vertical line, from a few hundred evaluations."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import chebyshev

from ..._arrays import Complexes, Floats, product
from ..._evaluators import EXPONENT_NOISE

_TERMS = 18
_NODES = chebyshev.chebpts1(_TERMS + 3)
_LEAST_PHASE = 20.0
_LEAST_HEIGHTS = 70


def exponent_on_line(
    exponent: Callable[[Complexes], Complexes], z: float, heights: Floats, sizes: Sequence[float]
) -> tuple[Complexes, Floats]:
    """The exponent at z + i `heights`, which ascend, and its error. `sizes` end the ranges of the jumps.

    Far up, the exponent is a slowly varying function, plus another times exp(i height size) for each
    size. Polynomials for them are fitted on each octave, and used if they reproduce the spare samples.
    """
    values, noise = np.full(heights.size, np.nan, complex), np.zeros(heights.size)
    stop = heights.size
    while sizes and stop > 2 * _LEAST_HEIGHTS and heights[stop // 2] * min(map(abs, sizes)) > _LEAST_PHASE:
        octave = slice(stop // 2, stop)
        values[octave], noise[octave] = _fitted(exponent, z, heights[octave], sizes)
        stop //= 2
    missing = np.isnan(values)
    values[missing] = exponent(z + 1j * heights[missing])
    return values, noise + EXPONENT_NOISE * np.abs(values)


def _fitted(
    exponent: Callable[[Complexes], Complexes], z: float, heights: Floats, sizes: Sequence[float]
) -> tuple[Complexes | float, float]:
    middle, half = (heights[-1] + heights[0]) / 2, (heights[-1] - heights[0]) / 2
    frequencies = np.array([0, *sizes])

    def factors(at: Floats) -> tuple[Floats, Complexes]:
        return chebyshev.chebvander((at - middle) / half, _TERMS - 1), np.exp(1j * np.outer(at, frequencies))

    turns = np.unique(np.outer([-1, 0, 1], 2 * math.pi / 3 / np.abs(sizes)))
    samples = (middle + half * _NODES[:, None] + turns).ravel()
    known = exponent(z + 1j * samples)
    if not np.isfinite(known).all():
        return np.nan, 0.0
    slow, waves = factors(samples)
    basis = (slow[:, :, None] * waves[:, None, :]).reshape(samples.size, -1)
    coefficients = np.linalg.lstsq(basis, known - known[0], rcond=None)[0]
    residual = float(np.abs(product(basis, coefficients) - (known - known[0])).max())
    phase_noise = (
        4e-16 * heights[-1] * max(map(abs, sizes)) * np.abs(coefficients[1 : frequencies.size]).sum()
    )
    if not residual <= 1e-14 * np.abs(known).max() + phase_noise:
        return np.nan, 0.0
    slow, waves = factors(heights)
    return known[0] + (product(slow, coefficients.reshape(_TERMS, -1)) * waves).sum(axis=1), 2 * residual
