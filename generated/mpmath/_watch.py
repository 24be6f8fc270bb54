# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The functions by which an exponent can be singular, and the search for its first singularity.

A formula calls them through a `Watch`, which notes each quantity that is singular where it vanishes.
"""

from collections.abc import Callable

from ._bessel import log_besselk
from ._elementary import log1p
from ._evaluator import Numeric
from ._precision import mp

Exponent = Callable[[Numeric, "Watch"], Numeric]
Guarded = tuple[Callable[..., Numeric], Callable[..., tuple[Numeric, ...]]]

_LARGEST_MAGNITUDE = 100_000  # in bits, of the argument of a special function


def _log_gamma_ratio(x: Numeric, shift: Numeric) -> Numeric:
    if mp.mag(x) > 2 * mp.prec + mp.mag(shift):
        return shift * mp.log(x)
    with mp.extraprec(32 * (max(mp.mag(x), 0) // 32 + 1)):
        return mp.loggamma(x + shift) - mp.loggamma(x)


def _exp(x: Numeric) -> Numeric:
    """mpmath would never finish the logarithm of 1 plus a complex number as small as exp(-1e12)."""
    return mp.zero if x.real < -1e6 else mp.exp(x)


def _last(*arguments: Numeric) -> tuple[Numeric, ...]:
    return arguments[-1:]


def _both_sides(x: Numeric) -> tuple[Numeric, ...]:
    return 1 - x, 1 + x


# Each with what must not vanish. These cost nothing however large the argument is,
_ELEMENTARY: dict[str, Guarded] = {
    "nonzero": (lambda x: x, _last),
    "exp": (_exp, lambda _: ()),
    "log": (mp.log, _last),
    "sqrt": (mp.sqrt, _last),
    "log1p": (log1p, lambda x: (1 + x,)),
    "acosh": (mp.acosh, lambda x: (x - 1,)),
    "asinh": (mp.asinh, lambda x: (1 + x * x,)),
    "atan": (mp.atan, lambda x: (1 + x * x,)),
    **{name: (getattr(mp, name), _both_sides) for name in ("asin", "acos", "atanh")},
    "log_gamma_ratio": (_log_gamma_ratio, lambda x, shift: (x, x + shift)),
}
# and these would stall.
_SPECIAL: dict[str, Guarded] = {
    **{name: (getattr(mp, name), _last) for name in ("loggamma", "besseli", "expint")},
    **{name: (getattr(mp, name), lambda _: ()) for name in ("erf", "erfc", "sin", "cos", "sinh", "cosh")},
    "polygamma": (mp.psi, _last),
    "uppergamma": (mp.gammainc, _last),
    "lowergamma": (lambda a, x: mp.gammainc(a, 0, x), _last),
    "log_besselk": (log_besselk, _last),
    "lambertw": (mp.lambertw, lambda x: (x + 1 / mp.e,)),
    "polylog": (mp.polylog, lambda _, x: (1 - x,)),
    "zeta": (mp.zeta, lambda s, *shift: (s - 1, *shift)),
}


class Watch:
    def __init__(self, noted: list[Numeric] | None = None) -> None:
        self.noted = noted

    def __getattr__(self, name: str) -> Callable[..., Numeric]:
        function, guards = _ELEMENTARY.get(name) or _SPECIAL[name]

        def call(*arguments: Numeric) -> Numeric:
            if name in _SPECIAL and max(map(mp.mag, arguments)) > _LARGEST_MAGNITUDE:
                raise OverflowError(f"the argument of {name} is too large")
            if self.noted is not None:
                self.noted += guards(*arguments)
            return function(*arguments)

        return call


def _guards(exponent: Exponent, depth: Numeric) -> list[Numeric] | None:
    noted: list[Numeric] = []
    try:
        exponent(-depth, Watch(noted))
    except (ZeroDivisionError, ValueError):  # at a pole itself
        return None
    return noted


def _have_turned(before: list[Numeric], after: list[Numeric] | None) -> bool:
    return after is None or any(not (a * mp.conj(b)).real > 0 for a, b in zip(after, before, strict=True))


def _is_real(exponent: Exponent, depth: Numeric) -> bool:
    value = mp.mpmathify(exponent(-depth, Watch()))
    return bool(abs(value.imag) <= mp.ldexp(abs(value), 60 - mp.prec))


def _is_removable(exponent: Exponent, depth: Numeric) -> bool:
    """As where a root of 0 stands in an even function."""
    rises = [
        (exponent(-depth * (1 + step), Watch()) - exponent(-depth * (1 - step), Watch())).real / step
        for step in (mp.ldexp(1, -48), mp.ldexp(1, -64))
    ]
    if not abs(rises[0] - rises[1]) < 0.01 * rises[1] or not _is_real(exponent, depth * (1 + 2.0**-48)):
        return False
    with mp.extraprec(1000):  # a singularity as faint as that of a 20th power shows in these
        return _is_real(exponent, depth * (1 + mp.ldexp(1, -48)))


def first_singularity(exponent: Exponent, spread: int) -> Numeric:
    """The depth down to which the exponent is finite. `spread` is the size of its parameters, in bits."""
    low, is_calm = mp.ldexp(0.77, -40 - 4 * spread), True
    before = _guards(exponent, low)
    while before is not None and low < mp.ldexp(1, 40 + 2 * spread):
        if not _is_real(exponent, low):  # and yet nothing has vanished on the way
            return mp.zero
        high = low * (16 if is_calm else 1.25)
        after = _guards(exponent, high)
        ratios = [a / b if b else 1 for a, b in zip(after or before, before, strict=True)]
        was_calm, is_calm = (
            is_calm,
            after is not None and all(r.real > 0.999 and abs(r.imag) < 0.001 for r in ratios),
        )
        if was_calm and not is_calm:
            high = low * 1.25
            after = _guards(exponent, high)
        if _have_turned(before, after):
            low = _vanishing(exponent, low, high, before)
            if not _is_removable(exponent, low):
                return low
            high = low * (1 + mp.ldexp(1, -48))
            after = _guards(exponent, high)
        low, before = high, after
    return mp.zero if before is None else mp.inf


def _vanishing(exponent: Exponent, low: Numeric, high: Numeric, before: list[Numeric]) -> Numeric:
    """By bisection, as one singularity may lie within 1e-100 of another."""
    while high - low > mp.ldexp(high, 8 - mp.prec):
        middle = (low + high) / 2
        after = _guards(exponent, middle)
        if after is None or _have_turned(before, after):
            high = middle
        else:
            low, before = middle, after
    return low
