"""Steps of Propositions 3 and 4. Each names the sample's value, and reduces the model's."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import sympy as sp

from ..algebra.calculus import tidy
from ..analysis.base_clock import BaseClock
from ..analysis.scaling import Scaling
from ..functions import UNKNOWN, polynomial
from ..symbols import n, rho
from .clocks import unevaluated_cumulant
from .steps import Step, product, quotient, step

ByOrder = Mapping[int, sp.Expr]

_dt, _first = sp.symbols("dt k1", positive=True)
_MOMENTS = "rho_1 is rho(1, n), and q_i is rho(i + 1, n) / rho(i, n)"


class Setting(NamedTuple):
    """What an estimator is derived from."""

    clock: BaseClock
    names: Mapping[sp.Symbol, sp.Symbol]  # of the clock's parameters
    scaling: Scaling
    ratios: Mapping[sp.Expr, sp.Expr]  # rho(m, n) in abbreviations
    sample: ByOrder

    def of_clock(self, order: int) -> sp.Expr:
        given = unevaluated_cumulant(self.clock, sp.Integer(order)).xreplace(self.names)
        return product(_dt * self.ratios[rho(order, n)], given)

    @property
    def solved_later(self) -> str:
        return " and ".join(x.name for x in self.scaling.pair if x != self.scaling.symbol)

    @property
    def abbreviation(self) -> str:
        b, rate = self.scaling.symbol, self.scaling.rate
        return "" if b == rate else f" {b} stands for {rate}."


def jump_diffusion(setting: Setting, model: ByOrder) -> Iterator[Step]:
    sample = setting.sample
    (direction,) = (symbol for symbol in model[3].free_symbols if symbol.name == "direction")
    jumps = {}
    for order, cumulant in model.items():
        continuous, jumps[order] = cumulant.as_independent(*setting.scaling.pair, as_Add=True)
        given = continuous + direction ** (order % 2) * setting.of_clock(order)
        text = f"Equate the sample's cumulant of order {order} with the model's."
        yield step(text + (f" Here {_MOMENTS}." if order == 1 else ""), given, cumulant, sample[order])
    text = (
        "The third and fourth hold the jumps alone. The sign of the third is their direction, "
        f"and the ratio gives {setting.scaling.symbol}.{setting.abbreviation}"
    )
    yield step(text, quotient(model[3], model[4]), tidy(model[3] / model[4]), sample[3] / sample[4])
    text = (
        f"The third then gives {setting.solved_later}, and the first mu. "
        "This ratio is a multiple of the jumps' part of the variance. "
        "The rest is the diffusion's, which gives sigma; that it is positive bounds the excess kurtosis."
    )
    third = model[3].subs(direction, 1)
    share = product(tidy(third**2 / model[4] / jumps[2]), jumps[2])
    yield step(text, quotient(sp.Pow(third, 2, evaluate=False), model[4]), share, sample[3] ** 2 / sample[4])


class Elimination(NamedTuple):
    """What was found on the way to Proposition 4."""

    of_clock: ByOrder
    growth: Sequence[tuple[sp.Symbol, sp.Expr]]
    model: ByOrder
    unknown: sp.Expr  # what s stands for
    ratio: sp.Expr  # K3**2 / (K2 K4), in s
    cubic: Sequence[sp.Expr]
    reduced: Mapping[str, sp.Expr]  # in s, by the parameter that each gives


def gaussian_mixture(setting: Setting, found: Elimination) -> Iterator[Step]:
    b, rate, sample = setting.scaling.symbol, setting.scaling.rate, setting.sample
    s, model = UNKNOWN, found.model
    text = f"The clock's first cumulant over dt, where {_MOMENTS}."
    yield step(text, setting.of_clock(1), found.of_clock[1], _first)
    for order, (name, value) in enumerate(found.growth, 1):
        text = f"Its cumulant of order {order + 1} is the one before, times g_{order} / {b}."
        text += setting.abbreviation if order == 1 else ""
        yield step(
            text, quotient(sp.powsimp(rate * found.of_clock[order + 1]), found.of_clock[order]), value, name
        )
    given = model[1].xreplace({_first: setting.of_clock(1)})
    yield step(
        "Equate the sample's mean with the mixture's.",
        given,
        model[1].xreplace({_first: found.of_clock[1]}),
        sample[1],
    )
    for order in (2, 3, 4):
        text = f"Equate the sample's cumulant of order {order} with the mixture's."
        text += " Here h_i is g_i / g_1." if order == 3 else ""
        yield step(text, model[order], sp.factor(model[order]), sample[order])

    def in_theta(expression: sp.Expr) -> sp.Expr:
        return expression.subs(s, found.unknown)

    factored = {order: sp.factor(cumulant) for order, cumulant in model.items()}
    ratio, target = sp.factor(found.ratio), sample[3] ** 2 / (sample[2] * sample[4])
    text = f"In this ratio the parameters enter through s = {found.unknown} alone."
    given = quotient(sp.Pow(factored[3], 2, evaluate=False), factored[2] * factored[4])
    yield step(text, given, in_theta(ratio), target)
    (above, below), (squared_skewness, kurtosis) = sp.fraction(ratio), sp.fraction(target)
    text = "Clear the denominator: s is the least root, at or above 0, of this cubic."
    yield step(text, kurtosis * above - squared_skewness * below, polynomial(found.cubic), sp.S.Zero)
    text = "There is a root if the sample's ratio is below the supremum R of the model's. That rises from 0 towards:"
    yield step(text, sp.Limit(ratio, s, sp.oo), sp.limit(ratio, s, sp.oo))
    text = "R is that limit, or a higher value where this slope vanishes. Between them lies a second root."
    yield step(text, sp.Derivative(ratio, s), sp.factor(ratio.diff(s)))
    for name, order in (("b", 4), ("theta", 3)):
        text = f"With s known, this ratio gives {b if order == 4 else name}." + (
            f" The variance then gives {setting.solved_later}, and the mean mu." if order == 3 else ""
        )
        yield step(
            text,
            quotient(factored[order], factored[2]),
            in_theta(found.reduced[name]),
            sample[order] / sample[2],
        )
