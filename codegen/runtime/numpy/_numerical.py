"""E[psi(u V)] for a base exponent whose singularity is found numerically (Theorem 1).

As for a normal form, V runs on an arc that turns u V towards the positive axis. The arc stays in any half-plane or
sector about the abscissa that holds u.
"""

from decimal import Decimal, localcontext
from fractions import Fraction
from functools import cached_property, lru_cache, partial

import numpy as np

from .._domains import outside_region
from ._bases import Base
from ._decimals import CONTEXT
from ._elementary import as_complex, exact_product
from ._evaluator import Numeric
from ._exponent import STEEPEST_TILT, in_batches, in_chunks
from ._kernel import Kernel, warn_unless
from ._patches import Patches

_TWO_PI = Fraction("6.283185307179586476925286766559005768394")
_UNDERFLOW = 1e-300


def power_of(u: np.ndarray, power: Numeric) -> np.ndarray:
    """u**power, but -inf at a real u < 0, where a stable clock's transform diverges."""
    if np.iscomplexobj(u):
        return np.asarray(np.abs(u) ** power * np.exp(1j * power * np.angle(u)))
    return np.where(u < 0, -np.inf, u**power)


def _in_two(number: Fraction) -> tuple[float, float]:
    return float(number), float(number - Fraction(float(number)))


class NumericalExponent:
    def __init__(self, base: Base, kernel: Kernel, n: float) -> None:
        self.base, self.kernel, self.n = base, kernel, n
        with localcontext(CONTEXT):
            largest = Fraction(kernel.largest_in_decimals(Decimal(n)) if n else 1)
        self.largest, self.shift = float(largest), _in_two(base.shift / largest)
        self.turns = (
            _in_two(largest * base.step / _TWO_PI) if base.step else None
        )  # of the phase, for each unit of u
        self._patches = Patches(self._sample, 2 if base.oscillates else 3)

    def at(self, u: np.ndarray) -> np.ndarray:
        return in_chunks(partial(self._values, is_real=not np.iscomplexobj(u), tabulated=True), u)

    def by_quadrature(self, u: np.ndarray) -> np.ndarray:
        return in_chunks(partial(self._values, is_real=not np.iscomplexobj(u), tabulated=False), u)

    def shifted(self, gap: np.ndarray) -> np.ndarray:
        """At u = abscissa + gap."""
        return in_chunks(
            partial(self._values, is_real=not np.iscomplexobj(gap), tabulated=True, is_gap=True), gap
        )

    def _values(self, u: np.ndarray, is_real: bool, tabulated: bool, is_gap: bool = False) -> np.ndarray:
        (high, low), reach = self.shift, self.base.reach()
        across, beyond = (
            (u.real - high, u.real) if is_gap else (u.real, np.where(u.real == -high, 0, u.real + high + low))
        )
        up = np.abs(u.imag)
        x, offset = (as_complex(part * self.largest, up * self.largest) for part in (across, beyond))
        values = np.where(np.isnan(u), np.nan, 0j)
        diverges = is_real & (((beyond < 0) & (reach < np.inf)) | (across == -np.inf))
        if not is_real:
            self._require_served(x, offset)
        at_abscissa = (offset == 0) & (0 < reach < np.inf)
        wanted = np.isfinite(x) & (x != 0) & ~diverges & ~at_abscissa
        if tabulated and self.n:
            values[wanted] = self.base.tabulated(self._patches, x[wanted], offset[wanted])
            wanted &= np.isnan(values.real)
        if wanted.any():
            values[wanted], reliable = self._averages(x[wanted], offset[wanted], self._reduced(up[wanted]))
            overflows = ~np.isfinite(values[wanted]) & (across[wanted] < 0) & is_real
            warn_unless(reliable | (overflows & (not self.n)), "the transform")
            diverges[wanted] = overflows
        if at_abscissa.any():
            values[at_abscissa] = self._at_abscissa
        if (endless := (across == np.inf) & (up == 0)).any():
            values[endless] = -self.base.jump_rate()
        values[~np.isfinite(x) & ~endless] = np.nan
        values[diverges] = np.inf
        return np.where(np.signbit(u.imag), values.conj(), values)

    def _require_served(self, x: np.ndarray, offset: np.ndarray) -> None:
        is_entire = self.base.reach() == np.inf
        left = x[x.real < -1000 * self.base.unit] if is_entire else offset[offset.real < 0]
        if left.size and (np.angle(left) > (opening := self.base.opening())).any():
            raise outside_region(opening)

    def _reduced(self, up: np.ndarray) -> np.ndarray:
        """Im x less whole periods. At 1e12 its rounding alone would turn the phase by 1e-4."""
        if not self.turns:
            return up * self.largest
        turns, lost = exact_product(up, self.turns[0])
        rest = (turns - np.rint(turns)) + (lost + up * self.turns[1])
        return np.where(turns < 0.5, up, (rest - np.rint(rest)) / self.turns[0]) * self.largest

    def _sample(self, centres: np.ndarray, nodes: np.ndarray) -> np.ndarray:
        def at_nodes(x: np.ndarray, offset: np.ndarray) -> np.ndarray:
            rows = (self._averages(*row, row[0].imag, together=True) for row in zip(x, offset, strict=True))
            return np.array([np.where(reliable, values, np.nan) for values, reliable in rows])

        widest = min(self.base.widest, np.pi / 2 - 0.1 if self.base.oscillates else np.pi)
        return self.base.sampled(at_nodes, centres[:, None] + nodes, widest)

    def _tilts(self, x: np.ndarray, offset: np.ndarray) -> np.ndarray:
        if self.base.reach() < np.inf:
            return np.where(np.angle(offset) > 0.9, STEEPEST_TILT, 0)
        # The best tilt makes x V real near the end of the arc that dominates.
        steps = np.minimum(np.rint(np.arctan2(x.imag, np.abs(x.real)) * 6 / np.pi), 2)
        return np.where(x.imag > 3 * self.base.unit, steps * STEEPEST_TILT / 2, 0)

    def _averages(
        self, x: np.ndarray, offset: np.ndarray, reduced: np.ndarray, together: bool = False
    ) -> tuple[np.ndarray, np.ndarray]:
        """The values, and whether they can be relied on."""
        tops = np.array([as_complex(x.real, reduced), as_complex(offset.real, reduced)])
        values, reliable = np.empty_like(x), np.empty(x.shape, bool)
        if not self.n:
            values = self.base(*tops)
            return values, np.isfinite(values)
        tilts = self._tilts(x, offset)
        tilts = np.full(x.shape, tilts.max()) if together else tilts
        for tilt in np.unique(tilts):
            batch = partial(self._integral, x, tops, tilt)
            places, averages, sound = in_batches(batch, tilts == tilt, np.abs(offset))
            values[places], reliable[places] = averages, sound
        if not self.base.shift and (lost := self.kernel.underflow(self.n)):
            reliable &= ~(lost * np.abs(self.base(x * _UNDERFLOW, x * _UNDERFLOW)) > 1e-13 * np.abs(values))
        far = x.imag > 100 * self.base.unit
        if (
            self.base.oscillates and not self.turns and far.any()
        ):  # the value may hang on the last bits of Im x
            change = self.base(*(tops[:, far] + 2.0**-51 * 1j * x.imag[far])) - self.base(*tops[:, far])
            reliable[far] &= ~(np.abs(change) > 1e-12 * np.abs(values[far]))
        return values, reliable

    def _integral(
        self, x: np.ndarray, tops: np.ndarray, tilt: float, at: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        kernel, n, column, shift = self.kernel, self.n, x[at, None], float(self.base.shift)

        def integrand(r: np.ndarray) -> np.ndarray:
            gap = kernel.gap(r, n)
            scaled, near_top = column * kernel.fraction(r, n), np.abs(gap) < 0.25
            points = np.array([scaled, scaled + shift], complex)
            points[..., near_top] = tops[:, at, None] - column * gap[near_top]
            return self.base(*points)

        # Beside a complex zero there is only an absolute accuracy.
        floor = self._typical * (np.abs(x[at]) > self.base.unit) if self.base.oscillates else 0
        return kernel.integral(integrand, n, tilt, floor=floor)[:2]

    @cached_property
    def _typical(self) -> float:
        point = np.array([self.base.unit], complex)
        return float(np.abs(self.base(point, point + float(self.base.shift)))[0])

    @cached_property
    def _at_abscissa(self) -> float:
        """The limit from the right."""
        offset = self.base.unit * np.array([1e-30, 1e-40], complex)
        (near, nearer), reliable = self._averages(offset - self.base.unit, offset, np.zeros(2))
        growth = abs(nearer / near - 1)
        warn_unless(growth > 0.05 or (reliable.all() and growth < 1e-13), "the transform at its abscissa")
        return np.inf if growth > 0.05 else float(nearer.real)  # a logarithm grows by a third


@lru_cache(maxsize=128)
def numerical_exponent(base: Base, kernel: Kernel, n: float) -> NumericalExponent:
    return NumericalExponent(base, kernel, n)
