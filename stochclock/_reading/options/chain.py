"""Every quote of a file as numbers, usable or not."""

import numpy as np

from ..._arrays import Floats
from ..._wording import listed
from ..cells.column import Column, as_cells, is_missing, tidy
from ..messages import FileError, shown
from ..tables.body import Body
from ..tables.table import Table
from . import volatilities
from .call_or_put import Slopes, from_column, from_headings
from .columns import Block
from .contracts import Contract, contract
from .maturities import Calendar

# row (of the body), line, strike, maturity, price, bid, ask, is_call, forward and spot, each with NaN where it
# is missing. Volatilities stand in the place of prices.
Chain = dict[str, Floats]

EITHER = 0.5  # the `is_call` of a volatility that has no type, and needs none

_SIDES = {True: "calls", False: "puts"}


def read_chain(
    table: Table,
    body: Body,
    blocks: list[Block],
    calendar: Calendar,
    option: str | None,
    quote_kind: str | None,
) -> Chain:
    """The quotes in the order of the file, those on the left before those on the right."""
    today = ~calendar.other_days(blocks[0].roles)
    if not today.all():
        table.notes.append(f"only the {today.sum()} rows of that day were read")
    halves = []
    for block in blocks:
        half = _read_block(table, body, block, calendar, quote_kind)
        is_alone = len(blocks) == 1
        if is_alone and "is_call" not in half and (headed := from_headings(table, body)) is not None:
            table.notes.append("calls and puts were told apart by the headings")
            half["is_call"] = headed
        half = {name: values[today] for name, values in half.items()}
        if "is_call" not in half:
            side = _unstated_type(table, block, half, option if is_alone or block.is_volatility else None)
            half["is_call"] = np.full(len(half["line"]), float(side))
        slope = Slopes(half).is_call
        is_contrary = slope is not None and len(half["line"]) > 2 and (half["is_call"] == (not slope)).all()
        if is_contrary and not block.is_volatility:
            table.doubts.append(
                f"the {_SIDES[not slope]} are priced like {_SIDES[bool(slope)]}: check their type"
            )
        sides = (half["is_call"] == side for side in (0, EITHER, 1))
        if calendar.given_expiry is not None and any(Slopes(half, own).has_pairs for own in sides):
            raise FileError(
                "each strike is quoted several times, so the file holds more than the one expiry given; "
                "call the column that tells them apart 'expiry' or 'maturity', and leave out --expiry"
            )
        halves.append(half)
    if len(halves) == 2 and np.array_equal(halves[0]["is_call"], halves[1]["is_call"]):
        prices = table.choices(block.priced_by[0] for block in blocks)
        raise FileError(f"several columns may hold the prices: {prices}; choose one with --column")
    return {name: np.column_stack([half[name] for half in halves]).ravel() for name in halves[0]}


def _read_block(table: Table, body: Body, block: Block, calendar: Calendar, quote_kind: str | None) -> Chain:
    roles = block.roles
    nothing = np.full(len(body.lines), np.nan)
    terms = [contract(cell) for cell in body.columns[roles["contract"]]] if "contract" in roles else []
    _check_one_underlying(body, roles, terms)

    def numbers(role: str) -> Floats:
        return table.numbers(body.columns[roles[role]]) if role in roles else nothing

    prices = [table.numbers(body.columns[index]) for index in block.priced_by]
    if block.is_volatility:
        quoted = np.concatenate(prices)
        typical = float(np.median(quoted[quoted > 0])) if (quoted > 0).any() else 1.0
        prices = [
            volatilities.as_fractions(body.columns[index], own, quote_kind, typical, table.notes)
            for index, own in zip(block.priced_by, prices, strict=True)
        ]
    expiries = as_cells([own.expiry.isoformat() if own else "" for own in terms])
    half = {
        "row": np.arange(len(body.lines), dtype=float),
        "line": body.lines.astype(float),
        "strike": numbers("strike"),
        "maturity": calendar.maturities(roles, Column("contract", expiries, body.lines) if terms else None),
        "price": prices[0] if len(prices) == 1 else prices[0] / 2 + prices[1] / 2,
        "bid": prices[0],
        "ask": prices[-1],
        "forward": numbers("forward"),
        "spot": numbers("spot"),
    }
    if "strike" not in roles:
        half["strike"] = np.array([own.strike if own else np.nan for own in terms])
    if "type" in roles:
        half["is_call"] = from_column(body.columns[roles["type"]])
    elif terms:
        half["is_call"] = np.array([own.is_call if own else np.nan for own in terms], float)
    elif block.is_call is not None:
        half["is_call"] = np.full(len(body.lines), float(block.is_call))
    if not block.is_volatility and any(own and own.on_coin for own in terms):
        _from_coins(half, table.notes)
    return half


def _from_coins(half: Chain, notes: list[str]) -> None:
    """Options on a coin are often priced in the coin, beside each expiry's own price of the underlying."""
    if not (half["price"] > 0).any() or np.nanmax(half["price"]) > min(
        20, 0.01 * np.nanmax(half["strike"], initial=0)
    ):
        return
    if np.isnan(half["forward"]).all():
        half["forward"] = half["spot"]
    if np.isnan(half["forward"]).all():
        raise FileError(
            "the prices are in coins; add a column 'forward', or convert them to the strikes' currency"
        )
    half["price"] = half["price"] * half["forward"]
    notes.append("the prices are in coins, and were multiplied by each row's price of the underlying")


def _check_one_underlying(body: Body, roles: dict[str, int], terms: list[Contract | None]) -> None:
    roots = sorted({own.root for own in terms if own})
    remedy = "keep one to a file"
    if "underlying" in roles:
        column = body.columns[roles["underlying"]]
        named = sorted({tidy(cell) for cell in column if not is_missing(cell)})
        if named and len(named) <= len(column) / 2:  # more than that are the names of contracts
            roots, remedy = named, f"choose one with --where {shown(f'{column.label}={named[0]}')}"
    # Weekly and adjusted options add a letter or digit to the root: SPX and SPXW.
    if any(not root.startswith(roots[0]) or len(root) > len(roots[0]) + 1 for root in roots):
        raise FileError(f"the options are on several underlyings ({listed(map(shown, roots), 4)}); {remedy}")


def _unstated_type(table: Table, block: Block, half: Chain, option: str | None) -> float:
    """The type of quotes that neither a column nor a heading gives one."""
    if block.is_volatility:
        return EITHER if option is None else option == "call"
    slopes = Slopes(half)
    if option is not None:
        if slopes.has_pairs:
            table.doubts.append(
                f"all quotes were taken as {option}s, but strikes come twice, as if the file held both "
                "types; if so, add a column 'type'"
            )
        return option == "call"
    if (side := slopes.is_call) is None:
        remedy = "if all are of one type, give it with --option; otherwise add a column 'type'"
        if slopes.has_both:
            remedy = "it seems to hold both, which --option cannot tell apart, so add a column 'type'"
        raise FileError(f"the file does not say which quotes are calls and which are puts; {remedy}")
    table.notes.append(
        f"prices that {'fall' if side else 'rise'} with the strike were taken as {_SIDES[side]}"
    )
    return side
