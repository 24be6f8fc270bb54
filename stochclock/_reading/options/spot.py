"""The spot of a chain, and whether its strikes and prices are of a size to go with it."""

import numpy as np

from .. import names
from ..messages import FileError, shown
from ..tables.table import Table
from . import captions, volatilities
from .chain import Chain
from .columns import Block
from .strike_units import Strikes, levels, settle_scale


def spot_of(table: Table, block: Block, chain: Chain) -> tuple[float | None, str]:
    spots = chain["spot"][chain["spot"] > 0]
    if len(spots):
        low, high, label = spots.min(), spots.max(), shown(table.labels[block.roles["spot"]])
        if high <= 1.02 * low:
            spread = f", the median of {low:g} to {high:g}" if high > low else ""
            return float(np.median(spots)), f"from column {label}{spread}"
        table.notes.append(f"column {label} runs from {low:g} to {high:g}, so it gives no one spot (--spot)")
        return None, ""
    mark = table.form.decimal or table.usual_mark or ("." if table.point_is_likely else None)
    found = captions.spot_in(table.title, mark)
    # A number that is only called `Last` or `Price` may be anything, unless it lies among the strikes.
    if found and (found[2] or chain["strike"].min() / 3 < found[0] < 3 * chain["strike"].max()):
        return found[0], f"from line {found[1]}"
    return None, ""


def check_holds_prices(table: Table, block: Block, chain: Chain, spot: float | None) -> None:
    """Refuse what may be volatilities under a name such as `mid`."""
    index, price = block.priced_by[0], chain["price"]
    has_signs = table.sample(index).has_percent_sign.any()
    if table.words(index) & (names.PRICE | names.PREMIUM) and not has_signs:
        return
    is_titled = any(volatilities.names_volatility(names.words(" ".join(cells))) for _, cells in table.title)
    level = spot or float(np.median(chain["forward"]))
    if (
        has_signs
        or (is_titled and price.max() / 5 < price.min())
        or (level > 0 and volatilities.are_flat(chain["strike"], chain["maturity"], price, level))
    ):
        raise FileError(
            f"column {shown(table.labels[index])} may hold implied volatilities rather than prices; "
            "if it does, give --quote-kind volatility (if not, the kind is price)"
        )


def strike_scale_of(
    table: Table, block: Block, chain: Chain, spot: float | None, stated: float | None
) -> float:
    index = block.roles.get("strike")
    has_signs = index is not None and table.sample(index).has_percent_sign.any()
    is_relative = has_signs or "moneyness" in block.roles
    if stated is None and index is not None and (is_relative or "%" in table.labels[index]):
        name = shown(table.labels[index])
        if spot is None:
            raise FileError(f"column {name} is relative to the spot; give it with --spot")
        message = f"column {name} was taken as the strike over the spot"
        (table.doubts if table.words(index) & names.MONEYNESS else table.notes).append(message)
        return spot / 100 if np.median(chain["strike"]) > 10 else spot
    level = levels(spot, chain["forward"])
    if level is None:
        return stated or 1.0
    price = None if block.is_volatility else chain["price"]
    strikes = Strikes(chain["strike"], chain["maturity"], price, chain["is_call"] == 1, *level)
    return settle_scale(strikes, stated, table.notes)
