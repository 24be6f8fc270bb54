"""Refuse what is not a subordinator, by trying it at some values of its parameters. Each refusal has a witness."""

from itertools import islice, pairwise

import sympy as sp
from mpmath import mp
from sympy.core.function import AppliedUndef

from ..definitions import DefinitionError, Subordinator
from ..symbols import u, z
from .probing import Function, Values, evaluable, far_power, trial_values, without_cancelling

_DERIVATIVES_TRIED = 8
_POINTS = ("0.1", "1", "7", "0.001", "1000")


def require_known_functions(clock: Subordinator) -> None:
    parts = (clock.log_laplace, clock.levy_density, *clock.atoms, *clock.atoms.values())
    unknown = {str(f.func) for part in parts if part is not None for f in part.atoms(AppliedUndef)}
    if unknown:
        raise DefinitionError(
            f"clock {clock.name!r}: no back end can print the function {', '.join(sorted(unknown))}"
        )


def require_atoms(clock: Subordinator) -> None:
    for values in trial_values(clock.parameters):
        for size, rate in clock.atoms.items():
            if not (size.subs(values).evalf().is_positive and rate.subs(values).evalf().is_nonnegative):
                raise _not_a_subordinator(clock, f"it has jumps of size {size} at the rate {rate}", values)


@mp.workdps(60)
def require_levy_measure(clock: Subordinator, levy_density: sp.Expr) -> None:
    at = evaluable(without_cancelling(levy_density), z, clock.parameters)
    for values in trial_values(clock.parameters):
        density = at(values)
        for size in (mp.mpf(1.4) ** (power + 0.37) for power in sorted(range(-30, 31), key=abs)):
            value = mp.mpmathify(density(size))
            if value.imag or not value.real >= 0:
                cause = f"its Levy density is not positive at z = {float(size):.3g}"
                raise _not_a_subordinator(clock, cause, values)
        near, far = (far_power(density, side) for side in (-1, 1))
        if near is not None and near < -2 + 1e-12:
            cause = (
                f"z times its Levy density is not integrable at 0, where that is like z**{float(near):.3g}"
            )
            raise _not_a_subordinator(clock, cause, values)
        if far is not None and far > -1 - 1e-12:
            how = f"is like z**{float(far):.3g}" if far < 1000 else "grows"
            raise _not_a_subordinator(
                clock, f"its Levy density is not integrable at infinity, where it {how}", values
            )


@mp.workdps(150)
def require_subordinator(clock: Subordinator, exponent: sp.Expr) -> None:
    """Bernstein's theorem: psi(0) = 0, and the derivatives of psi alternate in sign."""
    slow = exponent.has(sp.besselk, sp.besseli)
    at = evaluable(exponent, u, clock.parameters)
    for values in islice(trial_values(clock.parameters), 3 if slow else None):
        function = at(values)
        for point in _POINTS[: 3 if slow else None]:
            if order := _first_wrong_sign(function, mp.mpf(point), 2 if slow else _DERIVATIVES_TRIED):
                cause = f"derivative {order} of log E[exp(-u X)] has the wrong sign at u = {point}"
                raise _not_a_subordinator(clock, cause, values)
        # A power as slow as u**0.001 has yet to vanish at 1e-100, but it does not settle on another value.
        near, nearer, ordinary = (function(mp.mpf(point)) for point in ("1e-30", "1e-60", "1"))
        if abs(nearer) > 1e-40 * abs(ordinary) and abs(near - nearer) < 1e-9 * abs(nearer):
            cause = f"log E[exp(-u X)] is not 0 at u = 0, but {mp.nstr(nearer, 3)}"
            raise _not_a_subordinator(clock, cause, values)
        if nearer.real > 1e-80 * abs(ordinary):
            raise _not_a_subordinator(clock, "log E[exp(-u X)] is not 0 at u = 0, but above it", values)


def _first_wrong_sign(exponent: Function, point: mp.mpf, orders: int) -> int:
    """By differences, each of which is a mean of the derivative just beyond `point`."""
    row = [mp.mpmathify(exponent(point * (1 + mp.ldexp(i, -12)))) for i in range(orders + 1)]
    noise = 1e-100 * max(1, *map(abs, row))
    for order in range(1, orders + 1):
        row = [before - after for before, after in pairwise(row)]
        if not row[0].real > -noise or abs(row[0].imag) > noise:
            return order
    return 0


def _not_a_subordinator(clock: Subordinator, cause: str, values: Values) -> DefinitionError:
    return DefinitionError(f"clock {clock.name!r} is not a subordinator: {cause}{witness(values)}")


def witness(values: Values) -> str:
    listed = ", ".join(f"{symbol} = {float(value):.4g}" for symbol, value in values.items())
    return f" ({listed})" if listed else ""
