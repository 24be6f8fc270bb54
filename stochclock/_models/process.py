"""What clocks and models share, and what a process of one's own must give."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._arrays import Floats
from .._laws.law import Law
from .._sampling.draws import Seed, generator
from .._sampling.paths import checked_times, levy_paths
from .._seam.marginal import Marginal, Precise
from . import own
from .saving import Storable


class Process(Storable, ABC):
    """A process that starts at 0: the base of every clock and every model.

    Processes are immutable, compare by value, pickle, and can be saved as JSON. A subclass of your own that
    gives `log_laplace`, `strip` and `cumulant` has laws, draws and option prices.

    >>> import stochclock as sc
    >>> isinstance(sc.Gamma(a=2, b=4), sc.Process)
    True
    """

    @abstractmethod
    def log_laplace(self, u: ArrayLike, t: ArrayLike = 1) -> Any:
        """log E[exp(-u X_t)] for real or complex `u`; +inf at a real `u` where the mean is infinite."""

    @abstractmethod
    def cumulant(self, m: int, t: float = 1) -> float:
        """The cumulant of order `m` >= 1 of X_t."""

    @abstractmethod
    def strip(self, t: float = 1) -> tuple[float, float]:
        """The ends of the interval of real u on which `log_laplace` is finite."""

    def laplace(self, u: ArrayLike, t: ArrayLike = 1) -> Any:
        """E[exp(-u X_t)] for real or complex `u`."""
        with np.errstate(over="ignore"):
            return np.exp(self.log_laplace(u, t))

    @property
    def blumenthal_getoor(self) -> float:
        """The Blumenthal-Getoor index of the jumps, which regulation leaves as it is; NaN if it is not known."""
        return math.nan

    @property
    def is_clock(self) -> bool:
        """Whether it may stand as the clock of another process."""
        return False

    @property
    def is_levy(self) -> bool:
        """Whether its increments are independent and stationary."""
        return own.is_linear_in_time(self.log_laplace)

    @property
    def self_decomposable(self) -> bool | None:
        """Whether the law at time 1 is self-decomposable, as `Sato` needs; None if that is not known."""
        return None

    @property
    def analytic_off_axis(self) -> bool:
        """Whether `log_laplace` is analytic at every u that is not real, so that a contour may leave the strip."""
        return False

    def at(self, t: float) -> Law:
        """The law of X_t for `t` > 0, with the methods of a frozen `scipy.stats` law."""
        return Law(self, t)

    def paths(self, times: ArrayLike, n_paths: int = 1, rng: Seed = None) -> Floats:
        """Values at non-decreasing `times` >= 0, with shape (n_paths, len(times)).

        `rng` is a seed or a NumPy generator. Without one, `np.random.seed` decides.
        """
        grid = checked_times(times)
        n_paths = checks.whole("n_paths", n_paths, 0, checks.MOST_VALUES // max(grid.size, 1))
        return self._paths(grid, n_paths, generator(rng, "rng"))

    def _at(self, t: float) -> Marginal:
        """All that the engines learn of the process."""
        in_mpmath = (
            partial(method, t=t, back_end="mpmath") for method in (self._log_laplace, self._cumulant)
        )
        return replace(
            self._marginal(t),
            source=self,
            t=t,
            precise=Precise(next(in_mpmath), next(in_mpmath), self._mu),
            at=self._at if self.is_levy else None,
        )

    def _marginal(self, t: float) -> Marginal:
        return own.marginal(self, t)

    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any:
        """The transform in the arithmetic of "numpy" or of "mpmath"."""
        if back_end != "numpy":
            raise own.OnlyDoublesError(f"{self!r} gives its transform in doubles only")
        return self.log_laplace(u, t)

    def _cumulant(self, m: int, t: Any, back_end: str) -> Any:
        return self.cumulant(m, t)

    @property
    def _takes_many_times(self) -> bool:
        """Whether `log_laplace` is known to broadcast an array of times."""
        return False

    def _gradient(self, u: Any, t: Any) -> dict[str, Any]:
        """The "value" of `log_laplace`, and its derivatives in "u" and in each parameter, by its path."""
        raise ValueError(f"the transform of {self!r} has no derived derivatives in its parameters")

    @property
    def _mu(self) -> float:
        return 0.0

    def _paths(self, times: Floats, n_paths: int, rng: np.random.Generator) -> Floats:
        return (
            levy_paths(self._at, times, n_paths, rng)
            if self.is_levy
            else self._dependent_paths(times, n_paths, rng)
        )

    def _dependent_paths(self, times: Floats, n_paths: int, rng: np.random.Generator) -> Floats:
        """Of a process whose increments depend on the time or on each other."""
        raise ValueError(f"{self!r} is no Levy process, so its transform does not determine its paths")

    def _why_no_exponential_moment(self) -> str:
        return f"E[exp(z X)] of {self!r} is finite only for z up to {0.0 - self.strip()[0]:.10g}"
