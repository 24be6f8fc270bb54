"""The folder that holds an emitted package: compare it, and replace it whole or not at all."""

import difflib
import shutil
import signal
import tempfile
import threading
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from .emit import BANNER, write_tree
from .syntax import same_syntax

_LEFT_BY_TOOLS = {"__pycache__", ".DS_Store", ".mypy_cache", ".ruff_cache", "Thumbs.db"}


def _files(folder: Path) -> Iterator[Path]:
    for entry in sorted(folder.iterdir()) if folder.is_dir() else ():
        if entry.name not in _LEFT_BY_TOOLS:
            yield from _files(entry) if entry.is_dir() and not entry.is_symlink() else [entry]


def require_replaceable(folder: Path) -> None:
    """Refuse unless `generate` wrote every file in it."""
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file, not a folder")
    for path in _files(folder):
        if path.is_file() and not path.is_symlink():
            with path.open("rb") as file:
                start = file.read(len(BANNER))
            if start == BANNER.encode():
                continue
        raise ValueError(
            f"refusing to replace {folder}: `stochclock generate` did not write {path.relative_to(folder)}; "
            "move that away or choose another folder with --out"
        )


def differences(files: Mapping[str, str], folder: Path) -> Iterator[str]:
    """A unified diff from what `folder` holds to `files`. Python code differs only if its syntax tree does."""
    present = {path.relative_to(folder).as_posix() for path in _files(folder)}
    for name in sorted(present | set(files)):
        yield from file_differences(files.get(name), folder / name)


def file_differences(text: str | None, path: Path) -> Iterator[str]:
    if text is None or not path.is_file():
        yield f"{path} is {'missing' if text is not None else 'not part of the package'}"
        return
    # Git may have changed the line ends.
    old = path.read_bytes().decode("utf-8", "replace").replace("\r\n", "\n")
    if old != text and not (path.suffix == ".py" and old.startswith(BANNER) and same_syntax(old, text)):
        yield from difflib.unified_diff(
            old.split("\n"), text.split("\n"), str(path), "as derived", lineterm=""
        )


@contextmanager
def staged(files: Mapping[str, str], folder: Path) -> Iterator[Path]:
    """`files` in a folder beside `folder`, from where a rename can put them in its place."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    # Not from `tempfile`: on Windows what is made in its folders stays the owner's alone, wherever it moves.
    scratch = folder.parent / f".generated-{uuid.uuid4().hex[:12]}"
    scratch.mkdir()
    try:
        write_tree(files, scratch / "new")
        yield scratch / "new"
    finally:
        shutil.rmtree(scratch)


def replace_with(new: Path, folder: Path) -> None:
    """`new` comes from `staged`."""
    require_replaceable(folder)  # again, as the check has taken a while
    for cache in list(new.rglob("__pycache__")):
        shutil.rmtree(cache)
    with tempfile.TemporaryDirectory(dir=new.parent) as trash, _uninterrupted():
        old = Path(trash) / "old"
        if folder.exists():
            folder.rename(old)
        try:
            new.rename(folder)
        except BaseException:
            if old.exists():
                old.rename(folder)
            raise


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Between the two renames there is no package, so Ctrl-C has to wait."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handlers = {number: signal.signal(number, signal.SIG_IGN) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
