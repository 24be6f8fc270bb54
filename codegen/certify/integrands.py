"""The functions of the multiplier's fraction F whose means are enclosed, each with a bound for the tails."""

from abc import ABC, abstractmethod
from fractions import Fraction

from flint import acb, arb

from .balls import real_ball


class Integrand(ABC):
    of_gap = False  # takes 1 - F for F, to keep its digits near F = 1
    singular_at_top = False  # real, and between 0 and -log(1 - F)
    turn = 0  # for an entire function: the sign of Im F that damps its oscillation

    @abstractmethod
    def at(self, x: acb, analytic: bool) -> acb:
        """The image of a ball. With `analytic`, NaN unless the function is analytic on the whole ball."""

    @abstractmethod
    def between(self, end: int, x: arb) -> acb:
        """A ball around all values between the end 0 or 1 and x."""


class Power(Integrand):
    """F**m for m > 0."""

    def __init__(self, m: Fraction) -> None:
        self.m = real_ball(m)

    def at(self, x: acb, analytic: bool) -> acb:
        return (self.m * x.log(analytic=analytic)).exp()

    def between(self, end: int, x: arb) -> acb:
        return acb(arb(end).union((x if end else x.upper()) ** self.m))


class PoissonShape(Integrand):
    """exp(-z F) - 1."""

    def __init__(self, z: acb) -> None:
        self.z = z
        self.turn = -1 if z.imag > 8 else 1 if z.imag < -8 else 0

    def at(self, x: acb, analytic: bool) -> acb:
        return (-self.z * x).expm1()

    def between(self, end: int, x: arb) -> acb:
        bound = 1 + (-self.z.real * end).max(-self.z.real * x).exp()
        return _narrower(self.at(acb(x.union(end)), False), bound, self.z)


class TemperedStableShape(Integrand):
    """(1 - (1 + z F)**c) / c, or -log(1 + z F) at c = 0, for z off the cut. `one_plus` is 1 + z."""

    def __init__(self, z: acb, one_plus: acb, c: Fraction) -> None:
        self.z, self.one_plus, self.c = z, one_plus, real_ball(c)
        self.of_gap = bool(abs(one_plus) < 0.01)
        self.singular_at_top = bool(one_plus.is_zero())
        self.half_plane = 1 if z.imag > 0 else -1 if z.imag < 0 else 0

    def at(self, x: acb, analytic: bool) -> acb:
        w = self._logarithm(self.z * x, analytic)
        return -w if self.c.is_zero() else -(self.c * w).expm1() / self.c

    def _logarithm(self, scaled: acb, analytic: bool) -> acb:
        """log(1 + z F), with its cut turned a quarter away from the half plane in which the path runs."""
        if not self.of_gap and scaled.real > -1:
            return scaled.log1p()
        argument = self.one_plus - scaled if self.of_gap else 1 + scaled
        quarter = acb(0, self.half_plane)
        if self.half_plane and not argument.real > 0:
            return (argument / quarter).log(analytic=analytic) + quarter * arb.pi() / 2
        return argument.log(analytic=analytic)

    def between(self, end: int, x: arb) -> acb:
        # The distance from 0 to the segment between 1 and 1 + z is at least each of these.
        nearest = self.one_plus.real.min(1).max(abs(self.z.imag) / abs(self.z))
        farthest = 1 + abs(self.z)
        bound = (farthest.log() - nearest.log() + arb.pi()) * farthest**self.c
        return _narrower(self.at(acb(x.union(end)), False), bound, self.z)


def _narrower(image: acb, bound: arb, z: acb) -> acb:
    """`image`, or the ball of the numbers no larger than `bound`, which are real if z is."""
    if not bound.is_finite() or (image.is_finite() and image.rad() < bound):
        return image
    spread = arb(0, bound.upper())
    return acb(spread, 0 if z.imag.is_zero() else spread)
