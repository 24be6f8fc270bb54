"""A model under the mean-correcting measure, with what the integrals need to know of its transform."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from .._models.clocks import Clock
from .._models.mixtures import GaussianMixture, LinearModel, Model
from .arrays import EXPONENT_NOISE

_BESIDE_ONE = 1 - 2.0**-51


class Jumps(NamedTuple):
    """The signed size of a clock's large jumps, and whether the unregulated clock has no other."""

    size: float
    single: bool


def jumps_of(clock: Clock, weight: float = 1.0) -> Jumps:
    """For a clock whose transform is entire."""
    base = clock.regulate(clock.kind, 0)
    first, second, third = (base.cumulant(m) for m in (1, 2, 3))
    single = math.isclose(second / first, third / second, rel_tol=1e-12)  # equality in Cauchy-Schwarz
    return Jumps(
        weight * third / second * float(clock._kernels.largest_multiplier(clock.n, clock.kind)), single
    )


class Measure:
    """K(z) = log E[exp(z Y_1)] is finite for `low` < Re z < `high`; `correction` is K(1)."""

    def __init__(self, model: Model) -> None:
        if not isinstance(model, Model):
            raise ValueError(
                f"model must be a GaussianMixture, a ConstantMixture or a JumpDiffusion, not {model!r:.80}"
            )
        self.model = model
        left, right = model._strip
        self.low, self.high = -right, -left
        with np.errstate(all="ignore"):
            self.correction, beside, self.at_half = self(np.array([1.0, _BESIDE_ONE, 0.5])).tolist()
        if not math.isfinite(self.correction):
            raise ValueError(_refusal(model))
        size = abs(self.correction)
        if isinstance(model, LinearModel) and len(model._terms) == 2:  # the two sides may cancel
            size += sum(abs(float(clock.log_laplace(-weight))) for weight, clock in model._terms)
        self.correction_error = EXPONENT_NOISE * size + abs(self.correction - beside)

    def __call__(self, z: Any) -> Any:
        return self.model._exponent(-z)

    @cached_property
    def jumps(self) -> dict[float, Jumps]:
        """By their weight in the model, the jumps of the clocks whose transforms are entire."""
        if isinstance(self.model, LinearModel):
            terms = self.model._terms
            return {weight: jumps_of(clock, weight) for weight, clock in terms if math.isinf(clock._abscissa)}
        return {1.0: jumps_of(self.model.clock)} if math.isinf(self.high) else {}

    @property
    def on_lattice(self) -> bool:
        """Whether the model is made of unregulated Poisson counts alone."""
        model = self.model
        if not isinstance(model, LinearModel) or model.sigma:
            return False
        return all(w in self.jumps and self.jumps[w].single and not clock.n for w, clock in model._terms)

    @property
    def settled(self) -> float:
        """A height below which the transform may rise again after it has fallen, as a lattice's does."""
        sizes = [abs(jumps.size) for jumps in self.jumps.values()]
        if isinstance(self.model, GaussianMixture):
            return 32 / math.sqrt(sizes[0]) if sizes else 2 * math.sqrt(-self.low * self.high)
        edges = [2 * abs(edge) for edge in (self.low, self.high) if math.isfinite(edge)]
        return max([0.0, *edges, *(1024 / size for size in sizes)])

    def reach(self, side: int) -> float:
        """How far from 0 a line may lie on one side before an entire transform nears overflow."""
        limit = 2.0**40
        for size, single in self.jumps.values():
            exponent = 100 if single else 15
            if isinstance(self.model, GaussianMixture):
                limit = 1 / (abs(self.model.theta) * size / exponent + math.sqrt(size / exponent))
            elif side * size > 0:
                limit = exponent / abs(size)
        return limit


def _refusal(model: Model) -> str:
    if isinstance(model, GaussianMixture):
        name, value, clock = "theta + 1/2", model.theta + 0.5, model.clock
    else:
        assert isinstance(model, LinearModel)
        value, clock = model._sides[0]
        name = "the weight of the upward jumps"
    if not value or math.isinf(bound := -clock._abscissa):
        return f"E[exp(X)] overflows for {model!r}, so the mean-correcting measure cannot be computed"
    meaning = "the rate at which the clock's jumps are tempered"
    if clock._family in ("tempered_stable", "compound_exponential"):
        unit = clock._kernels.largest_multiplier(clock.n, clock.kind) == 1
        meaning = (
            "b" if unit else "b Gamma(n + 1)" if clock.kind == "III" else "b over the largest multiplier"
        )
    return (
        f"the exponential moment E[exp(X)] is infinite, so there is no mean-correcting measure: {name} = "
        f"{value:.10g} must be below the bound {bound:.10g}, which is {meaning}"
    )
