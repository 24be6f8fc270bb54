"""A small example for each emitted function's docstring."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from types import ModuleType
from typing import Any

import sympy as sp

from derivations import Catalogue, Formula
from derivations.algebra.calculus import inside
from derivations.records import Argument

from .loading import backends_of, function_of

_VALUES: dict[str, Any] = {"u": 2, "z": 0.125, "m": 3, "n": 2, "v": 0.25, "p": 0.25, "gap": 0.5, "depth": 2}
_VALUES |= {"mean": 0.001, "variance": 0.0004, "skewness": -0.8, "excess_kurtosis": 8, "dt": 0.004}
_VALUES |= {"mu": 0.5, "theta": -0.25, "kappa1": 1, "kappa2": 0.5, "sigma": 0.25, "a": 3, "lam": 3, "b": 2}
_VALUES |= {"x": 0.75, "t": 2, "s": 0.5, "H": 0.6, "k": 1, "speed": 1.5, "start": 1, "leverage": -0.5, "d": 2}

# As source text for the docstring, and as the function that it stands for.
_FUNCTIONS: dict[str, tuple[str, Callable[..., Any]]] = {
    "exponent": ("lambda u: -u / (4 + u)", lambda u: -u / (4 + u)),
    "density": ("lambda z: 1 / (1 + z) ** 3", lambda z: 1 / (1 + z) ** 3),
    "function": ("lambda v: v * (1 - v)", lambda v: v * (1 - v)),
    "cumulant": ("lambda k: 2 * k", lambda k: 2 * k),
    "exponent of two": ("lambda u, v: -(u + v) / (4 + u + v)", lambda u, v: -(u + v) / (4 + u + v)),
    "gradient": (
        'lambda u: {"value": -2 * u, "u": -2, "rate": -u}',
        lambda u: {"value": -2 * u, "u": -2, "rate": -u},
    ),
    "gradient of two": (
        'lambda u, v: {"value": -u - v, "u": -1, "v": -1}',
        lambda u, v: {"value": -u - v, "u": -1, "v": -1},
    ),
    "point": ("lambda i: 1 / i", lambda i: 1 / i),
    "mu": ("lambda i: 0.5", lambda i: 0.5),
    "theta": ("lambda i: -i / 4", lambda i: -i / 4),
    "covariance of two": ("lambda i, j: min(i, j)", lambda i, j: min(i, j)),
    "own of two": ("lambda i, u: u**2 / 2", lambda i, u: u**2 / 2),
    "cumulant of two": ("lambda k, j: k + 2 * j", lambda k, j: k + 2 * j),
}


def _value(formula: Formula, argument: Argument) -> tuple[str, Any]:
    domain = argument.domain
    if domain is None:
        usual = "gradient" if argument.gradient else "cumulant" if "cumulant" in formula.name else "exponent"
        named, usual = (name + " of two" * (argument.arity == 2) for name in (argument.name, usual))
        return _FUNCTIONS[named if named in _FUNCTIONS and not argument.gradient else usual]
    if isinstance(domain, tuple):
        value = domain[min(1, len(domain) - 1)]
        return f'"{value}"', value
    value = _VALUES.get(argument.name)
    if value is None or sp.Rational(str(value)) not in domain:
        value = float(inside(domain, sp.Rational(1, 4) if domain.measure.is_finite else sp.Rational(2, 3)))
    return f"{value:g}", float(f"{value:g}")


def examples_for(catalogue: Catalogue, package: ModuleType) -> Mapping[str, Mapping[str, list[str]]]:
    """Doctest lines by back end and formula. The mpmath back end's must print what the NumPy one's does."""
    examples: dict[str, dict[str, list[str]]] = {"exact": {}, "numpy": {}, "mpmath": {}}
    for formula in catalogue.values():
        shown = [(a, *_value(formula, a)) for a in formula.arguments if a.name != "t" or a.default is None]
        call = f"{formula.name}({', '.join(f'{a.name}={text}' if a.keyword_only else text for a, text, _ in shown)})"
        # A function that fails or warns here does so in its check too, which says more.
        with suppress(Exception), warnings.catch_warnings(action="error"):
            result = function_of(package, backends_of(formula)[0], formula)(
                **{a.name: value for a, _, value in shown}
            )
            field = f".{result._fields[0]}" if hasattr(result, "_fields") else ""
            if formula.module == "exact":
                lines = [f">>> {call}", repr(result)]
            else:
                number = result[0] if field else result
                lines = [
                    f">>> value = {call}",
                    f'>>> print(f"{{float(value{field}):.6g}}")',
                    f"{float(number):.6g}",
                ]
            for backend in backends_of(formula):
                examples[backend][formula.id] = lines
    return examples
