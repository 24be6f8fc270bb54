"""Whether two of a clock's parameters only set how often it jumps and how far, so that they can be eliminated."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import combinations, product

import sympy as sp

from ..algebra.calculus import samples, solve_monomials
from ..algebra.time_limit import attempt
from ..symbols import NONNEGATIVE, POSITIVE, m, u
from .base_clock import BaseClock

ORDERS = (1, 2, 3, 4)
_MOST_OPERATIONS = 30  # of an exponent that is differentiated four times


@dataclass(frozen=True)
class Scaling:
    """Each of the first four cumulants is the one before, times a factor that is free of `pair`, over `rate`.

    The first cumulant and `rate` are products of powers of the two parameters, which they therefore determine.
    """

    cumulants: Mapping[int, sp.Expr]
    pair: tuple[sp.Symbol, sp.Symbol]
    rate: sp.Expr

    @property
    def symbol(self) -> sp.Symbol:
        """What stands for `rate`."""
        return self.rate if self.rate in self.pair else sp.Symbol("B", positive=True)

    def growth(self, order: int) -> sp.Expr:
        """The factor from this order to the next."""
        return _reduced(self.rate * self.cumulants[order + 1] / self.cumulants[order])

    def solved(self, cumulant: sp.Expr, value: sp.Expr) -> dict[sp.Symbol, sp.Expr]:
        """The pair in terms of `symbol`, where a multiple of one of the cumulants has this value."""
        level, rate = sp.symbols("level rate", positive=True, cls=sp.Dummy)
        found = solve_monomials([cumulant, self.rate], [level, rate], self.pair) or {}
        return {x: e.xreplace({level: value, rate: self.symbol}) for x, e in found.items()}


def marked_names(clock: BaseClock, taken: Collection[str]) -> dict[sp.Symbol, sp.Symbol]:
    """Each parameter, as `clock_<name>` if its name is taken."""
    return {
        symbol: sp.Symbol(f"clock_{symbol}", **symbol.assumptions0) if symbol.name in taken else symbol
        for symbol in clock.definition.parameters
    }


def scaling_of(clock: BaseClock, names: Mapping[sp.Symbol, sp.Symbol]) -> Scaling | None:
    """In the parameters' new `names`. None also where doubles could not hold the result on the whole domain."""
    return attempt(f"the moment estimates on {clock.name}", partial(_scaling, clock, names))


def _scaling(clock: BaseClock, names: Mapping[sp.Symbol, sp.Symbol]) -> Scaling | None:
    domains = {names[symbol]: domain for symbol, domain in clock.definition.parameters.items()}
    if clock.drift != 0 or clock.cumulant == sp.oo or clock.exponent.has(sp.Integral):
        return None
    if sum(domain in (POSITIVE, NONNEGATIVE) for domain in domains.values()) < 2:
        return None
    cumulants = {order: cumulant.xreplace(names) for order, cumulant in _explicit_cumulants(clock)}
    if len(cumulants) < len(ORDERS):
        return None
    for pair in combinations(_outside_the_shape(cumulants, domains), 2):
        step = sp.expand_power_base(_reduced(cumulants[1] / cumulants[2]))
        scaling = Scaling(cumulants, pair, sp.powsimp(step.as_independent(*pair, as_Add=False)[1]))
        if scaling.solved(cumulants[1], sp.S.One) and _suits_doubles(scaling, domains):
            return scaling
    return None


def _explicit_cumulants(clock: BaseClock) -> Iterator[tuple[int, sp.Expr]]:
    """For as long as they are made of powers, exponentials and gamma functions."""
    derivative = clock.exponent
    if clock.cumulant is None and not (
        sp.count_ops(derivative) <= _MOST_OPERATIONS and _is_made_of(derivative, sp.exp, sp.log)
    ):
        return
    for order in ORDERS:
        if clock.cumulant is None:
            derivative = -derivative.diff(u)
            cumulant = sp.factor_terms(derivative.subs(u, 0))
        else:
            cumulant = clock.cumulant.subs(m, order)
        if not _is_made_of(cumulant, sp.exp, sp.gamma):
            return
        yield order, cumulant


def _is_made_of(expression: sp.Expr, *functions: type) -> bool:
    is_open = expression.has(sp.Integral, sp.Sum, sp.Min, sp.Max, sp.oo, sp.zoo, sp.nan)
    return not is_open and all(isinstance(f, functions) for f in expression.atoms(sp.Function))


def _outside_the_shape(
    cumulants: Mapping[int, sp.Expr], domains: Mapping[sp.Symbol, sp.Interval]
) -> list[sp.Symbol]:
    """The positive parameters that move no ratio of successive ratios of the cumulants, at one point.

    It only saves simplifying in vain: what is found is then proved by its cancelling.
    """
    ratios = [cumulants[i - 1] * cumulants[i + 1] / cumulants[i] ** 2 for i in (2, 3)]
    values = {symbol: value.evalf(30) for symbol, value in next(samples(domains)).items()}

    def is_idle(symbol: sp.Symbol) -> bool:
        moved = values | {symbol: 3 * values[symbol]}
        return all(abs((e.xreplace(moved) / e.xreplace(values)).evalf(30) - 1) < 1e-20 for e in ratios)

    return [x for x, domain in domains.items() if domain in (POSITIVE, NONNEGATIVE) and is_idle(x)]


def _reduced(ratio: sp.Expr) -> sp.Expr:
    return sp.factor(sp.gammasimp(sp.powsimp(ratio)))


def _suits_doubles(scaling: Scaling, domains: Mapping[sp.Symbol, sp.Interval]) -> bool:
    """No sum may cancel, and nothing may leave the range of doubles towards a corner of the domain."""
    factors = [scaling.growth(order) for order in ORDERS[:-1]]
    level = sp.Dummy(positive=True)
    estimates = [sp.factor(e) for e in scaling.solved(scaling.cumulants[1], level).values()]
    if any(factor.has(*scaling.pair) for factor in factors):
        return False
    if not all(_cannot_cancel(total) for e in factors + estimates for total in e.atoms(sp.Add)):
        return False
    ends = {x: _far_values(domain) for x, domain in domains.items() if x not in scaling.pair}
    ends |= {level: (1e-30, 1e30), scaling.symbol: (1e-30, 1e30)}
    for corner in product(*ends.values()):
        values = dict(zip(ends, map(sp.Float, corner), strict=True))
        for expressions, bound in ((factors, 1e20), (estimates, 1e250)):
            sizes = [e.xreplace(values).evalf() for e in expressions]
            if not all(size.is_real and 1 / bound < size < bound for size in sizes):
                return False
    return True


def _cannot_cancel(total: sp.Expr) -> bool:
    """Its terms have one sign, or it is such as c - 1, which doubles give exactly where it is small."""
    number, rest = total.as_coeff_Add()
    if number.is_Integer and (rest.is_Symbol or (-rest).is_Symbol):
        return True
    return all(term.is_positive for term in total.args) or all(term.is_negative for term in total.args)


def _far_values(domain: sp.Interval) -> tuple[float, float]:
    low, high = float(domain.start), float(domain.end)
    margin = (high - low) * 2**-30 if domain.measure.is_finite else 0.01
    least = low + margin * bool(domain.left_open) if domain.start.is_finite else min(high, 0) - 200
    most = high - margin * bool(domain.right_open) if domain.end.is_finite else max(low, 0) + 200
    return least, most
