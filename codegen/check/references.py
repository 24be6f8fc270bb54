"""The reference for each quantity that a formula may compute. A quantity that is not here cannot be emitted."""

import math
from collections.abc import Callable, Mapping
from functools import cache
from types import SimpleNamespace
from typing import Any, NamedTuple

from mpmath import mp

from derivations import Catalogue, Formula

from . import transforms
from .definitions import DefinedClock, DefinedKernel
from .line_integral import ReferenceFailure, between

_ATTEMPTS = 3


class Expected(NamedTuple):
    """An error is measured against the larger of the value and `scale`."""

    value: Any
    scale: Any = 0


class Case(SimpleNamespace):
    """A formula's arguments as attributes, with what its reference needs."""

    def __init__(
        self, references: "References", formula: Formula, given: Mapping[str, Any], digits: int
    ) -> None:
        super().__init__(**given)
        self._given, self._digits, self._references = given, digits, references
        self._clock = references.clocks.get(formula.module)
        self._kernel = references.kernels.get(given.get("kind", ""))


def _rho(case: Case, order: Any) -> Any:
    return case._references.rho(order, case.n, case.kind, case._digits)


def _clock_cumulant(case: Case, clock: DefinedClock, order: int, given: Mapping[str, Any]) -> Any:
    if clock.density(given) or clock.atoms(given):
        return clock.against_measure(lambda size: size**order, given, case._digits)
    step = clock.scale(given) * mp.mpf(10) ** -case._digits
    with mp.extradps(case._digits * order):
        exponent = clock.exponent(given)
        terms = (
            (-1) ** i * mp.binomial(order, i) * exponent((i - mp.mpf(order) / 2) * step)
            for i in range(order + 1)
        )
        return mp.fsum(terms) / step**order


def _transform(case: Case, point: Any) -> Any:
    return case.t * transforms.log_laplace(case._clock, case._kernel, point, case._given, case._digits)


def _laplace(case: Case) -> Expected:
    """The exponential turns an error in the exponent into a relative one."""
    exponent = _transform(case, case.u)
    return Expected(mp.exp(exponent), abs(mp.exp(exponent) * exponent))


def _abscissa(case: Case) -> Any:
    """Where the base exponent stops being a positive number, by bisection."""
    exponent, scale = case._clock.exponent(case._given), case._clock.scale(case._given)

    def finite_at(depth: Any) -> bool:
        value = exponent(-depth)
        return bool(not value.imag and value.real > 0)

    low, high = scale * 0.6, scale * 1.001
    if finite_at(high) and finite_at(50 * high):
        return mp.ninf
    while high - low > scale * mp.mpf(10) ** -(case._digits + 2):
        low, high = ((low + high) / 2, high) if finite_at((low + high) / 2) else (low, (low + high) / 2)
    return -low / case._kernel.largest(case.n)


def _edge(case: Case) -> Any:
    return -case._clock.scale(case._given) / case._kernel.largest(case.n)


def _levy_density(case: Case) -> Any:
    density = case._clock.density(case._given)
    atoms = case._clock.atoms(case._given)
    if atoms:
        return mp.fsum(rate / size * case._kernel.density(case.z / size, case.n) for size, rate in atoms)
    if density is None:
        smallest = case.z / case._kernel.largest(case.n)
        density = case._clock.density_from_cut(case._given, smallest, case._digits)
    return case._kernel.mean(lambda v: density(case.z / v) / v if v else v, case.n, case._digits)


def _growth(case: Case) -> list[Any]:
    """-psi at three huge points, each twice the last."""
    huge = case._clock.scale(case._given) * mp.mpf(10) ** (20 * case._digits)
    with mp.extradps(case._digits):
        return [-case._clock.exponent(case._given)(huge * 2**i) for i in range(3)]


def _jump_rate(case: Case) -> Any:
    first, second, _ = _growth(case)
    return first if second - first < first * mp.mpf(10) ** -case._digits else mp.inf


def _index(case: Case) -> Expected:
    first, second, third = _growth(case)
    return Expected(
        mp.log((third - second) / (second - first), 2) if _jump_rate(case) == mp.inf else mp.zero, 1
    )


def _factor(case: Case, order: int, preserving: bool) -> Any:
    growth = {i: _rho(case, i) for i in (1, 2, order)}
    if preserving:
        size = growth[1] / growth[2]
        growth = {i: value * size**i / (growth[1] * size) for i, value in growth.items()}
    return growth[order] / mp.sqrt(growth[2]) ** order


def _normal_exponent(case: Case, point: Any, tilt: Any) -> Any:
    """log E[exp(-point (tilt + N))] for a standard normal N, from a small fraction of the point."""
    shrink = max(1, abs(point))
    reach = int(2.2 * mp.sqrt(case._digits)) + 3
    marks = [mp.mpf(mark) for mark in range(-reach, reach + 2, 2)]
    small = abs(point / shrink) ** 2 or 1
    excess = between(
        lambda y: 2 * mp.sinh(point / shrink * y / 2) ** 2 * mp.npdf(y), marks, small, case._digits
    )
    return shrink**2 * mp.log1p(excess) - point * tilt


def gaussian_cumulants(clock: list[Any], drift: Any, tilt: Any) -> list[Any]:
    """From the clock's, by substituting tilt s + s**2 / 2 into its series."""
    order = len(clock)
    series, power = [0, drift] + [0] * (order - 1), [mp.one] + [0] * order
    for count, cumulant in enumerate(clock, 1):
        power = [0] + [
            (tilt * power[i - 1] + (power[i - 2] / 2 if i > 1 else 0)) / count for i in range(1, order + 1)
        ]
        series = [term + cumulant * more for term, more in zip(series, power, strict=True)]
    return [term * mp.factorial(i) for i, term in enumerate(series)][1:]


def _sum(*terms: Any) -> Expected:
    return Expected(mp.fsum(terms), max(map(abs, terms)))


QUANTITIES: dict[str, Callable[[Case], Any]] = {
    "rho": lambda c: _rho(c, c.m),
    "log_rho": lambda c: Expected(mp.log(_rho(c, c.m)), 1),
    "skewness_factor": lambda c: _factor(c, 3, False),
    "kurtosis_factor": lambda c: _factor(c, 4, False),
    "preserving_skewness_factor": lambda c: _factor(c, 3, True),
    "preserving_kurtosis_factor": lambda c: _factor(c, 4, True),
    "largest_multiplier": lambda c: c._kernel.largest(c.n),
    "multiplier_density": lambda c: c._kernel.density(c.v, c.n),
    "multiplier_quantile": lambda c: c._kernel.quantile(c.p, c.n, c._digits),
    "average": lambda c: c._kernel.mean(c.function, c.n, c._digits),
    "general_log_laplace": lambda c: c.t * c._kernel.mean(lambda v: c.exponent(c.u * v), c.n, c._digits),
    "general_levy_density": lambda c: c._kernel.mean(
        lambda v: c.density(c.z / v) / v if v else v, c.n, c._digits
    ),
    "log_laplace": lambda c: _transform(c, c.u),
    "laplace": _laplace,
    "shifted_log_laplace": lambda c: _transform(c, _edge(c) + c.gap),
    "cut_discontinuity": lambda c: (
        c.t * transforms.discontinuity(c._clock, c._kernel, _edge(c) - c.depth, c._given, c._digits)
    ),
    "cumulant": lambda c: c.t * _clock_cumulant(c, c._clock, int(c.m), c._given) * _rho(c, c.m),
    "levy_density": _levy_density,
    "abscissa": _abscissa,
    "jump_rate": _jump_rate,
    "blumenthal_getoor": _index,
    "gaussian_argument": lambda c: -_normal_exponent(c, c.u, c.theta),
    "gaussian_log_laplace": lambda c: _sum(-c.mu * c.t * c.u, c.exponent(-_normal_exponent(c, c.u, c.theta))),
    "gaussian_cumulant": lambda c: gaussian_cumulants(
        [mp.mpf(c.cumulant(k)) for k in range(1, int(c.m) + 1)], c.mu * c.t, c.theta
    )[-1],
    "constant_log_laplace": lambda c: _sum(
        -c.mu * c.t * c.u,
        c.t * _normal_exponent(c, c.sigma * c.u, 0),
        c.up(c.kappa1 * c.u),
        c.down(-c.kappa2 * c.u),
    ),
    "constant_cumulant": lambda c: _sum(
        gaussian_cumulants([c.sigma**2 * c.t] + [0] * (int(c.m) - 1), c.mu * c.t, 0)[-1],
        c.kappa1**c.m * c.up(int(c.m)),
        (-c.kappa2) ** c.m * c.down(int(c.m)),
    ),
    # How the exponent of a mixture of stable clocks grows along the imaginary axis.
    "gaussian_blumenthal_getoor": lambda c: (
        c.index
        * mp.log(abs(_normal_exponent(c, mp.mpc(0, 0.5), 0) / _normal_exponent(c, mp.mpc(0, 0.25), 0)), 2)
    ),
    "constant_blumenthal_getoor": lambda c: Expected(
        mp.log(mp.exp(c.up * 10 ** (c._digits + 2)) + mp.exp(c.down * 10 ** (c._digits + 2)))
        / 10 ** (c._digits + 2),
        1,
    ),
}


def _regulated(case: Case, name: str, parameters: Mapping[str, Any], count: int) -> list[Any]:
    clock = case._references.clocks[name]
    return [
        _clock_cumulant(case, clock, order, parameters) * _rho(case, order) for order in range(1, count + 1)
    ]


def _against_sample(case: Case, cumulants: list[Any], drift: Any) -> list[tuple[Any, Expected]]:
    spread = mp.sqrt(case.variance)
    sample = [case.mean, case.variance, case.skewness * spread**3, case.excess_kurtosis * spread**4]
    scales = [abs(drift) + spread, 0, 0 if case.skewness else spread**3, 0]
    return [
        (got, Expected(value, scale)) for got, value, scale in zip(cumulants, sample, scales, strict=True)
    ]


def _put_back_jumps(case: Case, result: Mapping[str, Any], name: str) -> list[tuple[Any, Expected]]:
    jumps = _regulated(case, name, result, 4)
    continuous = [result["mu"], result["sigma"] ** 2, 0, 0]
    model = [case.dt * (continuous[i] + result["direction"] ** (i + 1) * jumps[i]) for i in range(4)]
    return _against_sample(case, model, result["mu"] * case.dt)


def _put_back_mixture(case: Case, result: Mapping[str, Any]) -> list[tuple[Any, Expected]]:
    clock = [case.dt * value for value in _regulated(case, "tempered_stable", {**result, "c": case.c}, 4)]
    drift = result["mu"] * case.dt
    return _against_sample(case, gaussian_cumulants(clock, drift, result["theta"]), drift)


def _put_back_preserving(case: Case, result: Mapping[str, Any]) -> list[tuple[Any, Expected]]:
    regulated = _regulated(case, case._clock.clock.name, result, 2)
    return [
        (regulated[i], Expected(_clock_cumulant(case, case._clock, i + 1, case._given))) for i in range(2)
    ]


# These are checked by putting their results back into the cumulants.
PUT_BACK: dict[str, Callable[[Case, Mapping[str, Any]], list[tuple[Any, Expected]]]] = {
    "jump_diffusion": lambda case, result: _put_back_jumps(case, result, "poisson"),
    "exponential_jump_diffusion": lambda case, result: _put_back_jumps(case, result, "compound_exponential"),
    "tempered_stable_estimator": _put_back_mixture,
    "preserving_parameters": _put_back_preserving,
}


def error_of(value: Any, expected: Expected) -> Any:
    if value == expected.value:
        return mp.zero
    scale = max(abs(expected.value), expected.scale)
    return (
        abs(value - expected.value) / scale if scale and mp.isfinite(value) and mp.isfinite(scale) else mp.inf
    )


class References:
    def __init__(self, catalogue: Catalogue) -> None:
        self.kernels = {kind: DefinedKernel(each) for kind, each in catalogue.multipliers.items()}
        self.clocks = {name: DefinedClock(each) for name, each in catalogue.clocks.items()}
        self.rho = cache(self._rho)

    def _rho(self, order: Any, degree: Any, kind: str, digits: int) -> Any:
        with mp.workdps(digits + 30):
            return self.kernels[kind].mean(lambda v: v**order, mp.mpf(degree), digits)

    def value(self, formula: Formula, arguments: Mapping[str, Any], digits: int) -> Expected:
        def once(case: Case) -> list[tuple[Any, Expected]]:
            found = QUANTITIES[formula.quantity](case)
            expected = found if isinstance(found, Expected) else Expected(found)
            return [(expected.value, expected)]

        return self._at_two_precisions(once, formula, arguments, digits)[0][1]

    def put_back(
        self, formula: Formula, arguments: Mapping[str, Any], result: Any, digits: int
    ) -> list[tuple[Any, Expected]]:
        """The cumulants that `result` gives, each beside the one that it should give."""
        fields = {name: mp.mpmathify(value) for name, value in result._asdict().items()}
        return self._at_two_precisions(
            lambda case: PUT_BACK[formula.quantity](case, fields), formula, arguments, digits
        )

    def _at_two_precisions(
        self,
        compute: Callable[[Case], list[tuple[Any, Expected]]],
        formula: Formula,
        arguments: Mapping[str, Any],
        digits: int,
    ) -> list[tuple[Any, Expected]]:
        """The higher of two precisions that agree to `digits`; on cancellation, the precisions rise."""
        fixed = {name: value[0] if name == "kind" else value for name, value in formula.fixed.items()}

        def at(precision: int) -> list[tuple[Any, Expected]]:
            with mp.workdps(2 * precision):
                given = {
                    k: v if isinstance(v, str) or callable(v) else mp.mpmathify(v)
                    for k, v in ({"t": 1} | fixed | dict(arguments)).items()
                }
            sizes = [
                abs(mp.mag(value))
                for value in given.values()
                if isinstance(value, mp.mpf | mp.mpc) and mp.isnormal(value)
            ]
            spare = 15 + sum(sizes) // 3 + int(given.get("n", 0)) // 2
            with mp.workdps(
                precision + 30 * math.ceil(spare / 30)
            ):  # in steps, so that cached nodes are met again
                return compute(Case(self, formula, given, precision))

        precision = digits + 3
        before = at(precision)
        for attempt in range(_ATTEMPTS):
            precision += 5 * 3**attempt
            after = at(precision)
            with mp.workdps(precision):
                pairs = zip(before, after, strict=True)
                if all(
                    error_of(old, Expected(new, e.scale)) <= mp.mpf(10) ** -digits
                    for (old, _), (new, e) in pairs
                ):
                    return after
            before = after
        raise ReferenceFailure("the reference differs between two precisions")
