"""SymPy can search for ever, so every open-ended step runs against the clock."""

import ctypes
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from ..definitions import DefinitionError

T = TypeVar("T")

DEFAULT_SECONDS = 30.0
_STEPS_A_STAGE = 10
_BRIEF_SHARE = 0.1
_AGAIN = 2.0  # seconds. An exception that strikes within a finaliser is dropped

_seconds: ContextVar[float] = ContextVar("seconds", default=DEFAULT_SECONDS)
_given_up: ContextVar[list[str] | None] = ContextVar("given_up", default=None)
_brief: ContextVar[bool] = ContextVar("brief", default=False)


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


@contextmanager
def brief_steps() -> Iterator[None]:
    """Within, a step only improves a result that can be had without it, and gets a tenth of the time."""
    token = _brief.set(True)
    try:
        yield
    finally:
        _brief.reset(token)


def timed(step: Callable[[], T], seconds: float, clock: Callable[[], float] = time.monotonic) -> T:
    """Raises TimeoutError. Calls may nest."""

    class OutOfTime(BaseException):
        """Not an Exception, which SymPy catches in many places; and not that of any other call."""

    thread, deadline, done = ctypes.c_ulong(threading.get_ident()), clock() + seconds, threading.Event()

    def watch() -> None:
        while (left := deadline - clock()) > 0:
            if done.wait(max(left, 0.001)):
                return
        # Unlike an alarm signal, this works in any thread and on any platform.
        while not done.is_set():
            ctypes.pythonapi.PyThreadState_SetAsyncExc(thread, ctypes.py_object(OutOfTime))
            done.wait(_AGAIN)

    watcher = threading.Thread(target=watch, daemon=True)
    try:
        try:
            watcher.start()
            return step()
        finally:
            done.set()
            watcher.join()
    except OutOfTime:
        done.set()  # it may have struck just before the line above
        raise TimeoutError from None


def attempt(what: str, step: Callable[[], T]) -> T | None:
    """The result of `step`, or None if SymPy fails at it or runs out of time."""
    # A brief step counts the processor's time, so that a busy machine takes the same route as an idle one.
    seconds = _seconds.get() * (_BRIEF_SHARE if _brief.get() else 1)
    try:
        return timed(step, seconds, time.process_time if _brief.get() else time.monotonic)
    except TimeoutError:
        if (notes := _given_up.get()) is not None:
            notes.append(f"SymPy was stopped after {seconds:g} s on {what}")
    except Exception:  # SymPy's ways of saying "I cannot" are many and undocumented
        pass
    return None


def insist(what: str, stage: Callable[[], T]) -> T:
    """The result of a stage of several steps that there is no doing without."""
    seconds = _STEPS_A_STAGE * _seconds.get()
    try:
        return timed(stage, seconds)
    except DefinitionError:
        raise
    except TimeoutError:
        raise DefinitionError(f"{what}: SymPy was stopped after {seconds:g} s") from None
    except Exception as error:
        raise DefinitionError(f"{what}: SymPy cannot work with the definition ({error!r})") from error
