"""The moment equations of any candidate, and their numerical solution."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial

import numpy as np

from .._arrays import Floats
from .._evaluators import errors, mixtures
from .ascent import least_squares
from .coordinates import Coordinates
from .doubts import collected
from .families import Candidate, Params
from .sample import Moments

_SOLVED = 1e-9  # the size of the residuals, which are relative errors
ROUGHLY = 0.05  # the same for a start; a clock may take a quadrature for each cumulant
_SEEDS = 8
_SAME_MISSES = 3  # searches that end equally far from a solution, after which none is sought
_IRRATIONAL = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19, 23, 29])


def matched_orders(candidate: Candidate) -> list[int]:
    """Of the cumulants that are matched: mu answers for the first, theta for the third, the rest for the lowest."""
    owners = {"mu": 1, "theta": 3} if candidate.is_mixture else {"mu": 1}
    claimed = [order for name, order in owners.items() if name in candidate.free]
    others = [order for order in (2, 3, 4) if order not in owners.values()]
    return sorted(claimed + others[: len(candidate.free) - len(claimed)])


def surplus(candidate: Candidate) -> int:
    """The number of free parameters beyond those that the moments determine."""
    return len(candidate.free) - len(matched_orders(candidate))


def seed(
    candidate: Candidate, moments: Moments, dt: float, number: int, around: Params | None = None
) -> Params:
    """A start that knows nothing of the clock: its parameters are scattered, the wider the higher `number` is."""
    own: Params = {"mu": moments.mean / dt, "theta": 0.0}
    if not candidate.is_mixture:
        direction = 1 if moments.skewness > 0 else -1
        own = {"mu": own["mu"], "sigma": math.sqrt(moments.variance / dt / 2), "direction": direction}
    template = dict.fromkeys(candidate.domains, math.nan) | own
    axes = Coordinates(candidate.holding(own | dict(candidate.fixed)), template, 1, 1, dt)
    scatter = 2 * (number * _IRRATIONAL[: len(axes.names)] % 1) - 1
    # Within a bounded domain the scatter keeps off the ends.
    room = np.minimum(np.diff(axes.limits).ravel() / 8, 1)
    low, high = axes.limits[:, 0] + room, axes.limits[:, 1] - room
    centre = np.clip(0.0 if around is None else axes.point(around), low, high)
    point = centre + scatter * (0.1 if number == 1 else number * 0.75)
    return axes.params(low + (high - low) * (1 - np.abs((point - low) / (high - low) % 2 - 1)))  # reflected


class MomentEquations:
    """The model's cumulants over dt against the sample's, for the orders that are matched."""

    def __init__(self, candidate: Candidate, moments: Moments, dt: float) -> None:
        self._candidate, self._moments, self._dt = candidate, moments, dt
        self._deviation = math.sqrt(moments.variance)
        self.orders = matched_orders(candidate)
        self._clock = candidate.evaluator
        self._rho = lru_cache(partial(candidate.module("numpy.kernels").rho, **candidate.regulation))
        self._of_clock = lru_cache(64)(self._clock_cumulant)

    def solutions(self, tolerance: float = _SOLVED) -> Iterator[Params]:
        """One from each seed that leads to one. Raises NoSolutionError if none does."""
        self._require_possible()
        attempts: list[tuple[float, Params]] = []
        first: Params | None = None
        for number in range(1, _SEEDS + 1):
            # The first solution has the right magnitudes, so the others are sought around it.
            start = seed(self._candidate, self._moments, self._dt, number, around=first)
            params, size = self.nearest(self._untilted(start), tolerance)
            attempts.append((size, params))
            if size <= tolerance:
                first = first or params
                yield params
            elif not first and sum(abs(other / size - 1) < 0.02 for other, _ in attempts) == _SAME_MISSES:
                break
        size, params = min(attempts, key=lambda attempt: attempt[0])
        if size > tolerance:
            raise errors.NoSolutionError(self._miss(params) if size < math.inf else self._obstacle(params))

    def solution_near(self, start: Params) -> Params | None:
        params, size = self.nearest(start)
        return params if size <= _SOLVED else None

    def nearest(self, start: Params, tolerance: float = _SOLVED) -> tuple[Params, float]:
        """The parameters that a search from `start` ends at, and the size of their residuals."""
        params, size = self._solved(start, ["mu"], [order for order in self.orders if order > 1], tolerance)
        if 1 in self.orders:  # the mean is linear in mu, and nothing else depends on it
            params["mu"] -= float(self.residuals(params, [1])[0]) * self._deviation / self._dt
        return params, size if math.isfinite(params["mu"]) else math.inf

    def residuals(self, params: Params, orders: Sequence[int]) -> Floats:
        """In logarithms where the sign is known, so that they are nearly linear in the coordinates."""
        with collected(errors.AccuracyWarning) as messages:
            try:
                found = [self._residual(params, order) for order in orders]
            except (ValueError, ArithmeticError):
                return np.full(len(orders), np.nan)
        return np.full(len(orders), np.nan) if messages else np.array(found)

    def _untilted(self, start: Params) -> Params:
        """With the even cumulants roughly matched. Until the clock has its scale, theta has no sensible unit."""
        if not self._candidate.is_mixture:
            return start
        return self._solved(start, ["mu", "theta"], [order for order in self.orders if order % 2 == 0], 0.1)[
            0
        ]

    def _solved(
        self, start: Params, held: list[str], orders: list[int], enough: float
    ) -> tuple[Params, float]:
        candidate = self._candidate.holding({name: start[name] for name in held})
        axes = Coordinates(candidate, start, self._deviation, self._deviation, self._dt)
        point, size = least_squares(
            lambda at: self.residuals(axes.params(at), orders), axes.point(start), axes.limits, enough, 0.02
        )
        return axes.params(point), size

    def _residual(self, params: Params, order: int) -> float:
        mean, variance, skewness, kurtosis = self._moments
        cumulant = self._cumulant(params, order)
        if order == 1:
            return (cumulant - mean) / self._deviation
        if order == 3 and self._candidate.is_mixture:
            return math.asinh(cumulant / self._cumulant(params, 2) ** 1.5) - math.asinh(skewness)
        return math.log(cumulant / ({2: 1, 3: skewness, 4: kurtosis}[order] * variance ** (order / 2)))

    def _cumulant(self, params: Params, order: int) -> float:
        of_clock = partial(self._of_clock, tuple(self._candidate.clock_arguments(params).items()))
        shared = {"mu": params["mu"], "t": self._dt}
        if not self._candidate.is_mixture:
            up, down = (float(params["direction"] == side) for side in (1, -1))
            sides = {"kappa1": up, "kappa2": down, "sigma": params["sigma"]}
            return float(mixtures.constant_cumulant(order, of_clock, of_clock, **sides, **shared))

        def felt(k: int) -> float:
            """Without theta only one cumulant of the clock enters, and the others may be infinite."""
            return of_clock(k) if params["theta"] or 2 * k == order else 0.0

        return float(mixtures.gaussian_cumulant(order, felt, theta=params["theta"], **shared))

    def _clock_cumulant(self, arguments: tuple[tuple[str, float], ...], order: int) -> float:
        base = float(self._clock.cumulant(order, **dict(arguments), t=self._dt))
        if base == math.inf:
            raise ValueError(f"the clock's cumulant of order {order} is infinite")
        return base * float(self._rho(order))

    def _require_possible(self) -> None:
        _, _, skewness, kurtosis = self._moments
        direction = dict(self._candidate.fixed).get("direction", math.copysign(1, skewness))
        if 4 in self.orders and kurtosis <= 0:
            reason = f"excess_kurtosis is {kurtosis:.9g} but must exceed 0"
        elif 3 in self.orders and not self._candidate.is_mixture and direction * skewness <= 0:
            reason = f"skewness is {skewness:.9g}, but jumps in one direction skew the law their way"
        else:
            return
        raise errors.NoSolutionError(f"no model has these moments: {reason}")

    def _miss(self, params: Params) -> str:
        words = []
        for order in (order for order in self.orders if order > 1):
            value = self._cumulant(params, order) / (
                self._cumulant(params, 2) ** (order / 2) if order > 2 else 1
            )
            words.append(f"{Moments._fields[order - 1]} {value:.4g}")
        return f"the search found no model with these moments; the nearest has {', '.join(words)}"

    def _obstacle(self, params: Params) -> str:
        tilted = params | {"theta": 1.0} if self._candidate.is_mixture and 3 in self.orders else params
        cause = "the clock's cumulants are beyond the range or the accuracy of doubles"
        with collected(errors.AccuracyWarning):
            try:
                for order in self.orders:
                    self._cumulant(tilted, order)
            except (ValueError, ArithmeticError) as error:
                cause = str(error)
        return f"no moments can be matched, as {cause} wherever the search began; use the method mle"
