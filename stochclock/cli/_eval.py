"""`stochclock eval`."""

import argparse
import inspect
import sys
from collections.abc import Callable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from .._extras import require
from .._packages import import_from, import_package
from ._formula_options import MOST_DIGITS, Value, add_digits, add_package, parse_values, resolve

_SPARE_DIGITS = (
    1000  # a complex argument becomes binary here, and the evaluators may need more of it than they give
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", metavar="FORMULA", help="as `stochclock show` lists them")
    parser.add_argument("values", nargs="*", metavar="name=value", help="read exactly: 0.1, 1/3, 2-0.5j")
    add_digits(parser, 15)
    parser.add_argument(
        "--quadrature", action="store_true", help="show the defining integral's value beside it"
    )
    parser.add_argument("--certify", action="store_true", help="show a rigorous enclosure beside it")
    add_package(parser)


def _functions(folder: Path) -> dict[str, Callable[..., Any]]:
    backend = import_from(folder, "mpmath")
    modules = {"exact": import_from(folder, "exact")} | {
        name: getattr(backend, name) for name in backend.__all__
    }
    members = (
        (f"{name}.{member}", getattr(module, member))
        for name, module in modules.items()
        for member in module.__all__
    )
    return {id: member for id, member in members if callable(member)}


def _with_defaults(id: str, function: Callable[..., Any], values: Mapping[str, Any]) -> dict[str, Any]:
    parameters = inspect.signature(function).parameters
    for name, parameter in parameters.items():
        if "Callable" in str(parameter.annotation):
            raise ValueError(f"{id} takes a function as {name}, so it can only be called from Python")
    unknown = [name for name in values if name not in parameters]
    missing = [name for name, p in parameters.items() if p.default is p.empty and name not in values]
    if unknown or missing:
        problem = f"has no argument {unknown[0]}" if unknown else f"needs a value for {', '.join(missing)}"
        raise ValueError(f"{id} {problem}; its arguments are {', '.join(parameters)}")
    return {name: values.get(name, parameter.default) for name, parameter in parameters.items()}


def _for_mpmath(value: Value) -> Any:
    from mpmath import mp

    if not isinstance(value, tuple):
        return value
    with mp.extradps(_SPARE_DIGITS):
        return mp.mpc(*(mp.mpf(part.numerator) / part.denominator for part in value))


def _text(result: Any, digits: int) -> str:
    from mpmath import mp

    if isinstance(result, tuple):
        return "\n".join(f"{name} = {_text(value, digits)}" for name, value in result._asdict().items())  # type: ignore[attr-defined]
    return str(result) if isinstance(result, Fraction | int) else str(mp.nstr(result, digits))


def run(arguments: argparse.Namespace) -> int:
    from mpmath import mp

    sys.set_int_max_str_digits(0)  # an exact C(m, n) is long; what is parsed has its own limit
    if arguments.certify:
        require("flint", "certify")
    functions = _functions(arguments.package)
    id = resolve(arguments.formula, functions)
    exact = _with_defaults(id, functions[id], parse_values(arguments.values))
    given = {name: _for_mpmath(value) for name, value in exact.items()}
    with mp.workdps(min(arguments.digits + 3, MOST_DIGITS)):
        result = functions[id](**given)
    print(_text(result, arguments.digits), flush=True)
    if not (arguments.quadrature or arguments.certify):
        return 0

    from codegen import describe, pipeline

    catalogue = pipeline.catalogue_for(arguments.spec)
    pipeline.require_matching(import_package(arguments.package), catalogue)
    verdicts = []
    if arguments.quadrature:
        verdicts.append(describe.beside_quadrature(catalogue, catalogue[id], given, result, arguments.digits))
    if arguments.certify:
        verdicts.append(describe.beside_enclosure(catalogue[id], exact, result, arguments.digits))
    print("\n".join(text for text, _ in verdicts))
    return 0 if all(agrees for _, agrees in verdicts) else 1
