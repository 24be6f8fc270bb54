"""Section 4.2: densities, held against an inversion of the derived transform along another contour."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from math import exp, inf, log, pi, sin, sqrt
from typing import Any

import numpy as np

from ..claims import Trial, claim
from ..derived import Derived, Function, invert
from .notation import TEMPERED_STABLE, TIME, F, Gamma, integral, regulated

a, b = TEMPERED_STABLE["a"], TEMPERED_STABLE["b"]
mu, theta, t = 0.3, -0.7, TIME
_MIXTURE = {"mu": mu, "theta": theta, "t": t}


def _along_the_cut(log_phi: Function, start: float, weight: Function) -> float:
    """The keyhole integral of (4.2.3) and (4.2.7)."""

    def integrand(u: float) -> float:
        value = log_phi(complex(-u, 0))
        return float(weight(u) * exp(value.real) * sin(-value.imag))

    return float(integral(integrand, start, 2 * start, 40 * start, 4000) / pi)


@claim("(4.2.3)", "the clocks' densities as integrals along the cut")
def keyhole_densities(d: Derived) -> Iterator[Trial]:
    x = 0.4
    for clock in regulated(TEMPERED_STABLE, (0.5, 2)):
        start = b * Gamma(clock["n"] + 1) if clock["kind"] == "III" else b
        printed = _along_the_cut(d.exponent(clock, t), start, lambda u: exp(-u * x))
        yield Trial(clock | {"t": t, "x": x}, printed, invert(d.exponent(clock, t), x))


def _hypergeometric_density(x: float, c: float, rate: float, hypergeometric: Function) -> float:
    """The form that (4.2.4) and (4.2.5) share."""
    scale = a * t * b**c * Gamma(-c)

    def integrand(y: float) -> float:
        value = hypergeometric(1 / y)
        return exp(scale * value.real - rate * x / y) * sin(-scale * value.imag) / y**2

    return float(rate * exp(-scale) / pi * integral(integrand, 0, 1))


def _repeated_hypergeometric(n: int, c: float, x: float) -> complex:
    """F(1, ..., 1, -c; 2, ..., 2; x) on its cut; by Euler's integral where mpmath would take minutes."""
    if n == 1:
        return F([1, -c], [2], x)
    return complex(integral(lambda v: (-log(v)) ** (n - 1) * complex(1 - x * v) ** c, 0, 1 / x, 1) / Gamma(n))


@claim("(4.2.4)", "the density of type II, by hypergeometric functions")
def hypergeometric_density_two(d: Derived) -> Iterator[Trial]:
    for n, c, x in ((1, 0.25, 0.6), (1, 0.5, 1.5), (3, 0.25, 0.6)):
        clock = {"a": a, "b": b, "c": c, "kind": "II", "n": n}
        printed = _hypergeometric_density(x, c, b, partial(_repeated_hypergeometric, n, c))
        yield Trial(clock | {"t": t, "x": x}, printed, invert(d.exponent(clock, t), x))


@claim("(4.2.5)", "the density of type III, by hypergeometric functions")
def hypergeometric_density_three(d: Derived) -> Iterator[Trial]:
    for n, c, x in ((0.5, 0.25, 0.9), (2.5, 0.5, 0.4), (3, 0.25, 0.1)):
        clock = {"a": a, "b": b, "c": c, "kind": "III", "n": n}
        printed = _hypergeometric_density(x, c, b * Gamma(n + 1), partial(F, [-c, 1 / n], [1 / n + 1]))
        yield Trial(clock | {"t": t, "x": x}, printed, invert(d.exponent(clock, t), x))


def _mixture_points(c: float) -> Iterator[tuple[dict[str, Any], float]]:
    return product(regulated(TEMPERED_STABLE | {"c": c}, (1.5,)), (-1.2, 0.9))


@claim("(4.2.6)", "the mixture's density as a Fourier integral, both lines")
def fourier_density(d: Derived) -> Iterator[Trial]:
    def lines(clock: dict[str, Any], x: float) -> Iterator[Function]:
        of_mixture, of_clock = d.gaussian_exponent(clock, mu, theta, t), d.exponent(clock, t)
        yield lambda u: np.exp(-1j * u * x + of_mixture(-1j * u)).real
        yield lambda u: np.exp(1j * (mu * t - x) * u + of_clock(-1j * theta * u + u**2 / 2)).real

    for clock, x in _mixture_points(0.5):
        derived = d.gaussian_density(x, clock, mu, theta, t)
        for line, integrand in enumerate(lines(clock, x), 1):
            yield Trial(clock | _MIXTURE | {"x": x, "line": line}, integral(integrand, 0, inf) / pi, derived)


@claim(
    "(4.2.7)",
    "the mixture's density by conditioning on the clock",
    correction="x - theta w is x - mu t - theta w, as in the second line",
)
def conditional_density(d: Derived) -> Iterator[Trial]:
    logs, step = np.linspace(-6, 3.5, 77, retstep=True)
    w = np.exp(logs)
    for clock in regulated(TEMPERED_STABLE, (1.5,)):
        masses = np.array([invert(d.exponent(clock, t), each) for each in w]) * w * step
        for x in (-1.2, 0.9):
            printed, mended = (
                np.sum(np.exp(-((y - theta * w) ** 2) / (2 * w)) / np.sqrt(2 * pi * w) * masses)
                for y in (x, x - mu * t)
            )
            derived = d.gaussian_density(x, clock, mu, theta, t)
            yield Trial(clock | _MIXTURE | {"x": x}, printed, derived, mended=mended)


@claim("(4.2.7)", "the mixture's density as an integral along the cut")
def keyhole_mixture_density(d: Derived) -> Iterator[Trial]:
    def weight(x: float) -> Function:
        y = x - mu * t
        return lambda u: exp(theta * y - abs(y) * sqrt(2 * u + theta**2)) / sqrt(2 * u + theta**2)

    for clock, x in _mixture_points(0.25):
        printed = _along_the_cut(d.exponent(clock, t), b, weight(x))
        yield Trial(clock | _MIXTURE | {"x": x}, printed, d.gaussian_density(x, clock, mu, theta, t))


@claim(
    "Footnote to (4.2.7)",
    "on the cut, the log-transform's real part has the sign of 2c - 1",
    correction="this holds for large u and c other than 1/2, which is all that the argument needs",
)
def polarity(d: Derived) -> Iterator[Trial]:
    for c, u in product((0.25, 0.5, 0.75), (2.5, 1e6)):
        for clock in regulated(TEMPERED_STABLE | {"c": c}, (0, 2)):
            sign = np.sign(d.exponent(clock)(complex(-u, 0)).real)
            yield Trial(clock | {"u": u}, np.sign(2 * c - 1), sign, excluded=u < 1e6 or c == 0.5)
