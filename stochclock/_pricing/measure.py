"""A model under the mean-correcting measure, with what the integrals need to know of its transform."""

import math
from contextlib import suppress
from functools import cached_property, partial
from typing import Any

import numpy as np

from .._arrays import EPSILON
from .._evaluators import EXPONENT_NOISE
from .._models.clocks import Clock
from .._models.mixtures import GaussianMixture, LinearModel, Model
from .._packages import BUILT_IN, import_from
from .._precision import working
from .jumps import Jumps, jumps_of

_BESIDE_ONE = 1 - 2.0**-51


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
        self.correction_error = EXPONENT_NOISE * size + abs(self.correction - beside) if size else 0.0

    def __call__(self, z: Any) -> Any:
        return self.model._exponent(-z)

    def sharpen(self) -> None:
        """Take `correction` from mpmath: doubles lose its digits near the exponential moment's bound."""
        precise, model = import_from(BUILT_IN, "mpmath.mixtures"), self.model

        def exponent(clock: Clock) -> Any:
            return partial(clock._precise_evaluator.log_laplace, **clock._arguments)

        with working(30) as mp, suppress(ArithmeticError):
            if isinstance(model, GaussianMixture):
                value = precise.gaussian_log_laplace(-1, exponent(model.clock), mu=0, theta=model.theta)
            else:
                assert isinstance(model, LinearModel)
                (rise, up), (fall, down) = model._sides
                weights = {"kappa1": rise, "kappa2": fall, "sigma": model.sigma}
                value = precise.constant_log_laplace(-1, exponent(up), exponent(down), mu=0, **weights)
            if mp.isfinite(value) and not value.imag:
                self.correction, self.correction_error = float(value), EPSILON * abs(float(value))

    @cached_property
    def jumps(self) -> dict[float, Jumps]:
        """By their weight in the model, the jumps of the clocks whose transforms are entire."""
        if isinstance(self.model, LinearModel):
            terms = self.model._terms
            return {weight: jumps_of(clock, weight) for weight, clock in terms if math.isinf(clock._abscissa)}
        return {1.0: jumps_of(self.model.clock, 1.0)} if math.isinf(self.high) else {}

    @property
    def on_lattice(self) -> bool:
        """Whether each side of the model is an unregulated Poisson count, and there is no diffusion."""
        model = self.model
        if not isinstance(model, LinearModel) or model.sigma:
            return False
        return all(
            w in self.jumps and len(self.jumps[w].parts) == 1 and not clock.n for w, clock in model._terms
        )

    @cached_property
    def settled(self) -> float:
        """A height below which the transform may rise again after it has fallen, as a lattice's does."""
        sizes = [abs(size) for jumps in self.jumps.values() for size in jumps.sizes]
        if isinstance(self.model, GaussianMixture):
            return 32 / math.sqrt(min(sizes)) if sizes else 2 * math.sqrt(-self.low * self.high)
        edges = [2 * abs(edge) for edge in (self.low, self.high) if math.isfinite(edge)]
        return max([0.0, *edges, *(1024 / size for size in sizes)])

    def reach(self, side: int) -> float:
        """How far from 0 a line may lie on one side before an entire transform nears overflow."""
        limit = 2.0**40
        for parts, sizes in self.jumps.values():
            scale = max(sizes, key=abs) / (100 if parts else 15)
            if isinstance(self.model, GaussianMixture):
                limit = 1 / (abs(self.model.theta) * scale + math.sqrt(scale))
            elif side * scale > 0:
                limit = 1 / abs(scale)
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
