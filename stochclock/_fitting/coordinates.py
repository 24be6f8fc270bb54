"""A model's free parameters as a point in space, whatever their domains and the units of the returns."""

import math

import numpy as np
from scipy.special import expit

from .._arrays import Floats
from .families import Candidate, Domain, Params

_FARTHEST = 600.0  # a logarithm that doubles still hold
_NEAREST = 20.0  # e-folds from an end other than 0, which rounding must not reach
_AT_AN_END = 7.0  # e-folds


class Coordinates:
    """A number for each free parameter; the others keep their values in `template`.

    A parameter enters by the logarithm of its distance from an end of its domain, or by the log-odds between
    two ends. A large theta enters by its logarithm too. `spread` is the unit of mu dt.
    """

    def __init__(
        self, candidate: Candidate, template: Params, deviation: float, spread: float, dt: float
    ) -> None:
        self.names = candidate.free
        self._template = template | dict(candidate.fixed)
        self._domains = [candidate.domains[name] for name in self.names]
        self._units = [{"mu": spread / dt, "theta": 1 / deviation}.get(name, 1.0) for name in self.names]
        self.limits = np.reshape([_limits(domain) for domain in self._domains], (-1, 2))
        if "mu" in self.names:
            self.limits[self.names.index("mu")] = -math.inf, math.inf

    def params(self, point: Floats) -> Params:
        axes = zip(self.names, self._domains, self._units, point.tolist(), strict=True)
        return self._template | {
            name: unit * (x if name == "mu" else _from_line(x, domain)) for name, domain, unit, x in axes
        }

    def point(self, params: Params) -> Floats:
        axes = zip(self.names, self._domains, self._units, strict=True)
        return np.array(
            [
                params[name] / unit if name == "mu" else _to_line(params[name] / unit, domain)
                for name, domain, unit in axes
            ]
        )

    def rates(self, point: Floats) -> Floats:
        """The derivative of each parameter in its own coordinate."""
        axes = zip(self.names, self._domains, self._units, point.tolist(), strict=True)
        return np.array([unit * (1 if name == "mu" else _rate(x, domain)) for name, domain, unit, x in axes])

    def at_an_end(self, point: Floats) -> list[str]:
        """The parameters that all but touch an end of their domains. Beside a lone end at 0, none is near."""
        ends = np.reshape([_limits(domain) for domain in self._domains], (-1, 2))
        near = (np.abs(ends) < _FARTHEST) & (np.abs(ends - point[:, None]) < _NEAREST - _AT_AN_END)
        return [name for name, sides in zip(self.names, near, strict=True) if sides.any()]


def _limits(domain: Domain) -> tuple[float, float]:
    low, high = math.isfinite(domain.low), math.isfinite(domain.high)
    if low and high:
        return -_NEAREST, _NEAREST
    if (end := domain.low if low else domain.high if high else 0) == 0:
        return -_FARTHEST, _FARTHEST
    return math.log(abs(end)) - _NEAREST, _FARTHEST


def _from_line(x: float, domain: Domain) -> float:
    low, high, _ = domain
    if math.isfinite(low):
        return low + ((high - low) * float(expit(x)) if math.isfinite(high) else math.exp(x))
    return high - math.exp(x) if math.isfinite(high) else math.sinh(x)


def _rate(x: float, domain: Domain) -> float:
    low, high, _ = domain
    if math.isfinite(low):
        return (high - low) * float(expit(x) * expit(-x)) if math.isfinite(high) else math.exp(x)
    return -math.exp(x) if math.isfinite(high) else math.cosh(x)


def _to_line(value: float, domain: Domain) -> float:
    gaps = [gap for gap in (value - domain.low, domain.high - value) if math.isfinite(gap)]
    logs = [math.log(gap) if gap > 0 else -math.inf for gap in gaps]
    x = logs[0] - sum(logs[1:]) if logs else math.asinh(value)
    least, most = _limits(domain)
    return min(max(x, least), most)
