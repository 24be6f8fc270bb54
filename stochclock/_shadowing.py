"""Reach the top-level packages that come with stochclock, though a user's folder or module has the same name."""

import importlib.util
import sys
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from types import ModuleType

from ._extras import InstallationError

ROOT = Path(__file__).resolve().parent.parent
_TOOLS = ("codegen", "derivations")

_lock = threading.RLock()
_redirection = ExitStack()
_open_blocks = 0
_borrowed_names: set[str] = set()
_set_aside: dict[str, dict[str, ModuleType]] = {}  # our modules, while a name is the user's


@contextmanager
def own_tools() -> Iterator[None]:
    """Within, `codegen` and `derivations` are stochclock's, also in the workers that are spawned from there.

    Afterwards the names are the user's again. As `@own_tools()` it serves a function that imports them.
    """
    global _open_blocks
    with _lock:
        if not _open_blocks:
            for name in [name for name in _TOOLS if not _is_ours(name)]:
                _redirection.enter_context(_borrowed(name))
        _open_blocks += 1
    try:
        yield
    except ImportError as error:
        if cause := _damage(error):
            raise InstallationError(cause) from error
        raise
    finally:
        with _lock:
            _open_blocks -= 1
            if not _open_blocks:
                _redirection.close()


def may_keep_its_name(name: str) -> bool:
    """Whether `import name` gives our package, and not just because `own_tools` has changed the path."""
    with _lock:
        return (name in sys.modules or not _borrowed_names) and _is_ours(name)


def _is_ours(name: str) -> bool:
    if name in sys.modules:
        origin = getattr(sys.modules[name], "__file__", None)
    else:
        origin = getattr(importlib.util.find_spec(name), "origin", None)
    return origin is not None and Path(origin).resolve() == (ROOT / name / "__init__.py").resolve()


@contextmanager
def _borrowed(name: str) -> Iterator[None]:
    """By way of `sys.path`, which is all that a spawned worker inherits."""
    theirs = _unload(name)
    sys.modules.update(_set_aside.pop(name, {}))
    sys.path.insert(0, str(ROOT))
    _borrowed_names.add(name)
    try:
        yield
    finally:
        _borrowed_names.remove(name)
        sys.path.remove(str(ROOT))
        _set_aside[name] = _unload(name)
        sys.modules.update(theirs)


def _unload(name: str) -> dict[str, ModuleType]:
    return {key: sys.modules.pop(key) for key in list(sys.modules) if key.partition(".")[0] == name}


def _damage(error: ImportError) -> str | None:
    """What is wrong with the installed tools, if that is what the failed import came from."""
    from importlib.metadata import distribution, packages_distributions
    from traceback import walk_tb

    importers = [frame.f_globals.get("__name__") for frame, _ in walk_tb(error.__traceback__)]
    involved = {str(module).partition(".")[0] for module in (error.name, *importers)}
    for name in sorted(involved.intersection(_TOOLS)):
        for rival in packages_distributions().get(name, ()):
            if rival != "stochclock" and Path(str(distribution(rival).locate_file(""))).resolve() == ROOT:
                return (
                    f"the distribution {rival!r} and stochclock both install files as {ROOT / name} ({error}); "
                    "install stochclock in an environment without it"
                )
        if not (ROOT / name / "__init__.py").is_file():
            return f"stochclock's package {ROOT / name} is missing; install stochclock again"
    return None
