"""Estimators and their like are checked by putting their results back into the cumulants."""

from collections.abc import Callable, Mapping
from typing import Any

from mpmath import mp

from .case import Case, Expected
from .quantities import clock_cumulant, gaussian_cumulants


def _regulated(case: Case, name: str, parameters: Mapping[str, Any], count: int) -> list[Any]:
    clock = case.clocks[name]
    return [clock_cumulant(case, clock, order, parameters) * case.rho(order) for order in range(1, count + 1)]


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
    regulated = _regulated(case, case.module, result, 2)
    return [(regulated[i], Expected(clock_cumulant(case, case.clock, i + 1, case.given))) for i in range(2)]


PUT_BACK: dict[str, Callable[[Case, Mapping[str, Any]], list[tuple[Any, Expected]]]] = {
    "jump_diffusion": lambda case, result: _put_back_jumps(case, result, "poisson"),
    "exponential_jump_diffusion": lambda case, result: _put_back_jumps(case, result, "compound_exponential"),
    "tempered_stable_estimator": _put_back_mixture,
    "preserving_parameters": _put_back_preserving,
}
