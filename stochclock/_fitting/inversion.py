"""The log-density at a sample's points and its derivatives, all from the same few contours.

With K the cumulant generating function, the density is the integral of exp(K(z) - z y) / (2 pi i) upwards.
Its derivative in y has the further weight -z, and that in a parameter the derivative of K. A sample lies in
the bulk of its law, so the trapezoid rule on a few fixed curves serves, at a tenth of the cost of a `Law`.
Where its estimated error exceeds what a `Law` promises, there is no result, and the caller asks the `Law`.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._arrays import EPSILON, Complexes, Floats, Indices
from .._laws.estimates import PROMISED, polar
from .._laws.table import NODES, SIZE, TO_COEFFICIENTS

_PANEL_WIDTHS = (1.25, 0.4)  # in log |y|
_LOSS = 6.0  # of accuracy, in e-folds, that sharing a contour may cost a point
_DEPTH = 38.0  # the fall of the log-integrand that counts as vanishing
_STEP = 0.06  # along a hyperbola that bends by pi / 4 at most
_REACHES = (7, 11, 15, 22, 32)  # of its variable
_MOST_NODES = 2000
_LADDER = np.geomspace(0.5, 256, 19)  # real z, times the farthest point
_TOWARDS_EDGE = 1 - 0.5 ** np.arange(1, 9)


class Generator(NamedTuple):
    """K, finite for real z between `low` and `high`, and tame within `cone` of the imaginary direction."""

    at: Callable[[Complexes | Floats], Complexes]
    low: float
    high: float
    cone: float
    deviation: float  # of the Gaussian part


class Inverted(NamedTuple):
    """A sum over the sample is the sum over `points` with these `weights`."""

    points: Floats
    weights: Floats
    log_density: Floats
    derivatives: Callable[[Callable[[Complexes], Complexes]], Floats]
    """Given further weights at the nodes z, a row to each, the derivatives of the log-density for them."""


class _Contour(NamedTuple):
    members: Indices
    z: Complexes
    terms: Complexes  # a row to each member; their imaginary parts sum to 1


class _Unserved(Exception):
    pass


def invert(generator: Generator, y: Floats, blur: float = 0) -> Inverted | None:
    """At the points `y`, each kept at least `blur` from 0."""
    for width in _PANEL_WIDTHS:
        points, weights, panels = _condensed(y, width)
        try:
            with np.errstate(all="ignore"):
                log_density, contours = _log_density(generator, kept_away(points, blur))
        except _Unserved:
            return None
        highest = log_density[: panels * SIZE].reshape(panels, SIZE) @ TO_COEFFICIENTS[-2:].T
        if np.abs(highest).sum(axis=1).max(initial=0) <= PROMISED:
            break
    else:
        return None

    def derivatives(weigh: Callable[[Complexes], Complexes]) -> Floats:
        rows = weigh(np.concatenate([contour.z for contour in contours]))
        result, first = np.empty((points.size, len(rows))), 0
        for members, z, terms in contours:
            result[members] = (terms @ rows[:, first : first + z.size].T).imag
            first += z.size
        return result

    return Inverted(points, weights, log_density, derivatives)


def kept_away(offsets: Floats, distance: float) -> Floats:
    """Each offset pushed to at least `distance` from 0, and hardly moved if it is far already."""
    return np.copysign(np.hypot(offsets, distance), offsets) if distance else offsets


def _condensed(y: Floats, width: float) -> tuple[Floats, Floats, int]:
    """Points and weights that stand for `y` in a sum, and the number of panels with which they begin.

    A panel of log |y| that holds many points gives way to its Chebyshev nodes, weighted so as to sum the
    interpolating polynomial over those points.
    """
    side = (y > 0).astype(np.intp)
    tops = np.log(np.maximum([-y.min(), y.max()], 1e-300))
    depth = (tops[side] - np.log(np.maximum(np.abs(y), 1e-300))) / width
    keys = 2 * depth.astype(np.intp) + side
    is_crowded = np.bincount(keys) > SIZE
    crowded, inside = np.flatnonzero(is_crowded), is_crowded[keys]
    keys, x = keys[inside], 2 * (depth[inside] % 1) - 1
    sums, before, now = np.empty((SIZE, crowded.size)), x, np.ones(x.size)
    for degree in range(SIZE):
        sums[degree] = np.bincount(keys, now)[crowded]
        before, now = now, 2 * x * now - before
    sides = crowded[:, None] % 2
    nodes = (2 * sides - 1) * np.exp(tops[sides] - width * (crowded[:, None] // 2 + (1 + NODES) / 2))
    lone = y[~inside]
    return np.append(nodes, lone), np.append(sums.T @ TO_COEFFICIENTS, np.ones(lone.size)), crowded.size


def _log_density(generator: Generator, y: Floats) -> tuple[Floats, list[_Contour]]:
    if not (generator.low < generator.high and (generator.cone or generator.deviation)):
        raise _Unserved
    grid = _real_grid(generator, y)
    levels = generator.at(grid).real
    grid, levels = grid[np.abs(levels) < 1e300], levels[np.abs(levels) < 1e300]
    log_density, contours = np.empty(y.size), []
    for place, members in _crossings(generator, grid, levels, y):
        start, level, points = grid[place], levels[place], y[members]
        if generator.cone:
            w, steps, exponent = _hyperbola(generator, start, level, points)
        else:
            w, steps, exponent = _line(generator, grid - start, levels - level, start, points)
        factors = np.exp(exponent - level) * steps
        terms = (
            polar(np.exp(np.maximum(np.outer(-points, w.real), -300)), np.outer(-points, w.imag)) * factors
        )
        total, sizes = terms.sum(axis=1).imag, np.abs(terms)
        size = sizes.sum(axis=1)
        error = sizes @ (EPSILON * (8 + 20 * np.abs(exponent))) + sizes[:, -1] / _STEP
        if generator.cone:  # halving the step squares the error
            error += 100 * size * np.max(np.abs(2 * terms[:, ::2].sum(axis=1).imag - total) / size) ** 2
        if not (error < PROMISED / 3 * total).all():  # interpolation may triple it
            raise _Unserved
        log_density[members] = level - start * points + np.log(total / math.pi)
        contours.append(_Contour(members, start + w, terms / total[:, None]))
    return log_density, contours


def _real_grid(generator: Generator, y: Floats) -> Floats:
    centre = 0.0 if generator.low < 0 < generator.high else (generator.low + generator.high) / 2
    parts = [np.array([centre])]
    for side, edge in ((-1, generator.low), (1, generator.high)):
        ladder, room = _LADDER / max((side * y).max(), np.abs(y).max() / 30), abs(edge - centre)
        near_edge = room * _TOWARDS_EDGE
        parts += [
            centre + side * ladder[ladder < room / 2],
            centre + side * near_edge[near_edge < ladder[-1]],
        ]
    return np.concatenate(parts)


def _crossings(
    generator: Generator, grid: Floats, levels: Floats, y: Floats
) -> Iterator[tuple[int, Indices]]:
    """Places in the grid, each with points of one sign whose integrands are nearly least there."""
    if not grid.size:
        raise _Unserved
    edges = [edge for edge in (generator.low, generator.high) if math.isfinite(edge)]
    heights = (levels - sum(np.log(np.abs(grid - edge)) for edge in edges))[:, None] - np.outer(grid, y)
    excess = heights - heights.min(axis=0)
    waiting = np.ones(y.size, bool)
    while waiting.any():
        farthest = np.argmax(np.where(waiting, np.abs(y), -1))
        served = (excess <= _LOSS) & waiting & ((y > 0) == (y[farthest] > 0))
        worst = np.where(served, excess, 0).max(axis=1)
        place = int(np.argmax(served[:, farthest] * (served.sum(axis=1) + 1 / (2 + worst))))
        if not served[place, farthest]:
            raise _Unserved
        yield place, np.flatnonzero(served[place])
        waiting &= ~served[place]


def _hyperbola(generator: Generator, start: float, level: float, y: Floats) -> tuple[Complexes, ...]:
    """Nodes less `start`, the rule's weights and K, along a curve that bends to where exp(-z y) falls."""
    angle = min(generator.cone, math.pi / 4) / 2
    step, side = _STEP * angle / (math.pi / 8), 1 if y[0] > 0 else -1
    if _REACHES[0] / step > _MOST_NODES:
        raise _Unserved
    width = min(2 * (start - generator.low), 2 * (generator.high - start), 8 / np.abs(y).max())
    across, up = side * width * math.sin(angle), 1j * width * math.cos(angle)
    exponent = np.empty(0, complex)
    for reach in _REACHES:
        s = np.arange(0, reach, step)
        w, steps = across * (np.cosh(s) - 1) + up * np.sinh(s), step * (across * np.sinh(s) + up * np.cosh(s))
        exponent = np.append(exponent, generator.at(start + w[exponent.size :]))
        sizes = exponent.real - level - np.abs(y).min() * np.abs(w.real) + s
        if (count := np.flatnonzero(~(sizes < -_DEPTH))[-1] + 2) <= s.size:
            steps[0] /= 2
            return w[:count], steps[:count], exponent[:count]
    raise _Unserved


def _line(
    generator: Generator, shifts: Floats, rises: Floats, start: float, y: Floats
) -> tuple[Complexes, ...]:
    """The same along a vertical line. The rule adds in the density a period away, which Chernoff bounds."""
    periods = (rises - np.minimum(shifts * y.min(), shifts * y.max()) + _DEPTH) / np.abs(shifts)
    step = 2 * math.pi / max(periods[side * shifts > 0].min(initial=np.inf) for side in (-1, 1))
    height = math.sqrt(2 * _DEPTH) / generator.deviation
    if not height < _MOST_NODES * step:
        raise _Unserved
    w = 1j * np.arange(0, height + step, step)
    return w, np.where(w, 1j, 0.5j) * step, generator.at(start + w)
