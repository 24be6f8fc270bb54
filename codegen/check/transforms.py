"""E[psi(u V)] by quadrature along the real axis. The evaluators leave that axis, so the two share no method."""

from collections.abc import Mapping
from typing import Any

from mpmath import mp

from .definitions import DefinedClock, DefinedKernel


def log_laplace(
    clock: DefinedClock, kernel: DefinedKernel, point: Any, given: Mapping[str, Any], digits: int
) -> Any:
    """At t = 1."""
    degree, scale, exponent = given["n"], clock.scale(given), clock.exponent(given)
    if not point:
        return mp.zero
    if not clock.clock.form.branched:
        if degree and (atoms := clock.atoms(given)):
            return mp.fsum(rate * _of_atom(kernel, point * size, degree, digits) for size, rate in atoms)
        return kernel.mean(lambda v: exponent(point * v), degree, digits)
    on_cut = not point.imag and point.real * kernel.largest(degree) < -scale
    if on_cut and isinstance(point, mp.mpf):
        return mp.inf
    # Without regulation the reference is the Levy-Khintchine integral, and so tests the base exponent itself.
    turn = -mp.arg(point + scale) / 2
    # Beside the branch point its integrand dies away too late for the quadrature.
    if not degree and clock.density(given) and abs(turn) < 1.2 and abs(point + scale) > 1e-6 * scale:
        return clock.against_measure(lambda size: expm1(-point * size), given, digits, turn)
    return kernel.mean(lambda v: exponent(point * v), degree, digits, -scale / point.real if on_cut else None)


def derivative(
    clock: DefinedClock, kernel: DefinedKernel, point: Any, given: Mapping[str, Any], digits: int
) -> Any:
    """Of order m, at t = 1."""
    degree, order = given["n"], int(given["m"])
    if degree and (atoms := clock.atoms(given)):
        return mp.fsum(
            rate * (-size) ** order * _of_atom(kernel, point * size, degree, digits, order)
            for size, rate in atoms
        )
    if (
        clock.clock.form.branched
        and isinstance(point, mp.mpf)
        and point * kernel.largest(degree) < -clock.scale(given)
    ):
        return (-1) ** order * mp.inf
    base = clock.derivative(order, given)
    return kernel.mean(lambda v: v**order * base(point * v), degree, digits)


def discontinuity(
    clock: DefinedClock, kernel: DefinedKernel, point: Any, given: Mapping[str, Any], digits: int
) -> Any:
    """The imaginary part just above a real `point` on the cut."""
    degree, scale, exponent = given["n"], clock.scale(given), clock.exponent(given)
    level = -scale / point
    smooth = kernel.mean(lambda v: mp.im(exponent(point * v)) if v > level else 0, degree, digits, level)
    # A simple pole adds half its residue, spread by the density of V.
    with mp.extradps(digits):
        scale, exponent = clock.scale(given), clock.exponent(given)
        step = scale * mp.mpf(10) ** -(digits + 3)
        residue, half = (offset * exponent(offset - scale) for offset in (step, step / 2))
    if not degree or abs(residue - half) > abs(residue) * 1e-9:
        return smooth
    return smooth + mp.pi * residue / point * kernel.density(level, degree)


def expm1(x: Any) -> Any:
    return mp.expm1(x) if x.real > -mp.prec else -mp.one


def _of_atom(kernel: DefinedKernel, point: Any, degree: Any, digits: int, power: int = 0) -> Any:
    """E[exp(-point V) - 1] or E[V**power exp(-point V)], with fast oscillation faded out away from the ends of V.

    The density of V is analytic there, so a Gaussian-smooth window drops less than exp(-decay).
    """
    low, high = kernel.range(degree)
    decay, frequency = 2.4 * digits + max(0, -point.real * high) + 2 * degree, abs(point.imag)
    if frequency * (high - low) < 10 * decay:
        return kernel.mean(lambda v: v**power * mp.exp(-point * v) - (not power), degree, digits)
    width = 2 * mp.sqrt(decay)

    def windowed(v: Any) -> Any:
        beyond = frequency * min(v - low, high - v) - 2 * decay
        if beyond > 2 * decay:
            return 0
        with mp.workdps(int(decay / 2.3) + 5):
            window = mp.erfc(beyond / width) / 2
        return v**power * mp.exp(-point * v) * window

    distances = [phase / frequency for phase in (1, 2 * decay, 4 * decay)]
    breaks = [low + distance for distance in distances] + [high - distance for distance in distances]
    return kernel.mean(windowed, degree, digits, breaks=breaks) - (not power)
