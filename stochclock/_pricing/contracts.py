"""The terms of options and of their market, checked and broadcast."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .arrays import Flags, Floats

MOST_OPTIONS = 10_000_000
LONGEST_MATURITY = 1000.0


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
    shape: tuple[int, ...]

    @property
    def intrinsic(self) -> Floats:
        """The lower no-arbitrage bound."""
        return np.maximum(np.where(self.is_call, self.asset - self.cash, self.cash - self.asset), 0)

    @property
    def ceiling(self) -> Floats:
        """The upper no-arbitrage bound."""
        return np.where(self.is_call, self.asset, self.cash)

    def shaped(self, values: Floats) -> Any:
        return values.reshape(self.shape)[()]


def checked(
    spot: ArrayLike | None,
    forward: ArrayLike | None,
    strike: ArrayLike | None,
    maturity: ArrayLike | None,
    rate: ArrayLike,
    dividend: ArrayLike,
    option: ArrayLike,
    price_shape: tuple[int, ...] = (),
) -> Contracts:
    if (spot is None) == (forward is None):
        raise ValueError("give either spot or forward")
    name, underlying = ("spot", spot) if forward is None else ("forward", forward)
    arrays = {
        name: numbers(name, underlying, 5e-324, 1e300, "above 0 and finite"),
        "strike": numbers("strike", strike, 0, 1e300, "at least 0 and finite"),
        "maturity": numbers(
            "maturity", maturity, 0, LONGEST_MATURITY, f"from 0 to {LONGEST_MATURITY:g} years"
        ),
        "rate": numbers("rate", rate, -100, 100, "from -100 to 100"),
        "dividend": numbers("dividend", dividend, -100, 100, "from -100 to 100"),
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
    with np.errstate(all="ignore"):
        asset, cash = s * np.exp(-q * t), k * np.exp(-r * t)
        moneyness = np.log(cash / asset)
    if ((asset == 0) | np.isinf(asset) | np.isinf(cash)).any():
        raise ValueError(
            "rate or dividend times maturity is so large that discounting leaves the range of doubles"
        )
    return Contracts(s, k, t, r, q, calls == 1, asset, cash, moneyness, shape)


def numbers(name: str, values: Any, least: float, most: float, meaning: str) -> Floats:
    """Real numbers from `least` to `most`, or NaN, which a masked entry becomes."""
    try:
        array = np.asarray(values)
        if array.dtype.kind not in "iufO" or values is None:
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        shown = "a huge integer" if isinstance(values, int) and abs(values) > 1 else f"{values!r:.60}"
        raise ValueError(f"{name} must be a real number or an array of them, not {shown}") from None
    if np.ma.isMaskedArray(values):
        array = np.where(np.ma.getmaskarray(values), np.nan, array)
    outside = (array < least) | (array > most)
    if outside.any():
        raise ValueError(f"{name} must be {meaning}, not {array[outside].flat[0]:g}")
    return array


def _is_call(option: Any) -> Any:
    if isinstance(option, str) and option in ("call", "put"):
        return np.bool_(option == "call")
    names = np.asarray(option, dtype=object)
    is_call = np.asarray(names == "call")
    known = is_call | (names == "put")
    if not known.all():
        raise ValueError(
            f'option must be "call" or "put", or an array of them, not {names[~known].flat[0]!r:.60}'
        )
    return is_call
