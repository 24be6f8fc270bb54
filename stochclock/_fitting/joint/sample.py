"""A checked table of log-returns, with a row for each period and a column for each asset."""

import math
import os
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ... import _checks as checks
from ..._arrays import Floats, product, real_array
from ..._models import assets
from ..._reading.series.alignment import LACKING
from ..._reading.series.rows import EMPTY
from ..._wording import counted
from ..sample import checked_dt, checked_returns, is_read


@dataclass(frozen=True, eq=False)
class JointSample:
    """`covariance` is divided by the number of periods, and so is the normal law's estimate."""

    returns: Floats
    dt: float
    names: assets.Names
    lacking: int  # periods that were left out, as some assets lack them
    mean: Floats
    covariance: Floats

    @property
    def estimated(self) -> int:
        return parameter_count(self.mean.size)

    @cached_property
    def root(self) -> Floats:
        return np.asarray(np.linalg.cholesky(self.covariance), float)

    @property
    def normal_loglik(self) -> float:
        days, count = self.returns.shape
        return (
            -days / 2 * (count * (1 + math.log(2 * math.pi)) + float(np.linalg.slogdet(self.covariance)[1]))
        )


def parameter_count(count: int) -> int:
    """mu, theta and the covariance, and the clock's shape. Its scale is the covariance's."""
    return 2 * count + count * (count + 1) // 2 + 1


def checked_sample(returns: Any, dt: float | None) -> JointSample:
    names, lacking = None, 0
    if is_read(returns):
        names, lacking = (
            returns.columns,
            sum(len(returns.skipped.get(why, ())) for why in (LACKING, EMPTY)),
        )
        returns, dt = returns.returns, returns.dt if dt is None else dt
    elif len(getattr(returns, "shape", ())) == 2 and (names := assets.labels_of(returns)):
        returns = _numbers_of(returns, names)
    if isinstance(returns, str | os.PathLike):
        raise ValueError(
            "returns must be numbers, not a file: read one with read_returns(file, columns=[...])"
        )
    table = real_array("returns", returns, checks.MOST_VALUES)
    table = table[:, None] if table.ndim == 1 else table
    if table.ndim != 2 or not table.size:
        raise ValueError(
            f"returns must have a row for each day and a column for each asset, not shape {table.shape}"
        )
    count = table.shape[1]
    if count > assets.MOST_ASSETS >= len(table):
        raise ValueError(
            f"returns has {count:,} assets in its columns, and the limit is {assets.MOST_ASSETS}; transpose it?"
        )
    assets.require_few(count)
    names = assets.checked_names(names if names and len(names) == count else None, count)
    if (places := np.flatnonzero(np.isinf(table).any(axis=0))).size:
        raise ValueError(
            f"returns must be finite, but asset {assets.shown_assets(places[:1], names)} has an infinite one"
        )
    gaps = np.isnan(table)
    table = table[~gaps.any(axis=1)]
    _require_enough(len(table), count, gaps.sum(axis=0), names)
    for place, column in enumerate(table.T):
        try:
            checked_returns(column)
        except ValueError as error:
            raise ValueError(f"asset {assets.shown_assets([place], names)}: {error}") from None
    table.flags.writeable = False
    mean = table.mean(axis=0)
    centred = table - mean
    covariance = assets.checked_covariance(
        product(centred.T, centred) / len(table), names, "the returns' covariance"
    )
    return JointSample(table, checked_dt(dt), names, lacking + len(gaps) - len(table), mean, covariance)


def _numbers_of(frame: Any, names: tuple[str, ...]) -> Floats:
    """Column by column, since a whole frame may turn its dates into numbers."""
    assets.checked_names(names, len(names))
    columns = [
        real_array(f"the column {checks.shown(name)} of returns", frame[key], checks.MOST_VALUES)
        for name, key in zip(names, assets.keys_of(frame), strict=True)
    ]
    return np.column_stack(columns)


def _require_enough(days: int, count: int, gaps: Floats, names: assets.Names) -> None:
    if days >= (needed := parameter_count(count)):
        return
    worst = int(np.argmax(gaps))
    cause = f"; asset {assets.shown_assets([worst], names)} lacks {gaps[worst]:,} days" * bool(gaps[worst])
    raise ValueError(
        f"there are fewer days than parameters: {counted(count, 'asset')} need {needed:,}, and all of them have "
        f"returns on only {counted(days, 'day')}{cause}"
    )
