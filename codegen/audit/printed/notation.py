"""The paper's symbols as numerical functions, and the points that several sections share."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
from mpmath import mp
from scipy import special
from scipy.integrate import quad

KINDS = ("I", "II", "III")
DEGREES = (0.5, 1, 2, 3.5)
WHOLE_DEGREES = (1, 2, 4)
ARGUMENTS = (0.7, 6 - 5j)
TIME = 0.8
POISSON = {"lam": 2.5}
TEMPERED_STABLE = {"a": 1.5, "b": 2.0, "c": 0.25}

Gamma = math.gamma


def cases(**choices: Sequence[Any]) -> Iterator[dict[str, Any]]:
    """Every combination of the choices, by name."""
    return (dict(zip(choices, values, strict=True)) for values in product(*choices.values()))


def regulated(base: dict[str, Any], degrees: Sequence[float] = DEGREES) -> Iterator[dict[str, Any]]:
    return (base | case for case in cases(kind=KINDS, n=degrees))


def upper_gamma(s: float, x: complex) -> Any:
    """Gamma(s, x)."""
    if s > 0 and isinstance(x, float):
        return special.gammaincc(s, x) * Gamma(s)
    value = mp.gammainc(s, x)
    return complex(value) if value.imag else float(value.real)


def Q(n: float, s: float) -> float:
    """The x at which Gamma(n, x) / Gamma(n) = s."""
    return float(special.gammainccinv(n, s))


def F(upper: Sequence[float], lower: Sequence[float], x: complex) -> complex:
    """The generalised hypergeometric function; on its cut, the limit from below."""
    return complex(mp.hyper(upper, lower, x))


def type_one_kernel(n: float, s: float) -> float:
    return float(1 - upper_gamma(n, -math.log(s)) / Gamma(n))


def C(m: float, n: float) -> float:
    """(2.3.2)."""
    return float(integral(lambda s: type_one_kernel(n, s) ** m, 0, 1)) if n else 1.0


def rho(m: float, n: float, kind: str) -> float:
    """(5.1.1)."""
    if kind == "I":
        return C(m, n)
    return float(1 / (m + 1) ** n if kind == "II" else 1 / ((m * n + 1) * Gamma(n + 1) ** m))


def log_phi(u: Any, *, a: float, b: float, c: float) -> Any:
    """The logarithm of the tempered stable transform that opens Section 4.2."""
    return a * Gamma(-c) * ((u + b) ** c - b**c) if c else -a * np.log(u / b + 1)


def ell(z: float, *, a: float, b: float, c: float) -> float:
    """Its Levy density."""
    return float(a * math.exp(-b * z) / z ** (c + 1))


def integral(function: Callable[[float], Any], *limits: float) -> Any:
    """By QUADPACK, between successive limits. Raises unless its error estimate is inside the tolerance."""
    total, error = 0j, 0.0
    for (low, high), unit in product(pairwise(limits), (1, 1j)):
        part, doubt, *_ = quad(
            lambda x, unit=unit: (function(x) / unit).real,
            low,
            high,
            epsabs=0,
            epsrel=1e-10,
            limit=200,
            full_output=1,
        )
        total, error = total + unit * part, error + doubt
    if not error <= 5e-9 * abs(total):
        raise ArithmeticError("an integral does not converge")
    return total if total.imag else total.real


def limit(first: float, second: float, third: float) -> float:
    """Aitken's limit of values at n, 2n and 4n; infinite unless their steps shrink."""
    early, late = second - first, third - second
    if abs(late) <= 1e-12 * abs(third):
        return third
    return third + late**2 / (early - late) if abs(late) < 0.9 * abs(early) else math.copysign(math.inf, late)
