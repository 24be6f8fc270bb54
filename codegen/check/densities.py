"""References for the closed densities: the transform of the definition, inverted along a curve through its saddle."""

from collections.abc import Callable
from functools import partial
from typing import Any

from mpmath import mp

from derivations import paper

from .case import Case, Expected
from .line_integral import Function, ReferenceFailure

_MOST_NODES = 50_000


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
    level, small = height(z).real, room * mp.mpf(10) ** -12
    bend = (height(z + small) + height(z - small) - 2 * level).real / small**2
    width, turn = min(room, 1 / mp.sqrt(bend)), mp.expjpi(-mp.sign(case.x) / 8)
    # Along a hyperbola the trapezoid rule's error falls like exp(-2 / step).
    step, total = mp.mpf(0.8) / (case.digits + 3), mp.zero
    for node in range(_MOST_NODES):
        rise = mp.exp(node * step) * turn
        w = width * (0.5j * (rise - 1 / rise) + turn.imag)
        total += (term := 0.5j * (rise + 1 / rise) * mp.exp(height(z + w) - level) / (1 if node else 2))
        if abs(term) < mp.mpf(10) ** -(case.digits + 3) * abs(total):
            break
    else:
        raise ReferenceFailure("the inversion integral does not die away")
    value = level + mp.log(width * step * total.imag / mp.pi)
    return Expected(value, 1 + abs(case.t * exponent(scale)) + reach * abs(case.x))


def _least(function: Function) -> Any:
    """Where a function with one dip is least."""
    best, step = mp.zero, mp.mpf(32)
    for _ in range(28):
        best, step = min((best - step, best, best + step), key=function), step / 2
    return best


DENSITIES: dict[str, Callable[[Case], Any]] = {
    f"{name}_{'mixture_' * is_mixture}log_density": partial(_log_density, name, is_mixture)
    for name in paper.TEMPERED_STABLE.special_cases
    for is_mixture in (False, True)
}
