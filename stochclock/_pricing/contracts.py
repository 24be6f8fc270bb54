"""The terms of options and of their market, checked and broadcast."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import EPSILON, Flags, Floats, Indices, real_array

MOST_OPTIONS = 10_000_000
LONGEST_MATURITY = 1000.0
_SIDES = {"call": 1.0, "put": 0.0}


class Contracts(NamedTuple):
    """One-dimensional arrays, and the `shape` that results take."""

    underlying: Floats  # the spot, or the forward where that was given
    strike: Floats
    maturity: Floats
    rate: Floats
    dividend: Floats  # the rate, where the forward was given
    is_call: Flags
    asset: Floats  # the discounted forward
    cash: Floats  # the discounted strike
    moneyness: Floats  # log(strike / forward)
    on_forward: bool
    shape: tuple[int, ...]
    precision: float = EPSILON  # of the numbers as they were given

    @property
    def intrinsic(self) -> Floats:
        """The lower no-arbitrage bound."""
        return np.maximum(np.where(self.is_call, self.asset - self.cash, self.cash - self.asset), 0)

    @property
    def ceiling(self) -> Floats:
        """The upper no-arbitrage bound."""
        return np.where(self.is_call, self.asset, self.cash)

    @property
    def rounding(self) -> Floats:
        """How far a price on a no-arbitrage bound may seem to miss it. Discounting adds that of its exponent."""
        exponents = (np.abs(self.rate) + np.abs(self.dividend)) * self.maturity
        return (4 + exponents) * self.precision * self.ceiling

    def has_time_value(self, prices: Floats) -> Flags:
        return prices > self.intrinsic + self.rounding * (self.intrinsic > 0)

    def is_too_low(self, prices: Floats) -> Flags:
        """Whether each price is below the lower no-arbitrage bound."""
        return prices < self.intrinsic - self.rounding * (self.intrinsic > 0)

    def take(self, chosen: Flags | Indices) -> "Contracts":
        arrays: dict[str, Any] = {
            name: field[chosen] for name, field in self._asdict().items() if isinstance(field, np.ndarray)
        }
        return self._replace(**arrays, shape=arrays["strike"].shape)

    def shaped(self, values: Floats) -> Any:
        return values.reshape(self.shape)[()]


def checked(
    spot: ArrayLike | None = None,
    strike: ArrayLike | None = None,
    maturity: ArrayLike | None = None,
    rate: ArrayLike = 0.0,
    dividend: ArrayLike = 0.0,
    option: ArrayLike = "call",
    *,
    forward: ArrayLike | None = None,
    price_shape: tuple[int, ...] = (),
) -> Contracts:
    """From the arguments of `price`, broadcast with any prices of the shape `price_shape`."""
    if (spot is None) == (forward is None):
        raise ValueError("give either spot or forward")
    name, underlying = ("spot", spot) if forward is None else ("forward", forward)
    arrays = {
        name: _within(name, underlying, 5e-324, 1e300, "above 0 and finite"),
        "strike": _within("strike", strike, 0, 1e300, "at least 0 and finite"),
        "maturity": _within(
            "maturity", maturity, 0, LONGEST_MATURITY, f"from 0 to {LONGEST_MATURITY:g} years"
        ),
        "rate": _within("rate", rate, -100, 100, "from -100 to 100"),
        "dividend": _within("dividend", dividend, -100, 100, "from -100 to 100"),
        "option": _is_call(option),
    }
    if forward is not None and arrays["dividend"].any():
        raise ValueError("a forward holds the dividends already, so dividend must be 0 with it")
    try:
        shape = np.broadcast_shapes(price_shape, *(array.shape for array in arrays.values()))
    except ValueError:
        shapes = {"price": price_shape} | {name: array.shape for name, array in arrays.items()}
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(f"the shapes of the arguments do not broadcast: {listed}") from None
    if math.prod(shape) > MOST_OPTIONS:
        raise ValueError(f"at most {MOST_OPTIONS:,} options go in one call, not {math.prod(shape):,}")

    table = np.empty((len(arrays), *shape))
    for row, array in enumerate(arrays.values()):
        table[row] = array
    s, k, t, r, q, calls = table.reshape(len(arrays), -1)
    q = q if forward is None else r
    t[np.isnan(calls)] = np.nan  # which carries over to every result
    with np.errstate(all="ignore"):
        asset, cash = s * np.exp(-q * t), k * np.exp(-r * t)
        moneyness = np.log(cash / asset)
    if ((asset == 0) | np.isinf(asset) | np.isinf(cash)).any():
        raise ValueError(
            "rate or dividend times maturity is so large that discounting leaves the range of doubles"
        )
    return Contracts(s, k, t, r, q, calls == 1, asset, cash, moneyness, forward is not None, shape)


def _within(name: str, values: Any, least: float, most: float, meaning: str) -> Floats:
    """Real numbers from `least` to `most`, or NaN."""
    array = real_array(name, values, MOST_OPTIONS)
    outside = (array < least) | (array > most)
    if outside.any():
        raise ValueError(f"{name} must be {meaning}, not {array[outside].flat[0]:g}")
    return array


def _is_call(option: Any) -> Floats:
    """1 for a call, 0 for a put and NaN for a masked entry."""
    if isinstance(option, str) and option in _SIDES:
        return np.array(_SIDES[option])
    names: Any = np.ma.asarray(option, dtype=object)
    given = names.compressed()
    if unknown := [name for name in given if not (isinstance(name, str) and name in _SIDES)]:
        raise ValueError(f'option must be "call" or "put", or an array of them, not {unknown[0]!r:.60}')
    sides = np.full(names.shape, np.nan)
    sides[~np.ma.getmaskarray(names)] = given == "call"
    return sides
