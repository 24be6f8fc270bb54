"""The regulated Levy density in closed form: the densities of Proposition 2.

By Theorem 2, its Mellin transform at s is the base clock's cumulant of order s - 1, times rho(s - 1, n).
"""

import sympy as sp

from .functions import MeijerG
from .gamma_products import gamma_product
from .series import Summed
from .symbols import m, x, z


def invert_mellin(cumulant: sp.Expr, moment: sp.Expr) -> Summed | None:
    s = sp.Dummy("s", positive=True)
    parts = gamma_product((cumulant * moment).subs(m, s - 1), s)
    if parts is None:
        return None
    lower, upper = parts.sides()
    if sp.Add(*lower.values()) - sp.Add(*upper.values()) != 1:  # else the tail is not exponential
        return None
    expression = parts.constant * MeijerG.of(upper, lower, x)
    simpler = as_incomplete_gamma(expression)
    return Summed(
        expression if simpler is None else simpler,
        z / parts.growth,
        "meijer" if simpler is None else "incomplete_gamma",
    )


def as_incomplete_gamma(expression: sp.Expr) -> sp.Expr | None:
    """Gamma(s + b) / (s + a) is the Mellin transform of x**a Gamma(b - a, x)."""
    for function in expression.atoms(MeijerG):
        lists = function.written_out()
        if lists and len(lists[0]) == 1 and sp.expand(lists[0][0] - 1) in lists[1]:
            a = sp.expand(lists[0][0] - 1)
            b = sp.Add(*lists[1]) - a
            return expression.subs(function, x**a * sp.uppergamma(b - a, x)).replace(
                sp.Ei, lambda e: -sp.E1(-e)
            )
    return None
