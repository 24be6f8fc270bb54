"""From a subordinator's definition to its exponent, Levy measure, cumulants and activity."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import sympy as sp

from .calculus import integral, is_finished, limit, samples, tidy
from .definitions import DefinitionError, Subordinator
from .normal_form import NormalForm, normal_form
from .symbols import m, u, z
from .time_limit import attempt

_DERIVATIVES_TRIED = 5


@dataclass(frozen=True)
class BaseClock:
    """What follows from a subordinator. None stands where SymPy finds no closed form."""

    definition: Subordinator
    exponent: sp.Expr  # psi(u) = log E[exp(-u X_1)]
    at_ends: dict[tuple[sp.Symbol, sp.Expr], sp.Expr]  # psi where a parameter's end makes it 0 / 0
    density: sp.Expr | None  # of the Levy measure
    cumulant: sp.Expr | None  # of order m, at t = 1
    jump_rate: sp.Expr
    index: sp.Expr  # Blumenthal and Getoor's
    form: NormalForm

    @property
    def name(self) -> str:
        return self.definition.name

    def special_case(self, values: Mapping[sp.Symbol, sp.Expr]) -> "BaseClock":
        """The clock at these parameter values."""
        limits = [self.at_ends[end] for end in values.items() if end in self.at_ends]
        changed = {name: getattr(self, name) for name in ("density", "cumulant")}
        changed = {name: None if e is None else e.subs(values) for name, e in changed.items()}
        return replace(self, exponent=(limits or [self.exponent])[0].subs(values), **changed)


def analyse_clock(clock: Subordinator) -> BaseClock:
    if clock.levy_density is not None:
        _require_levy_measure(clock)
    exponent = clock.log_laplace if clock.log_laplace is not None else _exponent(clock)
    _require_subordinator(clock, exponent)
    form = normal_form(clock, exponent)
    density = clock.levy_density
    if density is None and not clock.atoms:
        density = _density(clock, exponent)
    rate, index = _activity(clock, exponent, density)
    return BaseClock(
        clock, exponent, _at_ends(clock, exponent), density, _cumulant(clock, density), rate, index, form
    )


def _exponent(clock: Subordinator) -> sp.Expr:
    """Levy and Khintchine's formula. Its derivative is a plain Laplace transform, even for infinite activity."""
    if clock.atoms:
        return sp.Add(*(rate * (sp.exp(-u * size) - 1) for size, rate in clock.atoms.items()))
    what = f"the Laplace exponent of {clock.name}"
    slope = attempt(what, lambda: -sp.laplace_transform(z * clock.levy_density, z, u, noconds=True))
    primitive = integral(what, sp.powsimp(slope), u) if is_finished(slope) else None
    at_zero = None if primitive is None else _value_at_zero(clock, primitive)
    if at_zero is None:
        raise DefinitionError(
            f"clock {clock.name!r}: SymPy finds no closed form for its Laplace exponent; give log_laplace as well"
        )
    return sp.factor_terms(primitive - at_zero)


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


def _density(clock: Subordinator, exponent: sp.Expr) -> sp.Expr | None:
    """-psi'(u) is the Laplace transform of z l(z)."""
    if exponent.has(sp.besselk, sp.besseli):  # SymPy searches its tables for minutes, in vain
        return None
    found = attempt(
        f"the Levy density of {clock.name}",
        lambda: tidy(sp.inverse_laplace_transform(sp.simplify(-exponent.diff(u)), u, z) / z),
    )
    return found if is_finished(found) and not found.has(sp.DiracDelta, sp.Heaviside) else None


def _cumulant(clock: Subordinator, density: sp.Expr | None) -> sp.Expr | None:
    """The m-th moment of the Levy measure."""
    if clock.atoms:
        return sp.Add(*(rate * size**m for size, rate in clock.atoms.items()))
    return (
        None if density is None else integral(f"the cumulants of {clock.name}", z**m * density, (z, 0, sp.oo))
    )


def _activity(clock: Subordinator, exponent: sp.Expr, density: sp.Expr | None) -> tuple[sp.Expr, sp.Expr]:
    """The jump rate is -psi(oo), and the index (2.2.4) is the power at which -psi grows."""
    if clock.atoms:
        return sp.Add(*clock.atoms.values()), sp.S.Zero
    what = f"the activity of {clock.name}"
    leading = exponent.replace(
        sp.besselk, lambda _, x: sp.sqrt(sp.pi / (2 * x)) * sp.exp(-x) if x.has(u) else 1
    )
    leading = sp.expand_log(leading, force=True)
    rate = limit(what, -leading, u, sp.oo, clock.parameters)
    if rate is not None and rate.has(sp.oo, -sp.oo):
        rate = sp.oo
    if rate is not None and rate != sp.oo:
        return rate, sp.S.Zero
    if density is not None:
        index = limit(what, sp.simplify(-z * density.diff(z) / density - 1), z, 0, clock.parameters)
    else:
        index = limit(what, 1 + u * leading.diff(u, 2) / leading.diff(u), u, sp.oo, clock.parameters)
    if rate is None or index is None:
        raise DefinitionError(
            f"clock {clock.name!r}: SymPy cannot tell how the exponent grows on the whole domain of the parameters; "
            "narrow the domain to where the activity is either finite or infinite"
        )
    if index == 1:
        raise DefinitionError(
            f"clock {clock.name!r} has a drift; take it out of log_laplace, as the paper does"
        )
    return rate, index


def _require_levy_measure(clock: Subordinator) -> None:
    for values in samples(clock.parameters):
        density = clock.levy_density.subs(values).evalf(50)
        for size in (sp.Float(1.4) ** power for power in range(-20, 21)):
            if not density.xreplace({z: size}).evalf().is_nonnegative:
                raise _not_a_subordinator(
                    clock, f"its Levy density is not positive at z = {float(size):.3g}", values
                )
        tiny, tinier, huge, huger = (
            density.subs(z, sp.Float(size, 50)).evalf(50) for size in (1e-20, 1e-40, 1e6, 1e12)
        )
        if tinier > tiny * 0.999e40:
            raise _not_a_subordinator(clock, "z times its Levy density is not integrable at 0", values)
        if huger and sp.log(huger) > -1e6:
            power = sp.log(huge / huger) / sp.log(1e6)
            if power < 1 + 1e-6:
                raise _not_a_subordinator(clock, "its Levy density is not integrable at infinity", values)
            cause = (
                f"its cumulant of order {int(sp.ceiling(power - 1 - 1e-4))} does not exist"
                if power < 20
                else "its transform is infinite for all u < 0"
            )
            raise DefinitionError(
                f"clock {clock.name!r}: {cause}, as the Levy density lacks an exponential tail{_at(values)}"
            )


def _require_subordinator(clock: Subordinator, exponent: sp.Expr) -> None:
    """Bernstein's theorem: psi(0) = 0, and the derivatives of psi alternate in sign."""
    derivatives = [exponent]
    for _ in range(2 if exponent.has(sp.besselk, sp.besseli) else _DERIVATIVES_TRIED):
        derivatives.append(derivatives[-1].diff(u))
    for values in samples(clock.parameters):

        def at(expression: sp.Expr, point: object, values: dict[sp.Symbol, sp.Expr] = values) -> sp.Expr:
            return expression.xreplace({s: sp.Float(e, 150) for s, e in (values | {u: point}).items()}).evalf(
                20, chop=1e-120
            )

        if not at(exponent, 1).is_number:
            unknown = ", ".join(sorted(str(f.func) for f in exponent.atoms(sp.core.function.AppliedUndef)))
            raise DefinitionError(f"clock {clock.name!r}: no back end can print the function {unknown}")
        for order, derivative in enumerate(derivatives[1:], 1):
            for point in (sp.Rational(1, 10), 1, 7):
                if not ((-1) ** order * at(derivative, point)).is_nonnegative:
                    cause = f"derivative {order} of log E[exp(-u X)] has the wrong sign at u = {point}"
                    raise _not_a_subordinator(clock, cause, values)
        if not abs(at(exponent, "1e-40")) < abs(at(exponent, "1e-2")) / 10:
            raise _not_a_subordinator(clock, "log E[exp(-u X)] is not 0 at u = 0, or is 0 throughout", values)


def _not_a_subordinator(clock: Subordinator, cause: str, values: dict[sp.Symbol, sp.Expr]) -> DefinitionError:
    return DefinitionError(f"clock {clock.name!r} is not a subordinator: {cause}{_at(values)}")


def _at(values: dict[sp.Symbol, sp.Expr]) -> str:
    return (
        f" ({', '.join(f'{symbol} = {float(value):.3g}' for symbol, value in values.items())})"
        if values
        else ""
    )
