"""What regulation gains: the leading models by maximum likelihood beside the usual laws, and a verdict."""

import math
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from .._arrays import Floats
from .._evaluators import errors
from .._grid import Progress
from .._laws.law import Law
from .adequacy import Backtest, FitTest, backtest, pearson_test
from .doubts import collected
from .families import CONTRAST, Candidate
from .leaders import Leaders, leaders
from .problem import Problem, representative
from .rivals import Normal, StudentT, fitted_normal, fitted_t
from .rows import FitRow

REGULATED, UNREGULATED, NIG, STUDENT, NORMAL = "regulated", "unregulated", "NIG", "Student's t", "normal"
RISK_LEVEL = 0.99
_CLEAR = 2.0  # standard errors of the gain, and also the least difference in AIC that means anything


@dataclass(frozen=True)
class ComparedModel:
    """A law at its greatest likelihood. `estimated` counts its parameters, with n and c if they were chosen.

    `row` is None for the normal law and Student's t, whose `params` are those of `scipy.stats` for one period.
    `fit_test` is None for too small a sample. `note` holds any doubt.
    """

    name: str
    params: dict[str, float]
    loglik: float
    estimated: int
    fit_test: FitTest | None
    backtest: Backtest
    note: str
    row: Any  # of a fit, or of a joint fit
    _law: Any = field(repr=False, compare=False)  # with the `logpdf` of one period

    @property
    def aic(self) -> float:
        """Akaike's criterion, which counts all that was `estimated`. Lower is better."""
        return 2 * self.estimated - 2 * self.loglik

    def to_dict(self) -> dict[str, Any]:
        """The model as `stochclock fit --json` prints it."""
        return {
            "name": self.name,
            **({} if self.row is None else self.row._place | {"stderr": dict(self.row.stderr)}),
            "params": dict(self.params),
            "loglik": self.loglik,
            "estimated": self.estimated,
            "aic": self.aic,
            "fit_test": self.fit_test and asdict(self.fit_test),
            "backtest": self.backtest.to_dict(),
            "note": self.note,
        }

    @property
    def _label(self) -> str:
        if self.row is None or self.name == NIG:
            return self.name
        details = self.row._label.removesuffix(UNREGULATED).removesuffix(", ")
        return f"{self.name}: {details}" if details else self.name


@dataclass(frozen=True)
class Comparison:
    """`models` are by rising AIC, and `comparison["regulated"]` picks one by its name.

    `gain` is the regulated model's log-likelihood less the unregulated one's. Its standard error allows for
    dependence between periods. `helps` says whether the gain is clear; all three are None if either model lacks.
    """

    models: tuple[ComparedModel, ...]
    gain: float | None
    gain_stderr: float | None
    helps: bool | None
    verdict: str

    def __getitem__(self, name: str) -> ComparedModel:
        return {model.name: model for model in self.models}[name]

    def to_dict(self) -> dict[str, Any]:
        """The comparison as `stochclock fit --json` prints it."""
        return vars(self) | {"models": [model.to_dict() for model in self.models]}


def compare(
    problem: Problem,
    fitted: Sequence[tuple[Candidate, FitRow]],
    executor: Executor | None,
    progress: Progress | None,
) -> Comparison:
    given = problem.likelihood
    assert given
    exact, returns = replace(given, bernoulli=False), given.returns
    are_maxima = problem.maximising and not given.bernoulli
    found, obstacle = Leaders(None, None, None), "the sample's tails are no heavier than the normal law's"
    if are_maxima or problem.moments.excess_kurtosis > 0:  # or each search would only run off towards a limit
        found = leaders(
            replace(problem, likelihood=exact, maximising=True), fitted, are_maxima, executor, progress
        )
        obstacle = f"no {UNREGULATED if found.regulated else REGULATED} model could be fitted"

    own = [representative(candidate) for candidate, _ in fitted if candidate.family != CONTRAST]
    regulations = {(candidate.kind, candidate.n) for candidate in own if candidate.n}
    plain = len(own[0].free) + (len({candidate.c for candidate in own}) > 1)
    student, doubt = fitted_t(exact)
    models = [
        _assessed(NORMAL, fitted_normal(returns), returns, 2),
        _assessed(STUDENT, student, returns, 3, doubt),
        *(
            _assessed(name, row._law(), returns, estimated, row=row)
            for name, row, estimated in (
                (NIG, None if found.nig is found.unregulated and plain == 4 else found.nig, 4),
                (UNREGULATED, found.unregulated, plain),
                (REGULATED, found.regulated, plain + (len(regulations) > 1)),
            )
            if row
        ),
    ]
    obstacle = obstacle if regulations else "no regulated model was asked for"
    return concluded(models, returns, obstacle)


def _assessed(
    name: str,
    law: Law | Normal | StudentT,
    returns: Floats,
    estimated: int,
    note: str = "",
    row: FitRow | None = None,
) -> ComparedModel:
    with collected(errors.AccuracyWarning) as messages:
        probabilities = law.cdf(returns)
    notes = [row.note if row else note, "its distribution function is inaccurate" if messages else ""]
    return ComparedModel(
        name,
        dict(row.params) if row else vars(law).copy(),
        row.loglik if row and row.loglik is not None else float(law.logpdf(returns).sum()),
        estimated,
        pearson_test(probabilities, estimated),
        backtest(probabilities < 1 - RISK_LEVEL, RISK_LEVEL),
        "; ".join(filter(None, notes)),
        row,
        law,
    )


def concluded(models: list[ComparedModel], returns: Floats, obstacle: str) -> Comparison:
    models = sorted(models, key=lambda model: model.aic)
    by_name = {model.name: model for model in models}
    regulated, plain = by_name.get(REGULATED), by_name.get(UNREGULATED)
    if not (regulated and plain):
        verdict = (
            f"Regulation cannot be judged, as {obstacle}; the {models[0].name} model has the lowest AIC."
        )
        return Comparison(tuple(models), None, None, None, verdict)

    gain, lead = regulated.loglik - plain.loglik, plain.aic - regulated.aic
    with collected(errors.AccuracyWarning):  # the rows' notes have them
        error = _error_of_sum(regulated._law.logpdf(returns) - plain._law.logpdf(returns))
    is_large = lead > _CLEAR and lead / 2 > _CLEAR * error
    helps = is_large and not regulated.note  # a spike on equal returns can gain any amount
    change = (
        f"gains {gain:.1f} in log-likelihood over" if gain > 0 else f"is {-gain:.1f} in log-likelihood below"
    )
    change = f"by maximum likelihood it {change} the best unregulated model"
    if helps:
        verdict = f"Regulation helps: {change}, with a standard error of {error:.1f}"
    elif is_large:
        verdict = f"Regulation does not clearly help: {change}, but not at a regular maximum"
    elif lead > 0:
        verdict = f"Regulation does not clearly help: {change}, which chance can explain (standard error {error:.1f})"
    else:
        verdict = f"Regulation does not help: {change}" + (", too little to pay for choosing n" * (gain > 0))
    if models[0].name not in (REGULATED, UNREGULATED):
        verdict += (
            f"{', but' if helps else ', and'} the plain {models[0].name} model has a lower AIC than either"
        )
    if doubted := [model.name for model in (regulated, plain) if model.note]:
        verdict += f" (the {' and '.join(doubted)} {'fits are' if doubted[1:] else 'fit is'} in doubt)"
    return Comparison(tuple(models), gain, error, helps, verdict + ".")


def _error_of_sum(terms: Floats) -> float:
    """By Newey and West's estimate, since calm and wild periods each come in runs."""
    centred, lags = terms - terms.mean(), math.ceil(terms.size ** (1 / 3))
    # Bartlett's weights on the autocovariances are the mean square of moving sums.
    totals = np.cumsum(np.pad(centred, lags))
    return math.sqrt(float(np.square(totals[lags:] - totals[:-lags]).sum()) / lags)
