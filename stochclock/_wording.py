"""The wording that errors and reports share."""

from collections.abc import Iterable, Mapping, Sequence


def listed(items: Iterable[object], most: int = 8) -> str:
    items = list(items)
    rest = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + rest


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + "s" * (count != 1)


def tally(lines_by_reason: Mapping[str, Sequence[int]], noun: str) -> str:
    """Such as `3 rows: 2 missing (lines 4, 9); 1 text (line 12)`."""
    parts = []
    for reason, lines in lines_by_reason.items():
        distinct = list(dict.fromkeys(lines[:8]))
        where = ", ".join(map(str, distinct[:3])) + ", ..." * (len(distinct) > 3)
        parts.append(f"{len(lines)} {reason} (line{'s' * (len(distinct) > 1)} {where})")
    total = counted(sum(map(len, lines_by_reason.values())), noun)
    return f"{total}: {'; '.join(parts)}" if parts else total


def one_of(name: str, value: object, choices: Sequence[object]) -> None:
    """Refuse an argument that is not among its `choices`."""
    if not any(isinstance(value, type(choice)) and value == choice for choice in choices):
        raise ValueError(f"{name} must be one of {listed(map(repr, choices))}, not {value!r:.60}")
