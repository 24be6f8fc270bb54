"""Log-returns from a column of prices, or of returns of any kind, and doubts about which it holds."""

import math

import numpy as np

from .._arrays import Floats
from . import names
from .cells import Column
from .messages import FileError, shown

FEWEST_RETURNS = 5
KINDS = {
    "log": "log-returns",
    "simple": "simple returns",
    "percent": "simple returns in percent",
    "log-percent": "log-returns in percent",
}
_SUSPECT_FACTOR = 4.5
_ENOUGH_TO_WANDER = 30
_SIMPLE = names.CHANGE | {"simple", "arithmetic", "pct", "discrete"}
_CHOICE = "--return-kind log, simple, percent or log-percent"


def is_logarithm(words: frozenset[str]) -> bool:
    return bool(words & {"log", "ln"})


def from_prices(column: Column, prices: Floats) -> Floats:
    bad = prices <= 0
    if bad.any():
        remedy = "--returns if the column holds returns"
        if bad.mean() < 0.2:
            row = np.argmax(bad)
            remedy = f"--missing={prices[row]:g} to skip such rows, or --from and --to; or {remedy}"
        raise FileError(f"the price {column.at(np.argmax(bad))} is not positive; give {remedy}")
    return np.diff(np.log(prices))


def from_log_prices(column: Column, logarithms: Floats) -> Floats:
    if np.abs(logarithms).max() > 700:
        raise FileError(
            f"{column.at(np.argmax(np.abs(logarithms)))} is too large for the logarithm of a price"
        )
    return np.diff(logarithms)


def kind_shown_by(column: Column, words: frozenset[str]) -> str | None:
    """The kind of returns that the name of a column or its percent signs declare."""
    percent = bool(words & names.PERCENT) or "%" in column.cells[0]
    if is_logarithm(words) or any(word.startswith("logar") for word in words):
        return "log-percent" if percent else "log"
    return "percent" if percent else "simple" if words & _SIMPLE else None


def from_returns(column: Column, values: Floats, kind: str) -> Floats:
    signed = np.strings.find(column.cells, "%") >= 0  # these are fractions already
    if "percent" in kind:
        values = np.where(signed, values, values / 100)
    if kind.startswith("log"):
        return values
    if (values <= -1).any():
        raise FileError(
            f"the simple return {column.at(np.argmax(values <= -1))} loses everything or more; "
            f"give {_CHOICE}, or --missing if it marks a gap"
        )
    return np.log1p(values)


def look_like_prices(returns: Floats) -> bool:
    return bool(returns.min() > 0 and np.median(returns) > 0.5)


def check_scale(column: Column, returns: Floats, per_year: float, doubts: list[str]) -> None:
    """Refuse numbers that are too large to be the fractions for which they were taken."""
    name = shown(column.label)
    if look_like_prices(returns):
        raise FileError(
            f"column {name} looks like prices or gross returns, as all of it is positive; "
            f"leave out --returns, or insist with {_CHOICE}"
        )
    spread = float(np.clip(returns, -1e100, 1e100).std())
    volatility = spread * math.sqrt(per_year)
    message = f"column {name} may be in percent: as fractions its volatility is {volatility:.0%} a year"
    if spread > 0.2 and volatility > 5:
        raise FileError(f"{message}; give {_CHOICE}")
    if volatility > 5 or (spread > 0.1 and volatility > 2.5):
        doubts.append(f"{message} (--return-kind)")


def doubt_jumps(cells: Column, returns: Floats, doubts: list[str]) -> None:
    row = int(np.argmax(np.abs(returns)))
    if abs(returns[row]) > max(math.log(_SUSPECT_FACTOR), 10 * np.median(np.abs(returns))):
        doubts.append(
            f"the price leaps from {shown(cells.cells[row])} on line {cells.lines[row]} to "
            f"{shown(cells.cells[row + 1])} on line {cells.lines[row + 1]}: a split, or a slip?"
        )


def doubt_gross_returns(cells: Column, prices: Floats, doubts: list[str]) -> None:
    """Prices wander further than one step. Independent values spread by only 0.71 of their steps."""
    levels = np.log(prices)
    is_near_one = len(levels) >= _ENOUGH_TO_WANDER and abs(np.median(levels)) < 0.1
    if is_near_one and levels.std() < 0.85 * np.diff(levels).std():
        doubts.append(
            f"column {shown(cells.label)} was read as prices, but keeps coming back to 1, as gross returns "
            "do; if it holds those, subtract 1 and give --return-kind simple"
        )
