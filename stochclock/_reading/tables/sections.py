"""Where one table of a file ends and the next begins.

A header that merely repeats, as in joined downloads or on printed pages, begins no table. Another header
does, and so does a new title, or rows that start over.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, dropwhile, takewhile

from ..._wording import listed
from .. import names
from ..cells.column import Row, is_comment, tidy
from ..cells.kinds import Kind, kind_of
from ..messages import FileError, shown
from .layout import known_names, values_in
from .runs import KEPT, MOST_BREAKS, Run, runs_of

# Whether a run with no other header is a table of its own, given the table so far and the words that are new
# in the text between them.
StartsOver = Callable[[Run, Run, frozenset[str]], bool]

_REMARKS = frozenset({"source", "downloaded", "exported", "copyright", "page", "continued"})


@dataclass
class Section:
    """The lines of one table, with its title."""

    data: Run
    start: int = 0
    stop: float = math.inf
    borrowed: list[Row] = field(default_factory=list)  # the header of the table above, for want of its own
    breaks: int = 0

    @property
    def caption(self) -> str:
        """The line of text just above the header."""
        header_line = (self.data.header[-1:] or self.data.first)[0][0]
        own = [row for row in self.data.caption if self.start <= row[0] < header_line]
        return " ".join(" ".join(own[-1][1]).split()) if own else ""

    def within(self, rows: Iterable[Row]) -> Iterator[Row]:
        if self.start:
            rows = chain(self.borrowed, dropwhile(lambda row: row[0] < self.start, rows))
        return iter(rows) if self.stop == math.inf else takewhile(lambda row: row[0] < self.stop, rows)


def find_sections(rows: Iterable[Row], starts_over: StartsOver) -> list[Section]:
    sections: list[Section] = []
    for run in runs_of(rows):
        if not sections:
            sections.append(Section(run))
        elif len(sections) == 1 and _is_preamble(sections[0].data, run):
            above = sections[0].data
            if run.header or run.pattern != above.pattern:
                sections[0].data = Run([*above.lead, *above.first, *run.lead][-KEPT:], False)
            _extend(sections[0].data, run)
        elif _begins_table(sections[-1], run, starts_over):
            sections.append(_following(sections[-1], run))
        else:
            sections[-1].breaks += 1
            _extend(sections[-1].data, run)
    return sections


def _extend(table: Run, run: Run) -> None:
    room = KEPT - len(table.first)
    table.first += run.rows[:room]
    table.last += run.rows[room:]


def _is_preamble(opening: Run, following: Run) -> bool:
    """Whether the first rows with values are details of the export, such as `Currency,USD` and `Lot,100`."""
    if opening.header and _spelled(opening.header) & _spelled(following.header):
        return False
    labels = {
        cells[0]
        for _, cells in opening.first
        if kind_of(cells[0]) is Kind.TEXT and not any(map(str.isdigit, cells[0]))
    }
    count = len(opening.first) - len(labels)
    if opening.header and count and opening.pattern == following.pattern:
        return False
    return count < (3 if opening.header else 4)


def _spelled(rows: Iterable[Row]) -> set[tuple[str, ...]]:
    return {tuple(names.fold(tidy(cell)) for cell in cells if cell.strip()) for _, cells in rows}


def _words(rows: Iterable[Row]) -> frozenset[str]:
    return frozenset().union(*(names.words(" ".join(cells)) for _, cells in rows))


def _begins_table(section: Section, run: Run, starts_over: StartsOver) -> bool:
    table = section.data
    known = _spelled(table.lead) if run.header else set()
    unknown = [row for row in run.header if not _spelled([row]) <= known and not _is_remark(row)]
    if any(_is_plainly_a_header(cells, table, run) for _, cells in unknown[-1:]):
        return True
    is_headed = len(unknown) < len(run.header)
    if section.breaks > MOST_BREAKS and not is_headed:
        return False
    fresh = _words(row for row in [*run.caption, *unknown] if not _is_remark(row)) - _words(table.lead)
    if fresh and len(run.first) > 1 and not _is_preamble(run, run) and _shape(run) != _shape(table):
        return True
    return starts_over(table, run, fresh if is_headed or run.follows_blank else frozenset())


def _is_remark(row: Row) -> bool:
    first_word = names.words(" ".join(row[1]).strip().partition(" ")[0])
    return is_comment(row[1][0]) or bool(first_word & _REMARKS) or not any(map(str.isalnum, "".join(row[1])))


def _is_plainly_a_header(cells: list[str], table: Run, run: Run) -> bool:
    """As `Holiday,exchange shut` among the rows is not, nor a row that has lost its date."""
    if values_in(cells) and not any(values_in(own) for _, own in table.header):
        return False
    filled = [cell for cell in cells if cell.strip()]
    if len(filled) == 1 and any(map(str.isdigit, filled[0])):
        return False
    shares_corner = len(cells) > 1 and any(own[0].strip() == cells[0].strip() for _, own in table.header)
    is_set_off = run.follows_blank or bool(run.caption)
    if len(filled) == 1 and len(run.pattern) > 1:  # such as a remark in the column of prices
        return shares_corner and is_set_off
    return shares_corner or is_set_off or known_names(cells) >= min(2, len(filled))


def _shape(run: Run) -> tuple[int, int]:
    return min(run.pattern), max(run.pattern)


def _following(above: Section, run: Run) -> Section:
    """The table that `run` begins. Text that adjoins the table above, and is set off below, is its footer."""
    end = above.data.rows[-1][0]
    lines = [line for line, _ in run.lead]
    footer = sum(line == end + place for place, line in enumerate(lines, 1))
    start = lines[footer] if footer < len(lines) else lines[0] if lines else run.first[0][0]
    above.stop = start
    if run.header or _shape(run) != _shape(above.data):
        return Section(run, start)
    data = Run([*run.lead, *above.data.header], run.follows_blank, run.first, run.last)
    return Section(data, start, borrowed=above.data.header)


def choose_section(sections: list[Section], wanted: str | int | None) -> int:
    """The position of the table with this number, counted from 1, or with these words in its title."""
    if wanted is None:
        return 0
    text = str(wanted).strip()
    found = [place for place in range(max(len(sections), 1)) if str(place + 1) == text]
    if not text.isdecimal() and (words := names.words(text)):
        found = [place for place, section in enumerate(sections) if words <= names.words(section.caption)]
    if len(found) > 1:
        raise FileError(f"--table {shown(text)} fits several tables: {describe(sections, found)}")
    if not found:
        held = f"tables {describe(sections, range(len(sections)))}" if len(sections) > 1 else "one table"
        raise FileError(f"there is no table {shown(text)} (--table); the file holds {held}")
    return found[0]


def describe(sections: list[Section], places: Iterable[int]) -> str:
    def one(place: int) -> str:
        section = sections[place]
        title = f"{shown(section.caption)}, " if section.caption else ""
        return f"{place + 1} ({title}from line {section.data.first[0][0]})"

    return listed(map(one, places), most=12)
