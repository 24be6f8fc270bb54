"""Piecewise Chebyshev interpolation, built where it is needed and checked as it is built."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..._arrays import EPSILON, Floats, Indices
from .estimates import AIM, Estimate, leeway

SIZE = 21
NODES = chebyshev.chebpts2(SIZE)
TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(NODES, SIZE - 1))
_TOLERANCE = 4e-12
_NARROWEST = 1e-11
_UNBUILT, _BUILT, _HOPELESS = range(3)


class _Panels(NamedTuple):
    edges: Floats
    states: Indices
    errors: Floats
    coefficients: Floats  # one row a degree


class Table:
    """A cache of `function` between the first and the last of `edges`."""

    def __init__(self, function: Callable[[Floats], Estimate], edges: Floats) -> None:
        self._function = function
        count = edges.size - 1
        # Replaced whole and never changed in place, so that threads may share a table.
        self._panels = _Panels(edges, np.full(count, _UNBUILT), np.zeros(count), np.zeros((SIZE, count)))

    def __call__(self, v: Floats, crowd: int) -> Estimate:
        """Interpolate in the panels that are built or hold over `crowd` of the points; NaN elsewhere."""
        panels = self._panels
        inside = np.flatnonzero((v >= panels.edges[0]) & (v < panels.edges[-1]))
        while True:
            index = np.searchsorted(panels.edges, v[inside], side="right") - 1
            wanted = (np.bincount(index, minlength=panels.states.size) > crowd) & (panels.states == _UNBUILT)
            if not wanted.any():
                break
            self._panels = panels = self._build(panels, np.flatnonzero(wanted))
        built = panels.states[index] == _BUILT
        inside, index = inside[built], index[built]
        result = Estimate.unknown(v.size)
        if inside.size:
            values = interpolate(panels.edges, panels.coefficients, index, v[inside])
            result.put(inside, Estimate(values, panels.errors[index]))
        return result

    def _build(self, panels: _Panels, wanted: Indices) -> _Panels:
        """Fit the wanted panels, and halve those that the fit does not resolve."""
        left, right = panels.edges[wanted], panels.edges[wanted + 1]
        points = left[:, None] + (right - left)[:, None] * (1 + NODES) / 2
        values, errors = (part.reshape(points.shape) for part in self._function(points.ravel()))
        fitted = (values - values[:, :1]) @ TO_COEFFICIENTS.T
        fitted[:, 0] += values[:, 0]
        residual = np.abs(fitted[:, -3:]).max(axis=1) + 4 * EPSILON * np.abs(values).max(axis=1)
        noise, room = errors.max(axis=1), leeway(values).min(axis=1)
        # Noise is no reason to halve a panel, unless that would free its accurate part.
        accurate = errors <= AIM * leeway(values)
        even = (noise <= 2 * AIM * room) | (noise <= 10 * errors.min(axis=1))
        resolved = (
            np.isfinite(residual + noise) & even & (residual <= np.maximum(_TOLERANCE * room, noise / 4))
        )
        usable = np.isfinite(values) & (accurate | np.isfinite(errors))
        hopeless = ~resolved & (
            ~usable.any(axis=1) | (right - left < _NARROWEST * np.maximum(1, np.abs(left)))
        )

        states, bounds, coefficients = (part.copy() for part in panels[1:])
        states[wanted] = np.select([resolved, hopeless], [_BUILT, _HOPELESS], _UNBUILT)
        bounds[wanted] = noise + residual
        coefficients[:, wanted] = fitted.T
        halved = ~resolved & ~hopeless
        at = wanted[halved] + 1
        return _Panels(
            np.insert(panels.edges, at, (left + right)[halved] / 2),
            np.insert(states, at, _UNBUILT),
            np.insert(bounds, at, 0),
            np.insert(coefficients, at, 0, axis=1),
        )


def interpolate(edges: Floats, coefficients: Floats, index: Indices, v: Floats) -> Floats:
    """Clenshaw's recurrence, with the coefficients of panel `index` for each point."""
    left, right = edges[index], edges[index + 1]
    twice = 2 * ((v - left) - (right - v)) / (right - left)
    later, latest = np.zeros(v.shape), np.zeros(v.shape)
    for row in coefficients[:0:-1]:
        later -= row.take(index)
        later, latest = latest, np.subtract(twice * latest, later, out=later)
    return coefficients[0].take(index) + twice / 2 * latest - later
