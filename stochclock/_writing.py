"""Write a file whole or not at all."""

import os
import shutil
import tempfile
import unicodedata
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


def same_file(first: str | os.PathLike[str], second: str | os.PathLike[str]) -> bool:
    """Whether two names lead to one file, or will once it is written. The file system decides, not the spelling."""
    one, other = Path(os.path.realpath(first)), Path(os.path.realpath(second))
    try:
        if one.exists() or other.exists():
            return os.path.samefile(first, second)
        if _folded(one.name) != _folded(other.name) or not os.path.samefile(one.parent, other.parent):
            return False
        # Only a trial tells whether this folder ignores case.
        with tempfile.TemporaryDirectory(prefix=".", dir=one.parent) as trial:
            Path(trial, one.name).touch()
            return os.path.samefile(Path(trial, one.name), Path(trial, other.name))
    except OSError:
        return one == other


def _folded(name: str) -> str:
    return unicodedata.normalize("NFD", name).casefold()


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
            # Windows refuses to replace a file that is open, as a CSV is in Excel.
            held = isinstance(error, PermissionError) and target.exists()
            reason = f"{error.strerror}; is it open in another program?" if held else error.strerror
            raise OSError(error.errno, reason, str(given)) from None
        raise
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with replacing(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
