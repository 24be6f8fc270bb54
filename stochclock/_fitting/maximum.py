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
from .coordinates import LOCATION, Coordinates, merging_jumps
from .families import Candidate, Params
from .likelihood import Likelihood, Score, has_cusp
from .sample import Moments

_ALL = [0, 1, 2, 3]
_BUT_LOCATION = [axis for axis in _ALL if axis != LOCATION]
_MOST_EVALUATIONS = 600
_REACH = 9.0  # of one stage of the search, so that no trial step leads to an absurd model
_MOST_STAGES = 6
_MOST_NEWTON_STEPS = 20
_SPIKE = 2.0
_GAPS_TRIED = 11
_MOST_MERGED = 7
_NARROWEST_GAP = 1e-8  # standard deviations; returns that are closer count as equal
_CONVERGED = 0.005  # the rise in log-likelihood that a Newton step may still promise
_LARGEST_ERROR = 10.0  # in the coordinates; a larger standard error says nothing
_PROBE = 0.05  # standard errors; the step of a finite difference
_TOUCHING = 1e-6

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
        if candidate.c is None:
            return search.assess(search.with_whole_jumps(top), _ALL)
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
        self._initial = initial
        quartiles = float(np.subtract(*np.percentile(self._returns, [75, 25])))
        if quartiles <= _NARROWEST_GAP * deviation:
            quartiles = deviation
        # About the standard error of the peak's place, and many gaps between returns.
        self._blur = quartiles / math.sqrt(self._returns.size)
        self._spread = min(quartiles, deviation)  # a few large jumps can make up nearly all of the deviation
        self._axes = Coordinates(
            candidate, start, deviation, self._spread, self._dt, bernoulli=likelihood.bernoulli
        )

    def height(self, point: Floats, *, rounded: bool = False) -> float:
        """Where there is no likelihood, a low but finite value, from which a line search can step back."""
        params, likelihood = self._axes.params(point), self._likelihood
        if rounded:
            offsets = self._returns - (peak := params["mu"] * self._dt)
            likelihood = replace(likelihood, returns=peak + _kept_away(offsets, self._blur))
        loglik = likelihood(self._candidate, params).loglik
        return self._initial - 10 * self._returns.size if loglik is None else loglik

    def climb(self, start: Floats, free: list[int], *, rounded: bool = False) -> Floats:
        """In stages, each within reach of its start, for as long as one is cut short and still gains."""
        height = self.height(start, rounded=rounded)
        for _ in range(_MOST_STAGES):
            before = height
            start, height, cut_short = self._stage(start, free, rounded)
            if not cut_short or height - before < _CONVERGED:
                break
        return start

    def _stage(self, start: Floats, free: list[int], rounded: bool) -> tuple[Floats, float, bool]:
        count = self._returns.size
        scale = 0.25  # of the first step, which has length 1

        def placed(values: Floats) -> Floats:
            point = start.copy()
            point[free] += scale * values
            return point

        found = minimize(
            lambda values: (self._initial - self.height(placed(values), rounded=rounded)) / count,
            np.zeros(len(free)),
            method="L-BFGS-B",
            bounds=np.clip(self._axes.limits - start[:, None], -_REACH, _REACH)[free] / scale,
            options={"eps": 1e-6, "ftol": 1e-7 / count, "gtol": 1e-4 / count, "maxfun": _MOST_EVALUATIONS},
        )
        cut_short = not found.success or scale * np.abs(found.x).max() > _REACH - _TOUCHING
        return placed(found.x), self._initial - found.fun * count, cut_short

    def with_whole_jumps(self, point: Floats) -> Floats:
        """Beside a small diffusion there is a lesser maximum wherever several jumps stand for one."""
        for _ in range(_MOST_STAGES):
            best = max((merging_jumps(point, count) for count in range(1, _MOST_MERGED + 1)), key=self.height)
            if (best == point).all():
                break
            point = self.climb(best, _ALL)
        return point

    def at_cusp(self, point: Floats) -> bool:
        return has_cusp(self._candidate, self._axes.params(point), self._dt)

    def is_spiky(self, point: Floats) -> bool:
        """Whether a Gaussian mixture's likelihood is far more curved in mu close by than at a distance."""
        top = self.height(point)

        def curvature(distance: float) -> float:
            move = np.eye(4)[LOCATION] * distance / self._spread
            return (2 * top - self.height(point + move) - self.height(point - move)) / distance**2

        return abs(curvature(self._blur / 30)) > _SPIKE * curvature(self._blur)

    def between_returns(self, point: Floats) -> Floats:
        """`point` with the peak moved to the likeliest middle of a nearby gap between returns."""
        ordered = np.sort(self._returns)
        wide = np.flatnonzero(np.diff(ordered) > _NARROWEST_GAP * self._deviation)
        shifts = (ordered[wide] + ordered[wide + 1]) / 2 - self._axes.params(point)["mu"] * self._dt

        @cache
        def moved(gap: int) -> tuple[float, Floats]:
            there = point + np.eye(4)[LOCATION] * shifts[gap] / self._spread
            return self.height(there), there

        low, high = np.clip(np.searchsorted(shifts, [-self._blur, self._blur]) - [1, 0], 0, shifts.size - 1)
        while True:  # close in by rank, since the returns crowd towards a pole
            gaps = np.unique(np.linspace(low, high, _GAPS_TRIED).round().astype(int)).tolist()
            best = int(np.argmax([moved(gap)[0] for gap in gaps]))
            if high - low < _GAPS_TRIED:
                return moved(gaps[best])[1]
            low, high = gaps[max(best - 1, 0)], gaps[min(best + 1, len(gaps) - 1)]

    def assess(self, point: Floats, free: list[int]) -> Maximum:
        """Go on by Newton's method to a maximum in the `free` coordinates, and give its standard errors."""
        moves = _PROBE / math.sqrt(max(self._returns.size, 100)) * np.eye(4)[free]
        for _ in range(_MOST_NEWTON_STEPS):
            if self._at_limit(point, free):
                break
            top = self.height(point)
            slope, information = self._derivatives(point, top, moves)
            curvatures, directions = np.linalg.eigh(information)
            slope, moves = slope @ directions, directions.T @ moves
            resolved = np.abs(curvatures).max() < (5 * _PROBE) ** 2
            if resolved and curvatures.min() > 0 and (slope**2 / curvatures).sum() / 2 <= _CONVERGED:
                covariance = ((moves.T / curvatures) @ moves)[np.ix_(free, free)]
                if np.linalg.eigvalsh(covariance).max() > _LARGEST_ERROR**2:
                    break
                params = self._axes.params(point)
                stderr = self._axes.standard_errors(point, free, covariance)
                return Maximum(params, stderr, self._likelihood(self._candidate, params))
            step = (slope / np.maximum(np.abs(curvatures), 1e-12)) @ moves
            point, height = self._uphill(point, top, step / max(1, np.abs(step).max()), free)
            if resolved and height - top < _CONVERGED / 5:
                break
            # Across a narrow ridge the differences need shorter moves.
            moves /= np.maximum(np.sqrt(np.abs(curvatures)) / _PROBE, 1)[:, None]
        params = self._axes.params(point)
        loglik, doubts = self._likelihood(self._candidate, params)
        ran_away = np.delete(np.abs(point), LOCATION).max() > _REACH - _TOUCHING
        doubt = _AT_EDGE if ran_away or self._at_limit(point, free) else _FLAT
        return Maximum(params, {}, Score(loglik, (doubt, *doubts)))

    def _at_limit(self, point: Floats, free: list[int]) -> bool:
        return bool((np.abs(self._axes.limits - point[:, None])[free] <= _TOUCHING).any())

    def _uphill(self, point: Floats, top: float, step: Floats, free: list[int]) -> tuple[Floats, float]:
        """A higher point along `step`, if there is one, and its height."""
        for share in (1, 0.3, 0.1, 0.01):
            trial = np.clip(point + share * step, *self._axes.limits.T)
            if not (LOCATION in free and self.at_cusp(trial)) and (height := self.height(trial)) > top:
                return trial, height
        return point, top

    def _derivatives(self, point: Floats, top: float, moves: Floats) -> tuple[Floats, Floats]:
        """The gradient and minus the Hessian by central differences, with the `moves` as units."""
        above, below = (np.array([self.height(point + sign * move) for move in moves]) for sign in (1, -1))
        drops = 2 * top - above - below
        information = np.diag(drops)
        for i, j in combinations(range(len(moves)), 2):
            both = moves[i] + moves[j]
            drop = 2 * top - self.height(point + both) - self.height(point - both)
            information[i, j] = information[j, i] = (drop - drops[i] - drops[j]) / 2
        return (above - below) / 2, information


def _kept_away(offsets: Floats, distance: float) -> Floats:
    """Each offset pushed to at least `distance` from 0, and hardly moved if it is far already."""
    return np.copysign(np.hypot(offsets, distance), offsets)
