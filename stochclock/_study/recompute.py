"""Fit every model of Tables 2 to 4."""

import datetime
import math
import os
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

from .._fitting.families import Candidate
from .._fitting.likelihood import Likelihood
from .._fitting.problem import Problem, representative, rows_for
from .._fitting.result import FitResult
from .._fitting.rows import FitRow
from .._fitting.sample import Moments, sample_moments
from .._grid import Progress, run_tasks
from .._reading.returns import ReturnSeries, read_returns
from .printed import Market, PrintedRow, printed_blocks, printed_sample

MOMENT_TOLERANCE = 1e-5  # relative; six digits are printed


@dataclass(frozen=True)
class Block:
    """One printed sub-table. `result` has the paper's likelihood, and `exact` the exact one."""

    market: Market
    c: float | None
    printed: list[PrintedRow]
    result: FitResult
    exact: FitResult

    @property
    def table(self) -> int:
        return 2 if self.c is None else self.market.table

    @property
    def title(self) -> str:
        return f"{self.market.title}, {'jump diffusion' if self.c is None else f'c = {self.c:g}'}"


@dataclass(frozen=True)
class Sample:
    market: Market
    series: ReturnSeries
    moments: Moments
    printed: Moments

    @property
    def is_the_papers(self) -> bool:
        pairs = zip(self.moments, self.printed, strict=True)
        return all(math.isclose(ours, theirs, rel_tol=MOMENT_TOLERANCE) for ours, theirs in pairs)


def read_sample(market: Market, path: str | os.PathLike[str]) -> Sample:
    """From a file that covers more than the paper's days, only those."""
    per_year, printed = printed_sample(market)
    series = read_returns(path, per_year=per_year)
    if series.first and series.last:
        held = series.first.date(), series.last.date()
        wanted = datetime.date.fromisoformat(market.first), datetime.date.fromisoformat(market.last)
        if held != wanted and held[0] <= wanted[0] and wanted[1] <= held[1]:
            series = read_returns(path, per_year=per_year, start=market.first, end=market.last)
    return Sample(market, series, sample_moments(series.returns), printed)


def recompute(
    samples: Sequence[Sample], *, executor: Executor | None = None, progress: Progress | None = None
) -> list[Block]:
    """All that one model is fitted to is one task, since building its transform costs more than a fit."""
    plans = [(sample, c, rows) for sample in samples for c, rows in printed_blocks(sample.market).items()]
    problems = [_problems(sample, c) for sample, c, _ in plans]
    tasks: dict[Candidate, list[Problem]] = {}
    for (_, _, rows), own in zip(plans, problems, strict=True):
        for candidate in dict.fromkeys(representative(row.candidate) for row in rows):
            tasks.setdefault(candidate, []).extend(own)

    fitted: dict[Problem, dict[Candidate, FitRow]] = {problem: {} for own in problems for problem in own}
    outcomes = run_tasks(_fit_each, list(tasks.items()), executor=executor, progress=progress)
    for (candidate, own), outcome in zip(tasks.items(), outcomes, strict=True):
        for problem, found in zip(own, outcome, strict=True):
            fitted[problem][candidate] = found

    blocks = []
    for (sample, c, rows), own in zip(plans, problems, strict=True):
        candidates = tuple(row.candidate for row in rows)
        results = [
            FitResult(rows_for(candidates, fitted[problem]), (), problem, candidates) for problem in own
        ]
        blocks.append(Block(sample.market, c, rows, results[0], results[-1]))
    return blocks


def _problems(sample: Sample, c: float | None) -> list[Problem]:
    """With the paper's likelihood, and then the exact one if that is another."""
    returns, dt = sample.series.returns, sample.series.dt
    approximations = (True, False) if c is None else (False,)
    return [Problem(sample.moments, dt, Likelihood(returns, dt, bernoulli)) for bernoulli in approximations]


def _fit_each(task: tuple[Candidate, list[Problem]]) -> list[FitRow]:
    candidate, problems = task
    return [problem.fit(candidate) for problem in problems]
