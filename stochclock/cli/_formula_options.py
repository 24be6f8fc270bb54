"""What the commands that deal in formulas share: spec files, packages, names and values."""

import argparse
import re
from collections.abc import Callable, Iterable, Sequence
from difflib import get_close_matches
from fractions import Fraction
from pathlib import Path

from .._packages import BUILT_IN

MOST_DIGITS = 500
MOST_WORKERS = 256

_REAL = r"(?:\d{1,1000}/\d{1,1000}|(?:\d{1,1000}\.?\d{0,1000}|\.\d{1,1000})(?:e[+-]?\d{1,3})?)"
_NUMBER = re.compile(
    rf"(?P<real>[+-]?{_REAL}(?=[+-]|$))?(?:(?P<sign>[+-]?)(?P<imag>{_REAL})?(?P<unit>[ij]))?"
)

Value = str | Fraction | tuple[Fraction, Fraction]  # a kind, a real number or a complex one


def add_spec(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--spec", type=Path, metavar="FILE", help="your own clocks or kernels; the file is run as Python"
    )


def add_package(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--package",
        type=Path,
        default=BUILT_IN,
        metavar="DIR",
        help="a generated package (default: the installed one)",
    )
    add_spec(parser)


def add_digits(parser: argparse.ArgumentParser, default: int) -> None:
    parser.add_argument(
        "--digits",
        type=_whole(5, MOST_DIGITS),
        default=default,
        metavar="N",
        help=f"precision (default: {default})",
    )


def add_workers(parser: argparse.ArgumentParser) -> None:
    words = "processes for the check (default: one a core, at most 8)"
    parser.add_argument("--workers", type=_whole(1, MOST_WORKERS), metavar="N", help=words)


def _whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not re.fullmatch(r"\d{1,3}", text) or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(
                f"must be a whole number from {least} to {most}, not {text[:20]}"
            )
        return int(text)

    return parse


def resolve(name: str, ids: Iterable[str]) -> str:
    """The id that `name` is, or is the end of."""
    ids = list(ids)
    matches = [id for id in ids if name in (id, id.partition(".")[2])]
    if len(matches) == 1:
        return matches[0]
    if matches:
        raise ValueError(f"{name} could be any of {', '.join(matches)}")
    near = get_close_matches(name, ids)
    hint = f"did you mean {' or '.join(near)}?" if near else "`stochclock show` lists them"
    raise ValueError(f"there is no formula {name[:80]!r}; {hint}")


def parse_values(words: Sequence[str]) -> dict[str, Value]:
    """name=value pairs. Numbers are read exactly: 0.1, 1e-12, 1/3, 2-0.5j."""
    values: dict[str, Value] = {}
    for word in words:
        name, equals, text = word.partition("=")
        if not (name and equals and text):
            raise ValueError(f"expected name=value, not {word[:80]!r}")
        if name in values:
            raise ValueError(f"{name} is given twice")
        values[name] = text if name == "kind" else _number(name, text)
    return values


def _number(name: str, text: str) -> Value:
    match = _NUMBER.fullmatch(text.lower().replace(" ", "").strip("()"))
    try:
        if match and match["unit"]:
            return Fraction(match["real"] or 0), Fraction(match["sign"] + (match["imag"] or "1"))
        if match and match["real"]:
            return Fraction(match["real"])
    except ZeroDivisionError:
        pass
    raise ValueError(f"{name} must be a finite number such as 0.25, 1e-12, 1/3 or 2-0.5j, not {text[:80]!r}")
