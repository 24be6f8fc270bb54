"""A kernel and a clock as their definitions state them, evaluated by mpmath."""

from bisect import bisect
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property, lru_cache, partial
from itertools import pairwise
from typing import Any

import sympy as sp
from mpmath import mp
from sympy.codegen.rewriting import expm1_opt, log1p_opt, optimize

from derivations.analysis.base_clock import BaseClock
from derivations.analysis.multiplier import Multiplier
from derivations.definitions import Kernel
from derivations.symbols import n, r, u, z

from .bessel import continued, log_bessel
from .line_integral import Function, between, marks_of, over_line, solve

_FAR_BELOW = -(mp.mpf(2) ** 5000)
_LEAST_BITS = 300  # of a kept node, so that it serves most points
_MOST_NODES = 20_000
_KNOTS = [mp.mpf(x) for x in (-64, -32, -16, -8, -4, -2, -1, 0, 1, 2, 3, 4, 6, 8, 16, 32, 64)]


def _exp(x: Any) -> Any:
    """mpmath would take minutes over less; and over the logarithm of 1 plus a complex number of far less."""
    return mp.zero if x.real < (-1e7 if x.imag else _FAR_BELOW) else mp.exp(x)


def _expm1(x: Any) -> Any:
    return -mp.one if x.real < -mp.prec else mp.expm1(x)


@lru_cache(maxsize=64)
def _log_factorial(a: Any, bits: int) -> Any:
    return mp.loggamma(a + 1)


def _gamma_p(a: Any, x: Any) -> Any:
    """By Kummer's series, whose terms are all positive; mp.gammainc takes several times as long."""
    if x.real > mp.prec + 4 * a or not x:
        return mp.one if x else mp.zero
    series = mp.hyp1f1(1, a + 1, x, force_series=True) if mp.mag(x) > -mp.prec else 1
    return series * _exp(a * mp.log(x) - x - _log_factorial(a, mp.prec))


def lambdified(symbols: Any, expression: sp.Expr) -> Any:
    own = {"GammaP": _gamma_p, "exp": _exp, "expm1": _expm1, "log_bessel": log_bessel, "polygamma": mp.psi}
    return sp.lambdify(symbols, expression, [own, "mpmath"])


def staged(variable: sp.Symbol, others: Sequence[sp.Symbol], expression: sp.Expr) -> Callable[..., Function]:
    """Values of `others` -> a function of `variable`, with all that does not depend on it worked out once."""
    fixed: dict[sp.Expr, sp.Dummy] = {}

    def hoist(part: sp.Expr) -> sp.Expr:
        if isinstance(part, sp.Piecewise | sp.Heaviside):  # each case holds only where it is chosen
            return part
        if not part.has(variable):
            return part if part.is_Integer else fixed.setdefault(part, sp.Dummy())
        if part.is_Add or part.is_Mul:
            constant, varying = part.as_independent(variable, as_Add=part.is_Add)
            return part.func(hoist(constant), *map(hoist, part.make_args(varying)))
        return part.func(*map(hoist, part.args)) if part.args else part

    rest = hoist(expression)
    first, second = (
        lambdified(others, sp.Tuple(*fixed)),
        lambdified([*others, *fixed.values(), variable], rest),
    )
    return lambda *values: partial(second, *values, *first(*values))


@lru_cache(maxsize=64)
def _on_side(kernel: Kernel, side: int) -> list[Callable[..., Function]]:
    """The multiplier and the density of r, for r of this sign: r stretches the support over the real line."""
    low, high = kernel.support.args[:2]
    distance = sp.Dummy(positive=kernel.support != sp.S.Reals or None)
    if low.is_infinite and high.is_infinite:
        y, stretched = distance, r
    elif low.is_infinite or high.is_infinite:
        y, stretched = (high - distance, sp.exp(-r)) if low.is_infinite else (low + distance, sp.exp(r))
    else:
        y, stretched = (high if side > 0 else low) - side * distance, (high - low) / (1 + sp.exp(side * r))

    def is_polynomial(part: sp.Expr) -> bool:
        return (part.is_Mul or part.is_Add) and part.has(distance) and part.diff(distance, 5) == 0

    def from_end(expression: sp.Expr) -> sp.Expr:
        """Multiplied out, a factor such as 1 - y or cos(pi y / 2) keeps its digits at the end of the support."""
        moved = expression.subs(kernel.variable, y).replace(is_polynomial, sp.expand)
        return optimize(moved, [expm1_opt, log1p_opt]).subs(distance, stretched)

    weight = from_end(kernel.density) * y.subs(distance, stretched).diff(r)
    return [staged(r, [n, *kernel.parameters], e) for e in (from_end(kernel.multiplier), weight)]


def _is_negligible(value: Any, weight: Any, digits: int) -> bool:
    """At a tiny V an exponent is below its mean, and elsewhere not far above it."""
    return bool(mp.mag(weight) < (-3.4 * digits - 10 if mp.mag(value) < -130 else -4 * digits - 50))


class DefinedKernel:
    def __init__(self, multiplier: Multiplier, values: Sequence[Fraction] = ()) -> None:
        """`values` are those of the kernel's own parameters."""
        self.multiplier, self._exact = multiplier, values
        self._sides = [_on_side(multiplier.kernel, side) for side in (-1, 1)]
        infinite = [bool(end.is_infinite) for end in multiplier.kernel.support.args[:2]]
        self._steep_ends = [end and not all(infinite) for end in infinite]  # where the variable is exp(|r|)
        self._at_degree = lru_cache(256)(
            lambda degree, _: [[f(degree, *self.values) for f in side] for side in self._sides]
        )
        self._nodes: Callable[[Any], dict[Any, tuple[int, Any, Any]]] = lru_cache(24)(lambda degree: {})
        self.gain_below = lru_cache(64)(self._gain_below)
        ends = lambdified(
            [n, *multiplier.kernel.parameters], sp.Tuple(multiplier.smallest, multiplier.largest)
        )
        self.range = lambda degree: ends(degree, *self.values)

    @property
    def values(self) -> list[Any]:
        return [mp.mpf(value.numerator) / value.denominator for value in self._exact]

    def _value(self, x: Any, degree: Any) -> Any:
        return abs(self._at_degree(degree, mp.prec)[x > 0][0](x))  # rounding may take it below 0

    def _weight(self, x: Any, degree: Any) -> Any:
        return self._at_degree(degree, mp.prec)[x > 0][1](x)

    def _both(self, x: Any, degree: Any) -> tuple[Any, Any]:
        value, weight = self._at_degree(degree, mp.prec)[x > 0]
        return abs(value(x)), weight(x)

    def mean(
        self,
        function: Function,
        degree: Any,
        digits: int,
        singular_at: Any = None,
        breaks: Sequence[Any] = (),
        bounded: bool = False,
    ) -> Any:
        """E[function(V)]; the function may be singular at one value of V, and change its nature at `breaks`.

        A `bounded` function is not asked for its value where the weight is negligible.
        """
        if not degree:
            return function(mp.one)
        place = None if singular_at is None else self._preimage(singular_at, degree)
        if place is not None and mp.mag(self._weight(place, degree)) < -100_000:
            place = None  # so far from the bulk that centring on it would hide the bulk

        nodes = self._nodes(degree)
        if len(nodes) > _MOST_NODES:
            nodes.clear()

        def integrand(x: Any) -> Any:
            """The kernel's part is the same for every point of a degree, and is kept."""
            bits, value, weight = nodes.get(x._mpf_, (0, 0, 0))
            if bits < mp.prec:
                with mp.workprec(max(mp.prec, _LEAST_BITS)):
                    bits, value, weight = nodes[x._mpf_] = mp.prec, *self._both(x, degree)
            return mp.zero if bounded and _is_negligible(value, weight, digits) else function(value) * weight

        places = (self._preimage(value, degree) for value in breaks)
        return over_line(integrand, digits, place, [each for each in places if each is not None])

    def mean_slope(self, function: Function, degree: Any, step: Any, digits: int) -> Any:
        """The change of E[function(V)] over a tiny step of the degree, per unit."""
        level = function(mp.one) if degree < 1 else 0  # or the weight that gathers at V = 1 would cancel

        def term(x: Any, at: Any) -> Any:
            value, weight = self._both(x, at)
            return (function(value) - level) * weight

        return over_line(
            lambda x: (term(x, degree + step) - (term(x, degree) if degree else 0)) / step, digits
        )

    def _gain_below(self, value: Any, growth: Any, degree: Any, step: Any, digits: int) -> Any:
        """The change of P(V <= value) over a tiny step of the degree, per unit, as the value grows by a factor."""
        place = self._preimage(value, degree)
        value, slope = self._value(place, degree), mp.diff(lambda x: self._value(x, degree), place)
        passed = (
            (value * growth - self._value(place, degree + step)) / abs(slope) * self._weight(place, degree)
        )

        def below(s: Any) -> Any:
            x = place - mp.sign(slope) * mp.exp(s)
            return (
                (self._weight(x, degree + step) - self._weight(x, degree)) * mp.exp(s) if abs(x) < 1e4 else 0
            )

        moves = self._weight(place, degree + step) != self._weight(place, degree)
        return (passed + (over_line(below, digits) if moves else 0)) / step

    def mean_below_axis(self, function: Function, degree: Any, digits: int, bounded: bool = False) -> Any:
        """The same for an analytic function, with V on a polygon below the real axis, where exp(-i y V) dies away."""
        lifts = self._lifts(degree)

        def integrand(x: Any) -> Any:
            place = min(max(bisect(_KNOTS, x), 1), len(_KNOTS) - 1)
            (low, high), (below, above) = _KNOTS[place - 1 : place + 1], lifts[place - 1 : place + 1]
            slope = (above - below) / (high - low) if low <= x <= high else 0
            point = mp.mpc(x, (above if x > high else below) + slope * (x - low))
            value, weight = (f(point) for f in self._at_degree(degree, mp.prec)[x > 0])
            if bounded and _is_negligible(value, weight, digits):
                return mp.zero
            return function(value) * weight * mp.mpc(1, slope)

        return over_line(integrand, digits, extra=_KNOTS)

    def _lifts(self, degree: Any) -> list[Any]:
        """At each knot, the Im r that turns V about both ends of its range by the same angle."""
        (smallest, largest), lifts = self.range(degree), {}
        for knot in _KNOTS:
            values = [self._value(knot + step, degree) for step in (-mp.mpf(0.01), mp.mpf(0.01))]
            if all(min(largest - v, v - smallest) > 1e9 * mp.eps * v for v in values):
                before, after = (mp.log((largest - v) / (v - smallest)) for v in values)
                lifts[knot] = 0.016 / (after - before) / max(1, 0.02 / abs(after - before))
        return [lifts[min(lifts, key=lambda known: abs(known - knot))] for knot in _KNOTS]

    def extremes(self, degree: Any) -> list[Any]:
        return sorted(self._value(end, degree) for end in self._ends(degree))

    def largest(self, degree: Any) -> Any:
        return self.extremes(degree)[1] if degree else mp.one

    def _ends(self, degree: Any) -> list[Any]:
        """Places so far out that the multiplier has reached its limits, even as a tiny power of the distance."""
        near, far = mp.mpf(3 * mp.dps), 1e4 * max(degree, 1 / degree)
        return [
            side * (near if steep else far) for side, steep in zip((-1, 1), self._steep_ends, strict=True)
        ]

    def _preimage(self, value: Any, degree: Any) -> Any:
        ends = self._ends(degree)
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


@lru_cache(maxsize=64)
def _derivative(exponent: sp.Expr, order: int, *symbols: sp.Symbol) -> Callable[..., Function]:
    for _ in range(order):
        exponent = sp.powsimp(sp.factor_terms(exponent.diff(u)))
    return staged(u, symbols, exponent)


class DefinedClock:
    def __init__(self, clock: BaseClock) -> None:
        self.clock = clock
        self.symbols = list(clock.definition.parameters)
        self._at_ends = {end: staged(u, self.symbols, e) for end, e in clock.at_ends.items()}
        self._drift = lambdified(self.symbols, clock.drift)
        self._atoms = lambdified(self.symbols, sp.Tuple(*clock.definition.atoms.items()))
        self._nodes: Callable[..., dict[Any, tuple[Any, Any]]] = lru_cache(8)(lambda *setting: {})

    @cached_property
    def _exponent(self) -> Callable[..., Function]:
        return staged(u, self.symbols, continued(self.clock.exponent))

    @cached_property
    def _density(self) -> Callable[..., Function] | None:
        return None if self.clock.density is None else staged(z, self.symbols, self.clock.density)

    @cached_property
    def _scale(self) -> Callable[..., Any]:
        return lambdified(self.symbols, self.clock.form.scale)

    @cached_property
    def _divides_by_u(self) -> bool:
        return bool(self.clock.exponent.subs(u, 0).has(sp.nan, sp.zoo))

    def _values(self, parameters: Mapping[str, Any]) -> list[Any]:
        return [parameters[symbol.name] for symbol in self.symbols]

    def scale(self, parameters: Mapping[str, Any]) -> Any:
        return mp.mpf(self._scale(*self._values(parameters)))

    def drift(self, parameters: Mapping[str, Any]) -> Any:
        return mp.mpf(self._drift(*self._values(parameters)))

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

    def derivative(self, order: int, parameters: Mapping[str, Any]) -> Function:
        """By SymPy's differentiation of the exponent, which the derivation of the emitted one does not use."""
        at_end = (
            e for (symbol, end), e in self.clock.at_ends.items() if parameters[symbol.name] == float(end)
        )
        return _derivative(next(at_end, self.clock.exponent), order, *self.symbols)(*self._values(parameters))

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

        nodes = self._nodes(*self._values(parameters), turn, mp.prec)

        def integrand(x: Any) -> Any:
            """The measure's part is the same for every cumulant, and is kept."""
            if (node := nodes.get(x._mpf_)) is None:
                size = unit * mp.exp(x)
                node = nodes[x._mpf_] = size, density(size) * size
            return function(node[0]) * node[1]

        return over_line(integrand, digits)
