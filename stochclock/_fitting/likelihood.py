"""The log-likelihood of a sample, with whatever casts doubt on it."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._arrays import Floats
from .._evaluators import errors
from .._models.mixtures import JumpDiffusion
from .bernoulli import SMALL_CHANCE, bernoulli_logpdf
from .doubts import collected
from .families import Candidate, Params

_ON_THE_POLE = 1e-9  # standard deviations; a return that near has not come there by chance
_NO_DIGITS = "is unreliable"  # a warning's words where not one digit is sure; such a value must not win


class Score(NamedTuple):
    """`loglik` is None where there is no finite value, and `doubts` then says why."""

    loglik: float | None
    doubts: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Likelihood:
    """Independent `returns` over periods of length `dt`."""

    returns: Floats
    dt: float
    bernoulli: bool = False

    def __call__(self, candidate: Candidate, params: Params) -> Score:
        model = candidate.model(params)
        if has_pole(candidate, params, self.dt):
            nearest = np.abs(self.returns - model.mu * self.dt).min()
            if nearest <= _ON_THE_POLE * math.sqrt(model.cumulant(2, self.dt)):
                reason = "the likelihood is unbounded: with a * dt <= 1/2 the density has a pole at mu * dt"
                return Score(None, (f"{reason}, and a return lies on it",))
        with collected(errors.AccuracyWarning) as messages:
            try:
                if self.bernoulli and isinstance(model, JumpDiffusion):
                    total = float(bernoulli_logpdf(model, self.dt, self.returns).sum())
                else:
                    total = float(model.at(self.dt).logpdf(self.returns).sum())
            except (ValueError, ArithmeticError) as error:
                return Score(None, (f"the likelihood cannot be computed: {error}",))
        # A law's own warning comes last and sums up; the row already names the law.
        doubts = [f"inaccurate likelihood: {text.partition(f' of {model!r}')[0]}" for text in messages[-1:]]
        if self.bernoulli and (chance := params["lam"] * self.dt) > SMALL_CHANCE:
            doubts.append(f"lambda * dt = {chance:.3g} is not small, as the Bernoulli approximation needs")
        if not math.isfinite(total):
            return Score(None, ("the density is not positive and finite at every return", *doubts))
        return Score(None if any(_NO_DIGITS in text for text in messages) else total, tuple(doubts))


def has_pole(candidate: Candidate, params: Params, dt: float) -> bool:
    """A gamma clock, however regulated, gives a density like |x - mu dt|**(2 a dt - 1) near mu dt."""
    return candidate.c == 0 and params["a"] * dt <= 0.5


def has_cusp(candidate: Candidate, params: Params, dt: float) -> bool:
    """Whether the density at mu dt is a pole or a sharp point, which draws mu to every return in turn."""
    return candidate.c == 0 and params["a"] * dt <= 1
