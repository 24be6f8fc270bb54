"""The log-likelihood of a sample and its gradient, with whatever casts doubt on them."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from .._arrays import Floats
from .._evaluators import errors
from .._laws.numerics.estimates import PROMISED
from .._models.mixtures import JumpDiffusion, Model
from .ascent import STEP, Slope
from .bernoulli import SMALL_CHANCE, bernoulli_logpdf
from .coordinates import Coordinates
from .doubts import collected
from .families import Candidate, Params
from .gradient import derived_gradient, rough_gradient
from .inversion import Inverted, invert, kept_away
from .peaks import has_pole

NARROWEST_GAP = 1e-8  # standard deviations; returns that are closer count as equal
_ON_THE_PEAK = 1e-9  # standard deviations; a return that near has not come there by chance
_LEAST_DIFFUSION = 0.02  # of the spread of the returns
_FOR_A_SEARCH = 1e-7  # the error that each log-density may have
_NO_DIGITS = "is unreliable"  # a warning's words where not one digit is sure; such a value must not win


class Score(NamedTuple):
    """`loglik` is None where there is no finite value, and `doubts` then says why."""

    loglik: float | None
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Independent `returns` over periods of length `dt`. A `blur` keeps them that far from the peak at mu dt."""

    returns: Floats
    dt: float
    bernoulli: bool = False
    blur: float = 0.0
    rough: bool = False  # whether a gradient by differences will do

    def __call__(self, candidate: Candidate, params: Params) -> Score:
        if has_pole(candidate, params, self.dt) and self._is_on_a_return(params):
            cause = "with a * dt <= 1/2 the density has" if candidate.clock is None else "the density has"
            return Score(
                None, (f"the likelihood is unbounded: {cause} a pole at mu * dt, and a return lies on it",)
            )
        model = candidate.model(params)
        doubts: list[str] = []
        if inverted := self._inverted(model, PROMISED):
            total = float(inverted.weights @ inverted.log_density)
        else:
            log_density, doubts = self.pointwise(model)
            total = math.nan if log_density is None else float(log_density.sum())
        if self.bernoulli and (chance := params["lam"] * self.dt) > SMALL_CHANCE:
            doubts.append(f"lambda * dt = {chance:.3g} is not small, as the Bernoulli approximation needs")
        if candidate.clock and self._is_on_a_return(params) and model.at(self.dt).pmf(model.mu * self.dt):
            doubts.append("a return lies on the atom at mu * dt, which the likelihood does not count")
        return Score(None if math.isnan(total) else total, tuple(doubts))

    def height(self, candidate: Candidate, params: Params) -> float:
        """The log-likelihood, or minus infinity where there is none."""
        with suppress(ValueError, ArithmeticError):
            if (loglik := self(candidate, params).loglik) is not None:
                return loglik
        return -math.inf

    def pointwise(self, model: Model) -> tuple[Floats | None, list[str]]:
        """The log-density at each return, or None unless all are finite and have a sure digit; and doubts."""
        peak = model.mu * self.dt
        returns = peak + kept_away(self.returns - peak, self.blur) if self.blur else self.returns
        with collected(errors.AccuracyWarning) as messages:
            try:
                if self.bernoulli and isinstance(model, JumpDiffusion):
                    log_density = bernoulli_logpdf(model, self.dt, returns)
                else:
                    log_density = model.at(self.dt).logpdf(returns)
            except (ValueError, ArithmeticError) as error:
                return None, [f"the likelihood cannot be computed: {error}"]
        # A law's own warning comes last and sums up; the row already names the law.
        doubts = [f"inaccurate likelihood: {text.partition(f' of {model!r}')[0]}" for text in messages[-1:]]
        if not np.isfinite(log_density).all():
            return None, ["the density is not positive and finite at every return", *doubts]
        return None if any(_NO_DIGITS in text for text in messages) else log_density, doubts

    def slope(self, candidate: Candidate, axes: Coordinates, point: Floats, above: float) -> Slope | None:
        """None unless there is a log-likelihood, with a gradient, and it is greater than `above`."""
        try:
            params = axes.params(point)
            if has_pole(candidate, params, self.dt) and self._is_on_a_return(params):
                return None
            model = candidate.model(params)
            if inverted := self._inverted(model, _FOR_A_SEARCH):
                weights, log_density = inverted.weights, inverted.log_density
            elif (found := self.pointwise(model)[0]) is not None:
                weights, log_density = np.ones(found.size), found
            else:
                return None
            if not (height := float(weights @ log_density)) > above:
                return None
            if inverted:
                scores = self._scores(inverted, candidate, axes, point)
            else:
                scores = self._differences(log_density, candidate, axes, point)
        except (ValueError, ArithmeticError):
            return None
        information = scores.T @ (weights[:, None] * scores)
        return Slope(point, height, weights @ scores, information) if np.isfinite(information).all() else None

    def coordinates(self, candidate: Candidate, template: Params) -> Coordinates:
        """With limits: the likelihood is unbounded as sigma tends to 0, and Bernoulli's needs lam dt <= 1."""
        spread = min(self.quartile_range, self.deviation)  # a few jumps can make up nearly all the deviation
        axes = Coordinates(candidate, template, self.deviation, spread, self.dt)
        if not candidate.is_mixture and "sigma" in axes.names:
            least = min(_LEAST_DIFFUSION * spread / math.sqrt(self.dt), template["sigma"])
            axes.limits[axes.names.index("sigma"), 0] = math.log(least)
        if self.bernoulli and "lam" in axes.names:
            axes.limits[axes.names.index("lam"), 1] = -math.log(self.dt)
        return axes

    @cached_property
    def deviation(self) -> float:
        return float(self.returns.std(ddof=1))

    @cached_property
    def quartile_range(self) -> float:
        """Or the deviation, where over half the returns are equal."""
        width = float(np.subtract(*np.percentile(self.returns, [75, 25])))
        return width if width > NARROWEST_GAP * self.deviation else self.deviation

    def _is_on_a_return(self, params: Params) -> bool:
        nearest = np.abs(self.returns - params["mu"] * self.dt).min()
        return not self.blur and bool(nearest <= _ON_THE_PEAK * self.deviation)

    def _inverted(self, model: Model, tolerance: float) -> Inverted | None:
        if self.bernoulli:
            return None
        with collected(errors.AccuracyWarning) as messages, suppress(ValueError, ArithmeticError):
            law = model._at(self.dt)
            inverted = invert(law, self.returns - law.drift, self.blur, tolerance)
            return None if messages else inverted
        return None

    def _scores(self, inverted: Inverted, candidate: Candidate, axes: Coordinates, point: Floats) -> Floats:
        """The gradient of the log-density at each of the inversion's points."""
        weigh = partial(rough_gradient if self.rough else derived_gradient, candidate, axes, point, self.dt)
        with collected(errors.AccuracyWarning):  # a gradient needs few of the digits that are promised
            scores = inverted.derivatives(weigh)
        if self.blur and "mu" in axes.names:
            scores[:, axes.names.index("mu")] *= inverted.points / kept_away(inverted.points, self.blur)
        return scores

    def _differences(
        self, log_density: Floats, candidate: Candidate, axes: Coordinates, point: Floats
    ) -> Floats:
        """The gradient of the log-density at each return, where no one inversion serves them all."""
        columns = []
        for axis in np.eye(point.size):
            moved = self.pointwise(candidate.model(axes.params(point + STEP * axis)))[0]
            columns.append(log_density * math.nan if moved is None else (moved - log_density) / STEP)
        return np.column_stack(columns)
