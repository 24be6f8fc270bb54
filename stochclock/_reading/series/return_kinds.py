"""Log-returns from a column of prices, or of returns of any kind, and doubts about which it holds."""

import math

import numpy as np

from ..._arrays import Floats
from .. import names
from ..cells.column import Column
from ..messages import FileError, shown

FEWEST_RETURNS = 5
KINDS = {
    "log": "log-returns",
    "simple": "simple returns",
    "percent": "simple returns in percent",
    "log-percent": "log-returns in percent",
}
_ENOUGH_TO_WANDER = 30
_SIMPLE = names.CHANGE | {"simple", "arithmetic", "pct", "discrete", "holding"}
_CRSP_WORDS = names.group("ret dly mth daily monthly x adj ex exc excess tot total vw ew")


def is_logarithm(words: frozenset[str]) -> bool:
    return bool(words & {"log", "ln"})


def from_prices(column: Column, prices: Floats) -> Floats:
    bad = prices <= 0
    if bad.any():
        remedy = "--returns if the column holds returns"
        good = prices[~bad]
        if len(good) > 2 and np.median(np.abs(np.diff(np.log(good)))) < 0.2:  # returns would leap about
            remedy = f"--missing={prices[np.argmax(bad)]:g} to skip such rows, or --from and --to"
        raise FileError(f"the price {column.at(bad)} is not positive; give {remedy}")
    return np.diff(np.log(prices))


def from_log_prices(column: Column, logarithms: Floats) -> Floats:
    if (sizes := np.abs(logarithms)).max() > 700:
        raise FileError(f"{column.at(np.argmax(sizes))} is too large for the logarithm of a price")
    return np.diff(logarithms)


def kind_shown_by(column: Column, words: frozenset[str]) -> str | None:
    """The kind of returns that the name of a column or its percent signs declare."""
    # Compustat's total returns, `trt1m`, are in percent.
    percent = bool(words & (names.PERCENT | {"trt"})) or column[:100].has_percent_sign.any()
    if is_logarithm(words) or any(word.startswith(("logar", "continuous")) for word in words):
        return "log-percent" if percent else "log"
    is_crsp = bool(words & names.RESEARCH_RETURN) or ("ret" in words and words <= _CRSP_WORDS)
    return "percent" if percent else "simple" if is_crsp or words & _SIMPLE else None


def as_log(column: Column, values: Floats, kind: str) -> Floats:
    """Log-returns, which are not finite where everything or more is lost."""
    values = column.from_percent(values) if "percent" in kind else values
    with np.errstate(all="ignore"):
        return values if kind.startswith("log") else np.log1p(values)


def from_returns(column: Column, values: Floats, kind: str) -> Floats:
    returns = as_log(column, values, kind)
    if (lost := ~np.isfinite(returns)).any():
        row = np.argmax(lost)
        remedy = f"skip such rows with --missing={values[row]:g}, or end before them with --to"
        if kind == "simple" and np.median(np.abs(values)) > 0.2:
            remedy = "the column seems to be in percent, so give --return-kind percent"
        raise FileError(f"the simple return {column.at(row)} loses everything or more; {remedy}")
    return returns


def look_like_prices(returns: Floats) -> bool:
    return bool(returns.min() > 0 and np.median(returns) > 0.5)


def check_scale(column: Column, values: Floats, returns: Floats, per_year: float, doubts: list[str]) -> None:
    """Refuse numbers that are too large to be the fractions for which they were taken."""
    name = shown(column.label)
    if look_like_prices(returns):
        remedy = "if it holds prices, leave out --returns, and any word for returns in its name"
        if abs(np.median(values) - 1) < 0.1:
            remedy = f"if it holds gross returns, subtract 1; {remedy}"
        raise FileError(
            f"column {name} looks like prices or gross returns, as all of it is positive; {remedy}"
        )
    percent = "log-percent" if is_logarithm(names.words(column.label)) else "percent"
    spread = float(np.clip(returns, -1e100, 1e100).std())
    volatility = spread * math.sqrt(per_year)
    message = f"column {name} may be in percent: as fractions its volatility is {volatility:.0%} a year"
    if spread > 0.2 and volatility > 5:
        raise FileError(f"{message}; if so, give --return-kind {percent}")
    if volatility > 5 or (spread > 0.1 and volatility > 2.5):
        doubts.append(f"{message} (--return-kind {percent})")


def doubt_gross_returns(cells: Column, prices: Floats, doubts: list[str]) -> None:
    """Prices wander further than one step. Independent values spread by only 0.71 of their steps."""
    levels = np.log(prices)
    is_near_one = len(levels) >= _ENOUGH_TO_WANDER and abs(np.median(levels)) < 0.1
    if is_near_one and levels.std() < 0.85 * np.diff(levels).std():
        doubts.append(
            f"column {shown(cells.label)} was read as prices, but keeps coming back to 1, as gross returns "
            "do; if it holds those, subtract 1 and give --return-kind simple"
        )
