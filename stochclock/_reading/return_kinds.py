"""Log-returns from a column of prices, or of returns of any kind."""

import math

import numpy as np
from numpy.typing import NDArray

from . import names
from .cells import Column
from .messages import FileError, shown

Floats = NDArray[np.float64]

KINDS = {
    "log": "log-returns",
    "simple": "simple returns",
    "percent": "simple returns in percent",
    "log-percent": "log-returns in percent",
}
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


def check_scale(column: Column, returns: Floats, per_year: float, doubts: list[str]) -> None:
    """Refuse numbers that are too large to be the fractions for which they were taken."""
    name = shown(column.label)
    if returns.min() > 0 and np.median(returns) > 0.5:
        raise FileError(
            f"column {name} looks like prices or gross returns, as all of it is positive; "
            f"leave out --returns, or insist with {_CHOICE}"
        )
    spread = float(np.clip(returns, -1e100, 1e100).std())
    volatility = spread * math.sqrt(per_year)
    message = f"column {name} may be in percent: as fractions its volatility is {volatility:.0%} a year"
    if spread > 0.2 and volatility > 5:
        raise FileError(f"{message}; give {_CHOICE}")
    if spread > 0.1 and volatility > 2.5:
        doubts.append(f"{message} (--return-kind)")
