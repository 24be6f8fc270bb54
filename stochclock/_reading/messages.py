"""Errors in a file, and how they quote it."""

from collections.abc import Iterator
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
