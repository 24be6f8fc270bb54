"""The cumulant generating function K(z) = log E[exp(z Y)] of a drift-free process at a fixed time."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from .._arrays import Complexes, Floats
from .._evaluators import EXPONENT_NOISE, mixtures
from .._models.clocks import Clock, CustomClock, Poisson
from .._models.mixtures import GaussianMixture, LinearModel, Model
from .._models.process import Process
from .numerics.estimates import Quantity
from .numerics.long_lines import exponent_on_line

_LARGEST_GROWTH = 650.0  # of the exponential in a Poisson exponent; beyond it, K counts as infinite


class Transform:
    """K, with what the inversions need to know of it. It is finite for real z between `low` and `high`."""

    def __init__(self, process: Process, t: float) -> None:
        self.process, self.t = process, t
        left, right = process._strip
        self.low, self.high = -right, -left
        self.mean, variance = process.cumulant(1, t), process.cumulant(2, t)
        if not (math.isfinite(self.mean) and 1e-290 < variance < 1e290):
            raise ValueError(f"the variance at t = {t} must lie between 1e-290 and 1e290, not {variance:.3g}")
        self.deviation = math.sqrt(variance)
        self._noise = EXPONENT_NOISE if any(clock.n for clock in process._clocks) else EXPONENT_NOISE / 5
        self.terms = linear_terms(process)
        self.sigma = process.sigma * math.sqrt(t) if isinstance(process, LinearModel) else 0.0
        self.jump_count = t * sum(clock._jump_rate for clock in process._clocks)

        weighted = self.terms or [(1.0, clock) for clock in process._clocks]
        self._poisson_sizes = [weight * jump_scale(clock) for weight, clock in weighted if is_poisson(clock)]
        ends = (
            end(clock) * weight
            for weight, clock in self.terms
            if is_poisson(clock)
            for end in (jump_scale, smallest_jump)
        )
        self._frequencies = sorted(set(ends) - {0.0})
        jump_rates = [1 / abs(weight * jump_scale(clock)) for weight, clock in self.terms]
        if isinstance(process, GaussianMixture):
            size = jump_scale(process.clock)
            jump_rates = [1 / (abs(process.theta) * size + math.sqrt(size))]
        self.scale = min([1 / self.deviation, -self.low, self.high, *jump_rates])
        quadratic = not isinstance(process, Clock)
        self.reach = (1e145 if quadratic else 1e295) * min(1.0, self.scale)
        self._last_line: tuple[tuple[float, float, int], tuple[Complexes, Floats]] | None = None

    def __call__(self, z: Any) -> Any:
        return self.with_noise(z)[0]

    def with_noise(self, z: Complexes) -> tuple[Complexes, Floats]:
        """K and its absolute error."""
        exponent = self._evaluate(z)
        return exponent, self._noise * np.abs(exponent)

    def on_line(self, z: float, step: float, count: int) -> tuple[Complexes, Floats]:
        """`with_noise` at `count` heights above z. The last line is kept, since a search for a root repeats it."""
        last = self._last_line
        if last is None or last[0] != (z, step, count):
            heights = np.arange(count, dtype=np.float64) * step
            values = exponent_on_line(self._evaluate, z, heights, self._frequencies)
            last = self._last_line = (z, step, count), values
        return last[1]

    def _evaluate(self, z: Complexes) -> Complexes:
        growth = np.zeros(z.shape)
        if isinstance(self.process, GaussianMixture) and is_poisson(self.process.clock):
            growth = -self._poisson_sizes[0] * mixtures.gaussian_argument(-z, theta=self.process.theta).real
        elif self._poisson_sizes:
            growth = np.multiply.outer(self._poisson_sizes, z.real).max(axis=0)
        if not (overflows := growth > _LARGEST_GROWTH).any():
            return self.process._exponent(-z, self.t)
        return np.where(overflows, np.inf, self.process._exponent(np.where(overflows, 0, -z), self.t))

    def interval(self, quantity: Quantity) -> tuple[float, float]:
        """Where a contour may cross the real axis: the transform of a tail has a pole at 0."""
        return (
            0.0 if quantity is Quantity.UPPER else self.low,
            0.0 if quantity is Quantity.LOWER else self.high,
        )

    @property
    def log_atom(self) -> float:
        """The logarithm of the probability that the process has not moved."""
        return -np.inf if self.sigma else -self.jump_count


def linear_terms(process: Process) -> tuple[tuple[float, Clock], ...]:
    """The clocks that the process adds up, with their signed weights; none for a Gaussian mixture."""
    if isinstance(process, Clock):
        return ((1.0, process),)
    return process._terms if isinstance(process, LinearModel) else ()


def is_poisson(clock: Clock) -> bool:
    return clock._family == Poisson._FAMILY


def is_lattice(clock: Clock) -> bool:
    return is_poisson(clock) and not clock.n


def with_poisson_twins(process: Process) -> Process:
    """The same process, with the Poisson clock for each unregulated clock whose jumps have one size."""
    if isinstance(process, Model):
        clocks: dict[str, Any] = {
            name: with_poisson_twins(clock)
            for name, clock in vars(process).items()
            if isinstance(clock, Clock)
        }
        return replace(process, **clocks)
    assert isinstance(process, Clock)
    if not isinstance(process, CustomClock) or process.n or math.isinf(rate := process._jump_rate):
        return process
    size = process.cumulant(1) / rate
    # The sizes have no variance.
    return Poisson(rate, 1 / size) if abs(process.cumulant(2) / rate / size / size - 1) < 1e-14 else process


def poisson_parts(clock: Clock) -> tuple[Poisson, ...]:
    """The Poisson clocks that add up to an unregulated clock, if its jumps have a few fixed sizes."""
    if clock.n or math.isfinite(clock._abscissa):
        return ()
    from .._pricing.jumps import jumps_of

    return jumps_of(clock, 1.0).parts


def require_one_size_a_clock(process: Process) -> None:
    """A law made of atoms alone is served only where each clock puts them on one lattice."""
    terms = () if getattr(process, "sigma", 0) else linear_terms(process)
    counts = [len(poisson_parts(clock)) for _, clock in terms]
    if counts and all(counts) and max(counts) > 1:
        raise ValueError(
            "no method gives the law of an unregulated clock with several jump sizes, which is all atoms; "
            "its moments, draws and option prices are served"
        )


def smallest_jump(clock: Clock) -> float:
    """Above 0 for a Poisson clock whose multiplier stays away from 0."""
    if not is_poisson(clock):
        return 0.0
    return float(clock._kernels.multiplier_quantile(0.0, clock.n, clock.kind)) / clock.parameters["b"]


def jump_scale(clock: Clock) -> float:
    """The size of the clock's large jumps; for a Poisson clock, of its largest."""
    if is_poisson(clock):
        return float(clock._kernels.largest_multiplier(clock.n, clock.kind)) / clock.parameters["b"]
    if math.isfinite(abscissa := clock._abscissa):
        return -1 / abscissa
    return clock.cumulant(3) / clock.cumulant(2)
