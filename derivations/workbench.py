"""The paper's formulas one at a time, as ordinary SymPy."""

from dataclasses import replace
from functools import partial
from typing import Any

import sympy as sp

from . import symbols
from .algebra.time_limit import insist
from .analysis.multiplier import analyse_kernel
from .analysis.route import analyse_clock
from .definitions import Kernel, Subordinator
from .library import Library, built_in
from .records import HIGHEST_ORDER, Argument, Formula
from .topics.estimators import FAMILIES, equations_record
from .topics.kernels import kind_argument

_HIGHEST_DEGREE = 100_000
_MODELS = ("gaussian_mixture", "jump_diffusion")


def formula(id: str) -> Formula:
    """The paper's formula with this id, or with this name if only one module has it.

    Only what it needs is derived, once in a process. Raises ValueError with the nearest ids.
    For your own clocks and kernels, take the formula from `derive`.

    >>> formula("poisson.cumulant").at(m=2, kind="II", n=3)
    lam*t/(27*b**2)
    """
    if not isinstance(id, str):
        raise ValueError(f"a formula's id is a string such as 'kernels.rho', not {type(id).__name__}")
    return built_in().find(id)


def _kind() -> Argument:
    return kind_argument(list(built_in().multipliers.values()))


def _moment(name: str, **values: Any) -> sp.Expr:
    domains = (
        Argument("m", sp.Interval(0, HIGHEST_ORDER)),
        Argument("n", sp.Interval(0, _HIGHEST_DEGREE)),
        _kind(),
    )
    return Formula(name, "", "rho", symbols.rho(symbols.m, symbols.n), domains, "", ()).at(**values)


def rho(m: Any, n: Any, kind: str = "I") -> sp.Expr:
    """E[V**m], the factor by which regulation of degree n multiplies the m-th cumulant.

    m in [0, 1000] and n in [0, 100000] are numbers or SymPy expressions. For kind I, see `C`.

    >>> m, n = sp.symbols("m n")
    >>> rho(m, n, "II"), rho(2, 3, "III")
    ((m + 1)**(-n), 1/252)
    """
    return _moment("rho", m=m, n=n, kind=kind)


def C(m: Any, n: Any) -> sp.Expr:
    """The paper's C(m, n), which is rho(m, n) of kind I.

    It is a closed form where m is 0, 1 or 2 or n is 0 or 1, a fraction at whole m and n with m**3 * n**2 <= 1e9,
    and otherwise an Integral, for which n is at most 100.

    >>> m, n = sp.symbols("m n")
    >>> C(3, 2), C(1, n), C(m, 1)
    (97/1152, 2**(-n), 1/(m + 1))
    """
    return _moment("C", m=m, n=n, kind="I")


def _with_definitions(clocks: list[Subordinator], kernels: list[Kernel]) -> Library:
    """The paper's and these. Only these are analysed, and no clock has a module of formulas."""
    analysed = [insist(f"clock {clock.name!r}", partial(analyse_clock, clock)) for clock in clocks]
    multipliers = built_in().multipliers | {
        kernel.name: insist(f"kernel {kernel.name!r}", partial(analyse_kernel, kernel)) for kernel in kernels
    }
    return Library([*built_in().clocks.values(), *analysed], list(multipliers.values()), [])


def moment_equations(family: str | Subordinator, **values: Any) -> list[sp.Eq]:
    """The four equations that a moment estimator solves: the model's cumulants over dt, equal to the sample's.

    `family` is "tempered_stable", "jump_diffusion" or "exponential_jump_diffusion", or a clock of your own. On
    that clock the model is the Gaussian mixture, or with `model="jump_diffusion"` the jump diffusion. The
    sample's moments are the symbols mean, variance, skewness and excess_kurtosis. A clock's parameter whose name
    the equations use, such as mu, is written clock_mu. `kind`, `n` and any symbol take values as in
    `Formula.at`, and `kind` may be a Kernel. Raises ValueError if a cumulant is infinite.

    >>> moment_equations("jump_diffusion", kind="II", n=2)[1]
    Eq(dt*sigma**2 + dt*lam/(9*b**2), variance)
    >>> from derivations import Subordinator, u
    >>> a = sp.Symbol("a")
    >>> clock = Subordinator("unit_gamma", {a: sp.Interval.open(0, sp.oo)}, log_laplace=-a * sp.log(1 + u))
    >>> moment_equations(clock, kind="II", n=1)[0]
    Eq(a*dt*theta/2 + dt*mu, mean)
    """
    own = [family] if isinstance(family, Subordinator) else []
    if isinstance(family, Subordinator):
        label, clock, model = family.name, family.name, values.pop("model", _MODELS[0])
        if not isinstance(model, str) or (model := model.replace("-", "_")) not in _MODELS:
            raise ValueError(f"model must be one of {', '.join(_MODELS)}, not {repr(model)[:80]}")
    elif isinstance(family, str) and family in FAMILIES:
        label, clock, model = family, FAMILIES[family], _MODELS[family != "tempered_stable"]
    else:
        raise ValueError(
            f"family must be one of {', '.join(FAMILIES)} or a Subordinator, not {repr(family)[:80]}"
        )
    kernels = [kernel] if isinstance(kernel := values.get("kind"), Kernel) else []
    if kernels:
        values["kind"] = kernels[0].name
    library = _with_definitions(own, kernels) if own or kernels else built_in()
    kind = kind_argument(list(library.multipliers.values()))
    record = equations_record(label, library.clocks[clock], kind, mixture=model == _MODELS[0])
    sides = replace(record, library=library).at(**values)
    for order in range(1, 5):
        if any(
            factor.is_infinite
            for term in sp.Add.make_args(sides[f"model{order}"])
            for factor in sp.Mul.make_args(term)
        ):
            raise ValueError(f"on the clock {clock!r} the model's cumulant of order {order} is infinite")
    return [sp.Eq(sides[f"model{i}"], sides[f"sample{i}"], evaluate=False) for i in range(1, 5)]
