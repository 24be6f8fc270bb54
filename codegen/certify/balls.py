"""Exact numbers going into ball arithmetic, and enclosures coming out."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from flint import acb, arb, ctx, fmpq
from mpmath import mp
from mpmath.libmp import from_man_exp

Complex = tuple[Fraction, Fraction]


class NoEnclosure(ArithmeticError):
    """No rigorous enclosure can be had. The message gives the reason."""


def real_ball(x: Fraction) -> arb:
    return arb(fmpq(x.numerator, x.denominator))


def complex_ball(x: Complex) -> acb:
    return acb(*map(real_ball, x))


def binary_size(x: Fraction) -> int:
    """About log2 |x|, and 0 at 0."""
    return x.numerator.bit_length() - x.denominator.bit_length() if x else 0


def _ball_of(value: Any) -> acb:
    if isinstance(value, Fraction):
        return acb(real_ball(value))
    return acb(value) if isinstance(value, int | float | complex) else acb(arb(value.real), arb(value.imag))


def _unrounded(x: arb) -> Any:
    return from_man_exp(*map(int, x.man_exp()))


@dataclass(frozen=True)
class Enclosure:
    """A ball that is proved to hold a value, with a radius of at most 10**-digits times its size."""

    ball: acb
    digits: int

    @property
    def midpoint(self) -> Any:
        """An mpmath number, with all its bits whatever mp.dps is."""
        real, imag = _unrounded(self.ball.real.mid()), _unrounded(self.ball.imag.mid())
        return mp.make_mpf(real) if self.ball.imag.is_zero() else mp.make_mpc((real, imag))

    @property
    def radius(self) -> Any:
        return mp.make_mpf(_unrounded(self.ball.rad().upper()))

    def contains(self, value: Any) -> bool:
        with ctx.workdps(2 * self.digits + 100):
            return bool(self.ball.contains(_ball_of(value)))

    def relative_error(self, value: Any) -> Any:
        """A proved upper bound on |value - truth| / |truth|, as an mpmath number."""
        with ctx.workdps(self.digits + 20):
            distance = (self.ball - _ball_of(value)).abs_upper()
            bound = distance if distance.is_zero() else (distance / self.ball.abs_lower()).upper()
        return mp.make_mpf(_unrounded(bound)) if bound.is_finite() else mp.mpf(math.inf)

    def __str__(self) -> str:
        with ctx.workdps(self.digits + 20):
            return str(self.ball.str(self.digits))
