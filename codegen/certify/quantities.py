"""Enclosures of rho and of the Poisson and tempered stable transforms, from the definition E[psi(u V)]."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx

from derivations import Formula

from .arguments import exact_arguments
from .balls import Complex, Enclosure, NoEnclosure, binary_size, complex_ball, real_ball
from .integrands import Integrand, PoissonShape, Power, TemperedStableShape
from .mean import Mean
from .multipliers import MULTIPLIERS, exact_largest, largest

MOST_DIGITS = 520  # the mpmath back end's 500, and some to spare
HIGHEST_DEGREE = 100
_MOST_EXTRA_BITS = 2000  # for what cancels, or is lost in the exponential
_GUARD = 40


def _mean(integrand: Integrand, kind: str, n: Fraction, bits: int) -> acb:
    if not n:
        return integrand.at(acb(0 if integrand.of_gap else 1), False)
    return Mean(integrand, MULTIPLIERS[kind](n)).enclose(bits)


def _rho(bits: int, *, m: Fraction, n: Fraction, kind: str) -> acb:
    if not m:
        return acb(1)
    return acb(largest(kind, n) ** real_ball(m) * _mean(Power(m), kind, n, bits).real)


def _poisson(bits: int, z: acb, *, lam: Fraction, n: Fraction, kind: str, t: Fraction, **_: Any) -> acb:
    return real_ball(lam * t) * _mean(PoissonShape(z), kind, n, bits)


def _tempered_stable(
    bits: int,
    z: acb,
    *,
    u: Complex,
    a: Fraction,
    b: Fraction,
    c: Fraction,
    n: Fraction,
    kind: str,
    t: Fraction,
) -> acb:
    top = exact_largest(kind, n)
    one_plus = complex_ball((1 + u[0] * top / b, u[1] * top / b)) if top else 1 + z
    if not u[1] and one_plus.real < 0:
        raise NoEnclosure("u lies on the cut, beyond the abscissa, where the transform is infinite")
    if not u[1] and not one_plus.real >= 0:
        return acb(arb.nan())  # more bits will tell on which side of the abscissa u is
    amplitude = real_ball(a * t) * real_ball(b) ** real_ball(c) * real_ball(1 - c).gamma()
    if one_plus.is_zero() and not n:
        if not c:
            raise NoEnclosure("the transform of the gamma clock is infinite at its abscissa")
        return acb(amplitude / real_ball(c))
    return amplitude * _mean(TemperedStableShape(z, one_plus, c), kind, n, bits)


_EXPONENTS: dict[str, Callable[..., acb]] = {"poisson": _poisson, "tempered_stable": _tempered_stable}


def can_enclose(formula: Formula) -> bool:
    if formula.module in _EXPONENTS:
        return formula.quantity in ("log_laplace", "laplace")
    return formula.quantity == "rho"


def _bits_lost(formula: Formula, values: Mapping[str, Any]) -> int:
    """What rounding F costs: in the phase of exp(-z F), or where 1 + z F nearly vanishes."""
    if formula.quantity == "rho":
        return 0
    real, imag = values["u"]
    if formula.module == "poisson":
        return max(0, binary_size((abs(imag) + max(-real, 0)) / values["b"]))
    return max(0, binary_size(real / imag)) if real < 0 and imag else 0


def _ball(formula: Formula, values: Mapping[str, Any], bits: int) -> acb:
    if formula.quantity == "rho":
        return _rho(bits, **values)
    (real, imag), b = values["u"], values["b"]
    z = complex_ball((real / b, imag / b)) * largest(values["kind"], values["n"])
    exponent = _EXPONENTS[formula.module](bits, z, **values) if values["t"] and (real or imag) else acb(0)
    if not imag:
        exponent = acb(exponent.real)
    return exponent.exp() if formula.quantity == "laplace" else exponent


def enclose(formula: Formula, arguments: Mapping[str, Any], digits: int) -> Enclosure:
    """A ball that is proved to hold the value of `formula`, to `digits` significant digits.

    Numbers are taken exactly: int, float, Fraction, complex, or a pair (real, imaginary).
    Raises ValueError outside the formula's domain, and NoEnclosure where no such ball can be had.
    """
    if not can_enclose(formula):
        raise NoEnclosure(
            f"{formula.id} has no enclosure: there are enclosures for rho, and for the Laplace and "
            "log-Laplace transforms of the Poisson and tempered stable clocks"
        )
    if not 1 <= digits <= MOST_DIGITS:
        raise ValueError(f"digits must be from 1 to {MOST_DIGITS}, not {digits}")
    values = exact_arguments(formula, arguments)
    if values["kind"] not in MULTIPLIERS:
        raise NoEnclosure(f"kind {values['kind']} has no enclosure: tails are bounded for I, II and III only")
    if values["n"] > HIGHEST_DEGREE:
        raise NoEnclosure(f"there are no enclosures for degrees above {HIGHEST_DEGREE}")
    wanted = math.ceil(digits * math.log2(10)) + 4
    extra = 12
    while True:
        with ctx.workprec(wanted + extra + _bits_lost(formula, values) + _GUARD):
            ball = _ball(formula, values, wanted + extra)
        reached = ball.rel_accuracy_bits() if ball.is_finite() else 0
        if reached >= wanted:
            return Enclosure(ball, digits)
        if extra == _MOST_EXTRA_BITS:
            raise NoEnclosure(f"{digits} digits were not reached with {extra} extra bits of precision")
        missing = wanted - reached + 12 if reached > 0 else wanted + extra
        extra = min(extra + missing, _MOST_EXTRA_BITS)
