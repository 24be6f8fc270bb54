"""Fit a grid of models of several assets."""

import os
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from ..._grid import USUAL_INDICES, Progress, grid, package_folder, run_tasks
from ..choices import USUAL_DEGREES, USUAL_KINDS
from ..fit import warn_of_doubts
from .result import JointFit
from .rows import JointRow
from .sample import checked_sample
from .search import Search


def fit_joint(
    returns: Any,
    *,
    dt: float | None = None,
    c: float | Iterable[float] | None = None,
    kinds: str | Iterable[str] = USUAL_KINDS,
    degrees: float | Iterable[float] = USUAL_DEGREES,
    package: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> JointFit:
    """Fit several assets on one tempered stable clock by maximum likelihood, for each c, kind and degree.

    If any row is in doubt, there is one `AccuracyWarning`, and the row's `note` says why.

    Parameters
    ----------
    returns : log-returns with a row for each period and a column for each asset, as an array or a frame, or
        what `read_returns(file, columns=[...])` gave. A row that holds NaN is left out, and counted.
    dt, c, kinds, degrees, package, executor, progress : as for `fit`.

    Returns
    -------
    A record with `rows`, `ranked`, `best`, `observations`, `lacking`, `dt`, `normal_loglik`, `compare()` and
    `to_dict()`. A row has `kind`, `n`, `c`, `params`, `loglik`, `aic`, `bic`, `status`, `note`, and as its
    `model` a `MultivariateMixture`.

    Examples
    --------
    >>> import stochclock as sc
    >>> clock = sc.InverseGaussian.from_mean(mean=1, shape=252)
    >>> truth = sc.MultivariateMixture(clock, covariance=[[0.04, 0.02], [0.02, 0.09]])
    >>> returns = truth.rvs(2000, t=1 / 252, random_state=1)
    >>> best = sc.fit_joint(returns, dt=1 / 252, c=[0.5], kinds=["I"], degrees=[0]).best
    >>> best.model.cov().round(2)
    array([[0.04, 0.02],
           [0.02, 0.09]])
    """
    folder = package_folder(package)
    places = grid(kinds, degrees, USUAL_INDICES if c is None else c, package=folder)
    search = Search(checked_sample(returns, dt), folder)
    distinct = list(dict.fromkeys(place.canonical for place in places))
    fitted = dict(
        zip(distinct, run_tasks(search, distinct, executor=executor, progress=progress), strict=True)
    )
    rows = [_of_kind(fitted[place.canonical], place.kind) for place in places]
    warn_of_doubts(rows)
    return JointFit(tuple(rows), search)


def _of_kind(row: JointRow, kind: str) -> JointRow:
    """The same model under another of its names."""
    model = row.model.regulate(kind, row.n) if row.model and row.n and kind != row.kind else row.model
    return replace(row, kind=kind, model=model)
