"""The derivatives of a model's cumulant generating function, drift included, in the coordinates of a search."""

from functools import partial

import numpy as np

from .._arrays import Complexes, Floats
from .._evaluators import mixtures
from .ascent import STEP
from .coordinates import Coordinates
from .families import Candidate, Params


def derived_gradient(
    candidate: Candidate, axes: Coordinates, point: Floats, dt: float, z: Complexes, exponent: Complexes
) -> Complexes:
    """A row for each coordinate. `exponent` is the function at `z`, less the drift."""
    if hasattr(candidate.evaluator, "log_laplace_gradient"):  # an older package has none, nor has every clock
        derived = _derived(candidate, axes.params(point), dt, -z)
        rows = np.array([derived[name] for name in axes.names]) * axes.rates(point)[:, None]
        if np.isfinite(rows).all():
            return rows
    return rough_gradient(candidate, axes, point, dt, z, exponent)


def rough_gradient(
    candidate: Candidate, axes: Coordinates, point: Floats, dt: float, z: Complexes, exponent: Complexes
) -> Complexes:
    """The same by differences, to six digits. A model that is only glanced at is spared the derivatives' tables."""
    params, rates = axes.params(point), axes.rates(point)
    drift = candidate.model(params)._at(dt).drift

    def difference(axis: Floats) -> Complexes:
        law = candidate.model(axes.params(point + STEP * axis))._at(dt)
        return np.asarray(law.cgf(z) - exponent + (law.drift - drift) * z) / STEP

    moves = zip(axes.names, rates, np.eye(point.size), strict=True)
    return np.array([z * (dt * rate) if name == "mu" else difference(axis) for name, rate, axis in moves])


def _derived(candidate: Candidate, params: Params, dt: float, u: Complexes) -> dict[str, Complexes]:
    """Of the log-Laplace transform, by our names for the parameters."""
    arguments = candidate.clock_arguments(params)
    clock = partial(candidate.evaluator.log_laplace_gradient, **arguments, **candidate.regulation, t=dt)
    if candidate.is_mixture:
        found = mixtures.gaussian_log_laplace_gradient(u, clock, mu=params["mu"], theta=params["theta"], t=dt)
        own, of_clock = {"mu": found.mu, "theta": found.theta}, found.exponent
    else:
        up = float(params["direction"] > 0)
        sides = {"kappa1": up, "kappa2": 1 - up, "sigma": params["sigma"]}
        jumps = mixtures.constant_log_laplace_gradient(u, clock, clock, mu=params["mu"], **sides, t=dt)
        own, of_clock = {"mu": jumps.mu, "sigma": jumps.sigma}, jumps.up if up else jumps.down
    return {ours: of_clock[name] for ours, name in candidate.clock_parameters.items()} | own
