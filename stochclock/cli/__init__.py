"""The `stochclock` command.

Each subcommand is a module here with `configure(parser)` and `run(arguments) -> exit status`.
Only the one that was asked for is imported, and it imports what is heavy inside `run`.
"""

import argparse
import io
import os
import re
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from .. import __version__
from .._extras import InstallationError
from .._shadowing import own_tools

__all__ = ["main"]

_COMMANDS = {
    "generate": "derive the formulas, check them by quadrature and write the generated package",
    "verify": "check the installed package at a chosen precision",
    "show": "list the formulas, or print one",
    "eval": "evaluate a formula to any number of digits",
    "check": "hold a formula of your own against quadrature of the definitions",
    "audit": "hold the paper's printed formulas against the derived ones",
    "simulate": "draw returns or prices from a model",
    "fit": "fit regulated models to a price file",
    "study": "recompute the paper's Tables 1 to 4 and Figures 4 to 7",
    "price": "price European options",
    "calibrate": "calibrate regulated models to option quotes",
}
_EXPECTED = (ValueError, OSError, MemoryError, InstallationError, ArithmeticError)


def _overview() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="stochclock",
        description="Regulated stochastic clocks and time-changed Levy models.",
        epilog="Exit status: 0 done, 1 a check failed, 2 bad input.",
    )
    parser.add_argument("--version", action="version", version=f"stochclock {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _command_parser(name: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog=f"stochclock {name}", description=_COMMANDS[name], allow_abbrev=False
    )
    # argparse would take values such as -1e-3 and -1,2 for options.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    module = import_module(f"._{name}", __name__)
    module.configure(parser)
    parser.set_defaults(run=module.run, command=name)
    return parser


def _show_warning(message: Warning | str, *_: object, **__: object) -> None:
    print(f"warning: {message}", file=sys.stderr)


def _explained(error: Exception) -> str:
    if isinstance(error, MemoryError):
        return "there is not enough memory for this; ask for less at a time"
    if isinstance(error, OSError) and error.strerror and error.filename is not None:
        return f"{error.filename!r}: {error.strerror}"
    return str(error)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    if not words or words[0] not in _COMMANDS:
        _overview().parse_args(words)  # prints the help, the version or an error, and exits
    arguments = _command_parser(words[0]).parse_intermixed_args(words[1:])
    if isinstance(sys.stdout, io.TextIOWrapper):  # a file's column names may be beyond the terminal's
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with own_tools(), warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.showwarning = _show_warning
            return int(arguments.run(arguments))
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (*_EXPECTED, ExceptionGroup) as error:
        errors = error.exceptions if isinstance(error, ExceptionGroup) else [error]
        if not all(isinstance(each, _EXPECTED) for each in errors):
            raise
        for each in errors:
            print(f"stochclock {arguments.command}: {_explained(each)}", file=sys.stderr)
        return 1 if isinstance(error, ArithmeticError) else 2
    except KeyboardInterrupt:
        print(f"stochclock {arguments.command}: interrupted", file=sys.stderr)
        return 130
