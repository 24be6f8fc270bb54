# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""Each kernel's multiplier as a function of a variable r on the real line, and the domains that modules share."""

from math import inf

from .._domains import ByKind, Integers, Interval, OneOf
from ._elementary import exp, expm1
from ._evaluator import Numeric
from ._incomplete_gamma import gamma_p_at_exp, gamma_p_fall_at_exp, gamma_q_at_exp
from ._kernel import Kernel
from ._precision import mp


class _KindI(Kernel):
    """V = GammaP(n, y), where y on (0, oo) has the density

    exp(-y)
    """

    def largest(self, n: Numeric) -> Numeric:
        return 1

    def weight(self, r: Numeric, n: Numeric) -> Numeric:
        return exp(r - exp(r))

    def fraction(self, r: Numeric, n: Numeric) -> Numeric:
        return gamma_p_at_exp(n, r)

    def gap(self, r: Numeric, n: Numeric) -> Numeric:
        return gamma_q_at_exp(n, r)

    def slope(self, r: Numeric, n: Numeric) -> Numeric:
        return exp(r * (n - 1) + r - exp(r)) / mp.gamma(n)

    def flow(self, r: Numeric, n: Numeric) -> Numeric:
        return exp(r - exp(r)) * gamma_p_fall_at_exp(n, r) / gamma_p_at_exp(n, r)


class _KindII(Kernel):
    """V = exp(-y), where y on (0, oo) has the density

    y**(n - 1)*exp(-y)/gamma(n)
    """

    def largest(self, n: Numeric) -> Numeric:
        return 1

    def weight(self, r: Numeric, n: Numeric) -> Numeric:
        return exp(n * r - exp(r) - mp.loggamma(n))

    def fraction(self, r: Numeric, n: Numeric) -> Numeric:
        return exp(-exp(r))

    def gap(self, r: Numeric, n: Numeric) -> Numeric:
        return -expm1(-exp(r))

    def slope(self, r: Numeric, n: Numeric) -> Numeric:
        return exp(r - exp(r))

    def flow(self, r: Numeric, n: Numeric) -> Numeric:
        return exp(r) * gamma_p_fall_at_exp(n, r)


class _KindIII(Kernel):
    """V = y**n/gamma(n + 1), where y on (0, 1) has the density

    1
    """

    def largest(self, n: Numeric) -> Numeric:
        return 1 / mp.gamma(n + 1)

    def weight(self, r: Numeric, n: Numeric) -> Numeric:
        return exp(r - exp(r))

    def fraction(self, r: Numeric, n: Numeric) -> Numeric:
        return exp(-n * exp(r))

    def gap(self, r: Numeric, n: Numeric) -> Numeric:
        return -expm1(-n * exp(r))

    def slope(self, r: Numeric, n: Numeric) -> Numeric:
        return n * exp(r - n * exp(r)) / mp.gamma(n + 1)

    def flow(self, r: Numeric, n: Numeric) -> Numeric:
        return exp(r) * exp(r - exp(r))

    def shrinkage(self, n: Numeric) -> Numeric:
        return mp.digamma(n + 1)


BY_KIND: dict[str, Kernel] = ByKind({"I": _KindI(), "II": _KindII(), "III": _KindIII()})
KIND = OneOf(tuple(BY_KIND))
DEGREE = Interval(0, 100, "[]")
POSITIVE_DEGREE = Interval(0, 100, "(]")
WHOLE_DEGREE = Integers(1, 100)
ORDER = Integers(1, 1000)
JUMP = Interval(0, inf, "()", points=True)
