"""Strikes in another unit than the spot, such as thousandths.

The right power of ten brings the chain to the money and keeps its prices within the no-arbitrage bounds.
That alone would also hide a mistyped spot. So the strikes are rescaled unasked only if the slope of the
prices, which the spot does not enter, shows the same unit: it is at most 1, and about 1/2 at the money.
"""

import math
from typing import NamedTuple

import numpy as np

from ... import _checks as checks
from ..._arrays import Flags, Floats
from ..messages import FileError

_SCALES = [10.0**power for power in range(-8, 7)]
_REACH = math.log(3)  # how far from the money the nearest strike may lie
_SLOPES = (0.12, 1.2)  # of the steep part of a chain; they span one power of ten


class Strikes(NamedTuple):
    strike: Floats
    maturity: Floats
    price: Floats | None  # None for volatilities, which have no bounds
    is_call: Flags
    level: Floats  # the forward of each quote, or the spot
    level_name: str


def levels(spot: float | None, forward: Floats) -> tuple[Floats, str] | None:
    """The last two fields of `Strikes`, from forwards that may all be NaN."""
    if not np.isnan(forward).all():
        return forward, "forward"
    return None if spot is None else (np.full(len(forward), spot), "spot")


def scaled(strike: Floats, scale: float) -> Floats:
    """Dividing by 1000 is exact where multiplying by 0.001 is not."""
    with np.errstate(over="ignore", under="ignore"):
        return strike / round(1 / scale) if scale < 1 and 1 / round(1 / scale) == scale else strike * scale


def checked_scale(value: object) -> float | None:
    name = "strike_scale (--strike-scale)"
    scale = None if value is None else checks.positive(name, value)
    if scale is not None and not 1e-12 <= scale <= 1e12:
        raise ValueError(f"{name} must lie from 1e-12 to 1e12, not {scale:g}")
    return scale


def settle_scale(chain: Strikes, stated: float | None, notes: list[str]) -> float:
    """The factor that brings the strikes to the unit of the spot."""
    if stated is not None:
        return _checked_against_chain(chain, stated, notes)
    scale, is_certain = _fitting_scale(chain)
    if scale != 1 and not (scale and is_certain):
        raise FileError(_mismatch(chain, scale))
    if scale != 1:
        notes.append(
            f"the strikes were multiplied by {scale:g}, to fit the {chain.level_name} (--strike-scale)"
        )
    return scale or 1.0


def _checked_against_chain(chain: Strikes, stated: float, notes: list[str]) -> float:
    further, is_certain = _fitting_scale(chain._replace(strike=scaled(chain.strike, stated)))
    if (
        further != 1
        and stated != 1
        and _fitting_scale(chain._replace(strike=scaled(chain.strike, 1 / stated)))[0] == 1
    ):
        notes.append(f"the strikes were divided by {stated:g}, as only that fits the {chain.level_name}")
        return 1 / stated
    if further and further != 1 and is_certain and chain.price is not None:
        raise FileError(
            f"strikes multiplied by {stated:g} fit neither the {chain.level_name} nor the prices; "
            f"give --strike-scale {stated * further:g}"
        )
    if stated != 1:
        notes.append(f"the strikes were multiplied by {stated:g}, as given")
    return stated


def _fitting_scale(chain: Strikes) -> tuple[float | None, bool]:
    """The power of ten that fits best, if any does, and whether the chain leaves no doubt about it."""
    distance = np.log(chain.strike) - np.log(chain.level)
    if chain.price is None:
        return _scale_of_smile(chain, distance)
    near = [scale for scale in _SCALES if np.abs(distance + math.log(scale)).min() < _REACH]
    slope = _steep_slope(chain, chain.price)
    by_slope = [scale for scale in _SCALES if _SLOPES[0] * scale < slope <= _SLOPES[1] * scale]
    if by_slope == [1]:  # the strikes are in the unit of the prices
        return (1 if 1 in near else None), False
    bounded = [scale for scale in near if _share_within_bounds(chain, chain.price, scale) > 0.6]
    if certain := [scale for scale in by_slope if scale in bounded]:
        return certain[0], len(chain.strike) > 2
    closest = min(bounded, key=lambda scale: abs(np.median(distance) + math.log(scale)), default=None)
    # A chain near the money that breaks the bounds has a wrong spot or wrong prices, which calibration reports.
    return (1 if abs(np.median(distance)) < _REACH else closest), False


def _scale_of_smile(chain: Strikes, distance: Floats) -> tuple[float | None, bool]:
    def surrounds(scale: float, slack: float) -> bool:
        own = distance + math.log(scale)
        return bool(own.min() < slack and own.max() > -slack and abs(np.median(own)) < _REACH)

    if _relative_unit(chain):
        return (1 if surrounds(1, 0.02) else None), False
    if surrounds(1, 0.3):
        return 1, True
    return next((scale for scale in _SCALES if surrounds(scale, 0.02)), None), True


def _relative_unit(chain: Strikes) -> int | None:
    """1 or 100, if the strikes may be fractions or percentages of the spot."""
    low, high = chain.strike.min(), chain.strike.max()
    return next((unit for unit in (1, 100) if unit / 5 <= low < unit < high <= 4 * unit), None)


def _steep_slope(chain: Strikes, price: Floats) -> float:
    order = np.lexsort((chain.strike, chain.is_call, chain.maturity))
    widths = np.diff(chain.strike[order])
    paired = (widths > 0) & (np.diff(chain.maturity[order]) == 0) & ~np.diff(chain.is_call[order])
    with np.errstate(all="ignore"):
        slopes = np.abs(np.diff(price[order]))[paired] / widths[paired]
    return float(np.quantile(slopes, 0.85, method="higher")) if len(slopes) else math.nan


def _share_within_bounds(chain: Strikes, price: Floats, scale: float) -> float:
    """The rates are not known yet, so the bounds leave room for any usual ones."""
    with np.errstate(all="ignore"):
        strike, room = chain.strike * scale, np.exp(0.02 + 0.15 * chain.maturity)
        gets, pays = np.where(chain.is_call, [chain.level, strike], [strike, chain.level])
        return float(((price >= gets / room - pays) & (price <= gets * room)).mean())


def _mismatch(chain: Strikes, scale: float | None) -> str:
    level, name = float(np.median(chain.level)), chain.level_name
    remedy = "if that is right, give the factor for the strikes with --strike-scale"
    if scale:
        remedy = f"if that is right and the strikes are in units of {scale:g}, give --strike-scale {scale:g}"
    elif (unit := _relative_unit(chain)) and chain.price is None:
        kind = "percentages" if unit == 100 else "fractions"
        remedy = f"if the strikes are {kind} of it, give --strike-scale {level / unit:.12g}"
    return (
        f"the strikes, {chain.strike.min():g} to {chain.strike.max():g}, seem to be in other units than the "
        f"{name} {level:g}; check the {name}{' (--spot)' * (name == 'spot')}, and {remedy}"
    )
