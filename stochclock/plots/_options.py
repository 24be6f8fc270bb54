"""A calibration: the paper's Figures 8 and 9, and the smiles."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Floats
from .._calibration.result import CalibrationResult
from .._pricing.contracts import checked
from .._pricing.measure import Measure
from .._pricing.prices import risk_neutral
from .._pricing.valuation import valued
from ._axes import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_CURVES = 6
_POINTS = 120


def calibration(result: CalibrationResult) -> Figure:
    """Market against model prices, the smiles, and the risk-neutral densities, for a result of `calibrate`.

    Marks are quotes (dots for calls, crosses for puts) and lines are the best model, at up to 6 maturities.
    The densities are of log(S / forward) after one year, for up to 6 degrees of the best kind and c.

    >>> import stochclock as sc, stochclock.plots
    >>> terms = dict(spot=100, strike=[80, 95, 105, 120], maturity=0.5)
    >>> result = sc.calibrate(price=[21.5, 9.9, 4.8, 1.2], **terms, c=0.5, degrees=0)
    >>> [axes.get_ylabel() for axes in sc.plots.calibration(result).axes]
    ['price', 'implied volatility', 'density']
    """
    if not isinstance(result, CalibrationResult):
        raise ValueError(f"result must be what calibrate returned, not {result!r:.60}")
    figure, (prices, smiles, densities) = new_figure(3)
    _draw_quotes(result, prices, smiles)
    _draw_densities(result, densities)
    figure.suptitle(f"Best model: {result.best._label}; MAPE {result.best.mape_percent:.2f}%")
    return figure


def _draw_quotes(result: CalibrationResult, prices: Any, smiles: Any) -> None:
    assert result.best.model is not None
    quotes, rate = result.compare(), result._selection.market.terms.rate[0]
    days = np.round(quotes["maturity"] * 365, 1)
    for number, day in enumerate(_spread(np.unique(days))):
        color, at_day = f"C{number}", days == day
        forward, maturity = (np.median(quotes[name][at_day]) for name in ("forward", "maturity"))
        strikes = np.linspace(quotes["strike"][at_day].min(), quotes["strike"][at_day].max(), _POINTS)
        for option, marker in (("call", "o"), ("put", "x")):
            if not (here := at_day & (quotes["option"] == option)).any():
                continue
            terms = checked(forward=forward, strike=strikes, maturity=maturity, rate=rate, option=option)
            curve = valued(Measure(result.best.model), terms)
            prices.plot(strikes, curve["price"], color=color, linewidth=1)
            for axes, name in ((prices, "market_price"), (smiles, "market_volatility")):
                axes.plot(quotes["strike"][here], quotes[name][here], marker, color=color, markersize=3.5)
        smiles.plot(
            strikes,
            curve["implied_volatility"],
            color=color,
            linewidth=1,
            label=f"{day:g} day{'s' * bool(day != 1)}",
        )
    prices.set(xlabel="strike", ylabel="price", title="Market and model prices")
    smiles.set(xlabel="strike", ylabel="implied volatility", title="Smiles")
    marked = np.concatenate([line.get_ydata() for line in smiles.lines])
    if (marked := marked[marked > 0]).size and marked.max() > 10 * marked.min():
        smiles.set_yscale("log")  # or one short, deep quote flattens all the rest
    prices.legend(*smiles.get_legend_handles_labels(), frameon=False)


def _draw_densities(result: CalibrationResult, axes: Any) -> None:
    best = result.best
    nearest = min((row.c for row in result.rows), key=lambda c: abs(c - best.c))
    others = [row for row in result.rows if (row.kind, row.c) == (best.kind, nearest) and row is not best]
    others.sort(key=lambda row: row.n)
    shown = [others[int(place)] for place in _spread(np.arange(len(others), dtype=float), _MOST_CURVES - 1)]
    laws = [(row, risk_neutral(row.model).at(1)) for row in (*shown, best) if row.model]
    x = np.linspace(*laws[-1][1].interval(0.99), 2 * _POINTS)
    for row, law in laws:
        style = {"color": "black", "linewidth": 1.6} if row is best else {"linewidth": 1}
        axes.plot(x, law.pdf(x), label=row._label, **style)
    axes.set(xlabel="log(S / forward) after one year", ylabel="density", title="Risk-neutral densities")
    axes.legend(frameon=False, fontsize="small")


def _spread(values: Floats, most: int = _MOST_CURVES) -> Floats:
    return values[np.linspace(0, values.size - 1, min(most, values.size)).round().astype(int)]
