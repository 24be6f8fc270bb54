# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The regularised incomplete gamma functions at exp(r), continued to complex r, and the inverse."""

from functools import lru_cache

from ._elementary import exp
from ._evaluator import Numeric, wanted_bits
from ._precision import mp
from ._roots import root_between


@lru_cache(maxsize=8)  # the two are asked for in turn
def _both(a: Numeric, r: Numeric, bits: int) -> tuple[Numeric, Numeric]:
    x = exp(r)
    if x.real > 2 * a + bits and abs(r.imag) < 2:
        upper = exp((a - 1) * r - x - mp.loggamma(a)) * mp.hyp2f0(1, 1 - a, -1 / x)
        return 1 - upper, upper
    with mp.extraprec(int(1.5 * abs(x)) + max(0, -mp.mag(a)) + 10):  # what 1 - P can lose
        x = exp(r)
        lower = exp(a * r - x) * _reciprocal_factorial(a, -(-mp.prec // 512) * 512) * mp.hyp1f1(1, a + 1, x)
        return lower, 1 - lower


@lru_cache(maxsize=32)
def _reciprocal_factorial(a: Numeric, bits: int) -> Numeric:
    with mp.workprec(bits):
        return mp.rgamma(a + 1)


def gamma_p_at_exp(a: Numeric, r: Numeric) -> Numeric:
    return _both(a, r, mp.prec)[0]


def gamma_q_at_exp(a: Numeric, r: Numeric) -> Numeric:
    return _both(a, r, mp.prec)[1]


def gamma_p(a: Numeric, x: Numeric) -> Numeric:
    return gamma_p_at_exp(a, mp.log(x)) if mp.isnormal(x) else mp.mpf(1 if x else 0)


def gamma_q(a: Numeric, x: Numeric) -> Numeric:
    return gamma_q_at_exp(a, mp.log(x)) if mp.isnormal(x) else mp.mpf(0 if x else 1)


def inverse_gamma_p(a: Numeric, p: Numeric) -> Numeric:
    if p in (0, 1):
        return mp.inf if p else mp.zero

    def excess(r: Numeric) -> Numeric:
        lower, upper = _both(a, r, mp.prec)
        return mp.log(lower / upper * (1 - p) / p)

    # P(a, x) < x**a / Gamma(a + 1) bounds the root from below, and Chernoff's bound from above.
    lowest = (mp.log(p) + mp.loggamma(a + 1)) / a - 1
    return exp(root_between(excess, lowest, mp.log(2 * a - 2 * mp.log(1 - p) + 2)))


def inverse_gamma_q(a: Numeric, q: Numeric) -> Numeric:
    return inverse_gamma_p(a, mp.fsub(1, q, exact=True))


def gamma_p_fall_at_exp(a: Numeric, r: Numeric) -> Numeric:
    """Minus the derivative of P(a, exp(r)) in a: a difference of the smaller tail, at a raised precision."""
    side = exp(r.real) > a
    step = mp.ldexp(1 / (1 + abs(r)), -(bits := wanted_bits() + 24))
    with mp.extraprec(bits + max(0, mp.mag(r))):
        before, after = (_both(order, r, mp.prec)[side] for order in (a, a + step))
        return (after - before if side else before - after) / step
