"""What `fit_joint` returns."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Floats, product
from ..._evaluators import errors
from ..._grid import Point
from ..._models import assets
from ..._models.multivariate import MultivariateMixture
from ..._tables import table_text, wrapped
from ..._wording import counted
from ..adequacy import backtest
from ..comparison import NORMAL, REGULATED, RISK_LEVEL, UNREGULATED, ComparedModel, Comparison, concluded
from ..doubts import collected
from ..report import comparison_report, ranking
from ..rivals import Normal
from ..rows import best_of, ranked
from .maximise import maximise
from .rows import JointRow
from .search import Search

_INDICES = 0.0, 0.95  # of the best unregulated clock


class _OnePeriod(NamedTuple):
    model: MultivariateMixture
    dt: float

    def logpdf(self, x: Floats) -> Floats:
        return self.model.logpdf(x, self.dt)


@dataclass(frozen=True, eq=False, repr=False)
class JointFit:
    """`rows` has a row for each combination, by c, then kind, then degree; `print` shows them ranked."""

    rows: tuple[JointRow, ...]
    _search: Search

    @property
    def best(self) -> JointRow | None:
        """The row of the greatest log-likelihood; None if no row has one."""
        return best_of(self.rows)

    @property
    def ranked(self) -> list[JointRow]:
        """The rows by falling log-likelihood."""
        return ranked(self.rows)

    @property
    def observations(self) -> int:
        """The number of periods that were used."""
        return len(self._search.sample.returns)

    @property
    def lacking(self) -> int:
        """The number of periods that were left out, as some assets lack them."""
        return self._search.sample.lacking

    @property
    def dt(self) -> float:
        """The length of one period in years."""
        return self._search.sample.dt

    @property
    def normal_loglik(self) -> float:
        """The greatest log-likelihood of the multivariate normal law."""
        return self._search.sample.normal_loglik

    def compare(self, weights: Any = None) -> Comparison:
        """The best regulated model, the best unregulated one and the normal law, with a verdict on regulation.

        Given several c, the unregulated model has the best real c. Each model's backtest is of the portfolio
        with these `weights`, by default equal ones.
        """
        sample, weights = self._search.sample, self._weights(weights)
        returns, normal = self._portfolio_returns(weights), self._normal(weights)
        exceeded = normal.cdf(returns) < 1 - RISK_LEVEL
        moments = sample.estimated - sample.mean.size - 1
        models = [
            ComparedModel(
                NORMAL, {}, self.normal_loglik, moments, None, backtest(exceeded, RISK_LEVEL), "", None, None
            )
        ]
        regulations = {Point(row.kind, row.n, None).canonical for row in self.rows if row.n}
        plain = sample.estimated + (len({row.c for row in self.rows}) > 1)
        regulated = best_of(row for row in self.rows if row.n)
        for name, row, estimated in (
            (UNREGULATED, self._unregulated, plain),
            (REGULATED, regulated, plain + (len(regulations) > 1)),
        ):
            if row and row.loglik is not None:
                with collected(errors.AccuracyWarning) as messages:
                    loss = row._model.portfolio(weights).at(self.dt).value_at_risk(RISK_LEVEL)
                note = "; ".join(filter(None, [row.note, "its value at risk is inaccurate" * bool(messages)]))
                test, law = backtest(returns < -loss, RISK_LEVEL), _OnePeriod(row._model, self.dt)
                models.append(
                    ComparedModel(name, row.params, row.loglik, estimated, None, test, note, row, law)
                )
        missing = f"no {UNREGULATED if regulated else REGULATED} model could be fitted"
        return concluded(
            models, sample.returns, missing if regulations else "no regulated model was asked for"
        )

    def to_dict(self, *, weights: Any = None, compare: bool = True) -> dict[str, Any]:
        """The result as `stochclock fit --columns --json` prints it."""
        best = self.best
        return {
            "assets": self._names,
            "observations": self.observations,
            "lacking": self.lacking,
            "dt": self.dt,
            "normal_loglik": self.normal_loglik,
            "rows": [row.to_dict() for row in self.rows],
            "best": best
            and best.to_dict()
            | {name: getattr(best.model, name).tolist() for name in ("mu", "theta", "covariance")},
            "comparison": self.compare(weights).to_dict() if compare else None,
        }

    def __str__(self) -> str:
        return self._report()

    def __repr__(self) -> str:
        return f"<JointFit of {len(self.rows)} rows; best={self.best!r}>"

    def _report(self, top: int | None = None, *, weights: Any = None, compare: bool = True) -> str:
        left_out = f", without the {self.lacking:,} that some assets lack" * bool(self.lacking)
        title = (
            f"{counted(len(self._names), 'asset')} on one tempered stable clock, by maximum likelihood on "
            f"{self.observations:,} periods{left_out}:"
        )
        parts = [f"{wrapped(title)}\n{ranking(self.ranked, top)}", self._best_report()]
        return "\n\n".join([*parts, comparison_report(self.compare(weights))] if compare else parts)

    def _best_report(self) -> str:
        normal = f"the multivariate normal law has {self.normal_loglik:.3f}"
        if (best := self.best) is None:
            return f"No model could be fitted; {normal}."
        model, lines = best._model, [f"Best: {best._label}, with log-likelihood {best.loglik:.3f}; {normal}"]
        columns = zip(self._names, model.mu, model.theta, np.sqrt(np.diag(model.covariance)), strict=True)
        lines.append(
            table_text(
                [
                    dict(zip(("asset", "mu", "theta", "volatility of B"), each, strict=True))
                    for each in columns
                ]
            )
        )
        if min(row.n for row in self.rows) < best.n == max(row.n for row in self.rows):
            lines.append("This is the highest degree asked for; a higher one may be better.")
        return "\n".join([*lines, wrapped(f"In doubt: {best.note}")] if best.note else lines)

    @cached_property
    def _unregulated(self) -> JointRow | None:
        known = {row.c or 0.0: row for row in self.rows if not row.n}

        @cache
        def at(c: float) -> JointRow:
            return known.get(c) or self._search(Point("I", 0.0, c))

        def height(c: float) -> float:
            loglik = at(c).loglik
            return self.normal_loglik - 1 if loglik is None else loglik

        indices = sorted({row.c or 0.0 for row in self.rows})
        c = max(indices, key=height)
        if len(indices) > 1:
            c = maximise(height, c, 0.1, (_INDICES[0], max(_INDICES[1], c)), 0.01)
        return at(c)

    @property
    def _names(self) -> list[str]:
        sample = self._search.sample
        return list(sample.names or map(str, range(1, sample.mean.size + 1)))

    def _weights(self, weights: Any) -> Floats:
        sample = self._search.sample
        return assets.checked_weights(weights, sample.mean.size, sample.names)

    def _portfolio_returns(self, weights: Floats) -> Floats:
        return product(self._search.sample.returns, weights)

    def _normal(self, weights: Floats) -> Normal:
        sample = self._search.sample
        return Normal(float(weights @ sample.mean), math.sqrt(weights @ sample.covariance @ weights))
