"""What each column of a quote file holds."""

from dataclasses import dataclass, field

from . import names
from .contracts import contract, side_named
from .kinds import Kind
from .messages import FileError, shown
from .table import Table

PRICE_ROLES = ("mid", "price", "settlement", "close", "last")  # after bid and ask, the first is best

_SIDE_WORDS = names.CALL | names.PUT | {"c", "p", "ce", "pe"}
_UNRELATED = names.QUANTITY | names.CHANGE | names.PERCENT | names.MODEL_OUTPUT | names.OTHER_PRICE
_UNRELATED |= {"distance", "moneyness", "exchange", "style", "log"}
_VALUATION = frozenset({"valuation", "quote", "pricing", "as", "asof", "snapshot", "data", "bewertungstag"})
_WHEN = names.DATE | names.TIME
_TERM_UNITS = names.YEAR | names.DAY | names.MONTH | names.WEEK


@dataclass
class Block:
    """The columns that quote one option a row. Calls and puts side by side make two."""

    is_call: bool | None = None
    roles: dict[str, int] = field(default_factory=dict)

    @property
    def priced_by(self) -> tuple[int, ...]:
        """The column of prices, or those of bid and ask."""
        if "chosen" in self.roles:
            return (self.roles["chosen"],)
        if "bid" in self.roles and "ask" in self.roles:
            return self.roles["bid"], self.roles["ask"]
        return next(((self.roles[role],) for role in PRICE_ROLES if role in self.roles), ())


def _role(table: Table, index: int) -> str | None:
    words, kind = table.words(index), table.kind(index)
    if kind is Kind.TEXT:
        cells = list(table.values(index))
        if 2 * sum(contract(cell) is not None for cell in cells) > len(cells):
            return "contract"
        if 2 * sum(side_named(cell, letters=len(cell) < 5) is not None for cell in cells) > len(cells) and (
            words & (names.OPTION_TYPE | _SIDE_WORDS) or max(len(names.words(cell)) for cell in cells) <= 2
        ):
            return "type"
        if words and words <= names.SYMBOL | {"act", "stock"}:
            return "underlying"
    if (words >= {"call", "put"} and not words & (names.PRICE | {"ratio"})) or words in (
        {"is", "call"},
        {"is", "put"},
    ):
        return "type"
    if words and words <= names.OPTION_TYPE | {"option"}:
        return "type?"
    if kind is Kind.DATE:
        if words & names.EXPIRY or words == {"ex", "date"} or words & names.STRIKE:
            return "expiry"
        if words & names.LAST or words == {"time"}:
            return "last trade"
        return "valuation" if words & (_WHEN | _VALUATION) else None
    return _role_of_numbers(words) if kind is not Kind.CLOCK else None


def _role_of_numbers(words: frozenset[str]) -> str | None:
    if words & (names.EXPIRY | names.TERM) or (
        words and words <= _TERM_UNITS | {"t", "time", "in", "trading", "left"}
    ):
        return "term" if not words & {"type", "code", "unix"} else None
    if words & _UNRELATED:
        return None
    if words & _WHEN:
        return "valuation" if words <= _WHEN | _VALUATION | {"trade", "of"} else None
    if words & names.STRIKE or words in ({"k"}, {"x"}, {"basis"}):
        return "strike"
    if words & names.FORWARD or words == {"f"}:
        return "forward"
    if words & names.SPOT or words == {"s"}:
        return "spot" if not words & (names.BID | names.ASK) and words != {"index"} else None
    for role, group in (
        ("bid", names.BID),
        ("ask", names.ASK),
        ("mid", names.MID),
        ("settlement", names.SETTLEMENT),
        ("close", names.CLOSE),
        ("last", names.LAST),
        ("price", names.PRICE | names.PREMIUM),
    ):
        if words & group:
            return role
    return "price" if words and words <= _SIDE_WORDS | {"option", "value", "market", "quote"} else None


def find_blocks(table: Table, wanted: str | int | None) -> list[Block]:
    """One block, or two for calls and puts side by side. Columns that they share are in both."""
    if not table.header:
        raise FileError(
            "a quote file needs a header that names its columns, such as strike,maturity,price,type"
        )
    columns: dict[str, list[int]] = {}
    for index in range(table.width):
        if role := _role(table, index):
            columns.setdefault(role, []).append(index)
    for role, found in columns.items():  # `exercise` may be the strike, or say European
        if role in ("strike", "term", "forward", "spot", *PRICE_ROLES):
            columns[role] = [index for index in found if table.kind(index) is not Kind.TEXT] or found
    empty = [role for role, found in columns.items() if all(table.kind(i) is Kind.MISSING for i in found)]
    for role in ("bid", "ask", *PRICE_ROLES):
        if role in empty and set(PRICE_ROLES) & columns.keys() - set(empty):
            del columns[role]
    if wanted is not None:
        columns["chosen"] = table.matches(wanted)
        if not columns["chosen"]:
            raise table.no_such_column(wanted, "--column")
    if "type" not in columns and "contract" not in columns and "type?" in columns:
        columns["type"] = [i for i in columns["type?"] if table.kind(i) is not Kind.MISSING][:1]
    columns = {role: found for role, found in columns.items() if found and role != "type?"}

    priced_by = Block(roles={role: found[0] for role, found in columns.items()}).priced_by
    if not priced_by:
        raise FileError(
            "found no column of option prices, nor bid and ask; "
            f"choose among {table.choices(range(table.width))} with --column"
        )
    prices = next(found for role, found in reversed(columns.items()) if found[0] == priced_by[0])
    sides = [_side_of(table, index) for index in prices]
    if len(prices) == 1:
        return [Block(sides[0], _nearest(table, columns, sides[0], 0))]
    is_pair = table.words(prices[0]) == table.words(prices[1]) and "type" not in columns
    if len(priced_by) == 2 and not is_pair and set(sides) == {None}:  # such as quotes at two times of day
        return [Block(None, _nearest(table, columns, None, 0))]
    if len(prices) > 2 or not (set(sides) == {True, False} or is_pair):
        raise FileError(
            f"several columns may hold the prices: {table.choices(prices)}; choose one with --column"
        )
    if set(sides) != {True, False}:
        sides = _sides_in_order(table)
    return [Block(side, _nearest(table, columns, side, position)) for position, side in enumerate(sides)]


def _side_of(table: Table, index: int) -> bool | None:
    """The type that the header gives to a column of prices."""
    named = (side_named(part, letters=True) for part in table.parts(index))
    return next((side for side in named if side is not None), None)


def _sides_in_order(table: Table) -> list[bool | None]:
    """The types of the left and the right half, from the words `Calls` and `Puts` above them."""
    for _, cells in [*table.header, *reversed(table.title)]:
        sides: list[bool | None] = list(dict.fromkeys(s for s in map(side_named, cells) if s is not None))
        if len(sides) == 2:
            return sides
    return [None, None]


def _nearest(table: Table, columns: dict[str, list[int]], side: bool | None, position: int) -> dict[str, int]:
    """For each role, the column that belongs to the block of this `side` and `position`."""
    roles = {}
    for role, found in columns.items():
        own = [index for index in found if side is not None and _side_of(table, index) is side]
        # A banner such as `Calls,,Puts` need not line up with the columns, so only their own names exclude.
        neutral = [
            i for i in found if role == "type" or side_named(" ".join(table.words(i)), letters=True) is None
        ]
        twins = [index for index in neutral if table.words(index) == table.words(neutral[0])]
        if len(twins) == 2:
            roles[role] = twins[position]
        elif own or neutral:
            roles[role] = own[0] if own else _plainest(table, role, neutral)
        if role == "strike" and len(neutral) > 1 and len(twins) != 2:
            raise FileError(f"several columns may hold the strike: {table.choices(found)}; keep one")
    if not Block(side, roles).priced_by:
        raise FileError("calls or puts have a bid or an ask, but not both; choose their prices with --column")
    if "strike" not in roles and "contract" not in roles:
        raise FileError(
            f"found no column of strikes among {table.choices(range(table.width))}; call it 'strike'"
        )
    return roles


def _plainest(table: Table, role: str, indices: list[int]) -> int:
    """Of several columns for one role, that with spelled dates, or with the shortest name."""
    if role == "underlying":
        return min(indices, key=lambda index: len(set(table.values(index))))
    return min(indices, key=lambda index: (table.kind(index) is not Kind.DATE, len(table.words(index))))


def price_description(table: Table, block: Block) -> str:
    labels = [shown(table.labels[index]) for index in block.priced_by]
    return labels[0] if len(labels) == 1 else f"the middle of {labels[0]} and {labels[1]}"


def rate_columns(table: Table) -> tuple[str, ...]:
    """The columns that seem to hold rates, yields or discount factors, none of which is read."""
    return tuple(
        f"column {shown(table.labels[index])}"
        for index in range(table.width)
        if (table.words(index) & names.RATE or table.words(index) in ({"r"}, {"q"}))
        and table.kind(index) is Kind.NUMBER
        and any(digit in cell for cell in table.values(index) for digit in "123456789")
    )
