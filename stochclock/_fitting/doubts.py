"""Collect the accuracy warnings of one thread, so that they can travel with the result they concern.

`warnings.catch_warnings` alone swaps state that all threads share. Here the first collector to start installs
one handler for all of them, and the last to end removes it.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_lock = threading.Lock()
_installed = ExitStack()
_collectors: dict[int, tuple[tuple[type[Warning], ...], list[str]]] = {}


@contextmanager
def collected(*categories: type[Warning]) -> Iterator[list[str]]:
    """Yield a list that takes the text of each warning of `categories` in this thread. It does not nest."""
    messages: list[str] = []
    with _lock:
        if not _collectors:
            _install()
        _collectors[threading.get_ident()] = categories, messages
        for category in categories:
            warnings.simplefilter("always", category)
    try:
        yield messages
    finally:
        with _lock:
            del _collectors[threading.get_ident()]
            if not _collectors:
                _installed.close()


def _install() -> None:
    _installed.enter_context(warnings.catch_warnings())
    show_elsewhere = warnings.showwarning

    def route(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        categories, messages = _collectors.get(threading.get_ident(), ((), []))
        if issubclass(category, categories):
            messages.append(str(message))
        else:
            show_elsewhere(message, category, *place, **more)

    warnings.showwarning = route
