"""Write a term as constant * growth**s * a product of powers of Gamma(s + shift)."""

from collections import defaultdict
from typing import NamedTuple

import sympy as sp

from ..symbols import n


class GammaProduct(NamedTuple):
    constant: sp.Expr
    growth: sp.Expr
    powers: dict[sp.Expr, sp.Expr]  # shift -> power, which may hold n

    def sides(self) -> tuple[dict[sp.Expr, sp.Expr], dict[sp.Expr, sp.Expr]]:
        """The shifts in the numerator and in the denominator, each with its multiplicity."""
        signs = {shift: sp.sign(power.subs(n, 100)) for shift, power in self.powers.items()}
        above = {shift: power for shift, power in self.powers.items() if signs[shift] > 0}
        return above, {shift: -power for shift, power in self.powers.items() if signs[shift] < 0}


def gamma_product(term: sp.Expr, s: sp.Symbol) -> GammaProduct | None:
    """None unless the ratio of successive terms is rational in s, for whole n."""
    constant, growth = sp.S.One, sp.S.One
    powers: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for factor in sp.Mul.make_args(sp.factor_terms(term)):
        base, power = factor.as_base_exp()
        if not base.has(s):
            slope = power.diff(s)
            if slope.has(s):
                return None
            constant, growth = constant * base ** power.subs(s, 0), growth * base**slope
            continue
        argument = base.args[0] if isinstance(base, sp.gamma) else base
        slope = argument.diff(s)
        whole = power.subs(n, sp.Dummy(integer=True)).is_integer
        if power.has(s) or slope.has(s) or not whole or (isinstance(base, sp.gamma) and slope != 1):
            return None
        shift = sp.expand(argument.subs(s, 0) / slope)
        if isinstance(base, sp.gamma):
            powers[shift] += power
        else:  # s + shift is Gamma(s + shift + 1) / Gamma(s + shift)
            constant *= slope**power
            powers[shift + 1] += power
            powers[shift] -= power
    return GammaProduct(constant, growth, dict(powers))
