"""Maximum likelihood from the moment estimates, with standard errors from the observed information."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from .._arrays import Floats
from .coordinates import LOCATION, Coordinates
from .families import Candidate, Params
from .likelihood import Likelihood, Score, has_cusp
from .sample import Moments

_ALL = [0, 1, 2, 3]
_BUT_LOCATION = [axis for axis in _ALL if axis != LOCATION]
_MOST_EVALUATIONS = 600
_SPIKE = 2.0
_GAPS_TRIED = 11
_NARROWEST_GAP = 1e-8  # standard deviations; returns that are closer count as equal
_CONVERGED = 0.005  # the rise in log-likelihood that a Newton step may still promise
_LEAST_INFORMATION = 0.01  # less would put a standard error beyond the whole search

_HELD = "so mu was held between two returns at the peak and has no standard error"
_UNBOUNDED = f"a gamma clock's likelihood is unbounded where a * dt <= 1/2 and has cusps up to 1, {_HELD}"
_PEAKED = f"the density is so peaked that the likelihood has a spike at each return, {_HELD}"
_AT_EDGE = "no interior maximum: the likelihood still rises at the edge of the search, so no standard errors"
_FLAT = "no clear maximum: the likelihood is flat or uneven here, so no standard errors"


class Maximum(NamedTuple):
    params: Params
    stderr: Params
    score: Score


def maximise(likelihood: Likelihood, candidate: Candidate, moments: Moments) -> Maximum:
    """The local maximum that the best start leads to. It is never below the moment estimates' likelihood."""
    start, initial = _start(likelihood, candidate, moments)
    if initial.loglik is None:
        return Maximum(start, {}, initial)
    search = _Search(likelihood, candidate, start, math.sqrt(moments.variance), initial.loglik)
    origin = np.zeros(4)
    # A gamma clock is first seen with its peak rounded off, or the search would run into the nearest return.
    rounded = search.climb(origin, _ALL, rounded=True) if candidate.c == 0 else origin
    if not (candidate.c == 0 and search.at_cusp(rounded)):
        top = search.climb(max(origin, rounded, key=search.height), _ALL)
        if not search.at_cusp(top):
            if not search.is_spiky(top):
                return search.assess(top, _ALL)
            rounded = search.climb(rounded, _ALL, rounded=True)

    top = search.climb(search.between_returns(rounded), _BUT_LOCATION)
    if search.height(top) < initial.loglik:
        top = search.climb(origin, _BUT_LOCATION)
    params, stderr, (loglik, doubts) = search.assess(top, _BUT_LOCATION)
    reason = _UNBOUNDED if candidate.c == 0 else _PEAKED
    return Maximum(params, stderr, Score(loglik, (reason, *doubts)))


def _start(likelihood: Likelihood, candidate: Candidate, moments: Moments) -> tuple[Params, Score]:
    """The likelier of the estimates from the sample's moments and from milder ones.

    One outlier can put the former far from the maximum, and some samples have none.
    """
    starts: list[Params] = []
    with suppress(ValueError, ArithmeticError):
        starts.append(candidate.estimate(moments, likelihood.dt))
    kurtosis = min(max(moments.excess_kurtosis, 0.5), 3.0)
    skewness = math.copysign(math.sqrt(kurtosis), moments.skewness or -1)
    for share in (0.6, 0.3, 0.1, 1e-2, 1e-4, 1e-6):
        with suppress(ValueError, ArithmeticError):
            milder = moments._replace(skewness=share * skewness, excess_kurtosis=kurtosis)
            starts.append(candidate.estimate(milder, likelihood.dt))
        if len(starts) == 4:
            break
    starts = starts or [candidate.estimate(moments, likelihood.dt)]  # which raises, with the reason
    if likelihood.bernoulli:
        starts = [start | {"lam": min(start["lam"], 1 / likelihood.dt)} for start in starts]
    scored = [(start, likelihood(candidate, start)) for start in starts]
    return max(scored, key=lambda pair: -math.inf if pair[1].loglik is None else pair[1].loglik)


class _Search:
    """The log-likelihood as a function of `Coordinates`."""

    def __init__(
        self, likelihood: Likelihood, candidate: Candidate, start: Params, deviation: float, initial: float
    ) -> None:
        self._likelihood, self._candidate, self._deviation = likelihood, candidate, deviation
        self._returns, self._dt = likelihood.returns, likelihood.dt
        self._axes = Coordinates(candidate, start, deviation, self._dt, bernoulli=likelihood.bernoulli)
        self._initial = initial
        # About the standard error of the peak's place, and many gaps between returns.
        spread = float(np.subtract(*np.percentile(self._returns, [75, 25]))) or deviation
        self._blur = spread / math.sqrt(self._returns.size)

    def height(self, point: Floats, *, rounded: bool = False) -> float:
        """Where there is no likelihood, a low but finite value, from which a line search can step back."""
        params, likelihood = self._axes.params(point), self._likelihood
        if rounded:
            offsets = self._returns - (peak := params["mu"] * self._dt)
            likelihood = replace(likelihood, returns=peak + _kept_away(offsets, self._blur))
        loglik = likelihood(self._candidate, params).loglik
        return self._initial - 10 * self._returns.size if loglik is None else loglik

    def climb(self, start: Floats, free: list[int], *, rounded: bool = False) -> Floats:
        count = self._returns.size
        scale = 0.25  # of the first step, which has length 1

        def placed(values: Floats) -> Floats:
            point = start.copy()
            point[free] = scale * values
            return point

        found = minimize(
            lambda values: (self._initial - self.height(placed(values), rounded=rounded)) / count,
            start[free] / scale,
            method="L-BFGS-B",
            bounds=self._axes.bounds[free] / scale,
            options={"eps": 1e-6, "ftol": 1e-7 / count, "gtol": 1e-4 / count, "maxfun": _MOST_EVALUATIONS},
        )
        return placed(found.x)

    def at_cusp(self, point: Floats) -> bool:
        return has_cusp(self._candidate, self._axes.params(point), self._dt)

    def is_spiky(self, point: Floats) -> bool:
        """Whether a Gaussian mixture's likelihood is far more curved in mu close by than at a distance."""
        if self._candidate.c is None:
            return False
        top = self.height(point)

        def curvature(distance: float) -> float:
            move = np.eye(4)[LOCATION] * distance / self._deviation
            return (2 * top - self.height(point + move) - self.height(point - move)) / distance**2

        return abs(curvature(self._blur / 30)) > _SPIKE * curvature(self._blur)

    def between_returns(self, point: Floats) -> Floats:
        """`point` with the peak moved to the likeliest middle of a nearby gap between returns."""
        ordered = np.sort(self._returns)
        wide = np.flatnonzero(np.diff(ordered) > _NARROWEST_GAP * self._deviation)
        shifts = (ordered[wide] + ordered[wide + 1]) / 2 - self._axes.params(point)["mu"] * self._dt

        @cache
        def moved(gap: int) -> tuple[float, Floats]:
            there = point + np.eye(4)[LOCATION] * shifts[gap] / self._deviation
            return self.height(there), there

        low, high = np.clip(np.searchsorted(shifts, [-self._blur, self._blur]) - [1, 0], 0, shifts.size - 1)
        while True:  # close in by rank, since the returns crowd towards a pole
            gaps = np.unique(np.linspace(low, high, _GAPS_TRIED).round().astype(int)).tolist()
            best = int(np.argmax([moved(gap)[0] for gap in gaps]))
            if high - low < _GAPS_TRIED:
                return moved(gaps[best])[1]
            low, high = gaps[max(best - 1, 0)], gaps[min(best + 1, len(gaps) - 1)]

    def assess(self, point: Floats, free: list[int]) -> Maximum:
        """Check that `point` is a maximum in the `free` coordinates, and if so give standard errors."""
        params = self._axes.params(point)
        score = self._likelihood(self._candidate, params)
        doubt = _AT_EDGE
        if (np.abs(self._axes.bounds[free] - point[free, None]) > 1e-6).all():
            doubt = _FLAT
            slope, information = self._derivatives(point, free)
            if np.linalg.eigvalsh(information).min() > _LEAST_INFORMATION:
                covariance = np.linalg.inv(information).astype(float)
                if slope @ covariance @ slope / 2 <= _CONVERGED:
                    return Maximum(params, self._axes.standard_errors(point, free, covariance), score)
        return Maximum(params, {}, Score(score.loglik, (doubt, *score.doubts)))

    def _derivatives(self, point: Floats, free: list[int]) -> tuple[Floats, Floats]:
        """The gradient and minus the Hessian, by central differences well within a standard error."""
        step = 0.05 / math.sqrt(max(self._returns.size, 100))
        moves = step * np.eye(4)[free]
        top = self.height(point)
        above, below = (np.array([self.height(point + sign * move) for move in moves]) for sign in (1, -1))
        drops = 2 * top - above - below
        information = np.diag(drops)
        for i, j in combinations(range(len(free)), 2):
            both = moves[i] + moves[j]
            drop = 2 * top - self.height(point + both) - self.height(point - both)
            information[i, j] = information[j, i] = (drop - drops[i] - drops[j]) / 2
        return (above - below) / (2 * step), information / step**2


def _kept_away(offsets: Floats, distance: float) -> Floats:
    """Each offset pushed to at least `distance` from 0, and hardly moved if it is far already."""
    return np.copysign(np.hypot(offsets, distance), offsets)
