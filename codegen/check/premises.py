"""The references' own premises, against the definitions as the user wrote them.

The references take a clock's exponent, Levy measure and scale from the derivation, as the evaluators do. Here each
is reached by a route that does not pass through it.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import pairwise
from typing import Any

import sympy as sp
from mpmath import mp

from derivations import Kernel
from derivations.symbols import n, u, z

from .case import Expected, error_of
from .definitions import DefinedClock, DefinedKernel, lambdified
from .grids import parameter_points
from .keyhole import density_from_cut
from .line_integral import Function, between, over_line
from .numerical import NumericalClock
from .quantities import is_finite_at
from .transforms import expm1
from .trials import tolerance

Premise = tuple[str, Any, Any]  # what it is, as derived, as the definition has it

_REAL_POINTS = (-0.9, 0.4, 60)  # in units of the scale
_COMPLEX_POINT = -0.5 + 3j
_SIZES = (0.03, 0.9, 11.3)


def judge_premises(premises: Callable[[int], Iterator[Premise]], digits: int) -> tuple[Any, list[str]]:
    """The worst error and the failures."""
    digits = min(max(digits, 15), 30)
    with mp.workdps(2 * digits + 30):
        try:
            errors = [
                (error_of(mp.mpmathify(derived), Expected(stated)), what)
                for what, derived, stated in premises(digits)
            ]
        except Exception as error:  # a user's definition can make mpmath raise anything
            return mp.inf, [f"the definition cannot be evaluated: {error!r}"]
    worst, what = max(errors)
    failures = (
        []
        if worst <= tolerance("mpmath", digits)
        else [f"{what} differs from the definition by {mp.nstr(worst, 2)}"]
    )
    return worst, failures


def of_kernel(kernel: DefinedKernel) -> Iterator[Premise]:
    for degree in map(mp.mpf, (0.3, 3.7)):
        (smallest, largest), (low, high) = kernel.range(degree), kernel.extremes(degree)
        yield f"the largest multiplier at n = {float(degree)}", largest, high
        yield f"the smallest multiplier at n = {float(degree)}", largest + smallest, high + low
        if (written := kernel.multiplier.written) is not None:
            for power in (1, 2, 5):
                stated = _moment_as_written(written, power, degree, kernel.values)
                yield (
                    f"the folded kernel's moment {power} at n = {float(degree)}",
                    kernel.mean(partial(pow, exp=power), degree, 32),
                    stated,
                )


def _moment_as_written(kernel: Kernel, power: int, degree: Any, values: list[Any]) -> Any:
    """Over the whole support, in 16 parts, at whose ends the multiplier may have cusps."""
    others = [n, *kernel.parameters]
    integrand = lambdified([kernel.variable, *others], kernel.multiplier**power * kernel.density)
    low, high = lambdified(others, sp.Tuple(*kernel.support.args[:2]))(degree, *values)
    marks = mp.linspace(low, high, 17) if mp.isfinite(high - low) else [low, -1, 0, 1, high]
    with mp.workdps(45):
        return mp.re(mp.quad(lambda y: integrand(y, degree, *values), marks))


def of_clock(clock: DefinedClock, digits: int) -> Iterator[Premise]:
    for number, point in enumerate(parameter_points(clock)):
        parameters = {name: mp.mpf(value) for name, value in point.items()}
        setting = "".join(f", {name}={value:g}" for name, value in point.items())
        routes: list[Callable[..., Iterator[Premise]]] = [
            _by_exponent,
            _by_density,
            _by_atoms,
            *[_by_inversion] * (not number),
        ]
        for route in [
            _by_drift,
            *([_by_continuation, _by_pieces] if isinstance(clock, NumericalClock) else routes),
        ]:
            for what, derived, stated in route(clock, parameters, digits):
                yield f"the derived {what}{setting},", derived, stated


def _as_written(
    clock: DefinedClock, variable: sp.Symbol, expression: sp.Expr, parameters: Mapping[str, Any]
) -> Function:
    """At an end of a domain, where it may be 0 / 0, it is taken from just inside."""
    values = []
    for symbol, domain in clock.clock.definition.parameters.items():
        value = parameters[symbol.name]
        singular = expression.subs(symbol, sp.Rational(float(value))).has(sp.nan, sp.zoo)
        values.append(value + singular * mp.sqrt(mp.eps) * (1 if value == float(domain.start) else -1))
    function = lambdified([variable, *clock.symbols], expression)
    return lambda x: function(x, *values)


def _khintchine(point: Any, size: Any) -> Any:
    return expm1(-point * size)


def _by_exponent(clock: DefinedClock, parameters: Mapping[str, Any], digits: int) -> Iterator[Premise]:
    written = clock.clock.definition.log_laplace
    if written is None:
        return
    stated, slope = (_as_written(clock, u, each, parameters) for each in (written, written.diff(u)))
    derived, scale = clock.exponent(parameters), clock.scale(parameters)
    for x in _REAL_POINTS:
        yield f"exponent at u = {x} scale", derived(x * scale), stated(x * scale)
        if clock.density(parameters) or clock.atoms(parameters):
            integral = clock.against_measure(partial(_khintchine, x * scale), parameters, digits)
            yield f"Levy measure at u = {x} scale", integral, stated(x * scale)
    # Off the axis a logarithm as written may jump, but its slope does not.
    start, step = scale * mp.mpf(0.4), scale * (_COMPLEX_POINT - mp.mpf(0.4))
    along = between(lambda s: slope(start + s * step) * step, [0, 0.5, 1], abs(stated(start)), digits)
    yield f"exponent at u = {_COMPLEX_POINT} scale", derived(start + step), stated(start) + along
    margin, bessel = mp.mpf(10) ** -digits, written.has(sp.besselk)
    inside = [0.25, 0.5, 0.75, 0.9, 1 - margin] if clock.clock.form.branched else [1, 7, 50]
    finite = all(is_finite_at(stated, scale * x, digits, bessel) for x in inside)
    ends = not clock.clock.form.branched or not is_finite_at(stated, scale * (1 + margin), digits, bessel)
    yield "first singularity", int(finite and ends), mp.one


def _by_density(clock: DefinedClock, parameters: Mapping[str, Any], digits: int) -> Iterator[Premise]:
    written = clock.clock.definition.levy_density
    if written is None:
        return
    stated, scale = _as_written(clock, z, written, parameters), clock.scale(parameters)
    steps = [root for step in written.atoms(sp.Heaviside) for root in sp.solve(step.args[0], z)]
    marks = [mp.log(scale * _as_written(clock, z, step, parameters)(0)) for step in steps]
    for x in (*_REAL_POINTS, _COMPLEX_POINT):

        def integrand(s: Any, x: Any = x) -> Any:
            size = mp.exp(s)
            return expm1(-x * size) * stated(size / scale) * size / scale

        yield (
            f"exponent at u = {x} scale",
            clock.exponent(parameters)(x * scale),
            over_line(integrand, digits, extra=marks),
        )
    if derived := clock.density(parameters):
        for size in _SIZES:
            yield f"Levy density at z = {size} / scale", derived(size / scale), stated(size / scale)

    def decay(far: Any) -> Any:
        """The transform is finite down to minus the rate at which the density's tail decays."""
        return mp.log(stated(far) / stated(2 * far)) / far if stated(2 * far) else mp.inf

    far = mp.mpf(10) ** (digits + 5) / scale
    if clock.clock.form.branched:
        yield "scale", scale, decay(far)
    else:
        yield "absence of a singularity", int(decay(far**2 * scale) >= 1.5 * decay(far)), mp.one


def _by_drift(clock: DefinedClock, parameters: Mapping[str, Any], digits: int) -> Iterator[Premise]:
    """The jumps' index, which is checked too, is below 1 only if all of the drift has been taken out."""
    if clock.clock.written is not None:
        stated, scale = _as_written(clock, u, clock.clock.written, parameters), clock.scale(parameters)
        for x in _REAL_POINTS[1:]:
            derived = clock.exponent(parameters)(x * scale) - clock.drift(parameters) * x * scale
            yield f"drift at u = {x} scale", derived, stated(x * scale)


def _by_continuation(clock: NumericalClock, parameters: Mapping[str, Any], digits: int) -> Iterator[Premise]:
    """The derived exponent is the written one on the real axis, and off it the integral of its own slope."""
    if clock.is_integral:
        return
    derived, scale, written = (
        clock.exponent(parameters),
        clock.scale(parameters),
        clock.clock.definition.log_laplace,
    )
    for x in _REAL_POINTS[not clock.rough_reach_and_unit(parameters)[0] :]:
        if written is not None:
            yield (
                f"exponent at u = {x} scale",
                derived(x * scale),
                _as_written(clock, u, written, parameters)(x * scale),
            )
        if clock.form.pieces:
            yield (
                f"Levy measure at u = {x} scale",
                clock.khintchine(parameters, x * scale, digits),
                derived(x * scale),
            )
    slope = _as_written(clock, u, clock.clock.exponent.diff(u), parameters)
    path = [0.4, 0.4 + 60j, *[-40 + 30j] * (not clock.form.oscillates)]
    for start, end in pairwise(scale * mp.mpc(point) for point in path):
        along = between(partial(_on_segment, slope, start, end), [0, 0.03, 0.2, 1], abs(derived(end)), digits)
        yield f"exponent at u = {mp.nstr(end / scale, 3)} scale", derived(end), derived(start) + along


def _on_segment(function: Function, start: Any, end: Any, share: Any) -> Any:
    return function(start + share * (end - start)) * (end - start)


def _by_pieces(clock: NumericalClock, parameters: Mapping[str, Any], digits: int) -> Iterator[Premise]:
    """The pieces add up to the written density; and off the axis their table gives the integral along it."""
    written, pieces, scale = (
        clock.clock.definition.levy_density,
        clock.rays(parameters),
        clock.scale(parameters),
    )
    if written is None or not pieces:
        return
    stated = _as_written(clock, z, written, parameters)
    steps = [ray.origin * (1 + side * mp.mpf(1e-12)) for piece in pieces for ray in piece for side in (-1, 1)]
    for size in [*(size / scale for size in (1e-5, *_SIZES, 0.3, 2.9)), *filter(None, steps)]:
        distances = [(ray, ray.sense * (size - ray.origin)) for piece in pieces for ray in piece]
        derived = mp.fsum(ray.density(distance) for ray, distance in distances if 0 < distance < ray.reach)
        yield f"Levy density at z = {mp.nstr(size, 13)}", derived, stated(size)
    if clock.is_integral:
        point = scale * mp.mpc(0.7, 6)
        along_axis = mp.fsum(
            ray.exponent(point, digits)
            for piece in pieces
            for ray in piece
            if clock.rough_reach_and_unit(parameters)[0]
        )
        tabulated = clock.khintchine_up_to(parameters, point, digits)(point)
        yield (
            "exponent at u = (0.7 + 6i) scale",
            tabulated,
            along_axis or clock.khintchine(parameters, point, digits),
        )


def _by_atoms(clock: DefinedClock, parameters: Mapping[str, Any], digits: int) -> Iterator[Premise]:
    atoms, scale = clock.atoms(parameters), clock.scale(parameters)
    for x in (*_REAL_POINTS, _COMPLEX_POINT) if atoms else ():
        stated = mp.fsum(rate * mp.expm1(-x * scale * size) for size, rate in atoms)
        yield f"exponent at u = {x} scale", clock.exponent(parameters)(x * scale), stated
    if atoms:
        yield "absence of a singularity", int(not clock.clock.form.branched), mp.one


def _by_inversion(clock: DefinedClock, parameters: Mapping[str, Any], digits: int) -> Iterator[Premise]:
    """Evaluators and references both take a density from the cut. Talbot's contour keeps away from it."""
    if clock.density(parameters) or clock.atoms(parameters) or not clock.clock.form.mild:
        return
    exponent, scale = clock.exponent(parameters), clock.scale(parameters)
    size = _SIZES[1] / scale
    inverted = mp.invertlaplace(lambda s: exponent(s - scale), size, method="talbot", degree=3 * digits)
    yield (
        "Levy density along the cut",
        density_from_cut(exponent, scale, size, digits)(size),
        inverted * mp.exp(-scale * size),
    )
