"""A matrix of strike by maturity, either way round, as a table with one quote a row."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from .. import names
from ..cells.column import Row, is_missing
from ..cells.kinds import VALUES, Kind, kind_of
from ..cells.numbers import marks_shown_by, numbers_in
from ..messages import FileError, shown
from ..sources.workbook import UnsavedError
from ..tables.layout import known_names, values_in
from ..tables.sheet import Sheet, head_of
from ..tables.table import Table
from . import captions
from .matrix_axes import AT_THE_MONEY, STRIKE_WORDS, TERM_WORDS, UNIT_WORDS, Axis, label_of, rows_have_strikes
from .volatilities import names_volatility

_LONGEST_TITLE = 50
_MARKET_WORDS = names.FORWARD | names.RATE | names.SPOT | {"r", "q", "f"}
_QUOTE_WORDS = names.BID | names.ASK | names.MID | names.PREMIUM
_PRICE_WORDS = names.PRICE | names.PREMIUM | {"premiums", "premia"}


@dataclass
class _Edges:
    """Where a matrix lies in its sheet."""

    header: Row
    columns: range  # of the quotes
    axis: int  # the column with the rows' labels
    extras: list[Row]  # rows that give each column a forward, a rate or the like
    body: list[Row]  # the first rows of quotes
    side_name: str  # what stands alone above the rows' labels


def as_table(sheet: Sheet, spot: float | None, quote_kind: str | None) -> tuple[Table, str | None] | None:
    """The table, and "price" or "volatility" for its last column. None if the sheet holds no matrix."""
    head = head_of(sheet.rows())
    edges = _find_edges(head)
    if edges is None:
        return None
    if sheet.unsaved:
        raise UnsavedError.at(sheet.unsaved[0])
    above = [row for row in head if row[0] < edges.header[0] and row not in edges.extras]
    marks = marks_shown_by(cell for _, cells in [edges.header, *edges.body] for cell in cells)
    mark = sheet.form.decimal or (marks.pop() if len(marks) == 1 else ".")
    rows, columns = _axes(edges, above, mark)
    if "delta" in rows.words | columns.words:
        raise FileError("the matrix is by delta, which is not read; convert the deltas to strikes")
    found = None if spot else captions.spot_in(above, mark)
    by_rows = rows_have_strikes(rows, columns, found[0] if found else spot)
    words = rows.words | columns.words
    labels = [_strike_name(words), _term_name(words, columns if by_rows else rows)][:: 1 if by_rows else -1]
    titles = [" ".join(cells) for _, cells in above] + edges.header[1][: edges.columns[0]]
    kind = quote_kind or _kind_named(titles) or _kind_by_shape(edges, rows if by_rows else columns, by_rows)
    sheet.notes.append(f"the matrix has a {'row' if by_rows else 'column'} for each strike")
    return Table(sheet, lambda: _melted(sheet, edges, labels, rows, columns)), kind


def _find_edges(head: list[Row]) -> _Edges | None:
    for place, (line, cells) in enumerate(head[:_LONGEST_TITLE]):
        if place + 1 < len(head) and len(head[place + 1][1]) == len(cells) + 1 and label_of(cells[0]):
            cells = ["", *cells]  # R and text tables leave out the corner
        if edges := _edges_below((line, cells), head[:place], head[place + 1 :]):
            return edges
        if known_names(cells) >= 2 and sum(kind_of(cell) is Kind.TEXT for cell in cells) > 2:
            break  # an ordinary header
    return None


def _edges_below(header: Row, above: list[Row], below: list[Row]) -> _Edges | None:
    cells = header[1]
    is_label = [label_of(cell) is not None for cell in cells]
    is_label[0] &= cells[0].strip() != "0"
    stretches = [list(own) for labelled, own in groupby(range(len(cells)), is_label.__getitem__) if labelled]
    if len(stretches) != 1 or len(stretches[0]) < 2 or is_label[0]:
        return None
    columns = range(stretches[0][0], stretches[0][-1] + 1)
    if len({cells[index] for index in columns}) < len(columns):
        return None
    corner = [names.words(cell) for cell in cells[: columns[0]]]
    with_strikes, with_terms = (
        {i for i, own in enumerate(corner) if own & w} for w in (STRIKE_WORDS, TERM_WORDS)
    )
    if with_strikes - with_terms and with_terms - with_strikes:
        return None
    for axis in range(columns[0]):
        if corner[axis] & _MARKET_WORDS and not corner[axis] & (STRIKE_WORDS | TERM_WORDS):
            continue
        if any(names.words(cell) & _QUOTE_WORDS for index, cell in enumerate(cells) if index != axis):
            continue
        body = [row for row in below if _is_quotes(row[1], axis, columns)]
        opening = [row for row in below if body and row[0] < body[0][0]]
        is_count = [row[1][axis].strip() for row in body[:3]] == ["0", "1", "2"]
        if not body or is_count or any(_is_quotes(own, axis, columns) for _, own in above[-1:]):
            continue
        if all(_is_extra(own, columns) or not values_in(own) for _, own in opening) and len(opening) < 6:
            extras = [row for row in [*above[-4:], *below] if _is_extra(row[1], columns)]
            alone = (own[axis] for _, own in opening if len(own) > axis and not any(own[columns[0] :]))
            return _Edges(header, columns, axis, extras, body, next(alone, ""))
    return None


def _is_quotes(cells: list[str], axis: int, columns: range) -> bool:
    has_label = len(cells) > columns[0] and label_of(cells[axis]) is not None
    return has_label and any(kind_of(cell) is Kind.NUMBER for cell in cells[columns.start : columns.stop])


def _is_extra(cells: list[str], columns: range) -> bool:
    name = " ".join(cells[: columns[0]])
    values = [cell for cell in cells[columns.start : columns.stop] if kind_of(cell) in VALUES]
    is_named = bool(names.words(name) & (_MARKET_WORDS | TERM_WORDS)) and label_of(name) is None
    return is_named and len(values) == len(columns)


def _axes(edges: _Edges, above: list[Row], mark: str) -> tuple[Axis, Axis]:
    """The rows and the columns, with the words of the corner and of a banner."""
    corner = re.sub(r"(?i)\bk ?/ ?s\d?\b", "moneyness", edges.header[1][edges.axis])
    halves = [names.words(half) for half in re.split(r"[\\/|]| by | x | vs\.? ", corner, maxsplit=1)]
    side, top = halves[0], frozenset().union(*halves[1:])
    if (own := names.words(edges.side_name)) & (STRIKE_WORDS | TERM_WORDS):  # as pandas writes two levels
        side, top = own, side | top
    for _, cells in above[-1:]:
        if not values_in(cells) and any(cells[edges.columns[0] :]):
            top |= names.words(" ".join(cells[edges.columns[0] :]))
            side |= names.words(" ".join(cells[: edges.columns[0]]))

    def axis(cells: list[str], words: frozenset[str]) -> Axis:
        labels, prefixes = zip(*filter(None, map(label_of, cells)), strict=True)
        return Axis(list(labels), words.union(*prefixes), mark)

    down = [cells[edges.axis] for _, cells in edges.body]
    return axis(down, side), axis(edges.header[1][edges.columns.start : edges.columns.stop], top)


def _strike_name(words: frozenset[str]) -> str:
    if words & names.MONEYNESS:
        return " ".join([*sorted(words & (names.FORWARD | {"log"})), "moneyness"])
    return "strike %" if words & names.PERCENT and not names_volatility(words) else "strike"


def _term_name(words: frozenset[str], terms: Axis) -> str:
    return " ".join(["maturity", *sorted(() if terms.tells_time else words & UNIT_WORDS)])


def _kind_named(titles: list[str]) -> str | None:
    """What the title or the corner says that the matrix holds. `Spot price: 100` and `Vol: 20%` say nothing."""
    phrases = [
        names.words(text)
        for title in titles
        for text in re.split(r"[,;(]", title)
        if not re.search(r"[:=] ?\d", text)
    ]
    has_volatility = any(names_volatility(words, surely=False) for words in phrases)
    has_prices = any(
        words & _PRICE_WORDS and not words & (names.SPOT | names.STRIKE | names.FORWARD) for words in phrases
    )
    return None if has_volatility == has_prices else "volatility" if has_volatility else "price"


def _kind_by_shape(edges: _Edges, strikes: Axis, by_rows: bool) -> str:
    """Volatilities are all of one size. Prices grow with the maturity, and move nearly as the strike does."""
    grid = np.full((len(edges.body), len(edges.columns)), np.nan)
    for row, (_, cells) in enumerate(edges.body):
        own = cells[edges.columns.start : edges.columns.stop]
        grid[row, : len(own)] = numbers_in(own, strikes.mark)
    grid = np.where((grid > 1e-15) & (grid < 1e15), grid, np.nan)
    grid = grid if by_rows else grid.T
    growths, sizes = np.diff(np.log(grid)), grid[np.isfinite(grid)]
    growths, spread = growths[np.isfinite(growths)], sizes.max(initial=0) / sizes.min(initial=np.inf)
    grows = (growths >= 0).all() or (growths <= 0).all()
    width = np.ptp(strikes.values) if len(strikes.values) else 0
    is_steep = len(growths) and np.abs(growths).mean() > 0.1 and np.ptp(sizes) > 0.2 * width
    if spread > 20 or (grows and (spread > 5 or is_steep)):
        raise FileError(
            "nothing says whether the matrix holds prices or implied volatilities, and its numbers may be "
            "either; say which with --quote-kind"
        )
    return "volatility"


def _melted(sheet: Sheet, edges: _Edges, labels: list[str], rows: Axis, columns: Axis) -> Iterator[Row]:
    header_line, header = edges.header
    start = edges.columns.start
    fields = [
        i for i, name in enumerate(header) if name.strip() and i != edges.axis and i not in edges.columns
    ]
    extra_names = [" ".join(cells[:start]).strip() for _, cells in edges.extras]
    tops = [
        [_spelled(label, columns), *(cells[index] for _, cells in edges.extras)]
        for index, label in zip(edges.columns, columns.labels, strict=True)
    ]
    skipped = {line for line, _ in edges.extras}
    for line, cells in sheet.rows():
        if line in skipped or (
            line > header_line and cells[-len(edges.columns) :] == header[-len(edges.columns) :]
        ):
            continue
        if line == header_line:
            yield line, [labels[0], *(header[index] for index in fields), labels[1], *extra_names, "quotes"]
        elif line < header_line:
            yield line, cells if values_in(cells) else [" ".join(cells).strip()]
        elif not any(kind_of(cell) is Kind.NUMBER for cell in cells[start : edges.columns.stop]):
            yield line, [" ".join(cells).strip() * (not any(map(label_of, cells[:start])))]
        elif (label := label_of(cells[edges.axis])) is None or any(map(str.strip, cells[len(header) :])):
            if not any(map(names.is_total, cells[:start])):
                raise FileError(f"line {line}, {shown(' '.join(cells))}, does not fit the matrix above it")
        else:
            cells = [*cells, *[""] * (len(header) - len(cells))]
            side = [_spelled(label[0], rows), *(cells[index] for index in fields)]
            for index, top in zip(edges.columns, tops, strict=True):
                if not is_missing(cells[index]):
                    yield line, [*side, *top, cells[index]]


def _spelled(label: str, axis: Axis) -> str:
    if label.lower() != AT_THE_MONEY:
        return label
    if not (axis.surrounds(1) or axis.surrounds(100)):
        raise FileError(f"the matrix has {shown(label)} among strikes; write its strike")
    return "100%" if any("%" in own for own in axis.labels) else "1" if axis.surrounds(1) else "100"
