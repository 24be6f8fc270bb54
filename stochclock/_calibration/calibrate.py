"""The public function: its arguments, and its warnings."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from concurrent.futures import Executor
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks as checks
from .._evaluators import errors
from .._grid import Progress, package_folder
from .._reading.options.strike_units import checked_scale
from .._wording import listed, one_of
from .cleaning import Filters, advice_after
from .families import FAMILIES
from .fits import fit_all
from .given import UNSTATED
from .market import DAYS, OBJECTIVES
from .plan import USUAL_DEGREES, Plan
from .quotes import Selection, expiries, select
from .result import CalibrationResult
from .rows import BOUNDARY, FAILED, UNCONVERGED


class _Usual(str):
    """A default that gives way to that of a family, as a stated objective does not."""


_USUAL_OBJECTIVE = _Usual("mape")


def calibrate(
    quotes: Any = None,
    *,
    strike: ArrayLike | None = None,
    maturity: ArrayLike | None = None,
    price: ArrayLike | None = None,
    option: ArrayLike | None = None,
    forward: ArrayLike | None = None,
    spot: float | None = None,
    rate: float = UNSTATED,
    dividend: float = UNSTATED,
    c: float | Iterable[float] = (0, 0.25, 0.5, 0.75),
    kinds: str | Iterable[str] = ("I", "II", "III"),
    degrees: float | Iterable[float] = USUAL_DEGREES,
    free: str | Iterable[str] = (),
    objective: str = _USUAL_OBJECTIVE,
    package: str | os.PathLike[str] | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
    strike_scale: float | None = None,
    max_left_out: float = 0.5,
    model: str | Iterable[str] = "levy",
    driver_kinds: str | Iterable[str] | None = None,
    driver_degrees: float | Iterable[float] | None = None,
    each_expiry: bool = False,
    clean: bool = False,
    min_days: float | None = None,
    max_days: float | None = None,
    keep_in_the_money: bool | None = None,
    max_moneyness: float | None = None,
    min_price: float | None = None,
) -> CalibrationResult:
    """Fit models to options, for each c, kind and degree, and rank them.

    By default this is (5.2.2): a, b and theta of a tempered stable Gaussian mixture.
    The search is deterministic, needs no starting values and keeps E[exp(X)] finite.
    Quotes that are zero, expired or outside the no-arbitrage bounds are left out, with a warning; if most
    are, that is an error. There is also a warning if the forwards contradict put-call parity, if a search
    does not converge, or if the best model lies on a boundary.

    Parameters
    ----------
    quotes : a quote file, a DataFrame, or what `read_quotes` gave, with from 3 to 50,000 usable quotes.
    strike, maturity, price, option : arrays that broadcast, in place of `quotes`. By default calls.
    forward : the forward of each quote. Forwards, here or in `quotes`, overrule `spot` and `dividend`.
    spot, rate, dividend : as for `price`, but single numbers. By default those of `quotes`, which may
        have a rate and a yield for each row.
    c, kinds, degrees : indices in [0, 1), types of regulation, and real degrees in [0, 100].
    free : "n", "c" or both. Go on from each kind's best of the grid, with n in [0, 100], c in [0, 0.99].
    objective : "mape", the mean absolute percentage error; or "rmse" in price; or "iv-rmse" in volatility,
        which is the default if a model other than "levy" takes part.
    package : the folder that `stochclock generate --spec` wrote, for kinds of your own.
    executor : a `concurrent.futures` executor, to share the work. The results do not depend on it.
    progress : a function that is called with the numbers of tasks done and in all.
    strike_scale : the factor that brings the strikes to the unit of the spot, as for `read_quotes`.
    max_left_out : the share of the quotes, from 0 to 1, that may be left out.
    model : "levy", "sato", "bns" or "ou", or several. For "ou" the degrees are by default 0 and 2.
    driver_kinds, driver_degrees : the regulation of the driver in "bns" and "ou". By default none.
    each_expiry : also fit each expiry by itself.
    clean : for a raw chain. Take forwards and discount factors from put-call parity, and apply the filters.
    min_days, max_days, keep_in_the_money, max_moneyness, min_price : the filters, which `clean` sets to 10,
        730, False, 0.2 and 1e-4. The last two limit |strike / forward - 1| and price / forward.

    Returns
    -------
    A record with `rows`, `ranked`, `refined`, `best`, `objective`, `left_out`, `each_expiry`, `compare()`,
    `by_expiry()` and `to_dict()`. A row has `family`, `kind`, `n`, `c`, `driver_kind`, `driver_n`, `params`,
    `mape_percent`, `rmse`, `iv_rmse`, `model`, `status` and `note`.

    Examples
    --------
    >>> import stochclock as sc
    >>> truth = sc.GaussianMixture(sc.TemperedStable(a=2, b=8, c=0.5, kind="II", n=2), theta=-3)
    >>> terms = dict(spot=100, strike=[80, 95, 105, 120], maturity=[[0.1], [0.5]], rate=0.02)
    >>> best = sc.calibrate(price=sc.price(truth, **terms), **terms, c=0.5, kinds="II", degrees=[0, 2]).best
    >>> best.n, {name: round(value, 6) for name, value in best.params.items()}
    (2.0, {'a': 2.0, 'b': 8.0, 'theta': -3.0})
    """
    one_of("objective", objective, tuple(OBJECTIVES))
    for name, flag in (("each_expiry", each_expiry), ("clean", clean)):
        one_of(name, bool(flag) if isinstance(flag, np.bool_) else flag, (False, True))
    plan = Plan.of(model, kinds, degrees, c, driver_kinds, driver_degrees, free, package_folder(package))
    if isinstance(objective, _Usual):
        wanted = {FAMILIES[name].OBJECTIVE for name in plan.families}
        objective = wanted.pop() if len(wanted) == 1 else "iv-rmse"
    if not 0 <= (most := checks.finite("max_left_out (--max-left-out)", max_left_out)) <= 1:
        raise ValueError(f"max_left_out (--max-left-out) is a share from 0 to 1, not {most:g}")
    selection = select(
        quotes,
        {"strike": strike, "maturity": maturity, "price": price, "option": option, "forward": forward},
        spot,
        rate,
        dividend,
        objective,
        checked_scale(strike_scale),
        most,
        clean=clean,
        filters=Filters(min_days, max_days, keep_in_the_money, max_moneyness, min_price).settled(clean),
        parameters=plan.parameters,
    )
    parts, too_few = _expiries(selection, plan.parameters) if each_expiry else ([], None)
    for doubt in filter(None, [*selection.doubts, *plan.doubts(selection.market), too_few]):
        warnings.warn(doubt, stacklevel=2)

    fits = fit_all(plan, [own.market for own in (selection, *parts)], executor, progress)
    own_results = (CalibrationResult(*fit, part) for fit, part in zip(fits[1:], parts, strict=True))
    result = CalibrationResult(*fits[0], selection, tuple(own_results))
    _warn_of_doubts(result)
    return result


def _expiries(selection: Selection, parameters: int) -> tuple[list[Selection], str | None]:
    """The expiries that can be fitted by themselves, and a message if there are others."""
    market = selection.market
    parts, days = [], []
    for own in map(np.sort, market.expiries):
        if np.unique(market.terms.strike[own][market.has_volatility[own]]).size >= parameters:
            parts.append(selection.take(own))
        else:
            days.append(f"{market.terms.maturity[own[0]] * DAYS:.5g}")
    message = (
        f"{parameters} parameters need {parameters} strikes, which leaves {expiries(len(days))} without a "
        f"fit of {'its' if len(days) == 1 else 'their'} own ({listed(days)} days)"
    )
    return parts, message if days else None


def _warn_of_doubts(result: CalibrationResult) -> None:
    if result.best.status == FAILED:
        raise errors.AccuracyError(f"no model could be calibrated: {result.best.note}")
    rows = [row for own in (result, *result.each_expiry) for row in (*own.rows, *own.refined)]
    if doubtful := [row for row in rows if row.status in (UNCONVERGED, FAILED)]:
        first = doubtful[0]
        message = (
            f"{len(doubtful)} of {len(rows)} calibrations are in doubt, such as {first._label}: {first.note}"
        )
        warnings.warn(message, errors.AccuracyWarning, stacklevel=3)
    if (best := result.best).status == BOUNDARY:
        warnings.warn(f"the best model ({best._label}) ends on a boundary: {best.note}", stacklevel=3)
    if result._selection.may_advise and (
        advice := advice_after(result._selection.market, result._best_values)
    ):
        warnings.warn(advice, stacklevel=3)
