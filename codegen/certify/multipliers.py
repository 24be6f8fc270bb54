"""The laws of the paper's three multipliers, in ball arithmetic.

Each V is its largest value times a `fraction` in (0, 1), a monotone function of y = exp(r) for a real r.
The density of r, the fraction and the gap = 1 - fraction are entire functions of r.
"""

import math
from abc import ABC, abstractmethod
from fractions import Fraction

from flint import acb, arb, ctx

from .balls import binary_size, real_ball


class Multiplier(ABC):
    """A kernel at a degree n > 0. Unless a kind says otherwise, y is a unit exponential variable."""

    top_side: int  # the fraction tends to 1 as r tends to top_side * infinity

    def __init__(self, degree: Fraction) -> None:
        self.degree = degree
        self.n = real_ball(degree)

    def weight(self, r: acb) -> acb:
        """The density of r."""
        return (r - r.exp()).exp()

    def mass_beyond(self, r: arb, side: int) -> arb:
        """The probability of the tail that runs from r to side * infinity."""
        return (-r.exp()).exp() if side > 0 else -(-r.exp()).expm1()

    @abstractmethod
    def fraction(self, r: acb) -> acb: ...

    @abstractmethod
    def gap(self, r: acb) -> acb: ...

    @abstractmethod
    def log_gap_bound(self, r: arb) -> arb:
        """An upper bound on E[-log(gap)] over the top tail beyond r; NaN if r is not far enough out."""

    @abstractmethod
    def steepness(self, r: float) -> float:
        """Roughly the slope of log(fraction / gap) in r. It shapes the path, and no bound rests on it."""


class TypeI(Multiplier):
    """fraction = P(n, y)."""

    top_side = 1

    def fraction(self, r: acb) -> acb:
        return self._at(r.mid()) + self._change(r)

    def gap(self, r: acb) -> acb:
        lost = 1.5 * min(float(r.real.mid().exp()), 4 * ctx.prec) + abs(binary_size(self.degree))
        with ctx.extraprec(int(lost)):
            at_midpoint = 1 - self._at(r.mid())
        return at_midpoint - self._change(r)

    def _at(self, r: acb) -> acb:
        n, y = real_ball(self.degree), r.exp()
        size = float(y.abs_upper().min(1e6))
        if 16 < size < 2 * float(n):  # FLINT may pick its asymptotic series, which has no bound near y = n
            terms = 2 * max(size - float(n), 0) + 2 * math.sqrt(ctx.prec * size) + ctx.prec / 3
            series = y.hypgeom([1], [n + 1], n=int(terms))  # the remainder goes into the radius
        else:
            series = y.hypgeom_1f1(1, n + 1)
        return (n * r - y).exp() * series * (n + 1).rgamma()

    def _change(self, r: acb) -> acb:
        """By the mean value theorem, which is far tighter on a wide ball than the series is."""
        return (r - r.mid()) * (self.n * r - r.exp()).exp() * self.n.rgamma()

    def log_gap_bound(self, r: arb) -> arb:
        y = r.exp()
        return (-y).exp() * (2 * y + 3 + abs(self.n.lgamma())) if y > 1 else arb.nan()

    def steepness(self, r: float) -> float:
        return 1 + float(self.degree) + math.exp(r)


class TypeII(Multiplier):
    """fraction = exp(-y), where y has the gamma law of shape n."""

    top_side = -1

    def weight(self, r: acb) -> acb:
        return (self.n * r - r.exp()).exp() * self.n.rgamma()

    def mass_beyond(self, r: arb, side: int) -> arb:
        y = r.exp()
        power = (self.n * r).exp()
        if side < 0:  # exp(-s) lies between exp(-y) and 1 for s < y
            return power * (self.n + 1).rgamma() * (-y).exp().union(1)
        if not y > self.n:
            return arb(0).union(1)
        return arb(0).union(power * (-y).exp() * self.n.rgamma() / (y - self.n))

    def fraction(self, r: acb) -> acb:
        return (-r.exp()).exp()

    def gap(self, r: acb) -> acb:
        return -(-r.exp()).expm1()

    def log_gap_bound(self, r: arb) -> arb:
        if not r < 0:
            return arb.nan()
        return (self.n * r).exp() * (self.n + 1).rgamma() * (arb.const_log2() - r + 1 / self.n)

    def steepness(self, r: float) -> float:
        return 1 + math.exp(r)


class TypeIII(Multiplier):
    """fraction = U**n = exp(-n y); the largest V is 1 / Gamma(n + 1)."""

    top_side = -1

    def fraction(self, r: acb) -> acb:
        return (-self.n * r.exp()).exp()

    def gap(self, r: acb) -> acb:
        return -(-self.n * r.exp()).expm1()

    def log_gap_bound(self, r: arb) -> arb:
        y = r.exp()
        return y * ((2 / self.n).log() - r + 1) if self.n * y < 1 else arb.nan()

    def steepness(self, r: float) -> float:
        return 1 + float(self.degree) * math.exp(r)


MULTIPLIERS: dict[str, type[Multiplier]] = {"I": TypeI, "II": TypeII, "III": TypeIII}


def largest(kind: str, degree: Fraction) -> arb:
    """The largest V."""
    return real_ball(degree + 1).rgamma() if kind == "III" else arb(1)


def exact_largest(kind: str, degree: Fraction) -> Fraction | None:
    """The largest V, where it is known to be rational."""
    if kind != "III":
        return Fraction(1)
    return Fraction(1, math.factorial(int(degree))) if degree.denominator == 1 else None
