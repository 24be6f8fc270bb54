"""The integrals along one vertical line: panels that double in length, halved where they need it."""

import math

import numpy as np

from . import filon
from .arrays import DELTA, EPSILON, VALUE, Estimate, Flags, Floats, Indices
from .pieces import Line, Pieces, sample

_AIM = 3e-13  # for a doubling of the height, relative to the integral of the modulus
_FIRST_HEIGHT = 2.0**17
_GREATEST_HEIGHT = 2.0**70
_MOST_RADIANS = 2.0**44  # of a wave: further up, doubles lose its phase
_MOST_PANELS = 6000
_MOST_PIECES = 300_000  # times maturities
_PAIRS = 2**14  # of a piece and an option, at a time


def integrate(line: Line, which: Indices, y: Floats) -> Estimate:
    """The real parts of the line's integrals, for options with the maturities `line.times[which]`."""
    pieces, rough = _resolve(line, which, y)
    last = np.flatnonzero(pieces.center == pieces.center.max())
    result = Estimate(*np.empty((2, y.size, pieces.size.shape[2])))
    parts, derivatives = filon.folded(pieces.values), filon.ends(pieces.coefficients)
    half, center = pieces.half[:, None], pieces.center[:, None]
    step = max(1, _PAIRS // len(half))
    for start in range(0, y.size, step):
        span = slice(start, start + step)
        time = which[span]
        distance = y[span] - pieces.frequency[:, None]
        omega = (distance - pieces.slope.imag[:, time]) * half
        endless = np.zeros(omega.shape, bool)
        endless[last], beyond = _beyond(pieces, last, time, y[span])

        integrals = np.empty((*omega.shape, parts.shape[2]), complex)
        is_slow = np.abs(omega) <= filon.SLOW
        piece, option = pairs = np.nonzero(is_slow)
        integrals[pairs] = filon.slow(parts[piece, time[option]], omega[pairs])
        piece, option = pairs = np.nonzero(~is_slow)
        if piece.size:
            integrals[pairs] = filon.fast(derivatives[piece, time[option]], omega[pairs], endless[pairs])
        angle = distance * center
        terms = integrals * (half * np.exp(-1j * angle))[..., None]
        result.value[span] = terms.real.sum(axis=0)

        # Oscillation shrinks a smooth misfit. A price does without that, so its estimate holds for any.
        lengths = np.repeat(2 * half[..., None], omega.shape[1], axis=1)
        if line.greeks:
            damping = np.where(rough[:, None], 1, np.minimum(1, filon.SIZE / np.abs(omega)))
            lengths = lengths * np.where(np.arange(4) == VALUE, 1, damping[..., None])
        flaws = (pieces.misfit + pieces.noise)[:, time] * lengths
        result.error[span] = (flaws + EPSILON * np.abs(angle[..., None] * terms)).sum(axis=0) + beyond
    return result


def _resolve(line: Line, which: Indices, y: Floats) -> tuple[Pieces, Flags]:
    """Pieces that reach high enough, and which of them the limits left too coarse."""
    sizes = [abs(jumps.size) for jumps in line.measure.jumps.values() if jumps.single]
    ceiling = min([_GREATEST_HEIGHT, *(_MOST_RADIANS / size for size in sizes)])
    enough = 5 * filon.FAST / max(float(np.abs(y).min()), 1 / _GREATEST_HEIGHT)
    height = min(max(min(enough, _FIRST_HEIGHT), line.measure.settled, 4 * abs(line.foot)), ceiling)
    doublings = max(2, math.ceil(math.log2(height / line.clearance)))
    edges = np.append(0, line.clearance * 2.0 ** np.arange(doublings + 1))
    center, half, top = (edges[1:] + edges[:-1]) / 2, (edges[1:] - edges[:-1]) / 2, edges[-1]

    kept: list[Pieces] = []
    rough: list[Flags] = []
    modulus, panels, count = np.zeros((len(line.times), 1)), 0, 0
    while center.size:
        pieces, owner = sample(line, center, half)
        panels, count = panels + center.size, count + pieces.slope.size
        masses = pieces.size * pieces.half[:, None, None]
        scale = modulus + masses.sum(axis=0)
        excess = (pieces.misfit - 8 * pieces.noise)[..., line.leader] * pieces.center[:, None]
        if owner.size > center.size:
            excess = np.add.reduceat(excess, np.flatnonzero(np.diff(owner, prepend=-1)))
        coarse = (excess > _AIM * scale[:, line.leader]).any(axis=1)
        can_halve = coarse & (panels + 2 * coarse.sum() <= _MOST_PANELS) & (count <= _MOST_PIECES)
        is_top = pieces.center + 1.5 * pieces.half > top
        matters = (masses + pieces.misfit * pieces.half[:, None, None] > 1e-19 * scale).any(axis=(1, 2))
        stays = ~can_halve[owner] & (matters | is_top | np.isnan(masses).any(axis=(1, 2)))
        kept.append(pieces if stays.all() else pieces.take(stays))
        rough.append(coarse[owner[stays]])
        modulus = modulus + masses[stays].sum(axis=0)

        center, half = center[can_halve], half[can_halve] / 2
        center, half = np.concatenate([center - half, center + half]), np.concatenate([half, half])
        last = np.flatnonzero(is_top & stays)
        if last.size and top < ceiling and count <= _MOST_PIECES:
            step = max(1, 16 * _PAIRS // last.size)
            spans = (slice(start, start + step) for start in range(0, y.size, step))
            left = np.concatenate([_beyond(pieces, last, which[span], y[span])[1] for span in spans])
            if (left > _AIM / 30 * scale[which]).any():
                lows = top * 2.0 ** np.arange(3 if top < enough < 8 * top else 6)
                center, half, top = np.append(center, 1.5 * lows), np.append(half, lows / 2), 2 * lows[-1]
    return Pieces.joined(kept), np.concatenate(rough)


def _beyond(pieces: Pieces, last: Indices, time: Indices, y: Floats) -> tuple[Flags, Floats]:
    """Which of the `last` pieces can be run on to infinity for each option, and a bound on what the rest omit."""
    center, half = pieces.center[last[0]], pieces.half[last[0]]
    slope = np.abs(pieces.slope[last][:, time])
    distance = np.abs(y - pieces.frequency[last, None])
    endless = (distance > 2 * slope) & ((distance - slope) * half >= filon.FAST)
    if endless.all():
        return endless, np.zeros((y.size, 1))

    def bound(values: Floats) -> Floats:
        """For a modulus that goes on falling as a power; a price's falls at least as the inverse square."""
        span = math.log((center + half * filon.NODES[-1]) / (center + half * filon.NODES[0]))
        excess = np.fmax(np.log(values[..., 0] / values[..., -1]) / span - 1, 0)
        excess[..., VALUE] = np.maximum(excess[..., VALUE], 1)
        size = values.max(axis=3)
        return np.where(size < 1e-60, 0, size * (center + half) / excess)[:, time]

    bounds = bound(np.abs(pieces.values[last]))
    if (
        bounds.shape[2] > DELTA and not distance.all()
    ):  # without oscillation, the real part is all that counts
        bounds = np.where((distance == 0)[..., None], bound(np.abs(pieces.values[last].real)), bounds)
    return endless, np.where(endless[..., None], 0, bounds).sum(axis=0)
