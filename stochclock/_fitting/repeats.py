"""What no sample can tell about a clock: a parameter that repeats others, and a scale that it lacks.

Both show in the derivatives of the transform: that in a repeated parameter is a combination of the others'.
"""

import math
import warnings
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from .._arrays import Complexes, Floats
from .._evaluators import errors
from .._wording import listed
from .coordinates import Coordinates
from .doubts import collected
from .equations import seed
from .families import Candidate, Domain, Params
from .sample import Moments

_POINTS = np.geomspace(0.03, 20, 12) * np.exp(0.6j)
_STEP = 1e-5
_ROUNDING = 1e-8  # the share of a derivative that a combination of others may miss


def without_repeats(candidate: Candidate) -> Candidate:
    """The candidate with each such parameter held fixed. A warning says so, and another that a scale lacks."""
    repeated, scaled = set(candidate.free), False
    for number in (2, 4):  # a coincidence at one point is no proof
        params = seed(candidate, Moments(0, 1, -1, 1), 1, number)
        with collected(errors.AccuracyWarning), suppress(ValueError, ArithmeticError):
            scaled |= _has_scale(candidate, params)
            repeated &= set(_repeated(candidate, params))
    if repeated == set(candidate.free):  # mu repeats nothing, so the transform could not be had
        return candidate
    if not scaled:
        message = (
            f"no parameter of the clock {candidate.clock} scales it, so the fit depends on the returns' unit"
        )
        warnings.warn(message, stacklevel=4)
    held = {name: _plain_value(candidate.domains[name]) for name in candidate.free if name in repeated}
    if held:
        values = listed(f"{name} = {value:g}" for name, value in held.items())
        message = f"held {values}: the model's other parameters have the same effect, so no sample can tell"
        warnings.warn(f"{message} them apart. Fix another to choose otherwise", stacklevel=4)
    return candidate.holding(held)


def _repeated(candidate: Candidate, params: Params) -> list[str]:
    """The model's own parameters are kept first, and then those of the widest domains."""
    slopes = _slopes(candidate, params, lambda at: candidate.model(at).log_laplace(1j * np.abs(_POINTS)))

    def precedence(name: str) -> tuple[bool, bool]:
        low, high, _ = candidate.domains[name]
        return name in candidate.clock_parameters, math.isfinite(high - low)

    kept: list[str] = []
    for name in sorted(slopes, key=precedence):
        if not _is_combination(slopes[name], [slopes[other] for other in kept]):
            kept.append(name)
    return [name for name in slopes if name not in kept]


def _has_scale(candidate: Candidate, params: Params) -> bool:
    """Whether the clock's parameters, were none fixed, could multiply it by a constant."""
    unfixed = Candidate(candidate.family, "I", 0.0, candidate.c, candidate.package, candidate.clock)
    slopes = _slopes(unfixed, params, lambda at: candidate.model(at).clock.log_laplace(_POINTS))
    exponent = candidate.model(params).clock.log_laplace
    stretch = (exponent(_POINTS * (1 + _STEP)) - exponent(_POINTS / (1 + _STEP))) / np.abs(exponent(_POINTS))
    return _is_combination(
        _parts(stretch), [slopes[name] for name in slopes if name in unfixed.clock_parameters]
    )


def _slopes(
    candidate: Candidate, params: Params, exponent: Callable[[Params], Complexes]
) -> dict[str, Floats]:
    params = params | {"theta": 0.3} | dict(candidate.fixed) if candidate.is_mixture else params
    axes = Coordinates(candidate, params, 1, 1, 1)
    point, size = axes.point(params), np.abs(exponent(params))
    return {
        name: _parts((exponent(axes.params(point + move)) - exponent(axes.params(point - move))) / size)
        for name, move in zip(axes.names, _STEP * np.eye(point.size), strict=True)
    }


def _parts(values: Complexes) -> Floats:
    return np.append(values.real, values.imag)


def _is_combination(slope: Floats, others: list[Floats]) -> bool:
    table = np.column_stack([slope, *others])
    table = table[np.isfinite(table).all(axis=1)]  # an evaluator may not serve every point
    if len(table) <= table.shape[1]:
        raise ArithmeticError("too few values of the transform")
    slope, basis = table[:, 0], table[:, 1:]
    missed = slope - basis @ np.linalg.lstsq(basis, slope, rcond=_ROUNDING)[0]
    return bool(np.linalg.norm(missed) <= _ROUNDING * max(float(np.linalg.norm(slope)), _STEP))


def _plain_value(domain: Domain) -> float:
    middle = (domain.low + domain.high) / 2
    return next(x for x in (1.0, middle, domain.low + 1, domain.high - 1) if domain.holds(x))
