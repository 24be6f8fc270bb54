"""What `calibrate` returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._pricing import black
from .._pricing.valuation import VOLATILITY_MARGIN
from .._tables import ranking_text, wrapped
from .._wording import counted
from .market import OBJECTIVES
from .quotes import Selection
from .rows import CalibrationRow, ranked

_FORMATS = {"n": ".4g", "c": ".4g", "mape_percent": ".3f", "rmse": ".5g", "iv_rmse": ".5f"}
_TITLES = {"mape": "MAPE", "rmse": "RMSE of price", "iv-rmse": "RMSE of implied volatility"}


@dataclass(frozen=True, eq=False, repr=False)
class CalibrationResult:
    """`rows` has a row for each combination, by c, then kind, then degree; `print` shows them ranked.

    `refined` has the rows with n or c free, if those were asked for.
    """

    rows: tuple[CalibrationRow, ...]
    refined: tuple[CalibrationRow, ...]
    _selection: Selection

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
        row = self.best if row is None else row
        if not isinstance(row, CalibrationRow):
            raise ValueError(f"row must be one of the result's rows, such as ranked[1], not {row!r:.60}")
        if row.model is None:
            raise ValueError(f"this row has no model: {row.note}")
        market, terms = self._selection.market, self._selection.market.terms
        values, _ = market.model_values(row.model, margin=VOLATILITY_MARGIN)
        return {
            "line" if self._selection.from_file else "position": self._selection.labels.copy(),
            "option": np.where(terms.is_call, "call", "put"),
            "strike": terms.strike.copy(),
            "maturity": terms.maturity.copy(),
            "forward": terms.underlying * np.exp((terms.rate - terms.dividend) * terms.maturity),
            "market_price": market.price.copy(),
            "model_price": terms.intrinsic + terms.asset * values,
            "market_volatility": market.volatility.copy(),
            "model_volatility": black.volatility(values, terms.moneyness, terms.maturity),
        }

    def to_dict(self) -> dict[str, Any]:
        """The result as `stochclock calibrate --json` prints it."""
        return {
            "objective": self.objective,
            "quotes": self._selection.labels.size,
            "left_out": {reason: list(labels) for reason, labels in self.left_out.items()},
            "rows": [row.to_dict() for row in self.rows],
            "refined": [row.to_dict() for row in self.refined],
            "best": self.best.to_dict(),
        }

    def __str__(self) -> str:
        return self._report(None)

    def __repr__(self) -> str:
        return f"<CalibrationResult of {len(self.rows)} rows; best={self.best!r}>"

    def _report(self, top: int | None) -> str:
        title, name, best = _TITLES[self.objective], OBJECTIVES[self.objective], self.best
        quotes = counted(self._selection.labels.size, "quote")
        parts = [f"Tempered stable models on {quotes}, ranked by {title}:\n{self._ranking(self.rows, top)}"]
        if self.refined:
            parts.append(f"With free parameters:\n{self._ranking(self.refined, top)}")

        def misfit(row: CalibrationRow) -> str:
            return format(getattr(row, name), _FORMATS[name]) + "%" * (self.objective == "mape")

        lines = [f"Best: {best._label}, with {title} {misfit(best)}", f"  {best.model!r}"]
        plain = [row for row in self.ranked if row.n == 0 and row.model]
        if best.n and plain:
            lines.append(f"  Best unregulated: c = {plain[0].c:.4g}, with {misfit(plain[0])}")
        if best.note:
            lines.append(wrapped(f"  {best.status.capitalize()}: {best.note}"))
        return "\n\n".join([*parts, "\n".join(lines)])

    def _ranking(self, rows: Sequence[CalibrationRow], top: int | None) -> str:
        records = [row._flat for row in ranked(rows, self.objective)]
        return ranking_text(records, OBJECTIVES[self.objective], top, _FORMATS)
