"""The expansion at large arguments of an inverse Mellin transform: its residues, from left to right."""

from collections import Counter
from typing import Any, NamedTuple

import sympy as sp

from ..algebra.repeated import Repeated

s = sp.Symbol("s", complex=True)  # so not the same symbol as any parameter of that name
k = sp.Symbol("k", integer=True, nonnegative=True)


class Poles(NamedTuple):
    """Gamma(a - s) / Gamma(a + 1 - s) leaves one pole, at a. An unpaired Gamma(a - s) has a ladder of them."""

    single: dict[sp.Expr, sp.Expr]  # place -> order
    ladders: list[sp.Expr]  # where each begins, as often as it occurs
    divisor: sp.Expr  # the gamma functions that are left in the denominator

    @classmethod
    def of(cls, upper: sp.Tuple, lower: sp.Tuple) -> "Poles":
        single: Counter[sp.Expr] = Counter()
        ladders, unpaired = [], [list(pair) for pair in lower]
        for a, count in upper:
            partner = next((pair for pair in unpaired if _whole(pair[0] - a) == 1 and pair[1] != 0), [a, 0])
            paired = min(count, partner[1], key=lambda e: _at_high_degree(sp.S(e)))
            single[a] += paired
            partner[1] -= paired
            ladders += [a] * min(2, _at_high_degree(count - paired))
        divisor = sp.Mul(*(sp.gamma(b - s) ** count for b, count in unpaired))
        return cls({a: order for a, order in single.items() if order != 0}, ladders, divisor)

    def factors(self) -> sp.Expr:
        """The transform, less Gamma(s) and the ladders."""
        return sp.Mul(*((a - s) ** -order for a, order in self.single.items())) / self.divisor

    def transform(self) -> sp.Expr:
        return sp.gamma(s) * self.factors() * sp.Mul(*(sp.gamma(start - s) for start in self.ladders))


class LargeArgument(Repeated):
    """Minus the residues of Gamma(s) x**-s prod Gamma(upper - s) / prod Gamma(lower - s) with -1 < s <= m.

    As LargeArgument(upper, lower, x, m, last), where `last` counts the steps up the one ladder, if there is one.
    """

    _letter = "R"

    def doit(self, **_: Any) -> sp.Expr:
        upper, lower, x, m, last = self.args
        poles = Poles.of(upper, lower)
        places = [sp.S.Zero, *poles.single]
        places = [p for i, p in enumerate(places) if all(_whole(p - earlier) != 0 for earlier in places[:i])]
        total = sp.Add(*(_if(_is_within(p, m), -_residue(poles, x, p)) for p in places))
        for start in poles.ladders:
            taken = [step for p in places if (step := _whole(p - start)) is not None and step >= 0]
            term = ladder_term(poles, x)
            if last.is_Integer:
                total += sp.Add(*(term.subs(k, step) for step in range(last + 1) if step not in taken))
            else:
                total += sp.Sum(_if(sp.And(*(sp.Ne(k, step) for step in taken)), term), (k, 0, last))
        return total

    def _parts(self, printer: Any) -> tuple[str, str]:
        transform = Poles.of(*self.args[:2]).transform() * self.args[2] ** -s
        return printer._print(transform), printer._print(self.args[3])

    def _sympystr(self, printer: Any) -> str:
        return "(-sum of the residues of {} with -1 < s <= {})".format(*self._parts(printer))

    def _latex(self, printer: Any) -> str:
        return r"\left(-\sum_{{-1 < s \le {1}}} \mathrm{{Res}}\, {0}\right)".format(*self._parts(printer))


def ladder_term(poles: Poles, x: sp.Expr) -> sp.Expr:
    """Minus the residue at the k-th step of the ladder, where no other pole meets it."""
    rest = sp.gamma(s) * poles.factors() * x**-s
    return (-1) ** k / sp.factorial(k) * rest.subs(s, poles.ladders[0] + k)


def regular_part(poles: Poles, x: sp.Expr, place: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The transform times (s - place)**order, written so that s may be `place`; and that order."""
    order = sp.S.One if place == 0 else sp.S.Zero
    regular = sp.gamma(s + order) * x**-s / poles.divisor
    for a, count in poles.single.items():
        if _whole(a - place) == 0:
            regular, order = regular * (-1) ** count, order + count
        else:
            regular *= (a - s) ** -count
    for start in poles.ladders:
        if (step := _whole(place - start)) is None or step < 0:
            regular *= sp.gamma(start - s)
        else:
            regular *= -sp.gamma(1 + place - s) / sp.Mul(*(place - s - i for i in range(1, step + 1)))
            order += 1
    return regular, order


def _residue(poles: Poles, x: sp.Expr, place: sp.Expr) -> sp.Expr:
    """A Taylor coefficient of the regular part, from those of its logarithm, which are polygamma functions."""
    regular, order = regular_part(poles, x, place)
    if not order.is_Integer:
        return sp.Subs(sp.Derivative(regular, (s, order - 1)), s, place) / sp.factorial(order - 1)
    slope = sp.Add(*(sp.powsimp(factor.diff(s) / factor) for factor in sp.Mul.make_args(regular)))
    logs, series = {}, [sp.S.One]
    for j in range(1, order):
        logs[sp.Dummy()], slope = slope.subs(s, place) / sp.factorial(j - 1), slope.diff(s)
        series.append(
            sp.expand(sum(log * term for log, term in zip(logs, reversed(series), strict=True)) / j)
        )
    return regular.subs(s, place) * series[-1].xreplace(logs)


def _is_within(place: sp.Expr, m: sp.Expr) -> Any:
    return True if place.is_number and place <= 1 else place <= m  # m is at least 1


def _if(condition: Any, term: sp.Expr) -> sp.Expr:
    return sp.Piecewise((term, condition), (0, True))


def _whole(difference: sp.Expr) -> int | None:
    """Floats come with guard digits, so one this close to an integer is meant to be it."""
    difference = sp.expand(difference)
    if not difference.is_Number:
        return None
    nearest = int(sp.floor(difference + sp.S.Half))
    return nearest if abs(difference - nearest) <= (1e-35 if difference.is_Float else 0) else None


def _at_high_degree(count: sp.Expr) -> int:
    return int(count.subs(dict.fromkeys(count.free_symbols, 100)))
