"""Optional dependencies."""

from importlib import import_module
from types import ModuleType


class InstallationError(ImportError):
    """Something that is needed is not installed, and the message says how to get it."""


def require(module: str, extra: str) -> ModuleType:
    """Import `module`, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InstallationError(
            f'this needs {module.partition(".")[0]}: run `pip install ".[{extra}]"` in a clone of stochclock'
        ) from error
