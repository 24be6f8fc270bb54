"""The integrals along one vertical line: panels that double in length, halved where they need it."""

import math

import numpy as np

from .._arrays import EPSILON, Flags, Floats, Indices
from . import filon
from .estimates import DELTA, VALUE, Estimate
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
    flaws = (pieces.misfit + pieces.noise) * (2 * half[..., None])
    step = max(1, _PAIRS // len(half))
    for start in range(0, y.size, step):
        span = slice(start, start + step)
        time = which[span]
        distance = y[span] - pieces.frequency[:, None]
        omega = (distance - pieces.slope.imag[:, time]) * half
        endless = np.zeros(omega.shape, bool)
        endless[last], beyond = _beyond(pieces, last, time, y[span])
        lengths, errors = half, flaws[:, time]
        if line.greeks:
            endless, needed = _end_early(pieces, endless, line.horizon.settled, time, y[span])
            lengths = half * needed
            errors *= needed[..., None]
            # Oscillation shrinks a smooth misfit. A price does without that, so its estimate holds for any.
            errors[~rough, :, DELTA:] *= np.minimum(1, filon.SIZE / np.abs(omega[~rough, :, None]))

        integrals = np.empty((*omega.shape, parts.shape[2]), complex)
        is_slow = np.abs(omega) <= filon.SLOW
        piece, option = pairs = is_slow.nonzero()
        integrals[pairs] = filon.slow(parts[piece, time[option]], omega[pairs])
        piece, option = pairs = (~is_slow).nonzero()
        if piece.size:
            integrals[pairs] = filon.fast(derivatives[piece, time[option]], omega[pairs], endless[pairs])
        angle = distance * center
        terms = integrals * filon.polar(lengths, -angle)[..., None]
        result.value[span] = terms.real.sum(axis=0)
        result.error[span] = (errors + EPSILON * np.abs(angle[..., None] * terms)).sum(axis=0) + beyond
    return result


def _resolve(line: Line, which: Indices, y: Floats) -> tuple[Pieces, Flags]:
    """Pieces that reach high enough, and which of them the limits left too coarse.

    The top panel is never halved but outgrown, since a part of it could fall between two narrow peaks.
    """
    sizes = [abs(weight) * part.size for weight, part in line.horizon.poisson]
    ceiling = min([_GREATEST_HEIGHT, *(_MOST_RADIANS / size for size in sizes)])
    enough = 5 * filon.FAST / max(float(np.abs(y).min()), 1 / _GREATEST_HEIGHT)
    height = min(max(min(enough, _FIRST_HEIGHT), line.horizon.settled, 4 * abs(line.foot)), ceiling)
    first = line.clearance
    highs = first * 2.0 ** np.arange(max(2, math.ceil(math.log2(height / first))) + 1)
    center, half, top = 0.75 * highs, 0.25 * highs, highs[-1]
    center[0] = half[0] = first / 2

    kept: list[Pieces] = []
    rough: list[Flags] = []
    modulus, panels, count = np.zeros((len(line.times), 1)), 0, 0
    while True:
        pieces, owner = sample(line, center, half)
        panels, count = panels + center.size, count + pieces.slope.size
        masses = pieces.size * pieces.half[:, None, None]
        scale = modulus + masses.sum(axis=0)
        excess = (pieces.misfit - 8 * pieces.noise)[..., line.leader] * pieces.center[:, None]
        if owner.size > center.size:
            excess = np.add.reduceat(excess, np.flatnonzero(np.diff(owner, prepend=-1)))
        coarse = (excess > _AIM * scale[:, line.leader]).any(axis=1)

        is_top, lows = center + 1.5 * half > top, np.empty(0)
        if is_top[-1] and top < ceiling and count <= _MOST_PIECES:
            last = is_top[owner].nonzero()[0]
            if coarse[-1] or _omits(pieces, last, which, y, _AIM / 30 * scale):
                lows = top * 2.0 ** np.arange(3 if coarse[-1] or top < enough < 8 * top else 6)
                top, is_top[-1] = 2 * lows[-1], False

        halved = coarse & ~is_top & (panels + 2 * coarse.sum() <= _MOST_PANELS and count <= _MOST_PIECES)
        negligible = (masses + pieces.misfit * pieces.half[:, None, None] <= 1e-19 * scale).all(axis=(1, 2))
        stays = ~halved[owner] & (~negligible | is_top[owner])
        kept.append(pieces if stays.all() else pieces.take(stays))
        rough.append(coarse[owner[stays]])
        if not (lows.size or halved.any()):
            break
        modulus = modulus + masses[stays].sum(axis=0)
        center, half = center[halved], half[halved] / 2
        center = np.concatenate([center - half, center + half, 1.5 * lows])
        half = np.concatenate([half, half, lows / 2])
    return Pieces.joined(kept), np.concatenate(rough)


def _omits(pieces: Pieces, last: Indices, which: Indices, y: Floats, allowed: Floats) -> bool:
    """Whether any option's integrals lose more than is `allowed` by ending with the `last` pieces."""
    step = max(1, 16 * _PAIRS // last.size)
    spans = (slice(start, start + step) for start in range(0, y.size, step))
    return any((_beyond(pieces, last, which[at], y[at])[1] > allowed[which[at]]).any() for at in spans)


def _oscillates(pieces: Pieces, chosen: Indices, time: Indices, y: Floats) -> Flags:
    """Whether each integrand turns so fast that the chosen pieces can be run on to infinity by parts."""
    slope = np.abs(pieces.slope[chosen])[:, time]
    distance = np.abs(y - pieces.frequency[chosen, None])
    return distance > slope + np.maximum(slope, filon.FAST / pieces.half[chosen, None])


def _end_early(
    pieces: Pieces, endless: Flags, settled: float, time: Indices, y: Floats
) -> tuple[Flags, Flags]:
    """The first piece at which each frequency can end for each option, and the pieces up to it.

    Gamma's integrand may hardly fall, so that the rounding of pieces needed only by others would swamp it.
    """
    center, low = pieces.center[:, None], pieces.center - pieces.half
    halved = low > 2.5 * pieces.half
    regular = np.flatnonzero(low >= max(settled, pieces.center[halved].max(initial=0)))
    endless[regular] = _oscillates(pieces, regular, time, y)
    frequencies, group = np.unique(pieces.frequency, return_inverse=True)
    ends = np.full((frequencies.size, y.size), np.inf)
    np.minimum.at(ends, group, np.where(endless, center, np.inf))
    return center == ends[group], center <= ends[group]


def _beyond(pieces: Pieces, last: Indices, time: Indices, y: Floats) -> tuple[Flags, Floats]:
    """Which of the `last` pieces run on to infinity for each option, and a bound on what the rest omit."""
    endless = _oscillates(pieces, last, time, y)
    if endless.all():
        return endless, np.zeros((y.size, 1))
    center, half = pieces.center[last[0]], pieces.half[last[0]]
    span = math.log((center + half * filon.NODES[-1]) / (center + half * filon.NODES[0]))

    def bound(values: Floats) -> Floats:
        """For a modulus that goes on falling as a power; a price's falls at least as the inverse square."""
        excess = np.fmax(np.log(values[..., 0] / values[..., -1]) / span - 1, 0)
        excess[..., VALUE] = np.maximum(excess[..., VALUE], 1)
        size = values.max(axis=3)
        return np.where(size < 1e-60, 0, size * (center + half) / excess)[:, time]

    moduli = np.abs(pieces.values[last])
    bounds = bound(moduli)
    if bounds.shape[2] > DELTA and (still := y == pieces.frequency[last, None]).any():
        # Without oscillation the real part is all that counts, and it may fall faster.
        real = np.abs(pieces.values[last].real)
        bounds = np.where(still[..., None], bound(real * (real > 100 * EPSILON * moduli)), bounds)
    return endless, np.where(endless[..., None], 0, bounds).sum(axis=0)
