"""Choose how a clock is evaluated. What SymPy finds is used only where numbers confirm it."""

from dataclasses import replace
from typing import Any

import sympy as sp
from mpmath import mp

from ..algebra.calculus import limit
from ..algebra.time_limit import attempt, brief_steps
from ..definitions import DefinitionError, Subordinator
from ..symbols import u, z
from .admissibility import (
    require_atoms,
    require_known_functions,
    require_levy_measure,
    require_subordinator,
    witness,
)
from .base_clock import BaseClock, closed_exponent, has_normal_functions
from .normal_form import branch_points
from .numerical_form import PLANE, from_density, from_exponent, region_of, singularities, stable_form
from .pieces import has_steps
from .probing import Values, evaluable, trial_values, without_cancelling

Singularities = list[tuple[Values, Any, Any]]


def analyse_clock(clock: Subordinator) -> BaseClock:
    """Every part at once, so that a definition that cannot be used is refused here."""
    require_known_functions(clock)
    require_atoms(clock)
    if clock.levy_density is not None:
        require_levy_measure(clock, clock.levy_density)
    if clock.log_laplace is not None:
        require_subordinator(clock, clock.log_laplace)
    jumps, drift = _without_drift(clock)
    with brief_steps():
        base = _of_jumps(jumps)
    base.at_ends  # noqa: B018  (it may refuse)
    if drift != 0:
        vars(base).update(drift=drift, written=clock.log_laplace)  # `replace` would drop what it has derived
    return base


def _of_jumps(clock: Subordinator) -> BaseClock:
    exponent, density = clock.log_laplace, clock.levy_density
    if exponent is not None and density is None and not clock.atoms:
        clock = replace(clock, atoms=_atoms(exponent))
    if clock.atoms:
        require_atoms(clock)
        return BaseClock(clock)
    if exponent is None:
        exponent = None if has_steps(density) else closed_exponent(clock)
        if exponent is None or not _is_exponent_of(clock, exponent, density):
            return BaseClock(clock, from_density(clock, density))
    if stable := stable_form(clock, exponent):
        return BaseClock(clock, stable)
    found = singularities(clock, exponent)
    if normal := _in_normal_form(clock, exponent, found):
        return normal
    # Off the real axis a sine grows, so that the integral cannot leave it.
    if clock.log_laplace is None and density is not None and not density.has(sp.sin, sp.cos):
        return BaseClock(clock, from_density(clock, density))
    return BaseClock(clock, from_exponent(clock, exponent, found))


def _in_normal_form(clock: Subordinator, exponent: sp.Expr, found: Singularities) -> BaseClock | None:
    """None unless SymPy has located the first singularity and judged the growth, and doubles hold the shape."""
    if not has_normal_functions(exponent) or (
        clock.levy_density is not None and has_steps(clock.levy_density)
    ):
        return None
    base = BaseClock(clock)
    vars(base)["exponent"] = BaseClock(replace(clock, log_laplace=exponent, drift=0)).exponent
    what = f"the normal form of {clock.name}"
    places = attempt(what, lambda: branch_points(clock, base.exponent))
    if not places or any(abs(depth / float(sp.Min(*places).subs(at)) - 1) > 1e-8 for at, depth, _ in found):
        return None
    if (form := attempt(what, lambda: base.form)) is None:
        return None
    if not exponent.has(sp.besselk):
        if form.cancels and form.parameters and _cancels_in_doubles(clock, exponent, found):
            return None
        if region_of(clock, base.exponent, found) != PLANE:
            return None
    if base.activity is None:
        return None
    base.cumulant  # noqa: B018  (while steps are brief)
    return base


def _cancels_in_doubles(clock: Subordinator, exponent: sp.Expr, found: Singularities) -> bool:
    """Beyond the reach of the series at 0."""
    at = evaluable(exponent, u, clock.parameters)
    for values, depth, _ in found:
        for point in (-0.4 * depth, 0.7 * depth):
            with mp.workprec(53):
                rough = at(values)(point)
            with mp.workdps(40):
                if abs(rough / at(values)(point) - 1) > 2e-14:
                    return True
    return False


@mp.workdps(20)
def _is_exponent_of(clock: Subordinator, exponent: sp.Expr, density: sp.Expr) -> bool:
    """SymPy's integrals may hold for a part of the domain only. The slope at u = 1 gives that away."""
    slope, measure = (
        evaluable(e, variable, clock.parameters)
        for e, variable in ((exponent.diff(u), u), (without_cancelling(z**2 * sp.exp(-z) * density), z))
    )
    marks = [-400, -100, -25, -6, -2, 0, 2, 5]
    for values in list(trial_values(clock.parameters))[:3]:
        integrand = measure(values)
        total = mp.quad(lambda y, f=integrand: f(mp.exp(y)), marks, method="gauss-legendre", maxdegree=4)
        if not abs(slope(values)(mp.one) + total) < 1e-6 * total:
            return False
    return True


def _atoms(exponent: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The sizes and intensities, if the exponent is a constant plus multiples of exp(-u * size)."""
    atoms: dict[sp.Expr, sp.Expr] = {}
    if any(not isinstance(f, sp.exp) for f in exponent.atoms(sp.Function) if f.has(u)):
        return {}
    for term in sp.Add.make_args(sp.expand(exponent)):
        size = sp.powsimp(-term.diff(u) / term)
        if size.has(u):
            return {}
        if size != 0:
            atoms[size] = atoms.get(size, 0) + term.subs(u, 0)
    return atoms


def _without_drift(clock: Subordinator) -> tuple[Subordinator, sp.Expr]:
    """The clock's jumps, and its drift: the limit of -psi(u) / u."""
    written, drift = clock.log_laplace, clock.drift
    if written is None:
        for trial in trial_values(clock.parameters):
            if not drift.subs(trial).evalf().is_nonnegative:
                raise DefinitionError(
                    f"clock {clock.name!r} is not a subordinator: its drift is negative{witness(trial)}"
                )
        return replace(clock, drift=0), drift
    if (values := _with_drift(clock, written)) is None:
        return clock, drift
    terms = sp.Add.make_args(sp.expand_mul(written))
    jumps = sp.Add(*(term for term in terms if (term / u).has(u)))
    drift = sp.expand_mul((jumps - sp.Add(*terms)) / u)
    if jumps == 0:
        raise DefinitionError(f"clock {clock.name!r} has no jumps; a drift alone is regulated by rho(1, n)")
    if _with_drift(clock, jumps) is not None:
        with brief_steps():
            drift = limit(f"the drift of {clock.name}", -written / u, u, sp.oo, clock.parameters)
        if drift is None or _with_drift(clock, jumps := written + drift * u) is not None:
            raise DefinitionError(
                f"clock {clock.name!r} has a drift{witness(values)}, which SymPy could not separate from its jumps; "
                "write it as a term of its own, -drift * u"
            )
    return replace(clock, log_laplace=jumps), drift


def _with_drift(clock: Subordinator, exponent: sp.Expr) -> Values | None:
    """Values of the parameters at which the exponent is linear far out, if there are any."""
    at = evaluable(exponent, u, clock.parameters)
    for values in trial_values(clock.parameters):
        with mp.workdps(120):
            far, further = (at(values)(point) / point for point in (mp.mpf(10) ** 30, mp.mpf(10) ** 45))
        if further and abs(far - further) < 1e-9 * abs(further):
            return values
    return None
