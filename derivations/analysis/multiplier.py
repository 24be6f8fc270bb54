"""From a kernel's definition to the law of its multiplier V."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import sympy as sp

from ..algebra.calculus import in_common_functions, inside, integral, invert, limit, samples, tidy
from ..algebra.stability import may_cancel, stabilise
from ..algebra.time_limit import attempt, brief_steps
from ..definitions import DefinitionError, Kernel
from ..functions import Expectation, GammaP
from ..symbols import V, m, n, p, v
from .admissibility import witness
from .stretching import on_line

_TRIAL_DEGREES = (sp.Rational(2, 5), sp.Rational(17, 5))

Setting = dict[sp.Symbol, sp.Expr]


@dataclass(frozen=True)
class Multiplier:
    """What follows from a kernel, each part on first use. None stands where SymPy finds no closed form."""

    kernel: Kernel  # with a monotone multiplier
    written: Kernel | None = None  # as it was given, if it had to be folded for that

    @property
    def kind(self) -> str:
        return self.kernel.name

    @property
    def limits(self) -> tuple[sp.Expr, ...]:
        """Of an integral over the kernel's variable."""
        return self.kernel.variable, *self.kernel.support.args[:2]

    @cached_property
    def rises(self) -> bool:
        """Whether V rises with its variable. `analyse_kernel` makes sure that it does one or the other."""
        (_, before), (_, after) = _trial_values(self.kernel, _settings(self.kernel)[0], (1, 18))
        return bool(after > before) if after != before else _directions(self.kernel).pop()

    @cached_property
    def smallest(self) -> sp.Expr:
        return _end_value(self.kernel, self.limits[1 if self.rises else 2])

    @cached_property
    def largest(self) -> sp.Expr:
        return _end_value(self.kernel, self.limits[2 if self.rises else 1])

    @cached_property
    def moment(self) -> sp.Expr | None:
        """In m."""
        return _moment(self.written or self.kernel)

    @cached_property
    def preimage(self) -> sp.Expr | None:
        """The variable at which V = v."""
        return invert(f"the inverse of kind {self.kind}", self.kernel.multiplier, self.kernel.variable, v)

    @cached_property
    def density(self) -> sp.Expr | None:
        """In v."""
        return None if self.preimage is None else _density(self.kernel, self.preimage, self.rises)

    @cached_property
    def distribution(self) -> sp.Expr | None:
        """The distribution function of the kernel's variable."""
        y, top = self.kernel.variable, sp.Dummy(positive=self.kernel.variable.is_positive, real=True)
        below = integral(f"the quantiles of kind {self.kind}", self.kernel.density, (*self.limits[:2], top))
        return None if below is None else below.subs(top, y)

    @cached_property
    def quantile(self) -> sp.Expr | None:
        """In p. Invert the variable's distribution function: (4.1.3) to (4.1.5)."""
        if self.distribution is None:
            return None
        y, what = self.kernel.variable, f"the quantiles of kind {self.kind}"
        level = invert(what, self.distribution, y, p if self.rises else 1 - p)
        return None if level is None else self.kernel.multiplier.subs(y, level)

    @cached_property
    def on_line(self) -> dict[str, sp.Expr]:
        """In r: what quadrature needs."""
        return on_line(self.kernel, self.smallest, self.largest, self.rises)

    @property
    def moment_cancels(self) -> bool:
        return self.moment is not None and may_cancel(stabilise(self.moment))

    def as_integrals(self, expression: sp.Expr) -> sp.Expr:
        """`expression` with each mean over V written out."""
        kernel = self.kernel
        return expression.replace(
            Expectation, lambda e: sp.Integral(e.subs(V, kernel.multiplier) * kernel.density, self.limits)
        )


def analyse_kernel(kernel: Kernel) -> Multiplier:
    """Every part at once, so that a definition that cannot be used is refused here."""
    folded = _monotone(kernel)
    _require_probability(folded)
    multiplier = Multiplier(folded, None if folded is kernel else kernel)
    if not multiplier.largest.is_finite and multiplier.largest.has(sp.oo):
        raise DefinitionError(
            f"kernel {kernel.name!r}: the multiplier must be bounded, but grows without limit"
        )
    multiplier.on_line  # noqa: B018  (there is no doing without it)
    with brief_steps():
        for part in ("density", "moment", "quantile"):
            getattr(multiplier, part)
    return multiplier


def _numeric(expression: sp.Expr) -> sp.Expr:
    return expression.rewrite(sp.lowergamma).evalf(40)


def _settings(kernel: Kernel) -> list[Setting]:
    """Values of n and of the kernel's own parameters."""
    return [
        {n: degree, **values}
        for degree, values in zip(_TRIAL_DEGREES, samples(kernel.parameters), strict=False)
    ]


def _trial_values(
    kernel: Kernel, setting: Setting, nineteenths: Iterable[int]
) -> list[tuple[sp.Expr, sp.Expr]]:
    """Places in the support, each with the multiplier there."""
    places = [inside(kernel.support.subs(setting), sp.Rational(i, 19)) for i in nineteenths]
    return [
        (place, _numeric(kernel.multiplier.subs({**setting, kernel.variable: place}))) for place in places
    ]


def _directions(kernel: Kernel) -> set[bool]:
    """Whether the multiplier rises with its variable, here and there. It must be positive, its density not negative."""
    directions = set()
    for setting in _settings(kernel):
        values = []
        for place, value in _trial_values(kernel, setting, range(1, 19)):
            values.append(value)
            density = _numeric(kernel.density.subs({**setting, kernel.variable: place}))
            for what, valid in (("multiplier", values[-1].is_positive), ("density", density.is_nonnegative)):
                if not valid:
                    raise DefinitionError(
                        f"kernel {kernel.name!r}: the {what} is not a positive number "
                        f"where the variable is {float(place):.3g}{witness(setting)}"
                    )
        directions |= {bool(after > before) for before, after in pairwise(values) if after != before}
    return directions


def _monotone(kernel: Kernel) -> Kernel:
    """A kernel with the same law of V. One that is symmetric about the middle of its support is folded there."""
    if len(directions := _directions(kernel)) == 1:
        return kernel
    if not directions:
        raise DefinitionError(f"kernel {kernel.name!r}: the multiplier must vary with its variable")
    y, (low, high) = kernel.variable, kernel.support.args[:2]
    middle = sp.S.Zero if kernel.support == sp.S.Reals else (low + high) / 2
    mirrored = (
        replace(kernel, multiplier=kernel.multiplier.subs(y, 2 * middle - y)) if middle.is_finite else None
    )
    if mirrored is None or any(
        abs(value - image) > 1e-30 * value
        for setting in _settings(kernel)
        for (_, value), (_, image) in zip(
            *(_trial_values(each, setting, range(1, 10)) for each in (kernel, mirrored)), strict=True
        )
    ):
        raise DefinitionError(
            f"kernel {kernel.name!r}: a multiplier that rises and falls is served only if it is symmetric about the "
            "middle of its support; give the density of V itself instead"
        )
    half = sp.Interval(middle, high) if low == -sp.oo else sp.Interval(low, middle)
    density = sp.factor_terms(kernel.density + kernel.density.subs(y, 2 * middle - y))
    return _monotone(replace(kernel, support=half, density=density))


def _end_value(kernel: Kernel, end: sp.Expr) -> sp.Expr:
    value = kernel.multiplier.subs(kernel.variable, end)
    if value.has(sp.nan, sp.zoo, sp.oo):
        value = limit(
            "the range of the multiplier", kernel.multiplier, kernel.variable, end, kernel.parameters
        )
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


def _density(kernel: Kernel, preimage: sp.Expr, rises: bool) -> sp.Expr:
    """Change the variable to v."""
    y = kernel.variable
    slope = kernel.multiplier.diff(y) * (1 if rises else -1)
    density = sp.powdenest(tidy(kernel.density / slope).subs(y, preimage))
    # What has a real power is positive, so a power of that is one power.
    nested = {
        e: e.base.base ** sp.expand(e.base.exp * e.exp)
        for e in density.atoms(sp.Pow)
        if e.base.is_Pow and e.base.exp.has(n)
    }
    return sp.powsimp(density.xreplace(nested))


def _require_probability(kernel: Kernel) -> None:
    for setting in _settings(kernel):
        total = sp.Integral(kernel.density, (kernel.variable, *kernel.support.args[:2])).subs(setting)
        mass = attempt("the mass of a density", sp.lambdify((), total, "mpmath"))
        if mass is None or not abs(mass - 1) < 1e-3:  # the check of rho holds it to 1e-12
            raise DefinitionError(
                f"kernel {kernel.name!r}: the density must integrate to 1, but gives {mass}{witness(setting)}"
            )
