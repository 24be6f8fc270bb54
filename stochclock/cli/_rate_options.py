"""The interest rate and the dividend yield."""

import argparse
import warnings
from typing import Any

_MEANINGS = {"rate": ("R", "interest rate, such as 0.05"), "dividend": ("Q", "dividend yield")}


def add_rate_options(group: argparse._ArgumentGroup, *, from_file: bool = False) -> None:
    default, words = (None, "default: from the file, or 0") if from_file else (0.0, "default 0")
    for name, (letter, meaning) in _MEANINGS.items():
        group.add_argument(
            f"--{name}", type=float, default=default, metavar=letter, help=f"{meaning} ({words})"
        )


def rates_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords `rate` and `dividend`, if set, with a warning for one that seems to be in percent."""
    from .. import _checks as checks

    given = {name: getattr(arguments, name) for name in _MEANINGS}
    rates = {name: checks.finite(f"--{name}", value) for name, value in given.items() if value is not None}
    for name, value in rates.items():
        if abs(value) >= 1:
            message = f"--{name} {value:g} is {100 * value:g}% a year; for {value:g}% give {value / 100:g}"
            warnings.warn(message, stacklevel=1)
    return rates
