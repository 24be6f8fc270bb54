"""The reference for each quantity that a formula may compute. One without a reference cannot be emitted."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import pairwise
from typing import Any

import sympy as sp
from mpmath import mp

from derivations.symbols import u

from . import transforms
from .case import Case, Expected, of_terms
from .compositions import COMPOSITIONS
from .definitions import DefinedClock
from .densities import DENSITIES
from .keyhole import density_from_cut
from .line_integral import Function, ReferenceFailure
from .multivariate import MULTIVARIATE
from .normal import gaussian_cumulants, normal_exponent
from .numerical import NumericalClock
from .ornstein_uhlenbeck import ORNSTEIN_UHLENBECK


def clock_cumulant(case: Case, clock: DefinedClock, order: int, given: Mapping[str, Any]) -> Any:
    return _of_jumps(case, clock, order, given) + (clock.drift(given) if order == 1 else 0)


def _of_jumps(case: Case, clock: DefinedClock, order: int, given: Mapping[str, Any]) -> Any:
    if isinstance(clock, NumericalClock):
        return clock.cumulant(given, order, case.digits)
    if clock.density(given) or clock.atoms(given):
        return clock.against_measure(lambda size: size**order, given, case.digits)
    step = clock.scale(given) * mp.mpf(10) ** -case.digits
    with mp.extradps(case.digits * order):
        exponent = clock.exponent(given)
        terms = (
            (-1) ** i * mp.binomial(order, i) * exponent((i - mp.mpf(order) / 2) * step)
            for i in range(order + 1)
        )
        return mp.fsum(terms) / step**order


def _jump_transform(case: Case, point: Any) -> Any:
    if isinstance(case.clock, NumericalClock):
        return case.t * case.clock.transform(case.given, case.kernel, point, case.digits)
    return case.t * transforms.log_laplace(case.clock, case.kernel, point, case.given, case.digits)


def _drift(case: Case) -> Any:
    return (drift := case.clock.drift(case.given)) and drift * case.rho(1)


def regulated_exponent(case: Case, point: Any) -> Any:
    return _jump_transform(case, point) - case.t * _drift(case) * point


def _laplace(case: Case) -> Expected:
    """The exponential turns an error in the exponent into a relative one."""
    exponent = regulated_exponent(case, case.u)
    return Expected(mp.exp(exponent), abs(mp.exp(exponent) * exponent))


def _derivative(case: Case) -> Expected:
    """An entire one has complex zeros, so its error is measured against its value at the real part of u."""
    at = partial(transforms.derivative, case.clock, case.kernel, given=case.given, digits=case.digits)
    oscillates = case.u.imag and not case.clock.clock.form.branched
    return Expected(case.t * at(case.u), abs(case.t * at(case.u.real)) if oscillates else 0)


def _cumulant(case: Case, order: int) -> Any:
    return case.t * clock_cumulant(case, case.clock, order, case.given) * case.rho(order)


def _large_u(case: Case) -> Expected:
    """The transform itself, where what the expansion leaves out is too small to show."""
    x = -case.u / _edge(case)
    left_out = abs(x) ** (2 - case.m) + (0 if case.clock.clock.form.branched else mp.exp(-x.real))
    if not left_out < 1e-35:
        raise ReferenceFailure(
            "an expansion at large u has a reference only where it has converged to 35 digits"
        )
    value = regulated_exponent(case, case.u)
    return Expected(value, abs(value) * left_out * mp.mpf(10) ** (case.digits + 5))


def is_finite_at(exponent: Function, depth: Any, digits: int, has_bessel: bool) -> bool:
    """Whether the exponent is still a positive number, and rising, at u = -depth."""
    value = exponent(-depth)
    nearer = exponent(-depth * (1 - mp.mpf(10) ** -(digits + 4)))  # beyond a pole it falls again
    if isinstance(value, mp.mpc) and has_bessel:
        return False  # K is singular at 0 for any order, though its phase may be too faint to show
    return bool(not value.imag and not nearer.imag and value.real > nearer.real > 0)


def _abscissa(case: Case) -> Any:
    """Where the base exponent stops being a positive number, by bisection."""
    if isinstance(case.clock, NumericalClock):
        return _edge(case)
    exponent, scale = case.clock.exponent(case.given), case.clock.scale(case.given)

    def finite_at(depth: Any) -> bool:
        return is_finite_at(exponent, depth, case.digits, case.clock.clock.exponent.has(sp.besselk))

    beyond = (scale * factor for factor in (1 + mp.mpf(10) ** -case.digits, 1.001, 50))  # a pole may be weak
    low, high = scale * 0.6, next((depth for depth in beyond if not finite_at(depth)), None)
    if high is None:
        return mp.ninf
    while high - low > scale * mp.mpf(10) ** -(case.digits + 2):
        low, high = ((low + high) / 2, high) if finite_at((low + high) / 2) else (low, (low + high) / 2)
    return -low / case.kernel.largest(case.n)


def _largest_jump(case: Case) -> Any:
    """Where the density as it was written stops being positive, by bisection."""
    density, (low, high) = case.clock.density(case.given), (mp.zero, 4 / case.clock.scale(case.given))
    assert density is not None
    low = max((size for i in range(1, 1000) if density(size := high * i / 1000) > 0), default=low)
    high = low + high / 1000
    while high - low > high * mp.mpf(10) ** -(case.digits + 2):
        low, high = ((low + high) / 2, high) if density((low + high) / 2) > 0 else (low, (low + high) / 2)
    return low * case.kernel.largest(case.n)


def _edge(case: Case) -> Any:
    if isinstance(case.clock, NumericalClock):
        return -case.clock.reach_and_unit(case.given)[0] / case.kernel.largest(case.n)
    return -case.clock.scale(case.given) / case.kernel.largest(case.n)


def _levy_density(case: Case) -> Any:
    if isinstance(case.clock, NumericalClock):
        return case.clock.regulated_density(case.given, case.kernel, case.z, case.digits)
    density = case.clock.density(case.given)
    atoms = case.clock.atoms(case.given)
    if atoms:
        return mp.fsum(rate / size * case.kernel.density(case.z / size, case.n) for size, rate in atoms)
    if density is None:
        smallest = case.z / case.kernel.largest(case.n)
        density = density_from_cut(
            case.clock.exponent(case.given), case.clock.scale(case.given), smallest, case.digits
        )
    return case.kernel.mean(lambda v: density(case.z / v) / v if v else v, case.n, case.digits)


def _growth(case: Case) -> list[Any]:
    """-psi at three huge points, each twice the last."""
    # A power as small as 1e-9 has to show. Special functions would stall so far out, and do not need it.
    plain = all(
        isinstance(f, sp.exp | sp.log) or not f.has(u) for f in case.clock.clock.exponent.atoms(sp.Function)
    )
    huge = case.clock.scale(case.given) * mp.ldexp(1, 10**15 if plain else 70 * case.digits)
    with mp.extradps(case.digits + 20):
        return [-case.clock.exponent(case.given)(huge * 2**i) for i in range(3)]


def _jump_rate(case: Case) -> Any:
    if isinstance(case.clock, NumericalClock):
        return case.clock.activity(case.given, case.digits)[0]
    first, second, _ = _growth(case)
    return first if second - first < first * mp.mpf(10) ** -case.digits else mp.inf


def _index(case: Case) -> Expected:
    if isinstance(case.clock, NumericalClock):
        return Expected(case.clock.activity(case.given, case.digits)[1], 1)
    first, second, third = _growth(case)
    return Expected(
        mp.log((third - second) / (second - first), 2) if _jump_rate(case) == mp.inf else mp.zero, 1
    )


def _self_decomposable(case: Case) -> Any:
    """Whether z times the Levy density falls, on a fine grid over forty decades."""
    if (density := case.clock.density(case.given)) is None:
        if case.clock.atoms(case.given) or _jump_rate(case) != mp.inf:
            return mp.zero
        raise ReferenceFailure("there is no Levy density to decide by")
    with mp.extradps(80):
        powers = [*range(-120, -12, 4), *(i / 4 for i in range(-48, 32))]
        sizes = [mp.mpf(2) ** power / case.clock.scale(case.given) for power in powers]
        values = [size * density(size) for size in sizes]
        return mp.mpf(all(after <= before * (1 + mp.mpf(10) ** -60) for before, after in pairwise(values)))


def _factor(case: Case, order: int, preserving: bool) -> Any:
    growth = {i: case.rho(i) for i in (1, 2, order)}
    if preserving:
        size = growth[1] / growth[2]
        growth = {i: value * size**i / (growth[1] * size) for i, value in growth.items()}
    return growth[order] / mp.sqrt(growth[2]) ** order


QUANTITIES: dict[str, Callable[[Case], Any]] = {
    **COMPOSITIONS,
    **DENSITIES,
    **MULTIVARIATE,
    **ORNSTEIN_UHLENBECK,
    "rho": lambda c: c.rho(c.m),
    "log_rho": lambda c: Expected(mp.log(c.rho(c.m)), 1),
    "skewness_factor": lambda c: _factor(c, 3, False),
    "kurtosis_factor": lambda c: _factor(c, 4, False),
    "preserving_skewness_factor": lambda c: _factor(c, 3, True),
    "preserving_kurtosis_factor": lambda c: _factor(c, 4, True),
    "largest_multiplier": lambda c: c.kernel.largest(c.n),
    "multiplier_density": lambda c: c.kernel.density(c.v, c.n),
    "multiplier_quantile": lambda c: c.kernel.quantile(c.p, c.n, c.digits),
    "average": lambda c: c.kernel.mean(c.function, c.n, c.digits),
    "general_log_laplace": lambda c: c.t * c.kernel.mean(lambda v: c.exponent(c.u * v), c.n, c.digits),
    "general_levy_density": lambda c: c.kernel.mean(
        lambda v: c.density(c.z / v) / v if v else v, c.n, c.digits
    ),
    "log_laplace": lambda c: regulated_exponent(c, c.u),
    "jump_log_laplace": lambda c: _jump_transform(c, c.u),
    "drift": _drift,
    "lattice_step": lambda c: 2 * mp.pi / c.clock.period(c.given, c.digits),  # type: ignore[attr-defined]
    "largest_jump": _largest_jump,
    "laplace": _laplace,
    "shifted_log_laplace": lambda c: regulated_exponent(c, _edge(c) + c.gap),
    "cut_discontinuity": lambda c: (
        c.t * transforms.discontinuity(c.clock, c.kernel, _edge(c) - c.depth, c.given, c.digits)
    ),
    "log_laplace_derivative": _derivative,
    "log_laplace_small_u": lambda c: of_terms(
        *(_cumulant(c, k) * (-c.u) ** k / mp.factorial(k) for k in range(1, int(c.m) + 1))
    ),
    "log_laplace_large_u": _large_u,
    "cumulant": lambda c: _cumulant(c, int(c.m)),
    "levy_density": _levy_density,
    "abscissa": _abscissa,
    "jump_rate": _jump_rate,
    "blumenthal_getoor": _index,
    "self_decomposable": _self_decomposable,
    "gaussian_argument": lambda c: -normal_exponent(c, c.u, c.theta),
    "gaussian_log_laplace": lambda c: of_terms(
        -c.mu * c.t * c.u, c.exponent(-normal_exponent(c, c.u, c.theta))
    ),
    "gaussian_cumulant": lambda c: gaussian_cumulants(
        [mp.mpf(c.cumulant(k)) for k in range(1, int(c.m) + 1)], c.mu * c.t, c.theta
    )[-1],
    "constant_log_laplace": lambda c: of_terms(
        -c.mu * c.t * c.u,
        c.t * normal_exponent(c, c.sigma * c.u, 0),
        c.up(c.kappa1 * c.u),
        c.down(-c.kappa2 * c.u),
    ),
    "constant_cumulant": lambda c: of_terms(
        gaussian_cumulants([c.sigma**2 * c.t] + [0] * (int(c.m) - 1), c.mu * c.t, 0)[-1],
        c.kappa1**c.m * c.up(int(c.m)),
        (-c.kappa2) ** c.m * c.down(int(c.m)),
    ),
    # How the exponent of a mixture of stable clocks grows along the imaginary axis.
    "gaussian_blumenthal_getoor": lambda c: (
        c.index
        * mp.log(abs(normal_exponent(c, mp.mpc(0, 0.5), 0) / normal_exponent(c, mp.mpc(0, 0.25), 0)), 2)
    ),
    "constant_blumenthal_getoor": lambda c: Expected(
        mp.log(mp.exp(c.up * 10 ** (c.digits + 2)) + mp.exp(c.down * 10 ** (c.digits + 2)))
        / 10 ** (c.digits + 2),
        1,
    ),
}
