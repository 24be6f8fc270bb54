"""Inversion at 0 and extremely near it, where clocks of small index keep much of their mass."""

import math
from functools import cached_property

import numpy as np

from ..._arrays import EPSILON, Complexes, Floats
from ..contours.bent import BentContours
from ..contours.saddles import Saddles
from ..numerics.estimates import Estimate, Quantity
from ..transform import Transform
from .asymptote import Asymptote

_NEAR = 1e-25  # in units of the law's size
_ZOOM = 2.0**400  # exact, and brings the reciprocal of the smallest double within range
_STRETCH = 10.0
_FURTHEST = 40.0  # of asinh(log(height) / _STRETCH)
_NEGLIGIBLE = 45.0
_COUNTS = (1025, 4097, 16385)


class _Magnified(Transform):
    """The transform of `_ZOOM` times the process, as far as a bent contour needs it."""

    def __init__(self, plain: Transform) -> None:
        super().__init__(plain.law)
        self.low, self.high, self.scale = plain.low / _ZOOM, plain.high / _ZOOM, plain.scale / _ZOOM
        self.reach = 1e295
        self.asymptote = Asymptote(plain)

    def with_noise(self, z: Complexes) -> tuple[Complexes, Floats]:
        log_z: Complexes = np.log(z, dtype=complex)
        return self.asymptote(z * _ZOOM, log_z + math.log(_ZOOM))


class NearZero:
    """Two methods for a law without diffusion whose contours may bend."""

    def __init__(self, transform: Transform, loss: float) -> None:
        self._transform, self._loss = transform, loss

    @cached_property
    def _magnified(self) -> _Magnified:
        return _Magnified(self._transform)

    def beside(self, quantity: Quantity, y: Floats) -> Estimate:
        """The usual contours, for the law under a magnifying glass."""
        result = Estimate.unknown(y.size)
        if (near := (y != 0) & (np.abs(y) * self._transform.scale < _NEAR)).any():
            contours = BentContours(self._magnified, self._loss, self._transform.law.cone)
            log, error = contours(quantity, y[near] * _ZOOM)
            result.put(near, Estimate(log + math.log(_ZOOM) * (quantity is Quantity.DENSITY), error))
        return result

    def at(self, quantity: Quantity, y: Floats) -> Estimate:
        """At 0 nothing oscillates, so a vertical line serves, in the logarithm of the height."""
        result = Estimate.unknown(y.size)
        if (zero := y == 0).any() and not self._transform.law.sign:
            for crossing in Saddles(self._transform, quantity, np.zeros(1)).crossings(0.3):
                result.log[zero], result.error[zero] = self._on_line(quantity, crossing.z, crossing.width)
        return result

    def _on_line(self, quantity: Quantity, z: float, width: float) -> tuple[float, float]:
        """The trapezoid rule, on a window that closes in on what matters."""
        tau = np.linspace(-2.5, _FURTHEST, 201)
        for _ in range(12):
            logs = self._integrand(quantity, z, width, tau)[0]
            logs = logs[: np.argmax(np.append(np.isnan(logs), True))]
            matters = np.flatnonzero(logs >= logs.max(initial=-np.inf) - _NEGLIGIBLE)
            if not matters.size or matters[-1] == logs.size - 1:
                return np.nan, np.inf
            tau = np.linspace(tau[max(matters[0] - 1, 0)], tau[matters[-1] + 1], 201)
            if matters.size > 20:
                break
        for count in _COUNTS:
            tau, step = np.linspace(tau[0], tau[-1], count, retstep=True)
            logs, factors, noise = self._integrand(quantity, z, width, tau)
            moduli = np.exp(logs - logs.max())
            total, doubt = (moduli * factors).sum(), (moduli * noise).sum()
            change = abs(2 * (moduli * factors)[::2].sum() - total)
            if change < 1e-13 * total + doubt:
                break
        error = (change + doubt) / total
        return (logs.max() + math.log(total * step), error) if total > 0 else (np.nan, np.inf)

    def _integrand(
        self, quantity: Quantity, z: float, width: float, tau: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The logarithm of a bound, the factor by which the integrand differs from it, and that factor's error."""
        log_height = math.log(width) + _STRETCH * np.sinh(tau)
        direction = z * np.exp(-log_height) + 1j
        log_z = log_height + np.log(direction)
        exponent, noise = self._magnified.asymptote(z + 1j * np.exp(log_height), log_z)
        logs, turn = exponent.real + np.log(_STRETCH / math.pi * np.cosh(tau)), np.exp(1j * exponent.imag)
        if quantity is Quantity.DENSITY:
            return logs + log_height, turn.real, noise + EPSILON * (4 + np.abs(log_height))
        factors = quantity.value * (turn * np.abs(direction) / direction).real
        # On the asymptote the phase has an error in proportion to itself.
        noise = (noise + 4 * EPSILON) * np.where(log_height > 700, np.abs(exponent.imag), 1)
        return logs - np.log(np.abs(direction)), factors, noise
