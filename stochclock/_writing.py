"""Write a file whole or not at all."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


def check_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a place where no file can be written, before the work that is to fill it."""
    given, target = Path(path), Path(os.path.realpath(path))
    if given.is_dir():
        reason = "it is a folder"
    elif is_stream(given):
        return
    elif target.is_symlink():
        reason = "its links go round in a circle"
    elif not target.parent.is_dir():
        reason = f"the folder {target.parent if given.is_symlink() else given.parent} does not exist"
    elif target.exists() and not os.access(target, os.W_OK):
        reason = "it is read-only"
    elif not os.access(target.parent, os.W_OK):
        reason = "its folder is read-only"
    else:
        return
    raise ValueError(f"cannot write {given}: {reason}")


def is_stream(path: Path) -> bool:
    """Whether `path` is a pipe or a device, which is written to and never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


@contextmanager
def replacing(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a scratch path with the same suffix, which becomes `path` if the block succeeds."""
    check_writable(given := Path(path))
    if is_stream(given):
        yield given
        return
    target = given.resolve()
    scratch = target.with_name(f".{uuid.uuid4().hex}{given.suffix}")
    try:
        yield scratch
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        if error.errno and error.filename in (None, str(scratch)):
            raise OSError(error.errno, error.strerror, str(given)) from None
        raise
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
