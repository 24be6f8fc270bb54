"""A model's free parameters as a point in space, whatever their domains and the units of the returns."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from .._arrays import Floats
from .families import Candidate, Domain, Params

_FARTHEST = 600.0  # a logarithm that doubles still hold
_MARGIN = 2e-6  # from an end of a domain, so that a finite difference stays within it
_WIDE = 100  # the ratio of a domain's ends from which its parameter is taken for a scale


class _Curve(NamedTuple):
    value: Callable[[float], float]
    rate: Callable[[float], float]
    inverse: Callable[[float], float]


_LINEAR = _Curve(float, lambda _: 1.0, float)
_EXPONENTIAL = _Curve(math.exp, math.exp, lambda y: math.log(y) if y > 0 else -math.inf)
_BOTH_WAYS = _Curve(math.sinh, math.cosh, math.asinh)


class _Axis(NamedTuple):
    """The parameter is `origin` + `unit` * the curve's value."""

    curve: _Curve
    origin: float
    unit: float

    def place(self, value: float) -> float:
        return self.curve.inverse((value - self.origin) / self.unit)


class Coordinates:
    """A number for each free parameter; the others keep their values in `template`.

    A scale enters by its logarithm, since ridges of the likelihood are then straight, and so does a large
    theta. `spread` is the unit of mu dt. The `limits` stand for the ends of the domains.
    """

    def __init__(
        self, candidate: Candidate, template: Params, deviation: float, spread: float, dt: float
    ) -> None:
        self.names = candidate.free
        self._template = template | dict(candidate.fixed)
        self._domains = [candidate.domains[name] for name in self.names]
        own = {"mu": _Axis(_LINEAR, 0, spread / dt), "theta": _Axis(_BOTH_WAYS, 0, 1 / deviation)}
        self._axes = [
            _axis(domain) if name in candidate.clock_parameters else own.get(name, _axis(domain))
            for name, domain in zip(self.names, self._domains, strict=True)
        ]
        self._ends = np.reshape(list(map(_ends, self._axes, self._domains)), (-1, 2))
        self.limits = self._ends.copy()

    def params(self, point: Floats) -> Params:
        axes = zip(self.names, self._axes, point.tolist(), strict=True)
        return self._template | {
            name: axis.origin + axis.unit * axis.curve.value(x) for name, axis, x in axes
        }

    def point(self, params: Params) -> Floats:
        places = [axis.place(params[name]) for name, axis in zip(self.names, self._axes, strict=True)]
        return np.clip(places, *self._ends.T)

    def rates(self, point: Floats) -> Floats:
        """The derivative of each parameter in its own coordinate."""
        return np.array([axis.unit * axis.curve.rate(x) for axis, x in zip(self._axes, point, strict=True)])

    def at_an_end(self, point: Floats) -> Params:
        """The parameters that have reached an end of their domains, each as near it as it may be."""
        params, ended = self.params(point), {}
        for name, domain, gaps in zip(self.names, self._domains, self._ends - point[:, None], strict=True):
            if np.abs(gaps).min() < _MARGIN:
                end = min(domain.low, domain.high, key=lambda end: abs(end - params[name]))
                ended[name] = end if domain.holds(end) else params[name]
        return ended


def _axis(domain: Domain) -> _Axis:
    low, high, _ = domain
    if math.isinf(low):
        return _Axis(_BOTH_WAYS, 0, 1) if math.isinf(high) else _Axis(_EXPONENTIAL, high + abs(high), -1)
    if math.isinf(high) or (low >= 0 and high >= _WIDE * (low or 1)):
        return _Axis(_EXPONENTIAL, low - abs(low), 1)
    return _Axis(_LINEAR, (low + high) / 2, min((high - low) / 4, 1))


def _ends(axis: _Axis, domain: Domain) -> Floats:
    farthest = math.inf if axis.curve is _LINEAR else _FARTHEST
    low, high = np.clip(sorted(map(axis.place, (domain.low, domain.high))), -farthest, farthest)
    return np.array([low + _MARGIN, high - _MARGIN])
