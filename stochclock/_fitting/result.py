"""What `fit` returns."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from typing import Any

from .._arrays import Floats
from .._grid import Progress
from .bootstrap import Bootstrap, bootstrap
from .comparison import Comparison, compare
from .equations import matched_orders, surplus
from .families import Candidate
from .problem import Problem
from .report import comparison_report, report
from .rows import FitRow, best_of, ranked
from .sample import Moments


@dataclass(frozen=True, eq=False, repr=False)
class FitResult:
    """`rows` has a row for each combination, by c, then kind, then degree; `print` shows them ranked.

    `refined` has a row for each c and kind at its best real degree, if that was asked for.
    """

    rows: tuple[FitRow, ...]
    refined: tuple[FitRow, ...]
    _problem: Problem
    _candidates: tuple[Candidate, ...]
    _comparisons: list[Comparison] = field(default_factory=list)  # at most one

    @property
    def best(self) -> FitRow | None:
        """The row, refined or not, of the greatest log-likelihood; None if no row has one."""
        return best_of([*self.rows, *self.refined])

    @property
    def ranked(self) -> tuple[FitRow, ...]:
        """`rows` by falling log-likelihood, the failed ones last."""
        return tuple(ranked(self.rows))

    @property
    def moments(self) -> Moments:
        """The named tuple (mean, variance, skewness, excess_kurtosis) of one period's log-return."""
        return self._problem.moments

    @property
    def observations(self) -> int | None:
        """The number of returns; None where moments were given in their place."""
        return None if self._problem.likelihood is None else self._returns.size

    @property
    def dt(self) -> float:
        """The length of a period in years."""
        return self._problem.dt

    def bootstrap(
        self,
        replicates: int = 200,
        *,
        seed: int = 0,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> Bootstrap:
        """Fit every row by moments to each of `replicates` resamples, drawn with replacement.

        The outcome depends on `seed` alone. Rows times replicates may be 2,000,000 at most.
        """
        if self._problem.likelihood is None or self._problem.maximising:
            raise ValueError('the bootstrap needs a fit to returns by the method "moments"')
        return bootstrap(self._problem.likelihood, self._candidates, replicates, seed, executor, progress)

    def compare(self, *, executor: Executor | None = None, progress: Progress | None = None) -> Comparison:
        """What regulation gains: the leading regulated and unregulated models by maximum likelihood, beside
        NIG, Student's t and the normal law. It is worked out once, when first needed.

        The record has `verdict`, `helps`, `gain`, `gain_stderr` and `models`. Each of those has `name`,
        `params`, `loglik`, `estimated`, `aic`, `fit_test`, `backtest`, `note` and `row`.
        """
        if self._problem.likelihood is None:
            raise ValueError("a comparison needs a fit to returns, and moments were given in their place")
        if not self._comparisons:
            first = self._candidates[0]
            refined = [(replace(first, kind=row.kind, n=row.n, c=row.c), row) for row in self.refined]
            fitted = dict([*zip(self._candidates, self.rows, strict=True), *refined])
            self._comparisons.append(compare(self._problem, list(fitted.items()), executor, progress))
        return self._comparisons[0]

    def to_dict(self, *, compare: bool = True) -> dict[str, Any]:
        """The result as `stochclock fit --json` prints it, with the comparison unless that is declined."""
        comparison = self._comparison(compare)
        return {
            **self._settings,
            "observations": self.observations,
            "dt": self.dt,
            "moments": self.moments._asdict(),
            "rows": [row.to_dict() for row in self.rows],
            "refined": [row.to_dict() for row in self.refined],
            "best": best.to_dict() if (best := self.best) else None,
            "comparison": comparison and comparison.to_dict(),
        }

    def __str__(self) -> str:
        return self._report()

    def __repr__(self) -> str:
        return f"<FitResult of {len(self.rows)} rows; best={self.best!r}>"

    def _report(self, top: int | None = None, *, compare: bool = True) -> str:
        text = report(self.rows, self.refined, self.moments, self._settings, top)
        return (
            f"{text}\n\n{comparison_report(comparison)}"
            if (comparison := self._comparison(compare))
            else text
        )

    def _comparison(self, wanted: bool) -> Comparison | None:
        return self.compare() if wanted and self._problem.likelihood else None

    @property
    def _settings(self) -> dict[str, Any]:
        likelihood = self._problem.likelihood
        first, by_moments = self._candidates[0], not self._problem.maximising
        return {
            "model": first.family,
            "clock": first.clock_name,
            "fixed": dict(first.fixed),
            "matched": [Moments._fields[order - 1] for order in matched_orders(first) if by_moments],
            "left_to_likelihood": surplus(first) if by_moments else len(first.free),
            "method": "mle" if self._problem.maximising else "moments",
            "likelihood": None if likelihood is None else "bernoulli" if likelihood.bernoulli else "exact",
        }

    @property
    def _returns(self) -> Floats:
        if self._problem.likelihood is None:
            raise ValueError("this needs a fit to returns, and moments were given in their place")
        return self._problem.likelihood.returns
