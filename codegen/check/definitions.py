"""A kernel and a clock as their definitions state them, evaluated by mpmath."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, lru_cache, partial
from itertools import pairwise
from typing import Any

import sympy as sp
from mpmath import mp

from derivations.base_clock import BaseClock
from derivations.multiplier import Multiplier
from derivations.symbols import n, r, u, z

from .bessel import continued, log_bessel
from .line_integral import Function, between, marks_of, over_line, solve

_FAR_BELOW = -(mp.mpf(2) ** 5000)


def _exp(x: Any) -> Any:
    return mp.zero if x.real < _FAR_BELOW else mp.exp(x)  # mpmath would take minutes


@lru_cache(maxsize=64)
def _log_factorial(a: Any, bits: int) -> Any:
    return mp.loggamma(a + 1)


def _gamma_p(a: Any, x: Any) -> Any:
    """By Kummer's series, whose terms are all positive; mp.gammainc takes several times as long."""
    if x > mp.prec + 4 * a or not x:
        return mp.one if x else mp.zero
    series = mp.hyp1f1(1, a + 1, x, force_series=True) if mp.mag(x) > -mp.prec else 1
    return series * _exp(a * mp.log(x) - x - _log_factorial(a, mp.prec))


def lambdified(symbols: Any, expression: sp.Expr) -> Any:
    return sp.lambdify(
        symbols, expression, [{"GammaP": _gamma_p, "exp": _exp, "log_bessel": log_bessel}, "mpmath"]
    )


def staged(variable: sp.Symbol, others: Sequence[sp.Symbol], expression: sp.Expr) -> Callable[..., Function]:
    """Values of `others` -> a function of `variable`, with all that does not depend on it worked out once."""
    fixed: dict[sp.Expr, sp.Dummy] = {}

    def hoist(part: sp.Expr) -> sp.Expr:
        if not part.has(variable):
            return part if part.is_Integer else fixed.setdefault(part, sp.Dummy())
        if part.is_Add or part.is_Mul:
            constant, varying = part.as_independent(variable, as_Add=part.is_Add)
            return part.func(hoist(constant), *map(hoist, part.make_args(varying)))
        return part.func(*map(hoist, part.args)) if part.args else part

    rest = hoist(expression)
    first, second = lambdified(others, sp.Tuple(*fixed)), lambdified([*fixed.values(), variable], rest)
    return lambda *values: partial(second, *first(*values))


class DefinedKernel:
    def __init__(self, multiplier: Multiplier) -> None:
        kernel = multiplier.kernel
        low, high = kernel.support.args[:2]
        if low != -sp.oo:
            y = low + (sp.exp(r) if high == sp.oo else (high - low) / (1 + sp.exp(-r)))
        else:
            y = r if high == sp.oo else high - sp.exp(-r)
        # Over a common denominator, a factor such as 1 - y keeps its digits at the end of the support.
        density = kernel.density.subs(kernel.variable, y).replace(
            lambda e: e.is_Add and e.has(r), sp.together
        )
        self._formulas = [
            staged(r, [n], e) for e in (kernel.multiplier.subs(kernel.variable, y), density * y.diff(r))
        ]
        self._at_degree = lru_cache(256)(lambda degree, _: [formula(degree) for formula in self._formulas])
        self._node = lru_cache(100_000)(lambda x, degree, bits: [f(x) for f in self._at_degree(degree, bits)])
        self.range = lambdified(n, sp.Tuple(multiplier.smallest, multiplier.largest))

    def _value(self, x: Any, degree: Any) -> Any:
        return self._at_degree(degree, mp.prec)[0](x)

    def _weight(self, x: Any, degree: Any) -> Any:
        return self._at_degree(degree, mp.prec)[1](x)

    def mean(
        self,
        function: Function,
        degree: Any,
        digits: int,
        singular_at: Any = None,
        breaks: Sequence[Any] = (),
    ) -> Any:
        """E[function(V)]; the function may be singular at one value of V, and change its nature at `breaks`."""
        if not degree:
            return function(mp.one)
        place = None if singular_at is None else self._preimage(singular_at, degree)
        if place is not None and mp.mag(self._weight(place, degree)) < -100_000:
            place = None  # so far from the bulk that centring on it would hide the bulk

        def integrand(x: Any) -> Any:
            value, weight = self._node(x, degree, mp.prec)
            return function(value) * weight

        places = (self._preimage(value, degree) for value in breaks)
        return over_line(integrand, digits, place, [each for each in places if each is not None])

    def largest(self, degree: Any) -> Any:
        far = mp.mpf(3 * mp.dps)
        return max(self._value(far, degree), self._value(-far, degree)) if degree else mp.one

    def _preimage(self, value: Any, degree: Any) -> Any:
        ends = -mp.mpf(1e4) / min(degree, 1), mp.mpf(3 * mp.dps)
        if not min(levels := [self._value(end, degree) for end in ends]) < value < max(levels):
            return None
        return solve(lambda x: self._value(x, degree) - value, *ends)

    def density(self, value: Any, degree: Any) -> Any:
        place = self._preimage(value, degree)
        if place is None:
            return mp.zero
        return self._weight(place, degree) / abs(mp.diff(lambda x: self._value(x, degree), place))

    def quantile(self, level: Any, degree: Any, digits: int) -> Any:
        if not degree or level in (0, 1):
            return self.largest(degree) if level or not degree else self.range(degree)[0]
        rises = self._value(mp.one, degree) > self._value(-mp.one, degree)
        sense, level = 1 if rises == (level < 0.5) else -1, min(level, 1 - level)

        def weight(x: Any) -> Any:
            return self._weight(sense * x, degree)

        marks = sorted(
            sense * x for x, _ in marks_of(lambda x: self._weight(x, degree), digits - int(mp.log10(level)))
        )
        scale = level
        for low, high in pairwise(marks):
            mass = between(weight, [low, high], scale, digits)
            if mass >= level:
                break
            level -= mass
        place = solve(lambda x: between(weight, [low, x], scale, digits) - level, low, high)
        return self._value(sense * place, degree)


class DefinedClock:
    def __init__(self, clock: BaseClock) -> None:
        self.clock = clock
        self.symbols = list(clock.definition.parameters)
        self._exponent = staged(u, self.symbols, continued(clock.exponent))
        self._at_ends = {end: staged(u, self.symbols, e) for end, e in clock.at_ends.items()}
        self._density = None if clock.density is None else staged(z, self.symbols, clock.density)
        self._atoms = lambdified(self.symbols, sp.Tuple(*clock.definition.atoms.items()))
        self._scale = lambdified(self.symbols, clock.form.scale)

    @cached_property
    def _divides_by_u(self) -> bool:
        return bool(self.clock.exponent.subs(u, 0).has(sp.nan, sp.zoo))

    def _values(self, parameters: Mapping[str, Any]) -> list[Any]:
        return [parameters[symbol.name] for symbol in self.symbols]

    def scale(self, parameters: Mapping[str, Any]) -> Any:
        return mp.mpf(self._scale(*self._values(parameters)))

    def exponent(self, parameters: Mapping[str, Any]) -> Function:
        values = self._values(parameters)
        at_end = (f for (symbol, end), f in self._at_ends.items() if parameters[symbol.name] == float(end))
        formula = next(at_end, self._exponent)

        def careful(point: Any) -> Any:
            if not point or mp.mag(point) < -3 * mp.prec:
                return 0 * point
            with mp.extraprec(-2 * min(mp.mag(point), 0)):
                return formula(*values)(point)

        return careful if self._divides_by_u else formula(*values)

    def atoms(self, parameters: Mapping[str, Any]) -> list[tuple[Any, Any]]:
        return [(mp.mpf(size), mp.mpf(rate)) for size, rate in self._atoms(*self._values(parameters))]

    def density(self, parameters: Mapping[str, Any]) -> Function | None:
        return self._density(*self._values(parameters)) if self._density else None

    def against_measure(
        self, function: Function, parameters: Mapping[str, Any], digits: int, turn: Any = 0
    ) -> Any:
        """The integral of `function` against the Levy measure, along the ray at the angle `turn`."""
        density = self.density(parameters)
        if density is None:
            return mp.fsum(rate * function(size) for size, rate in self.atoms(parameters))
        unit = (mp.expj(turn) if turn else 1) / self.scale(parameters)

        def integrand(x: Any) -> Any:
            size = unit * mp.exp(x)
            return function(size) * density(size) * size

        return over_line(integrand, digits)
