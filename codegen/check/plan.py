"""Where the check goes for each formula: its grid, and the points that its branches, stand-ins and guards need."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

from mpmath import mp

from derivations import Formula
from derivations.analysis.numerical_form import PLANE

from ..loading import has_fallback
from .definitions import DefinedKernel
from .grids import grid, in_units, plain_point
from .numerical import NumericalClock
from .probes import KERNELS_BELONG_TO
from .put_back import least_kurtosis
from .references import References
from .trials import Route

_HAIR = 2.0**-36  # a margin that a slip of 1e-9 crosses, and rounding does not
# (v, u / speed, t, start) at speed 2, for a driver that is singular at -1.
_SEGMENTS = (
    (0.3 + 0.1j, 0.2 - 0.3j, 0.2, 0.7),
    (1e-3j, 0.4 - 0.3j, 2e-3, 2e-4),  # so short that the plain closed forms cancel
    (0, 900 + 300j, 2e-4, 0),
    (0, 9000 + 3000j, 0.05, 0),
    (0, -1.0, 0.3, 0),  # towards the singularity
    (2e-3j, -0.99 - 0.01j, 0.42, 0),
    (0, -0.997 + 0.002j, 20, 1),  # ending beside it
    (0.5 + 1e-6j, -4, 0.5, 1),  # past it
    (-2 + 1j, -0.5 - 3j, 0.8, 1),  # round it
)


class Visit(NamedTuple):
    point: Mapping[str, Any]
    route: Route = Route.AS_CALLED  # INTEGRAL: that too, and every stand-in
    expected: Any = None


def visits(formula: Formula, references: References, thoroughness: float, seed: int) -> Iterator[Visit]:
    yield from map(Visit, grid(formula, references, thoroughness, seed))
    if thoroughness < 1:
        return
    yield Visit({}, Route.DECLARATION)

    def plain(**values: Any) -> dict[str, Any]:
        return in_units(formula, plain_point(formula, references, values), references)

    names = {argument.name for argument in formula.arguments}
    if formula.fixed or formula.quantity in ("cumulant", "log_laplace_small_u"):
        yield Visit(plain(), Route.INTEGRAL)
    if has_fallback(formula) and formula.quantity != "rho":
        yield Visit(plain(u=12 + 16j, z=3.1), Route.INTEGRAL)
    clock = references.clocks.get(formula.module)
    if isinstance(clock, NumericalClock):
        yield from _of_numerical_clock(formula, clock, plain)
    elif (
        clock and clock.clock.form.branched and formula.quantity in ("log_laplace", "log_laplace_derivative")
    ):
        yield Visit(plain(u=-2.0))  # on the cut
    if clock and clock.clock.drift != 0 and formula.quantity == "cumulant":
        yield from (Visit(plain(m=order)) for order in (1, 2))
    if formula.quantity == "log_laplace_derivative":
        yield Visit(plain(u=-0.999, m=20))
    if formula.module == "mixtures" and "m" in names and "k" not in names:
        yield from (Visit(plain(m=order)) for order in (1, 2))
    if formula.name.startswith("sato_"):
        yield Visit(plain(s=1 + _HAIR), Route.REFUSAL, "s must be at most t")
    if formula.quantity == "ou_cumulant":
        yield from (Visit(plain(m=m, k=k, t=0.7)) for m, k in ((1, 0), (0, 1), (1, 1), (2, 0)))
    elif formula.quantity in ("ou_log_laplace_gradient", "ou_log_laplace_n0_gradient"):
        yield Visit(plain(t=0.4))  # so short that each mutant takes one panel
    elif formula.quantity in ("ou_log_laplace", "ou_log_laplace_n0"):
        yield from (
            Visit(plain(u=2 * step, v=v, speed=2, start=start, t=t)) for v, step, t, start in _SEGMENTS
        )
        yield from [Visit(plain(u=-3, v=0.1, speed=2, t=1))] * bool(clock)  # beyond the strip
    if formula.name == formula.quantity:
        for form in references.catalogue.module(formula.module):
            if form.quantity == formula.quantity and has_fallback(form) and form.where:
                fixed = {
                    name: value[-1] if name == "kind" else float(value) for name, value in form.fixed.items()
                }
                yield Visit(plain(**{"n": 4} | fixed))
    for kind in references.kernels if formula.module in ("kernels", "exact") and "kind" in names else ():
        if formula.cases and kind in next(a.domain for a in formula.arguments if a.name == "kind"):
            yield Visit(plain(kind=kind))
            zeros = (a.name for a in formula.arguments if a.name in ("m", "n") and 0 in a.domain)
            yield from (Visit(plain(kind=kind, **{name: 0})) for name in zeros)
        if "v" in names:
            yield from (Visit(plain(kind=kind, n=n, v=v)) for n, v in _at_the_ends(references.kernels[kind]))
        if formula.id == KERNELS_BELONG_TO:
            for r, degree in ((-2, 1.3), (-0.75, 3.7), (0.5, 0.3), (1.25, 2.5)):
                yield Visit({"r": r, "n": degree, "kind": references.kernels.spelled(kind)}, Route.KERNEL)
    if formula.module == "exact":
        yield Visit(plain(m=1000, n=4), Route.REFUSAL, "an exact value needs")
    if formula.module == "estimators":
        yield from _at_the_bounds(formula, references, plain())


def _of_numerical_clock(
    formula: Formula, clock: NumericalClock, plain: Callable[..., dict[str, Any]]
) -> Iterator[Visit]:
    if formula.name == "log_laplace_integral":  # the base exponent by itself, which decides its helpers
        yield from (Visit(plain(n=0, u=point)) for point in (0.24 + 0.32j, -0.9, 7 + 30j, 1e12j))
    if formula.name == "levy_density":
        yield from (Visit(plain(n=0, z=size)) for size in (0.3, 0.9))
    if formula.name == "cumulant":
        yield Visit(plain(m=1))
    if formula.name == "log_laplace":
        yield Visit(beyond := plain(n=0, u=-2.0))
        if clock.form.region != PLANE:
            yield Visit(beyond | {"u": beyond["u"] * (1 - 0.5j)}, Route.REFUSAL, "half-plane")


def _at_the_ends(kernel: DefinedKernel) -> list[tuple[float, float]]:
    """(n, v in units of the largest multiplier): beyond each end of the support, and within it if the density jumps.

    Where it vanishes or has a pole instead, the rounding of the end would decide its value.
    """
    found = []
    for degree in (1, 3.7):
        with mp.workdps(40):
            smallest, largest = kernel.range(mp.mpf(degree))
            for end, inwards in ((smallest, _HAIR), (largest, -_HAIR)):
                found.append((degree, float(end / largest) * (1 - inwards) or 1e-12))
                near, next_in = (kernel.density(end * (1 + i * inwards), mp.mpf(degree)) for i in (1, 2))
                if end and abs(near - next_in) < 1e-6 * near:
                    found.append((degree, float(end / largest) * (1 + inwards)))
    return found


def _at_the_bounds(formula: Formula, references: References, point: dict[str, Any]) -> Iterator[Visit]:
    """The least kurtosis is reached in the limit of pure jumps or, for the second setting, just before it."""
    last = references.kernels.spelled(list(references.kernels)[-1])
    for setting in ({}, {"kind": last, "n": 0.3, "c": 0}) if formula.clock == "tempered_stable" else ({},):
        near = point | setting
        least = float(references.once(partial(least_kurtosis, formula), formula, near, 17))
        yield Visit(near | {"excess_kurtosis": least * (1 + _HAIR)})
        yield Visit(near | {"excess_kurtosis": least * (1 - _HAIR)}, Route.REFUSAL, "must exceed")
    if "direction" in formula.expression:
        yield Visit(point | {"skewness": _HAIR})
        yield Visit(point | {"skewness": 0.0}, Route.REFUSAL, "abs(skewness)")
