"""What a user's function does not say of its accuracy can be seen in the calls that it makes."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from types import FrameType
from typing import Any

import numpy as np
from mpmath import mp

from .numbers import BITS_OF_A_SHORT_FLOAT


def _returns(call: Callable[[], Any], is_wanted: Callable[[FrameType], bool]) -> list[Any]:
    """What the wanted frames return during the call."""
    found = []

    def watch(frame: FrameType, event: str, result: Any) -> None:
        if event == "return" and result is not None and is_wanted(frame):
            found.append(result)

    sys.setprofile(watch)
    try:
        with suppress(Exception):
            call()
    finally:
        sys.setprofile(None)
    return found


def _is_in(frame: FrameType, package: str, *functions: str) -> bool:
    return frame.f_code.co_name in functions and frame.f_globals.get("__name__", "").startswith(package)


def quadrature_errors(call: Callable[[], Any]) -> list[tuple[float, float]]:
    """The size and the error estimate of each integral that SciPy takes; a function seldom passes them on."""
    if "scipy.integrate" not in sys.modules or sys.getprofile():
        return []
    results = _returns(call, lambda frame: _is_in(frame, "scipy.", "quad"))
    return [(abs(result[0]), abs(result[1])) for result in results]


def mixes_in_floats(call: Callable[[], Any]) -> bool:
    """Whether a rounded float, such as 1 / 3 or a value of `math`, is made into one of mpmath's numbers."""

    def is_conversion(frame: FrameType) -> bool:
        if not _is_in(frame, "mpmath.", "from_float"):
            return False
        caller = frame.f_back and frame.f_back.f_back
        return not (caller and _is_in(caller, "mpmath.", "_cmp"))  # a threshold enters no value

    # Another profiler cannot be put back, so beside one the answer is the likelier one.
    return bool(sys.getprofile()) or any(
        bits > BITS_OF_A_SHORT_FLOAT for *_, bits in _returns(call, is_conversion)
    )


@contextmanager
def mended_hypergeometric(function: Callable[..., Any]) -> Iterator[list[str]]:
    """Within, `function` gets mpmath's value in place of SciPy's. The list names those that gave none.

    SciPy's hyp2f1 is off by up to 1% near the unit circle, and gives NaN at large parameters without a warning.
    """
    special, failed = sys.modules.get("scipy.special"), []

    def stand_in(name: str, original: Any, *arguments: Any) -> Any:
        value = original(*arguments)
        if np.ndim(value):
            return value
        if not np.isfinite(value):
            failed.append(name)
            return value
        exact = getattr(mp, name)(*arguments)
        return type(value)(complex(exact) if np.iscomplexobj(value) else float(exact.real))

    with ExitStack() as patches:
        for name in ("hyp2f1", "hyp1f1") if special else ():
            original = getattr(special, name)
            for scope in (vars(special), getattr(function, "__globals__", {})):
                for key in [key for key, value in scope.items() if value is original]:
                    scope[key] = partial(stand_in, name, original)
                    patches.callback(scope.__setitem__, key, original)
        yield failed
