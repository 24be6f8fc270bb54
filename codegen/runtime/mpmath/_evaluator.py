"""Argument checks and guard digits for mpmath evaluators."""

from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational
from typing import Any, TypeAlias

import mpmath

from .._domains import (
    ComplexPoints,
    Domain,
    F,
    Flags,
    Functions,
    Integers,
    Interval,
    OneOf,
    checked_by,
    refusal,
)
from .._partials import is_gradient
from ._precision import bridged, moved, mp, setting, state

# In: int, float, complex, str, Fraction, Decimal, mpf or mpc. Out: mpf or mpc. mpmath has no type for these.
Numeric: TypeAlias = Any

MOST_DIGITS = 500
_WIDEST_MAGNITUDE = 1400  # in bits, either way: every double, and no number that would take hours
_LONGEST_TEXT = 4000
_GUARD = 64


def wanted_bits() -> int:
    """The precision of the outermost call, which an approximation has to reach; mp.prec holds guard bits too."""
    return int(state.wanted_bits or mp.prec)


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise TypeError
    if isinstance(value, Integral):
        return mp.mpf(int(value))
    if isinstance(value, Rational):
        return mp.mpf(int(value.numerator)) / int(value.denominator)
    if isinstance(value, str | Decimal):
        text = str(value).replace(" ", "").lower()
        if len(text) > _LONGEST_TEXT:
            raise ValueError
        return _number(Fraction(text)) if "/" in text else mp.mpmathify(text)
    return +mp.mpmathify(moved(value, mp))


def _checked(name: str, domain: Domain, value: Any) -> Any:
    if isinstance(domain, OneOf | Functions | Flags):
        if not domain.holds(value):
            raise refusal(name, domain, value)
        return domain.checked(value, _checked) if isinstance(domain, OneOf) else value
    try:
        number = _number(value)
    except (ValueError, TypeError, AttributeError, ZeroDivisionError):
        raise refusal(name, domain, value) from None
    if not isinstance(number, mp.mpf | mp.mpc):
        raise refusal(name, domain, value)
    if mp.isnan(number) and (isinstance(domain, ComplexPoints) or getattr(domain, "points", False)):
        return number
    if not isinstance(domain, ComplexPoints) and not (isinstance(number, mp.mpf) and domain.holds(number)):
        raise refusal(name, domain, value)
    return int(number) if isinstance(domain, Integers) else number


def _closeness_to_an_end(number: Any, domain: Domain) -> int:
    ends = [end for end in (domain.low, domain.high) if end] if isinstance(domain, Interval) else []
    return max([0] + [-mp.mag(number - end) for end in ends if mp.isnormal(number - end)])


def _run(function: Callable[..., Any], domains: Mapping[str, Domain], arguments: dict[str, Any]) -> Any:
    with state.lock:
        if state.private:
            return _with_guard(function, domains, arguments)
        for name, domain in domains.items():
            if isinstance(domain, Functions) and domain.holds(arguments[name]):
                arguments[name] = bridged(arguments[name])
        with mp.workprec(mpmath.mp.prec), setting("private", True):
            return moved(_with_guard(function, domains, arguments), mpmath.mp)


def _with_guard(
    function: Callable[..., Any], domains: Mapping[str, Domain], arguments: dict[str, Any]
) -> Any:
    if state.wanted_bits:  # called by another evaluator, which has set the precision
        return _call(function, domains, arguments)
    if mp.dps > MOST_DIGITS:
        raise ValueError(f"mp.dps must be at most {MOST_DIGITS}, not {mp.dps}")
    # An argument of size 2**k or 2**-k can cost k bits, by cancellation or as a phase.
    spread = 0
    for name, domain in domains.items():
        with mp.extraprec(_WIDEST_MAGNITUDE):  # or c = 1 - 1e-30 would be refused as 1
            number = _checked(name, domain, arguments[name])
        if isinstance(number, mp.mpf | mp.mpc) and mp.isnormal(number):
            if abs(mp.mag(number)) > _WIDEST_MAGNITUDE:
                raise ValueError(f"{name} must be 0 or between 1e-420 and 1e420 in size")
            spread += abs(mp.mag(number)) + _closeness_to_an_end(number, domain)
    # In steps, so that cached nodes are met again.
    with setting("wanted_bits", mp.prec), mp.extraprec(_GUARD * (2 + spread // _GUARD)):
        result = _call(function, domains, arguments)
    if hasattr(result, "_fields"):
        return type(result)._make(field if isinstance(field, int) else +field for field in result)
    return +result


def _call(function: Callable[..., Any], domains: Mapping[str, Domain], arguments: dict[str, Any]) -> Any:
    checked = {name: _checked(name, domain, arguments[name]) for name, domain in domains.items()}
    if any(isinstance(x, mp.mpf | mp.mpc) and mp.isnan(x) for x in checked.values()):
        return mp.nan
    result = function(**checked)
    if is_gradient(result) and not mp.isfinite(result.value):  # it has no derivatives there
        return type(result)(result.value, *(part * mp.nan for part in result[1:]))
    return result if isinstance(result, tuple) else _number(result)


def evaluator(**domains: Domain) -> Callable[[F], F]:
    """Hold a function to its domain, run it with guard digits and round its result to mp.dps."""
    return checked_by(_run, domains)
