"""From a kernel's definition to the law of its multiplier V."""

from dataclasses import dataclass
from itertools import pairwise

import sympy as sp

from .calculus import in_common_functions, inside, integral, invert, limit, tidy
from .definitions import DefinitionError, Kernel
from .functions import Expectation, GammaP
from .stability import may_cancel, stabilise
from .stretching import on_line
from .symbols import V, m, n, p, v
from .time_limit import attempt

_TRIAL_DEGREES = (sp.Rational(2, 5), sp.Rational(17, 5))


@dataclass(frozen=True)
class Multiplier:
    """What follows from a kernel. None stands where SymPy finds no closed form."""

    kernel: Kernel
    smallest: sp.Expr
    largest: sp.Expr
    moment: sp.Expr | None  # in m
    density: sp.Expr | None  # in v
    quantile: sp.Expr | None  # in p
    on_line: dict[str, sp.Expr]  # in r: what quadrature needs

    @property
    def kind(self) -> str:
        return self.kernel.name

    @property
    def moment_cancels(self) -> bool:
        return self.moment is not None and may_cancel(stabilise(self.moment))

    def as_integrals(self, expression: sp.Expr) -> sp.Expr:
        """`expression` with each mean over V written out."""
        kernel = self.kernel
        limits = (kernel.variable, *kernel.support.args[:2])
        return expression.replace(
            Expectation, lambda e: sp.Integral(e.subs(V, kernel.multiplier) * kernel.density, limits)
        )


def analyse_kernel(kernel: Kernel) -> Multiplier:
    rises = _direction(kernel)
    _require_probability(kernel)
    ends = [_end_value(kernel, end) for end in kernel.support.args[:2]]
    smallest, largest = ends if rises else ends[::-1]
    if not largest.is_finite and largest.has(sp.oo):
        raise DefinitionError(
            f"kernel {kernel.name!r}: the multiplier must be bounded, but grows without limit"
        )
    density = _density(kernel, rises)
    line = on_line(kernel, smallest, largest, rises)
    return Multiplier(kernel, smallest, largest, _moment(kernel), density, _quantile(kernel, rises), line)


def _numeric(expression: sp.Expr) -> sp.Expr:
    return expression.rewrite(sp.lowergamma).evalf(40)


def _direction(kernel: Kernel) -> bool:
    """Whether the multiplier rises with its variable. It must be positive and monotone, its density not negative."""
    directions = set()
    for degree in _TRIAL_DEGREES:
        places = [inside(kernel.support.subs(n, degree), sp.Rational(i, 19)) for i in range(1, 19)]
        values = []
        for place in places:
            point = {n: degree, kernel.variable: place}
            values.append(_numeric(kernel.multiplier.subs(point)))
            density = _numeric(kernel.density.subs(point))
            for what, valid in (("multiplier", values[-1].is_positive), ("density", density.is_nonnegative)):
                if not valid:
                    raise DefinitionError(
                        f"kernel {kernel.name!r}: the {what} is not a positive number "
                        f"where the variable is {float(place):.3g} and n = {float(degree):g}"
                    )
        directions |= {bool(after > before) for before, after in pairwise(values) if after != before}
    if len(directions) != 1:
        raise DefinitionError(
            f"kernel {kernel.name!r}: the multiplier must rise or fall throughout the support"
        )
    return directions.pop()


def _end_value(kernel: Kernel, end: sp.Expr) -> sp.Expr:
    value = kernel.multiplier.subs(kernel.variable, end)
    if value.has(sp.nan, sp.zoo, sp.oo):
        value = limit("the range of the multiplier", kernel.multiplier, kernel.variable, end, {})
    if value is None:
        raise DefinitionError(f"kernel {kernel.name!r}: SymPy finds no limit of the multiplier at {end}")
    return value


def _moment(kernel: Kernel) -> sp.Expr | None:
    """rho(m, n) = E[V**m]: (2.3.1) and (5.1.1)."""
    if kernel.multiplier.has(GammaP):  # SymPy cannot integrate its powers; see rational_moments
        return None
    integrand = kernel.multiplier**m * kernel.density
    limits = (kernel.variable, *kernel.support.args[:2])
    moment = integral(f"the moments of kind {kernel.name}", integrand, limits)
    if moment is not None and moment.has(sp.I):  # phases that SymPy has picked up on the way, and that cancel
        moment = sp.Abs(moment)
    return in_common_functions(moment)


def _density(kernel: Kernel, rises: bool) -> sp.Expr | None:
    """Change the variable to v."""
    y = kernel.variable
    preimage = invert(f"the inverse of kind {kernel.name}", kernel.multiplier, y, v)
    if preimage is None:
        return None
    slope = kernel.multiplier.diff(y) * (1 if rises else -1)
    density = sp.powdenest(tidy(kernel.density / slope).subs(y, preimage))
    # What has a real power is positive, so a power of that is one power.
    nested = {
        e: e.base.base ** sp.expand(e.base.exp * e.exp)
        for e in density.atoms(sp.Pow)
        if e.base.is_Pow and e.base.exp.has(n)
    }
    return sp.powsimp(density.xreplace(nested))


def _quantile(kernel: Kernel, rises: bool) -> sp.Expr | None:
    """Invert the variable's distribution function: (4.1.3) to (4.1.5)."""
    y, top = kernel.variable, sp.Dummy(positive=kernel.variable.is_positive, real=True)
    what = f"the quantiles of kind {kernel.name}"
    below = integral(what, kernel.density, (y, kernel.support.start, top))
    level = None if below is None else invert(what, below, top, p if rises else 1 - p)
    return None if level is None else kernel.multiplier.subs(y, level)


def _require_probability(kernel: Kernel) -> None:
    for degree in _TRIAL_DEGREES:
        total = sp.Integral(kernel.density, (kernel.variable, *kernel.support.args[:2])).subs(n, degree)
        mass = attempt("the mass of a density", sp.lambdify((), total, "mpmath"))
        if mass is None or not abs(mass - 1) < 1e-3:  # the check of rho holds it to 1e-12
            raise DefinitionError(
                f"kernel {kernel.name!r}: the density must integrate to 1, but gives {mass} at n = {float(degree):g}"
            )
