"""A file as runs of data rows, each below the text or the empty row that ends the run before it."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

from ..cells.column import Row, is_missing
from ..cells.kinds import VALUES, kind_of
from .layout import Pattern, spans, values_in

MAX_TEXT_ROWS = 100_000
MOST_BREAKS = 500  # any more are the style of a file, unless they bring a header
KEPT = 200  # rows at either end of a run

_SHORTEST = 3  # rows in a run that an empty row ends; otherwise a double-spaced file would fall apart
_has_digit = re.compile(r"\d").search


@dataclass
class Run:
    lead: list[Row]  # the text above
    follows_blank: bool
    first: list[Row] = field(default_factory=list)
    last: deque[Row] = field(default_factory=lambda: deque(maxlen=KEPT))  # of those after `first`

    @property
    def rows(self) -> list[Row]:
        """Those at both ends."""
        return [*self.first, *self.last]

    @cached_property
    def pattern(self) -> Pattern:
        return max((values_in(cells) for _, cells in self.first[:5]), key=len)

    @cached_property
    def header(self) -> list[Row]:
        """The rows of the lead that may name the columns."""
        return [row for row in self.lead[-8:] if spans(row[1], self.pattern)]

    @cached_property
    def caption(self) -> list[Row]:
        return [row for row in self.lead if row not in self.header]


def runs_of(rows: Iterable[Row]) -> Iterator[Run]:
    run, lead, is_blank = Run([], False), list[Row](), False
    width = left = right = -1  # of the usual row, and its outermost values
    texts = gaps = 0
    for row in rows:
        cells = row[1]
        # Millions of rows must pass on a glance.
        if not (len(cells) == width and _has_digit(cells[left]) and _has_digit(cells[right])):
            if all(map(is_missing, cells)):
                is_blank = is_blank or not any(map(str.strip, cells))
                continue
            values = values_in(cells)
            if not values or _stands_apart(cells, run):
                lead.append(row)
                if (texts := texts + 1) > MAX_TEXT_ROWS:
                    break
                continue
            if len(run.first) > _SHORTEST:
                width, left, right = len(cells), min(values), max(values)
        if lead or (is_blank and gaps < MOST_BREAKS and _is_compact(run)):
            gaps += not lead
            if run.first:
                yield _with_numbered_header(run)
            run, lead, width = Run(lead, is_blank), [], -1
        is_blank = False
        (run.first if len(run.first) < KEPT else run.last).append(row)
    if run.first:
        yield _with_numbered_header(run)


def _is_compact(run: Run) -> bool:
    lines = [line for line, _ in run.first[-_SHORTEST:]]
    return len(lines) == _SHORTEST and lines[-1] - lines[0] < _SHORTEST


def _stands_apart(cells: list[str], run: Run) -> bool:
    """Whether a row with values is a heading, such as a year alone, or repeats a header of numbers."""
    if len(run.first) < 2:
        return False
    opening, usual = run.first[0][1], run.first[-1][1]
    if not any(map(str.strip, cells[1:])):
        return any(map(str.strip, usual[1:]))
    return cells[0] == opening[0] and kind_of(cells[0]) not in VALUES and kind_of(usual[0]) in VALUES


def _with_numbered_header(run: Run) -> Run:
    """Move a header such as `Strike,0.25,0.5`, which has values, to the lead."""
    if len(run.first) > 1:
        (_, top), (_, below) = run.first[:2]
        if kind_of(top[0]) not in VALUES and kind_of(below[0]) in VALUES and len(top) == len(below):
            run.lead.append(run.first.pop(0))
    return run
