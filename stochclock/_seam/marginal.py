"""The law of a process at one time, as one value."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np

from .._arrays import Floats
from .._evaluators import EXPONENT_NOISE
from .jumps import Jumps

WIDE = math.pi / 4  # the cone of a transform whose only singularities are on the real axis
OUT_OF_REACH = "its jumps are finitely many and stop short at a largest size, and it has no diffusion"


class Atoms(IntEnum):
    AT_ZERO = 0  # that of no jump at most
    SOME = 1  # others too, beside a density
    ONLY = 2


class Cut(NamedTuple):
    """`jump(depth)` is |Im K| and its error, up to `length` beyond an end of the strip."""

    jump: Callable[[Floats], tuple[Floats, Floats]]
    length: float = math.inf


class Mixing(NamedTuple):
    """Given the value s of the `clock`, the law is normal with the mean `theta` s and the variance s."""

    clock: Marginal
    theta: float


class Sampler(NamedTuple):
    """`draw(count, rng, total, stretch)` gives `count` of a call's `total` draws, or None to decline.

    They are of the process at `stretch` times its time. That may be an array if it serves `any_time`.
    """

    draw: Callable[[int, np.random.Generator, int, Any], Floats | None]
    any_time: bool
    tabulated: bool = False  # each new time costs a table of quantiles


class Precise(NamedTuple):
    """The log-Laplace transform and the cumulants in mpmath. They include the drift, of which `mu` t is exact."""

    log_laplace: Callable[[Any], Any]
    cumulant: Callable[[int], Any]
    mu: float


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Marginal:
    """The law of `drift` + Y. Everything else here speaks of Y, and K(z) is log E[exp(z Y)]."""

    cgf: Callable[[Any], Any]  # K of an array; NaN where it is not served
    cumulant: Callable[[int], float]
    low: float  # K is finite for real z between these two, and the rest of the axis is its cut
    high: float
    noise: float = EXPONENT_NOISE  # the relative error of K
    cone: float = 0.0  # how far from the vertical a contour may bend
    waves: Callable[[float], list[float]] | None = None  # if K oscillates: how fast, above a real z
    dear: bool = False  # each value of K is an integral, so that a long line is out of reach

    drift: float = 0.0
    sigma: float = 0.0  # the deviation of the Gaussian part
    count: float = math.inf  # the jumps are absent with the probability exp(-count)
    size: float = 0.0  # of the large jumps, if known
    index: float = 0.0  # Blumenthal and Getoor's, if known
    sign: int = 0  # that of Y, if it has one
    atoms: Atoms = Atoms.AT_ZERO
    step: float = 0.0  # of a lattice that holds all of Y

    # Shortcuts, where there are such.
    parts: tuple[tuple[float, Marginal], ...] | None = None  # Y is their weighted sum, and its Gaussian part
    mixing: Mixing | None = None
    jumps: Jumps | None = None  # Y is this clock at the time `t`
    cut: Callable[[int], Cut | None] | None = None  # on the side -1 or 1
    sampler: Sampler | None = None
    precise: Precise | None = None
    at: Callable[[float], Marginal] | None = None  # if the process is a Levy process, its other times

    key: Hashable = field(default_factory=object)  # where two are equal, so are the laws of Y
    source: object = "a part of the model"  # for messages
    t: float = 1.0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Marginal) and self.key == other.key

    def __hash__(self) -> int:
        return hash(self.key)

    def __repr__(self) -> str:
        return self.source if isinstance(self.source, str) else f"{self.source!r} at t = {self.t}"

    @property
    def summands(self) -> tuple[tuple[float, Marginal], ...]:
        """Weighted independent laws, none of them a sum, that add up to Y less its Gaussian part."""
        return ((1.0, self),) if self.parts is None else self.parts

    @property
    def log_atom(self) -> float:
        """The logarithm of the probability that the process has not moved."""
        return -math.inf if self.sigma else -self.count

    @property
    def has_heavy_tail(self) -> bool:
        """Whether it has no exponential moment on some side."""
        return not (self.low and self.high)

    @property
    def is_out_of_reach(self) -> bool:
        """Whether an inversion would have to follow a dear transform that never dies away, and may not bend."""
        return self.dear and not (self.cone or self.step) and self.log_atom > -math.inf

    @property
    def poisson_counts(self) -> tuple[tuple[float, float], ...]:
        """The signed jump size and the mean of each, if Y is the sum of one or two Poisson counts."""
        counts = tuple(
            (weight * part.size, part.count) for weight, part in self.summands if part.is_poisson_count
        )
        return counts if not self.sigma and len(counts) == len(self.summands) <= 2 else ()

    @property
    def is_poisson(self) -> bool:
        """Whether Y is a Poisson clock of any degree."""
        return self.jumps is not None and self.jumps.poisson

    @property
    def is_poisson_count(self) -> bool:
        return self.is_poisson and self.atoms is Atoms.ONLY


@runtime_checkable
class Described(Protocol):
    """A process, as far as the public functions of the engines need one."""

    @property
    def is_clock(self) -> bool: ...

    @property
    def is_levy(self) -> bool: ...

    @property
    def _takes_many_times(self) -> bool: ...

    def log_laplace(self, u: Any, t: Any = 1) -> Any: ...

    def cumulant(self, m: int, t: float = 1) -> float: ...

    def _at(self, t: float) -> Marginal: ...

    def _gradient(self, u: Any, t: float) -> dict[str, Any]: ...

    def _why_no_exponential_moment(self) -> str: ...
