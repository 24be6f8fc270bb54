"""Steps of a clock's formulas for every kind and degree."""

from collections.abc import Iterator, Mapping, Sequence

import sympy as sp

from ..algebra.calculus import tidy
from ..analysis.base_clock import BaseClock
from ..analysis.multiplier import Multiplier
from ..evaluation import cut
from ..functions import Expectation
from ..symbols import V, m, n, rho, t, u, whole_m, z
from . import kernels
from .steps import Step, derivative_at_zero, product, step

psi = sp.Function("psi")
s = sp.Symbol("s", positive=True)


def exponent(clock: BaseClock) -> Iterator[Step]:
    if (form := clock.numerical) and clock.exponent.has(sp.Integral):
        text = "By Levy and Khintchine's formula the base exponent is an integral, taken piece by piece."
        given = sp.Integral((sp.exp(-u * z) - 1) * clock.density, (z, 0, sp.oo))
        yield step(text, given, clock.exponent, psi(u))
        slope = -sp.Integral(z * sp.exp(-u * z) * clock.density, (z, 0, sp.oo))
        yield step("Its slope is a Laplace transform of the Levy density.", sp.Derivative(given, u), slope)
        return
    if form and clock.definition.log_laplace is not None and not form.powers:
        text = "The base exponent is given. Take out of each logarithm and root what would make it jump."
        yield step(text, clock.definition.log_laplace, clock.exponent, psi(u))
        return
    slope, slope_name = tidy(clock.exponent.diff(u)), sp.Function("psi'")(u)
    if clock.definition.atoms:
        sums = (
            kernels.poisson_sum(rate, sp.exp(-u * size))[0] for size, rate in clock.definition.atoms.items()
        )
        yield step("The jumps of each size are Poisson in number.", sp.Add(*sums), clock.exponent, psi(u))
    elif clock.definition.log_laplace is None:
        text = "By Levy and Khintchine's formula, the slope of the base exponent is a Laplace transform."
        yield step(
            text,
            -sp.Integral(sp.powsimp(z * clock.definition.levy_density) * sp.exp(-u * z), (z, 0, sp.oo)),
            slope,
            slope_name,
        )
        yield step("Integrate it from 0.", sp.Integral(slope.subs(u, s), (s, 0, u)), clock.exponent, psi(u))
    else:
        yield step(
            "The base exponent is given. Differentiate it.",
            sp.Derivative(clock.exponent, u),
            slope,
            slope_name,
        )
        if clock.density is not None:
            text = "That is minus the Laplace transform of z times the Levy density, which inversion finds."
            yield step(text, slope, -sp.Integral(z * clock.density * sp.exp(-u * z), (z, 0, sp.oo)))


def transform(clock: BaseClock, multipliers: Sequence[Multiplier], expression: sp.Expr) -> Iterator[Step]:
    yield from exponent(clock)
    if not expression.has(Expectation):
        yield from kernels.moments(multipliers)
    elif not clock.exponent.has(sp.Integral):
        yield from kernels.averages(
            multipliers, expression, kernels.LOG_TRANSFORM if expression.has(u) else None
        )


def drift(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Step]:
    text = "The jumps' share of the base exponent grows more slowly than u, which leaves the drift."
    yield step(text, sp.Limit((clock.drift * u - clock.exponent) / u, u, sp.oo), clock.drift)
    yield from kernels.moments(multipliers)


def lattice(clock: BaseClock) -> Iterator[Step]:
    assert clock.numerical is not None
    period = 2 * sp.pi * sp.I / clock.numerical.lattice_step
    text = "The base exponent has the period 2 pi i over the step."
    yield step(text, sp.Subs(clock.exponent, u, s + period), clock.exponent.subs(u, s))


def unevaluated_cumulant(clock: BaseClock, order: sp.Expr) -> sp.Expr:
    if clock.density is not None:
        return sp.Integral(sp.powsimp(z**order * clock.density), (z, 0, sp.oo))
    return (-1) ** order * derivative_at_zero(clock.exponent, u, order)


def base_cumulant(clock: BaseClock, order: sp.Expr) -> Step:
    how = "a derivative of its exponent at 0" if clock.density is None else "a moment of its Levy measure"
    given = unevaluated_cumulant(clock, order)
    found = given.doit() if clock.cumulant is None else clock.cumulant.subs(m, order)
    return step(f"A cumulant of the base clock is {how}.", given, found, sp.Function("K_0")(order))


def cumulant(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Step]:
    if clock.numerical:
        yield from exponent(clock)
        yield from kernels.moments(multipliers)
        return
    if clock.cumulant is None:
        yield from (base_cumulant(clock, sp.Integer(order)) for order in (1, 2))
        yield from kernels.moments(multipliers)
        return
    yield base_cumulant(clock, whole_m)
    for each in multipliers:
        if each.moment is None:
            yield from kernels.averages([each], t * clock.cumulant * Expectation(V**m), sp.Function("K_t")(m))
        else:
            text = f"Kind {each.kind}: weighting each jump by V multiplies that by the mean of the m-th power of V."
            given = product(t * clock.cumulant, kernels.mean_of_power(each, m))
            yield step(text, given, t * clock.cumulant * each.moment, sp.Function("K_t")(m))


def levy_density(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Step]:
    if clock.definition.atoms:
        yield from kernels.densities(multipliers)
        for size, rate in clock.definition.atoms.items():
            text = (
                "A jump of fixed size, times V, exceeds z if V exceeds v. The density of V takes the factor:"
            )
            yield step(text, rate * sp.Derivative(z / size, z), rate / size)
    elif clock.density is not None:
        scaled = kernels.scaled_jumps(clock.density)
        yield scaled
        yield from kernels.averages(multipliers, Expectation(scaled.equation.rhs), kernels.LEVY_DENSITY)
    else:
        yield from exponent(clock)
        yield kernels.scaled_jumps(sp.Function("density")(z))


def abscissa(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Step]:
    yield from exponent(clock)
    if clock.numerical:
        yield from kernels.largest(multipliers)
        return
    if not clock.form.branched:
        text = "The base exponent is entire, and grows without bound only as u falls without bound."
        yield step(text, sp.Limit(clock.exponent.subs(u, -s), s, sp.oo), sp.oo)
        return
    scale = clock.form.scale
    parts = [e.base if e.is_Pow else e.args[-1] for e in clock.exponent.atoms(sp.Pow, sp.log, sp.besselk)]
    for part in sorted((e for e in parts if e.has(u) and e.is_polynomial(u)), key=sp.default_sort_key):
        if sp.expand(part.subs(u, -scale)) == 0:
            text = (
                "The base exponent is singular where this vanishes; u V gets there first for the largest V."
            )
            yield step(text, sp.Subs(part, u, -scale), sp.S.Zero)
    yield from kernels.largest(multipliers)


def discontinuity(clock: BaseClock, multipliers: Sequence[Multiplier]) -> Iterator[Step]:
    form = clock.form
    if form.residue is not None:
        text = (
            "Just above the base exponent's pole, its imaginary part is a point mass: -pi times this residue."
        )
        given = sp.Limit((u + form.scale) * clock.exponent, u, -form.scale)
        yield step(text, given, form.amplitude * form.residue * form.scale)
        yield from kernels.densities(multipliers)
        return
    text = "Just above its cut, the base exponent has this imaginary part. It is 0 before the cut begins, at s = 0."
    given = sp.im(
        clock.exponent.subs(u, -form.scale * (1 + s)).replace(
            lambda e: e.is_Add and e.is_polynomial(s), sp.expand
        ),
        evaluate=False,
    )
    yield step(text, given, cut.imaginary_part(clock, s))
    yield from kernels.largest(multipliers)


def jump_rate(clock: BaseClock) -> Iterator[Step]:
    yield from exponent(clock) if clock.numerical else ()
    text = "As u grows, exp(-u z) vanishes for each jump, whatever its weight V, and their rate is left."
    yield step(text, sp.Limit(-clock.exponent, u, sp.oo), clock.jump_rate)


def index(clock: BaseClock) -> Iterator[Step]:
    yield from exponent(clock) if clock.numerical else ()
    if clock.density is not None and clock.jump_rate == sp.oo:
        text = "Near 0 the Levy density is a power of z, which a weight V does not change. Take that power, less 1."
        given = sp.Limit(-z * sp.Derivative(clock.density, z) / clock.density - 1, z, 0)
    else:
        text = "Take the power at which the exponent grows, which a weight V does not change."
        given = sp.Limit(sp.log(-clock.exponent) / sp.log(u), u, sp.oo)
    yield step(text, given, clock.index, sp.Symbol("index"))


def preserving(clock: BaseClock, parameters: Mapping[str, sp.Expr], ratio: sp.Symbol) -> Iterator[Step]:
    assert clock.cumulant is not None
    yield base_cumulant(clock, whole_m)
    first = sp.Symbol("rho1", positive=True)
    changed = {
        symbol: parameters[symbol.name].subs(rho(1, n), first) for symbol in clock.definition.parameters
    }
    for order, moment, name in ((1, first, "mean"), (2, first * ratio, "variance")):
        base = clock.cumulant.subs(m, order)
        text = (
            f"The {name} must stay; rho(1, n) is rho_1, and rho(2, n) is that times the ratio. "
            "In logarithms the equation is linear, and the new parameters solve it."
        )
        yield step(text, product(base.xreplace(changed), moment), base)
