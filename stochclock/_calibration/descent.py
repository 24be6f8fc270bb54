"""Local minimisation in a box, of the mean modulus or the root mean square of residuals.

Each step minimises the same measure of the linearised residuals within a trust region: a linear programme or
a bounded least-squares problem. So the kinks of the MAPE are met exactly rather than smoothed.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog, lsq_linear

from .._arrays import Floats
from .market import size_of

_DIFFERENCE = 1e-6
_LONGEST_STEP = 4.0


class Landscape(NamedTuple):
    residuals: Callable[[Floats], Floats]
    objective: str
    low: Floats
    high: Floats
    floor: float  # a misfit that is lost in rounding

    def misfit(self, point: Floats) -> float:
        return size_of(self.residuals(point), self.objective)


class Minimum(NamedTuple):
    misfit: float
    point: Floats
    converged: bool


def descend(
    landscape: Landscape, start: Floats, *, tolerance: float, steps: int, radius: float = 1.0
) -> Minimum:
    """Stop once the gain in sight is below `tolerance` times the misfit."""
    residuals_at, objective, low, high, floor = landscape
    point = np.clip(start, low, high)
    residuals = residuals_at(point)
    misfit = size_of(residuals, objective)
    jacobian = None
    for _ in range(steps):
        if misfit <= floor:
            return Minimum(misfit, point, True)
        if jacobian is None:
            jacobian = _jacobian(landscape, point, residuals)
        if not np.isfinite(jacobian).all():
            break
        least, most = np.maximum(low - point, -radius), np.minimum(high - point, radius)
        step = _best_step(residuals / misfit, jacobian / misfit, least, most, objective)
        promised = misfit - size_of(residuals + jacobian @ step, objective)
        if promised <= tolerance * misfit + floor:
            return Minimum(misfit, point, True)

        found = residuals_at(np.clip(point + step, low, high))
        gain = misfit - size_of(found, objective)
        if -math.inf < gain < 0.7 * promised:
            # A step that allows for the curvature just seen leads back to the floor of a curved valley.
            bent = _best_step((found - jacobian @ step) / misfit, jacobian / misfit, least, most, objective)
            other = residuals_at(np.clip(point + bent, low, high))
            if (other_gain := misfit - size_of(other, objective)) > gain:
                step, found, gain = bent, other, other_gain

        length = float(np.abs(step).max())
        if gain < 0.25 * promised:
            radius = length / (2 if gain > 0 else 4)
        elif gain > 0.6 * promised:
            radius = min(max(radius, 2 * length), _LONGEST_STEP)
        if gain > 0:
            point, residuals, misfit = np.clip(point + step, low, high), found, size_of(found, objective)
            jacobian = None
    return Minimum(misfit, point, False)


def _jacobian(landscape: Landscape, point: Floats, residuals: Floats) -> Floats:
    moves = np.where(point + _DIFFERENCE > landscape.high, -_DIFFERENCE, _DIFFERENCE)
    with np.errstate(invalid="ignore"):
        return (
            np.array([landscape.residuals(point + move) for move in np.diag(moves)]) - residuals
        ).T / moves


def _best_step(residuals: Floats, jacobian: Floats, least: Floats, most: Floats, objective: str) -> Floats:
    if objective != "mape":
        return lsq_linear(jacobian, -residuals, (least, most), method="bvls", tol=1e-14).x
    # The dual programme has a row for each coordinate alone, and its multipliers are the step.
    count, size = jacobian.shape
    width = most - least
    identity = np.eye(size)
    solution = linprog(
        -np.concatenate([residuals, least / width, -most / width]),
        A_eq=np.hstack([(jacobian * width).T, -identity, identity]),
        b_eq=np.zeros(size),
        bounds=np.repeat([[-1, 1], [0, np.inf]], [count, 2 * size], axis=0),
        method="highs-ds",
        options={
            "presolve": False,
            "dual_feasibility_tolerance": 1e-10,
            "primal_feasibility_tolerance": 1e-10,
        },
    )
    if not solution.success:
        return _best_step(residuals, jacobian, least, most, "rmse")
    return np.clip(solution.eqlin.marginals * width, least, most)
