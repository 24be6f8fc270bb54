"""K(z) from log z, for |z| beyond the range of doubles and beyond where tabulating it pays."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._arrays import EPSILON, Complexes, Floats
from ..._evaluators import EXPONENT_NOISE
from ..._seam.marginal import Marginal
from ..transform import Transform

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


def _fitted(clock: Marginal) -> _ClockAsymptote | None:
    """The asymptote from as far in as it reproduces the exponent to rounding, if it ever does."""
    if not (jumps := clock.jumps):
        return None
    index, decay = clock.index, 1.0
    if jumps.n:
        near, far = jumps.kernels.multiplier_quantile(np.array([0.1, 0.2]), jumps.n, jumps.kind)
        decay = min(decay, math.log(2) / np.log(far / near))
    natural = -math.log(clock.size)
    log_u = np.linspace(natural + 40, min(natural + 600, 690), _SAMPLES)
    values = clock.cgf(-np.exp(log_u))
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
        self._clocks = [_fitted(clock) for clock, _ in _leaves(transform.law, np.empty(0, complex))]

    def __call__(self, z: Complexes, log_z: Complexes) -> tuple[Complexes, Floats]:
        """K and its absolute error. `z` is used only short of the asymptote, and may overflow beyond."""
        exponent, noise = np.zeros(z.shape, complex), np.zeros(z.shape)
        far = np.full(z.shape, all(self._clocks))
        leaves = _leaves(self._transform.law, log_z - 1j * math.pi)
        for clock, (_, log_u) in zip(self._clocks, leaves, strict=True):
            if clock:
                part = (clock.terms(log_u) * clock.coefficients).sum(axis=-1)
                exponent += part
                noise += clock.noise(log_u) * np.abs(part)
                far &= log_u.real > clock.start
        exponent[~far], noise[~far] = np.nan, np.inf
        if (near := ~far & (np.abs(z) < self._transform.reach)).any():
            exponent[near], noise[near] = self._transform.with_noise(z[near])
        return exponent if np.iscomplexobj(z) else exponent.real, noise


def _leaves(law: Marginal, log_u: Complexes) -> Iterator[tuple[Marginal, Complexes]]:
    """The laws whose exponents add up to this one's at u, below the real axis, and the logarithm of each one's u."""
    for weight, part in law.summands:
        log_own = log_u + math.log(abs(weight))
        if part.mixing:  # theta u - u**2 / 2, where the weight's sign goes into theta
            theta = math.copysign(1, weight) * part.mixing.theta
            yield from _leaves(
                part.mixing.clock, 2 * log_own + 1j * math.pi + np.log(0.5 - theta * np.exp(-log_own))
            )
        else:
            yield part, log_own + 1j * math.pi * (weight < 0)
