"""The inversion integral along a polygon in the upper half-plane, by adaptive Gauss-Legendre panels."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import NDArray
from scipy.special import exp1

from ..._arrays import EPSILON, Complexes, Floats, product
from ..numerics.estimates import Estimate, Quantity, cartesian
from ..transform import Transform

_NODES, _WEIGHTS = legendre.leggauss(20)
# The integral, then the Legendre coefficients whose decay tells its error.
_DEGREES = np.array([0, 14, 15, 18, 19])
_RULES = (legendre.legvander(_NODES, 19)[:, _DEGREES] * _WEIGHTS[:, None] * np.sqrt(2 * _DEGREES + 1)).T
_ROUNDS = 12
_SINGULAR = 30  # a panel that halving does not cure ends at a singularity, where its estimate falls short
_MOST_PANELS = 3000
_PROBES = 8
_MATRIX_SIZE = 24_000  # stays in the processor's cache


class _Panels(NamedTuple):
    starts: Complexes
    ends: Complexes
    special: NDArray[np.bool_]
    w: Complexes  # the nodes, a row to each panel
    log_terms: Complexes
    noise: Floats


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
        """Halve panels until a few of the ordered points `y` are served; then every point checks them."""
        probes = y if y.size <= _PROBES else y[np.linspace(0, y.size - 1, _PROBES).astype(int)]
        starts, ends = self.vertices[:-1], self.vertices[1:]
        panels = self._panels(starts, ends, np.arange(starts.size) < self.special)
        for _ in range(_ROUNDS):
            result, split = self._sum(panels, probes)
            if not split.any() or split.size > _MOST_PANELS:
                break
            starts, ends, special = panels.starts[split], panels.ends[split], panels.special[split]
            middles = (starts + ends) / 2
            halves = self._panels(np.append(starts, middles), np.append(middles, ends), np.tile(special, 2))
            panels = _Panels._make(
                np.concatenate([old[~split], new]) for old, new in zip(panels, halves, strict=True)
            )
        if y is not probes:
            result = Estimate.unknown(y.size)
            rows = max(1, _MATRIX_SIZE // panels.w.size)
            for first in range(0, y.size, rows):
                result.put(slice(first, first + rows), self._sum(panels, y[first : first + rows])[0])
        return Estimate(result.log, result.error * (_SINGULAR if split.any() else 1))

    def _panels(self, starts: Complexes, ends: Complexes, special: NDArray[np.bool_]) -> _Panels:
        halves = (ends - starts)[:, None] / 2
        w = starts[:, None] + halves * (1 + _NODES)
        log_terms, noise = self._log_integrand(w, special)
        return _Panels(starts, ends, special, w, log_terms + np.log(halves), noise * _WEIGHTS)

    def _sum(self, panels: _Panels, y: Floats) -> tuple[Estimate, NDArray[np.bool_]]:
        """The integrals, and the panels that are too coarse for them."""
        w, log_terms = panels.w.ravel(), panels.log_terms.ravel()
        factors = np.array([np.ones(y.size), -y]).T
        logs = product(factors, np.array([log_terms.real, w.real]))
        shift = logs.max(axis=1)
        logs -= shift[:, None]
        moduli = np.exp(np.maximum(logs, -300, out=logs), out=logs)
        phases = product(factors, np.array([log_terms.imag, w.imag]))
        phases[moduli <= 1e-100] = 0
        real, imaginary = (
            product(_RULES, part.reshape(-1, _NODES.size).T).reshape(-1, y.size, panels.starts.size)
            for part in cartesian(moduli, phases)
        )
        sizes = np.sqrt(real[1:] ** 2 + imaginary[1:] ** 2)
        middle, last = sizes[0] + sizes[1], sizes[2] + sizes[3]
        truncation = last * np.fmin(1, last / middle) ** 2

        total, error = self._constant_part(y, shift)
        total += imaginary[0].sum(axis=1)
        error += product(moduli, panels.noise.ravel()) + moduli[:, np.argmin(np.abs(w - self.vertices[-1]))]
        coarse = (truncation > (2e-13 * np.abs(total) + error)[:, None]).any(axis=0)
        log = self.level - self.origin * y + shift + np.log(total / math.pi)
        error = (error + truncation.sum(axis=1)) / total
        error += EPSILON * (abs(self.level) + np.abs(self.origin * y) + np.abs(shift))
        lost = ~((total > 0) & (error < 0.5))
        return Estimate(np.where(lost, np.nan, log), np.where(lost, np.inf, error)), coarse

    def _log_integrand(self, w: Complexes, special: NDArray[np.bool_]) -> tuple[Complexes, Floats]:
        """The logarithm of the transform over exp(level), and its relative error."""
        z = self.origin + w
        exponent, noise = self.transform.with_noise(z)
        slope = np.abs((exponent[:, -1:] - exponent[:, :1]) / (w[:, -1:] - w[:, :1]))
        noise += EPSILON * slope * np.abs(z)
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
        whole = -self.quantity.value * np.exp(-end * y - shift)
        felt = np.abs(whole) > 1e-30 * np.abs((self.origin + end) * y)
        whole[~felt] = 0
        whole[felt] *= _scaled_exp1((self.origin + end) * y[felt])
        return whole.imag.copy(), 1e-13 * np.abs(whole)


def _scaled_exp1(s: Complexes) -> Complexes:
    """exp(s) E1(s), by the asymptotic series where the factors would overflow."""
    result = np.exp(s) * exp1(s)
    if (far := np.abs(s) > 200).any():
        series = np.ones_like(s[far])
        for k in range(10, 0, -1):
            series = 1 - k * series / s[far]
        result[far] = series / s[far]
    return result
