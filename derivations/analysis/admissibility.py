"""Refuse what is not a subordinator with cumulants, by trying it at a few values of its parameters."""

import sympy as sp

from ..algebra.calculus import samples
from ..definitions import DefinitionError, Subordinator
from ..symbols import u, z

_DERIVATIVES_TRIED = 5


def require_levy_measure(clock: Subordinator, levy_density: sp.Expr) -> None:
    for values in samples(clock.parameters):
        density = levy_density.subs(values).evalf(50)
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


def require_subordinator(clock: Subordinator, exponent: sp.Expr) -> None:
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
        if abs(at(exponent, "1e60")) > 0.9e20 * abs(at(exponent, "1e40")):
            raise DefinitionError(
                f"clock {clock.name!r} has a drift; take it out of log_laplace, as the paper does"
            )


def _not_a_subordinator(clock: Subordinator, cause: str, values: dict[sp.Symbol, sp.Expr]) -> DefinitionError:
    return DefinitionError(f"clock {clock.name!r} is not a subordinator: {cause}{_at(values)}")


def _at(values: dict[sp.Symbol, sp.Expr]) -> str:
    return (
        f" ({', '.join(f'{symbol} = {float(value):.3g}' for symbol, value in values.items())})"
        if values
        else ""
    )
