"""A fitted portfolio's tail against its data."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Floats
from .._fitting.comparison import NORMAL, REGULATED, UNREGULATED
from .._fitting.joint.result import JointFit
from ._axes import new_figure, plain
from ._fits import STYLES

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LOSSES = 1000
_MOST_BARS = 25


def portfolio(result: JointFit, weights: Any = None, *, level: float = 0.99, compare: bool = True) -> Figure:
    """The chance of each loss beside its frequency in the sample, and what each asset adds to the shortfall.

    `result` is what `stochclock.fit_joint` returned, and the `weights` are equal by default. Beside the
    normal law stand the models of `result.compare()`, or without `compare` the best row alone.

    >>> import stochclock as sc, stochclock.plots
    >>> truth = sc.MultivariateMixture(sc.Gamma(a=750, b=750), covariance=[[0.04, 0.02], [0.02, 0.09]])
    >>> result = sc.fit_joint(truth.rvs(500, 1 / 252, 1), dt=1 / 252, c=0.5, kinds="I", degrees=0)
    >>> sc.plots.portfolio(result, [0.7, 0.3]).axes[0].get_yscale()
    'log'
    """
    if not isinstance(result, JointFit):
        raise ValueError(f"result must be what stochclock.fit_joint returned, not {result!r:.60}")
    if (best := result.best) is None:
        raise ValueError("no model could be fitted, so there is nothing to draw")
    weights = result._weights(weights)
    shares = best._model.shortfall_contributions(weights, level, result.dt)
    figure, (tail, bars) = new_figure(2, width=5.4)
    rows = {REGULATED if best.n else UNREGULATED: best._model}
    labels = dict.fromkeys(rows, best._label)
    if compare:
        comparison = result.compare(weights)
        rows = {model.name: model.row._model for model in comparison.models if model.row}
        labels = {model.name: model._label for model in comparison.models}
        figure.suptitle(textwrap.fill(comparison.verdict, 130), fontsize="medium")
    laws = {name: model.portfolio(weights).at(result.dt) for name, model in rows.items()}
    losses = _draw_sample(tail, result._portfolio_returns(weights))
    for name, law in (laws | {NORMAL: result._normal(weights)}).items():
        colour, dashes, _ = STYLES[name]
        tail.plot(losses, law.cdf(-losses), dashes, color=colour, label=plain(labels.get(name, name)))
    tail.axhline(1 - level, color="0.6", linewidth=0.8)
    tail.set(xlabel="loss of the weighted log-returns in one period", ylabel="chance of a greater loss")
    tail.legend(frameon=False, fontsize="small")
    _draw_contributions(bars, result._names, shares)
    bars.set_xlabel(f"contribution to the expected shortfall of {shares.sum():.4g} at {level:g}")
    return figure


def _draw_sample(axes: Any, returns: Floats) -> Floats:
    """The worse half, and the losses at which to draw the laws."""
    worst = -np.sort(returns)[: returns.size // 2 + 1]
    ranks = np.unique(np.geomspace(1, worst.size, _MOST_LOSSES).astype(int))
    axes.plot(worst[ranks - 1], (ranks - 0.5) / returns.size, ".", color="k", markersize=4, label="sample")
    axes.set(yscale="log", ylim=(0.1 / returns.size, 1))
    return np.linspace(worst[-1], worst[0] + 0.1 * np.ptp(worst), 200)


def _draw_contributions(axes: Any, names: list[str], shares: Floats) -> None:
    order = np.argsort(-np.abs(shares))
    shown, rest = order[:_MOST_BARS], order[_MOST_BARS:]
    labels, sizes = [plain(names[place][:30]) for place in shown], list(shares[shown])
    if rest.size:
        labels, sizes = [*labels, f"{rest.size} others"], [*sizes, shares[rest].sum()]
    axes.barh(range(len(sizes)), sizes, tick_label=labels, color="C0")
    axes.invert_yaxis()
    axes.tick_params(axis="y", labelsize="small")
