"""Write a file whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes `path` if the block succeeds."""
    given = Path(path)
    if given.is_dir():
        raise ValueError(f"cannot write {given}: it is a folder")
    if given.exists() and not given.is_file():
        yield given  # a pipe or a device cannot be replaced
        return
    target = given.resolve()
    if not target.parent.is_dir():
        raise ValueError(f"cannot write {given}: the folder {given.parent} does not exist")
    scratch = target.with_name(f".{uuid.uuid4().hex}{given.suffix}")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
