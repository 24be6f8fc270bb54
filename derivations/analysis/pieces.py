"""A Levy density as a sum of positive terms, each of them analytic on an interval, and their logarithms."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import sympy as sp
from sympy.core.relational import Relational

from ..algebra.calculus import Domains
from ..definitions import DefinitionError, Subordinator
from ..functions import LogAdd, LogOneMinusExp, LogPositive, LogScaledBesselI, LogScaledBesselK, LogScaledErfc
from ..symbols import z
from .probing import Values, trial_values

log_z = sp.Symbol("log_z", real=True)

STEPS = (sp.Piecewise, sp.Heaviside, sp.Abs, sp.Min, sp.Max, sp.sign)
_SCALED = {sp.besseli: LogScaledBesselI, sp.besselk: LogScaledBesselK, sp.erfc: LogScaledErfc}


class Piece(NamedTuple):
    density: sp.Expr
    start: sp.Expr
    end: sp.Expr

    def seen_from(self, origin: sp.Expr) -> sp.Expr:
        """With z for the distance from one of its ends, multiplied out so that 1 - z keeps its digits at 1."""
        if origin == 0:
            return self.density
        moved = self.density.subs(z, origin + z if origin == self.start else origin - z)
        return moved.replace(lambda e: e.is_Add and e.has(z) and e.is_polynomial(z), sp.expand)


def has_steps(density: sp.Expr) -> bool:
    return any(step.has(z) for step in density.atoms(*STEPS))


def pieces_of(clock: Subordinator, density: sp.Expr) -> tuple[Piece, ...]:
    trials = list(trial_values(clock.parameters))
    if has_steps(density):
        density = density.replace(
            lambda e: isinstance(e, STEPS) and e.has(z), lambda e: e.rewrite(sp.Piecewise)
        )
    conditions = [each for each in density.atoms(Relational) if each.has(z)]
    found = []
    for start, end in pairwise([sp.S.Zero, *_steps(clock, conditions, trials), sp.oo]):
        middle = {z: (start + (end if end != sp.oo else 2 * start + 1)) / 2}
        term = density.xreplace({each: each.subs(middle).subs(trials[0]) for each in conditions})
        found += [Piece(part, start, end) for part in _positive_terms(term, middle, trials) if part != 0]
    if not found:
        raise DefinitionError(f"clock {clock.name!r} has no jumps: its Levy density is 0 throughout")
    return tuple(found)


def _steps(clock: Subordinator, conditions: list[Relational], trials: list[Values]) -> list[sp.Expr]:
    """The jump sizes at which a condition changes, rising."""
    places = set()
    for condition in conditions:
        try:
            places.update(sp.solve(condition.lhs - condition.rhs, z))
        except NotImplementedError:
            raise DefinitionError(
                f"clock {clock.name!r}: SymPy could not solve {condition} for z; write it as z < ... or z > ..."
            ) from None
    orders = []
    for values in trials:
        sizes = {place: place.subs(values).evalf() for place in places}
        orders.append(sorted((place for place in places if sizes[place].is_positive), key=sizes.__getitem__))
    if any(order != orders[0] for order in orders):
        raise DefinitionError(
            f"clock {clock.name!r}: the steps of its Levy density, at {', '.join(sorted(map(str, places)))}, "
            "must keep their order on the whole domain; write the later one as the earlier plus a parameter"
        )
    return orders[0]


def _positive_terms(total: sp.Expr, middle: Values, trials: list[Values]) -> Iterator[sp.Expr]:
    """Terms of both signs stay together, as each alone need not be a Levy density."""
    sums = [factor for factor in sp.Mul.make_args(total) if factor.is_Add and factor.has(z)]
    terms = [total / sums[0] * term for term in sums[0].as_ordered_terms()] if sums else []
    apart = terms and all(
        not term.has(sp.sin, sp.cos, sp.log) and term.subs(middle).subs(values).evalf().is_nonnegative
        for term in terms
        for values in trials
    )
    if not apart:
        yield total
    for term in terms if apart else ():
        yield from _positive_terms(term, middle, trials)


def log_density(density: sp.Expr, domains: Domains) -> sp.Expr:
    """In z and log_z, so that it holds where z or the density is beyond the range of doubles.

    Off the real axis each of its functions is NaN before it can meet a singularity. So if it is finite along a
    ray, the density is analytic between that ray and the axis.
    """
    values = {**next(trial_values(domains)), z: sp.Rational(1, 1009)}

    def is_negative(part: sp.Expr) -> bool:
        return bool(part.subs(values).evalf().is_negative)

    def value(part: sp.Expr) -> sp.Expr:
        if not part.has(z) or part == z:
            return part
        if isinstance(part, sp.log):
            return logarithm(part.args[0])
        if part.is_Pow and part.base.is_Add and not (part.exp.is_Integer and part.exp > 0):
            return sp.exp(logarithm(part), evaluate=False)
        return part.func(*map(value, part.args))

    def of_sum(total: sp.Expr) -> sp.Expr:
        terms = total.as_ordered_terms()
        if not any(term.could_extract_minus_sign() or term.has(sp.sin, sp.cos, sp.log) for term in terms):
            return LogAdd(logarithm(terms[0]), logarithm(sp.Add(*terms[1:])))
        if len(terms) == 2:
            larger, smaller = sorted(terms, key=is_negative)
            ratio = sp.powsimp(-smaller / larger)
            if isinstance(ratio, sp.exp):
                return logarithm(larger) + LogOneMinusExp(logarithm(sp.factor(-ratio.args[0])))
        return LogPositive(value(total))

    def logarithm(part: sp.Expr) -> sp.Expr:
        """Of its size."""
        if part.is_Mul:
            return sp.Add(*map(logarithm, part.args))
        if isinstance(part, sp.exp):
            return value(part.args[0])
        if part.is_Pow:
            return value(part.exp) * logarithm(part.base)
        if not part.has(z):
            is_gamma = isinstance(part, sp.gamma) and part.args[0].is_positive
            return sp.loggamma(*part.args) if is_gamma else sp.log(sp.Abs(part))
        if part == z:
            return log_z
        part = -part if is_negative(part) else part
        if part.is_Add:
            return of_sum(part)
        if isinstance(part, sp.sinh | sp.cosh | sp.tanh | sp.coth | sp.sech | sp.csch):
            return logarithm(sp.together(part.rewrite(sp.exp)))
        growth = {sp.besseli: part.args[-1], sp.besselk: -part.args[-1], sp.erfc: -(part.args[-1] ** 2)}
        if part.func in growth and not is_negative(part.args[-1]):
            scaled = _SCALED[part.func](*part.args[:-1], logarithm(part.args[-1]))
            return value(growth[part.func]) + scaled
        return LogPositive(value(part))

    return logarithm(density)


def without_decay(logarithm: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The rate in its term -rate * z, and the rest. Beside the abscissa that term all but cancels against u z."""
    rate, rest = sp.S.Zero, sp.S.Zero
    for term in sp.Add.make_args(logarithm):
        weight, varying = term.as_independent(z, log_z, as_Add=False)
        if varying.is_Add:
            inner_rate, inner_rest = without_decay(varying)
            rate, rest = rate + weight * inner_rate, rest + weight * inner_rest
        elif varying == z:
            rate -= weight
        else:
            rest += term
    return sp.expand_mul(rate), rest
