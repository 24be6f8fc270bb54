"""One calibrated model."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from .._arrays import Floats
from .._grid import Point
from .._models.mixtures import GaussianMixture
from .._pricing.prices import risk_neutral
from .._pricing.valuation import VOLATILITY_MARGIN
from .coordinates import Family
from .market import OBJECTIVES, Market, size_of
from .search import Found

OK, BOUNDARY, UNCONVERGED, FAILED = "ok", "boundary", "unconverged", "failed"


@dataclass(frozen=True)
class CalibrationRow:
    """`params` has a, b and theta, and `model` has the risk-neutral drift too.

    `rmse` is in units of price, and `iv_rmse` in volatility (0.01 is one point). `status` is "ok",
    "boundary", "unconverged" or "failed", and `note` says more. A failed row has no model and no errors.
    """

    kind: str
    n: float
    c: float
    params: dict[str, float] = field(default_factory=dict)
    mape_percent: float | None = None
    rmse: float | None = None
    iv_rmse: float | None = None
    status: str = OK
    note: str = ""
    model: GaussianMixture | None = field(default=None, repr=False)
    _point: Floats | None = field(default=None, repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """The row as `stochclock calibrate --json` prints it."""
        rest = {name: getattr(self, name) for name in (*OBJECTIVES.values(), "status", "note")}
        return {"kind": self.kind, "n": self.n, "c": self.c, "params": dict(self.params), **rest}

    @property
    def _flat(self) -> dict[str, Any]:
        record = self.to_dict()
        place = {name: record.pop(name) for name in ("kind", "n", "c")}
        params = record.pop("params")
        return place | {name: params.get(name) for name in ("a", "b", "theta")} | record

    @property
    def _label(self) -> str:
        return Point(self.kind, self.n, self.c).label


def row_of(market: Market, family: Family, found: Found) -> CalibrationRow:
    n, c = family.place(found.point)
    if math.isinf(found.misfit):
        return CalibrationRow(family.kind, n, c, status=FAILED, note="no model tried could price the quotes")
    model = risk_neutral(family.model(found.point), rate=market.growth)
    values, _ = market.model_values(model, margin=VOLATILITY_MARGIN)
    errors = {name: size_of(market.residuals(values, key), key) for key, name in OBJECTIVES.items()}
    notes = [*found.limits, *([] if found.converged else ["the search stopped before it converged"])]
    return CalibrationRow(
        family.kind,
        n,
        c,
        {"a": model.clock.parameters["a"], "b": model.clock.parameters["b"], "theta": model.theta},
        errors["mape_percent"],
        errors["rmse"],
        errors["iv_rmse"],
        status=UNCONVERGED if not found.converged else BOUNDARY if found.limits else OK,
        note="; ".join(notes),
        model=model,
        _point=found.point,
    )


def ranked(rows: Iterable[CalibrationRow], objective: str) -> list[CalibrationRow]:
    """By rising misfit, the failed ones last. Ties keep their order."""
    name = OBJECTIVES[objective]
    return sorted(rows, key=lambda row: math.inf if row.model is None else getattr(row, name))
