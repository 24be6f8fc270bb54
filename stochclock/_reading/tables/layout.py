"""Which of a file's first rows are the title, the header and the data."""

from collections import Counter
from dataclasses import dataclass

from .. import names
from ..cells.column import Row, is_code, is_comment, tidy
from ..cells.kinds import VALUES, Kind, kind_of
from ..cells.numbers import is_infinite
from ..messages import FileError, shown

_MOST_HEADER_ROWS = 8
_MOST_CELLS = 100_000

Pattern = dict[int, Kind]  # the columns of a row that hold a value


@dataclass(frozen=True)
class Layout:
    title: list[Row]
    header: list[Row]  # the row with the columns' names first, then any rows of tickers, units or groups
    data: list[Row]


def find_layout(head: list[Row]) -> Layout:
    """Divide `head`, the first rows that are not empty."""
    if not head:
        raise FileError("the file is empty")
    pattern = _usual_pattern(head)
    if not pattern:
        line, cells = head[min(1, len(head) - 1)]
        raise FileError(
            f"found no rows of numbers: line {line} is {shown(' '.join(cells))} "
            "(if that is garbled, give --encoding or --separator)"
        )
    start = _first_data_row(head, pattern)
    above = head[:start]
    header = _header(above, pattern)
    data = head[start:]
    while is_total_row(data[-1][1], data[0][1]):
        data.pop()
    return Layout([row for row in above if row[0] not in dict(header)], header, data)


def values_in(cells: list[str]) -> Pattern:
    kinds = () if cells and is_comment(cells[0]) else map(kind_of, cells)
    return {index: kind for index, kind in enumerate(kinds) if kind in VALUES}


def _usual_pattern(head: list[Row]) -> Pattern:
    """The pattern that accounts for the most values."""
    weights: Counter[tuple[tuple[int, Kind], ...]] = Counter()
    for _, cells in head[: max(20, _MOST_CELLS // len(head[-1][1]))]:
        found = values_in(cells)
        weights[tuple(found.items())] += len(found)
    return dict(max(reversed(weights), key=lambda pattern: weights[tuple(pattern)]))


def known_names(cells: list[str]) -> int:
    return sum(kind_of(cell) is Kind.TEXT and names.is_known(cell) and ":" not in cell[-1:] for cell in cells)


def _plain_names(cells: list[str]) -> int:
    return sum(names.is_plain(names.words(cell)) and ":" not in cell for cell in cells)


def is_total_row(cells: list[str], ordinary: list[str]) -> bool:
    """Whether a row is labelled as a sum or an average, where an `ordinary` row is not."""
    pairs = zip(cells, ordinary, strict=False)
    return any(names.is_total(cell) and not names.is_total(usual) for cell, usual in pairs)


def _is_data(cells: list[str], pattern: Pattern) -> bool:
    """Whether a row has values where the data has them. One spoilt cell does not make it a header."""
    kinds = {index: kind_of(cells[index]) for index in pattern if index < len(cells)}
    matching = [index for index, kind in kinds.items() if kind in VALUES]
    texts = [
        cells[index]
        for index, kind in kinds.items()
        if kind is Kind.TEXT and not (index and is_code(cells[index]))
    ]
    if not matching or is_comment(cells[0]) or _numbers_its_columns(cells):
        return False
    if not texts:
        return len(cells) > 1 or len(pattern) == 1
    if known_names(texts) and len(texts) >= len(matching):
        return False
    dated = any(kinds[index] is pattern[index] is Kind.DATE for index in matching)
    spoilt = all(any(map(str.isdigit, text)) for text in texts)
    return spoilt or len(matching) > len(texts) or (dated and matching[0] == min(pattern))


def _numbers_its_columns(cells: list[str]) -> bool:
    """Whether this is the header that pandas gives to unnamed columns."""
    numbers = cells[1:] if cells[0] == "" else cells if len(cells) > 2 else []
    return bool(numbers) and numbers == [str(number) for number in range(len(numbers))]


def _first_data_row(head: list[Row], pattern: Pattern) -> int:
    is_data = [_is_data(cells, pattern) for _, cells in head]
    start = is_data.index(True) if True in is_data else len(is_data)
    # Details of the export can look like data, but then the real header is still to come.
    best = max((known_names(cells) for _, cells in head[:start]), default=0)
    for index in range(start, min(len(is_data) - 1, start + 50)):
        cells = head[index][1]
        if is_data[index] or values_in(cells) or not spans(cells, pattern):
            continue
        like_data = sum(values_in(earlier).keys() == pattern.keys() for _, earlier in head[:index])
        if (
            like_data <= 3
            and sum(is_data[index:]) > like_data
            and (known_names(cells) > best or not like_data)
        ):
            start, best = is_data.index(True, index), known_names(cells)
    while len(pattern) == 1 and start > 1 and _is_gap(head[start - 1][1], pattern):
        start -= 1
    if start == len(head):
        raise FileError("found no rows of data below the header")
    return start


def _is_gap(cells: list[str], pattern: Pattern) -> bool:
    """Whether the only value of a row is missing or spoilt."""
    (index,) = pattern
    cell = tidy(cells[index]) if index < len(cells) else ""
    spoilt = any(kind_of(word) is Kind.NUMBER for word in cell.split()) and "." in cell
    is_marked = bool(cell) and kind_of(cell) is Kind.MISSING and set(cell) != {"-"}
    return spoilt or is_marked or is_infinite(cell) or is_code(cell)


def spans(cells: list[str], pattern: Pattern) -> bool:
    """Whether a row has something to say about most columns of numbers, as a title does not."""
    wanted = [index for index, kind in pattern.items() if kind is Kind.NUMBER] or list(pattern)
    filled = sum(index < len(cells) and bool(cells[index].strip()) for index in wanted)
    lone_title = len(pattern) > 1 and bool(cells[0].strip()) and not any(map(str.strip, cells[1:]))
    return 2 * filled >= len(wanted) and not lone_title


def _header(above: list[Row], pattern: Pattern) -> list[Row]:
    rows = [row for row in above[-_MOST_HEADER_ROWS:] if not _is_rule(row[1])]
    # R leaves out the name of the first column, so its header is one cell short.
    spanning = [row for row in rows if spans(row[1], pattern) or 1 < len(row[1]) == max(pattern)]
    if not spanning:
        return []
    main = max(reversed(spanning), key=lambda row: (_plain_names(row[1]), not values_in(row[1])))
    position = rows.index(main)
    groups: list[Row] = []
    for line, cells in reversed(rows[:position]):
        adjoins = line == (groups[-1] if groups else main)[0] - 1
        is_detail = bool(values_in(cells)) or any(":" in cell for cell in cells)
        if not adjoins or is_detail or not any(map(str.strip, cells[1:])) or len(cells) < max(pattern) // 2:
            break
        groups.append((line, cells))
    below = [row for row in rows[position + 1 :] if not values_in(row[1]) or spans(row[1], pattern)]
    header = [main, *groups, *below]
    return [(line, _unmerged(cells, [row for row in header if row[0] > line])) for line, cells in header]


def _unmerged(cells: list[str], lower: list[Row]) -> list[str]:
    """A header row with each name repeated over the columns that it spans, as a merged cell does."""
    named = {index for _, row in lower for index, cell in enumerate(row) if cell.strip()}
    filled = cells + [""] * (max(named, default=0) + 1 - len(cells))
    for index in sorted(named - {0}):
        filled[index] = filled[index].strip() or filled[index - 1]
    return filled


def _is_rule(cells: list[str]) -> bool:
    """Whether a row only draws a line, or fences a block of Markdown."""
    text = "".join(cells).strip()
    return text.startswith("```") or not text.strip("-=:+_ ")
