"""Inverse Mellin transforms of products of gamma functions, by the trapezoid rule on a hyperbola."""

from collections.abc import Sequence

import numpy as np
from scipy.special import loggamma

from ._evaluator import Numeric

Gamma = tuple[float, int]  # (shift, sign) stands for Gamma(shift + sign * s)

_BEND = np.pi / 6
_NOISE_ALLOWED = 300  # in units of rounding


class GammaRatio:
    """A product of gamma functions over another, in which Gamma(x) / Gamma(x + 1) is taken as 1 / x."""

    def __init__(self, above: Sequence[Gamma], below: Sequence[Gamma]) -> None:
        self.above: list[Gamma] = []
        self.poles: list[Gamma] = []
        self.below = list(below)
        for shift, sign in above:
            partners = [g for g in self.below if g[1] == sign and abs(g[0] - shift - 1) <= 5e-16 * abs(g[0])]
            if partners:
                self.below.remove(partners[0])
            (self.poles if partners else self.above).append((shift, sign))

    def log(self, s: Numeric) -> Numeric:
        s = s + 0j
        return (
            sum(loggamma(shift + sign * s) for shift, sign in self.above)
            - sum(loggamma(shift + sign * s) for shift, sign in self.below)
            - sum(np.log(shift + sign * s) for shift, sign in self.poles)
        )


def inverse_mellin(ratio: GammaRatio, x: complex, low: float, high: float, side: int) -> complex:
    """The integral of ratio(s) x**-s / (2 pi i) through (low, high), bent to `side`; NaN if it loses digits."""
    from scipy.optimize import minimize_scalar  # it would double the time that importing the evaluators takes

    log_x = np.log(x + 0j)

    def height(s: float) -> float:
        return float(ratio.log(s).real - s * log_x.real)

    found = minimize_scalar(
        height, bounds=(low, high), method="bounded", options={"xatol": (high - low) * 1e-7}
    )
    saddle, peak = found.x, found.fun
    width = min(saddle - low, high - saddle, np.sqrt(max(saddle, 1)))
    angle = side * _BEND
    previous = np.nan
    for step in (1 / 8, 1 / 16, 1 / 32, 1 / 64):
        t = np.arange(-np.log(1e6 / width) // step, np.log(1e6 / width) // step) * step
        s = saddle + width * (np.sin(angle) * (np.cosh(t) - 1) + 1j * np.cos(angle) * np.sinh(t))
        slope = width * (np.sin(angle) * np.sinh(t) + 1j * np.cos(angle) * np.cosh(t))
        with np.errstate(all="ignore"):
            logs = ratio.log(s)
            terms = np.exp(logs - s * log_x - peak) * slope * step / (2j * np.pi)
            total = terms.sum()
            noise = np.abs(terms) @ (1 + np.abs(logs) + np.abs(s * log_x))
        ends = max(abs(terms[0]), abs(terms[-1]))
        if abs(total - previous) + 1e5 * ends < 1e-11 * abs(total) and noise < _NOISE_ALLOWED * abs(total):
            return complex(total * np.exp(peak))
        previous = total
    return complex(np.nan)
