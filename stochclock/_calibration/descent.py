"""Local minimisation in a box, of the mean modulus or the root mean square of residuals.

Each step minimises the same measure of the linearised residuals within a trust region: a linear programme or
a bounded least-squares problem. So the kinks of the MAPE are met exactly rather than smoothed.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog, lsq_linear

from .._arrays import Floats
from .landscape import Landscape, Trial
from .market import size_of

ROUGH, FINE = 1e-4, 1e-8  # tolerances
MOST_STEPS = 150
_LONGEST_STEP = 4.0
_BESIDE = 0.2


class Minimum(NamedTuple):
    trial: Trial
    converged: bool

    @property
    def misfit(self) -> float:
        return self.trial.misfit

    @property
    def point(self) -> Floats:
        return self.trial.point


def descend(
    ground: Landscape,
    start: Floats,
    *,
    tolerance: float,
    steps: int,
    radius: float = 1.0,
    known: Sequence[Minimum] = (),
) -> Minimum:
    """Stop once the gain in sight is below `tolerance` times the misfit, or beside a `known` minimum."""
    objective, floor, moving = ground.market.objective, ground.market.floor, ground.high > ground.low
    here = ground.at(start)
    jacobian = None

    def after(step: Floats) -> Trial:
        point = here.point.copy()
        point[moving] += step
        return ground.at(point)

    for _ in range(steps):
        misfit = here.misfit
        if misfit <= floor:
            return Minimum(here, True)
        if math.isinf(misfit):
            break
        for end in known:
            if end.converged and end.misfit <= misfit and np.abs(end.point - here.point).max() < _BESIDE:
                return end
        if jacobian is None:
            jacobian = ground.jacobian(here)
        if not np.isfinite(jacobian).all():
            break
        least, most = (
            np.clip(edge - here.point, -radius, radius)[moving] for edge in (ground.low, ground.high)
        )
        step = _best_step(here.residuals / misfit, jacobian / misfit, least, most, objective)
        change = np.vecdot(jacobian, step)
        promised = misfit - size_of(here.residuals + change, objective)
        if promised <= tolerance * misfit + floor:
            return Minimum(here, True)

        found = after(step)
        if -math.inf < misfit - found.misfit < 0.7 * promised:
            # A step that allows for the curvature just seen leads back to the floor of a curved valley.
            bent = _best_step((found.residuals - change) / misfit, jacobian / misfit, least, most, objective)
            if (other := after(bent)).misfit < found.misfit:
                step, found = bent, other

        gain, length = misfit - found.misfit, float(np.abs(step).max())
        if gain < 0.25 * promised:
            radius = length / (2 if gain > 0 else 4)
        elif gain > 0.6 * promised:
            radius = min(max(radius, 2 * length), _LONGEST_STEP)
        if gain > 0:
            here, jacobian = found, None
    return Minimum(here, False)


def polish(ground: Landscape, start: Floats) -> Minimum:
    return descend(ground, start, tolerance=FINE, steps=MOST_STEPS, radius=0.25)


def condensed(matrix: Floats) -> Floats:
    """A triangle whose columns have the same inner products. LAPACK's would wake the threads of BLAS."""
    columns = np.array(matrix.T, order="C")
    triangle = np.zeros((len(columns), len(columns)))
    for place, column in enumerate(columns):
        if length := math.sqrt(np.square(column).sum()):
            unit = column / length
            triangle[place, place:] = (columns[place:] * unit).sum(axis=1)
            columns[place:] -= triangle[place, place:, None] * unit
    return triangle


def _best_step(residuals: Floats, jacobian: Floats, least: Floats, most: Floats, objective: str) -> Floats:
    if objective != "mape":
        both = condensed(np.column_stack([jacobian, -residuals]))
        return lsq_linear(both[:, :-1], both[:, -1], (least, most), method="bvls", tol=1e-14).x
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
