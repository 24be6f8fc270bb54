"""Fit a grid of regulated models to returns."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from typing import Any

from .._evaluators import errors
from .._grid import Progress, part_of, run_tasks
from .._wording import counted, listed, one_of
from .choices import USUAL_DEGREES, USUAL_KINDS, candidates_for
from .degree import best_degree
from .equations import surplus
from .families import CONTRAST, JUMP_DIFFUSION, TEMPERED_STABLE, Candidate
from .likelihood import Likelihood
from .problem import Problem, representative, rows_for
from .result import FitResult
from .rows import FitRow, Row, best_of
from .sample import checked_dt, checked_moments, checked_returns, is_read, sample_moments


def fit(
    returns: Any = None,
    *,
    dt: float | None = None,
    model: str = TEMPERED_STABLE,
    c: float | Iterable[float] | None = None,
    kinds: str | Iterable[str] = USUAL_KINDS,
    degrees: float | Iterable[float] = USUAL_DEGREES,
    method: str = "moments",
    likelihood: str = "exact",
    moments: Sequence[float] | Mapping[str, float] | None = None,
    contrast: bool = False,
    refine: bool = False,
    package: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    clock: str | None = None,
    fix: Mapping[str, float] | None = None,
) -> FitResult:
    """Estimate a model for each c, kind and degree, and rank them by log-likelihood (Section 5.1).

    A model that cannot match the moments keeps its row, with the reason. If any row is in doubt, there is
    one `AccuracyWarning`, and the row's `note` says why.

    Parameters
    ----------
    returns : at least 5 finite log-returns, as an array or a Series, or what `read_returns` gave.
    dt : the length of a period in years, such as 1 / 252. `read_returns` brings its own.
    model : "tempered-stable", the Gaussian mixture of Proposition 4, or "jump-diffusion", of Proposition 3.
        "gaussian-mixture" is another name for the first.
    clock : the name of a clock of `package`, or of a built-in one, to stand in the model's usual one.
    fix : values of parameters that are not to be estimated, such as {"mu": 0}.
    c : indices in [0, 1) of the tempered stable clock; by default 0, 0.25, 0.5 and 0.75.
    kinds, degrees : types of regulation, and real degrees in [0, 100]. A grid has at most 100,000 models.
    method : "moments", or "mle" for maximum likelihood from there, with standard errors.
    likelihood : "exact", or "bernoulli" for the paper's approximation to that of the jump diffusion.
    moments : the mean, variance, skewness and excess kurtosis of one period, in place of `returns`.
    contrast : add a row, of the kind "exponential", for the jump diffusion with exponential jumps.
    refine : also find the best real degree for each c and kind, within the range of `degrees`.
    package : the folder that `stochclock generate --spec` wrote, for clocks and kinds of your own.
    executor : a `concurrent.futures` executor, to share the work. The results do not depend on it.
    progress : a function that is called with the numbers of tasks done and in all.

    Returns
    -------
    A record with `rows`, `ranked`, `refined`, `best`, `moments`, `observations`, `dt`, `compare()`,
    `bootstrap()` and `to_dict()`. A row has `kind`, `n`, `c`, `clock`, `params`, `fixed`, `loglik`, `model`, `aic`,
    `bic`, `stderr`, `status`, `note`, `value_at_risk()`, `expected_shortfall()` and `backtest()`.
    The ranking by moments does not show what regulation gains; `compare()` does.

    Examples
    --------
    >>> import stochclock as sc
    >>> returns = [0.004, -0.002, 0.001, -0.041, 0.003, 0.009, -0.005, 0.002, 0.027, -0.001, 0.006, -0.003]
    >>> result = sc.fit(returns, dt=1 / 252, c=[0.5], kinds=["II"], degrees=range(4))
    >>> [row.n for row in result.rows], list(result.best.params)
    ([0.0, 1.0, 2.0, 3.0], ['a', 'b', 'mu', 'theta'])
    >>> print(f"{result.best.model.at(1 / 252).var():.8f} {result.moments.variance:.8f}")
    0.00023600 0.00023600
    """
    one_of("method", method, ("moments", "mle"))
    one_of("likelihood", likelihood, ("exact", "bernoulli"))
    maximising, bernoulli = method == "mle", likelihood == "bernoulli"
    candidates = candidates_for(
        model, c=c, kinds=kinds, degrees=degrees, contrast=contrast, package=package, clock=clock, fix=fix
    )
    first = candidates[0]
    if first.is_mixture and (bernoulli or contrast):
        option = "the likelihood bernoulli" if bernoulli else "the contrast model"
        raise ValueError(f"{option} goes with the model {JUMP_DIFFUSION}, not with {model}")
    if bernoulli and first.clock:
        raise ValueError(f"the likelihood bernoulli goes with the Poisson clock, not with {first.clock}")
    if refine and len({candidate.n for candidate in candidates if candidate.family != CONTRAST}) < 2:
        raise ValueError("to refine the degree, give at least two degrees to search between")
    problem = _problem(returns, moments, dt, bernoulli, maximising)
    if problem.likelihood is None and (maximising or refine):
        raise ValueError("maximum likelihood and the best real degree need returns, not just their moments")
    if problem.likelihood is None and (extra := surplus(first)):
        names = listed(name for name in first.free if name in first.clock_parameters)
        raise ValueError(
            f"the moments leave {counted(extra, 'parameter')} open: fix {extra} of {names}, or give the returns"
        )

    result = _solve(problem, candidates, refine=refine, executor=executor, progress=progress)
    warn_of_doubts([*result.rows, *result.refined])
    return result


def _solve(
    problem: Problem,
    candidates: Sequence[Candidate],
    *,
    refine: bool,
    executor: Executor | None,
    progress: Progress | None,
) -> FitResult:
    distinct = list(dict.fromkeys(map(representative, candidates)))
    lines: dict[Candidate, list[int]] = {}
    for place, candidate in enumerate(candidates):
        if refine and candidate.family != CONTRAST:
            lines.setdefault(replace(candidate, n=0.0), []).append(place)
    total = len(distinct) + len(lines)

    fitted = run_tasks(problem.fit, distinct, executor=executor, progress=part_of(progress, 0, total))
    rows = rows_for(candidates, dict(zip(distinct, fitted, strict=True)))
    refined: list[FitRow] = []
    if lines:
        tasks = [(line, [rows[place] for place in places]) for line, places in lines.items()]
        later = part_of(progress, len(distinct), total)
        refined = run_tasks(partial(best_degree, problem), tasks, executor=executor, progress=later)
    return FitResult(rows, tuple(refined), problem, tuple(candidates))


def _problem(returns: Any, moments: Any, dt: float | None, bernoulli: bool, maximising: bool) -> Problem:
    if (returns is None) == (moments is None):
        raise ValueError("give either returns or moments")
    if is_read(returns):
        returns, dt = returns.returns, returns.dt if dt is None else dt
    sample = None if returns is None else checked_returns(returns)
    dt = checked_dt(dt)
    if sample is None:
        return Problem(checked_moments(moments), dt, None)
    return Problem(sample_moments(sample), dt, Likelihood(sample, dt, bernoulli), maximising)


def warn_of_doubts(rows: Sequence[Row]) -> None:
    # A model without a likelihood might have been the best; one that cannot match the moments is no rival.
    if doubtful := [row for row in rows if row.params and row.status != "ok"]:
        best = best_of(rows)
        row, which = (best, "the best") if best and best.status == "doubtful" else (doubtful[0], "the first")
        message = f"{len(doubtful)} of {len(rows)} fits are in doubt; {which} ({row._label}): {row.note}"
        warnings.warn(message, errors.AccuracyWarning, stacklevel=3)
