# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""A dear function at many points, from its values at few: a positive, smooth function of a positive variable.

Its logarithm is interpolated in the variable's, on panels that are halved until their coefficients fall to rounding
level. A panel that holds too few points to repay its samples leaves them to the function. Nothing is kept.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import cheb2poly, chebpts2, chebvander

from ._elementary import supported
from ._evaluator import Numeric

Function = Callable[[np.ndarray], np.ndarray]

_TERMS = 23
_NODES = chebpts2(_TERMS)  # with the ends, so that nothing is extrapolated
_TO_POWERS = np.array([np.pad(cheb2poly([0] * k + [1]), (0, _TERMS - 1 - k)) for k in range(_TERMS)])
_TOLERANCE = 3e-14  # for each of the last three terms
_MOST_CHANGE = 64  # of the logarithm from a panel's middle; its rounding is the value's relative error
_FEWEST, _FEWEST_IN_A_PANEL = 1000, 4 * _TERMS
# The leading bits of a double number its cell. Panels are runs of cells.
_SHIFT, _OCTAVE = 47, 32
_WIDEST = 32 * _OCTAVE


class _Panel(NamedTuple):
    first: int  # cell
    last: int
    centre: float
    half_width: float  # in the logarithm
    level: float
    powers: np.ndarray

    def at(self, x: np.ndarray) -> Numeric:
        offset, total = np.log(x / self.centre) / self.half_width, np.zeros_like(x)
        for coefficient in self.powers[::-1]:
            total *= offset
            total += coefficient
        return self.level * np.exp(total)


class _Axis(NamedTuple):
    """The variable is the distance from `low`, over that to `high` if that is finite."""

    low: float
    high: float

    def variable(self, points: np.ndarray) -> np.ndarray:
        return points - self.low if self.high == np.inf else (points - self.low) / (self.high - points)

    def point(self, x: np.ndarray) -> np.ndarray:
        return self.low + (x if self.high == np.inf else (self.high - self.low) * (x / (1 + x)))


def _fitted(function: Function, axis: _Axis, runs: list[np.ndarray]) -> list[_Panel | None]:
    """For each run of cells its panel, if that passes."""
    cells = np.array([[run[0], run[-1] + 1] for run in runs], np.int64)
    starts, stops = (cells << _SHIFT).view(float).T[..., None]
    centres, half_widths = np.sqrt(starts) * np.sqrt(stops), np.log(stops / starts) / 2
    points = axis.point(centres * np.exp(half_widths * _NODES))
    # The nodes are where rounding has put them: beside a finite end, that is far from where they were meant.
    nodes = np.log(axis.variable(points) / centres) / half_widths
    placed = (np.abs(nodes - _NODES) < 1e-4).all(axis=1)
    nodes[~placed] = _NODES
    values = np.full(points.shape, np.nan)
    values[placed] = function(points[placed].ravel()).reshape(-1, _TERMS)
    levels = values[:, _TERMS // 2]
    vanishes = (values == 0).all(axis=1) & (cells[:, 1] - cells[:, 0] <= _OCTAVE)
    logarithms = np.where(vanishes[:, None], 0, np.log(values / levels[:, None]))
    tame = (np.abs(logarithms) < _MOST_CHANGE).all(axis=1)
    logarithms[~tame] = 0
    terms = np.linalg.solve(chebvander(nodes, _TERMS - 1), logarithms[..., None])
    passes = np.asarray(tame & (np.abs(terms[:, -3:, 0]) < _TOLERANCE).all(axis=1))
    powers = (terms * _TO_POWERS).sum(axis=1)
    return [
        _Panel(run[0], run[-1], centres[i, 0], half_widths[i, 0], levels[i], powers[i]) if passes[i] else None
        for i, run in enumerate(runs)
    ]


def _panels(function: Function, axis: _Axis, counts: np.ndarray) -> list[_Panel]:
    """`counts` are those of the points in each cell."""
    occupied = np.flatnonzero(counts)
    if not occupied.size:
        return []
    marks = np.linspace(occupied[0], occupied[-1] + 1, (occupied[-1] - occupied[0]) // _WIDEST + 2)
    runs, panels = [occupied[i:j] for i, j in pairwise(np.searchsorted(occupied, marks))], []
    while runs := [run for run in runs if counts[run].sum() >= _FEWEST_IN_A_PANEL]:
        tried, runs = zip(runs, _fitted(function, axis, runs), strict=True), []
        for run, panel in tried:
            if panel:
                panels.append(panel)
            elif len(run) > 1:
                runs += np.split(run, [np.searchsorted(run, (run[0] + run[-1]) / 2)])
    return panels


def interpolated(function: Function, points: np.ndarray, low: float = 0, high: float = np.inf) -> np.ndarray:
    """`function` at points between `low` and `high`, to about 2e-13 of itself."""
    if points.size < _FEWEST:
        return function(points)
    flat, axis = points.reshape(-1), _Axis(low, high)
    x = axis.variable(flat)
    cells = np.where((x > 1e-305) & (x < 1e305), x.view(np.int64) >> _SHIFT, 0)
    counts = np.bincount(cells)
    counts[0] = 0
    panels = _panels(function, axis, counts)
    if not panels:
        return function(points)
    numbers = np.zeros(len(counts), np.uint16)  # so short that they sort in linear time
    for number, panel in enumerate(panels, 1):
        numbers[panel.first : panel.last + 1] = number
    found, values = numbers[cells], np.empty(flat.shape)
    left, *shares = np.split(np.argsort(found, kind="stable"), np.cumsum(np.bincount(found))[:-1])
    for panel, places in zip(panels, shares, strict=True):
        values[places] = panel.at(x[places])
    if left.size:
        values[left] = function(flat[left])
    return values.reshape(points.shape)


def supported_and_interpolated(v: Numeric, low: Numeric, high: Numeric, density: Function) -> Numeric:
    """`density` on (low, high], and zero elsewhere."""
    return supported(v, low, high, lambda inside: interpolated(density, inside, low, high))


def spread_density(density: Function, z: np.ndarray, n: Numeric) -> np.ndarray:
    """A regulated Levy density. Regulation smears any peak over all smaller sizes, so none hides between nodes."""
    return interpolated(density, z) if n > 1e-6 else density(z)
