"""The integrand on panels of a vertical line, as smooth pieces with known frequencies."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from .._arrays import Complexes, Flags, Floats, Indices, product
from . import filon, waves
from .estimates import DELTA, GROWTH, VALUE
from .horizon import Horizon

_NEGLIGIBLE = 41.0  # e-folds below the integrand at the foot of the line


class Line(NamedTuple):
    """The integrals over u > 0 of exp(t (K(z) - K(foot)) - i u y) times a weight, where z = foot + i u."""

    horizon: Horizon
    foot: float
    level: float | Floats  # K(foot)
    times: Floats
    greeks: bool
    # In place of the horizon's K, one for each of the times, which are then 1 and have a level each.
    exponents: Callable[[Complexes], Complexes] | None = None

    @property
    def clearance(self) -> float:
        """The distance to the nearest pole or branch point."""
        return min(abs(self.foot - point) for point in (0, 1, self.horizon.law.low, self.horizon.law.high))

    @property
    def leader(self) -> int:
        """The column whose integrand decides how fine the panels are."""
        return DELTA if self.greeks else VALUE


class Pieces(NamedTuple):
    """Near u = center, a piece is `values` exp(i frequency u + i Im(slope) (u - center)).

    The axes are the piece, the maturity, the column of the estimate and the node. A panel is one piece, or
    one for each term of the series in its waves.
    """

    center: Floats
    half: Floats
    frequency: Floats
    slope: Complexes
    values: Complexes
    coefficients: Complexes
    size: Floats
    misfit: Floats  # between the polynomial and the function
    noise: Floats

    def take(self, chosen: Flags | Indices) -> Pieces:
        return Pieces._make(field[chosen] for field in self)

    @staticmethod
    def joined(parts: Sequence[Pieces]) -> Pieces:
        return parts[0] if len(parts) == 1 else Pieces(*map(np.concatenate, zip(*parts, strict=True)))


def sample(line: Line, center: Floats, half: Floats) -> tuple[Pieces, Indices]:
    """The pieces of these panels, and the panel of each."""
    t = line.times
    offset = half[:, None] * filon.NODES
    z = line.foot + 1j * (center[:, None] + offset)
    horizon = line.horizon
    derivatives = horizon.derivatives if line.greeks else None
    smooth, found, rounded = _parts(line, z, half)
    smooth = smooth - np.reshape(line.level, (-1, 1))
    slope = (smooth[..., -1] - smooth[..., 0]) / (2 * offset[:, -1:])
    exponent = (smooth - 1j * slope.imag[..., None] * offset[:, None]) * t[:, None]
    weight = 1 / (z * (z - 1))
    weights = weight[:, None]
    if line.greeks:
        weights = np.stack(
            [weight, weight * z, np.ones_like(z), *[weight] * (horizon.columns(True) - GROWTH)], 1
        )
    largest_weight = np.abs(weights[..., 0])

    # A narrow peak of exp(t K) can hide between the nodes, but then K shows it.
    peak = filon.highest(smooth.real) * t
    doubtful = peak > exponent.real.max(axis=2) + 2
    owner, frequency, rate = np.arange(len(z)), np.zeros(len(z)), smooth
    if found:
        amplitudes = np.stack([wave.amplitude for wave in found], axis=1)
        means = np.abs(amplitudes).max(axis=2)[..., None] * t
        at_foot = 1 / abs((line.foot - 1) * (1 if line.greeks else line.foot))
        share = np.log(largest_weight[:, line.leader] * half / (at_foot * line.clearance))
        owner, powers, too_many = _terms(means, peak + share[:, None] + _NEGLIGIBLE)
        peak = peak + means.sum(axis=1)
        doubtful |= too_many[:, None]
        frequency = product(powers, np.array([wave.frequency for wave in found]))
        count = powers.sum(axis=1)[:, None, None]
        logs = np.log(np.where(amplitudes == 0, 1e-300, amplitudes))
        term = np.einsum("rw,rwn->rn", powers, logs[owner]) - gammaln(powers + 1).sum(axis=1)[:, None]
        exponent = exponent[owner] + term[:, None] + count * np.log(t)[:, None]
        rate = rate[owner] + count / t[:, None]
        doubtful = doubtful[owner] & (np.diff(owner, prepend=-1) > 0)[:, None]
        center, half, peak, rounded = center[owner], half[owner], peak[owner], rounded[owner]
        slope, z, weights, largest_weight = slope[owner], z[owner], weights[owner], largest_weight[owner]

    values = filon.polar(np.exp(exponent.real), exponent.imag)[:, :, None] * weights[:, None]
    if derivatives:
        changes = derivatives(z) - z * horizon.derivatives_at_one[:, None, None]
        values[:, :, GROWTH:] *= changes.swapaxes(0, 1)[:, None] * t[:, None, None]
    elif line.greeks:
        values[:, :, GROWTH] *= rate + (line.level - z * horizon.correction)[:, None]
    coefficients = product(values, filon.TO_COEFFICIENTS)
    size = np.abs(values).max(axis=3)
    hidden = np.where(doubtful, np.exp(np.minimum(peak, 0)), 0)[..., None] * largest_weight[:, None]
    misfit = filon.remainder(coefficients) + hidden
    noise = horizon.noise * (0.1 + (rounded + np.abs(line.level)) * t)[..., None] * size
    pieces = Pieces(center, half, frequency, slope * t, values, coefficients, size, misfit, noise)
    return pieces, owner


def _parts(line: Line, z: Complexes, half: Floats) -> waves.Parts:
    """With an axis for the times after that for the panels, which has the length 1 if they share K."""
    if line.exponents:
        smooth = line.exponents(z).swapaxes(0, 1)
        return waves.Parts(smooth, [], np.abs(smooth).max(axis=2))
    # The derivatives of K are known only whole, so its waves stay in it.
    is_whole = line.greeks and line.horizon.derivatives
    smooth, found, size = waves.whole(line.horizon.law, z) if is_whole else waves.split(line.horizon, z, half)
    return waves.Parts(smooth[:, None], found, size[:, None])


def _terms(means: Floats, levels: Floats) -> tuple[Indices, Indices, Flags]:
    """The panel and the powers of each term that matters, and the panels whose terms are too many to list."""
    found = [waves.significant_powers(mean, level) for mean, level in zip(means, levels, strict=True)]
    plain = np.zeros((1, means.shape[1]), np.intp)
    lists = [plain if powers is None or not len(powers) else powers for powers in found]
    owner = np.repeat(np.arange(len(lists)), [len(powers) for powers in lists])
    return owner, np.concatenate(lists), np.array([powers is None for powers in found])
