"""Values at the point 0, and nearer to it than a contour can reach, from their limiting power law."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..._arrays import Floats
from ..numerics.estimates import AIM, Estimate, Method, Quantity

_DECADES = ((12, 4), (40, 8), (110, 15), (280, 25))  # how far in to look, and the step between samples


@dataclass(frozen=True)
class TowardsZero:
    """A method that extrapolates `method`. At 0 itself it gives the limit from the `side`."""

    method: Method
    scale: float
    side: int

    def __call__(self, quantity: Quantity, y: Floats) -> Estimate:
        result = Estimate.unknown(y.size)
        sides = np.where(y == 0, self.side, np.sign(y))
        for side in (-1, 1):
            for decades, step in _DECADES:
                innermost = self.scale * 10.0**-decades
                pending = np.flatnonzero((sides == side) & (np.abs(y) < innermost) & result.misses(AIM))
                if not pending.size or innermost < 1e-300:
                    break
                samples = side * innermost * 10.0 ** (step * np.arange(4))
                known = self.method(quantity, samples[::side])
                logs = known.log[::side]
                if known.misses(AIM).any() or not np.isfinite(logs).all():
                    break
                steps = (np.log10(innermost) - np.log10(np.abs(y[pending]))) / step
                for law in (_constant_plus_power, _power, _exponential_of_power):
                    result.improve(pending, _checked(law, logs, known.error.max(), steps))
        return result


def _checked(law: Callable[[Floats, Floats], Floats], logs: Floats, noise: float, steps: Floats) -> Estimate:
    """Extrapolate from the inner three samples; the outer three tell the error."""
    inner, outer = law(logs[:3], steps), law(logs[1:], steps + 1)
    error = np.where(inner == outer, 0, np.abs(inner - outer)) + np.where(np.isinf(inner), 0, noise)
    if np.isinf(inner).any() and not abs(law(logs[1:], np.ones(1))[0] - logs[0]) < 1e-6 * max(
        1, abs(logs[0])
    ):
        error[np.isinf(inner)] = np.inf
    return Estimate(inner, np.where(np.isnan(error), np.inf, error))


def _constant_plus_power(logs: Floats, steps: Floats) -> Floats:
    """A + B |y|**q, with A + B log |y| as its limit."""
    near, far = -np.expm1(logs[1] - logs[0]), -np.exp(logs[1] - logs[0]) * np.expm1(logs[2] - logs[1])
    if abs(near) < 1e-12:
        return np.full(steps.size, logs[0])
    if not near / far > 0 or logs[1] - logs[0] > 3:
        return np.full(steps.size, np.nan)
    rate = np.log(near / far)
    growth = steps if abs(rate) < 1e-9 else np.expm1(rate * steps) / -np.expm1(-rate)
    return logs[0] + np.log1p(near * growth)


def _power(logs: Floats, steps: Floats) -> Floats:
    slope = logs[0] - logs[1]
    if not abs(logs[1] - logs[2] - slope) < 1e-6 * abs(slope) or abs(slope) < 1e-9:
        return np.full(steps.size, np.nan)
    return logs[0] + slope * steps


def _exponential_of_power(logs: Floats, steps: Floats) -> Floats:
    """exp(-B |y|**-q), the left tail of a tempered stable clock."""
    return -np.exp(_power(np.log(-logs), steps)) if logs[0] < -1e6 else np.full(steps.size, np.nan)
