"""Draws of a process at one time. A model draws its clocks, and then is exact given them."""

import math
import multiprocessing
from typing import Any

import numpy as np

from .. import _checks as checks
from .._arrays import Floats
from .._laws.transform import poisson_parts
from .._models.clocks import Clock, CompoundExponential, Poisson, TemperedStable
from .._models.mixtures import GaussianMixture, LinearModel
from .._models.process import Process, Seed
from . import exact
from .inversion import inverse_of

_MOST_JUMPS = 2e8  # in one call, unless there are few to each draw
_CHUNK = 1 << 15
_COMPOUND = (Poisson._FAMILY, CompoundExponential._FAMILY)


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


def draw_array(process: Process, t: float, size: int | tuple[int, ...] | None, seed: Seed) -> Floats | float:
    given: Any = size.tolist() if isinstance(size, np.ndarray) else size
    lengths = () if given is None else given if isinstance(given, tuple | list) else (given,)
    shape = tuple(checks.whole("size", length, 0, checks.MOST_VALUES) for length in lengths)
    count = checks.whole("size", math.prod(shape), 0, checks.MOST_VALUES)
    values = draw_increments(process, t, count, generator(seed, "random_state"))
    values += process._drift * t
    return values.reshape(shape)[()]


def draw_increments(process: Process, t: float, count: int, rng: np.random.Generator) -> Floats:
    """Draws of the process less its drift."""
    values = np.empty(count)
    for first in range(0, count, _CHUNK):
        values[first : first + _CHUNK] = _draw(process, t, min(_CHUNK, count - first), rng, count)
    return values


def _draw(process: Process, t: float, count: int, rng: np.random.Generator, total: int) -> Floats:
    if isinstance(process, GaussianMixture):
        time = _draw_clock(process.clock, t, count, rng, total)
        return process.theta * time + np.sqrt(time) * rng.standard_normal(count)
    if isinstance(process, LinearModel):
        values = rng.normal(0, process.sigma * math.sqrt(t), count) if process.sigma else np.zeros(count)
        for weight, clock in process._terms:
            values += weight * _draw_clock(clock, t, count, rng, total)
        return values
    assert isinstance(process, Clock)
    return _draw_clock(process, t, count, rng, total)


def _draw_clock(clock: Clock, t: float, count: int, rng: np.random.Generator, total: int) -> Floats:
    if clock._family in _COMPOUND:
        jumps = clock._jump_rate * t
        if not clock.n or jumps < 100 or jumps * total <= _MOST_JUMPS:
            return exact.compound_poisson(clock, t, count, rng, total)
    elif clock._family == TemperedStable._FAMILY and not clock.n:
        values = exact.tempered_stable(clock, t, count, rng)
        if values is not None:
            return values
    elif parts := poisson_parts(clock):
        return np.sum([exact.compound_poisson(part, t, count, rng, total) for part in parts], axis=0)
    return inverse_of(clock, t)(rng.random(count))


def needs_inversion(process: Process) -> bool:
    """Whether each new time costs a table of quantiles."""
    return any(
        clock._family not in _COMPOUND and (clock.n or clock._family != TemperedStable._FAMILY)
        for clock in process._clocks
    )
