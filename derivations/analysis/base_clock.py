"""From a subordinator's definition to its exponent, Levy measure, cumulants and activity."""

from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import sympy as sp

from ..algebra.calculus import (
    euler_integral,
    in_common_functions,
    integral,
    is_finished,
    limit,
    samples,
    tidy,
)
from ..algebra.time_limit import attempt
from ..definitions import DefinitionError, Subordinator
from ..symbols import m, u, z
from .activity import activity
from .admissibility import require_levy_measure, require_subordinator
from .normal_form import NormalForm, normal_form


@dataclass(frozen=True)
class BaseClock:
    """What follows from a subordinator, each part on first use. None stands where SymPy finds no closed form."""

    definition: Subordinator

    @property
    def name(self) -> str:
        return self.definition.name

    @cached_property
    def exponent(self) -> sp.Expr:
        """psi(u) = log E[exp(-u X_1)]."""
        given = self.definition.log_laplace
        return (_exponent(self.definition) if given is None else given).replace(sp.log, _logarithm_of_factors)

    @cached_property
    def at_ends(self) -> dict[tuple[sp.Symbol, sp.Expr], sp.Expr]:
        """psi where a parameter's end makes it 0 / 0."""
        return _at_ends(self.definition, self.exponent)

    @cached_property
    def form(self) -> NormalForm:
        return normal_form(self.definition, self.exponent)

    @cached_property
    def density_with_steps(self) -> sp.Expr | None:
        if self.definition.levy_density is not None or self.definition.atoms:
            return self.definition.levy_density
        return _density(self.definition, self.exponent, self.form)

    @cached_property
    def density(self) -> sp.Expr | None:
        """Of the Levy measure, if it is as smooth as quadrature needs."""
        density = self.density_with_steps
        return None if density is None or density.has(sp.Heaviside) else density

    @cached_property
    def cumulant(self) -> sp.Expr | None:
        """Of order m, at t = 1."""
        return _cumulant(self.definition, self.density_with_steps)

    @cached_property
    def _activity(self) -> tuple[sp.Expr, sp.Expr]:
        return activity(self.definition, self.exponent, self.density)

    @property
    def jump_rate(self) -> sp.Expr:
        return self._activity[0]

    @property
    def index(self) -> sp.Expr:
        """Blumenthal and Getoor's."""
        return self._activity[1]

    def special_case(self, values: Mapping[sp.Symbol, sp.Expr]) -> "BaseClock":
        """The clock with its exponent, density and cumulant at these parameter values."""
        limits = [self.at_ends[end] for end in values.items() if end in self.at_ends]
        parts = {
            "exponent": (limits or [self.exponent])[0],
            "density": self.density,
            "cumulant": self.cumulant,
        }
        special = copy(self)
        vars(special).update({name: None if e is None else e.subs(values) for name, e in parts.items()})
        return special


def analyse_clock(clock: Subordinator) -> BaseClock:
    """Every part at once, so that a definition that cannot be used is refused here."""
    if clock.levy_density is not None:
        require_levy_measure(clock, clock.levy_density)
    base = BaseClock(clock)
    exponent = base.exponent
    try:
        require_subordinator(clock, exponent)
    except DefinitionError:
        if clock.log_laplace is None and clock.levy_density is not None:
            raise _no_exponent(clock) from None  # the density has passed, so SymPy has erred
        raise
    if clock.levy_density is None and not clock.atoms:
        base = BaseClock(replace(clock, atoms=_atoms(exponent)))
    for part in ("form", "cumulant", "jump_rate", "at_ends"):
        getattr(base, part)
    return base


def _logarithm_of_factors(argument: sp.Expr) -> sp.Expr:
    """The logarithm of a product jumps inside the cut plane; the sum of its factors' logarithms does not."""
    if (
        not argument.is_rational_function(u)
        or sum(sp.degree(side, u) for side in argument.as_numer_denom()) < 2
    ):
        return sp.log(argument)
    return sp.expand_log(sp.log(sp.factor(argument)))


def _exponent(clock: Subordinator) -> sp.Expr:
    """Levy and Khintchine's formula. Its derivative is a plain Laplace transform, even for infinite activity."""
    if clock.atoms:
        return sp.Add(*(rate * (sp.exp(-u * size) - 1) for size, rate in clock.atoms.items()))
    what = f"the Laplace exponent of {clock.name}"
    slope = euler_integral(-z * clock.levy_density * sp.exp(-u * z), z, sp.S.Zero, sp.oo)
    if slope is None:
        slope = attempt(what, lambda: -sp.laplace_transform(z * clock.levy_density, z, u, noconds=True))
    primitive = integral(what, sp.powsimp(slope), u) if is_finished(slope) else None
    at_zero = None if primitive is None else _value_at_zero(clock, primitive)
    if at_zero is None:
        raise _no_exponent(clock)
    return sp.factor_terms(primitive - at_zero)


def _no_exponent(clock: Subordinator) -> DefinitionError:
    return DefinitionError(
        f"clock {clock.name!r}: SymPy finds no sound closed form for its Laplace exponent; give log_laplace as well"
    )


def _value_at_zero(clock: Subordinator, expression: sp.Expr) -> sp.Expr | None:
    value = expression.subs(u, 0)
    return (
        limit("the exponent at 0", expression, u, 0, clock.parameters) if value.has(sp.nan, sp.zoo) else value
    )


def _at_ends(clock: Subordinator, exponent: sp.Expr) -> dict[tuple[sp.Symbol, sp.Expr], sp.Expr]:
    limits = {}
    for symbol, domain in clock.parameters.items():
        for end in (domain.start, domain.end):
            if end in domain and exponent.subs(symbol, end).has(sp.nan, sp.zoo):
                found = limit(f"the exponent at {symbol} = {end}", exponent, symbol, end, {})
                if found is None or found.has(sp.oo, -sp.oo, sp.zoo):
                    raise DefinitionError(
                        f"clock {clock.name!r}: the exponent has no limit at {symbol} = {end}; open that end"
                    )
                limits[symbol, end] = sp.factor_terms(found)
    return limits


def _atoms(exponent: sp.Expr) -> dict[sp.Expr, sp.Expr]:
    """The sizes and intensities, if the exponent is a constant plus multiples of exp(-u * size)."""
    atoms: dict[sp.Expr, sp.Expr] = {}
    for term in sp.Add.make_args(sp.expand(exponent)):
        size = sp.powsimp(-term.diff(u) / term)
        if size.has(u):
            return {}
        if size != 0:
            atoms[size] = atoms.get(size, 0) + term.subs(u, 0)
    return atoms


def _density(clock: Subordinator, exponent: sp.Expr, form: NormalForm) -> sp.Expr | None:
    """-psi'(u) is the Laplace transform of z l(z). SymPy's tables match it best with the branch point at 0."""
    if exponent.has(sp.besselk):  # SymPy searches for minutes, in vain
        return None
    shift, size = (1 if form.branched else 0), sp.Dummy(positive=True)
    slope = -exponent.diff(u).subs(u, form.scale * (u - shift))

    def step() -> sp.Expr:
        inverse = sp.inverse_laplace_transform(sp.expand_power_base(sp.simplify(slope)), u, size)
        return tidy(form.scale * sp.exp(-shift * form.scale * z) * inverse.subs(size, form.scale * z) / z)

    found = attempt(f"the Levy density of {clock.name}", step)
    return found if found is not None and is_finished(found) and not found.has(sp.DiracDelta) else None


def _cumulant(clock: Subordinator, density: sp.Expr | None) -> sp.Expr | None:
    """The m-th moment of the Levy measure."""
    if clock.atoms:
        return sp.Add(*(rate * size**m for size, rate in clock.atoms.items()))
    if density is None:
        return None
    # SymPy integrates a step function only if it is told where the steps are.
    values, steps = next(samples(clock.parameters)), density.atoms(sp.Heaviside)
    jumps = sorted(
        {root for step in steps for root in sp.solve(step.args[0], z)}, key=lambda e: e.subs(values)
    )
    parts = []
    for low, high in pairwise([sp.S.Zero, *jumps, sp.oo]):
        middle = (low + sp.Min(high, low + 1)) / 2
        piece = density.xreplace({step: step.subs(z, middle).subs(values) for step in steps})
        parts.append(
            in_common_functions(integral(f"the cumulants of {clock.name}", z**m * piece, (z, low, high)))
        )
    return None if None in parts else sp.Add(*parts)
