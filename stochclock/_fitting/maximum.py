"""Maximum likelihood, with standard errors from the observed information."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from .._arrays import Floats
from .._wording import listed
from .ascent import Slope, SlopeAt, climb, newton_step
from .families import Candidate, Params
from .likelihood import NARROWEST_GAP, Likelihood, Score
from .peaks import has_cusp, may_be_sharp

_TOLERANCE = 2e-6  # the rise in log-likelihood at which a climb ends
_ROUGH = 0.01  # the same, where the climb only finds a start
_CONVERGED = 0.005  # the rise that a Newton step with the observed information may still promise
_MOST_RESTARTS = 4
_FAR = 9.0  # from the start, in the coordinates
_SPIKE = 2.0
_SMOOTH = 10.0  # e-folds by which the transform has fallen where a density has no finer detail
_GAPS_TRIED = 7
_MOST_MERGED = 7
_LARGEST_ERROR = 10.0  # in the coordinates; a larger standard error says nothing
_PROBE = 0.01  # standard errors; the step of a finite difference

_HELD = "so mu was held between two returns at the peak and has no standard error"
_UNBOUNDED = f"a gamma clock's likelihood is unbounded where a * dt <= 1/2 and has cusps up to 1, {_HELD}"
_PEAKED = f"the density is so peaked that the likelihood has a spike at each return, {_HELD}"
_AT_EDGE = "no interior maximum: the likelihood still rises at the edge of the search, so no standard errors"
_FLAT = "no clear maximum: the likelihood is flat or uneven here, so no standard errors"


class Maximum(NamedTuple):
    params: Params
    stderr: Params
    score: Score


def maximise(likelihood: Likelihood, candidate: Candidate, starts: Sequence[Params]) -> Maximum:
    """The highest local maximum that the `starts` lead to. It is never below the first one's likelihood."""
    if not candidate.n or len(starts) == 1:
        return _maximum(likelihood, candidate, starts)
    # Each new shape of a regulated clock costs many quadratures, so a clear maximum ends the search.
    found = [_maximum(likelihood, candidate, starts[:1])]
    if found[0].score.doubts:
        found.append(_maximum(likelihood, candidate, starts[1:]))
    return max(found, key=lambda each: -math.inf if each.score.loglik is None else each.score.loglik)


def _maximum(likelihood: Likelihood, candidate: Candidate, starts: Sequence[Params]) -> Maximum:
    initial = likelihood(candidate, first := starts[0])
    if initial.loglik is None:
        return Maximum(first, {}, initial)
    search = _Search(likelihood, candidate)
    if not candidate.is_mixture:
        return search.assess(search.with_whole_jumps(search.highest(starts)), first)
    if "mu" not in candidate.free:
        return search.assess(search.highest(starts), first)

    # A sharp peak is first seen rounded off, or the search would run into the nearest return.
    blurred = _Search(replace(likelihood, blur=search.blur), candidate)
    sharp = may_be_sharp(candidate, first, likelihood.dt)
    rounded = blurred.highest(starts, _ROUGH) if sharp else first
    if not search.at_cusp(rounded):
        top = search.highest([max(first, rounded, key=search.height)] if sharp else starts)
        if not search.at_cusp(top):
            if not search.is_spiky(top):
                return search.assess(top, first)
            rounded = blurred.climb(top, _ROUGH)

    for start in (search.between_returns(rounded), first):
        held = _Search(likelihood, candidate.holding({"mu": start["mu"]}))
        if search.height(top := held.climb(start)) >= initial.loglik:
            break
    params, stderr, (loglik, doubts) = held.assess(top, first)
    reason = _UNBOUNDED if candidate.c == 0 and candidate.clock is None else _PEAKED
    return Maximum(params, stderr, Score(loglik, (reason, *doubts)))


def rough_maximum(likelihood: Likelihood, candidate: Candidate, start: Params) -> tuple[float, Params]:
    """A height near that of `maximise`, at a fraction of its cost, and the parameters there."""
    search = _Search(likelihood, candidate)
    if may_be_sharp(candidate, start, likelihood.dt):
        height, params = None, _Search(replace(likelihood, blur=search.blur), candidate).climb(start, _ROUGH)
    else:
        height, params = search.summit(start, _ROUGH)
    return search.height(params) if height is None else height, params


class _Search:
    """The log-likelihood as a function of a candidate's free parameters."""

    def __init__(self, likelihood: Likelihood, candidate: Candidate) -> None:
        self._likelihood, self._candidate, self._dt = likelihood, candidate, likelihood.dt
        self.height = partial(likelihood.height, candidate)

    @property
    def blur(self) -> float:
        """About the standard error of the peak's place, and many gaps between returns."""
        return self._likelihood.quartile_range / math.sqrt(self._likelihood.returns.size)

    def climb(self, start: Params, tolerance: float = _TOLERANCE) -> Params:
        return self.summit(start, tolerance)[1]

    def summit(self, start: Params, tolerance: float) -> tuple[float | None, Params]:
        """Where a climb ends, with the height unless it could not begin."""
        axes = self._likelihood.coordinates(self._candidate, start)
        likelihood = replace(self._likelihood, rough=True) if tolerance >= _ROUGH else self._likelihood
        slope_at = partial(likelihood.slope, self._candidate, axes)
        here = slope_at(axes.point(start), -math.inf) if axes.names else None
        if here is None:
            return None, start
        top = climb(slope_at, here, axes.limits, tolerance)
        return top.height, axes.params(top.point)

    def highest(self, starts: Sequence[Params], tolerance: float = _TOLERANCE) -> Params:
        if len(starts) > 1:
            starts = [max((self.climb(start, _ROUGH) for start in starts), key=self.height)]
        return self.climb(starts[0], tolerance)

    def with_whole_jumps(self, params: Params) -> Params:
        """Beside a small diffusion there is a lesser maximum wherever several jumps stand for one."""
        if self._candidate.clock or not {"lam", "b"} <= set(self._candidate.free):
            return params
        for _ in range(_MOST_RESTARTS):
            counts = range(1, _MOST_MERGED + 1)
            merged = (params | {"lam": params["lam"] / count, "b": params["b"] / count} for count in counts)
            if (best := max(merged, key=self.height)) == params:
                break
            params = self.climb(best)
        return params

    def at_cusp(self, params: Params) -> bool:
        return has_cusp(self._candidate, params, self._dt)

    def is_spiky(self, params: Params) -> bool:
        """Whether a Gaussian mixture's likelihood is far more curved in mu close by than at a distance."""
        if self._candidate.model(params).log_laplace(1j / self.blur, self._dt).real < -_SMOOTH:
            return False
        top = self.height(params)

        def curvature(distance: float) -> float:
            sides = (self.height(self._moved(params, side * distance)) for side in (-1, 1))
            return (2 * top - sum(sides)) / distance**2

        return abs(curvature(self.blur / 30)) > _SPIKE * curvature(self.blur)

    def between_returns(self, params: Params) -> Params:
        """`params` with the peak moved to the likeliest middle of a nearby gap between returns."""
        ordered = np.sort(self._likelihood.returns)
        wide = np.flatnonzero(np.diff(ordered) > NARROWEST_GAP * self._likelihood.deviation)
        shifts = (ordered[wide] + ordered[wide + 1]) / 2 - params["mu"] * self._dt

        @cache
        def height(gap: int) -> float:
            return self.height(self._moved(params, shifts[gap]))

        low, high = np.clip(np.searchsorted(shifts, [-self.blur, self.blur]) - [1, 0], 0, shifts.size - 1)
        while True:  # close in by rank, since the returns crowd towards a pole
            gaps = np.unique(np.linspace(low, high, _GAPS_TRIED).round().astype(int)).tolist()
            best = int(np.argmax([height(gap) for gap in gaps]))
            if high - low < _GAPS_TRIED:
                return self._moved(params, shifts[gaps[best]])
            low, high = gaps[max(best - 1, 0)], gaps[min(best + 1, len(gaps) - 1)]

    def assess(self, params: Params, start: Params) -> Maximum:
        """Confirm a maximum by the observed information, or go on to one, and give its standard errors."""
        axes = self._likelihood.coordinates(self._candidate, params)
        if not axes.names:
            return self._with(params, {})
        slope_at = partial(self._likelihood.slope, self._candidate, axes)
        here = slope_at(point := axes.point(params), -math.inf)
        for _ in range(_MOST_RESTARTS):
            if here is None:
                break
            params = axes.params(point := here.point)
            if ended := axes.at_an_end(point):
                return self._at_an_end(params, ended, start)
            if np.abs(axes.limits - point[:, None]).min() < 1e-9:
                return self._with(params, {}, _AT_EDGE)
            if (information := _observed_information(slope_at, here)) is None:
                break
            step = newton_step(here, information, axes.limits, 1.0)
            if step @ here.gradient / 2 <= _CONVERGED:
                if np.linalg.eigvalsh(information).min() < _LARGEST_ERROR**-2:
                    break
                errors = np.abs(axes.rates(point)) * np.sqrt(np.diag(np.linalg.inv(information)))
                return self._with(params, dict(zip(axes.names, errors.tolist(), strict=True)))
            trials = (np.clip(point + share * step, *axes.limits.T) for share in (1, 0.3, 0.1, 0.01))
            here = next(filter(None, (slope_at(trial, here.height) for trial in trials)), None)
            here = here and climb(slope_at, here, axes.limits, _TOLERANCE)
            if here and "mu" in axes.names and self.at_cusp(axes.params(here.point)):
                break
        moves = dict(zip(axes.names, np.abs(point - axes.point(start)), strict=True))
        ran_away = any(move > _FAR for name, move in moves.items() if name != "mu")
        return self._with(params, {}, _AT_EDGE if ran_away else _FLAT)

    def _at_an_end(self, params: Params, ended: Params, start: Params) -> Maximum:
        rest = _Search(self._likelihood, self._candidate.holding(ended))
        params, stderr, (loglik, doubts) = rest.assess(params | ended, start)
        reason = f"the likelihood is greatest at an end of the domain of {listed(ended)}, which has no standard error"
        return Maximum(params, stderr, Score(loglik, (reason, *doubts)))

    def _with(self, params: Params, stderr: Params, *reasons: str) -> Maximum:
        loglik, doubts = self._likelihood(self._candidate, params)
        return Maximum(params, stderr, Score(loglik, (*reasons, *doubts)))

    def _moved(self, params: Params, shift: float) -> Params:
        return params | {"mu": params["mu"] + float(shift) / self._dt}


def _observed_information(slope_at: SlopeAt, here: Slope) -> Floats | None:
    """Minus the Hessian, by differences of the gradient along the principal directions."""
    curvatures, directions = np.linalg.eigh(here.information)
    moves = (directions * _PROBE / np.sqrt(np.maximum(curvatures, 10))).T
    falls = []
    for move in moves:
        if (there := slope_at(here.point + move, -math.inf)) is None:
            return None
        falls.append(here.gradient - there.gradient)
    # In units of the moves, all entries are of one size and equally good.
    in_moves, back = np.array(falls) @ moves.T, np.linalg.inv(moves)
    return np.asarray(back @ (in_moves + in_moves.T) / 2 @ back.T)
