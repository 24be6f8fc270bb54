"""Tables 1 to 4 as printed."""

import csv
from importlib.resources import files
from typing import NamedTuple

from .._fitting.families import CONTRAST, CONTRAST_KIND, JUMP_DIFFUSION, TEMPERED_STABLE, Candidate, Params
from .._fitting.sample import Moments


class Market(NamedTuple):
    """`first` and `last` are the days of the closes that give the paper's sample."""

    key: str
    title: str
    first: str
    last: str
    table: int  # of its tempered stable models
    letter: str  # of its part of Table 2 and of Figures 6 and 7


MARKETS = (
    Market("sp500", "S&P 500", "2020-01-02", "2020-12-31", 3, "a"),
    Market("btc", "Bitcoin", "2020-01-01", "2021-01-01", 4, "b"),
)


class PrintedRow(NamedTuple):
    candidate: Candidate
    params: Params
    loglik: float
    mark: str  # "best overall", "best of kind" or ""


def printed_sample(market: Market) -> tuple[float, Moments]:
    """The periods in a year, and Table 1."""
    (line,) = _lines("sample_moments", market)
    return float(line["per_year"]), Moments(*(float(line[name]) for name in Moments._fields))


def printed_blocks(market: Market) -> dict[float | None, list[PrintedRow]]:
    """The rows that compete with each other, by their c: None for the jump diffusions."""
    blocks: dict[float | None, list[PrintedRow]] = {}
    for line in _lines("jump_diffusion", market) + _lines("tempered_stable", market):
        c = float(line["c"]) if "c" in line else None
        family = (
            CONTRAST if line["kind"] == CONTRAST_KIND else JUMP_DIFFUSION if c is None else TEMPERED_STABLE
        )
        candidate = Candidate(family, line["kind"], float(line["n"] or 0), c)
        params = {
            name: float(line[name]) for name in line if name in ("lam", "a", "b", "mu", "sigma", "theta")
        }
        blocks.setdefault(c, []).append(PrintedRow(candidate, params, float(line["pll"]), line["mark"]))
    return blocks


def _lines(name: str, market: Market) -> list[dict[str, str]]:
    text = (files("stochclock") / "_paper" / f"{name}.csv").read_text(encoding="utf-8")
    return [line for line in csv.DictReader(text.splitlines()) if line["data"] == market.key]
