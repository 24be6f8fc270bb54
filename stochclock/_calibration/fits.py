"""A plan's searches as tasks: first the grid, then from each kind's best with n or c free."""

from collections.abc import Sequence
from concurrent.futures import Executor

from .._grid import Progress, part_of, run_tasks
from .families import FAMILIES
from .families.base import Choice, Family
from .families.levy import released
from .market import Market
from .plan import Plan
from .rows import CalibrationRow, ranked, renamed, row_of
from .search import release, search

Rows = tuple[CalibrationRow, ...]


def fit_all(
    plan: Plan, markets: Sequence[Market], executor: Executor | None, progress: Progress | None
) -> list[tuple[Rows, Rows]]:
    """For each market, the rows of the grid and the refined ones."""

    def family(market: Market, choice: Choice, free: frozenset[str] = frozenset()) -> Family:
        return FAMILIES[choice.family](choice, market.scales, plan.package, free)

    distinct, groups = list(dict.fromkeys(choice.canonical for choice in plan.choices)), _groups(plan)
    total = len(markets) * (len(distinct) + len(groups))
    tasks = [(market, family(market, choice)) for market in markets for choice in distinct]
    found = iter(run_tasks(_on_grid, tasks, executor=executor, progress=part_of(progress, 0, total)))

    grids, starts = [], []
    for market in markets:
        solved = {choice: next(found) for choice in distinct}
        rows = {
            choice: solved.get(choice)
            or renamed(solved[choice.canonical], family(market, choice), market.growth)
            for choice in plan.choices
        }
        grids.append(tuple(rows.values()))
        for group in groups:
            best = ranked([rows[choice] for choice in group], market.objective)[0]
            choice = next(choice for choice in group if rows[choice] is best)
            starts.append((market, family(market, choice, plan.free), best))
    later = part_of(progress, len(tasks), total)
    refined = iter(run_tasks(_released, starts, executor=executor, progress=later) if starts else [])
    return [(rows, tuple(next(refined) for _ in groups)) for rows in grids]


def _groups(plan: Plan) -> list[list[Choice]]:
    """The choices that differ only in what is free."""
    groups: dict[object, list[Choice]] = {}
    for choice in plan.choices if plan.free else ():
        if choice.clock:
            shared = [value for name, value in choice.clock._asdict().items() if name not in plan.free]
            groups.setdefault((choice.family, choice.driver, *shared), []).append(choice)
    return list(groups.values())


def _on_grid(task: tuple[Market, Family]) -> CalibrationRow:
    return row_of(*task, search(*task))


def _released(task: tuple[Market, Family, CalibrationRow]) -> CalibrationRow:
    market, family, start = task
    if start._place is None:
        return start
    return row_of(market, family, release(market, family, released(start._place, start._clock)))
