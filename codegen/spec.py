"""Read a spec file: a Python script that defines clocks, kernels or both."""

import codecs
import traceback
from pathlib import Path

from derivations import DefinitionError, Kernel, Subordinator, paper

FORMAT_VERSION = 1
_LARGEST_FILE = 1_000_000
_MOST_DEFINITIONS = 8


def read_spec(path: Path) -> tuple[list[Subordinator], list[Kernel]]:
    """The clocks and kernels of its package. New kernels apply to the built-in clocks too, so these come along."""
    namespace = _run(path)
    version = namespace.get("FORMAT_VERSION", 1)
    if version != FORMAT_VERSION:
        raise DefinitionError(
            f"{path} has FORMAT_VERSION {version!r}, but this release reads {FORMAT_VERSION}"
        )
    values = list({id(value): value for value in namespace.values()}.values())
    clocks = [value for value in values if isinstance(value, Subordinator) and value not in paper.CLOCKS]
    kernels = [value for value in values if isinstance(value, Kernel) and value not in paper.KERNELS]
    if not 1 <= len(clocks + kernels) <= _MOST_DEFINITIONS:
        raise DefinitionError(
            f"{path} must assign from 1 to {_MOST_DEFINITIONS} Subordinator or Kernel objects to names, "
            f"but assigns {len(clocks + kernels)}"
        )
    return [*(paper.CLOCKS if kernels else ()), *clocks], [*paper.KERNELS, *kernels]


def _run(path: Path) -> dict[str, object]:
    if not path.is_file():
        raise DefinitionError(f"there is no spec file {path}")
    if path.stat().st_size > _LARGEST_FILE:
        raise DefinitionError(f"{path} is larger than {_LARGEST_FILE:,} bytes, the limit for a spec file")
    namespace: dict[str, object] = {"__name__": "spec", "__file__": str(path)}
    try:
        exec(compile(_text(path.read_bytes()), str(path), "exec"), namespace)
    except SyntaxError as error:
        raise DefinitionError(f"{path}, line {error.lineno}: {error.msg}") from None
    except (Exception, SystemExit) as error:
        lines = [
            frame.lineno for frame in traceback.extract_tb(error.__traceback__) if frame.filename == str(path)
        ]
        cause = error if isinstance(error, DefinitionError) else f"{type(error).__name__}: {error}"
        raise DefinitionError(f"{path}{f', line {lines[-1]}' if lines else ''}: {cause}") from None
    return namespace


def _text(data: bytes) -> str:
    """Editors on Windows save UTF-16 and code pages; only comments can tell the code pages apart."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("latin-1")
