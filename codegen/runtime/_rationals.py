"""Exact arithmetic for the `exact` module: standard library only."""

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from math import comb
from numbers import Real
from typing import Any

from ._domains import Domain, F, Integers, OneOf, checked_by, refusal

_MOST_WORK = 10**10  # for m**3 * n**2; C(100, 100) is there, and takes about half a minute


def _run(function: Callable[..., Any], domains: Mapping[str, Domain], arguments: dict[str, Any]) -> Fraction:
    for name, value in arguments.items():
        domain = domains[name]
        assert isinstance(domain, Integers | OneOf)
        whole = isinstance(domain, Integers)
        if (whole and (isinstance(value, bool) or not isinstance(value, Real))) or not domain.holds(value):
            raise refusal(name, domain, value)
        arguments[name] = int(value) if whole else value
    return Fraction(function(**arguments))


def evaluator(**domains: Domain) -> Callable[[F], F]:
    return checked_by(_run, domains)


def require_feasible(m: int, n: int) -> None:
    if m**3 * n**2 > _MOST_WORK:
        raise ValueError(f"an exact value needs m**3 * n**2 <= 1e10, not m = {m} and n = {n}")


@lru_cache(maxsize=2)
def _word_counts(letters: int, n: int) -> tuple[int, ...]:
    if letters == 0:
        return (1,)
    fewer = _word_counts(letters - 1, n)
    counts = [1]
    for length in range(letters * (n - 1)):
        # Append any letter, unless the word holds it n - 1 times already.
        rest = length - (n - 1)
        full = comb(length, n - 1) * fewer[rest] if rest >= 0 else 0
        counts.append(letters * (counts[-1] - full))
    return tuple(counts)


def words(length: int, letters: int, n: int) -> int:
    """How many words of this length use no letter n times.

    That is length! times the coefficient of x**length in (1 + x + ... + x**(n-1) / (n-1)!)**letters.
    """
    return _word_counts(letters, n)[length]


def polynomial(coefficients: Iterable[int], x: Fraction) -> Fraction:
    """The value at x, lowest coefficient first. It is reduced only once: reducing is what makes Fractions slow."""
    total, power, degree = 0, 1, -1
    for coefficient in coefficients:
        total = total * x.denominator + coefficient * power
        power *= x.numerator
        degree += 1
    return Fraction(total, x.denominator**degree)
