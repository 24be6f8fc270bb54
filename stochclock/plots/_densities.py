"""Densities on a linear and a logarithmic scale."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats, real_array
from .._laws.law import Law
from ._axes import new_figure, plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_POINTS = 600
_MOST_POINTS = 10_000_000
_MOST_LAWS = 1000


def densities(laws: Law | Iterable[Law] | Mapping[str, Law], *, x: ArrayLike | None = None) -> Figure:
    """The densities of `laws`: their middles on a linear scale, and their tails on a logarithmic one.

    The keys of a mapping are the labels. `x` sets the points of both panels. An atom is a stem
    whose height is its probability.

    >>> import stochclock as sc, stochclock.plots
    >>> model = sc.GaussianMixture(sc.InverseGaussian(a=2, b=40), theta=-4)
    >>> figure = sc.plots.densities({f"n = {n}": model.regulate("II", n).at(1) for n in (0, 2)})
    >>> [axes.get_yscale() for axes in figure.axes]
    ['linear', 'log']
    """
    labelled = _labelled(laws)
    given = None if x is None else _checked_points(x)
    figure, panels = new_figure(2)
    for axes, tail in zip(panels, (0.01, 1e-5), strict=True):
        points = _points([law for _, law in labelled], tail) if given is None else given
        for number, (label, law) in enumerate(labelled):
            _draw(axes, law, points, color=f"C{number}", label=label)
        with_atoms = any(law.pmf(law._shift) for _, law in labelled)
        axes.set(xlabel="x", ylabel="density, or probability of an atom" if with_atoms else "density")
    panels[0].set_ylim(bottom=0)
    panels[0].locator_params(axis="x", nbins=6)
    panels[1].set_yscale("log")
    if x is None:
        top = max(np.max(line.get_ydata(), initial=0) for line in panels[1].lines)
        panels[1].set_ylim(max(panels[1].get_ylim()[0], top * 1e-9), top * 2)
    longest = max(len(label) for label, _ in labelled)
    columns = min(len(labelled), max(1, 110 // (longest + 8)))
    entries = [line for line in panels[0].lines if line.get_gid() == "law"]
    figure.legend(
        entries,
        [plain(label) for label, _ in labelled],
        loc="outside upper center",
        ncols=columns,
        frameon=False,
        fontsize=10 if longest < 100 else 7,
    )
    return figure


def _labelled(laws: Any) -> list[tuple[str, Law]]:
    if isinstance(laws, Mapping):
        found: Iterable[tuple[str, Any]] = ((str(label), law) for label, law in laws.items())
    else:
        found = ((repr(law), law) for law in (laws if isinstance(laws, Iterable) else [laws]))
    pairs = list(islice(found, _MOST_LAWS + 1))
    if not 1 <= len(pairs) <= _MOST_LAWS or not all(isinstance(law, Law) for _, law in pairs):
        raise ValueError(f"laws must be from 1 to {_MOST_LAWS:,} laws, such as model.at(1 / 252)")
    return pairs


def _checked_points(x: ArrayLike) -> Floats:
    points = np.sort(real_array("x", x, _MOST_POINTS), None)
    if not (points := points[np.isfinite(points)]).size:
        raise ValueError("x must hold at least one finite number")
    return points


def _points(laws: list[Law], tail: float) -> Floats:
    """Points between the `tail` quantiles, which miss the very centre, where a peak may be infinite."""
    ends = np.array([law.interval(1 - 2 * tail) for law in laws])
    low, high = ends.min(), ends.max()
    margin = 0.04 * (high - low) or max(law.std() for law in laws)
    return np.linspace(low - margin, high + 1.001 * margin, _POINTS)


def _draw(axes: Any, law: Law, points: Floats, *, color: str, label: str) -> None:
    atoms = np.array([law._shift])
    if law._distribution.lattice:
        atoms = np.unique(law.ppf(np.clip(law.cdf(points), 1e-300, 1 - 1e-16)))
        axes.plot([], [], color=color, label=label, gid="law")
    else:
        density = law.pdf(points)
        axes.plot(points, np.where(np.isfinite(density), density, 0), color=color, label=label, gid="law")
    masses = law.pmf(atoms)
    shown = (masses > 1e-12) & (atoms >= points[0]) & (atoms <= points[-1])
    if shown.any():
        axes.vlines(atoms[shown], 0, masses[shown], color=color, linewidth=1)
        axes.plot(atoms[shown], masses[shown], "o", color=color, markersize=4)
