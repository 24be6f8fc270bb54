"""Calibration over a grid of kinds, degrees and c, and with n or c free."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from numpy.typing import ArrayLike

from .. import _checks as checks
from .._evaluators import errors
from .._grid import USUAL_INDICES, Point, Progress, grid, package_folder, part_of, run_tasks
from .._reading.options.strike_units import checked_scale
from .._wording import one_of
from .coordinates import Family
from .given import UNSTATED
from .market import OBJECTIVES, Market
from .quotes import select
from .result import CalibrationResult
from .rows import BOUNDARY, FAILED, UNCONVERGED, CalibrationRow, ranked, row_of
from .search import release, search


def calibrate(
    quotes: Any = None,
    *,
    strike: ArrayLike | None = None,
    maturity: ArrayLike | None = None,
    price: ArrayLike | None = None,
    option: ArrayLike | None = None,
    forward: ArrayLike | None = None,
    spot: float | None = None,
    rate: float = UNSTATED,
    dividend: float = UNSTATED,
    c: float | Iterable[float] = (0, 0.25, 0.5, 0.75),
    kinds: str | Iterable[str] = ("I", "II", "III"),
    degrees: float | Iterable[float] = range(6),
    free: str | Iterable[str] = (),
    objective: str = "mape",
    package: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    strike_scale: float | None = None,
    max_left_out: float = 0.5,
) -> CalibrationResult:
    """Fit a, b and theta of a tempered stable Gaussian mixture to options, for each c, kind and degree.

    This is (5.2.2). The search is deterministic, needs no starting values and keeps E[exp(X)] finite.
    Quotes that are zero, expired or outside the no-arbitrage bounds are left out, with a warning; if most
    are, that is an error. There is also a warning if the forwards contradict put-call parity, if a search
    does not converge, or if the best model lies on a boundary.

    Parameters
    ----------
    quotes : a quote file, a DataFrame, or what `read_quotes` gave, with from 3 to 50,000 usable quotes.
    strike, maturity, price, option : arrays that broadcast, in place of `quotes`. By default calls.
    forward : the forward of each quote. Forwards, here or in `quotes`, overrule `spot` and `dividend`.
    spot, rate, dividend : as for `price`, but single numbers. By default those of `quotes`, which may
        have a rate and a yield for each row.
    c, kinds, degrees : indices in [0, 1), types of regulation, and real degrees in [0, 100].
    free : "n", "c" or both. Go on from each kind's best of the grid, with n in [0, 100], c in [0, 0.99].
    objective : "mape", the mean absolute percentage error; or "rmse" in price; or "iv-rmse" in volatility.
    package : the folder that `stochclock generate --spec` wrote, for kinds of your own.
    executor : a `concurrent.futures` executor, to share the work. The results do not depend on it.
    progress : a function that is called with the numbers of tasks done and in all.
    strike_scale : the factor that brings the strikes to the unit of the spot, as for `read_quotes`.
    max_left_out : the share of the quotes, from 0 to 1, that may be left out.

    Returns
    -------
    A record with `rows`, `ranked`, `refined`, `best`, `objective`, `left_out`, `compare()` and `to_dict()`.
    A row has `kind`, `n`, `c`, `params`, `mape_percent`, `rmse`, `iv_rmse`, `model`, `status` and `note`.

    Examples
    --------
    >>> import stochclock as sc
    >>> truth = sc.GaussianMixture(sc.TemperedStable(a=2, b=8, c=0.5, kind="II", n=2), theta=-3)
    >>> terms = dict(spot=100, strike=[80, 95, 105, 120], maturity=[[0.1], [0.5]], rate=0.02)
    >>> best = sc.calibrate(price=sc.price(truth, **terms), **terms, c=0.5, kinds="II", degrees=[0, 2]).best
    >>> best.n, {name: round(value, 6) for name, value in best.params.items()}
    (2.0, {'a': 2.0, 'b': 8.0, 'theta': -3.0})
    """
    one_of("objective", objective, tuple(OBJECTIVES))
    freed = _freed(free)
    folder = package_folder(package)
    points = grid(kinds, degrees, USUAL_INDICES if c is None else c, package=folder)
    arrays = {"strike": strike, "maturity": maturity, "price": price, "option": option, "forward": forward}
    if not 0 <= (most := checks.finite("max_left_out (--max-left-out)", max_left_out)) <= 1:
        raise ValueError(f"max_left_out (--max-left-out) is a share from 0 to 1, not {most:g}")
    selection = select(quotes, arrays, spot, rate, dividend, objective, checked_scale(strike_scale), most)
    for doubt in selection.doubts:
        warnings.warn(doubt, stacklevel=2)

    market = selection.market
    distinct = list(dict.fromkeys(point.canonical for point in points))
    groups: dict[Family, list[int]] = {}
    for place, (kind, n, index) in enumerate(points if freed else ()):
        family = Family(kind, None if "n" in freed else n, None if "c" in freed else index, folder)
        groups.setdefault(family, []).append(place)
    total = len(distinct) + len(groups)

    first, later = part_of(progress, 0, total), part_of(progress, len(distinct), total)
    found = run_tasks(partial(_on_grid, market, folder), distinct, executor=executor, progress=first)
    solved = dict(zip(distinct, found, strict=True))
    rows = [_as_kind(solved[point.canonical], point.kind) for point in points]
    starts = [(family, ranked([rows[i] for i in places], objective)[0]) for family, places in groups.items()]
    refined = (
        run_tasks(partial(_released, market), starts, executor=executor, progress=later) if starts else []
    )
    result = CalibrationResult(tuple(rows), tuple(refined), selection)
    _warn_of_doubts(result)
    return result


def _freed(free: Any) -> set[str]:
    names = [free] if isinstance(free, str) else free
    if not isinstance(names, list | tuple | set | frozenset) or any(name not in ("n", "c") for name in names):
        raise ValueError(f'free must be "n", "c" or a list of both, not {free!r:.60}')
    return set(names)


def _on_grid(market: Market, package: Path | None, point: Point) -> CalibrationRow:
    family = Family(*point, package)
    return row_of(market, family, search(market, family))


def _released(market: Market, task: tuple[Family, CalibrationRow]) -> CalibrationRow:
    family, start = task
    if start._point is None:
        return start
    return row_of(market, family, release(market, family, family.widened(start._point, start.n, start.c)))


def _as_kind(row: CalibrationRow, kind: str) -> CalibrationRow:
    """The row of a model that several kinds share, under the name of one of them."""
    return replace(row, kind=kind, model=row.model and row.model.regulate(kind, row.n))


def _warn_of_doubts(result: CalibrationResult) -> None:
    if result.best.status == FAILED:
        raise errors.AccuracyError(f"no model could be calibrated: {result.best.note}")
    rows = [*result.rows, *result.refined]
    if doubtful := [row for row in rows if row.status in (UNCONVERGED, FAILED)]:
        first = doubtful[0]
        message = (
            f"{len(doubtful)} of {len(rows)} calibrations are in doubt, such as {first._label}: {first.note}"
        )
        warnings.warn(message, errors.AccuracyWarning, stacklevel=3)
    if (best := result.best).status == BOUNDARY:
        warnings.warn(f"the best model ({best._label}) ends on a boundary: {best.note}", stacklevel=3)
