"""How well fitted models describe their sample."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .._arrays import Floats
from .._fitting.comparison import NIG, NORMAL, REGULATED, STUDENT, UNREGULATED, ComparedModel
from .._fitting.families import CONTRAST
from .._fitting.result import FitResult
from .._fitting.rows import FitRow
from ._axes import new_figure, plain
from ._smoothing import kernel_density, silverman_bandwidth

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS = 600
_MOST_QUANTILES = 500
_MOST_COLOURS = 10
_MARKERS = "os^Dv<>"
_DASHES = ("-", "--", ":", "-.")
STYLES = {  # in colours that the curves by c do not take
    REGULATED: ("C4", "-", "o"),
    UNREGULATED: ("C9", "--", "+"),
    NIG: ("C5", "--", "s"),
    STUDENT: ("C8", "-.", "^"),
    NORMAL: ("0.45", "-", "."),
}


class Curve(NamedTuple):
    label: str
    law: Any  # with logpdf and ppf
    colour: str
    dashes: str
    marker: str


def fit(result: FitResult, *, compare: bool = True) -> Figure:
    """Four panels on what `stochclock.fit` returned, under the verdict on what regulation gains.

    They show log-likelihood against degree, a QQ plot, and densities beside the Silverman kernel estimate, on a
    linear and on a logarithmic scale. Beside the best row stand the models of `result.compare()`, or
    without `compare` the same model unregulated.

    >>> import stochclock as sc, stochclock.plots
    >>> returns = sc.GaussianMixture.nig(alpha=40, beta=-5, delta=2).at(1 / 252).rvs(300, random_state=1)
    >>> figure = sc.plots.fit(sc.fit(returns, dt=1 / 252, c=0.5, kinds="II", degrees=range(3)))
    >>> [axes.get_ylabel() for axes in figure.axes]
    ['log-likelihood', 'sample quantile', 'density', 'density']
    """
    if not isinstance(result, FitResult):
        raise ValueError(f"result must be what stochclock.fit returned, not {result!r:.60}")
    returns, rows = result._returns, compared_rows(result)
    figure, (profile, quantiles, middle, tails) = new_figure(2, rows=2, width=5.6)
    draw_likelihoods(profile, result, "lower right" if compare else "best")
    curves = curves_of(rows)
    if compare:
        comparison = result.compare()
        curves = [Curve(_label(model), model._law, *STYLES[model.name]) for model in comparison.models]
        _draw_maxima(profile, result, comparison.models, curves)
        curves = [curve for curve in curves if curve.label != NIG]  # it would hide the unregulated model
        if not any(model.row is rows[0] for model in comparison.models):
            curves.insert(0, Curve(f"best of the ranking: {rows[0]._label}", rows[0]._law(), "k", ":", "x"))
        figure.suptitle(plain(textwrap.fill(comparison.verdict, 135)), fontsize=10)
    _draw_quantiles(quantiles, returns, curves)
    draw_densities(middle, tails, returns, curves)
    # One legend below the panels, as the names are too long to fit beside a peak.
    middle.get_legend().remove()
    (estimate, *lines), labels = middle.get_legend_handles_labels()
    handles: list[Any] = [estimate, *zip(lines, quantiles.lines[1:], strict=True)]
    figure.legend(
        handles, labels, loc="outside lower center", ncols=3, frameon=False, fontsize=9, handlelength=3
    )
    return figure


def curves_of(rows: Sequence[FitRow]) -> list[Curve]:
    return [Curve(row._label, row._law(), f"C{i}", _DASHES[i], "o+x"[i]) for i, row in enumerate(rows)]


def compared_rows(result: FitResult) -> list[FitRow]:
    """The best row, then for its c the best of each sort: regulated, unregulated, and the contrast model."""
    if (best := result.best) is None:
        raise ValueError("no model could be fitted, so there is nothing to plot")
    by_sort: dict[tuple[str, bool], FitRow] = {}
    for row in (best, *result.ranked):
        if row.c == best.c and row.loglik is not None:
            by_sort.setdefault((row.family, row.n == 0), row)
    return list(by_sort.values())


def draw_likelihoods(axes: Any, result: FitResult, legend: str = "best") -> None:
    """A line for each c and kind. The colour tells the index where there are several, and else the kind."""
    lines: dict[tuple[float | None, str], list[FitRow]] = {}
    for row in sorted(result.rows, key=lambda row: row.n):
        if row.family != CONTRAST:
            lines.setdefault((row.c, row.kind), []).append(row)
        elif row.loglik is not None:
            axes.axhline(row.loglik, color="0.4", linestyle=":", label=row._label)
    indices, kinds = (list(dict.fromkeys(names)) for names in zip(*lines, strict=True))
    several = len(indices) > 1
    for order, kind in enumerate(kinds):
        dashes = _DASHES[order % len(_DASHES)]
        marker = {"marker": _MARKERS[order % len(_MARKERS)], "markersize": 3.5, "linewidth": 1.2}
        axes.plot(
            [], ls=dashes, color="0.3" if several else f"C{order}", label=plain(f"type {kind}"), **marker
        )
        for place, c in enumerate(indices):
            rows, color = lines[c, kind], f"C{place if several else order}"
            axes.plot(*_profile(rows), ls=dashes, color=color, **marker)
            doubtful = [row for row in rows if row.status == "doubtful"]
            axes.plot(*_profile(doubtful), ls="", color=color, mfc="white", **marker)
    for place, c in enumerate(indices if several and len(indices) <= _MOST_COLOURS else []):
        axes.plot([], color=f"C{place}", linewidth=4, label=f"c = {c:g}")
    if any(row.status == "doubtful" for row in result.rows):
        axes.plot([], "o", color="0.3", mfc="white", markersize=4, label="in doubt")
    if (best := result.best) and best.loglik is not None:
        axes.plot(best.n, best.loglik, "k*", markersize=11, label="best")
        span = 4 * (best.loglik - np.nanmedian(_profile(result.rows)[1]))
        if several and 0 < span < best.loglik - axes.get_ylim()[0]:  # or the worst fits flatten the rest
            axes.set_ylim(best.loglik - span, best.loglik + span / 20)
    axes.legend(fontsize=8, ncols=2 if several else 1, edgecolor="none", loc=legend)
    axes.set(xlabel="degree n", ylabel="log-likelihood")
    axes.ticklabel_format(useOffset=False)


def _label(model: ComparedModel) -> str:
    return f"{model._label}, by likelihood" if model.name in (REGULATED, UNREGULATED) else model._label


def _draw_maxima(
    axes: Any, result: FitResult, models: Sequence[ComparedModel], curves: Sequence[Curve]
) -> None:
    """A level for each greatest likelihood, on a scale that shows the gaps between them.

    The rise of a curve by moments is mostly that of a poor estimate, and no gain of regulation.
    """
    assert result.best and result.best.loglik is not None
    heights = [result.best.loglik, *(model.loglik for model in models if model.name != NORMAL)]
    span = max(np.ptp(heights), 4)
    low, high = min(heights) - 1.5 * span, max(heights) + span / 6
    axes.set_ylim(low, high)
    shown = [(model, curve) for model, curve in zip(models, curves, strict=True) if low < model.loglik < high]
    room = math.inf
    for model, curve in sorted(shown, key=lambda pair: -pair[0].loglik):
        axes.axhline(model.loglik, color=curve.colour, linestyle=curve.dashes, linewidth=1.2, zorder=1.8)
        room = min(model.loglik, room - (high - low) / 22)  # names keep clear of each other
        place = {"transform": axes.get_yaxis_transform(), "va": "center", "fontsize": 8}
        axes.text(1.01, room, plain(model.name), color=curve.colour, **place)
    method = "maximum likelihood" if result._problem.maximising else "moments"
    axes.set_title(f"curves by {method}; levels by maximum likelihood", fontsize=9)


def draw_densities(middle: Any, tails: Any, returns: Floats, curves: Sequence[Curve]) -> None:
    """The bulk of the sample on a linear scale, and all of it on a logarithmic one."""
    bandwidth = silverman_bandwidth(returns)
    for axes, share in ((middle, 0.015), (tails, 0.0)):
        low, high = np.quantile(returns, [share, 1 - share])
        points = np.linspace(low - 3 * bandwidth, high + 3.001 * bandwidth, _POINTS)
        estimate = kernel_density(returns, points)
        axes.fill_between(points, estimate, color="0.85", edgecolor="0.5", label="kernel estimate")
        top = estimate.max()
        for label, law, colour, dashes, _ in curves:
            density = np.exp(law.logpdf(points))
            axes.plot(points, density, dashes, color=colour, linewidth=1.2, label=plain(label))
            top = max(top, min(density.max(), 3 * estimate.max()))  # a pole must not flatten the rest
        axes.set(xlabel="log-return", ylabel="density", xlim=points[[0, -1]])
        axes.locator_params("x", nbins=7)
        if share:
            axes.set_ylim(0, 1.05 * top)
        else:
            axes.set(yscale="log", ylim=(1e-3 / (returns.size * bandwidth), 2 * top))
    middle.legend(frameon=False, fontsize=8, loc="upper left")


def _draw_quantiles(axes: Any, returns: Floats, curves: Sequence[Curve]) -> None:
    """Of a large sample, the extremes and a selection of the rest."""
    count = returns.size
    ranks = np.arange(count)
    if count > _MOST_QUANTILES:
        lower = np.geomspace(1, count / 2, _MOST_QUANTILES // 2).astype(int) - 1
        ranks = np.union1d(lower, count - 1 - lower)
    observed = np.sort(returns)[ranks]
    axes.axline((observed[0], observed[0]), slope=1, color="0.5", linewidth=1)
    for number, (_, law, colour, _, marker) in enumerate(curves):
        style = {"color": colour, "markersize": 4, "mfc": "none", "zorder": 9 - number}
        axes.plot(law.ppf((ranks + 0.5) / count), observed, marker, **style)
    axes.set(xlabel="model quantile", ylabel="sample quantile")


def _profile(rows: Sequence[FitRow]) -> tuple[list[float], list[float]]:
    """Degrees and log-likelihoods, with a gap at each failed row."""
    return [row.n for row in rows], [np.nan if row.loglik is None else row.loglik for row in rows]
