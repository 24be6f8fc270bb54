"""One fitted model, and the order of merit among several."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .. import _checks as checks
from .._grid import Point
from .._laws.law import Law
from .._models.mixtures import Model
from .adequacy import Backtest, backtest
from .families import CONTRAST, Candidate, Params
from .sample import checked_returns


@dataclass(frozen=True)
class Row:
    """What the rows of all fits share."""

    family: str
    kind: str
    n: float
    c: float | None
    params: Params = field(default_factory=dict)
    loglik: float | None = None
    status: str = "ok"
    note: str = ""
    stderr: Params = field(default_factory=dict)
    model: Any = field(default=None, repr=False)
    dt: float = field(default=1.0, repr=False)
    _observations: int = field(default=0, repr=False)
    _estimated: int = field(default=4, repr=False)
    clock: str | None = field(default=None, repr=False)
    fixed: tuple[str, ...] = field(default=(), repr=False)

    @property
    def aic(self) -> float | None:
        """2 k - 2 loglik, where k counts the estimated parameters, a refined degree among them."""
        return None if self.loglik is None else 2 * self._estimated - 2 * self.loglik

    @property
    def bic(self) -> float | None:
        """k log(N) - 2 loglik, for N returns."""
        return (
            None if self.loglik is None else self._estimated * math.log(self._observations) - 2 * self.loglik
        )

    def to_dict(self) -> dict[str, Any]:
        """The row as `stochclock fit --json` prints it."""
        return {
            **self._place,
            "params": dict(self.params),
            "stderr": dict(self.stderr),
            "loglik": self.loglik,
            "aic": self.aic,
            "bic": self.bic,
            "status": self.status,
            "note": self.note,
        }

    @property
    def _place(self) -> dict[str, Any]:
        return {"family": self.family, "kind": self.kind, "n": self.n, "c": self.c}

    @property
    def _label(self) -> str:
        return "exponential jumps" if self.family == CONTRAST else Point(self.kind, self.n, self.c).label

    @property
    def _model(self) -> Any:
        if self.model is None:
            raise ValueError(f"this row has no model: {self.note}")
        return self.model


AnyRow = TypeVar("AnyRow", bound=Row)


@dataclass(frozen=True)
class FitRow(Row):
    """One model of a fit.

    `params` has the estimator's names, in years. `loglik` is None without a sample or where the fit failed;
    where no model matches the moments, `params` is empty and `model` is None. `status` is "ok", "doubtful"
    or "failed", and `note` gives the reason. `stderr` holds the standard errors of maximum likelihood.
    `clock` names the clock unless it is the family's usual one, and `fixed` the `params` that were held.
    """

    model: Model | None = field(default=None, repr=False)

    def value_at_risk(self, level: float = 0.99, *, periods: float = 1) -> float:
        """The loss of log-return over `periods` periods that is exceeded with probability 1 - `level`."""
        return self._law(periods).value_at_risk(level)

    def expected_shortfall(self, level: float = 0.99, *, periods: float = 1) -> float:
        """The mean loss of log-return, given that it exceeds `value_at_risk`."""
        return self._law(periods).expected_shortfall(level)

    def backtest(self, returns: Any, level: float = 0.99) -> Backtest:
        """How often `returns`, in the order of time, exceed `value_at_risk`, and whether those losses cluster."""
        return backtest(checked_returns(returns) < -self.value_at_risk(level), float(level))

    def _law(self, periods: float = 1) -> Law:
        return self._model.at(checks.positive("periods", periods) * self.dt)


def blank_row(candidate: Candidate, dt: float, observations: int) -> FitRow:
    return FitRow(
        *(candidate.family, candidate.kind, candidate.n, candidate.c),
        dt=dt,
        _observations=observations,
        _estimated=len(candidate.free),
        clock=candidate.clock,
        fixed=tuple(dict(candidate.fixed)),
    )


def ranked(rows: Iterable[AnyRow]) -> list[AnyRow]:
    """By falling log-likelihood. Ties, and the rows that have none, keep their order."""
    return sorted(rows, key=lambda row: math.inf if row.loglik is None else -row.loglik)


def best_of(rows: Iterable[AnyRow]) -> AnyRow | None:
    return next((row for row in ranked(rows) if row.loglik is not None), None)
