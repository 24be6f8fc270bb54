"""The log-density at a sample's points and its derivatives, all from the same few contours.

With K the cumulant generating function, the density is the integral of exp(K(z) - z y) / (2 pi i) upwards.
Its derivative in y has the further weight -z, and that in a parameter the derivative of K. A sample lies in
the bulk of its law, so the trapezoid rule on a few fixed curves serves, at a tenth of the cost of a `Law`.
Where its estimated error is too large, there is no result, and the caller asks the `Law`.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .._arrays import EPSILON, Complexes, Floats, Indices
from .._laws.numerics.estimates import polar
from .._laws.numerics.table import NODES, SIZE, TO_COEFFICIENTS
from .._seam.marginal import Marginal

# The width of a panel in log |y|, and the loss of accuracy in e-folds that sharing a contour may cost a point.
_ATTEMPTS = ((1.25, 6.0), (0.5, 1.5))
_DEPTH = 38.0  # the fall of the log-integrand that counts as vanishing
_STEP = 0.06  # along a hyperbola that bends by pi / 8
_REACHES = (7, 11, 15, 22, 32)  # of its variable
_MOST_NODES = 2000
_FEW_ON_A_LINE, _MOST_ON_A_LINE = 300, 4000
_CHUNK = 1 << 14
_LADDER = np.geomspace(0.5, 256, 19)  # real z, times the farthest point
_TOWARDS_EDGE = 1 - 0.5 ** np.arange(1, 9)


Weigh = Callable[[Complexes, Complexes], Complexes]  # from z and K(z), rows of further weights


class Inverted(NamedTuple):
    """A sum over the sample is the sum over `points` with these `weights`."""

    points: Floats
    weights: Floats
    log_density: Floats
    derivatives: Callable[[Weigh], Floats]
    """The derivative of the log-density at each point, for each row of weights."""


class _Contour(NamedTuple):
    members: Indices
    z: Complexes
    exponent: Complexes
    waves: Complexes  # a row to each member
    factors: Complexes
    total: Floats  # the imaginary part of their product


class _Unserved(Exception):
    pass


def invert(law: Marginal, y: Floats, blur: float, tolerance: float) -> Inverted | None:
    """At `y` from the drift, each kept at least `blur` from it. None unless each is within `tolerance`."""
    # Bounded jumps, for which no contour may bend, leave a shoulder where the normal peak gives way to them.
    narrowing = 1 if law.cone else 2.5 if tolerance > 1e-8 else 5
    for width, loss in _ATTEMPTS:
        points, weights, panels = _condensed(y, width / narrowing)
        try:
            with np.errstate(all="ignore"):
                log_density, contours = _log_density(law, kept_away(points, blur), loss, tolerance / 3)
        except _Unserved:
            continue
        highest = log_density[: panels * SIZE].reshape(panels, SIZE) @ TO_COEFFICIENTS[-2:].T
        if np.abs(highest).sum(axis=1).max(initial=0) <= tolerance:
            break
    else:
        return None

    def derivatives(weigh: Weigh) -> Floats:
        rows = weigh(*np.hstack([(contour.z, contour.exponent) for contour in contours]))
        result, first = np.empty((points.size, len(rows))), 0
        for members, z, _, waves, factors, total in contours:
            result[members] = (
                _imaginary(waves[:, None], factors * rows[:, first : first + z.size]) / total[:, None]
            )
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
    tops = np.log(np.maximum([-y.min(), y.max()], 1e-300))

    def placed(part: Floats) -> tuple[Indices, Floats]:
        """Each point's panel, odd on the positive side, and its place there from -1 to 1."""
        side = (part > 0).astype(np.intp)
        depth = np.maximum(tops[side] - np.log(np.maximum(np.abs(part), 1e-300)), 0) / width
        return 2 * depth.astype(np.intp) + side, 2 * (depth % 1) - 1

    parts = [placed(y[first : first + _CHUNK]) for first in range(0, y.size, _CHUNK)]
    sums = np.zeros((SIZE, max(keys.max() for keys, _ in parts) + 1))  # of each Chebyshev polynomial
    for keys, x in parts:
        before, now, twice = x, np.ones(x.size), 2 * x
        for row in sums:
            row += np.bincount(keys, now, row.size)
            before, now = now, twice * now - before
    crowded = np.flatnonzero(sums[0] > SIZE)
    sides = crowded[:, None] % 2
    nodes = (2 * sides - 1) * np.exp(tops[sides] - width * (crowded[:, None] // 2 + (1 + NODES) / 2))
    lone = y[np.concatenate([sums[0, keys] <= SIZE for keys, _ in parts])]
    weights = sums[:, crowded].T @ TO_COEFFICIENTS
    return np.append(nodes, lone), np.append(weights, np.ones(lone.size)), crowded.size


def _log_density(law: Marginal, y: Floats, loss: float, tolerance: float) -> tuple[Floats, list[_Contour]]:
    if not (law.low < law.high and (law.cone or law.sigma)):
        raise _Unserved
    grid = _real_grid(law, y)
    levels = law.cgf(grid).real
    grid, levels = grid[np.abs(levels) < 1e300], levels[np.abs(levels) < 1e300]
    # Near an angle of pi / 4 a Gaussian stops falling, and so does a law that is nearly one.
    bend = min(law.cone, math.pi / (8 if law.sigma else 4))
    log_density, contours = np.empty(y.size), []
    for place, members in _crossings(law, grid, levels, y, loss):
        start, level, points = grid[place], levels[place], y[members]
        for angle in (bend / 2, bend / 4) if bend else (0,):
            if angle:
                w, steps, exponent = _hyperbola(law, start, level, points, angle)
                moduli = np.exp(np.maximum(np.outer(-points, w.real), -300))
                waves = polar(moduli, np.outer(-points, w.imag))
            else:
                w, steps, exponent = _line(law, grid - start, levels - level, start, level, points)
                moduli, waves = np.ones((1, w.size)), _even_waves(-points * w[1].imag, w.size)
            factors = np.exp(exponent - level) * steps
            noise = 20 * EPSILON * np.abs(exponent * factors)
            total, error = _summed(waves, moduli, factors, noise, bool(angle))
            if angle and (far := ~(error < tolerance * total)).any():
                # Over a short time the transform is nearly 1, whose integral is 0 but drowns a far tail.
                total[far], error[far] = _summed(
                    waves[far], moduli[far], np.expm1(exponent - level) * steps, noise, True
                )
            if (error < tolerance * total).all():
                break
        else:
            raise _Unserved
        log_density[members] = level - start * points + np.log(total / math.pi)
        contours.append(_Contour(members, start + w, exponent, waves, factors, total))
    return log_density, contours


def _imaginary(waves: Complexes, factors: Complexes) -> Floats:
    """That part of the sums of their products. A matrix product would wake the threads of BLAS."""
    return np.asarray(np.vecdot(factors.conj(), waves).imag)


def _summed(
    waves: Complexes, moduli: Floats, factors: Complexes, noise: Floats, is_bent: bool
) -> tuple[Floats, Floats]:
    """The rule's sum for each row of `waves`, and its error."""
    sizes = np.abs(factors)
    total, size = _imaginary(waves, factors), np.vecdot(moduli, sizes)
    error = np.vecdot(moduli, noise) + 8 * EPSILON * size + moduli[:, -1] * sizes[-1] / _STEP
    if is_bent:  # halving the step squares the error
        error += 100 * size * np.max(np.abs(2 * _imaginary(waves[:, ::2], factors[::2]) - total) / size) ** 2
    return total, error


def _real_grid(law: Marginal, y: Floats) -> Floats:
    centre = 0.0 if law.low < 0 < law.high else (law.low + law.high) / 2
    parts = [np.array([centre])]
    for side, edge in ((-1, law.low), (1, law.high)):
        ladder, room = _LADDER / max((side * y).max(), np.abs(y).max() / 30), abs(edge - centre)
        near_edge = room * _TOWARDS_EDGE
        parts += [
            centre + side * ladder[ladder < room / 2],
            centre + side * near_edge[near_edge < ladder[-1]],
        ]
    return np.concatenate(parts)


def _crossings(
    law: Marginal, grid: Floats, levels: Floats, y: Floats, loss: float
) -> Iterator[tuple[int, Indices]]:
    """Places in the grid, each with points of one sign whose integrands are nearly least there."""
    if not grid.size:
        raise _Unserved
    edges = [edge for edge in (law.low, law.high) if math.isfinite(edge)]
    heights = (levels - sum(np.log(np.abs(grid - edge)) for edge in edges))[:, None] - np.outer(grid, y)
    excess = heights - heights.min(axis=0)
    waiting = np.ones(y.size, bool)
    while waiting.any():
        farthest = np.argmax(np.where(waiting, np.abs(y), -1))
        served = (excess <= loss) & waiting & ((y > 0) == (y[farthest] > 0))
        worst = np.where(served, excess, 0).max(axis=1)
        place = int(np.argmax(served[:, farthest] * (served.sum(axis=1) + 1 / (2 + worst))))
        if not served[place, farthest]:
            raise _Unserved
        yield place, np.flatnonzero(served[place])
        waiting &= ~served[place]


def _hyperbola(law: Marginal, start: float, level: float, y: Floats, angle: float) -> tuple[Complexes, ...]:
    """Nodes less `start`, the rule's weights and K, along a curve that bends to where exp(-z y) falls."""
    step, side = _STEP * angle / (math.pi / 8), 1 if y[0] > 0 else -1
    if _REACHES[0] / step > _MOST_NODES:
        raise _Unserved
    width = min(2 * (start - law.low), 2 * (law.high - start), 8 / np.abs(y).max())
    across, up = side * width * math.sin(angle), 1j * width * math.cos(angle)
    exponent = np.empty(0, complex)
    for reach in _REACHES:
        s = np.arange(0, reach, step)
        w, steps = across * (np.cosh(s) - 1) + up * np.sinh(s), step * (across * np.sinh(s) + up * np.cosh(s))
        exponent = np.append(exponent, law.cgf(start + w[exponent.size :]))
        sizes = exponent.real - level - np.abs(y).min() * np.abs(w.real) + s
        if (count := np.flatnonzero(~(sizes < -_DEPTH))[-1] + 2) <= s.size:
            steps[0] /= 2
            return w[:count], steps[:count], exponent[:count]
    raise _Unserved


def _line(
    law: Marginal, shifts: Floats, rises: Floats, start: float, level: float, y: Floats
) -> tuple[Complexes, ...]:
    """The same along a vertical line. The rule adds in the density a period away, which Chernoff bounds."""

    def longest_step(shifts: Floats, rises: Floats) -> float:
        periods = (rises - np.minimum(shifts * y.min(), shifts * y.max()) + _DEPTH) / np.abs(shifts)
        return float(2 * math.pi / max(periods[side * shifts > 0].min(initial=np.inf) for side in (-1, 1)))

    height, step = math.sqrt(2 * _DEPTH) / law.sigma, longest_step(shifts, rises)
    if height > _FEW_ON_A_LINE * step > 0:  # K may soar between two places of the grid
        nearer = np.outer([shifts[shifts < 0].max(), shifts[shifts > 0].min()], np.arange(1, 6) / 6).ravel()
        step = longest_step(np.append(shifts, nearer), np.append(rises, law.cgf(start + nearer).real - level))
    if not height < _MOST_ON_A_LINE * step:
        raise _Unserved
    w = 1j * np.arange(0, height + step, step)
    return w, np.where(w, 1j * step, 0.5j * step), law.cgf(start + w)


def _even_waves(angles: Floats, count: int) -> Complexes:
    """exp(i k angle) for each k below `count`, as products of two short tables."""
    block = math.isqrt(count) + 1
    fine, coarse = (polar(1.0, np.outer(angles, stride * np.arange(block))) for stride in (1, block))
    return np.asarray((coarse[:, :, None] * fine[:, None]).reshape(angles.size, -1)[:, :count])
