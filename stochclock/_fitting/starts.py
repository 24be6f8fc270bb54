"""Where the search for the greatest likelihood begins. The user gives no starting values."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from .._arrays import Floats
from .._evaluators import errors
from .ascent import least_squares
from .doubts import collected
from .equations import ROUGHLY, MomentEquations, seed, surplus
from .estimates import SOLUTIONS_TRIED, closed_form
from .families import Candidate, Params
from .likelihood import Likelihood
from .sample import Moments

_MOST_CLOSED = 4
_FREQUENCIES = 6
_SLIGHT_TILT = 0.05  # theta times the deviation


def starts(likelihood: Likelihood, candidate: Candidate, moments: Moments) -> list[Params]:
    """The likeliest first. There are several where the moments leave a choice, as there may be several maxima."""
    if closed := closed_form(candidate, likelihood.dt):
        found = list(islice(_closed_estimates(closed, moments), _MOST_CLOSED)) or [
            closed(moments)
        ]  # it raises
    else:
        found = _numerical_estimates(candidate, moments, likelihood.dt)
        found = found or _like_the_transform(likelihood, candidate, moments)
    if likelihood.bernoulli and "lam" in candidate.free:
        found = [start | {"lam": min(start["lam"], 1 / likelihood.dt)} for start in found]
    found.sort(key=lambda start: -likelihood.height(candidate, start))
    return found[: SOLUTIONS_TRIED if surplus(candidate) else 1]


def _milder(moments: Moments, share: float) -> Moments:
    """One outlier can put the estimates from a sample's own moments far from the maximum, or leave none."""
    kurtosis = min(max(moments.excess_kurtosis, 0.5), 3.0)
    skewness = share * math.copysign(math.sqrt(kurtosis), moments.skewness or -1)
    return moments._replace(skewness=skewness, excess_kurtosis=kurtosis)


def _closed_estimates(closed: Callable[[Moments], Params], moments: Moments) -> Iterator[Params]:
    for each in (moments, *(_milder(moments, share) for share in (0.6, 0.3, 0.1, 1e-2, 1e-4, 1e-6))):
        with suppress(ValueError, ArithmeticError):
            yield closed(each)


def _numerical_estimates(candidate: Candidate, moments: Moments, dt: float) -> list[Params]:
    direction = dict(candidate.fixed).get("direction", moments.skewness)
    milder = _milder(moments._replace(skewness=direction), 0.1 if candidate.is_mixture else 0.3)
    found: list[Params] = []
    for each, count in ((moments, SOLUTIONS_TRIED if surplus(candidate) else 1), (milder, 1)):
        with suppress(ValueError, ArithmeticError):
            found += islice(MomentEquations(candidate, each, dt).solutions(ROUGHLY), count)
    return found


def _like_the_transform(likelihood: Likelihood, candidate: Candidate, moments: Moments) -> list[Params]:
    """Models whose characteristic function is nearest the sample's. It exists even where no moment does."""
    dt, centre = likelihood.dt, float(np.median(likelihood.returns))
    spread = min(likelihood.quartile_range, likelihood.deviation)
    frequencies = np.geomspace(0.3 / min(likelihood.deviation, 5 * spread), 2 / spread, _FREQUENCIES)
    observed = np.log([np.exp(1j * each * (likelihood.returns - centre)).mean() for each in frequencies])

    def exponent(params: Params) -> Floats:
        with collected(errors.AccuracyWarning), suppress(ValueError, ArithmeticError):
            return np.asarray(candidate.model(params).log_laplace(-1j * frequencies, dt))
        return np.full(_FREQUENCIES, np.nan)

    def fitted(number: int) -> tuple[float, Params]:
        start = seed(candidate, moments, dt, number)
        held = {"mu": centre / dt} | ({"theta": -_SLIGHT_TILT / spread} if candidate.is_mixture else {})
        axes = likelihood.coordinates(candidate.holding(held | dict(candidate.fixed)), start)
        with np.errstate(all="ignore"):
            point, size = least_squares(
                lambda at: np.log(exponent(axes.params(at)).real / observed.real),
                axes.point(start),
                axes.limits,
                enough=0.02,
                progress=0.05,
            )
        params = axes.params(point)
        if "mu" in candidate.free and size < math.inf:  # the moduli are matched, and mu turns the phase
            params["mu"] += float((centre + (observed - exponent(params)).imag / frequencies)[-3]) / dt
        return size, params

    tried = sorted(map(fitted, range(1, 5)), key=lambda pair: pair[0])
    return [params for _, params in tried[:SOLUTIONS_TRIED]]
