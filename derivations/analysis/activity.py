"""How many small jumps a clock has: its jump rate, and its Blumenthal-Getoor index."""

import sympy as sp

from ..algebra.calculus import Domains, limit
from ..definitions import Subordinator
from ..symbols import NONNEGATIVE, u, z

Activity = tuple[sp.Expr, sp.Expr]


def activity(clock: Subordinator, exponent: sp.Expr, density: sp.Expr | None) -> Activity | None:
    """The jump rate is -psi(oo), and the index (2.2.4) is the power at which -psi grows. None if SymPy cannot tell."""
    if clock.atoms:
        return sp.Add(*clock.atoms.values()), sp.S.Zero
    domains = dict(clock.parameters)
    for symbol, domain in domains.items():
        is_power = any(power.base.has(u) and power.exp.has(symbol) for power in exponent.atoms(sp.Pow))
        if is_power and domain.start < 0 < domain.end and not exponent.has(sp.besselk):
            # Its sign may decide whether the jumps are finitely many.
            sides = (domain - NONNEGATIVE, domain & NONNEGATIVE)
            below, above = (_on(domains | {symbol: side}, clock, exponent, density) for side in sides)
            if below is None or above is None:
                return None
            return tuple(sp.Piecewise((a, symbol < 0), (b, True)) for a, b in zip(below, above, strict=True))
    return _on(domains, clock, exponent, density)


def _on(domains: Domains, clock: Subordinator, exponent: sp.Expr, density: sp.Expr | None) -> Activity | None:
    what = f"the activity of {clock.name}"
    leading = exponent.replace(
        sp.besselk, lambda _, x: sp.sqrt(sp.pi / (2 * x)) * sp.exp(-x) if x.has(u) else 1
    )
    leading = sp.expand_log(leading, force=True)
    rate = limit(what, -leading, u, sp.oo, domains)
    if rate is None:
        return None
    if rate.has(sp.oo, -sp.oo):
        rate = sp.oo
    if rate != sp.oo:
        return rate, sp.S.Zero
    if density is not None:
        index = limit(what, sp.simplify(-z * density.diff(z) / density - 1), z, 0, domains)
    else:
        index = limit(what, 1 + u * leading.diff(u, 2) / leading.diff(u), u, sp.oo, domains)
    return None if index is None else (rate, index)


def activity_as_limits(exponent: sp.Expr) -> Activity:
    return sp.Limit(-exponent, u, sp.oo), sp.Limit(sp.log(-exponent) / sp.log(u), u, sp.oo)
