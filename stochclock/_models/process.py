"""What clocks and models share: each is a Levy process that starts at 0."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _checks as checks

if TYPE_CHECKING:
    from .._laws.law import Law
    from .clocks import Clock

Seed = int | np.random.Generator | np.random.RandomState | np.random.SeedSequence | None


class Process(ABC):
    """A Levy process: the base of every clock and every model.

    Processes are immutable, compare by value, pickle, and can be saved as JSON.

    >>> import stochclock as sc
    >>> isinstance(sc.Gamma(a=2, b=4), sc.Process)
    True
    """

    @abstractmethod
    def log_laplace(self, u: ArrayLike, t: float = 1) -> Any:
        """log E[exp(-u X_t)] for real or complex `u`; +inf at a real `u` where the mean is infinite."""

    def laplace(self, u: ArrayLike, t: float = 1) -> Any:
        """E[exp(-u X_t)] for real or complex `u`."""
        with np.errstate(over="ignore"):
            return np.exp(self.log_laplace(u, t))

    @abstractmethod
    def cumulant(self, m: int, t: float = 1) -> float:
        """The cumulant of order `m` >= 1 of X_t."""

    @property
    @abstractmethod
    def blumenthal_getoor(self) -> float:
        """The Blumenthal-Getoor index of the jumps, which regulation leaves as it is."""

    def at(self, t: float) -> Law:
        """The law of X_t for `t` > 0, with the methods of a frozen `scipy.stats` law."""
        from .._laws.law import Law

        return Law(self, t)

    def paths(self, times: ArrayLike, n_paths: int = 1, rng: Seed = None) -> NDArray[np.float64]:
        """Values at non-decreasing `times` >= 0, with shape (n_paths, len(times)).

        `rng` is a seed or a NumPy generator. Without one, `np.random.seed` decides.
        """
        from .._sampling.paths import draw_paths

        return draw_paths(self, times, n_paths, rng)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the process as JSON, which `stochclock.load` reads."""
        from .storage import save

        save(self, path)

    @property
    @abstractmethod
    def _clocks(self) -> tuple[Clock, ...]:
        """The clocks that take part."""

    @property
    @abstractmethod
    def _drift(self) -> float:
        """The linear drift per unit of time."""

    @abstractmethod
    def _exponent(self, u: ArrayLike, t: float = 1) -> Any:
        """`log_laplace` of the process less its drift."""

    @property
    @abstractmethod
    def _strip(self) -> tuple[float, float]:
        """The open interval of real u on which `log_laplace` is finite; the rest of the axis is its cut."""

    @property
    @abstractmethod
    def _cone(self) -> float:
        """The angle from the imaginary axis within which Re `_exponent` stays bounded above far out."""

    def _store(self, **fields: object) -> None:
        """Set fields while a frozen instance is being built."""
        for name, value in fields.items():
            object.__setattr__(self, name, value)

    def _store_finite(self, *names: str) -> None:
        self._store(**{name: checks.finite(name, getattr(self, name)) for name in names})
