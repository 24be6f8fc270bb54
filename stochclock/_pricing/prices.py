"""The public functions: prices and their sensitivities."""

from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from .._seam.marginal import Described
from .contracts import checked
from .measure import Measure
from .parameters import parameter_sensitivities
from .valuation import priced, valued


class Greeks(NamedTuple):
    """What `greeks` returns. Each field has the shape of the broadcast arguments."""

    price: Any
    error: Any
    delta: Any
    gamma: Any
    theta: Any
    rho: Any
    implied_volatility: Any


def price(
    model: Described,
    spot: ArrayLike | None = None,
    strike: ArrayLike | None = None,
    maturity: ArrayLike | None = None,
    rate: ArrayLike = 0.0,
    dividend: ArrayLike = 0.0,
    option: ArrayLike = "call",
    *,
    forward: ArrayLike | None = None,
) -> Any:
    """European option prices (5.2.1), with log(S_T / S_0) distributed as `risk_neutral(model, ...)` at T.

    The model's `mu` plays no part. All other arguments broadcast, and a NaN gives NaN at its place.
    `spot` > 0; `strike` >= 0; `maturity` is in years, from 0 (the payoff) to 1000; `rate` and the `dividend`
    yield are continuously compounded; `option` is "call" or "put". `forward` may replace `spot` and
    `dividend`.

    The error is at most 1e-10 of the spot; where its estimate is larger, `AccuracyWarning` says so. A model
    with E[exp(X)] infinite raises `ValueError`.

    >>> import stochclock as sc
    >>> model = sc.GaussianMixture.variance_gamma(sigma=0.12, nu=0.2, theta=-0.14)
    >>> sc.price(model, spot=100, strike=90, maturity=[0.1, 1], rate=0.1).round(8)
    array([10.99370319, 19.09935472])
    """
    return priced(Measure(model), checked(spot, strike, maturity, rate, dividend, option, forward=forward))


def greeks(
    model: Described,
    spot: ArrayLike | None = None,
    strike: ArrayLike | None = None,
    maturity: ArrayLike | None = None,
    rate: ArrayLike = 0.0,
    dividend: ArrayLike = 0.0,
    option: ArrayLike = "call",
    *,
    forward: ArrayLike | None = None,
) -> Greeks:
    """For the arguments of `price`, a named tuple of the price V and what the same integral gives with it.

    Its fields are `price`; `error`, an estimate from above of the price's absolute error; `delta` dV/dS;
    `gamma` d2V/dS2; `theta` -dV/dT, a year; `rho` dV/dr; and Black's `implied_volatility`. Where `forward`
    is given, it takes the place of S and stays fixed in `theta` and `rho`. At maturity 0, delta is that of
    the payoff and the other sensitivities are 0. A sensitivity that does not exist is NaN, with a warning.

    >>> import stochclock as sc
    >>> model = sc.GaussianMixture.variance_gamma(sigma=0.12, nu=0.2, theta=-0.14)
    >>> found = sc.greeks(model, spot=100, strike=90, maturity=1, rate=0.1)
    >>> print(f"{found.price:.6f} {found.delta:.6f} {found.implied_volatility:.6f}")
    19.099355 0.938848 0.150328
    """
    measure, terms = Measure(model), checked(spot, strike, maturity, rate, dividend, option, forward=forward)
    return Greeks(**valued(measure, terms, sensitivities=True))


def sensitivities(
    model: Described,
    spot: ArrayLike | None = None,
    strike: ArrayLike | None = None,
    maturity: ArrayLike | None = None,
    rate: ArrayLike = 0.0,
    dividend: ArrayLike = 0.0,
    option: ArrayLike = "call",
    *,
    forward: ArrayLike | None = None,
) -> dict[str, Any]:
    """For the arguments of `price`, the derivative of the price in each of the model's parameters.

    The keys are the parameters' paths in the model, such as "theta" and "clock.a". The degree of a clock counts
    where it is above 0. Beyond an error of 1e-7 of the spot, or of the value if that is larger, it warns.

    >>> import stochclock as sc
    >>> model = sc.GaussianMixture(sc.Gamma(a=5, b=100), theta=-3)
    >>> found = sc.sensitivities(model, spot=100, strike=90, maturity=1)
    >>> print(*(f"{name} {value:.4f}" for name, value in found.items()))
    mu 0.0000 theta -0.2250 clock.a 0.7619 clock.b -0.0403
    """
    return parameter_sensitivities(
        model, checked(spot, strike, maturity, rate, dividend, option, forward=forward)
    )
