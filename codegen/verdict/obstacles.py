"""Why a point may give no comparison."""

import traceback

from mpmath import mp

_LIBRARIES = ("mpmath", "numpy", "scipy", "sympy", __package__)


class Outside(Exception):
    """The quantity has no value here that a formula could be asked for."""


class SetAside(Exception):
    """The point says nothing about the formula, for or against."""


class NoValue(Exception):
    """The formula gives no value. A `numerical` cause is one that any formula may meet at an extreme point."""

    def __init__(self, reason: str, numerical: bool = True) -> None:
        super().__init__(reason)
        self.numerical = numerical


class Coarser(Exception):
    """A function has turned out to work with this many bits, whatever precision it is offered."""

    def __init__(self, bits: int = 53) -> None:
        self.bits = bits


def no_value(error: Exception) -> NoValue:
    if isinstance(error, NoValue):
        return error
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    module = frame.f_globals.get("__name__", "")
    numerical = isinstance(error, ArithmeticError | mp.NoConvergence) or (
        isinstance(error, ValueError | RecursionError)
        and (module.startswith(_LIBRARIES) or "math domain" in str(error))
    )
    if isinstance(error, ZeroDivisionError) and "finite" not in str(error):
        return NoValue("it divides by zero")
    text = " ".join(str(error).split())[:160]
    is_own = module.startswith(str(__package__)) and text
    return NoValue(text if is_own else f"{type(error).__name__}: {text}".removesuffix(": "), numerical)
