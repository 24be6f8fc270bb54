"""The Gaussian mixture of a tempered stable clock, in coordinates in which the misfit is well conditioned.

The mixture's density falls like exp(-left |x|) and exp(-right x), where left right / 2 is b over the largest
multiplier and (left - right) / 2 is theta. The mean-correcting measure exists where right > 1. A point is

    log(volatility), log(left), log(right - 1), and if they are free log(1 + n) and 10 c

where the volatility is that of the Black model with the same E[sqrt(S)], which fixes a. Regulation shrinks
the usual jump beside the largest; `left` is taken relative to that shrinkage, so that n can move alone.
"""

import math
from functools import lru_cache
from pathlib import Path
from typing import ClassVar

import numpy as np

from ..._arrays import Complexes, Floats
from ..._grid import HIGHEST_DEGREE, Point
from ..._models.clocks import TemperedStable
from ..._models.mixtures import GaussianMixture
from ..._models.process import Process
from .base import Axis, Choice, Family, Place, Survey
from .multipliers import log_slopes, multipliers
from .rates import Rates, along

HIGHEST_INDEX = 0.99
_NEARLY_NORMAL = math.log(30)  # both tails are within this of the steepest
_UNTEMPERED = 1e-4  # a rate of decay of the left tail that is as good as 0
_NO_TEMPERING = "b tends to 0"
_BESIDE_ZERO = 1e-6  # the coordinate of a degree that has a derivative, which the unregulated clock has not
AT_ONE_AND_HALF = np.array([-1, -0.5], complex)  # the u that give the volatility

_FREE_AXES = {
    "n": Axis("n", 0, math.log1p(HIGHEST_DEGREE), "n is 0", f"n is at its limit of {HIGHEST_DEGREE:g}"),
    "c": Axis("c", 0, 10 * HIGHEST_INDEX, "c is 0", f"c is at its limit of {HIGHEST_INDEX:g}"),
}


def released(at: Place, clock: Point) -> Place:
    """A place in the family of this clock, as one in the family with n and c free."""
    return {**at, "n": math.log1p(clock.n), "c": 10 * (clock.c or 0)}


class Levy(Family):
    TITLE = "Tempered stable"
    PARAMETERS: ClassVar[tuple[str, ...]] = ("a", "b", "theta")
    HAS_TERM_STRUCTURE = False
    OBJECTIVE = "mape"
    STARTS = 5
    NORMAL_LIMIT: ClassVar[str] = "Black's model"

    def coordinates(self) -> dict[str, Axis]:
        level, steepest = math.log(self.scales.volatility), self._steepness(1e4)
        return {
            "volatility": Axis(
                "a", level - math.log(100), level + math.log(100), "a tends to 0", "a tends to infinity"
            ),
            "left": Axis(
                "the left tail",
                math.log(1e-10),
                steepest - self._log_shrinkage,
                _NO_TEMPERING,
                "theta and b tend to infinity, which leaves no downward jumps",
                is_tail=True,
            ),
            "right": Axis(
                "the right tail",
                math.log(1e-7),
                steepest,
                "E[exp(X)] is at its bound",
                "-theta and b tend to infinity, which leaves no upward jumps",
                is_tail=True,
            ),
            **{name: axis for name, axis in _FREE_AXES.items() if name in self.free},
        }

    def surveys(self) -> list[Survey]:
        """From very heavy tails to nearly normal ones."""
        steep = self._steepness(30)
        count = min(4, 1 - round(self._log_shrinkage / 2))
        beyond = np.linspace(steep, steep - self._log_shrinkage, count)[1:]
        lefts = np.append(np.linspace(math.log(0.01), steep, 8), beyond)
        return [{"left": lefts.tolist(), "right": np.linspace(math.log(0.03), steep, 7).tolist()}]

    def build(self, at: Place) -> tuple[Process, tuple[float, ...]]:
        return self._mixture(at)

    def slopes(self, at: Place, u: Complexes, t: Floats) -> tuple[Complexes, Complexes]:
        at = self._regulated(at)
        times = np.append(t, self.scales.middle)[:, None]
        gradient = self.build(at)[0]._gradient(np.append(u, AT_ONE_AND_HALF), times)
        value, slopes = gradient["value"], along(gradient, self._rates(at))
        # The transform is a multiple of a.
        slopes += self._log_rate_of_a(value[-1, -2:], slopes[:, -1, -2:])[:, None, None] * value
        return value[:-1, :-2], slopes[:, :-1, :-2]

    def choice_at(self, at: Place) -> Choice:
        return self.choice._replace(clock=Point(*self._clock(at)))

    def limits(self, at: Place, reached: list[str]) -> list[str]:
        if min(at["left"], at["right"]) > self._steepness(1e4) - _NEARLY_NORMAL:
            tails = {
                meaning
                for axis in self.axes.values()
                if axis.is_tail
                for meaning in (axis.at_high, axis.undetermined)
            }
            return [
                f"b tends to infinity, which leaves {self.NORMAL_LIMIT}",
                *(m for m in reached if m not in tails),
            ]
        if self.axes["right"].at_high in reached:  # which says that b grows
            return [meaning.replace(_NO_TEMPERING, "the left tail is not tempered") for meaning in reached]
        kind, n, _ = self._clock(at)
        left = math.exp(at["left"]) * multipliers(kind, n, self.package).shrinkage
        if "n" in self.free and left < _UNTEMPERED and _NO_TEMPERING not in reached:
            return [
                f"{_NO_TEMPERING} as n grows, so that the left tail decays at the rate {left:.0e}",
                *reached,
            ]
        return reached

    def _mixture(
        self,
        at: Place,
        *,
        is_martingale: bool = False,
        time: float = 1.0,
        scale: float = 1.0,
        largest_scale: float = 1.0,
    ) -> tuple[GaussianMixture, tuple[float, ...]]:
        """The mixture X, with its a, b and theta. It has no drift unless exp(X) `is_martingale`.

        The volatility over `time` and the left tail are those of `scale` X_1, and the right tail is that of
        `largest_scale` X_1.
        """
        kind, n, c = self._clock(at)
        left, right, b = self._tails(at, scale, largest_scale)
        theta = (left - right) / 2
        whole, half = _unit_exponents(b, c, kind, n, self.package, theta, scale)
        a = math.exp(2 * at["volatility"]) * time / (4 * whole - 8 * half)
        clock = TemperedStable(a, b, c, kind=kind, n=n, package=self.package)
        return GaussianMixture(clock, mu=-a * whole if is_martingale else 0.0, theta=theta), (a, b, theta)

    def _tails(self, at: Place, scale: float, largest_scale: float) -> tuple[float, float, float]:
        """left, right and b."""
        largest, _, shrinkage = multipliers(*self._clock(at)[:2], self.package)
        left, right = math.exp(at["left"]) * shrinkage * scale, (1 + math.exp(at["right"])) * largest_scale
        return left, right, largest * left * right / 2

    def _rates(self, at: Place) -> Rates:
        """Of all the model's parameters but a."""
        return self._mixture_rates(at)

    def _mixture_rates(
        self,
        at: Place,
        scales: tuple[float, float] = (1.0, 1.0),
        log_rates: tuple[Floats | float, ...] = (0, 0),
    ) -> Rates:
        """For the two `scales` of `_mixture`, whose logarithms move at these rates."""
        kind, n, _ = self._clock(at)
        left, right, b = self._tails(at, *scales)
        of_left = self.unit("left") + log_rates[0]
        of_right = self.unit("right") / (1 + math.exp(-at["right"])) + log_rates[1]
        rates, of_largest = {"clock.c": self.unit("c") / 10}, np.zeros(of_left.size)
        if "n" in self.free:
            rates["clock.n"] = of_n = (1 + n) * self.unit("n")
            in_n = log_slopes(kind, n, self.package)
            of_left, of_largest = of_left + in_n.shrinkage * of_n, in_n.largest * of_n
        rates["clock.b"] = b * (of_largest + of_left + of_right)
        return rates | {"theta": (left * of_left - right * of_right) / 2}

    def _log_rate_of_a(self, value: Complexes, slopes: Complexes) -> Floats:
        """Given the transform `AT_ONE_AND_HALF`, and its slopes at a fixed a."""
        change = (slopes[:, 0] - 2 * slopes[:, 1]).real / (value[0] - 2 * value[1]).real
        return 2 * self.unit("volatility") - change

    def _regulated(self, at: Place) -> Place:
        return {**at, "n": max(at["n"], _BESIDE_ZERO)} if "n" in self.free else at

    def _clock(self, at: Place) -> tuple[str, float, float]:
        assert self.choice.clock and self.choice.clock.c is not None
        kind, n, _ = self.choice.clock
        n = min(math.expm1(at["n"]), HIGHEST_DEGREE) if "n" in self.free else n
        return kind, n, at["c"] / 10 if "c" in self.free else self.choice.clock.c

    def _steepness(self, deviations: float) -> float:
        """The coordinate of a tail that falls by so many e-folds over a typical deviation."""
        return math.log(deviations / min(self.scales.deviation, 1))

    @property
    def _log_shrinkage(self) -> float:
        assert self.choice.clock
        kind, n, _ = self.choice.clock
        return math.log(multipliers(kind, 0.0 if "n" in self.free else n, self.package).shrinkage)


@lru_cache(maxsize=16)  # most coordinates leave these as they are
def _unit_exponents(
    b: float, c: float, kind: str, n: float, package: Path | None, theta: float, scale: float
) -> list[float]:
    """log E[exp(z X_1)] at z = `scale` and at half of it, for a = 1."""
    mixture = GaussianMixture(TemperedStable(1.0, b, c, kind=kind, n=n, package=package), theta=theta)
    return mixture.log_laplace(np.array([-scale, -scale / 2])).tolist()
