"""The densities that are closed: of the unregulated gamma and inverse Gaussian clocks, and of mixtures on them."""

from collections.abc import Iterator, Sequence
from functools import partial

import sympy as sp

from .. import paper
from ..algebra.calculus import integral
from ..analysis.base_clock import BaseClock
from ..analysis.multiplier import Multiplier
from ..functions import LogPowerBesselK
from ..records import Argument, Formula, Topic
from ..symbols import POSITIVE, t, u, x
from ..working.steps import Step, step
from .clocks import parameter_arguments
from .mixtures import theta

_RETURN = sp.Symbol("x", real=True)
_CLOCK_TIME, _DEPTH = sp.symbols("s y", positive=True)
_TIME = Argument("t", POSITIVE, default=1)


def density_topics(clock: BaseClock, _: Sequence[Multiplier]) -> Iterator[Topic]:
    for case in clock.definition.special_cases if clock.definition in paper.CLOCKS else ():
        yield Topic(clock.name, f"{case}_(mixture_)?log_density", partial(_densities, clock, case))


def _densities(clock: BaseClock, case: str) -> Iterator[Formula]:
    values = clock.definition.special_cases[case]
    transform = sp.exp(t * clock.special_case(values).exponent)
    density = _from_the_cut(transform, clock.form.scale)
    own = [argument for argument in parameter_arguments(clock) if argument.name not in map(str, values)]
    title = f"the unregulated {case.replace('_g', ' G')} clock"
    inversion = "Wrap the inverse Laplace transform around the cut, and continue the result to every t."
    accuracy = "Its error is relative to its largest term."
    yield Formula(
        f"{clock.name}.{case}_log_density",
        f"The logarithm of the density of {title}. {accuracy}",
        f"{case}_log_density",
        _logarithm(density),
        (Argument("x", POSITIVE, keyword_only=False, points=True), *own, _TIME),
        "",
        (inversion,),
        working=partial(_transform_step, density, transform),
    )
    normal = sp.exp(-((_RETURN - theta * _CLOCK_TIME) ** 2) / (2 * _CLOCK_TIME)) / sp.sqrt(
        2 * sp.pi * _CLOCK_TIME
    )
    joint = normal * density.subs(x, _CLOCK_TIME)
    mixed = _log_of_bessel_integral(joint)
    yield Formula(
        f"{clock.name}.{case}_mixture_log_density",
        f"The logarithm of the density of theta X_t + W(X_t), on {title}. {accuracy}",
        f"{case}_mixture_log_density",
        mixed.subs(_RETURN, sp.Symbol("x")),  # so that SymPy keeps sqrt(x**2), which it can differentiate
        (
            Argument("x", sp.S.Reals, keyword_only=False, points=True),
            *own,
            Argument("theta", sp.S.Reals),
            _TIME,
        ),
        "",
        (
            inversion,
            "Average the normal density over the clock. That integral defines the Bessel function K.",
        ),
        working=partial(_mixing_steps, density, transform, joint, mixed),
    )


def _from_the_cut(transform: sp.Expr, scale: sp.Expr) -> sp.Expr:
    """Just above the cut, u is -scale - y: powers and logarithms of u + scale take the angle pi."""
    shifted = sp.Dummy(positive=True)
    exponent = sp.expand(sp.expand_log(transform.exp.subs(u, shifted - scale)))
    on_cut = exponent.replace(sp.log(shifted), sp.log(_DEPTH) + sp.I * sp.pi).subs(shifted, -_DEPTH)
    size, angle = sp.expand(on_cut).as_real_imag()
    modulus = sp.Mul(*(sp.powdenest(sp.exp(term)) for term in sp.Add.make_args(size)))
    integrand = -modulus * sp.sin(angle) * sp.exp(-x * _DEPTH) / sp.pi
    found = integral("a closed density", sp.expand_power_base(integrand), (_DEPTH, 0, sp.oo))
    assert found is not None
    # Euler's reflection formula cancels the poles in t, and so continues the result.
    reflected = found.replace(sp.sin, lambda e: sp.pi / (sp.gamma(e / sp.pi) * sp.gamma(1 - e / sp.pi)))
    return sp.exp(-scale * x) * reflected


def _logarithm(product: sp.Expr) -> sp.Expr:
    terms = sp.expand_log(sp.log(product), force=True)
    return sp.expand_mul(terms).replace(
        sp.log, lambda e: sp.loggamma(*e.args) if e.func == sp.gamma else sp.log(e)
    )


def _log_of_bessel_integral(integrand: sp.Expr) -> sp.Expr:
    """Of C s**(p - 1) exp(-A s - B / s) over s > 0, which is 2 C (2 A)**-p w**p K_p(w) at w = 2 sqrt(A B)."""
    s, logarithm = _CLOCK_TIME, sp.expand(_logarithm(integrand))
    order, rate, barrier = logarithm.coeff(sp.log(s)) + 1, -logarithm.coeff(s), -logarithm.coeff(1 / s)
    constant = sp.expand(logarithm - (order - 1) * sp.log(s) + rate * s + barrier / s)
    assert not constant.has(s)
    argument = sp.sqrt(2 * rate) * sp.sqrt(sp.expand(2 * barrier))
    return constant + sp.log(2) - order * sp.log(2 * rate) + LogPowerBesselK(order, argument)


def _transform_step(density: sp.Expr, transform: sp.Expr) -> Iterator[Step]:
    text = "The integral along the cut gives this density, whose Laplace transform is the clock's."
    yield step(text, sp.Integral(density * sp.exp(-u * x), (x, 0, sp.oo)), transform)


def _mixing_steps(density: sp.Expr, transform: sp.Expr, joint: sp.Expr, mixed: sp.Expr) -> Iterator[Step]:
    yield from _transform_step(density, transform)
    text = "Given clock time s, the mixture is normal. The mean over s is an integral that defines K."
    yield step(text, sp.log(sp.Integral(joint, (_CLOCK_TIME, 0, sp.oo))), mixed)
