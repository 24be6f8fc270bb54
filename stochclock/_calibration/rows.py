"""One calibrated model."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from .._evaluators import errors
from .._grid import Point
from .._models.neutral import risk_neutral
from .._models.process import Process
from .families import FAMILIES
from .families.base import Choice, Family, Place
from .market import OBJECTIVES, Market
from .search import Found

OK, BOUNDARY, UNCONVERGED, FAILED = "ok", "boundary", "unconverged", "failed"
UNREGULATED = Point("I", 0.0, None)


@dataclass(frozen=True)
class CalibrationRow:
    """`family` is the name given as `model=`, `params` has its parameters, and `model` has the drift too.

    `kind`, `n` and `c` are those of the tempered stable clock, and `c` is None in a family without one.
    `driver_kind` and `driver_n` are None in a family without a driver. `rmse` is in units of price, and
    `iv_rmse` in volatility (0.01 is one point). `status` is "ok", "boundary", "unconverged" or "failed", and
    `note` says more. A failed row has no model and no errors.
    """

    kind: str
    n: float
    c: float | None
    params: dict[str, float] = field(default_factory=dict)
    mape_percent: float | None = None
    rmse: float | None = None
    iv_rmse: float | None = None
    status: str = OK
    note: str = ""
    model: Process | None = field(default=None, repr=False)
    family: str = "levy"
    driver_kind: str | None = None
    driver_n: float | None = None
    _place: Place | None = field(default=None, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The row as `stochclock calibrate --json` prints it."""
        place = ("kind", "n", "c") + ("driver_kind", "driver_n") * (self.driver_kind is not None)
        return {
            "model": self.family,
            **{name: getattr(self, name) for name in place},
            "params": dict(self.params),
            **{name: getattr(self, name) for name in (*OBJECTIVES.values(), "status", "note")},
        }

    @property
    def _clock(self) -> Point:
        return Point(self.kind, self.n, self.c)

    @property
    def _label(self) -> str:
        words = [self.family] * (self.family != "levy") + [self._clock.label] * (self.c is not None)
        if self.driver_kind and self.driver_n:
            words.append(f"driver of {Point(self.driver_kind, self.driver_n, None).label}")
        return ", ".join(words)


def flat(rows: Iterable[CalibrationRow]) -> list[dict[str, Any]]:
    """Records with the same columns, among them one for each parameter of the rows' families."""
    rows = list(rows)
    families = dict.fromkeys(row.family for row in rows)
    names = ["model"] * (list(families) != ["levy"]) + ["kind", "n", "c"]
    names += ["driver_kind", "driver_n"] * any(row.driver_kind for row in rows)
    names += dict.fromkeys(name for family in families for name in FAMILIES[family].PARAMETERS)
    names += [*OBJECTIVES.values(), "status", "note"]
    return [
        {name: record.get(name) for name in names} for record in (row.to_dict() | row.params for row in rows)
    ]


def row_of(market: Market, family: Family, found: Found) -> CalibrationRow:
    minimum, limits = found
    place = family.place(minimum.point)
    row = CalibrationRow(**_fields(family.choice_at(place)))
    if math.isinf(minimum.misfit):
        return replace(row, status=FAILED, note="no model tried could price the quotes")
    model, parameters = family.build(place)
    try:
        misfits: dict[str, Any] = market.misfits(market.model_values(model))
    except errors.AccuracyError as error:
        return replace(row, status=FAILED, note=str(error))
    return replace(
        row,
        params=dict(zip(family.PARAMETERS, parameters, strict=True)),
        **misfits,
        status=UNCONVERGED if not minimum.converged else BOUNDARY if limits else OK,
        note="; ".join([*limits, *["the search stopped before it converged"] * (not minimum.converged)]),
        model=risk_neutral(model, rate=market.growth),
        _place=place,
    )


def renamed(row: CalibrationRow, family: Family, growth: float) -> CalibrationRow:
    """The row of a model that several kinds share, under the names of this `family`."""
    model = risk_neutral(family.build(row._place)[0], rate=growth) if row._place else None
    return replace(row, **_fields(family.choice), model=model)


def _fields(choice: Choice) -> dict[str, Any]:
    driver = {"driver_kind": choice.driver.kind, "driver_n": choice.driver.n} if choice.driver else {}
    return {"family": choice.family, **(choice.clock or UNREGULATED)._asdict(), **driver}


def ranked(rows: Iterable[CalibrationRow], objective: str) -> list[CalibrationRow]:
    """By rising misfit, the failed ones last. Ties keep their order."""
    name = OBJECTIVES[objective]
    return sorted(rows, key=lambda row: math.inf if row.model is None else getattr(row, name))
