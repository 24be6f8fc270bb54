"""Draws of a process at one time. A model draws its parts or its clock, and then is exact given them."""

import math
import multiprocessing
from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import _checks as checks
from .._arrays import Floats, Indices
from .._seam.marginal import Marginal, Sampler
from .inversion import inverse_of

Seed = int | np.random.Generator | np.random.RandomState | np.random.SeedSequence | None

_CHUNK = 1 << 15
_BITS = 44


def generator(seed: Any, name: str) -> np.random.Generator:
    """Without a seed it comes from NumPy's global state, which `np.random.seed` sets, as in SciPy."""
    if seed is None and not _is_unseeded_worker():
        seed = np.random
    if seed is np.random or isinstance(seed, np.random.RandomState):
        return np.random.default_rng(seed.randint(1 << 31, size=4))
    try:
        return np.random.default_rng(seed)
    except (TypeError, ValueError):
        raise ValueError(
            f"{name} must be a whole number from 0 up or a NumPy generator, not {checks.shown(seed)}"
        ) from None


def _is_unseeded_worker() -> bool:
    """Forked workers inherit one global state, and would all draw the same from it without being asked to."""
    bits = np.random.mtrand.get_bit_generator()
    # `np.random.seed` with a number leaves no seed sequence.
    unseeded = isinstance(bits, np.random.MT19937) and bits.seed_seq is not None
    return unseeded and multiprocessing.parent_process() is not None


def draw_array(law: Marginal, size: int | tuple[int, ...] | None, seed: Seed) -> Floats | float:
    shape = checks.shape(size, checks.MOST_VALUES)
    values = draw_many(law, math.prod(shape), generator(seed, "random_state"))
    values += law.drift
    return values.reshape(shape)[()]


def draw_many(law: Marginal, count: int, rng: np.random.Generator) -> Floats:
    """Without the drift, in bounded memory."""
    values = np.empty(count)
    for first in range(0, count, _CHUNK):
        values[first : first + _CHUNK] = draw(law, min(_CHUNK, count - first), rng, count)
    return values


def draw(law: Marginal, count: int, rng: np.random.Generator, total: int, stretch: Any = 1.0) -> Floats:
    """`count` of a call's `total` draws, without the drift.

    For a Levy process, `stretch` may be an array with a factor for the time of each draw.
    """
    if law.sampler and (values := law.sampler.draw(count, rng, total, stretch)) is not None:
        return values
    if law.parts is not None:
        values = rng.normal(0, law.sigma * np.sqrt(stretch), count) if law.sigma else np.zeros(count)
        for weight, part in law.parts:
            values += weight * draw(part, count, rng, total, stretch)
        return values
    if law.mixing:
        time = draw(law.mixing.clock, count, rng, total, stretch)
        return law.mixing.theta * time + np.sqrt(time) * rng.standard_normal(count)
    if not np.ndim(stretch):
        return inverse_of(law)(rng.random(count))
    assert law.at
    values, times = np.zeros(count), law.t * stretch
    for length, chosen in binary_parts(times, floor=times.mean() * 2.0**-_BITS):
        values[chosen] += draw(law.at(length), chosen.size, rng, total)
    return values


def by_table(law: Marginal) -> Sampler:
    """A sampler that inverts the law whole, whatever its parts."""
    return Sampler(
        lambda count, rng, total, stretch: inverse_of(law)(rng.random(count)), False, tabulated=True
    )


def binary_parts(lengths: Floats, floor: float = 0.0) -> Iterator[tuple[float, Indices]]:
    """Powers of two, with the places of the `lengths` that hold each. Many times then share a few dozen tables."""
    rest, least = lengths.copy(), np.maximum(lengths * 2.0**-_BITS, floor)
    while (wanted := rest > least).any():
        part = 2.0 ** (math.frexp(rest[wanted].max())[1] - 1)
        places = np.flatnonzero(wanted & (rest >= part))
        rest[places] -= part
        yield part, places


def needs_tables(law: Marginal) -> bool:
    """Whether each new time costs a table of quantiles."""
    return any(not one.sampler or one.sampler.tabulated for one in _drawn(law))


def serves_any_time(law: Marginal) -> bool:
    """Whether draws at an array of times are exact."""
    return all(one.sampler and one.sampler.any_time for one in _drawn(law))


def _drawn(law: Marginal) -> Iterator[Marginal]:
    for _, part in law.summands:
        yield from _drawn(part.mixing.clock) if part.mixing else [part]
