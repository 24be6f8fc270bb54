"""What the search needs of a family of models: coordinates that fill a box, and where to begin."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar, NamedTuple

import numpy as np

from ..._arrays import Complexes, Floats
from ..._grid import Point
from ..._models.process import Process
from ..._packages import package_module
from ..market import Scales

Place = Mapping[str, float]  # coordinates by name
Survey = dict[str, list[float]]  # values of each coordinate but the volatility, to try in every combination


class Axis(NamedTuple):
    """A coordinate, scaled so that a step of 1 is large, and what it means to end at each of its limits."""

    subject: str
    low: float
    high: float
    at_low: str
    at_high: str
    is_tail: bool = False  # its limits may be better than every minimum that a descent finds

    @property
    def undetermined(self) -> str:
        """What it means if both limits fit as well."""
        return f"the quotes leave {self.subject} undetermined"


class Choice(NamedTuple):
    """One entry of the grid. `clock` and `driver` are None in a family that has no such part."""

    family: str
    clock: Point | None
    driver: Point | None

    @property
    def canonical(self) -> Choice:
        return Choice(self.family, self.clock and self.clock.canonical, self.driver and self.driver.canonical)


@dataclass(frozen=True)
class Family(ABC):
    """The models of one entry of the grid. Every point of the box prices all the quoted maturities.

    The first coordinate is the logarithm of a volatility. `free` may hold "n" and "c" of the clock.
    """

    choice: Choice
    scales: Scales
    package: Path | None = None
    free: frozenset[str] = frozenset()

    TITLE: ClassVar[str]
    PARAMETERS: ClassVar[tuple[str, ...]]
    HAS_CLOCK: ClassVar[bool] = True  # a tempered stable one
    HAS_DRIVER: ClassVar[bool] = False
    HAS_TERM_STRUCTURE: ClassVar[bool] = True  # parameters that one expiry cannot show
    DEGREES: ClassVar[tuple[float, ...]] = (0, 1, 2, 3, 4, 5)  # of the default grid
    OBJECTIVE: ClassVar[str] = "iv-rmse"  # by default
    STARTS: ClassVar[int]  # how many points of each survey are followed downhill

    @abstractmethod
    def coordinates(self) -> dict[str, Axis]:
        """The axes by name, with limits so wide that prices hardly change beyond them."""

    @abstractmethod
    def surveys(self) -> list[Survey]:
        """One for each region that may hold a minimum of its own."""

    @abstractmethod
    def build(self, at: Place) -> tuple[Process, tuple[float, ...]]:
        """The model, and the values of its `PARAMETERS`."""

    @abstractmethod
    def slopes(self, at: Place, u: Complexes, t: Floats) -> tuple[Complexes, Complexes]:
        """The model's `log_laplace` with a row for each time, and its derivative in each coordinate."""

    @cached_property
    def has_slopes(self) -> bool:
        """An older package has no derivatives, and a user's kernel may have none in n."""
        clock, driver = self.choice.clock, self.choice.driver
        needs = {"tempered_stable": {"u", *self.free}} if clock else {}
        needs |= {"compound_exponential": {"u"}} if driver and driver.n else {}
        for name, fields in needs.items():
            gradient = getattr(package_module(self.package, f"numpy.{name}"), "LogLaplaceGradient", None)
            if not (gradient and fields.issubset(gradient._fields)):
                return False
        return True

    def choice_at(self, at: Place) -> Choice:
        """With the values that free parameters have taken."""
        return self.choice

    def simpler(self) -> Family | None:
        """A family that is much cheaper to price, and whose minima lie near this one's."""
        return None

    def limits(self, at: Place, reached: list[str]) -> list[str]:
        """The meanings of the axes' limits that were `reached`, with any of several coordinates together."""
        return reached

    @cached_property
    def axes(self) -> dict[str, Axis]:
        return self.coordinates()

    def place(self, point: Floats) -> dict[str, float]:
        return dict(zip(self.axes, point.tolist(), strict=True))

    def point(self, at: Place) -> Floats:
        return np.array([at[name] for name in self.axes])

    def unit(self, name: str) -> Floats:
        """The derivatives of this coordinate in each; all 0 if the family has no such."""
        return np.array([own == name for own in self.axes], float)
