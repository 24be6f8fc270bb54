"""Simulated paths."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._arrays import Floats
from .._models.process import Process
from .._sampling.draws import Seed
from ._axes import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LINES = 1000


def paths(process: Process, times: ArrayLike, *, n_paths: int = 5, rng: Seed = None) -> Figure:
    """`n_paths` paths, at most 1,000, of a clock or a model, drawn as by `process.paths`.

    >>> import numpy as np, stochclock as sc, stochclock.plots
    >>> figure = sc.plots.paths(sc.Gamma(a=20, b=20), np.linspace(0, 1, 253), n_paths=3, rng=1)
    >>> len(figure.axes[0].lines)
    3
    """
    if not isinstance(process, Process):
        raise ValueError(
            f"process must be a clock or a model, not the {type(process).__name__} {process!r:.60}"
        )
    values = process.paths(times, checks.whole("n_paths", n_paths, 1, _MOST_LINES), rng)
    return path_lines(np.asarray(times, float), values, label="value")


def path_lines(times: Floats, values: Floats, *, label: str) -> Figure:
    """The first rows of `values` as step functions, since a path moves by jumps."""
    figure, (axes,) = new_figure(width=8)
    shown = values[:_MOST_LINES]
    axes.step(times, shown.T, where="post", linewidth=1, alpha=1 if len(shown) <= 10 else 0.4)
    axes.set(xlabel="time", ylabel=label)
    axes.margins(x=0)
    return figure
