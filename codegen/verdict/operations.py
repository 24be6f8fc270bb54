"""The fixed list of operations, under SymPy's names and with SymPy's conventions."""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

from mpmath import mp

_LARGEST_BITS = 4000  # beyond it a single step of mpmath can take hours, and cannot be interrupted
_WIDEST_GAP = 100_000  # in bits
_LARGEST_ORDER = 10**6
_ANY_NUMBER = range(1, 10_000)


class OutOfReach(ArithmeticError):
    """More precision will not help."""


class NotWhole(TypeError):
    """A count is not a whole number."""


class Operation(NamedTuple):
    function: Callable[..., Any]
    counts: range | tuple[int, ...] = (1,)  # of arguments


def whole(value: Any, what: str) -> int:
    if not mp.isint(value):
        raise NotWhole(f"{what} must be a whole number, not {mp.nstr(value, 6)}")
    if abs(value) > _LARGEST_ORDER:
        raise OutOfReach(f"{what} is beyond {_LARGEST_ORDER:,}")
    return int(value.real)


def real(value: Any) -> Any:
    if abs(value.imag) > abs(value.real) * mp.sqrt(mp.eps):
        raise TypeError("a complex number has no order")
    return value.real


def _is_huge(value: Any) -> bool:
    return bool(mp.isnormal(value) and mp.mag(value) > _LARGEST_BITS)


def _bounded(function: Callable[..., Any], orders: slice = slice(0)) -> Callable[..., Any]:
    """`orders` are the arguments with which the cost of the function grows."""

    def guarded(*arguments: Any) -> Any:
        if any(map(_is_huge, arguments)) or any(_LARGEST_ORDER < abs(x) < mp.inf for x in arguments[orders]):
            raise OutOfReach("the argument of a function is too large")
        return function(*arguments)

    return guarded


def _sum(*terms: Any) -> Any:
    """Without a part that is vanishingly small: the logarithm would spend all memory on the gap between the two."""
    total = mp.fsum(terms)
    if (
        mp.isnormal(total.real)
        and mp.isnormal(total.imag)
        and abs(mp.mag(total.real) - mp.mag(total.imag)) > _WIDEST_GAP
    ):
        return max(total.real, total.imag * mp.j, key=abs)
    return total


def _exp(x: Any) -> Any:
    return mp.zero if _is_huge(x.real) and x.real < 0 else _bounded(mp.exp)(x)


def _power(base: Any, exponent: Any) -> Any:
    if _is_huge(exponent) or (mp.isnormal(base) and abs(mp.mag(base)).bit_length() > _LARGEST_BITS):
        raise OutOfReach("a power is too large")
    if not base and exponent.real > 0:
        return mp.zero
    return base**exponent


def _hyper(upper: list[Any], lower: list[Any], x: Any) -> Any:
    return _bounded(lambda *_: mp.hyper(upper, lower, x), slice(-1))(*upper, *lower, x)


def _meijerg(*parts: Any) -> Any:
    *lists, x = parts
    first, second, third, fourth = lists if len(lists) == 4 else [*lists[0], *lists[1]]
    orders = [*first, *second, *third, *fourth]
    return _bounded(lambda *_: mp.meijerg([first, second], [third, fourth], x), slice(-1))(*orders, x)


def _lower_gamma(a: Any, x: Any) -> Any:
    """By Kummer's function: mp.gammainc recurses without end at some negative x."""
    if x == mp.inf or (not x.imag and x.real > mp.prec + 4 * abs(a)):
        return mp.gamma(a)
    return _power(x, a) * mp.hyp1f1(a, a + 1, -x) / a


def _heaviside(x: Any, at_zero: Any = 0.5) -> Any:
    return mp.mpf(real(x) > 0) if x else mp.mpf(at_zero)


_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_OF_ONE = {name: name for f in _CIRCULAR for name in (f, f"a{f}", f"{f}h", f"a{f}h")}
_OF_ONE |= {name: name for name in ("expm1", "gamma", "loggamma", "factorial", "digamma", "floor")}
_OF_ONE |= {name: name for name in ("erf", "erfc", "erfi", "erfinv")}
_OF_ONE |= {"ceiling": "ceil", "Ei": "ei", "E1": "e1", "Si": "si", "Ci": "ci", "Shi": "shi", "Chi": "chi"}
_OF_ORDERS_AND_ONE = {
    **{name: Operation(getattr(mp, name), (2,)) for name in ("besseli", "besselj", "besselk", "bessely")},
    "polylog": Operation(mp.polylog, (2,)),
    "polygamma": Operation(lambda order, x: mp.psi(whole(order, "the order of polygamma"), x), (2,)),
    "expint": Operation(mp.expint, (2,)),
    "lowergamma": Operation(_lower_gamma, (2,)),
    "uppergamma": Operation(mp.gammainc, (2,)),
    "GammaP": Operation(lambda a, x: _lower_gamma(a, x) / mp.gamma(a), (2,)),
    "GammaQ": Operation(lambda a, x: mp.gammainc(a, x) / mp.gamma(a), (2,)),
    "hyp1f1": Operation(mp.hyp1f1, (3,)),
    "hyp2f1": Operation(mp.hyp2f1, (4,)),
}
_OF_ORDERS = {
    "zeta": Operation(mp.zeta, (1, 2)),
    "harmonic": Operation(
        lambda x, s=1: mp.harmonic(x) if s == 1 else mp.zeta(s) - mp.zeta(s, x + 1), (1, 2)
    ),
    "betainc": Operation(mp.betainc, (4,)),
}
RELATIONS = {"Lt": operator.lt, "Le": operator.le, "Gt": operator.gt, "Ge": operator.ge}

OPERATIONS: dict[str, Operation] = {
    "Add": Operation(_sum, _ANY_NUMBER),
    "Mul": Operation(lambda *factors: mp.fprod(factors), _ANY_NUMBER),
    "Pow": Operation(_power, (2,)),
    "Rational": Operation(operator.truediv, (2,)),
    "exp": Operation(_exp),
    "log": Operation(mp.log, (1, 2)),
    "log1p": Operation(mp.log1p),
    "sqrt": Operation(mp.sqrt),
    **{name: Operation(_bounded(getattr(mp, own))) for name, own in _OF_ONE.items()},
    **{name: Operation(_bounded(f, slice(-1)), counts) for name, (f, counts) in _OF_ORDERS_AND_ONE.items()},
    **{name: Operation(_bounded(f, slice(None)), counts) for name, (f, counts) in _OF_ORDERS.items()},
    "lerchphi": Operation(_bounded(mp.lerchphi, slice(1, None)), (3,)),
    "beta": Operation(_bounded(mp.beta), (2,)),
    "binomial": Operation(_bounded(mp.binomial), (2,)),
    "RisingFactorial": Operation(_bounded(mp.rf), (2,)),
    "FallingFactorial": Operation(_bounded(mp.ff), (2,)),
    "LambertW": Operation(lambda x, k=mp.zero: mp.lambertw(x, whole(k, "the branch of LambertW")), (1, 2)),
    "hyper": Operation(_hyper, (3,)),
    "meijerg": Operation(_meijerg, (3, 5)),
    **{name: Operation(getattr(mp, name)) for name in ("re", "im", "arg", "sign")},
    "Abs": Operation(abs),
    "conjugate": Operation(mp.conj),
    "Max": Operation(lambda *values: max(map(real, values)), _ANY_NUMBER),
    "Min": Operation(lambda *values: min(map(real, values)), _ANY_NUMBER),
    "Heaviside": Operation(_heaviside, (1, 2)),
    "KroneckerDelta": Operation(lambda first, second: mp.mpf(first == second), (2,)),
    "Eq": Operation(operator.eq, (2,)),
    "Ne": Operation(operator.ne, (2,)),
    **{name: Operation(lambda a, b, f=f: f(real(a), real(b)), (2,)) for name, f in RELATIONS.items()},
    "And": Operation(lambda *conditions: all(conditions), _ANY_NUMBER),
    "Or": Operation(lambda *conditions: any(conditions), _ANY_NUMBER),
    "Not": Operation(operator.not_),
}

CONSTANTS = {
    "pi": mp.pi,
    "E": mp.e,
    "I": mp.j,
    "oo": mp.inf,
    "EulerGamma": mp.euler,
    "Catalan": mp.catalan,
}
