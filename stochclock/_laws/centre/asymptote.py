"""K(z) from log z, for |z| beyond the range of doubles and beyond where tabulating it pays."""

import math
from dataclasses import dataclass

import numpy as np

from ..._arrays import EPSILON, Complexes, Floats
from ..._evaluators import EXPONENT_NOISE
from ..._models.clocks import Clock
from ..._models.mixtures import GaussianMixture
from ..transform import Transform, jump_scale

_SAMPLES = 16
_LEAST_SAMPLES = 6


@dataclass(frozen=True)
class _ClockAsymptote:
    """A clock's exponent as A + B u**index + C u**-decay, where log |u| is above `start`.

    B log u stands for the middle term at the index 0. The last term is from the multiplier's mass near 0.
    """

    origin: float
    start: float
    index: float
    decay: float
    coefficients: Floats

    def terms(self, log_u: Complexes | Floats) -> Complexes:
        s = log_u - self.origin
        growth = np.expm1(self.index * s) / self.index if self.index else s
        return np.stack([np.ones_like(s), growth, np.exp(-self.decay * s)], axis=-1)

    def noise(self, log_u: Complexes | Floats) -> Floats:
        """The relative error, which the rounding of log u adds to."""
        return EXPONENT_NOISE + 2 * EPSILON * self.index * (np.abs(log_u) + abs(self.origin))


def _fitted(clock: Clock, t: float) -> _ClockAsymptote | None:
    """The asymptote from as far in as it reproduces the exponent to rounding, if it ever does."""
    index, decay = clock.blumenthal_getoor, 1.0
    if clock.n:
        near, far = clock._kernels.multiplier_quantile(np.array([0.1, 0.2]), clock.n, clock.kind)
        decay = min(decay, math.log(2) / np.log(far / near))
    natural = -math.log(jump_scale(clock))
    log_u = np.linspace(natural + 40, min(natural + 600, 690), _SAMPLES)
    values = clock.log_laplace(np.exp(log_u), t)
    for first in range(_SAMPLES - _LEAST_SAMPLES + 1):
        at = log_u[first:]
        # The last term can take up any misfit at the first sample, so that one does not count as checked.
        trial = _ClockAsymptote(at[0], at[1], index, decay, np.empty(3))
        noise = trial.noise(at) + EPSILON * (at - natural)  # the evaluators round their logarithm too
        basis = trial.terms(at) / (values[first:] * noise)[:, None]
        sizes = np.abs(basis).max(axis=0)
        if not np.isfinite(basis / sizes).all():
            return None
        trial.coefficients[:] = np.linalg.lstsq(basis / sizes, 1 / noise)[0] / sizes
        if np.abs(basis @ trial.coefficients - 1 / noise).max() < 1:
            return trial
    return None


class Asymptote:
    """For a `transform` without diffusion, in the upper half-plane."""

    def __init__(self, transform: Transform) -> None:
        self._transform = transform
        self._clocks = [_fitted(clock, transform.t) for clock in transform.process._clocks]

    def __call__(self, z: Complexes, log_z: Complexes) -> tuple[Complexes, Floats]:
        """K and its absolute error. `z` is used only short of the asymptote, and may overflow beyond."""
        exponent, noise = np.zeros(z.shape, complex), np.zeros(z.shape)
        far = np.full(z.shape, all(self._clocks))
        for clock, log_u in zip(self._clocks, self._log_arguments(log_z), strict=True):
            if clock:
                part = (clock.terms(log_u) * clock.coefficients).sum(axis=-1)
                exponent += part
                noise += clock.noise(log_u) * np.abs(part)
                far &= log_u.real > clock.start
        exponent[~far], noise[~far] = np.nan, np.inf
        if (near := ~far & (np.abs(z) < self._transform.reach)).any():
            exponent[near], noise[near] = self._transform.with_noise(z[near])
        return exponent if np.iscomplexobj(z) else exponent.real, noise

    def _log_arguments(self, log_z: Complexes) -> list[Complexes]:
        """The logarithm of the u at which K takes the exponent of each clock."""
        process, log_minus_z = self._transform.process, log_z - 1j * math.pi
        if isinstance(process, GaussianMixture):
            return [log_minus_z + log_z + np.log(0.5 + process.theta * np.exp(-log_z))]
        return [
            (log_minus_z if weight > 0 else log_z) + math.log(abs(weight))
            for weight, _ in self._transform.terms
        ]
