"""`stochclock check`."""

import argparse
import json
from collections.abc import Sequence
from typing import Any

from ._formula_options import add_digits, add_spec, parse_values
from ._output import progress_meter


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "formula", metavar="FORMULA", help="what yours computes, as `stochclock show` lists them"
    )
    parser.add_argument("expression", metavar="EXPRESSION", help='yours, such as "-a*t*log(1 + u/b)"')
    parser.add_argument(
        "values",
        nargs="*",
        metavar="name=value",
        help="fix arguments, as in kind=II c=0 n=1,2,3; the others vary",
    )
    add_digits(parser, 20)
    add_spec(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the report")
    parser.epilog = "Exit status: 0 it agrees, 1 it differs or cannot be evaluated, 2 bad input."
    # argparse would take an expression that begins with a minus for an option.
    as_option = parser._parse_optional
    parser._parse_optional = lambda word: as_option(word) if word == "-h" or word.startswith("--") else None  # type: ignore[method-assign, assignment]


def _values(words: Sequence[str]) -> dict[str, list[Any]]:
    from codegen.verdict.numbers import joined

    values: dict[str, list[Any]] = {}
    for word in words:
        name, equals, text = word.partition("=")
        if name in values:
            raise ValueError(f"{name} is given twice")
        listed = [parse_values([name + equals + each])[name] for each in text.split(",")]
        values[name] = [joined(*each) if isinstance(each, tuple) else each for each in listed]
    return values


def run(arguments: argparse.Namespace) -> int:
    from codegen.verdict.checking import check

    values = _values(arguments.values)
    with progress_meter("checking") as progress:
        verdict = check(
            arguments.formula, arguments.expression, values, arguments.digits, arguments.spec, progress
        )
    print(json.dumps(verdict.to_dict(), indent=2, allow_nan=False) if arguments.json else verdict)
    return 0 if verdict.agrees else 1
