"""mpmath's special functions, kept to where they answer promptly. NaN means: out of reach here."""

from collections.abc import Callable, Sequence

from mpmath.libmp import NoConvergence

from ._evaluator import Numeric
from ._precision import mp

# Repeated parameters make mpmath multiply its precision by their number; order 20 takes half a minute.
_HIGHEST_ORDER = 9
_LARGEST_PARAMETER = 200


def _modest(parameters: Sequence[Numeric]) -> bool:
    return len(parameters) <= _HIGHEST_ORDER and all(abs(p) <= _LARGEST_PARAMETER for p in parameters)


def _unless_it_diverges(function: Callable[..., Numeric], *arguments: Numeric, **options: int) -> Numeric:
    try:
        return function(*arguments, **options)
    except (NoConvergence, ValueError) as error:
        if isinstance(error, ValueError) and "failed to converge" not in str(error):
            raise
        return mp.nan


def hyper(upper: Sequence[Numeric], lower: Sequence[Numeric], x: Numeric) -> Numeric:
    """pFq(upper; lower; x), for p <= q + 1."""
    if len(upper) <= len(lower):
        if abs(x) <= 2000:
            return _unless_it_diverges(
                mp.hyper, upper, lower, x, force_series=True, maxterms=20_000, maxprec=20_000
            )
        reachable = len(upper) == 1 and _modest(upper)
    else:
        # Near the unit circle mpmath extrapolates a slow series, except for 2F1.
        reachable = abs(x) <= 0.8 or (_modest(upper) and (len(upper) <= 2 or abs(x) >= 1.25))
    return _unless_it_diverges(mp.hyper, upper, lower, x) if reachable else mp.nan


def hyperm1(upper: Sequence[Numeric], lower: Sequence[Numeric], x: Numeric) -> Numeric:
    """pFq(upper; lower; x) - 1."""
    first = x * mp.fprod(upper) / mp.fprod(lower)
    with mp.extraprec(max(0, -mp.mag(first))):
        return hyper(upper, lower, x) - 1


def meijer_g(upper: Sequence[Numeric], lower: Sequence[Numeric], x: Numeric) -> Numeric:
    """Meijer's G with m = q = p + 1 and n = 0, for x > 0."""
    reachable = _modest(lower) and x <= 60
    return _unless_it_diverges(mp.meijerg, [[], upper], [lower, []], x) if reachable else mp.nan


def polylog(order: int, x: Numeric) -> Numeric:
    if 0.75 < abs(x) < 1.4 and abs(1 - x) < 1e-2:  # its series in log(x) stops too early there
        return mp.nan
    with mp.extraprec(max(0, -mp.mag(x))):  # its series stops at an absolute tolerance
        return mp.polylog(order, x)


def expint(order: Numeric, x: Numeric) -> Numeric:
    """The generalised exponential integral, x**(order - 1) Gamma(1 - order, x)."""
    if order == 1:
        return mp.e1(x)
    return _unless_it_diverges(mp.expint, order, x) if _modest([order]) else mp.nan
