# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""A base exponent that SymPy has not put in normal form: its own formula, or Levy and Khintchine's integral.

What is one number for each set of parameters, such as the first singularity, comes from the mpmath back end. So do
the few values of a formula at which doubles cancel. Polynomials on squares then stand for the exponent.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import cache, cached_property, lru_cache, partial
from typing import Any

import numpy as np

from ..mpmath._bases import IN_DOUBLES, spread_of
from ..mpmath._precision import mp, setting, working
from ._elementary import as_complex, expm1
from ._evaluator import Numeric
from ._kernel import Kernel, warn_unless
from ._measure import Leg, Measure
from ._patches import Patches
from ._rounding import with_error

_MOST_ERROR = 4e-14  # of a formula in doubles; beyond it, mpmath takes the point
_BATCH = 40


def exactly(number: Numeric) -> Fraction:
    sign, mantissa, exponent, _ = mp.mpf(number)._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent


class Base:
    """It takes a point both as x and as offset = x + shift, each of which has its own digits where it is small."""

    levels = 4  # of its squares

    def __init__(self, precise: Callable[..., Any], parameters: tuple[float, ...]) -> None:
        self._precise, self.parameters = precise, parameters
        self._patches = Patches(self._sample, self.levels)
        self._known_log_cumulant = cache(self._log_cumulant)
        self.step: Fraction | None = None  # of the lattice of its jumps

    @contextmanager
    def precisely(self, extra_bits: int = 0) -> Iterator[Any]:
        """Its twin in the mpmath back end."""
        with working(18), setting("wanted_bits", 60):
            numbers = tuple(map(mp.mpf, self.parameters))
            with mp.extraprec(64 * (2 + (spread_of(numbers) + extra_bits) // 64)):
                yield self._precise(*numbers)

    def _asked(self, method: str, *arguments: int) -> float:
        with self.precisely() as twin:
            return float(getattr(twin, method)(*arguments))

    def reach(self) -> float:
        return self._facts[0]

    def abscissa(self) -> float:
        return -self.reach() or 0.0

    def opening(self) -> float:
        return self._asked("opening")

    def jump_rate(self) -> float:
        return self._asked("jump_rate")

    def index(self) -> float:
        return self._asked("index")

    @cached_property
    def _facts(self) -> tuple[float, Fraction, float, bool]:
        with self.precisely() as twin:
            reach = twin.reach()
            shift = exactly(twin.unit() if reach else 0)
            return float(reach), shift, float(twin.unit()), bool(twin.oscillates)

    @property
    def shift(self) -> Fraction:
        """The reach, if that is finite."""
        return self._facts[1]

    @property
    def unit(self) -> float:
        return self._facts[2]

    @property
    def oscillates(self) -> bool:
        return self._facts[3]

    @cached_property
    def widest(self) -> float:
        """The largest Im w at which a square may have a node."""
        raise NotImplementedError

    def cumulant(self, m: int, kernel: Kernel, n: Numeric) -> Numeric:
        """Of the regulated clock. Either factor alone may be beyond the range of doubles."""
        logarithm = self._known_log_cumulant(m)
        return np.inf if logarithm == np.inf else np.exp(logarithm + kernel.log_moment(m, n))

    def _log_cumulant(self, m: int) -> float:
        with self.precisely() as twin:
            return float(mp.log(twin.cumulant(m)))

    def points_at(self, w: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """x and its offset, for w = log(offset / unit)."""
        offset = self.unit * np.exp(w)
        return (self.unit * expm1(w) if self.shift else offset), offset

    def tabulated(self, patches: Patches, x: np.ndarray, offset: np.ndarray) -> np.ndarray:
        """For Im x >= 0. The squares hold the exponent over x, if 0 is a point of theirs."""
        values = patches(as_complex(np.log(np.abs(offset) / self.unit), np.abs(np.angle(offset))))
        return values * x if self.shift else values

    def sampled(self, function: Callable[..., np.ndarray], w: np.ndarray, widest: float) -> np.ndarray:
        """What the squares with these nodes are to hold of function(x, offset), which takes Im x >= 0."""
        values = np.full(w.shape, np.nan, complex)
        usable = w.imag.max(axis=1) < widest
        x, offset = self.points_at(as_complex(w.real, np.abs(w.imag))[usable])
        if usable.any():
            values[usable] = function(x, offset) / (x if self.shift else 1)
        return np.where(w.imag < 0, values.conj(), values)

    def _sample(self, centres: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        return self.sampled(self._at_nodes, centres[:, None] + nodes, self.widest)

    def _at_nodes(self, x: np.ndarray, offset: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _directly(self, x: np.ndarray, offset: np.ndarray) -> np.ndarray:
        raise NotImplementedError

    def _quickly(self, x: np.ndarray, offset: np.ndarray) -> np.ndarray:
        return self.tabulated(self._patches, x, offset)

    def __call__(self, x: np.ndarray, offset: np.ndarray) -> np.ndarray:
        shape, x, offset = x.shape, x.ravel(), offset.ravel()
        imag = x.imag
        if self.step:
            period = 2 * np.pi / float(self.step)
            imag = imag - period * np.rint(imag / period)
        x, offset = as_complex(x.real, np.abs(imag)), as_complex(offset.real, np.abs(imag))
        values = self._quickly(x, offset)
        values[x == 0] = 0
        if (missing := np.isnan(values.real) & np.isfinite(x)).any():
            values[missing] = self._directly(x[missing], offset[missing])
        return np.where(np.signbit(imag), values.conj(), values).reshape(shape)


class FormulaBase(Base):
    levels = 3

    def __init__(
        self,
        formula: Callable[..., Numeric] | None,
        precise: Callable[..., Any],
        parameters: tuple[float, ...],
    ) -> None:
        super().__init__(precise, parameters)
        self.formula = formula

    @cached_property
    def widest(self) -> float:
        return self.opening()

    def _directly(self, x: np.ndarray, offset: np.ndarray) -> np.ndarray:
        values, doubtful = np.empty_like(x), np.ones(x.shape, bool)
        if (formula := self.formula) is not None:
            # Just above the cut, no step can put the point on its other side.
            above = as_complex(x.real, np.maximum(x.imag, -1e-30 * x.real))
            values, errors = with_error(lambda x, rounding: formula(x, rounding, *self.parameters), above)
            doubtful = ~(errors <= _MOST_ERROR)
        is_near = doubtful & (np.abs(offset) < self.reach() / 2) & (self.reach() < np.inf)
        if (is_far := doubtful & ~is_near).any():
            with self.precisely() as twin:
                values[is_far] = [_complex(twin(mp.mpc(point))) for point in x[is_far].tolist()]
        if is_near.any():
            closeness = -math.frexp(max(np.abs(offset[is_near]).min() / self.reach(), 1e-320))[1]
            with self.precisely(max(closeness - 40, 0)) as twin:
                values[is_near] = [
                    _complex(twin(mp.mpc(point) - twin.reach())) for point in offset[is_near].tolist()
                ]
        return values

    _at_nodes = _directly


def _complex(value: Numeric) -> complex:
    return complex(value) if mp.mag(value) < 1024 else complex(np.inf, np.nan)


class IntegralBase(Base):
    def __init__(self, measure: Measure, precise: Callable[..., Any], parameters: tuple[float, ...]) -> None:
        super().__init__(precise, parameters)
        self.measure = measure

    @cached_property
    def _legs(self) -> list[tuple[Leg, float]]:
        """Each with the angle within which its density is tame."""
        with self.precisely() as twin:
            return list(zip(self.measure.legs, twin.angles(IN_DOUBLES), strict=True))

    @cached_property
    def widest(self) -> float:
        angles = [angle for leg, angle in self._legs if leg.length == np.inf]
        return np.pi / 2 + 0.75 * min(angles) if angles else np.pi

    def _log_cumulant(self, m: int) -> float:
        logarithm = float(np.logaddexp.reduce([leg.log_moment(m) for leg in self.measure.legs]))
        return super()._log_cumulant(m) if np.isnan(logarithm) else logarithm

    def _turns(self, leg: Leg, angle: float, x: np.ndarray, offset: np.ndarray) -> np.ndarray:
        """Halfway between where exp(-x z) and the density cease to decay."""
        direction = np.angle(offset if self.reach() < np.inf else x)
        eighths = np.clip(np.rint(4 * (direction - np.pi / 2 + angle) / (angle or 1)), 0, 7)
        if leg.length < np.inf:
            eighths = np.where(x.imag * leg.length < 3, 0, 4)
        elif self.reach() == np.inf:
            eighths = np.where((x.imag < 3 * self.unit) & (x.real < 0), 0, eighths)
            eighths = np.where(direction > self.widest, np.minimum(eighths, 4), eighths)
        return np.asarray(eighths * angle / 8)

    def _integrals(self, x: np.ndarray, offset: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The values of a few points of like size, and whether they can be relied on."""
        values, reliable = np.zeros_like(x), np.ones(x.shape, bool)
        for leg, angle in self._legs:
            is_near = (np.abs(offset) < np.abs(x)) & (self.reach() < np.inf)
            tilted = np.where(is_near, offset + float(Fraction(leg.decay) - self.shift), x + leg.decay)
            turns = self._turns(leg, angle, x, offset)
            for turn in np.unique(turns):
                chosen = turns == turn
                integral = leg.share(x[chosen], tilted[chosen], turn)
                values[chosen] += integral.values
                reliable[chosen] &= integral.reliable
        return values, reliable

    def _at_nodes(self, x: np.ndarray, offset: np.ndarray) -> np.ndarray:
        return np.array(
            [np.where(*self._integrals(*row)[::-1], np.nan) for row in zip(x, offset, strict=True)]
        )

    def _directly(self, x: np.ndarray, offset: np.ndarray) -> np.ndarray:
        values, reliable = np.empty_like(x), np.empty(x.shape, bool)
        order = np.argsort(np.abs(offset))
        for batch in np.array_split(order, 1 + len(order) // _BATCH):
            values[batch], reliable[batch] = self._integrals(x[batch], offset[batch])
        warn_unless(reliable | (~np.isfinite(values) & (x.real < 0)), "Levy and Khintchine's integral")
        return values

    def _quickly(self, x: np.ndarray, offset: np.ndarray) -> np.ndarray:
        """Far up, where a step of the density sends back an oscillating echo, each leg has squares of its own."""
        if not self.oscillates:
            return super()._quickly(x, offset)
        least = max(
            45 / (min(leg.length, leg.origin or np.inf) * np.tan(angle / 2))
            for leg, angle in self._legs
            if leg.origin
        )
        is_far = (x.imag > least) & (np.abs(x.real) < 0.4 * x.imag)
        values = np.zeros_like(x)
        values[~is_far] = super()._quickly(x[~is_far], offset[~is_far])
        far = x[is_far]
        for (leg, _), (patches, mass) in zip(self._legs, self._echoes, strict=True) if far.size else ():
            echo = patches(np.log(far))
            values[is_far] += np.exp(-far * leg.origin) * echo - mass if leg.origin else echo
        return values

    @cached_property
    def _echoes(self) -> list[tuple[Patches, complex]]:
        """With the mass of each leg along its ray. That of a leg from 0 is part of its share."""

        def sample(leg: Leg, turn: float, centres: np.ndarray, nodes: np.ndarray) -> np.ndarray:
            w = centres[:, None] + nodes
            rows = (leg.echo(x, turn) if leg.origin else leg.share(x, x + leg.decay, turn) for x in np.exp(w))
            return np.array([np.where(row.reliable, row.values, np.nan) for row in rows])

        return [
            (Patches(partial(sample, leg, angle / 2), 3), leg.mass(angle / 2) if leg.origin else 0)
            for leg, angle in self._legs
        ]


@lru_cache(maxsize=32)
def formula_base(
    formula: Callable[..., Numeric] | None,
    precise: Callable[..., Any],
    parameters: tuple[float, ...],
    step: Callable[..., Numeric] | None = None,
) -> FormulaBase:
    """`step` is the mpmath back end's, as a far phase needs more of its digits than doubles have."""
    base = FormulaBase(formula, precise, parameters)
    if step:
        with base.precisely():
            base.step = exactly(step(*map(mp.mpf, parameters)))
    return base


@lru_cache(maxsize=32)
def integral_base(
    measure: Measure, precise: Callable[..., Any], parameters: tuple[float, ...]
) -> IntegralBase:
    return IntegralBase(measure, precise, parameters)
