"""A private mpmath context, so that the user's `mp.dps` is only read, and a lock, as mpmath's caches need one."""

import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import SimpleNamespace
from typing import Any

import mpmath

# Kept on mpmath's own context, so that all emitted packages in a process share them.
state = vars(mpmath.mp).setdefault(
    "_stochclock",
    SimpleNamespace(context=mpmath.mp.clone(), lock=threading.RLock(), private=False, wanted_bits=0),
)
mp = state.context

if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=state.lock.acquire, after_in_parent=state.lock.release, after_in_child=state.lock.release
    )


@contextmanager
def setting(name: str, value: Any) -> Iterator[None]:
    """A field of `state`, for a caller that holds the lock."""
    before = getattr(state, name)
    setattr(state, name, value)
    try:
        yield
    finally:
        setattr(state, name, before)


@contextmanager
def working(digits: int) -> Iterator[Any]:
    """The private context. Within, evaluators take their precision from it, and give its numbers."""
    with state.lock, setting("private", True), setting("wanted_bits", 0), mp.workdps(digits):
        yield mp


def moved(value: Any, context: Any) -> Any:
    """A number, or a named tuple or dict of them, as `context` has it, with all its bits."""
    if hasattr(value, "_fields"):
        return type(value)._make(moved(field, context) for field in value)
    if isinstance(value, dict):
        return type(value)({name: moved(each, context) for name, each in value.items()})
    if isinstance(value, mpmath.mp.constant):
        value = value(prec=mp.prec)
    return context.convert(value) if hasattr(value, "_mpf_") or hasattr(value, "_mpc_") else value


def bridged(function: Callable[..., Any]) -> Callable[..., Any]:
    """A function that works in mpmath's own context, which has our precision for just as long as it runs."""

    def call(*arguments: Any, **keywords: Any) -> Any:
        theirs, bits = mpmath.mp, mp.prec
        given = [moved(each, theirs) for each in arguments]
        named = {name: moved(each, theirs) for name, each in keywords.items()}
        for _ in range(100):
            before, theirs.prec = theirs.prec, bits
            try:
                with setting("private", False):
                    result = function(*given, **named)
            finally:
                if undisturbed := theirs.prec == bits:
                    theirs.prec = before
            if undisturbed:
                # Two doubles would be multiplied as doubles.
                return mp.convert(result) if isinstance(result, float | complex) else moved(result, mp)
        raise RuntimeError(
            "mp.dps keeps changing while a function of yours is evaluated; use mp.workdps within it"
        )

    return call
