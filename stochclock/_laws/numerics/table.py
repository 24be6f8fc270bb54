"""Piecewise Chebyshev interpolation, built where it is needed and checked as it is built."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from ..._arrays import EPSILON, Floats, Indices, product
from .estimates import AIM, PROMISED, Estimate, leeway

SIZE = 21
NODES = chebyshev.chebpts2(SIZE)
TO_COEFFICIENTS = np.linalg.inv(chebyshev.chebvander(NODES, SIZE - 1))
_TOLERANCE = 4e-12
_NARROWEST = 1e-11
_SIGNS = (-1.0) ** np.arange(SIZE)
_UNBUILT, _BUILT, _HOPELESS = range(3)


class _Panels(NamedTuple):
    edges: Floats  # from -inf to inf
    states: Indices
    errors: Floats
    coefficients: Floats  # one row a degree

    def holding(self, x: Floats | float) -> Indices:
        return self.edges[1:-1].searchsorted(np.asarray(x), side="right")


class Table:
    """`function`, with a cache between the first and the last of `edges`.

    The panels of a `logarithmic` table are polynomials in log |x|, and none holds 0.
    """

    def __init__(
        self, function: Callable[[Floats], Estimate], edges: Floats, *, logarithmic: bool = False
    ) -> None:
        self._function, self._logarithmic = function, logarithmic
        edges = np.concatenate([[-np.inf], edges, [np.inf]])
        states = np.where(logarithmic & (edges[:-1] <= 0) & (edges[1:] >= 0), _HOPELESS, _UNBUILT)
        states[[0, -1]] = _HOPELESS
        # Replaced whole and never changed in place, so that threads may share a table.
        self._panels = _Panels(edges, states, np.zeros(states.size), np.zeros((SIZE, states.size)))

    def __call__(self, x: Floats, crowd: int, reach: int | None = None) -> Estimate:
        """Interpolate in the panels that are built or hold over `crowd` of the points, and compute the rest.

        A `reach` provides for later calls: the panel of every point is fitted, and so many on either side.
        """
        panels, result, pending = self._panels, Estimate.unknown(x.size), np.arange(x.size)
        while True:
            index = panels.holding(x[pending])
            if (built := panels.states[index] == _BUILT).any():
                result.put(pending[built], self._interpolated(panels, index[built], x[pending[built]]))
                pending, index = pending[~built], index[~built]
            if not pending.size:
                return result
            unbuilt = panels.states == _UNBUILT
            counts = np.bincount(index, minlength=unbuilt.size) * unbuilt
            wanted = crowded = counts > crowd
            if reach is not None:
                wanted, reach = unbuilt & np.convolve(counts > 0, np.ones(2 * reach + 1, bool), "same"), None
            # The nodes and the stray points go into one call, in which they share the work.
            stray, pending = pending[~crowded[index]], pending[crowded[index]]
            chosen = np.flatnonzero(wanted)
            nodes = self._part_way(panels.edges[chosen, None], panels.edges[chosen + 1, None], NODES)
            found = self._function(np.append(x[stray], nodes))
            result.put(stray, Estimate(*(part[: stray.size] for part in found)))
            if chosen.size:
                at_nodes = (part[stray.size :].reshape(nodes.shape) for part in found)
                self._panels = panels = self._fitted(panels, chosen, *at_nodes)

    def value(self, x: float) -> float | None:
        """At one point, without the overhead of arrays; None unless a panel has it to the promised accuracy."""
        panels = self._panels
        index = int(panels.holding(x))
        if panels.states[index] != _BUILT:
            return None
        left, right = panels.edges[index : index + 2].tolist()
        place = 2 * self._distance(left, x) / self._distance(left, right) - 1
        value = _series(panels.coefficients[:, index].tolist(), float(place))
        error = panels.errors[index]
        return value if error <= PROMISED or error <= PROMISED * leeway(np.array(value)) else None

    def root(self, target: float, margin: float) -> tuple[float, float] | None:
        """Where a rising function is `target`, and its error; None unless a panel has all within `margin` of it."""
        panels = self._panels
        starts, stops = product(_SIGNS, panels.coefficients), panels.coefficients.sum(axis=0)
        holds = (panels.states == _BUILT) & (starts < target - margin) & (target + margin < stops)
        if not holds[index := int(holds.argmax())]:
            return None
        series = panels.coefficients[:, index].tolist()
        series[0] -= target
        before, missed = -1.0, _series(series, -1.0)
        place, miss = 1.0, _series(series, 1.0)
        for _ in range(40):  # false position, with the Illinois rule for an end that stays
            trial = place - miss * (place - before) / (miss - missed)
            found = _series(series, trial)
            before, missed = (place, miss) if (found < 0) != (miss < 0) else (before, missed / 2)
            place, miss = trial, found
            if abs(miss) <= 1e-13 + 8 * EPSILON * abs(target):
                left, right = panels.edges[index : index + 2]
                return float(self._part_way(left, right, place)), float(panels.errors[index])
        return None

    def _distance(self, left: Any, x: Any) -> Any:
        return np.log(x / left) if self._logarithmic else x - left

    def _part_way(self, left: Any, right: Any, place: Any) -> Any:
        """From `left` at the place -1 to `right` at 1."""
        distance = self._distance(left, right) * (1 + place) / 2
        return left * np.exp(distance) if self._logarithmic else left + distance

    def _interpolated(self, panels: _Panels, index: Indices, x: Floats) -> Estimate:
        left, right = panels.edges[index], panels.edges[index + 1]
        place = 2 * self._distance(left, x) / self._distance(left, right) - 1
        return Estimate(_clenshaw(panels.coefficients, index, place), panels.errors[index])

    def _fitted(self, panels: _Panels, wanted: Indices, values: Floats, errors: Floats) -> _Panels:
        """Fit the wanted panels, and halve those that the fit does not resolve."""
        left, right = panels.edges[wanted], panels.edges[wanted + 1]
        fitted = product(values - values[:, :1], TO_COEFFICIENTS.T)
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
        narrow = right - left < _NARROWEST * np.maximum(0 if self._logarithmic else 1, np.abs(left))
        hopeless = ~resolved & (~usable.any(axis=1) | narrow)

        states, bounds, coefficients = panels.states.copy(), panels.errors.copy(), panels.coefficients.copy()
        states[wanted] = np.where(resolved, _BUILT, np.where(hopeless, _HOPELESS, _UNBUILT))
        bounds[wanted], coefficients[:, wanted] = noise + residual, fitted.T
        if not (halved := ~resolved & ~hopeless).any():
            return _Panels(panels.edges, states, bounds, coefficients)
        twice = np.sort(np.append(np.arange(states.size), wanted[halved]))
        edges = np.insert(panels.edges, wanted[halved] + 1, self._part_way(left, right, 0)[halved])
        return _Panels(edges, states[twice], bounds[twice], coefficients.take(twice, axis=1))


def interpolate(edges: Floats, coefficients: Floats, index: Indices, v: Floats) -> Floats:
    """With the coefficients of panel `index` for each point."""
    left, right = edges[index], edges[index + 1]
    return _clenshaw(coefficients, index, ((v - left) - (right - v)) / (right - left))


def _clenshaw(coefficients: Floats, index: Indices, place: Floats) -> Floats:
    twice, later, latest = 2 * place, np.zeros(place.shape), np.zeros(place.shape)
    for row in coefficients[:0:-1]:
        later -= row.take(index)
        later, latest = latest, np.subtract(twice * latest, later, out=later)
    return coefficients[0].take(index) + place * latest - later


def _series(coefficients: Sequence[float], place: float) -> float:
    """The same recurrence at one point."""
    later = latest = 0.0
    for coefficient in coefficients[:0:-1]:
        later, latest = latest, coefficient + 2 * place * latest - later
    return coefficients[0] + place * latest - later
