"""Estimators and their like are checked by putting their results back into the cumulants."""

from collections.abc import Callable, Mapping
from typing import Any

from mpmath import mp

from derivations import Formula

from .case import Case, Expected
from .gradients import GRADIENTS
from .normal import gaussian_cumulants
from .quantities import clock_cumulant, regulated_exponent


def _regulated(case: Case, values: Mapping[str, Any], count: int) -> list[Any]:
    """An estimator writes clock_<name> for a parameter whose name it has a use of its own for."""
    names = map(str, case.clock.symbols)
    parameters = {name: values[f"clock_{name}" if f"clock_{name}" in values else name] for name in names}
    return [clock_cumulant(case, case.clock, i, parameters) * case.rho(i) for i in range(1, count + 1)]


def _against_sample(case: Case, cumulants: list[Any], drift: Any) -> list[tuple[Any, Expected]]:
    spread = mp.sqrt(case.variance)
    sample = [case.mean, case.variance, case.skewness * spread**3, case.excess_kurtosis * spread**4]
    scales = [abs(drift) + spread, 0, 0 if case.skewness else spread**3, 0]
    return [
        (got, Expected(value, scale)) for got, value, scale in zip(cumulants, sample, scales, strict=True)
    ]


def _put_back_jumps(case: Case, result: Mapping[str, Any]) -> list[tuple[Any, Expected]]:
    jumps = _regulated(case, {**case.given, **result}, 4)
    continuous = [result["mu"], result["sigma"] ** 2, 0, 0]
    model = [case.dt * (continuous[i] + result["direction"] ** (i + 1) * jumps[i]) for i in range(4)]
    return _against_sample(case, model, result["mu"] * case.dt)


def _put_back_mixture(case: Case, result: Mapping[str, Any]) -> list[tuple[Any, Expected]]:
    clock = [case.dt * value for value in _regulated(case, {**case.given, **result}, 4)]
    drift = result["mu"] * case.dt
    return _against_sample(case, gaussian_cumulants(clock, drift, result["theta"]), drift)


def _put_back_preserving(case: Case, result: Mapping[str, Any]) -> list[tuple[Any, Expected]]:
    regulated = _regulated(case, result, 2)
    return [(regulated[i], Expected(clock_cumulant(case, case.clock, i + 1, case.given))) for i in range(2)]


def _put_back_flow(case: Case, at: Mapping[str, Any], largest: Any) -> list[tuple[Any, Expected]]:
    """What flows past a fraction is what the probability below it gains."""
    step = mp.mpf(10) ** -(case.digits + 4)
    with mp.extradps(case.digits):
        growth = case.kernel.largest(case.n + step) / case.kernel.largest(case.n)
        gain = case.kernel.gain_below(largest * at["fraction"], growth, case.n, step, case.digits)
        return [
            (at["flow"] * largest * at["fraction"] / at["slope"], Expected(gain)),
            (at["shrinkage"], Expected((1 - growth) / step, 1)),
        ]


def _put_back_kernel(case: Case, at: Mapping[str, Any]) -> list[tuple[Any, Expected]]:
    """The emitted kernel has a variable of its own, so only the law that it gives V can be compared."""
    smallest, largest = case.kernel.extremes(case.n)
    return [
        (at["largest"], Expected(largest)),
        (at["largest_in_decimals"], Expected(largest)),
        (at["weight"] / at["slope"], Expected(case.kernel.density(largest * at["fraction"], case.n))),
        (at["fraction"] + at["gap"], Expected(mp.one)),
        (at["rise"] + smallest / largest, Expected(at["fraction"])),
        *(_put_back_flow(case, at, largest) if not mp.isnan(at["flow"]) else ()),
    ]


def _put_back_opening(case: Case, at: Mapping[str, Any]) -> list[tuple[Any, Expected]]:
    """It is where the evaluators stop: just within it their value is right, and just beyond it they refuse."""
    return [(at["value"], Expected(regulated_exponent(case, at["u"]))), (at["refused"], Expected(mp.one))]


PUT_BACK: dict[str, Callable[[Case, Mapping[str, Any]], list[tuple[Any, Expected]]]] = {
    "jump_diffusion": _put_back_jumps,
    "exponential_jump_diffusion": _put_back_jumps,
    "tempered_stable_estimator": _put_back_mixture,
    "mixture_estimator": _put_back_mixture,
    "preserving_parameters": _put_back_preserving,
    "opening": _put_back_opening,
    "kernel": _put_back_kernel,
    **GRADIENTS,
}


def unit_cumulants(formula: Formula, case: Case) -> list[Any]:
    """The clock's first four, with 1 for each parameter that the estimator solves for."""
    return _regulated(case, {**case.given, **dict.fromkeys(formula.expression, mp.one)}, 4)


def least_kurtosis(formula: Formula, case: Case) -> Any:
    """The least that the family has at this skewness: that of pure jumps, or of a mixture at its best tilt."""
    clock = unit_cumulants(formula, case)

    def kurtosis(cumulants: list[Any]) -> Any:
        return case.skewness**2 * cumulants[1] * cumulants[3] / cumulants[2] ** 2

    if "direction" in formula.expression:
        return kurtosis(clock)

    def at_tilt(log_tilt: Any) -> Any:
        return kurtosis(gaussian_cumulants(clock, 0, mp.exp(log_tilt) * mp.sqrt(clock[0] / clock[1])))

    best, step = min(map(mp.mpf, range(-3, 25)), key=at_tilt), mp.one
    for _ in range(30):
        step /= 2
        best = min((best - step, best, best + step), key=at_tilt)
    return at_tilt(best)
