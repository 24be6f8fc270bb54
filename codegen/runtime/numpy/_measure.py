"""A Levy measure, from the logarithm of its density: its moments, and Levy and Khintchine's integral along a ray.

Everything is integrated over y, the logarithm of the distance from an end of a piece of the density.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np

from ._elementary import expm1, exprel
from ._evaluator import Numeric
from ._interpolation import spread_density
from ._kernel import Kernel, warn_unless
from ._logarithms import bounded_exp
from ._quadrature import Integral, integrate

_COARSE = np.sinh(np.linspace(-18, 18, 145))
_OUTWARDS = 2.0 ** np.arange(1, 36)
_ABOUT_PEAK = np.array([-12, -6, -2.5, 0, 2.5, 6, 12])
_ABOUT_ONE = np.array(
    [-2, 0, 1, 2, 2.75, 3.5, 4.25]
)  # log |x z|, from where exp(-x z) bends to where it is gone


def _around_peak(height: Callable[[np.ndarray], np.ndarray], top: float) -> np.ndarray:
    """Places that resolve the peak of a function that rises and falls below `top`; none if it does only one."""
    places = np.append(_COARSE[top > _COARSE], [top] * int(top < np.inf))
    for _ in range(20):
        levels = np.nan_to_num(height(places), nan=-np.inf)
        peak = int(levels.argmax())
        if peak in (0, len(places) - 1):
            return np.empty(0)
        drop = levels[peak] - min(levels[peak - 1], levels[peak + 1])
        if drop < 1:
            break
        places = np.linspace(places[peak - 1], places[peak + 1], 9)
    width = (places[peak + 1] - places[peak - 1]) / 2 / np.sqrt(max(2 * drop, 1e-2))
    return np.asarray(places[peak] + width * _ABOUT_PEAK)


def _edges(marks: np.ndarray, top: float) -> np.ndarray:
    """`marks` below `top`, and more at doubling distances."""
    marks = np.unique(np.minimum(marks if marks.size else [0.0], top))
    return np.unique(np.minimum(np.concatenate([marks[0] - _OUTWARDS, marks, marks[-1] + _OUTWARDS]), top))


def _exp(power: np.ndarray, y: np.ndarray) -> np.ndarray:
    """So far out that a power of the jump size overflows, the density that it stands in has long vanished."""
    return np.where((power.real < -750) | (np.isnan(power) & (np.abs(y.real) > 20)), 0, np.exp(power))


@dataclass(frozen=True)
class Leg:
    """Jump sizes origin + sense * distance, for distances up to `length`."""

    function: Callable[..., Numeric]
    parameters: tuple[float, ...]
    origin: float
    sense: int
    length: float
    decay: float = 0

    def undamped(self, y: np.ndarray) -> np.ndarray:
        """The density's logarithm, but for its term -decay * distance."""
        return np.asarray(self.function(bounded_exp(y), y, *self.parameters) + 0 * y)

    def log_density(self, y: np.ndarray) -> np.ndarray:
        return np.asarray(self.undamped(y) - self.decay * bounded_exp(y))

    def top(self, turn: float = 0) -> float:
        """The two legs of a bounded piece meet below its middle."""
        return float(np.log(self.length / np.cos(turn)))

    @cached_property
    def landmarks(self) -> np.ndarray:
        """About the peaks of the measure and of its mean, but only once where the two are much the same."""
        mass, mean = (_around_peak(lambda y, p=p: self.log_density(y) + p * y, self.top()) for p in (1, 2))  # type: ignore[misc]
        return mean if mass.size and mean.size and mean[1] < mass[3] < mean[-2] else np.append(mass, mean)

    def log_moment(self, m: int) -> float:
        """NaN where doubles cannot vouch for it."""

        def height(y: np.ndarray) -> np.ndarray:
            log_size = (
                np.logaddexp(np.log(self.origin), y) if self.sense > 0 else np.log(self.origin - np.exp(y))
            )
            return np.asarray(self.log_density(y) + y + m * log_size)

        edges = _edges(_around_peak(height, self.top()), self.top())
        levels = np.nan_to_num(height(edges), nan=-np.inf)
        peak = levels.max()
        extent = np.abs(edges[levels > peak - 4]).max()  # the rounding of m y there is that of the result
        if not (m + 1) * extent + abs(peak) < 400:
            return np.nan
        integral = integrate(lambda y: _exp(height(y) - peak, y)[None], edges)
        return float(peak + np.log(integral.values[0])) if integral.reliable[0] else np.nan

    def _integral(
        self, integrand: Callable[[np.ndarray], np.ndarray], sizes: np.ndarray, turn: float
    ) -> Integral:
        low, high = -np.log(sizes.max()), -np.log(sizes.min())
        marks = [self.landmarks, low + _ABOUT_ONE, high + _ABOUT_ONE[: len(_ABOUT_ONE) * int(high > low + 1)]]
        first, last = min(low, *self.landmarks[3:4], self.top()), max(high, *self.landmarks[3:4], low)
        marks.append(np.linspace(first, last, int(min((last - first) / 8, 8)) + 2)[1:-1])
        edges = _edges(np.concatenate(marks), self.top(turn))
        return integrate(lambda y: integrand(y - 1j * self.sense * turn if turn else y), edges, floor=np.inf)

    def share(self, x: np.ndarray, tilted: np.ndarray, turn: float) -> Integral:
        """Of the exponent. `tilted` is x + decay, with its own digits."""
        x, tilted = x[:, None], tilted[:, None]
        shift = x * self.origin

        def integrand(y: np.ndarray) -> np.ndarray:
            distance, undamped = bounded_exp(y), self.undamped(y) + y
            logarithm = undamped - self.decay * distance
            size = self.origin + self.sense * distance
            power, weight = -x * size, _exp(logarithm, y)
            near = np.abs(power) < 1
            values = np.empty(power.shape, complex)
            rows, columns = np.nonzero(near)
            if self.origin:
                values[near] = weight[columns] * expm1(power[near])
            else:  # the size may have underflowed, and the weight overflowed
                values[near] = -x[rows, 0] * _exp(logarithm + y, y)[columns] * exprel(power[near])
            rows, columns = np.nonzero(~near)
            damped = (
                undamped[columns] - shift.real[rows, 0] - self.sense * tilted[rows, 0] * distance[columns]
            )
            values[~near] = _exp(damped, y[columns]) * np.exp(-1j * shift.imag)[rows, 0] - weight[columns]
            return values

        return self._integral(integrand, np.abs(np.append(x, tilted[tilted != 0])), turn)

    def mass(self, turn: float) -> complex:
        integral = self._integral(lambda y: _exp(self.log_density(y) + y, y)[None], np.ones(1), turn)
        return complex(integral.values[0]) if integral.reliable[0] else np.nan

    def echo(self, x: np.ndarray, turn: float) -> Integral:
        """The integral of exp(-x (z - origin)), which does not oscillate as the share does."""

        def integrand(y: np.ndarray) -> np.ndarray:
            return _exp(self.log_density(y) + y - self.sense * x[:, None] * bounded_exp(y), y)

        return self._integral(integrand, np.abs(x), turn)


@dataclass(frozen=True)
class Piece:
    """A term of the density on an interval: exp(function - decay * distance), at a distance from `start`."""

    function: Callable[..., Numeric]
    parameters: tuple[float, ...]
    decay: float = 0
    start: float = 0
    end: float = np.inf
    from_end: Callable[..., Numeric] | None = None

    @cached_property
    def legs(self) -> list[Leg]:
        length = (self.end - self.start) / 2
        legs = [Leg(self.function, self.parameters, self.start, 1, length, self.decay)]
        return [*legs, Leg(self.from_end, self.parameters, self.end, -1, length)] if self.from_end else legs

    def _scaled_density(self, v: np.ndarray, z: np.ndarray) -> np.ndarray:
        """density(z / v) / v, continued a little beyond the ends, where rounding may put a node."""
        size, values = z / v, np.zeros(1)
        for leg in self.legs:
            distance = np.maximum(np.abs(size - leg.origin), 1e-17 * leg.origin)
            y = np.log(distance)
            logarithm = leg.function(distance, y, *self.parameters) - leg.decay * distance - np.log(v)
            own = np.where(np.isfinite(size), _exp(logarithm, y), 0)
            values = np.where(size > (self.start + self.end) / 2, own, values) if leg.sense < 0 else own
        return np.asarray(values)

    def regulated_density(self, z: np.ndarray, kernel: Kernel, n: Numeric) -> np.ndarray:
        if not n:
            inside = (self.start <= z) & (z < self.end)
            return np.where(inside, self._scaled_density(np.ones(1), z.ravel()).reshape(z.shape), 0 * z)
        marks = self.legs[0].landmarks
        narrow = np.exp(marks) if marks.size and np.diff(np.sort(marks)).max() < 2 else np.empty(0)
        if self.start or self.from_end or narrow.size:
            sizes = np.array([self.start, *(self.start + narrow[narrow < self.end - self.start]), self.end])
            values = np.reshape(
                [kernel.average_between(self._scaled_density, n, point, point / sizes) for point in z.flat],
                z.shape,
            )
        else:
            values = spread_density(partial(kernel.average, self._scaled_density, n), z, n)
        if self.end == np.inf and (lost := kernel.underflow(n)):
            beyond = (
                lost * self._scaled_density(np.full(1, 1e-290), z.ravel() / kernel.scale(n)) / kernel.scale(n)
            )
            warn_unless(~(beyond > 1e-13 * values.ravel()), "the Levy density")
        return values


@dataclass(frozen=True)
class Measure:
    pieces: tuple[Piece, ...]

    @property
    def legs(self) -> list[Leg]:
        return [leg for piece in self.pieces for leg in piece.legs]

    def regulated_density(self, z: np.ndarray, kernel: Kernel, n: Numeric) -> Numeric:
        return sum(piece.regulated_density(z, kernel, n) for piece in self.pieces)


@lru_cache(maxsize=64)
def measure(*pieces: Piece) -> Measure:
    return Measure(pieces)
