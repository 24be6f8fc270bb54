"""Moment estimates: in closed form where the package has one, and else numerically."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
from scipy.linalg import null_space

from .._arrays import Floats
from .ascent import Slope, climb, jacobian
from .equations import ROUGHLY, MomentEquations, surplus
from .families import Candidate, Params, declared_domains
from .likelihood import Likelihood
from .sample import Moments

SOLUTIONS_TRIED = 3  # where the moments leave a choice
_TOLERANCE = 0.005  # of the log-likelihood, in that choice


def estimate(candidate: Candidate, moments: Moments, dt: float, likelihood: Likelihood | None) -> Params:
    """Raises ValueError or ArithmeticError where there is none. The `likelihood` settles what they leave open."""
    if closed := closed_form(candidate, dt):
        return closed(moments)
    equations = MomentEquations(candidate, moments, dt)
    if likelihood is None or not surplus(candidate):
        return next(equations.solutions())
    rough = max(
        islice(equations.solutions(ROUGHLY), SOLUTIONS_TRIED), key=partial(likelihood.height, candidate)
    )
    start = equations.solution_near(rough) or next(equations.solutions())
    return _likeliest_solution(equations, candidate, likelihood, start)


def closed_form(candidate: Candidate, dt: float) -> Callable[[Moments], Params] | None:
    """Proposition 3 or 4, or the like for a spec's clock, if it solves for just the free parameters."""
    name = candidate.family.replace("-", "_")
    if candidate.clock:
        name = f"{'mixture' if candidate.is_mixture else 'jump_diffusion'}_on_{candidate.clock}"
    if (estimator := getattr(candidate.module("numpy.estimators"), name, None)) is None:
        return None
    # An estimator marks a clock's parameter where it has a use of its own for that name.
    arguments = declared_domains(estimator)
    emitted = (*arguments, *estimator.__annotations__["return"]._fields)
    names = {name: name for name in (*candidate.domains, "direction")} | {
        ours: f"clock_{own}" if f"clock_{own}" in emitted else own
        for ours, own in candidate.clock_parameters.items()
    }
    fixed = dict(candidate.fixed)
    given: dict[str, Any] = {names[ours]: value for ours, value in fixed.items()}
    given |= {"dt": dt, **candidate.regulation} | ({} if candidate.c is None else {"c": candidate.c})
    if given.keys() != arguments.keys() - set(Moments._fields):
        return None

    def solve(moments: Moments) -> Params:
        found = estimator(*moments, **given)._asdict() | given
        params = {ours: found[names[ours]] for ours in candidate.domains}
        return params if candidate.is_mixture else params | {"direction": int(found["direction"])}

    return solve


def _likeliest_solution(
    equations: MomentEquations, candidate: Candidate, likelihood: Likelihood, start: Params
) -> Params:
    """Climb along the solutions: each step is tangent to them, and is then drawn back onto them."""
    axes, likelihood = likelihood.coordinates(candidate, start), replace(likelihood, rough=True)

    def residuals(point: Floats) -> Floats:
        return equations.residuals(axes.params(point), equations.orders)

    def slope_at(point: Floats, above: float) -> Slope | None:
        solution = equations.solution_near(axes.params(point))
        slope = solution and likelihood.slope(candidate, axes, axes.point(solution), above)
        if (
            not slope
            or not np.isfinite(normals := jacobian(residuals, slope.point, residuals(slope.point))).all()
        ):
            return None
        tangents = null_space(normals)
        along = tangents @ tangents.T
        stiffness = np.trace(slope.information) * (np.eye(point.size) - along)
        return slope._replace(
            gradient=along @ slope.gradient, information=along @ slope.information @ along + stiffness
        )

    here = slope_at(axes.point(start), -math.inf)
    return start if here is None else axes.params(climb(slope_at, here, axes.limits, _TOLERANCE).point)
