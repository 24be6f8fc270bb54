"""What the library's own processes share: one definition that serves both back ends, and their parts."""

from __future__ import annotations

import math
import os
from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, Self, TypeVar

from numpy.typing import ArrayLike

from .. import _checks as checks
from .._evaluators import errors
from .._packages import package_module
from .._seam.marginal import WIDE, Marginal
from .process import Process
from .saving import Storable

Folder = str | os.PathLike[str]
Whole = TypeVar("Whole", bound=Storable)

MOST_PARTS = 1000
DEEPEST = 20


class BuiltIn(Process):
    def log_laplace(self, u: ArrayLike, t: ArrayLike = 1) -> Any:
        return self._log_laplace(u, t, "numpy")

    def cumulant(self, m: int, t: float = 1) -> float:
        try:
            return float(self._cumulant(m, t, "numpy"))
        except errors.AccuracyError:
            if self._parts and self._marginal(1.0).has_heavy_tail:
                return math.nan  # infinite cumulants of its parts leave it undefined
            raise

    def strip(self, t: float = 1) -> tuple[float, float]:
        law = self._marginal(checks.positive("t", t))
        return 0.0 - law.high, 0.0 - law.low

    @property
    def is_levy(self) -> bool:
        return all(part.is_levy for part in self._parts)

    @property
    def self_decomposable(self) -> bool | None:
        """A law with jumps is not, if they are finitely many."""
        law = self._marginal(1.0)
        return None if math.isinf(law.count) else not law.count

    @property
    def analytic_off_axis(self) -> bool:
        law = self._marginal(1.0)
        return law.cone == WIDE

    def regulate(
        self, kind: str, n: float, *, preserve_moments: bool = False, package: Folder | None = None
    ) -> Self:
        """The same process with `Clock.regulate` applied to all its clocks.

        With `preserve_moments` the process too keeps its mean and variance.
        """
        return regulated(self, kind, n, preserve_moments=preserve_moments, package=package)

    @abstractmethod
    def _marginal(self, t: float) -> Marginal: ...

    @abstractmethod
    def _log_laplace(self, u: Any, t: Any, back_end: str) -> Any: ...

    @abstractmethod
    def _cumulant(self, m: int, t: Any, back_end: str) -> Any: ...

    @property
    def _parts(self) -> tuple[Process, ...]:
        """The processes that it is made of."""
        return ()

    @property
    def _takes_many_times(self) -> bool:
        return all(part._takes_many_times for part in self._parts)

    def _check_size(self) -> None:
        for count, depth in enumerate(_depths(self)):
            if count > MOST_PARTS or depth > DEEPEST:
                raise ValueError(f"a process may have {MOST_PARTS} parts in all, nested {DEEPEST} deep")

    def _store_finite(self, *names: str) -> None:
        self._store(**{name: checks.finite(name, getattr(self, name)) for name in names})


def regulated(whole: Whole, kind: str, n: float, **options: Any) -> Whole:
    """With each of its built-in parts regulated."""

    def changed(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(changed, value))
        return value.regulate(kind, n, **options) if isinstance(value, BuiltIn) else value

    return whole._from_fields(**{name: changed(value) for name, value in whole._fields().items()})


def formulas(back_end: str) -> Any:
    """The emitted formulas that compose processes."""
    return package_module(None, f"{back_end}.mixtures")


def exponent_of(process: Process, t: Any, back_end: str) -> Callable[[Any], Any]:
    return partial(process._log_laplace, t=t, back_end=back_end)


def cumulants_of(process: Process, t: Any, back_end: str) -> Callable[[int], Any]:
    return partial(process._cumulant, t=t, back_end=back_end)


def gradient_of(process: Process, t: Any) -> Callable[[Any], dict[str, Any]]:
    return partial(process._gradient, t=t)


def by_path(gradient: Any, **paths: str | None) -> dict[str, Any]:
    """An emitted gradient as `Process._gradient` gives it.

    `paths` has what to put before the parameters of each function, and None for a field to leave out.
    """
    found: dict[str, Any] = {}
    for field, part in gradient._asdict().items():
        if (path := paths.get(field, field)) is not None and field != "t":
            for name, value in part.items() if isinstance(part, dict) else [("", part)]:
                found[path + name] = found.get(path + name, 0) + value
    return found


def check_process(name: str, value: object) -> None:
    if not isinstance(value, Process):
        raise ValueError(f"{name} must be a clock or a model, not {checks.shown(value)}")


def check_clock(name: str, value: object) -> None:
    if not (isinstance(value, Process) and value.is_clock):
        raise ValueError(f"{name} must be a clock, such as Gamma(a, b), not {checks.shown(value)}")


def _depths(process: Process, depth: int = 0) -> Iterator[int]:
    yield depth
    for part in process._parts if isinstance(process, BuiltIn) else ():
        yield from _depths(part, depth + 1)
