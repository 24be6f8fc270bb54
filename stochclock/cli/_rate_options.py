"""The interest rate and the dividend yield."""

import argparse
import warnings
from typing import Any

_MEANINGS = {"rate": ("R", "interest rate, such as 0.05"), "dividend": ("Q", "dividend yield")}


def add_rate_options(group: argparse._ArgumentGroup) -> None:
    for name, (letter, meaning) in _MEANINGS.items():
        group.add_argument(
            f"--{name}", type=float, default=0.0, metavar=letter, help=f"{meaning} (default 0)"
        )


def rates_from(arguments: argparse.Namespace) -> dict[str, Any]:
    """The keywords `rate` and `dividend`, with a warning for one that seems to be in percent."""
    from .._models import checks

    rates = {name: checks.finite(f"--{name}", getattr(arguments, name)) for name in _MEANINGS}
    for name, value in rates.items():
        if abs(value) >= 1:
            message = f"--{name} {value:g} is {100 * value:g}% a year; for {value:g}% give {value / 100:g}"
            warnings.warn(message, stacklevel=1)
    return rates
