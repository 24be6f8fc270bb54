"""A calibration: the paper's Figures 8 and 9, and the smiles."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._arrays import Floats, Indices
from .._calibration.market import DAYS, OBJECTIVES
from .._calibration.report import TITLES, misfit_text
from .._calibration.result import CalibrationResult
from .._calibration.rows import CalibrationRow
from .._models.neutral import risk_neutral
from .._models.process import Process
from .._pricing.contracts import checked
from .._pricing.measure import Measure
from .._pricing.valuation import valued
from ._axes import new_figure, plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_EXPIRIES = 10  # the colours of the usual cycle
_MOST_MARKS = 40  # of one expiry at full size
_MOST_DENSITIES = 6
_POINTS = 120
_MARKERS = {"call": "o", "put": "x"}


def calibration(result: CalibrationResult, days: ArrayLike | None = None) -> Figure:
    """Market against model prices, the smiles, and the risk-neutral densities, for a result of `calibrate`.

    Marks are quotes and lines are the best model; dashed lines are the fits of `each_expiry`. It shows the
    expiries nearest to `days`, by default all of them or 10 spread over them. The densities are of
    log(S / forward), for the best model, other degrees of it, and the best of each other family.

    >>> import stochclock as sc, stochclock.plots
    >>> terms = dict(spot=100, strike=[80, 95, 105, 120], maturity=0.5)
    >>> result = sc.calibrate(price=[21.5, 9.9, 4.8, 1.2], **terms, c=0.5, degrees=0)
    >>> [axes.get_ylabel() for axes in sc.plots.calibration(result).axes]
    ['price', 'implied volatility', 'density']
    """
    if not isinstance(result, CalibrationResult):
        raise ValueError(f"result must be what calibrate returned, not {result!r:.60}")
    shown, count = _chosen(result, days), len(result._selection.market.expiries)
    figure, (prices, smiles, densities) = new_figure(3)
    figure.set_figheight(5.2)
    _draw_quotes(result, shown, prices, smiles)
    _draw_densities(result, densities)
    _legend(prices)
    _legend(
        smiles, title="All expiries" if len(shown) == count else f"{len(shown)} of {count} expiries", ncols=3
    )
    _legend(densities)
    misfit = misfit_text(getattr(result.best, OBJECTIVES[result.objective]), result.objective)
    figure.suptitle(plain(f"Best model by {TITLES[result.objective]} ({misfit}): {result.best._label}"))
    return figure


def _chosen(result: CalibrationResult, days: ArrayLike | None) -> list[Indices]:
    """The positions of the quotes of each expiry to show."""
    market = result._selection.market
    quoted = np.array([market.terms.maturity[own[0]] * DAYS for own in market.expiries])
    if days is None:
        return [market.expiries[place] for place in _spread(quoted.size, _MOST_EXPIRIES)]
    wanted = checks.reals("days", days).ravel()
    if not 0 < wanted.size <= _MOST_EXPIRIES or not np.isfinite(wanted).all():
        raise ValueError(f"days must hold from 1 to {_MOST_EXPIRIES} finite numbers")
    return [market.expiries[place] for place in np.unique(np.abs(quoted - wanted[:, None]).argmin(axis=1))]


def _draw_quotes(result: CalibrationResult, shown: list[Indices], prices: Any, smiles: Any) -> None:
    assert result.best.model is not None
    quotes, rates = result.compare(), result._selection.market.terms.rate
    own_models = {own._head["maturity"]: own.best.model for own in result.each_expiry}
    for number, own in enumerate(shown):
        forward, maturity, rate = (
            np.median(column[own]) for column in (quotes["forward"], quotes["maturity"], rates)
        )
        terms, style = {"forward": forward, "maturity": maturity, "rate": rate}, {"color": f"C{number}"}
        size = 3.5 if own.size <= _MOST_MARKS else 2
        for option, marker in _MARKERS.items():
            if (here := own[quotes["option"][own] == option]).size:
                strikes = _between(quotes["strike"][here])
                curve = _curve(result.best.model, strikes, terms | {"option": option})
                prices.plot(strikes, curve["price"], linewidth=1, **style)
                for axes, name in ((prices, "market_price"), (smiles, "market_volatility")):
                    axes.plot(
                        quotes["strike"][here],
                        quotes[name][here],
                        marker,
                        markersize=size,
                        alpha=0.7,
                        **style,
                    )
        strikes, day = _between(quotes["strike"][own]), round(maturity * DAYS, 1)
        smile = _curve(result.best.model, strikes, terms)["implied_volatility"]
        smiles.plot(strikes, smile, linewidth=1, label=f"{day:g} day{'s' * bool(day != 1)}", **style)
        if model := own_models.get(maturity):
            smiles.plot(
                strikes, _curve(model, strikes, terms)["implied_volatility"], "--", linewidth=1, **style
            )

    key = {f"quoted {option}s": marker for option, marker in _MARKERS.items() if option in quotes["option"]}
    key |= {"best model": "-"} | ({"each expiry by itself (smiles)": "--"} if own_models else {})
    for label, marker in key.items():
        prices.plot([], [], marker, color="0.3", linewidth=1, markersize=4, label=label)
    prices.set(xlabel="strike", ylabel="price", title="Market and model prices")
    smiles.set(xlabel="strike", ylabel="implied volatility", title="Smiles")
    marked = np.concatenate([line.get_ydata() for line in smiles.lines])
    if (marked := marked[marked > 0]).size and marked.max() > 10 * marked.min():
        smiles.set_yscale("log")  # or one short, deep quote flattens all the rest


def _between(strikes: Floats) -> Floats:
    return np.linspace(strikes.min(), strikes.max(), _POINTS)


def _curve(model: Process, strikes: Floats, terms: dict[str, Any]) -> dict[str, Any]:
    return valued(Measure(model), checked(strike=strikes, **terms))


def _draw_densities(result: CalibrationResult, axes: Any) -> None:
    rows = [*_rivals(result), result.best]
    # Only a Levy model is sure to have an exponential moment beyond the quoted maturities.
    is_levy = all(row.family == "levy" for row in rows)
    t = 1.0 if is_levy else min(1.0, result._selection.market.scales.longest)
    laws = [(row, risk_neutral(row.model).at(t)) for row in rows if row.model]
    low, high = laws[-1][1].interval(0.99)
    x = np.linspace(low, high, 2 * _POINTS)
    for row, law in laws:
        style = {"color": "black", "linewidth": 1.6} if row is result.best else {"linewidth": 1}
        label = row._label if is_levy or row.family != "levy" else f"levy, {row._label}"
        axes.plot(x, law.pdf(x), label=plain(label), **style)
    after = "one year" if t == 1 else f"{t * DAYS:.4g} days"
    axes.set(xlabel=f"log(S / forward) after {after}", ylabel="density", title="Risk-neutral densities")


def _rivals(result: CalibrationResult) -> list[CalibrationRow]:
    """The best of each other family, and other degrees of the best model."""
    best = result.best
    others = {row.family: row for row in reversed(result.ranked) if row.family != best.family}
    own = [row for row in result.rows if (row.family, row.kind) == (best.family, best.kind)]
    nearest = min(own, key=lambda row: abs((row.c or 0) - (best.c or 0))).c
    degrees = sorted((row for row in own if row.c == nearest and row is not best), key=lambda row: row.n)
    return [
        *others.values(),
        *(degrees[place] for place in _spread(len(degrees), _MOST_DENSITIES - 1 - len(others))),
    ]


def _legend(axes: Any, **options: Any) -> None:
    """Below the axes, where it covers no curve."""
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.16), frameon=False, fontsize="small", **options)


def _spread(count: int, most: int) -> Indices:
    return np.linspace(0, count - 1, min(most, count)).round().astype(int)
