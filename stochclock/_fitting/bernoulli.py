"""The paper's approximate density of a jump diffusion: one jump with probability lam dt, or none."""

import math
import warnings

import numpy as np
from scipy.special import log_ndtr

from .._arrays import Floats
from .._evaluators import errors
from .._models.clocks import CompoundExponential
from .._models.mixtures import JumpDiffusion

SMALL_CHANCE = 0.1  # of a jump in one period; two or more then have a chance of 0.005
_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_BATCH = 256
_FARTHEST = 500  # deviations; the quadrature could step over the narrow peak of a point farther out


def bernoulli_logpdf(model: JumpDiffusion, dt: float, returns: Floats) -> Floats:
    """The formula after Proposition 3. For lam dt > 1 it can be negative, and the result is then NaN."""
    clock = model.clock
    chance, deviation = clock.parameters["lam"] * dt, model.sigma * math.sqrt(dt)
    z = model.direction * (returns - model.mu * dt) / deviation
    jump = 1 / (clock.parameters["b"] * deviation)
    with np.errstate(all="ignore"):
        if isinstance(clock, CompoundExponential):
            with_jump = (0.5 / jump - z) / jump + log_ndtr(z - 1 / jump) - math.log(jump)
        else:
            with_jump = _log_mean_density(model, z, jump)
        without = log_normal_density(z)
        top = np.maximum(with_jump, without)
        mixed = chance * np.exp(with_jump - top) + (1 - chance) * np.exp(without - top)
        return top + np.log(mixed) - math.log(deviation)


def log_normal_density(z: Floats) -> Floats:
    """Of the standard normal law."""
    return -z * z / 2 - _LOG_ROOT_TWO_PI


def _log_mean_density(model: JumpDiffusion, z: Floats, jump: float) -> Floats:
    """log E[phi(z - jump V)], with phi the standard normal density and V the kernel's multiplier."""
    kernels, n, kind = model.clock._kernels, model.clock.n, model.clock.kind
    if not n:
        return log_normal_density(z - jump)
    nearest = np.clip(z, 0, jump * kernels.largest_multiplier(n, kind))
    if nearest.max() > _FARTHEST:
        message = f"the Bernoulli density is unreliable over {_FARTHEST} diffusion deviations from the drift"
        warnings.warn(message, errors.AccuracyWarning, stacklevel=2)

    def scaled_mean(points: Floats, peaks: Floats) -> Floats:
        """Each integrand is divided by its greatest value, which may underflow."""
        return kernels.average(
            lambda v: np.exp((jump * v - peaks) * (points - (jump * v + peaks) / 2)), n, kind
        )

    means = np.empty(z.size)
    order = np.argsort(z)  # neighbours need the same nodes
    for first in range(0, z.size, _BATCH):
        batch = order[first : first + _BATCH]
        means[batch] = scaled_mean(z[batch, None], nearest[batch, None])
    return np.log(means) + log_normal_density(z - nearest)
