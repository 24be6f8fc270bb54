"""What a derivation starts from: a base clock and a kernel."""

import keyword
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import sympy as sp

from .symbols import n, u, z

_MOST_PARAMETERS = 8
_MOST_OPERATIONS = 400
_TAKEN_BY_EVALUATORS = {"u", "z", "n", "m", "t", "x", "w", "V", "j", "kind", "gap", "depth", "ratio"}
_TAKEN_BY_EVALUATORS |= {"log_z", "watch", "rounding"}
_TAKEN_BY_KERNELS = {
    "y",
    "r",
    "p",
    "v",
    "k",
    "dt",
    "mean",
    "variance",
    "skewness",
    "excess_kurtosis",
    "fallback",
}
_TAKEN_BY_KERNELS |= {"function", "exponent", "density", "terms", "series", "integral", "rho"}


class DefinitionError(ValueError):
    """A clock or kernel that cannot be used. The message names the cause.

    >>> Subordinator("empty", {})
    Traceback (most recent call last):
    derivations.definitions.DefinitionError: clock 'empty': give log_laplace, levy_density or atoms
    """


@dataclass(frozen=True)
class Subordinator:
    """A base clock, given by its Laplace exponent, its Levy measure or both.

    Attributes:
        name: of its module in the generated package.
        parameters: each symbol with its domain, a SymPy Interval.
        log_laplace: log E[exp(-u X_1)], in the symbol u.
        levy_density: in the jump size z > 0.
        atoms: jump sizes with their intensities, for a Levy measure without a density.
        drift: beside a Levy measure alone. An exponent holds its own.
        defaults: values for parameters that a caller may leave out.
        special_cases: named values of parameters, at which further closed forms are sought.
        equations: where a source states the "transform" and the "levy_density".

    >>> lam, b = sp.symbols("lam b")
    >>> positive = sp.Interval.open(0, sp.oo)
    >>> Subordinator("jumps", {lam: positive, b: positive}, levy_density=lam * b * sp.exp(-b * z)).name
    'jumps'
    """

    name: str
    parameters: Mapping[sp.Symbol, sp.Interval]
    log_laplace: sp.Expr | None = field(default=None, kw_only=True)
    levy_density: sp.Expr | None = field(default=None, kw_only=True)
    atoms: Mapping[sp.Expr, sp.Expr] = field(default_factory=dict, kw_only=True)
    drift: sp.Expr = field(default=sp.S.Zero, kw_only=True)
    defaults: Mapping[sp.Symbol, int] = field(default_factory=dict, kw_only=True)
    special_cases: Mapping[str, Mapping[sp.Symbol, sp.Expr]] = field(default_factory=dict, kw_only=True)
    equations: Mapping[str, str] = field(default_factory=dict, kw_only=True)

    def __post_init__(self) -> None:
        owner = f"clock {self.name!r}"
        for name in (self.name, *self.special_cases):
            _require_identifier(name, "the name of a clock or of a special case", "[a-z][a-z0-9_]{0,39}")
        if self.log_laplace is None and self.levy_density is None and not self.atoms:
            raise DefinitionError(f"{owner}: give log_laplace, levy_density or atoms")
        if self.levy_density is not None and self.atoms:
            raise DefinitionError(f"{owner}: give levy_density or atoms, not both")
        if self.log_laplace is not None and self.drift != 0:
            raise DefinitionError(f"{owner}: write the drift into log_laplace, as the term -drift * u")
        own = _parameters(owner, self.parameters)

        def read(expression: object, what: str, *variables: sp.Symbol) -> sp.Expr:
            return _expression(f"{owner}: {what}", expression, own | {s.name: s for s in variables})

        def by_parameter(values: Mapping[sp.Symbol, object], what: str) -> dict[sp.Symbol, sp.Expr]:
            return {read(symbol, what): read(value, what) for symbol, value in values.items()}

        settled = {
            "parameters": {own[str(symbol)]: domain for symbol, domain in self.parameters.items()},
            "atoms": {read(size, "atoms"): read(rate, "atoms") for size, rate in self.atoms.items()},
            "drift": read(self.drift, "drift"),
            "defaults": by_parameter(self.defaults, "defaults"),
            "special_cases": {
                name: by_parameter(values, name) for name, values in self.special_cases.items()
            },
        }
        for what, variable in (("log_laplace", u), ("levy_density", z)):
            if getattr(self, what) is not None:
                settled[what] = read(getattr(self, what), what, variable)
        for attribute, value in settled.items():
            object.__setattr__(self, attribute, value)


@dataclass(frozen=True)
class Kernel:
    """A way to regulate a clock, given by the law of its multiplier V at degree n > 0.

    V is `multiplier`, a bounded, positive function of a `variable` that has `density` on `support`.
    To give the density of V itself, leave `multiplier` out. At n = 0 every kernel has V = 1.
    `parameters` maps each symbol of the kernel's own to its domain, a SymPy Interval.

    >>> s = sp.Symbol("s")
    >>> Kernel("OU", s, sp.Interval(0, 1), density=1, multiplier=sp.exp(-n * s)).name
    'OU'
    """

    name: str
    variable: sp.Symbol
    support: sp.Interval
    density: sp.Expr = field(kw_only=True)
    multiplier: sp.Expr = field(default=None, kw_only=True)
    parameters: Mapping[sp.Symbol, sp.Interval] = field(default_factory=dict, kw_only=True, hash=False)

    def __post_init__(self) -> None:
        owner = f"kernel {self.name!r}"
        _require_identifier(self.name, "the name of a kernel", "[A-Za-z][A-Za-z0-9]{0,19}")
        if not isinstance(self.variable, sp.Symbol) or self.variable.name == "n":
            raise DefinitionError(f"{owner}: variable must be a SymPy symbol other than n")
        if not isinstance(self.support, sp.Interval):
            raise DefinitionError(f"{owner}: support must be a SymPy Interval")
        known = _parameters(owner, self.parameters)
        if taken := known.keys() & {self.variable.name, *_TAKEN_BY_KERNELS}:
            raise DefinitionError(f"{owner}: the name {min(taken)} is in use; rename that parameter")
        object.__setattr__(
            self, "parameters", {known[s.name]: domain for s, domain in self.parameters.items()}
        )
        ends = [
            _expression(f"{owner}: support", end, known | {"n": n})
            for end in (self.support.start, self.support.end)
        ]
        own = sp.Symbol("y", positive=True) if ends[0].is_nonnegative else sp.Symbol("y", real=True)
        symbols = {self.variable.name: own, "n": n, **known}
        multiplier = self.variable if self.multiplier is None else self.multiplier
        object.__setattr__(self, "density", _expression(f"{owner}: density", self.density, symbols))
        object.__setattr__(self, "multiplier", _expression(f"{owner}: multiplier", multiplier, symbols))
        object.__setattr__(self, "support", sp.Interval(*ends))
        object.__setattr__(self, "variable", own)


def _require_identifier(name: object, what: str, pattern: str) -> None:
    """Names become Python code, so nothing else may pass."""
    if not isinstance(name, str) or not re.fullmatch(pattern, name):
        raise DefinitionError(f"{what} must match {pattern}, not {name!r}")
    if keyword.iskeyword(name):
        raise DefinitionError(f"{what} cannot be {name!r}, which is a Python keyword")


def _parameters(owner: str, given: object) -> dict[str, sp.Symbol]:
    if not isinstance(given, Mapping) or len(given) > _MOST_PARAMETERS:
        raise DefinitionError(f"{owner}: parameters must map at most {_MOST_PARAMETERS} symbols to intervals")
    return {str(symbol): _parameter(owner, symbol, domain) for symbol, domain in given.items()}


def _parameter(owner: str, symbol: object, domain: object) -> sp.Symbol:
    """The symbol again, with what its domain says of its sign. Closed ends are dealt with as limits."""
    if not isinstance(symbol, sp.Symbol):
        raise DefinitionError(f"{owner}: the parameter {symbol!r} is not a SymPy symbol")
    _require_identifier(symbol.name, f"{owner}: the name of a parameter", "[A-Za-z][A-Za-z0-9_]{0,19}")
    if symbol.name in _TAKEN_BY_EVALUATORS:
        raise DefinitionError(f"{owner}: the evaluators use the name {symbol.name}; rename that parameter")
    if not isinstance(domain, sp.Interval) or domain.free_symbols:
        raise DefinitionError(
            f"{owner}: the domain of {symbol} must be a SymPy Interval with numbers for ends, "
            f"such as Interval.open(0, oo), not {domain!r}"
        )
    sign = "positive" if domain.start >= 0 else "negative" if domain.end <= 0 else "real"
    return sp.Symbol(symbol.name, **{sign: True})


def _in_gammas(function: type, *arguments: sp.Expr) -> sp.Expr:
    """The closed forms are sought among products of gamma functions."""
    plain = [sp.Dummy(positive=True) for _ in arguments]
    gammas = function(*plain).rewrite(sp.gamma, piecewise=False)
    return gammas.xreplace(dict(zip(plain, arguments, strict=True)))


def _expression(where: str, given: object, symbols: Mapping[str, sp.Symbol]) -> sp.Expr:
    """`given` in our symbols, matched by name, with decimals made exact. Text is never parsed."""
    if isinstance(given, int | float):
        given = sp.Number(given)
    if not isinstance(given, sp.Expr):
        raise DefinitionError(f"{where} must be a SymPy expression, not {type(given).__name__}")
    if sp.count_ops(given) > _MOST_OPERATIONS:
        raise DefinitionError(f"{where} has more than {_MOST_OPERATIONS} operations")
    unknown = sorted(symbol.name for symbol in given.free_symbols if symbol.name not in symbols)
    if unknown:
        raise DefinitionError(
            f"{where} uses {', '.join(unknown)}, which has no domain; the symbols known there are "
            + ", ".join(symbols)
        )
    decimals = {number: sp.Rational(f"{number:.15g}") for number in given.atoms(sp.Float)}
    written: sp.Expr = given
    for function in (sp.beta, sp.binomial, sp.factorial, sp.RisingFactorial, sp.FallingFactorial):
        written = written.replace(function, partial(_in_gammas, function))
    return written.xreplace({symbol: symbols[symbol.name] for symbol in written.free_symbols} | decimals)
