"""Splits in a series of prices: adjusting for them, or pointing them out."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..._arrays import Floats
from ..._wording import listed
from ..cells.column import Column
from ..cells.dates import Integers, day_text, period_of
from ..messages import FileError, shown
from .split_moves import split_like

_RATIO = re.compile(r"(\d+\.?\d*|\.\d+)(?: ?(?::|/|-?for-?) ?(\d+\.?\d*))?", re.ASCII)
_SUSPECT_FACTOR = 4.5


class Stated(NamedTuple):
    text: str
    instant: int
    ratio: float


def stated_splits(splits: Mapping[Any, float | str] | None, day_first: bool | None) -> list[Stated]:
    """From the argument `splits`."""
    if not isinstance(splits, Mapping | None):
        raise ValueError(f"splits must be a mapping such as {{'2020-08-31': 4}}, not {splits!r:.60}")
    stated = []
    for day, given in (splits or {}).items():
        match = _RATIO.fullmatch(str(given).strip()[:40])
        new, old = (float(match[1]), float(match[2] or 1)) if match else (0, 0)
        if not (new > 0 and old > 0):
            raise ValueError(
                f"splits (--split) takes new shares for old, such as 2, '3:2' or '1:10', not {given!r:.60}"
            )
        stated.append(Stated(str(day), period_of(day, "a day of splits (--split)", day_first)[0], new / old))
    return stated


@dataclass
class Prices:
    """A series of prices, oldest first, whose `moves` are adjusted in place."""

    cells: Column
    instants: Integers | None
    moves: Floats
    notes: list[str]
    doubts: list[str]

    def day(self, step: int) -> str | None:
        return None if self.instants is None else day_text(self.instants[step + 1])

    def event(self, step: int, correction: float) -> str:
        """Such as `2:1 on 2024-01-05 (line 5, from '80.40' to '40.40')`."""
        before, after = map(shown, self.cells.cells[step : step + 2])
        line, day = f"line {self.cells.lines[step + 1]}", self.day(step)
        place = f"{day} ({line}, " if day else f"{line} ("
        return f"{_ratio_text(correction)} on {place}from {before} to {after})"

    def events(self, corrections: Mapping[int, float]) -> str:
        return listed((self.event(*pair) for pair in corrections.items()), most=10)

    def adjust(self, corrections: Mapping[int, float], why: str) -> None:
        if corrections:
            self.notes.append(f"the returns were adjusted for splits {why}: {self.events(corrections)}")
            self.moves[list(corrections)] += list(corrections.values())

    def adjust_as_stated(self, stated: list[Stated]) -> set[int]:
        """The steps that these splits settle."""
        corrections: dict[int, float] = {}
        for text, instant, ratio in stated:
            if self.instants is None:
                raise FileError("--split needs a column of dates, and none was found (--date-column)")
            step = int(np.searchsorted(self.instants, instant)) - 1
            if 0 <= step < len(self.moves):
                corrections[step] = corrections.get(step, 0) + math.log(ratio)
            else:
                self.notes.append(f"the split of {text} lies outside the returns that were read")
        for step, correction in corrections.items():
            if abs(self.moves[step] + correction) > max(abs(self.moves[step]), 0.15):
                raise FileError(
                    f"the prices show no split of {self.event(step, correction)}; --split takes the first "
                    "day at the new price, and new shares for old"
                )
        self.adjust({step: size for step, size in corrections.items() if size}, "as given")
        return set(corrections)

    def suspects(self, settled: set[int], *, is_adjusted: bool) -> dict[int, float]:
        """The moves that look like splits. A vendor's adjusted prices are trusted but for a halving or worse."""
        return {
            step: math.log(ratio)
            for step, ratio in split_like(self.moves).items()
            if step not in settled and not (is_adjusted and 0.5 < ratio < 2)
        }

    def doubt(self, suspects: Mapping[int, float]) -> None:
        if not suspects:
            return
        step, correction = next(iter(suspects.items()))
        what, it = ("a split", "it is one") if len(suspects) == 1 else ("splits", "they all are")
        one_by_one = f" (--split {self.day(step)}={_ratio_text(correction)} states one, and 1:1 denies it)"
        self.doubts.append(
            f"the prices move as in {what} of {self.events(suspects)}, which would spoil the fit; "
            f"if {it}, give --adjust-splits{one_by_one * (self.instants is not None)}"
        )

    def doubt_leap(self, settled: set[int]) -> None:
        """Point out the largest other move, if it is far too large."""
        sizes = np.abs(self.moves)
        sizes[list(settled)] = 0
        step = int(np.argmax(sizes))
        if sizes[step] > max(math.log(_SUSPECT_FACTOR), 10 * np.median(sizes)):
            cells, lines, day = self.cells.cells, self.cells.lines, self.day(step)
            self.doubts.append(
                f"the price leaps from {shown(cells[step])} on line {lines[step]} to {shown(cells[step + 1])} "
                f"on line {lines[step + 1]}{f' ({day})' * bool(day)}: a split, or a slip?"
            )


def _ratio_text(correction: float) -> str:
    ratio = math.exp(min(abs(correction), 100))
    simple = Fraction(ratio).limit_denominator(20)
    pair = [simple.numerator, simple.denominator] if abs(simple / ratio - 1) < 1e-3 else [f"{ratio:.4g}", 1]
    return "{}:{}".format(*(pair if correction >= 0 else pair[::-1]))
