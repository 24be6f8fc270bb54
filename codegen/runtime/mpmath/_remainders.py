"""What is left of a logarithm or an exponential after its first terms, and the branches of the closed forms."""

from collections.abc import Callable

from ._elementary import expm1, log1p
from ._evaluator import Numeric
from ._precision import mp


def log_remainder(x: Numeric, logarithm: Numeric, degree: int) -> Numeric:
    """`logarithm`, which is log(1 + x) on some branch, less its Taylor polynomial of degree 1 or 2."""
    polynomial = {1: x, 2: x - x * x / 2}[degree]
    if not abs(logarithm) < 1 or mp.mag(x) > -16:
        return logarithm - polynomial
    return -mp.fsum((-x) ** k / k for k in range(degree + 1, degree + 2 + mp.prec // 16))


def exp_remainder(x: Numeric) -> Numeric:
    """exp(x) - 1 - x."""
    return x * x * mp.hyp1f1(1, 3, x) / 2 if abs(x) < 1 else expm1(x) - x


def relaxed_moment(m: int, age: Numeric) -> Numeric:
    """The integral of (y / Y)**m over x in (0, age), where y = 1 - exp(-x) ends at Y."""
    share = -expm1(-age)
    if share < 0.5:
        return mp.fsum(share**k / (m + k) for k in range(1, mp.prec + 10))
    with mp.extraprec(m + 20):  # what the difference can lose
        share = -expm1(-age)
        return (age - mp.fsum(share**k / k for k in range(1, m + 1))) / share**m


def log_along(start: Numeric, x: Numeric) -> Numeric:
    """log(start (1 + x)) - log(start), each on its principal branch."""
    if mp.isnan(x):
        return x
    logarithm = log1p(x)
    total = logarithm.imag + mp.arg(start)
    turns = (total > +mp.pi) - (total <= -mp.pi)
    return logarithm - 2j * mp.pi * turns if turns else logarithm


def remainder_along(start: Numeric, x: Numeric) -> Numeric:
    """That logarithm less x."""
    return log_remainder(x, log_along(start, x), 1)


def unless_cancelling(careful: Callable[[], Numeric], first: Numeric, *others: Numeric) -> Numeric:
    """The sum of the terms; where it is far below the first, the same value by a slower form."""
    total = sum(others, first)
    return total if abs(first) <= 16 * abs(total) else careful()


def complex_root(x: Numeric) -> Numeric:
    return mp.sqrt(mp.mpc(x))


def root_sum(first: Numeric, second: Numeric, squares_apart: Numeric) -> Numeric:
    """first + second, given first**2 - second**2. Roots from the two sides of the cut would cancel."""
    return squares_apart / (first - second) if (first * mp.conj(second)).real < 0 else first + second


def quotient(above: Numeric, below: Numeric) -> Numeric:
    """0 / 0 is 0, for a numerator that vanishes to the higher order."""
    return above / below if below else mp.nan if above else above


def where_small(inside: Callable[[], Numeric], outside: Callable[[], Numeric], *sizes: Numeric) -> Numeric:
    """One of two forms of the same value: `inside` where all `sizes` are below 1/2."""
    return inside() if all(abs(size) < 0.5 for size in sizes) else outside()


def within_strip(value: Callable[[], Numeric], start: Numeric, step: Numeric, share: Numeric) -> Numeric:
    """For a real path from `start`, the value is real, and +inf if the path leaves the positive axis."""
    if not share or isinstance(start + step, mp.mpc):
        return value() if share else share
    if (least := min(start, start + step * share)) < 0:
        return mp.inf
    try:
        found = value().real
    except ZeroDivisionError:  # a pole at the edge
        return mp.inf
    return mp.inf if not least and mp.isnan(found) else found


def expm1_over_slope(c: Numeric, w: Numeric) -> Numeric:
    """The derivative of (exp(c w) - 1) / c in c."""
    if mp.mag(x := c * w) < -mp.prec:
        return w * w / 2
    with mp.extraprec(max(0, -mp.mag(x))):
        less_one = expm1(x)
        return (x * less_one - (less_one - x)) / c**2
