"""The regulated Levy density in closed form: the densities of Proposition 2.

By Theorem 2, its Mellin transform at s is the base clock's cumulant of order s - 1, times rho(s - 1, n).
"""

import sympy as sp

from ..functions import MeijerG
from ..symbols import m, x, z
from .gamma_products import gamma_product
from .series import Summed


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
    simpler = {}
    for function in expression.atoms(MeijerG):
        lists, point = function.written_out(), function.args[2]
        if not lists or len(lists[0]) != 1 or (a := sp.expand(lists[0][0] - 1)) not in lists[1]:
            return None
        simpler[function] = point**a * sp.uppergamma(sp.Add(*lists[1]) - 2 * a, point)
    return expression.subs(simpler).replace(sp.Ei, lambda e: -sp.E1(-e))
