# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""Inverse Mellin transforms of products of gamma functions, by the trapezoid rule on a hyperbola.

The plane of log x is cut into cells. One integral gives a cell its Taylor polynomial, which serves all its points.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import expit, loggamma

from ._estimates import ROUNDING, Estimate
from ._evaluator import Numeric

Gamma = tuple[float, int]  # (shift, sign) stands for Gamma(shift + sign * s)

_POWERS = 24
_CROSSINGS = expit(np.arange(-8, 8, 1 / 8))  # the places that are tried, as shares of the strip
_STEPS = (1 / 16, 1 / 32, 1 / 64, 1 / 128, 1 / 256)


class GammaRatio:
    """A product of gamma functions over another, in which Gamma(x) / Gamma(x + 1) is taken as 1 / x."""

    def __init__(self, above: Sequence[Gamma], below: Sequence[Gamma]) -> None:
        self.gammas: Counter[Gamma] = Counter()
        self.poles: Counter[Gamma] = Counter()
        unpaired = list(below)
        for shift, sign in above:
            partners = [g for g in unpaired if g[1] == sign and abs(g[0] - shift - 1) <= 5e-16 * abs(g[0])]
            if partners:
                unpaired.remove(partners[0])
            (self.poles if partners else self.gammas)[shift, sign] += 1
        self.gammas.subtract(unpaired)

    def log(self, s: Numeric) -> tuple[Numeric, Numeric]:
        """The logarithm, and its error in units of rounding."""
        s = s + 0j
        parts = [count * loggamma(shift + sign * s) for (shift, sign), count in self.gammas.items() if count]
        noise = 8 * len(parts)
        parts += [-count * np.log(shift + sign * s) for (shift, sign), count in self.poles.items()]
        return sum(parts), noise + self.poles.total() + sum(map(np.abs, parts))


class Strip(NamedTuple):
    """Where the contour may cross the real axis, and how it runs on from there."""

    low: float
    high: float
    bend: float  # its real part grows by this much for each unit of height, in the end
    least_width: float = 0
    asymptotic: bool = False  # the integrand rises again, so the contour ends where it is least


def inverse_mellin(ratio: GammaRatio, log_x: np.ndarray, reach: np.ndarray, strip: Strip) -> Estimate:
    """The integral of ratio(s) x**-s / (2 pi i). It has to be tame within `reach` of each log x."""
    size = 2.0 ** np.floor(np.log2(reach / 3))
    centres = (np.floor(log_x.real / size) + 0.5 + 1j * (np.floor(log_x.imag / size) + 0.5)) * size
    centres, first, cell = np.unique(centres, return_index=True, return_inverse=True)
    crossings = strip.low + (strip.high - strip.low) * _CROSSINGS
    crossings = crossings[np.argmin(ratio.log(crossings)[0].real - centres.real[:, None] * crossings, axis=1)]
    coefficients, errors = np.empty((_POWERS, len(centres)), complex), np.empty(len(centres))
    for crossing in np.unique(crossings):
        chosen = crossings == crossing
        coefficients[:, chosen], errors[chosen] = _polynomials(
            ratio, centres[chosen], size[first][chosen], crossing, strip
        )
    offset, values = log_x - centres[cell], coefficients[-1, cell]
    for row in coefficients[-2::-1]:
        values *= offset
        values += row[cell]
    return Estimate(values, errors[cell]).times(np.exp(-crossings[cell] * offset))


def _polynomials(
    ratio: GammaRatio, centres: np.ndarray, sizes: np.ndarray, crossing: float, strip: Strip
) -> tuple[np.ndarray, np.ndarray]:
    """For cells that share a contour: the integral over x**-crossing in powers of the offset, and its error."""
    room = min(crossing - strip.low, strip.high - crossing, np.sqrt(max(crossing, 1)))
    width = max(room, strip.least_width)
    farthest = 200 / abs(strip.bend) if strip.asymptotic else 100 / sizes.min()
    centres, radii = centres[:, None], sizes[:, None] * np.sqrt(0.5)
    for step in _STEPS:
        count = 2 * int(np.arcsinh(farthest / width) / step / 2)
        t = np.arange(-count, count + 1) * step
        away = width * (strip.bend * (np.cosh(t) - 1) + 1j * np.sinh(t))
        slope = width * (strip.bend * np.sinh(t) + 1j * np.cosh(t))
        logs, noise = ratio.log(crossing + away)
        logs = logs - (crossing + away) * centres
        bounds = np.exp(logs.real + np.abs(away) * radii) * np.abs(slope)  # on the terms anywhere in the cell
        ends = np.array([np.argmin(bounds[:, :count], axis=1), count + np.argmin(bounds[:, count:], axis=1)])
        used = (ends[0, :, None] <= np.arange(len(t))) & (np.arange(len(t)) <= ends[1, :, None])
        terms = np.where(used, np.exp(logs) * slope, 0) * (step / (2j * np.pi))
        bounds = np.where(used, bounds, 0) * (step / (2 * np.pi))
        # Halving the step squares the error.
        change = np.abs(terms.sum(axis=1) - 2 * terms[:, ::2].sum(axis=1)) / bounds.sum(axis=1)
        if not (change > 1e-9).any():
            break
    powers = np.cumprod([np.ones(len(t)), *(-away / power for power in range(1, _POWERS))], axis=0)
    coefficients = np.einsum("pk,ck->pc", powers, terms)
    noise = (
        ROUNDING * (noise + np.abs((crossing + away) * centres) + np.abs(centres)) + change[:, None] ** 1.7
    )
    cut_off = np.take_along_axis(bounds, ends.T, axis=1).sum(axis=1) / step
    return coefficients, (bounds * noise).sum(axis=1) + cut_off + np.abs(coefficients[-1]) * radii[:, 0] ** (
        _POWERS - 1
    )
