"""The wording that errors and descriptions share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager


class FileError(ValueError):
    """A file is wrong or ambiguous. The message names the cause, and the option that settles it."""


@contextmanager
def blaming(name: str) -> Iterator[None]:
    """Put the file's name before the message of each `FileError`."""
    try:
        yield
    except FileError as error:
        error.args = (f"{name}: {error}",)
        if "--" in str(error):
            error.add_note("In Python these options are keyword arguments: see the reader's docstring.")
        raise


def shown(text: str) -> str:
    """A cell in quotes, short, and with no control character left to act on a terminal."""
    text = text.strip()
    return repr(text if len(text) <= 50 else text[:47] + "...")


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
    if not any(type(value) is type(choice) and value == choice for choice in choices):
        raise ValueError(f"{name} must be one of {listed(map(repr, choices))}, not {value!r}")
