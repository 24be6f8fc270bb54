# Written by `stochclock generate`. Do not edit: change the definitions and generate again.
"""Moments of the multiplier as fractions. Needs the standard library only."""

from fractions import Fraction
from math import comb, factorial

from ._domains import Integers, OneOf
from ._rationals import evaluator, polynomial, require_feasible, words

__all__ = ["C", "rho"]


@evaluator(m=Integers(0, 1000), n=Integers(0, 100000))
def C(m: int, n: int) -> Fraction:
    """The paper's C(m, n), which is rho(m, n) of type I, as a fraction.

        rho = Sum((-1)**j*binomial(m, j)*Sum((j + 1)**(-k - 1)*Words(k, j, n), (k, 0, j*(n - 1))), (j,
            0, m))

    Domain: m an integer from 0 to 1000; n an integer from 0 to 100000.
    Paper: (2.3.2).

    >>> C(3, 2)
    Fraction(97, 1152)
    """
    require_feasible(m, n)
    if m == 0 or n == 0:
        return Fraction(1)
    return Fraction(
        sum(
            (-1) ** j
            * comb(m, j)
            * Fraction(1, j + 1)
            * polynomial([words(k, j, n) for k in range(j * (n - 1) + 1)], Fraction(1, j + 1))
            for j in range(m + 1)
        )
    )


@evaluator(m=Integers(0, 1000), n=Integers(0, 100000), kind=OneOf(("I", "II", "III")))
def rho(m: int, n: int, kind: str) -> Fraction:
    """The factor by which regulation multiplies the m-th cumulant, as a fraction.

        rho = E[V**m]
        kind I: C(m, n)
        kind II: (m + 1)**(-n)
        kind III: 1/((m*n + 1)*gamma(n + 1)**m)

    Domain: m an integer from 0 to 1000; n an integer from 0 to 100000; kind one of I, II, III.
    Paper: (5.1.1).

    >>> rho(3, 2, "II")
    Fraction(1, 16)
    """
    require_feasible(m, n)
    if m == 0 or n == 0:
        return Fraction(1)
    if kind == "I":
        return C(m, n)
    if kind == "II":
        return Fraction(1, (m + 1) ** n)
    return Fraction(1, (m * n + 1) * factorial(n) ** m)
