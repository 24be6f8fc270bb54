"""A model under the mean-correcting measure, at all maturities."""

import math
from collections.abc import Iterator
from functools import cache

import numpy as np

from .._arrays import Complexes, Floats, Indices
from .._seam.marginal import OUT_OF_REACH, Described
from .horizon import Derivatives, Horizon

# A central difference of the sixth order.
_STEPS = 2.0**-10 * np.array([-3, -2, -1, 1, 2, 3])
_WEIGHTS = 2.0**10 * np.array([-1, 9, -45, 45, -9, 1]) / 60


class Measure:
    def __init__(self, model: Described) -> None:
        if not isinstance(model, Described) or model.is_clock:
            raise ValueError(
                "model must be a GaussianMixture, a ConstantMixture, a JumpDiffusion or another process of"
                f" log-returns that is no clock, not {model!r:.80}"
            )
        self.model, self._horizons = model, dict[float, Horizon]()
        if model.is_levy:
            self.at(1.0)

    def at(self, t: float) -> Horizon:
        if t not in self._horizons:
            horizon = Horizon(self.model._at(t), None if self.model.is_levy else _in_time(self.model, t))
            if not math.isfinite(horizon.correction):
                raise ValueError(self._refusal(horizon))
            if horizon.law.is_out_of_reach:
                raise ValueError(f"no method gives prices under {self.model!r}: {OUT_OF_REACH}")
            self._horizons[t] = horizon
        return self._horizons[t]

    def horizons(self, t: Floats) -> Iterator[tuple[Horizon, Indices | slice, Floats]]:
        """Each with the places of the maturities that it serves, and those in units of its own time."""
        if self.model.is_levy:
            yield self.at(1.0), slice(None), t
            return
        for time in np.unique(t[t > 0])[::-1].tolist():
            chosen = np.flatnonzero(t == time)
            yield self.at(time), chosen, np.ones(chosen.size)

    def _refusal(self, horizon: Horizon) -> str:
        if horizon.law.high > 1:
            return (
                f"E[exp(X)] overflows for {self.model!r}, so the mean-correcting measure cannot be computed"
            )
        start = "the exponential moment E[exp(X)] is infinite, so there is no mean-correcting measure"
        served, refused = horizon.law.t * 1e-60, horizon.law.t
        if self.model.is_levy or self.model._at(served).high <= 1:
            return f"{start}: {self.model._why_no_exponential_moment()}"
        while refused - served > 1e-9 * refused:
            middle = math.sqrt(served * refused)
            served, refused = (middle, refused) if self.model._at(middle).high > 1 else (served, middle)
        return (
            f"{start} at the maturity {horizon.law.t:.10g}: it is finite only up to the maturity {served:.7g}"
        )


def _in_time(model: Described, t: float) -> Derivatives:
    laws = cache(lambda: [model._at(t * (1 + step)) for step in _STEPS])

    def derivative(z: Complexes) -> Complexes:
        # The strip moves with time, and a difference must keep well clear of its ends.
        lows, highs = np.nan_to_num([(law.low, law.high) for law in laws()], neginf=-1e300, posinf=1e300).T
        clear = (z.real >= lows.max() + 4 * np.ptp(lows)) & (z.real <= highs.min() - 4 * np.ptp(highs))
        total = sum(weight * law.cgf(z) for weight, law in zip(_WEIGHTS, laws(), strict=True))
        return np.where(clear, total / t, np.nan)[None]

    return derivative
