"""Fit every model of Tables 2 to 4."""

import datetime
import math
import os
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace

from .._fitting.fit import solve
from .._fitting.likelihood import Likelihood
from .._fitting.problem import Problem, representative
from .._fitting.result import FitResult
from .._fitting.sample import Moments, sample_moments
from .._grid import Progress, part_of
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
    plans = [(sample, c, rows) for sample in samples for c, rows in printed_blocks(sample.market).items()]
    sizes = [len({representative(row.candidate) for row in rows}) for _, _, rows in plans]
    blocks = []
    for place, (sample, c, rows) in enumerate(plans):
        candidates = [row.candidate for row in rows]
        likelihood = Likelihood(sample.series.returns, sample.series.dt)
        problem = Problem(sample.moments, likelihood.dt, likelihood)
        stage = part_of(progress, sum(sizes[:place]), sum(sizes))
        result = exact = solve(problem, candidates, executor=executor, progress=stage)
        if c is None:
            result = solve(replace(problem, likelihood=replace(likelihood, bernoulli=True)), candidates)
        blocks.append(Block(sample.market, c, rows, result, exact))
    return blocks
