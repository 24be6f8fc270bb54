"""A pFq series in twice the precision of doubles, for where its terms cancel by up to 17 digits."""

from collections.abc import Sequence
from decimal import Context, Decimal, localcontext
from math import prod

import numpy as np
from numpy.polynomial.polynomial import polyval

from ._elementary import as_complex, exact_product, exact_sum
from ._estimates import ROUNDING, Estimate

_MOST_TERMS = 600


def _coefficients(upper: Sequence[float], lower: Sequence[float], radius: int) -> np.ndarray:
    """In x / radius, each as a sum of two doubles; NaN if they do not die away."""
    with localcontext(Context(prec=40, traps=[])):
        above, below = ([Decimal(float(each)) for each in side] for side in (upper, [*lower, 1]))
        terms, peak = [Decimal(1)], 1.0
        for k in range(_MOST_TERMS):
            terms.append(terms[-1] * radius * prod(a + k for a in above) / prod(b + k for b in below))
            peak = max(peak, size := abs(float(terms[-1])))
            if k > radius and size < max(1e-34 * peak, 1e-20):
                return np.array([(float(term), float(term - Decimal(float(term)))) for term in terms])
    return np.full((1, 2), np.nan)


def long_series(upper: Sequence[float], lower: Sequence[float], radius: int, x: np.ndarray) -> Estimate:
    """For |x| up to `radius`, a power of 2: Horner's rule, and a second one for what the first has rounded off."""
    coefficients, x = _coefficients(upper, lower, radius), x / radius
    factors = np.array([[x.real, x.imag], [-x.imag, x.real]])
    total, rest = np.zeros((2, len(x))), np.zeros_like(x)
    for high, low in coefficients[::-1]:
        products, lost_in_products = exact_product(total[:, None], factors)
        total, lost = exact_sum(*products)
        total[0], lost_in_sum = exact_sum(total[0], high)
        lost += lost_in_products[0] + lost_in_products[1]
        rest = rest * x + as_complex(lost[0] + lost_in_sum + low, lost[1])
    values = as_complex(*total) + rest
    magnitude = polyval(np.abs(x), np.abs(coefficients[:, 0]))
    return Estimate(values, ROUNDING * (2 * np.abs(values) + len(coefficients) * ROUNDING * magnitude))
