"""From a subordinator's definition to its exponent, Levy measure, cumulants and activity."""

from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import dataclass
from functools import cached_property, partial

import sympy as sp

from ..algebra.calculus import euler_integral, in_common_functions, integral, is_finished, limit, tidy
from ..algebra.time_limit import attempt
from ..definitions import DefinitionError, Subordinator
from ..symbols import m, u, z
from .activity import Activity, activity, activity_as_limits
from .normal_form import NormalForm, branch_points, normal_form
from .numerical_form import NumericalForm


@dataclass(frozen=True)
class BaseClock:
    """What follows from a subordinator, each part on first use. None stands where SymPy finds no closed form.

    All of it speaks of the jumps alone, and so does `definition`. A clock has either a normal `form`, in which
    SymPy has located its singularity, or a `numerical` one.
    """

    definition: Subordinator
    numerical: NumericalForm | None = None
    written: sp.Expr | None = None  # the exponent that was given, if a drift has been taken out of it
    drift: sp.Expr = sp.S.Zero

    @property
    def name(self) -> str:
        return self.definition.name

    @cached_property
    def exponent(self) -> sp.Expr:
        """psi(u) = log E[exp(-u X_1)]."""
        if self.numerical:
            return self.numerical.exponent
        given = self.definition.log_laplace
        found = closed_exponent(self.definition) if given is None else given
        assert found is not None, "a clock without a closed exponent has a numerical form"
        return found.replace(sp.log, _logarithm_of_factors)

    @cached_property
    def at_ends(self) -> dict[tuple[sp.Symbol, sp.Expr], sp.Expr]:
        """psi where a parameter's end makes it 0 / 0."""
        return {} if self.exponent.has(sp.Integral) else _at_ends(self.definition, self.exponent)

    @cached_property
    def form(self) -> NormalForm:
        assert not self.numerical, f"the clock {self.name} has no normal form"
        return normal_form(self.definition, self.exponent)

    @property
    def has_closed_forms(self) -> bool:
        """Whether the methods for series apply."""
        return not self.numerical and self.drift == 0

    @cached_property
    def density(self) -> sp.Expr | None:
        """Of the Levy measure."""
        if self.definition.levy_density is not None or self.definition.atoms:
            return self.definition.levy_density
        if self.numerical:
            return sp.Add(*(piece.density for piece in self.numerical.pieces)) or None
        return _density(self.definition, self.exponent)

    @cached_property
    def cumulant(self) -> sp.Expr | None:
        """Of order m, at t = 1."""
        if self.numerical:
            return sp.oo if self.numerical.powers else None
        return _cumulant(self.definition, self.density)

    @cached_property
    def activity(self) -> Activity | None:
        if not self.numerical:
            return activity(self.definition, self.exponent, self.density)
        return (sp.oo, sp.Max(*(c for _, c in self.numerical.powers))) if self.numerical.powers else None

    @property
    def jump_rate(self) -> sp.Expr:
        return (self.activity or activity_as_limits(self.exponent))[0]

    @property
    def index(self) -> sp.Expr:
        """Blumenthal and Getoor's."""
        return (self.activity or activity_as_limits(self.exponent))[1]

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


def _logarithm_of_factors(argument: sp.Expr) -> sp.Expr:
    """The logarithm of a product jumps inside the cut plane; the sum of its factors' logarithms does not."""
    if (
        not argument.is_rational_function(u)
        or sum(sp.degree(side, u) for side in argument.as_numer_denom()) < 2
    ):
        return sp.log(argument)
    return sp.expand_log(sp.log(sp.factor(argument)))


def has_normal_functions(exponent: sp.Expr) -> bool:
    """Whether it has only those, beside powers, of which a normal form can be made."""
    return all(isinstance(f, sp.exp | sp.log | sp.besselk) for f in exponent.atoms(sp.Function) if f.has(u))


def closed_exponent(clock: Subordinator) -> sp.Expr | None:
    """Levy and Khintchine's formula, term by term if every term is a Levy density by itself."""
    if clock.atoms:
        return sp.Add(*(rate * (sp.exp(-u * size) - 1) for size, rate in clock.atoms.items()))
    terms = _terms(clock.levy_density)
    whole = [clock.levy_density] if any(term.could_extract_minus_sign() for term in terms) else terms
    return _total(partial(_exponent_of, clock), whole)


def _terms(density: sp.Expr) -> list[sp.Expr]:
    is_sum = any(factor.is_Add and factor.has(z) for factor in sp.Mul.make_args(density))
    return sp.expand_mul(density, deep=False).as_ordered_terms() if is_sum else [density]


def _total(method: Callable[[sp.Expr], sp.Expr | None], terms: Iterable[sp.Expr]) -> sp.Expr | None:
    """None as soon as the method fails at a term."""
    total = sp.S.Zero
    for term in terms:
        if (part := method(term)) is None:
            return None
        total += part
    return total


def _exponent_of(clock: Subordinator, density: sp.Expr) -> sp.Expr | None:
    """Its derivative is a plain Laplace transform, even for infinite activity."""
    what = f"the Laplace exponent of {clock.name}"
    slope = euler_integral(-z * density * sp.exp(-u * z), z, sp.S.Zero, sp.oo)
    if slope is None and _may_be_in_tables(density):
        slope = attempt(what, lambda: -sp.laplace_transform(z * density, z, u, noconds=True))
    if slope is None or not is_finished(slope) or not has_normal_functions(slope):
        return None
    primitive = integral(what, sp.powsimp(slope), u)
    at_zero = None if primitive is None else _value_at_zero(clock, primitive)
    return None if at_zero is None else sp.factor_terms(primitive - at_zero)


def _may_be_in_tables(density: sp.Expr) -> bool:
    """For other densities SymPy searches in vain, or finds special functions, which have no normal form."""
    powers = [e for e in density.atoms(sp.Pow) if e.base.has(z) and e.base != z]
    calls = [e for e in density.atoms(sp.Function) if e.has(z)]
    return all(e.exp.is_Integer and e.exp > 0 for e in powers) and all(
        not isinstance(e, sp.log) and e.args[-1].is_rational_function(z) for e in calls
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
                        f"clock {clock.name!r}: SymPy finds no limit of the exponent at {symbol} = {end}; open that end"
                    )
                limits[symbol, end] = sp.factor_terms(found)
    return limits


def _density(clock: Subordinator, exponent: sp.Expr) -> sp.Expr | None:
    """Term by term, where the terms have singularities of their own."""
    if exponent.has(sp.besselk):  # SymPy searches for minutes, in vain
        return None
    terms = [term for term in sp.expand_mul(exponent).as_ordered_terms() if term.has(u)]
    places = {tuple(branch_points(clock, term)) for term in terms}
    return _total(partial(_density_of, clock), terms if len(places) > 1 and all(places) else [exponent])


def _density_of(clock: Subordinator, exponent: sp.Expr) -> sp.Expr | None:
    """-psi'(u) is the Laplace transform of z l(z). SymPy's tables match it best with the branch point at 0."""
    places, size = branch_points(clock, exponent), sp.Dummy(positive=True)
    scale, shift = (places[0], 1) if places else (sp.S.One, 0)
    slope = -exponent.diff(u).subs(u, scale * (u - shift))

    def step() -> sp.Expr:
        inverse = sp.inverse_laplace_transform(sp.expand_power_base(sp.simplify(slope)), u, size)
        return tidy(scale * sp.exp(-shift * scale * z) * inverse.subs(size, scale * z) / z)

    found = attempt(f"the Levy density of {clock.name}", step)
    return (
        found
        if found is not None and is_finished(found) and not found.has(sp.DiracDelta, sp.Heaviside)
        else None
    )


def _cumulant(clock: Subordinator, density: sp.Expr | None) -> sp.Expr | None:
    """The m-th moment of the Levy measure."""
    if clock.atoms:
        return sp.Add(*(rate * size**m for size, rate in clock.atoms.items()))
    if density is None:
        return None

    def moment(term: sp.Expr) -> sp.Expr | None:
        return in_common_functions(integral(f"the cumulants of {clock.name}", z**m * term, (z, 0, sp.oo)))

    return _total(moment, _terms(density))
