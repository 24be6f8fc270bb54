"""The density at one point in arbitrary precision, on the mpmath evaluators."""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import Any

import mpmath
import numpy as np

from ... import _checks as checks
from ..._arrays import EPSILON
from ..._evaluators import errors
from ..._precision import private, working
from ..numerics.estimates import Quantity
from ..transform import Transform
from .bent import BentContours
from .saddles import Saddles
from .vertical import VerticalLines

mp = private().mp

MOST_DIGITS = 200
_MOST_GUARD = 300
_MOST_PANELS = 2000


def precise_density(transform: Transform, x: Any, digits: int, route: str) -> Any:
    """Integrate with guard digits, and again with more while cancellation uses them up."""
    digits = checks.whole("digits", digits, 1, MOST_DIGITS)
    if route not in ("contour", "keyhole"):
        raise ValueError(f'route must be "contour" or "keyhole", not {checks.shown(route)}')
    law, guard = transform.law, 3
    while guard < _MOST_GUARD:
        with working(digits + guard + 25):
            point = _number(x)
            if (point - law.drift) * law.sign < -EPSILON * abs(law.drift):
                return mpmath.mp.zero
            value, size = (_on_contour if route == "contour" else _on_cut)(transform, point, digits + guard)
            lost = float(mp.log10(size / value)) if value > 0 else digits + guard
            if lost < guard - 0.5:
                with mp.workdps(digits + 2):
                    return mpmath.mp.convert(+value)
        guard = int(lost) + 4
    raise errors.AccuracyError(f"the integral for the density at {x} cancels by over {_MOST_GUARD} digits")


def _number(x: Any) -> Any:
    try:
        number = mp.mpf(private().moved(x, mp))
    except (TypeError, ValueError):
        number = mp.nan
    if not abs(number) < 1e300:
        raise ValueError(f"x must be one finite real number, not {checks.shown(x)}")
    return number


def _on_contour(transform: Transform, x: Any, digits: int) -> tuple[Any, Any]:
    law = transform.law
    assert law.precise
    exponent, y = law.precise.log_laplace, float(x - law.drift)
    with np.errstate(all="ignore"):
        origin, vertices = _contour(transform, y, (digits + 2) * math.log(10))

    level = transform(np.array([origin]))[0]

    def integrand(w: Any) -> Any:
        z = origin + w
        with np.errstate(all="ignore"):
            rough = complex(transform(np.array([complex(z)]))[0])
        log_share = (rough - level - w * y).real + mp.log(1 + abs(w / vertices[1]))
        whole = _as_needed(lambda: exponent(-z), rough + law.drift * complex(z), log_share, digits)
        return mp.exp(whole - z * x) / mp.pi

    total, size = _integrate(integrand, [mp.mpc(vertex) for vertex in vertices], digits)
    return total.imag, size


def _as_needed(precise: Callable[[], Any], rough: complex, log_share: Any, digits: int) -> Any:
    """A value whose error counts times exp(`log_share`), at no more precision than that takes."""
    needed = digits + min(float(log_share), 0) / math.log(10) + math.log10(1 + abs(rough))
    if needed < 12:
        return mp.mpmathify(rough)
    with mp.workdps(math.ceil(needed) + 1):
        return precise()


def _contour(transform: Transform, y: float, depth: float) -> tuple[float, Sequence[complex]]:
    """A point of the real axis, and the vertices relative to it. Doubles are enough to choose them."""
    point, law = np.array([y]), transform.law
    for crossing in Saddles(transform, Quantity.DENSITY, point).crossings(0.3):
        if (law.waves or not law.cone) and crossing.level - law.log_atom > depth:
            if heights := VerticalLines(transform, 0).heights(Quantity.DENSITY, crossing, point, depth):
                step, count = heights
                return crossing.z, list(1j * np.linspace(0, step * count, 2 + 4 * count // int(depth)))
        elif law.cone:
            contours = BentContours(transform, 0, law.cone)
            if polygon := contours.polygon(Quantity.DENSITY, crossing, point, depth):
                return crossing.z, list(polygon.vertices)
    raise errors.AccuracyError(
        "there is no contour along which the transform dies away soon enough at this point"
    )


def _on_cut(transform: Transform, x: Any, digits: int) -> tuple[Any, Any]:
    """(4.2.3) and (4.2.7), over the logarithm of the distance from the branch point."""
    law, mixing = transform.law, transform.law.mixing
    clock = (mixing.clock if mixing else law).jumps
    if not (law.precise and clock and clock.function("cut_discontinuity") and not clock.function("drift")):
        raise ValueError('the route "keyhole" needs a clock with a branch cut, or a Gaussian mixture on one')
    y, branch = x - mp.mpf(law.precise.mu) * law.t, -clock.function("abscissa", "mpmath")()

    def emitted(name: str, back_end: str, argument: Any) -> Any:
        return clock.function(name, back_end)(argument, t=law.t)

    def on_cut(depth: Any) -> tuple[Any, Any]:
        """The real and imaginary parts of the exponent; in doubles where mpmath is slow and they suffice."""
        back_end, gap = (
            ("numpy", complex(-depth)) if clock.n and depth > 1e-300 else ("mpmath", mp.mpc(-depth))
        )
        return emitted("shifted_log_laplace", back_end, gap).real, emitted(
            "cut_discontinuity", back_end, -gap.real
        )

    def modulus(depth: Any, log: Any) -> Any:
        if not mixing:
            return depth * mp.exp(log - (branch + depth) * y) / mp.pi
        root = mp.sqrt(2 * (branch + depth) + mp.mpf(mixing.theta) ** 2)
        return depth * mp.exp(log + mixing.theta * y - abs(y) * root) / (mp.pi * root)

    def bound(s: Any) -> Any:
        real, imaginary = on_cut(depth := branch * mp.exp(s))
        return modulus(depth, real) * min(1, abs(imaginary))

    edges, peak = _cut_edges(bound, digits)

    def integrand(s: Any) -> Any:
        real, imaginary = on_cut(depth := branch * mp.exp(s))
        if clock.n:
            log_share = mp.log(modulus(depth, real) * min(1, abs(imaginary)) / peak)
            value = partial(emitted, "shifted_log_laplace", "mpmath", mp.mpc(-depth))
            found = _as_needed(value, complex(real, imaginary), log_share, digits + 2)
            if abs(imaginary) < 0.01 * abs(real):
                jump = partial(emitted, "cut_discontinuity", "mpmath", depth)
                found = mp.mpc(found.real, _as_needed(jump, imaginary, log_share, digits))
            real, imaginary = found.real, found.imag
        return -modulus(depth, real) * mp.sin(imaginary)

    return _integrate(integrand, edges, digits)


def _cut_edges(bound: Callable[[Any], Any], digits: int) -> tuple[list[Any], Any]:
    """Panels over all that matters of a keyhole integrand with this `bound`, and its largest value."""
    edges, peak = [mp.zero], bound(0)
    for side, most in ((1, 60), (-1, 9)):
        for step in range(most):
            edges.append(mp.mpf(2 * step + 2 if side > 0 else -(2 ** (step + 1))))
            peak = max(peak, last := bound(edges[-1]))
            if last * abs(edges[-1]) < peak * mp.mpf(10) ** -digits or peak > mp.mpf(10) ** _MOST_GUARD:
                break
        if not last < peak * mp.mpf(10) ** -digits:
            raise errors.AccuracyError('the keyhole integral does not converge here; use the route "contour"')
    return sorted(edges), peak


def _integrate(integrand: Callable[[Any], Any], vertices: Sequence[Any], digits: int) -> tuple[Any, Any]:
    """The integral along a polygon, and that of the modulus, by Gauss-Legendre panels that are halved at need."""
    nodes, weights, checks_ = _rule(digits + 4, mp.prec)
    total = size = mp.zero
    pending, used = list(pairwise(vertices)), 0
    while pending:
        if (used := used + len(pending)) > _MOST_PANELS:
            raise errors.AccuracyError("the integral for the density does not settle")
        panels = [
            [integrand((a + b + (b - a) * node) / 2) * (b - a) / 2 for node in nodes] for a, b in pending
        ]
        moduli = [mp.fdot(weights, map(abs, values)) for values in panels]
        allowed = (size + sum(moduli)) * mp.mpf(10) ** -digits
        halves = []
        for (a, b), values, modulus in zip(pending, panels, moduli, strict=True):
            # The rule is exact to twice the degree of the last Legendre coefficients.
            tail = sum(abs(mp.fdot(check, values)) for check in checks_)
            if tail**1.7 <= allowed * modulus**0.7:
                total, size = total + mp.fdot(weights, values), size + modulus
            else:
                halves += [(a, (a + b) / 2), ((a + b) / 2, b)]
        pending = halves
    return total, size


@lru_cache(maxsize=8)
def _rule(count: int, precision: int) -> tuple[list[Any], list[Any], list[list[Any]]]:
    """Nodes, weights, and the weights of the last two Legendre coefficients."""
    with mp.workprec(precision):
        nodes, weights = (list(column) for column in mp.gauss_quadrature(count, "legendre"))
        last = [
            [weight * mp.legendre(degree, node) for node, weight in zip(nodes, weights, strict=True)]
            for degree in (count - 2, count - 1)
        ]
    return nodes, weights, last
