"""Arbitrary precision for the library, in the evaluators' private context: the user's `mp.dps` plays no part."""

import sys
from contextlib import AbstractContextManager
from types import ModuleType, SimpleNamespace
from typing import Any

from ._packages import BUILT_IN, import_from


def private() -> ModuleType:
    """Imported on first use, as most work never needs mpmath."""
    return import_from(BUILT_IN, "mpmath._precision")


def working(digits: int) -> AbstractContextManager[Any]:
    """Gives the context, to one thread at a time. Its numbers are for use within the block."""
    context: AbstractContextManager[Any] = private().working(digits)
    return context


def in_private_context(evaluators: ModuleType) -> Any:
    """A package from an earlier release works in mpmath's global context, so its calls need a bridge."""
    if f"{evaluators.__package__}._precision" in sys.modules:
        return evaluators
    members = {name: getattr(evaluators, name) for name in evaluators.__all__}
    return SimpleNamespace(**{name: private().bridged(f) for name, f in members.items() if callable(f)})
