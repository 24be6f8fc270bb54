"""What numbers can tell of a definition where SymPy cannot: its singularities, its tails and its growth."""

import itertools
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import sympy as sp
from mpmath import mp
from sympy.codegen.rewriting import expm1_opt, optimize

from ..algebra.calculus import Domains, inside, samples

Function = Callable[[Any], Any]
Values = Mapping[sp.Symbol, sp.Expr]

_FAR_BELOW = -(mp.mpf(2) ** 5000)
_ORDER = 9  # of the differences that tell how far off a singularity is
_MOST_STEPS = 60


def _exp(x: Any) -> Any:
    """mpmath would take minutes over less; and over the logarithm of 1 plus a complex number of far less."""
    return mp.zero if x.real < (-1e7 if x.imag else _FAR_BELOW) else mp.exp(x)


def _expm1(x: Any) -> Any:
    return -mp.one if x.real < -mp.prec else mp.expm1(x)


def evaluable(expression: sp.Expr, variable: sp.Symbol, domains: Domains) -> Callable[[Values], Function]:
    """Values of the parameters -> a function of `variable`, at the precision at which it is called."""
    helpers = {"exp": _exp, "expm1": _expm1, "polygamma": mp.psi}
    function = sp.lambdify([variable, *domains], expression, [helpers, "mpmath"])

    def at(values: Values) -> Function:
        with mp.workdps(30):
            numbers = [mp.mpmathify(values[symbol].evalf(30)) for symbol in domains]
        return lambda x: function(x, *numbers)

    return at


def without_cancelling(density: sp.Expr) -> sp.Expr:
    return optimize(density, [expm1_opt])


def trial_values(domains: Domains) -> Iterator[Values]:
    """Unremarkable values of the parameters, and then each by itself near either end of its domain."""
    ordinary = list(itertools.islice(samples(domains), 3))
    yield from ordinary if domains else ordinary[:1]
    for symbol, domain in domains.items():
        margin = sp.Rational(1, 1000 if domain.measure.is_finite else 100)
        yield from (ordinary[0] | {symbol: inside(domain, place)} for place in (margin, 1 - margin))


def _at_depth(exponent: Function, depth: Any) -> Any:
    """The exponent at u = -depth, or NaN where it is not a real number."""
    try:
        with mp.extraprec(mp.prec // 2 + 2 * max(0, -mp.mag(depth))):
            value = mp.mpmathify(exponent(-depth))
    except (ZeroDivisionError, ValueError):  # a pole
        return mp.nan
    return value.real if abs(value.imag) <= mp.ldexp(abs(value), -mp.prec * 5 // 4) else mp.nan


def _distance(exponent: Function, depth: Any, step: Any) -> tuple[Any, Any]:
    """To the singularity that the derivatives at u = -depth point to; and the last ratio of two of them.

    Beside (r - d)**-p, the ratio of the (k + 1)-th derivative to the k-th is (k + p) / r.
    """
    for _ in range(12):
        with mp.extraprec(150):
            row = [_at_depth(exponent, depth - step * (i + 0.5)) for i in range(_ORDER + 1)]
            noise, leading = mp.ldexp(max(map(abs, row)), 40 - mp.prec), []
            while len(row := [a - b for a, b in itertools.pairwise(row)]):
                leading.append(row[0])
            first, second, third = leading[-3:]
        if not min(first, second, third) > noise:
            step *= 64
        elif second / third < 8:
            step /= 64
        else:
            growth, ratio = (third / second - second / first) / step, step * second / third
            return (min(1 / growth, 200 * ratio) if growth > 0 else 200 * ratio), ratio
    return mp.zero, mp.zero


def first_singularity(exponent: Function, bits: int) -> tuple[Any, Any]:
    """The depth down to which a Laplace exponent is finite, to `bits` bits; and a scale for u.

    All its derivatives in the depth are positive, so its Taylor series ends on the real axis, at that depth.
    """
    low, tiny = mp.zero, mp.ldexp(1, -100)
    level = _at_depth(exponent, tiny)
    distance, unit = _distance(exponent, low, mp.ldexp(1, -12)) if level > 0 else (0, 0)
    if not distance:
        return mp.zero, mp.one
    for _ in range(_MOST_STEPS):
        high = low + distance * (3 if distance < 1e-6 * low else 0.7)
        value = _at_depth(exponent, high)
        if not value > level or distance < 1e-6 * low:
            break
        if mp.mag(value) > 100_000 and distance > 1e-3 * low:
            return mp.inf, unit
        low, level = high, value
        distance = _distance(exponent, low, distance / 1000)[0] or 1e-7 * low
    else:
        return mp.inf, unit
    while high - low > mp.ldexp(high, -bits):
        if high < tiny:
            return mp.zero, mp.one
        middle = (low + high) / 2
        value = _at_depth(exponent, middle)
        if value > level and value > _at_depth(exponent, middle - (high - low) / 1024):
            low, level = middle, value
        else:
            high = middle
    return low, low


def tail_decay(density: Function, digits: int) -> Any:
    """The rate of the exponential at which a density decays: 0 if it is slower than any, and inf if faster."""
    rates = []
    with mp.extradps(3 * digits + 30):
        for power in (1, 2, 3):
            far = mp.mpf(10) ** (power * (digits + 8))
            if not (further := density(2 * far)):
                return mp.inf
            rates.append(mp.log(density(far) / further) / far)
        first, second, third = rates
        if abs(third - second) <= abs(third) * mp.mpf(10) ** -digits:
            return third
        if abs(third - second) > abs(second - first):
            return mp.inf
        limit = third - (third - second) ** 2 / (third - 2 * second + first)  # Aitken's
        return limit if limit > 1e-6 * third and third > 1e-10 * first else mp.zero


def far_power(density: Function, side: int, logarithms: tuple[int, ...] = (10_000, 100)) -> Any:
    """The power of z that a density resembles towards 0 (side -1) or infinity (1); None if it cancels there."""
    with mp.workdps(150):  # further out, a special function with an exponential in it would stall
        near, far = (density(mp.mpf(10) ** (side * power)) for power in (12, 24))
        if side > 0 and near and far and abs(mp.mag(far) - mp.mag(near)) > 1e9:
            return mp.inf if abs(far) > abs(near) else mp.ninf
    for logarithm in logarithms:
        powers = []
        for digits in (120, 200):
            with mp.workdps(digits + 2 * len(str(logarithm))):
                try:
                    near, far = (density(mp.exp(side * logarithm * i)) for i in (1, 2))
                except ZeroDivisionError:
                    break
                powers.append(side * (mp.log(abs(far / near)) / logarithm if far and near else mp.ninf))
        if len(powers) == 2 and (powers[0] == powers[1] or mp.almosteq(*powers, 1e-15, 1e-15)):
            return powers[1]
    return None


def stays_principal(arguments: Function, has_cut: list[bool], start: Any, unit: Any, angle: float) -> bool:
    """Whether the arguments of a formula's singular functions keep off 0, and their cuts, within a sector.

    By the argument principle it is enough to follow them out along one side of it and back along an arc.
    """
    radii = [unit * mp.exp(mp.mpf(i) / 6) for i in range(-42, 73)]
    turns = [mp.expj(angle * i / 12) for i in range(13)]
    path = [*(radii[0] * turn for turn in turns), *(radius * turns[-1] for radius in radii)]
    path += [radii[-1] * turn for turn in reversed(turns)]
    phases = zip(*([mp.arg(value) for value in arguments(start + point)] for point in path), strict=True)
    for row, cut in zip(phases, has_cut, strict=True):
        crossings = [mp.nint((after - before) / (2 * mp.pi)) for before, after in itertools.pairwise(row)]
        if any(crossings) if cut else abs(row[-1] - row[0] - 2 * mp.pi * sum(crossings)) > 4:
            return False
    return True
