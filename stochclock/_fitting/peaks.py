"""How sharp a Gaussian mixture's density is at mu dt, where a clock that has hardly moved leaves the return."""

import math

import numpy as np

from .families import TEMPERED_STABLE, Candidate, Params

_FAR = 1e20  # an argument of the clock's transform, beyond the reciprocal of any squared gap between returns


def has_pole(candidate: Candidate, params: Params, dt: float) -> bool:
    return _shape(candidate, params, dt) <= 0.5


def has_cusp(candidate: Candidate, params: Params, dt: float) -> bool:
    """Whether the density at mu dt is a pole or a sharp point, which draws mu to every return in turn."""
    return _shape(candidate, params, dt) <= 1


def may_be_sharp(candidate: Candidate, params: Params, dt: float) -> bool:
    law = candidate.model(params)._at(dt)
    return not (law.sigma or law.index)


def _shape(candidate: Candidate, params: Params, dt: float) -> float:
    """The s for which the density is like |x - mu dt|**(2 s - 1); infinite where it is like no power.

    The clock's transform then falls like u**-s, however it is regulated. A gamma clock has s = a dt.
    """
    if candidate.family == TEMPERED_STABLE:
        return params["a"] * dt if candidate.c == 0 else math.inf
    if not candidate.is_mixture:
        return math.inf
    evaluator, arguments = candidate.evaluator, candidate.clock_arguments(params)
    if evaluator.blumenthal_getoor(**arguments) or math.isfinite(evaluator.jump_rate(**arguments)):
        return math.inf
    near, far = evaluator.log_laplace(_FAR * np.array([1, math.e]), **arguments, t=dt)
    return float(near - far)
