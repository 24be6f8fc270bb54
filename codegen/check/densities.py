"""References for the closed densities: the transform of the definition, inverted along a ray from its saddle."""

from collections.abc import Callable
from functools import partial
from typing import Any

from mpmath import mp

from derivations import paper

from .case import Case, Expected
from .line_integral import Function, over_line


def _log_density(name: str, is_mixture: bool, case: Case) -> Expected:
    """An error counts against the terms of a closed form: the clock's shape, and the rate of decay times x."""
    special = case.clock.clock.definition.special_cases[name]
    given = {**case.given, **{symbol.name: mp.mpf(value.p) / value.q for symbol, value in special.items()}}
    exponent, scale = case.clock.exponent(given), case.clock.scale(given)
    # The interval of real z in which E[exp(z X)] is finite, by a variable that runs over the whole line.
    reach = mp.sqrt(case.theta**2 + 2 * scale) if is_mixture else scale

    def crossing(r: Any) -> tuple[Any, Any]:
        """A real z, and about its distance from the cuts."""
        if is_mixture:
            return reach * mp.tanh(r) - case.theta, reach / mp.cosh(r) ** 2
        return scale - scale * mp.exp(r), scale * mp.exp(r)

    def height(z: Any) -> Any:
        return case.t * exponent(-case.theta * z - z * z / 2 if is_mixture else -z) - z * case.x

    z, room = crossing(_least(lambda r: height(crossing(r)[0]).real - mp.log(crossing(r)[1])))
    level, direction = height(z).real, mp.expjpi(mp.mpf(4 - mp.sign(case.x)) / 8)
    width = min(room, 1 / abs(case.x)) if case.x else room

    def integrand(r: Any) -> Any:
        w = width * mp.exp(r) * direction
        return w * mp.exp(height(z + w) - level)

    value = level + mp.log(over_line(integrand, case.digits).imag / mp.pi)
    return Expected(value, 1 + abs(case.t * exponent(scale)) + reach * abs(case.x))


def _least(function: Function) -> Any:
    """Roughly where a function with one dip is least."""
    best, step = mp.zero, mp.mpf(16)
    for _ in range(11):
        best, step = min((best - step, best, best + step), key=function), step / 2
    return best


DENSITIES: dict[str, Callable[[Case], Any]] = {
    f"{name}_{'mixture_' * is_mixture}log_density": partial(_log_density, name, is_mixture)
    for name in paper.TEMPERED_STABLE.special_cases
    for is_mixture in (False, True)
}
