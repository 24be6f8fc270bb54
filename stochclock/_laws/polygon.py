"""The inversion integral along a polygon in the upper half-plane, by adaptive Gauss-Legendre panels."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy.special import exp1

from .estimates import EPSILON, EXPONENT_NOISE, Complexes, Estimate, Floats, Quantity, polar
from .transform import Transform

_NODES, _WEIGHTS = legendre.leggauss(20)
# The integral, then the Legendre coefficients whose decay tells its error.
_DEGREES = np.array([0, 14, 15, 18, 19])
_RULES = (legendre.legvander(_NODES, 19)[:, _DEGREES] * _WEIGHTS[:, None] * np.sqrt(2 * _DEGREES + 1)).astype(
    complex
)
_ROUNDS = 12
_MOST_PANELS = 3000
_MATRIX_SIZE = 400_000


@dataclass(frozen=True)
class Polygon:
    """The path `origin` + `vertices` from the real axis to where the integrand has died away.

    The first `special` sides are treated apart. With `log_jump` they lie on a cut, and that function gives
    log |Im K| at a distance along it. Without, K hardly moves from `level` on them, so the constant
    exp(`level`) is taken out of the transform and integrated exactly.
    """

    transform: Transform
    quantity: Quantity
    origin: float
    level: float
    vertices: Complexes
    special: int = 0
    log_jump: Callable[[Floats], Estimate] | None = None

    def integrate(self, y: Floats) -> Estimate:
        result = Estimate.unknown(y.size)
        rows = max(1, _MATRIX_SIZE // (self.vertices.size * _NODES.size))
        for first in range(0, y.size, rows):
            result.put(slice(first, first + rows), self._integrate(y[first : first + rows]))
        return result

    def _integrate(self, y: Floats) -> Estimate:
        starts, ends = self.vertices[:-1], self.vertices[1:]
        special = np.arange(starts.size) < self.special
        for attempt in range(_ROUNDS):
            halves = (ends - starts)[:, None] / 2
            w = starts[:, None] + halves * (1 + _NODES)
            log_terms, noise = self._log_integrand(w, special)
            log_terms += np.log(halves)
            logs = log_terms.real - y[:, None, None] * w.real
            if not attempt:
                shift = logs.max(axis=(1, 2))
                total, error = self._constant_part(y, shift)
                error += np.exp(logs[:, -1, -1] - shift)
            logs -= shift[:, None, None]
            moduli = np.exp(np.maximum(logs, -600, out=logs), out=logs)
            terms = polar(moduli, np.where(moduli > 1e-250, log_terms.imag - y[:, None, None] * w.imag, 0))
            sums = (terms.reshape(-1, _NODES.size) @ _RULES).reshape(y.size, starts.size, -1)
            values, sizes = sums[..., 0].imag, np.abs(sums[..., 1:])
            middle, last = sizes[..., 0] + sizes[..., 1], sizes[..., 2] + sizes[..., 3]
            truncation = last * np.fmin(1, last / middle) ** 2
            rounding = np.einsum("pqn,qn->pq", moduli, noise * _WEIGHTS)

            worth = 2e-13 * np.abs(total + values.sum(axis=1)) + rounding.sum(axis=1) + error
            split = (truncation > worth[:, None]).any(axis=0)
            if attempt == _ROUNDS - 1 or 2 * split.sum() > min(
                _MOST_PANELS, 4 * _MATRIX_SIZE // terms[:, 0].size
            ):
                split[:] = False
            total += values[:, ~split].sum(axis=1)
            error += (truncation + rounding)[:, ~split].sum(axis=1)
            if not split.any():
                break
            middles = (starts[split] + ends[split]) / 2
            starts, ends = np.append(starts[split], middles), np.append(middles, ends[split])
            special = np.tile(special[split], 2)

        log = self.level - self.origin * y + shift + np.log(total / math.pi)
        error = error / total + EPSILON * (abs(self.level) + np.abs(self.origin * y) + np.abs(shift))
        lost = ~((total > 0) & (error < 0.5))
        return Estimate(np.where(lost, np.nan, log), np.where(lost, np.inf, error))

    def _log_integrand(self, w: Complexes, special: NDArray[np.bool_]) -> tuple[Complexes, Floats]:
        """The logarithm of the transform over exp(level), and its relative error."""
        z = self.origin + w
        exponent = self.transform(z)
        slope = np.abs((exponent[:, -1:] - exponent[:, :1]) / (w[:, -1:] - w[:, :1]))
        noise = EXPONENT_NOISE * np.abs(exponent) + EPSILON * slope * np.abs(z)
        log = exponent - self.level
        if special.any() and self.log_jump:
            jump = self.log_jump(np.abs(w[special].real))
            sine = jump.log + np.log(np.sinc(np.exp(jump.log) / math.pi) + 0j)
            log[special] = log[special].real + sine + math.copysign(math.pi / 2, self.origin) * 1j
            noise[special] += jump.error
        elif special.any():
            rest = np.expm1(log[special]) + 1e-300
            log[special] = np.log(rest)
            noise[special] /= np.abs(rest)
        if self.quantity is not Quantity.DENSITY:
            log -= np.log(self.quantity.value * z)
        return log, noise + EPSILON * (4 + np.abs(log))

    def _constant_part(self, y: Floats, shift: Floats) -> tuple[Floats, Floats]:
        """The integral of the constant that was taken out, and its error."""
        if self.log_jump or not self.special:
            return np.zeros(y.size), np.zeros(y.size)
        end = self.vertices[self.special]
        if self.quantity is Quantity.DENSITY:
            part = np.where(y == 0, end.imag, -np.exp(-end * y).imag / y) * np.exp(-shift)
            return part, EPSILON * np.abs(part) * (4 + np.abs(end * y))
        whole = -self.quantity.value * np.exp(-end * y - shift) * _scaled_exp1((self.origin + end) * y)
        return whole.imag.copy(), 1e-13 * np.abs(whole)


def _scaled_exp1(s: Complexes) -> Complexes:
    """exp(s) E1(s), by the asymptotic series where the factors would overflow."""
    series = np.ones_like(s)
    for k in range(10, 0, -1):
        series = 1 - k * series / s
    return np.where(np.abs(s) > 200, series / s, np.exp(s) * exp1(s))
