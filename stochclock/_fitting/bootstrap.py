"""The bootstrap of the moment estimates, and of the choice among the rows."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from .. import _checks as checks
from .._arrays import Floats
from .._grid import Progress, run_tasks
from .._wording import counted
from .families import Candidate, Params
from .likelihood import Likelihood
from .problem import Problem, representative
from .sample import sample_moments

MOST_FITS = 2_000_000
LEVEL = 0.95
_BATCH = 25  # resamples a task: they share the model's cached transform


@dataclass(frozen=True)
class BootstrapRow:
    """One row's estimates over the `matched` resamples whose moments its model could match.

    `interval` holds the central 95% of them. `chosen` is the share of all resamples in which the row was
    the best, and `doubtful` counts those in which its likelihood was in doubt.
    """

    family: str
    kind: str
    n: float
    c: float | None
    stderr: Params
    interval: dict[str, tuple[float, float]]
    chosen: float
    matched: int
    doubtful: int


@dataclass(frozen=True)
class Bootstrap:
    """`rows` are in the order of the fit's. `degrees` maps each degree to its share of the choices."""

    replicates: int
    seed: int
    rows: tuple[BootstrapRow, ...]
    degrees: dict[float, float]

    def to_dict(self) -> dict[str, Any]:
        """The bootstrap as `stochclock fit --json` prints it."""
        degrees = [{"n": n, "chosen": share} for n, share in self.degrees.items()]
        return asdict(self) | {"degrees": degrees}


class _Refit(NamedTuple):
    params: Params
    loglik: float
    doubtful: bool


def checked_size(replicates: int, seed: int, models: int) -> tuple[int, int]:
    name = f"for {counted(models, 'row')}, the bootstrap's replicates"
    return checks.whole(name, replicates, 2, MOST_FITS // models), checks.whole("seed", seed, 0, 2**128)


def bootstrap(
    likelihood: Likelihood,
    candidates: Sequence[Candidate],
    replicates: int,
    seed: int,
    executor: Executor | None,
    progress: Progress | None,
) -> Bootstrap:
    replicates, seed = checked_size(replicates, seed, len(candidates))
    refits: dict[Candidate, list[_Refit]] = {representative(candidate): [] for candidate in candidates}
    batches = [range(replicates)[first : first + _BATCH] for first in range(0, replicates, _BATCH)]
    tasks = [(candidate, batch) for candidate in refits for batch in batches]
    outcomes = run_tasks(partial(_refit, likelihood, seed), tasks, executor=executor, progress=progress)
    for (candidate, _), outcome in zip(tasks, outcomes, strict=True):
        refits[candidate] += outcome

    by_row = [refits[representative(candidate)] for candidate in candidates]
    logliks = np.array([[refit.loglik for refit in row] for row in by_row])
    wins = Counter(logliks.argmax(axis=0)[np.isfinite(logliks.max(axis=0))].tolist())
    degrees = dict.fromkeys(sorted(candidate.n for candidate in candidates), 0)
    for place, count in wins.items():
        degrees[candidates[place].n] += count
    rows = (_summary(candidates[place], row, wins[place] / replicates) for place, row in enumerate(by_row))
    return Bootstrap(replicates, seed, tuple(rows), {n: count / replicates for n, count in degrees.items()})


def resample(returns: Floats, seed: int, number: int) -> Floats:
    """Each resample has a stream of its own, so it is the same wherever and whenever it is drawn."""
    generator = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(number,)))
    return returns[generator.integers(returns.size, size=returns.size)]


def _refit(likelihood: Likelihood, seed: int, task: tuple[Candidate, range]) -> list[_Refit]:
    candidate, numbers = task
    refits = []
    for number in numbers:
        returns = resample(likelihood.returns, seed, number)
        problem = Problem(sample_moments(returns), likelihood.dt, replace(likelihood, returns=returns))
        row = problem.fit(candidate)
        refits.append(
            _Refit(row.params, -np.inf if row.loglik is None else row.loglik, row.status == "doubtful")
        )
    return refits


def _summary(candidate: Candidate, refits: list[_Refit], chosen: float) -> BootstrapRow:
    matched = [refit.params for refit in refits if refit.params]
    stderr, interval = {}, {}
    estimated = [name for name in matched[0] if name not in dict(candidate.fixed)] if matched[1:] else []
    for name in estimated:
        values = np.array([params[name] for params in matched], dtype=float)
        low, high = np.quantile(values, [(1 - LEVEL) / 2, (1 + LEVEL) / 2])
        size = np.abs(values).max() or 1.0  # type III makes b so small that its square underflows
        stderr[name], interval[name] = float(size * (values / size).std(ddof=1)), (float(low), float(high))
    place = candidate.family, candidate.kind, candidate.n, candidate.c
    return BootstrapRow(
        *place, stderr, interval, chosen, len(matched), sum(refit.doubtful for refit in refits)
    )
