# Written by `stochclock generate`. Do not edit: this is a copy of a helper in codegen/runtime.
"""The expansions of a transform at small and at large arguments."""

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise

from ._evaluator import Numeric
from ._precision import mp


def power_series(coefficient: Callable[[int], Numeric], x: Numeric, m: int) -> Numeric:
    """The sum of coefficient(k) x**k for k from 1 to m."""
    return mp.fsum(coefficient(k) * x**k for k in range(1, m + 1))


def large_argument(upper: Sequence[Numeric], lower: Sequence[Numeric], x: Numeric, m: int) -> Numeric:
    """Minus the residues of Gamma(s) x**-s prod Gamma(upper - s) / prod Gamma(lower - s) with -1 < s <= m."""
    if not x or (isinstance(x, mp.mpf) and x < 0):
        raise ValueError("an expansion at large u needs u > 0, or a complex u other than 0")
    if not mp.isfinite(x):
        return mp.nan
    same = mp.ldexp(1, 40 - mp.prec)  # parameters this close differ only by their rounding
    factors: Counter[Numeric] = Counter()  # Gamma(a - s) / Gamma(a + 1 - s) is 1 / (a - s)
    gammas, unpaired = Counter({(mp.zero, 1): 1}), [mp.mpf(b) for b in lower]
    for a in map(mp.mpf, upper):
        if partners := [b for b in unpaired if abs(b - a - 1) <= same * abs(b)]:
            unpaired.remove(partners[0])
            factors[a] += 1
        else:
            gammas[a, -1] += 1
    gammas.subtract((b, -1) for b in unpaired)
    ladders = [a for (a, sign), count in gammas.items() if sign < 0 < count]
    places = [mp.zero, *factors, *(mp.fadd(a, k, exact=True) for a in ladders for k in range(m + 2))]
    places = sorted(place for place in places if place <= m + same)
    poles = [places[0], *(later for earlier, later in pairwise(places) if later - earlier > same)]
    closest = min([1, *(later - earlier for earlier, later in pairwise(poles))])
    with mp.extraprec((len(upper) + 1) * (1 - mp.mag(closest))):  # the residues of close poles cancel
        return -mp.fsum(_residue(gammas, factors, mp.log(x), pole, same) for pole in poles)


def _residue(
    gammas: Counter[tuple[Numeric, int]],
    factors: Counter[Numeric],
    log_x: Numeric,
    pole: Numeric,
    same: Numeric,
) -> Numeric:
    """At s = pole + e the function is `value` e**-order exp(the sum over j of logs[j] e**j / j)."""
    value, order, regular = mp.exp(-pole * log_x), 0, []
    linear = [(a - pole, -1, -count) for a, count in factors.items()]  # (constant, sign of e, power)
    for (shift, sign), count in gammas.items():
        at = shift + sign * pole
        if at < 0.5 and abs(at - mp.nint(at)) <= same:  # step up to Gamma(1 + sign e)
            linear += [(mp.mpf(-k), sign, -count) for k in range(1 - int(mp.nint(at)))]
            at = mp.one
        value *= mp.gamma(at) ** count
        regular.append((at, sign, count))
    for constant, sign, power in linear:
        vanishes = abs(constant) <= same
        value, order = value * (mp.mpf(sign) if vanishes else constant) ** power, order - power * vanishes
    logs, series = [mp.zero], [mp.one]
    for j in range(1, order):
        of_gammas = mp.fsum(count * sign**j * mp.psi(j - 1, at) for at, sign, count in regular)
        of_linear = mp.fsum(power * (-sign / each) ** j for each, sign, power in linear if abs(each) > same)
        logs.append(of_gammas / mp.factorial(j - 1) - of_linear - (j == 1) * log_x)
        series.append(mp.fdot(logs[1:], reversed(series)) / j)
    return value * series[-1] if order > 0 else mp.zero
