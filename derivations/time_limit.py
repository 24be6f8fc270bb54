"""SymPy can search for ever, so every open-ended step runs against the clock."""

import ctypes
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

DEFAULT_SECONDS = 30.0

_seconds: ContextVar[float] = ContextVar("seconds", default=DEFAULT_SECONDS)
_given_up: ContextVar[list[str] | None] = ContextVar("given_up", default=None)


class _OutOfTime(BaseException):
    """Not an Exception, which SymPy catches in many places."""


@contextmanager
def limited_steps(seconds: float) -> Iterator[list[str]]:
    """Set the limit for each step within. The list collects a line on each step that ran into it."""
    notes: list[str] = []
    tokens = _seconds.set(seconds), _given_up.set(notes)
    try:
        yield notes
    finally:
        _seconds.reset(tokens[0])
        _given_up.reset(tokens[1])


def attempt(what: str, step: Callable[[], T]) -> T | None:
    """The result of `step`, or None if SymPy fails at it or runs out of time."""
    # Unlike an alarm signal, this works in any thread and on any platform.
    interrupt = ctypes.pythonapi.PyThreadState_SetAsyncExc
    thread = ctypes.c_ulong(threading.get_ident())
    timer = threading.Timer(_seconds.get(), interrupt, (thread, ctypes.py_object(_OutOfTime)))
    timer.daemon = True
    try:
        try:
            timer.start()
            return step()
        finally:
            timer.cancel()
            timer.join()
    except _OutOfTime:
        if (notes := _given_up.get()) is not None:
            notes.append(f"SymPy was stopped after {_seconds.get():g} s on {what}")
    except Exception:  # SymPy's ways of saying "I cannot" are many and undocumented
        pass
    return None
