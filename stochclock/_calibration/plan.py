"""The grid of models that a calibration works through."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .._grid import MOST_MODELS, USUAL_INDICES, Point, grid
from .._wording import listed
from .families import FAMILIES
from .families.base import Choice
from .market import Market

USUAL_DEGREES = range(6)  # as a default, this very object gives way to each family's own
_KINDS = ("I", "II", "III")


class Plan(NamedTuple):
    choices: list[Choice]
    free: frozenset[str]
    package: Path | None

    @classmethod
    def of(
        cls,
        model: Any,
        kinds: Any,
        degrees: Any,
        c: Any,
        driver_kinds: Any,
        driver_degrees: Any,
        free: Any,
        package: Path | None,
    ) -> Plan:
        """From the arguments of `calibrate`."""
        names, freed = _names("model", model, list(FAMILIES)), _names("free", free, ["n", "c"])
        if not names:
            raise ValueError("model must hold at least one name")
        clocks = grid(kinds, degrees, USUAL_INDICES if c is None else c, package=package)
        drivers = _drivers(driver_kinds, driver_degrees, package)
        if any(driver.n for driver in drivers) and not any(FAMILIES[name].HAS_DRIVER for name in names):
            driven = [name for name, family in FAMILIES.items() if family.HAS_DRIVER]
            raise ValueError(
                f"{listed(names)}: there is no driver to regulate, as there is in {listed(driven)}"
            )
        is_regulated = degrees is not USUAL_DEGREES and any(clock.n for clock in clocks)
        if (freed or is_regulated) and not any(FAMILIES[name].HAS_CLOCK for name in names):
            raise ValueError(
                f"{listed(names)}: there is no tempered stable clock for --degrees or --free; regulate the "
                "driver with --driver-kinds and --driver-degrees"
            )
        if len(clocks) * len(drivers) > MOST_MODELS:
            raise ValueError(f"the clocks and the drivers make too many models; the limit is {MOST_MODELS:,}")

        choices = []
        for name in names:
            family = FAMILIES[name]
            own = [clock for clock in clocks if degrees is not USUAL_DEGREES or clock.n in family.DEGREES]
            choices += [
                Choice(name, clock, driver)
                for clock in (own if family.HAS_CLOCK else [None])
                for driver in (drivers if family.HAS_DRIVER else [None])
            ]
        return cls(choices, frozenset(freed), package)

    @property
    def families(self) -> list[str]:
        return list(dict.fromkeys(choice.family for choice in self.choices))

    @property
    def parameters(self) -> int:
        """Of the largest family."""
        return max(len(FAMILIES[name].PARAMETERS) for name in self.families)

    def doubts(self, market: Market) -> list[str]:
        names = [name for name in self.families if FAMILIES[name].HAS_TERM_STRUCTURE]
        if not names or len(market.expiries) > 1:
            return []
        return [
            f"one expiry leaves the term structure of {listed(names)} undetermined; price no other with it"
        ]


def _names(argument: str, given: Any, known: Sequence[str]) -> list[str]:
    names = given.split(",") if isinstance(given, str) else given
    if not isinstance(names, list | tuple | set | frozenset) or not all(
        isinstance(name, str) and name.strip() in known for name in names
    ):
        raise ValueError(
            f"{argument} must be one or several of {listed(map(repr, known))}, not {given!r:.60}"
        )
    return list(
        dict.fromkeys(
            name.strip() for name in (sorted(names) if isinstance(names, set | frozenset) else names)
        )
    )


def _drivers(kinds: Any, degrees: Any, package: Path | None) -> list[Point]:
    """The unregulated driver comes once, whatever the kinds."""
    if kinds is not None and degrees is None:
        raise ValueError("driver_kinds (--driver-kinds) needs driver_degrees (--driver-degrees)")
    try:
        points = grid(_KINDS if kinds is None else kinds, 0 if degrees is None else degrees, package=package)
    except ValueError as error:
        raise ValueError(f"for the driver, {error}") from None
    return list(dict.fromkeys(point if point.n else point.canonical for point in points))
