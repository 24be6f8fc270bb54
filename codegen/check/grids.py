"""The points at which a formula is checked: each argument runs through values that span its domain."""

import cmath
import random
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import cycle
from typing import Any

import sympy as sp
from mpmath import mp

from derivations import Formula
from derivations.records import Argument

from .definitions import DefinedClock
from .multivariate import OF_ASSETS
from .numerical import NumericalClock
from .put_back import unit_cumulants
from .references import References

# Points in units of the distance to the branch point.
_ON_CUT_PLANE = (
    *(0, 1e-12, 1e-12j, 0.4, -0.45 + 0.2j, -0.999, 0.9j, 3.0, -2.5 - 1j, 60 - 25j, 700.0),
    *(cmath.rect(1e5, 2.8), 1e12, -1e12j, -0.999 + 0.001j),
)
_UP_A_LINE = (-0.5 + 130j, -0.5 + 1e6j)
_ENTIRE = (
    0,
    1e-12,
    1e-12j,
    0.4,
    -0.45 + 0.2j,
    -30.0,
    2.5j,
    3.0,
    -2.5 - 9j,
    60 - 25j,
    700.0,
    -20 + 90j,
    1e12,
    1e12j,
)
_RELATIVE: dict[str, Sequence[Any]] = {
    "gap": (1e-20, 1e-9j, -1e-3 + 1e-3j, 0.5, 3 - 40j, 1e100),
    "depth": (1e-12, 1e-3, 0.25, 7.0, 1e4, 1e12),
    "z": (1e-12, 1e-4, 0.03, 0.9, 2.03, 11.3, 45.7, 503.0),  # off the sizes of atoms
    "v": (-1.0, 1e-12, 1e-4, 0.03, 0.5, 0.9, 0.99, 2.0),
}
_LISTED: dict[str, Sequence[Any]] = {
    "n": (0, 1e-9, 0.3, 1, 1, 2, 2, 3.7, 5, 12.5, 20, 100),
    "m": (0, 1, 2, 2.5, 3, 4, 7, 40, 200, 1000),
    "t": (1, 1, 1 / 256, 30.0),
    "p": (0, 1e-12, 0.1, 0.5, 0.8, 1 - 1e-9, 1),
    "u": (0, 1e-12, 0.4, -0.7, 0.9j, 1.5 - 2j, 1e6j),
    "z": (1e-9, 0.03, 0.9, 45.0),
    "mean": (-0.02, 0.0, 0.0038),
    "variance": (1e-8, 0.00048, 2.0),
    "skewness": (-4.07, -0.86, 0.0, 1e-9, 0.3, 11.0),
    "excess_kurtosis": (1.0001, 1.5, 40.0),  # times the least that is sure to have a solution
    "dt": (1e-5, 1 / 252, 1.0),
}
# An expansion is checked at points that suit it; at large u, where it has converged.
_OF_QUANTITY: dict[str, dict[str, Sequence[Any]]] = {
    "log_laplace_small_u": {"u": (0, 1e-12j, 0.4, -0.45 + 0.2j, -7.0, 60 - 25j), "m": (1, 2, 3, 4, 7)},
    "log_laplace_large_u": {"u": (130 + 50j, 700.0, 1e12, cmath.rect(1e5, -1.5)), "m": (40, 41, 100)},
}
_OTHER = ("down", "second", "inner")  # functions that come beside another
_OF_COMPOSITIONS: dict[str, Sequence[Any]] = {
    "d": (1, 2, 3, 5),
    "H": (0.02, 0.6, 1, 3),
    "s": (0, 0, 1e-12, 0.3, 0.9, 1 - 2**-30, 1),  # times t
}
# For a clock as the driver, u and v are in units of its scale.
_OF_ORNSTEIN_UHLENBECK: dict[str, Sequence[Any]] = {
    "u": (0, 1e-12, 1e-12j, 0.4, -0.45 + 0.2j, 0.9j, 60 - 25j, cmath.rect(1e5, 2.8), 1e30j),
    "v": (0, 0, 1e-12, -0.6, 0.3 - 2j, 45j),
    "speed": (1e-5, 0.3, 1.7, 300.0),
    "start": (0, 0, 0.04, 1.5),
    "t": (0, 1e-3, 1e-3, 0.4, 1, 30.0, 30.0),
    "m": (0, 1, 1, 2, 3, 4, 40),
    "k": (0, 0, 1, 2, 7),
}
# A gradient is several integrals, so it gets fewer points. They share their quadrature with the transform's.
_OF_GRADIENTS: dict[str, dict[str, Sequence[Any]]] = {
    "log_laplace_gradient": {
        "u": (1e-12j, 0.4, -0.45 + 0.2j, -2.5 - 1j),
        "n": (0, 0, 0.3, 1, 2, 3.7),
    },
    "ou_log_laplace_gradient": {
        "u": (0, 1e-12j, 0.4, -0.45 + 0.2j, 0.9j, 60 - 25j),
        "v": (0, 1e-12, -0.6, 0.3 + 2j),
        "speed": (1e-5, 0.3, 1.7),
        "t": (0, 1e-3, 0.4, 1, 1, 8.0),
    },
    # On segments that keep clear of the pole, in units of its distance.
    "ou_log_laplace_n0_gradient": {
        "u": (0, 1e-12j, 0.4, 0.9j, 60 - 25j),
        "v": (0, 1e-12, -0.6, 0.3 + 2j),
        "speed": (1e-5, 0.3, 1.7),
        "t": (0, 1e-3, 0.4, 1, 1),
    },
}
_OF_DENSITIES: dict[str, Sequence[Any]] = {
    "x": (-45.0, -0.7, -1e-6, 1e-8, 1e-4, 0.03, 0.9, 11.3, 503.0),
    "t": (1 / 256, 1, 5.0),
}
_LARGE_ON_CUT_PLANE = (cmath.rect(1e5, 2.8), -9 - 4j)
_ENOUGH = {"log_laplace": 30, "levy_density": 18, "cumulant": 15}
_FEWEST = 9
_OF_A_SAMPLE = ("mean", "variance", "skewness", "excess_kurtosis", "dt")
# Of a domain. No two parameters get the same, and none a round value, at which a formula may be 0 / 0.
_SHARES = (0.4531, 0.7391, 0.6217, 0.3049, 0.5519, 0.3571, 0.8069, 0.4093, 0.6983)
# Values at which nothing vanishes, cancels or is 1: the first that is in the domain.
_PLAIN: dict[str, Sequence[Any]] = {
    "u": [0.24 + 0.32j],
    "z": [0.9],
    "v": [0.4],
    "n": [3.7, 4],
    "m": [3],
    "t": [30.0],
}
_PLAIN |= {"s": [0.4], "H": [0.6], "k": [2], "d": [3]}
_PLAIN |= {"gap": [0.24 + 0.32j], "skewness": [-0.86], "excess_kurtosis": [1.5]}


def _exponent(u: Any) -> Any:
    return -3 * u / (4 + u)


def _density(z: Any) -> Any:
    return 1 / (z * (1 + z) ** 3)


def _cumulant(order: int) -> Any:
    return order + 2


def _other_cumulant(order: int) -> Any:
    return order * order


def _other_exponent(u: Any) -> Any:
    return -5 * u / (7 + u)


def _driver(u: Any) -> Any:
    """With a cut from -1."""
    return -3 * u / (1 + (1 + u) ** 0.5)


def _joint_cumulant(first: int, second: int) -> Any:
    return first + 3 * second + 1


def _joint_exponent(u: Any, v: Any) -> Any:
    return _exponent(u) + _other_exponent(u / 2 + v)


def _gradient(u: Any) -> dict[str, Any]:
    """p is the place of the pole."""
    return {"value": _exponent(u), "u": -12 / (4 + u) ** 2, "p": 3 * u / (4 + u) ** 2}


def _other_gradient(u: Any) -> dict[str, Any]:
    return {"value": _other_exponent(u), "u": -35 / (7 + u) ** 2, "p": 5 * u / (7 + u) ** 2}


def _joint_gradient(u: Any, v: Any) -> dict[str, Any]:
    first, second = _gradient(u), _other_gradient(u / 2 + v)
    return {
        "value": _joint_exponent(u, v),
        "u": first["u"] + second["u"] / 2,
        "v": second["u"],
        "p": second["p"],
    }


def _function(formula: Formula, name: str) -> Any:
    if name in OF_ASSETS:
        return OF_ASSETS[name]
    if formula.name.endswith("_gradient"):
        return (
            _joint_gradient
            if name == "joint"
            else _other_gradient
            if name in (*_OTHER, "driver")
            else _gradient
        )
    if "cumulant" in formula.name:
        return _other_cumulant if name in _OTHER else _joint_cumulant if name == "joint" else _cumulant
    others = dict.fromkeys(_OTHER, _other_exponent)
    return {"density": _density, "driver": _driver, "joint": _joint_exponent, **others}.get(name, _exponent)


def _has_measure(clock: DefinedClock) -> bool:
    if isinstance(clock, NumericalClock):
        return bool(clock.form.pieces)
    return clock.clock.density is not None or bool(clock.clock.definition.atoms)


def _spanning(domain: sp.Interval) -> list[float]:
    low, high = float(domain.start), float(domain.end)
    if domain.measure.is_finite:
        return [low + (high - low) * share for share in (0, 2**-30, 0.25, 0.5, 0.7, 0.999, 1)]
    steps = [0, 0.02, 0.75, 3, 160]
    if domain == sp.S.Reals:
        return [-2.5, -0.3, 0, 1.25]
    return [low + step for step in steps] if domain.start.is_finite else [high - step for step in steps]


def _with_values(kind: str, references: References) -> list[str]:
    """Each of the kernel's own parameters runs through its domain. The ordinary values come last."""
    kernels = references.kernels
    spans = (
        kernels.spelled(kind, {name: value})
        for name, domain in kernels.domains(kind)
        for value in _spanning(domain)
        if sp.Rational(value) in domain
    )
    return [*spans, kernels.spelled(kind)]


def _candidates(formula: Formula, argument: Argument, references: References) -> Sequence[Any]:
    name, domain = argument.name, argument.domain
    clock = references.clocks.get(formula.module)
    own = list(map(str, clock.symbols)) if clock else []
    if domain is None:
        return [_function(formula, name)]
    if isinstance(domain, tuple):
        return [kind for name in domain for kind in _with_values(name, references)]
    if name in (listed := _OF_GRADIENTS.get(formula.quantity, {})) and name not in own:
        far = (-0.99, 1e12) if clock and clock.clock.form.branched else (-30.0, 700.0)
        return [*listed[name], *(far if "n" in listed and name == "u" else ())]
    if formula.quantity.startswith("ou_") and name in _OF_ORNSTEIN_UHLENBECK and name not in own:
        return _OF_ORNSTEIN_UHLENBECK[name]
    if not (clock or formula.clock) and name in _OF_COMPOSITIONS:
        return _OF_COMPOSITIONS[name]
    if formula.quantity.endswith("log_density") and name in _OF_DENSITIES:
        return [value for value in _OF_DENSITIES[name] if sp.Rational(value) in domain]
    if clock and name in _OF_QUANTITY.get(formula.quantity, ()):
        more = name == "u" and formula.quantity == "log_laplace_large_u" and clock.clock.form.branched
        return [*_OF_QUANTITY[formula.quantity][name], *_LARGE_ON_CUT_PLANE * more]
    if isinstance(clock, NumericalClock) and name == "n":
        # Such a transform takes long at n = 100, which is beyond what NumPy promises.
        degrees = _LISTED[name][: -1 if not clock.form.powers and "laplace" in formula.name else None]
        return (0,) if formula.name == "opening" else degrees
    if isinstance(clock, NumericalClock) and name == "u":
        return [*_ON_CUT_PLANE, *_UP_A_LINE, *[-20 + 90j] * (clock.form.largest_jump is not None)]
    if clock and name == "u":
        if clock.clock.form.branched:
            return _ON_CUT_PLANE
        # Doubles keep so large a phase only if it is periodic, and the reference only if atoms are the cause.
        return _ENTIRE if clock.clock.definition.atoms and clock.clock.form.periodic else _ENTIRE[:-1]
    owner = references.clocks.get(formula.clock)
    is_parameter = name in own or (owner and name in map(str, owner.symbols) and name not in _OF_A_SAMPLE)
    if name == "z" and clock and not _has_measure(clock):
        return _RELATIVE[name][:-1]  # further out the density from the cut warns that it loses digits
    if name in _RELATIVE and not is_parameter and (clock or name == "v"):
        return _RELATIVE[name]
    values = list(_LISTED[name] if name in _LISTED and not is_parameter else _spanning(domain))
    if name == "m" and formula.quantity == "log_laplace_derivative":
        values.append(domain[-1])
    if name == "m" and (formula.module in ("exact", "mixtures") or (clock and not _has_measure(clock))):
        values = [value for value in values if value <= (7 if clock else 40)]
    if name == "n" and clock and clock.clock.definition.atoms and formula.quantity == "levy_density":
        values.remove(0)
    if name == "n" and clock and clock.clock.density is None and formula.quantity == "levy_density":
        values.remove(100)  # a double integral, and at hundreds of digits for type III
    if name == "skewness" and "direction" in formula.expression:
        values.remove(0)
    return [value for value in values if sp.Rational(value) in domain] if domain != sp.S.Complexes else values


def _shuffled_rounds(values: Sequence[Any], seed: str) -> Iterator[Any]:
    """Every value once, in some order, and then again in another."""
    generator = random.Random(seed)
    while True:
        yield from sorted(values, key=lambda _: generator.random())  # random() is stable across Pythons


def grid(
    formula: Formula, references: References, thoroughness: float = 1, seed: int = 0
) -> list[dict[str, Any]]:
    """At thoroughness 1 and above, every listed value of every argument occurs."""
    candidates = {a.name: _candidates(formula, a, references) for a in formula.arguments}
    clock = references.clocks.get(formula.module)
    is_numerical = isinstance(clock, NumericalClock)
    costly = clock is not None and (is_numerical or clock.clock.exponent.has(sp.besselk))
    # The transforms of such a clock meet at the same points, where one integral serves them all.
    owner = formula.module if is_numerical and "u" in candidates else formula.id
    main = (formula.name == formula.quantity or formula.module == "estimators") and not costly
    count = max(
        _FEWEST * (formula.quantity not in _OF_GRADIENTS),
        _ENOUGH.get(formula.quantity, 0) * main,
        *map(len, candidates.values()),
    )
    streams = {
        name: _shuffled_rounds(values, f"{seed} {owner} {name}") for name, values in candidates.items()
    }
    points = (
        {name: next(stream) for name, stream in streams.items()}
        for _ in range(max(1, round(count * thoroughness)))
    )
    return [in_units(formula, point, references) for point in points]


def _inside(domain: sp.Interval, share: float) -> float:
    low, high = float(domain.start), float(domain.end)
    if domain.measure.is_finite:
        return low + (high - low) * share
    step = share / (1 - share)
    return step if domain == sp.S.Reals else low + step if domain.start.is_finite else high - step


def plain_point(formula: Formula, references: References, values: Mapping[str, Any]) -> dict[str, Any]:
    """An ordinary point, not yet in units, with those of `values` that are arguments."""
    clock, point = references.clocks.get(formula.module), {}
    for argument in formula.arguments:
        name, domain = argument.name, argument.domain
        if name in values:
            point[name] = values[name]
        elif domain is None or isinstance(domain, tuple):
            point[name] = _candidates(formula, argument, references)[-1]
        else:
            listed = () if clock and name in map(str, clock.symbols) else _PLAIN.get(name, ())
            listed = (
                _OF_QUANTITY[formula.quantity].get(name, listed)
                if formula.quantity.endswith("large_u")
                else listed
            )
            allowed = [value for value in listed if domain == sp.S.Complexes or sp.Rational(value) in domain]
            point[name] = allowed[0] if allowed else _inside(domain, _SHARES[len(point) % len(_SHARES)])
    return point


def parameter_points(clock: DefinedClock) -> Iterator[dict[str, float]]:
    """An ordinary point, another, and the first with each parameter at each closed end of its domain."""
    domains = {symbol.name: domain for symbol, domain in clock.clock.definition.parameters.items()}
    plain, other = (
        {name: _inside(domains[name], share) for name, share in zip(domains, cycle(shares), strict=False)}
        for shares in (_SHARES[1:], _SHARES[::-1])
    )
    yield from (plain, other)
    for name, domain in domains.items():
        yield from (plain | {name: float(end)} for end in domain.args[:2] if end in domain)


def in_units(formula: Formula, point: dict[str, Any], references: References) -> dict[str, Any]:
    """Scale u, z and their like to the clock, and the kurtosis to where there is a solution."""
    given: dict[str, Any] = {
        name: value[0] if name == "kind" else float(value) for name, value in formula.fixed.items()
    } | point
    clock, kernel = references.clocks.get(formula.module), None
    if "kind" in given:
        kernel = references.kernels[kind := references.kernels.spelled(given["kind"], given)]
        point |= {"kind": kind} if "kind" in point else {}
    if formula.name.startswith("sato_") and {"s", "t"} <= point.keys():
        point["s"] *= point["t"]
    if clock and formula.quantity.startswith("ou_"):
        scale = float(clock.scale({name: mp.mpf(given[name]) for name in map(str, clock.symbols)}))
        point |= {name: point[name] * scale for name in "uv"}
    if kernel is None:
        return point
    with mp.workdps(30):
        largest = kernel.largest(mp.mpf(given["n"]))
        if formula.module == "estimators":
            _, second, third, fourth = references.once(partial(unit_cumulants, formula), formula, point, 15)
            point["excess_kurtosis"] *= float(second * fourth / third**2) * max(given["skewness"] ** 2, 0.01)
        elif clock:
            numbers = {name: mp.mpf(given[name]) for name in map(str, clock.symbols)}
            if not point.keys() & {"u", "gap", "depth", "z"}:
                return point
            if isinstance(clock, NumericalClock) and "u" in point:
                point["u"] = clock.served(point["u"], numbers)
            reach = float(clock.scale(numbers) / largest)
            for name in point.keys() & {"u", "gap", "depth", "z"}:
                point[name] = point[name] / reach if name == "z" else point[name] * reach
        elif "v" in point:
            point["v"] *= float(largest)
    return point
