"""What the three kinds of regulation do: the paper's Figures 1 to 3."""

from __future__ import annotations

import math
from collections.abc import Iterable
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import expit

from .. import _checks as checks
from .._evaluators import kernels
from .._grid import HIGHEST_DEGREE
from ._axes import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_DEGREES = (1, 2, 3, 4, 5)
_MOST_CURVES = 1000


def multipliers(degrees: float | Iterable[float] = _DEGREES) -> Figure:
    """Figure 1: the probability that regulation leaves a jump over z times its largest possible size.

    The curves of types I and II are inverses of each other. `degrees` lie in (0, 100].

    >>> import stochclock.plots
    >>> [axes.get_title() for axes in stochclock.plots.multipliers().axes]
    ['type I', 'type II', 'type III']
    """
    degrees = _checked(degrees)
    figure, panels = new_figure(len(kernels.KINDS), width=3.6, sharey=True)
    p = np.concatenate([[0], expit(np.linspace(-14, 14, 600)), [1]])
    for axes, kind in zip(panels, kernels.KINDS, strict=True):
        for n in degrees:
            z = kernels.multiplier_quantile(p, n, kind) / kernels.largest_multiplier(n, kind)
            axes.plot(z, 1 - p, label=f"n = {n:g}")
        axes.set(title=f"type {kind}", xlabel="z", xlim=(0, 1), ylim=(0, 1))
    panels[0].set_ylabel("P(V > z max V)")
    panels[-1].legend(frameon=False)
    return figure


def enlargement(largest_degree: float = 5) -> Figure:
    """Figure 2: the factors by which regulation multiplies a clock's skewness and excess kurtosis.

    `largest_degree` lies in (0, 100].

    >>> import stochclock.plots
    >>> [axes.get_title() for axes in stochclock.plots.enlargement().axes]
    ['skewness', 'excess kurtosis']
    """
    degrees = np.linspace(0, _degree("largest_degree", largest_degree), 61)
    figure, panels = new_figure(2)
    factors = {"skewness": kernels.skewness_factor, "excess kurtosis": kernels.kurtosis_factor}
    for axes, (title, factor) in zip(panels, factors.items(), strict=True):
        for kind in kernels.KINDS:
            axes.plot(degrees, [factor(n, kind) for n in degrees], label=f"type {kind}")
        axes.set(
            title=title, xlabel="degree n", ylabel="factor", yscale="log" if largest_degree > 8 else "linear"
        )
        axes.margins(x=0)
    panels[0].legend(frameon=False)
    return figure


def jump_sizes(degrees: float | Iterable[float] = _DEGREES) -> Figure:
    """Figure 3: the density of a regulated Poisson clock's jumps, scaled so that its variance stays fixed.

    A dot marks the largest jump. `degrees` lie in (0, 100].

    >>> import stochclock.plots
    >>> len(stochclock.plots.jump_sizes([1, 2.5]).axes)
    3
    """
    degrees = _checked(degrees)
    figure, panels = new_figure(len(kernels.KINDS), width=3.6, sharey=True)
    fractions = expit(np.linspace(-12, 12, 600))
    for axes, kind in zip(panels, kernels.KINDS, strict=True):
        for n in degrees:
            b = _root_mean_square(n, kind)
            v = fractions * kernels.largest_multiplier(n, kind)
            (line,) = axes.plot(v / b, b * kernels.multiplier_density(v, n, kind), label=f"n = {n:g}")
            axes.plot(v[-1] / b, 0, "o", color=line.get_color(), markersize=4, clip_on=False)
        axes.set(title=f"type {kind}", xlabel="jump size", ylim=(0, 1.5))
        axes.set_xlim(left=0)
    panels[0].set_ylabel("density")
    panels[-1].legend(frameon=False)
    return figure


def _root_mean_square(n: float, kind: str) -> float:
    """Of the multiplier, whose square underflows for type III at a high degree."""
    largest = kernels.largest_multiplier(n, kind)
    return float(largest * math.sqrt(kernels.average(lambda v: (v / largest) ** 2, n, kind)))


def _checked(degrees: float | Iterable[float]) -> list[float]:
    given = islice(degrees, _MOST_CURVES + 1) if isinstance(degrees, Iterable) else [degrees]
    if not 1 <= len(values := list(given)) <= _MOST_CURVES:
        raise ValueError(f"degrees must hold from 1 to {_MOST_CURVES:,} degrees")
    return [_degree("degrees", n) for n in values]


def _degree(name: str, value: float) -> float:
    if (n := checks.positive(name, value)) > HIGHEST_DEGREE:
        raise ValueError(f"{name} must lie in (0, {HIGHEST_DEGREE:g}], not {n:g}")
    return n
