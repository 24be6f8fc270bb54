"""What `calibrate` returns."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from .._arrays import Floats
from .._pricing import black
from .._tables import Record, records_of
from . import report
from .market import DAYS, size_of
from .quotes import Selection
from .rows import CalibrationRow, flat, ranked


@dataclass(frozen=True, eq=False, repr=False)
class CalibrationResult:
    """`rows` has a row for each combination, by model, then c, kind and degree; `print` shows them ranked.

    `refined` has the rows with n or c free, and `each_expiry` a result like this one for each expiry by
    itself, if those were asked for.
    """

    rows: tuple[CalibrationRow, ...]
    refined: tuple[CalibrationRow, ...]
    _selection: Selection
    each_expiry: tuple[CalibrationResult, ...] = ()

    @property
    def objective(self) -> str:
        """What was minimised."""
        return self._selection.market.objective

    @property
    def best(self) -> CalibrationRow:
        """The row, refined or not, of the least misfit."""
        return ranked([*self.rows, *self.refined], self.objective)[0]

    @property
    def ranked(self) -> tuple[CalibrationRow, ...]:
        """`rows` by rising misfit, the failed ones last."""
        return tuple(ranked(self.rows, self.objective))

    @property
    def left_out(self) -> Mapping[str, tuple[int, ...]]:
        """By reason, the quotes not used: their lines in the file, or their positions in the arrays."""
        return self._selection.left_out

    def compare(self, row: CalibrationRow | None = None) -> dict[str, np.ndarray]:
        """Columns of the quotes in use beside the prices and volatilities of a row, by default the best."""
        market, terms, values = self._selection.market, self._selection.market.terms, self._values(row)
        return {
            "line" if self._selection.from_file else "position": self._selection.labels.copy(),
            "option": np.where(terms.is_call, "call", "put"),
            "strike": terms.strike.copy(),
            "maturity": terms.maturity.copy(),
            "forward": market.forward.copy(),
            "market_price": market.price.copy(),
            "model_price": terms.intrinsic + terms.asset * values,
            "market_volatility": market.volatility.copy(),
            "model_volatility": black.volatility(values, terms.moneyness, terms.maturity),
        }

    def by_expiry(self, row: CalibrationRow | None = None) -> dict[str, np.ndarray]:
        """Columns with each expiry's forward and discount factor, and the errors of a row, by default the best."""
        market, values = self._selection.market, self._values(row)
        records = []
        for own in market.expiries:
            part = market.take(own)
            t = float(np.median(part.terms.maturity))
            records.append(
                {
                    "maturity": t,
                    "days": round(t * DAYS, 6),
                    "forward": np.median(part.forward),
                    "discount": np.median(part.terms.asset / part.forward),
                    "quotes": own.size,
                    **part.misfits(values[own]),
                }
            )
        return {name: np.array([record[name] for record in records]) for name in records[0]}

    def to_dict(self) -> dict[str, Any]:
        """The result as `stochclock calibrate --json` prints it."""
        document = {
            "objective": self.objective,
            "quotes": self._selection.labels.size,
            "left_out": {reason: list(labels) for reason, labels in self.left_out.items()},
            "filters": self._selection.filtered,
            **self._fits,
            "by_expiry": self._by_expiry,
        }
        if self.each_expiry:
            document["each_expiry"] = [own._head | own._fits for own in self.each_expiry]
        return document

    def __str__(self) -> str:
        return self._report(None)

    def __repr__(self) -> str:
        return f"<CalibrationResult of {len(self.rows)} rows; best={self.best!r}>"

    def _values(self, row: CalibrationRow | None) -> Floats:
        if row is not None and not isinstance(row, CalibrationRow):
            raise ValueError(f"row must be one of the result's rows, such as ranked[1], not {row!r:.60}")
        return self._best_values if row is None else self._priced(row)

    @cached_property
    def _best_values(self) -> Floats:
        return self._priced(self.best)

    def _priced(self, row: CalibrationRow) -> Floats:
        if row.model is None:
            raise ValueError(f"this row has no model: {row.note}")
        return self._selection.market.model_values(row.model)

    @property
    def _fits(self) -> dict[str, Any]:
        rows = {name: [row.to_dict() for row in getattr(self, name)] for name in ("rows", "refined")}
        return rows | {"best": self.best.to_dict()}

    @property
    def _head(self) -> dict[str, Any]:
        """What names a result for one expiry."""
        t = self._selection.market.scales.middle
        return {"maturity": t, "days": round(t * DAYS, 6), "quotes": self._selection.labels.size}

    @property
    def _by_expiry(self) -> list[Record]:
        return records_of({name: column.tolist() for name, column in self.by_expiry().items()})

    @property
    def _records(self) -> list[dict[str, Any]]:
        return flat([*self.rows, *self.refined])

    def _report(self, top: int | None) -> str:
        parts = [
            report.filters_text(self._selection),
            report.rankings_text(self.rows, self.refined, self._selection, top),
            report.best_text(self.rows, self.best, self.objective),
        ]
        if self.best.model and len(self._selection.market.expiries) > 1:
            parts.append(report.expiries_text(self._by_expiry))
        if fitted := [own for own in self.each_expiry if own.best.model]:
            residuals = [own._selection.market.residuals(own._best_values, self.objective) for own in fitted]
            total = size_of(np.concatenate(residuals), self.objective)
            heads = [own._head | {"maturity": None} for own in self.each_expiry]
            rows = [own.best for own in self.each_expiry]
            parts.append(report.each_expiry_text(heads, rows, total, self.objective))
        return "\n\n".join(filter(None, parts))
