"""What each column of a quote file holds."""

import re
from dataclasses import dataclass, field, replace

from .. import names
from ..cells.kinds import Kind
from ..cells.numbers import number
from ..messages import FileError, shown
from ..tables import databases
from ..tables.table import Table
from .contracts import contract, side_named
from .volatilities import names_volatility

PRICE_ROLES = ("mid", "price", "settlement", "close", "last")  # after bid and ask, the first is best

_SIDE_WORDS = names.CALL | names.PUT | {"c", "p", "ce", "pe"}
_UNRELATED = names.QUANTITY | names.CHANGE | names.PERCENT | names.MODEL_OUTPUT | names.OTHER_PRICE
_UNRELATED |= {"distance", "moneyness", "exchange", "style", "log", "flag", "indicator", "am"}
_VALUATION = frozenset({"valuation", "quote", "pricing", "as", "asof", "snapshot", "data", "bewertungstag"})
_WHEN = names.DATE | names.TIME | {"dt"}
_TRADE = names.group("""trade traded trading trd of business obs observation val today current tdate qdate
    trddate trddt valdate obsdate""")
_OTHER_DAYS = names.SETTLEMENT | names.DIVIDEND | names.group("issue listing listed first delivery earnings")
_VOLATILITY = "volatility "  # before the role that a column has among those of volatilities
_QUOTE_ROLES = ("bid", "ask", *PRICE_ROLES)
_QUOTE_NAMES = (
    ("bid", names.BID),
    ("ask", names.ASK),
    ("mid", names.MID),
    ("settlement", names.SETTLEMENT),
    ("close", names.CLOSE),
    ("last", names.LAST),
    ("price", names.PRICE | names.PREMIUM),
)
_PLAIN_MONEYNESS = names.MONEYNESS | names.PERCENT | {"k", "s", "spot", "strike", "pct", "in"}
_TERM_UNITS = names.YEAR | names.DAY | names.MONTH | names.WEEK


@dataclass
class Block:
    """The columns that quote one option a row. Calls and puts side by side make two."""

    is_call: bool | None = None
    roles: dict[str, int] = field(default_factory=dict)
    is_volatility: bool = False  # the columns of prices hold implied volatilities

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
    if databases.is_identifier(table, index):
        return "underlying"
    is_flag = words in ({"is", "call"}, {"is", "put"})
    if is_flag or (words >= {"call", "put"} and not words & (names.PRICE | {"ratio"})):
        return "type"
    if words and words <= names.OPTION_TYPE | {"option"}:
        return "type?"
    if kind is Kind.DATE:
        if words & names.EXPIRY or words == {"ex", "date"} or words & names.STRIKE:
            return "expiry"
        if words & names.LAST or words == {"time"}:
            return "last trade"
        is_named = words & (_WHEN | _VALUATION | _TRADE | names.DAY) and not words & _OTHER_DAYS
        return "valuation" if is_named else None
    if kind is Kind.CLOCK:
        return None
    if "moneyness" in words or re.fullmatch(r"(?i)k ?/ ?s\d?", table.labels[index]):
        return "moneyness" if kind is Kind.NUMBER and words <= _PLAIN_MONEYNESS else None
    role = _role_of_numbers(words)
    is_below_banner = role in _QUOTE_ROLES and _says_volatility(table, index)
    if kind is Kind.NUMBER and (is_below_banner or _holds_volatility(table, index)):
        rest = names.words(" ".join(word.replace("iv", " ") for word in words & names.IMPLIED_VOLATILITY))
        quoted = (role for role, group in _QUOTE_NAMES if (words | rest) & group)
        return _VOLATILITY + next(quoted, "price")
    return role


def _says_volatility(table: Table, index: int) -> bool:
    """Whether any header row does."""
    return any(names_volatility(names.words(part)) for part in table.parts(index))


def _holds_volatility(table: Table, index: int) -> bool:
    words = table.words(index)
    if words & (names.SPOT | names.TERM | names.STRIKE | names.OTHER_PRICE | {"atm"}):
        return False
    if names_volatility(words):
        return True
    counts = (number(cell, ".") or 0 for cell in table.values(index) if cell.replace(",", "").isdecimal())
    is_volume = "vol" in words and any(not 0 < count < 300 for count in counts)
    return names_volatility(words, surely=False) and not is_volume


def _role_of_numbers(words: frozenset[str]) -> str | None:
    if words & (names.EXPIRY | names.TERM) or (
        words and words <= _TERM_UNITS | {"t", "time", "in", "trading", "left"}
    ):
        return "term" if not words & {"type", "code", "unix", "flag", "indicator"} else None
    if words & _UNRELATED:
        return None
    if words & _WHEN or (words & _TRADE and any(word.endswith(("date", "dt")) for word in words)):
        return "valuation" if words <= _WHEN | _VALUATION | _TRADE else None
    if words & names.STRIKE or words in ({"k"}, {"x"}, {"basis"}):
        return "strike"
    if words & names.FORWARD or words == {"f"}:
        return "forward"
    if words & names.SPOT or words == {"s"}:
        return "spot" if not words & (names.BID | names.ASK) and words != {"index"} else None
    for role, group in _QUOTE_NAMES:
        if words & group:
            return role
    return "price" if words and words <= _SIDE_WORDS | {"option", "value", "market", "quote"} else None


def find_blocks(table: Table, wanted: str | int | None, quote_kind: str | None) -> list[Block]:
    """One block, or two for calls and puts side by side. Columns that they share are in both."""
    if not table.header:
        raise FileError(
            "a quote file needs a header that names its columns, such as strike,maturity,price,type"
        )
    columns: dict[str, list[int]] = {}
    for index in table.indices:
        if role := _role(table, index):
            columns.setdefault(role, []).append(index)
    for role, found in columns.items():  # `exercise` may be the strike, or say European
        if role in ("strike", "term", "forward", "spot", *PRICE_ROLES):
            columns[role] = [index for index in found if table.kind(index) is not Kind.TEXT] or found
    empty = [role for role, found in columns.items() if all(table.kind(i) is Kind.MISSING for i in found)]
    for role in _QUOTE_ROLES:
        if role in empty and set(PRICE_ROLES) & columns.keys() - set(empty):
            del columns[role]
    is_volatility = _choose_quotes(table, columns, wanted, quote_kind)
    if "moneyness" in columns and "strike" not in columns and "contract" not in columns:
        columns["strike"] = columns["moneyness"]
    else:
        columns.pop("moneyness", None)
    if "type" not in columns and "contract" not in columns and "type?" in columns:
        columns["type"] = [i for i in columns["type?"] if table.kind(i) is not Kind.MISSING][:1]
    columns = {role: found for role, found in columns.items() if found and role != "type?"}

    return [replace(block, is_volatility=is_volatility) for block in _blocks(table, columns)]


def _priced_by(columns: dict[str, list[int]]) -> tuple[int, ...]:
    return Block(roles={role: found[0] for role, found in columns.items()}).priced_by


def _choose_quotes(
    table: Table, columns: dict[str, list[int]], wanted: str | int | None, kind: str | None
) -> bool:
    """Leave prices or volatilities in the roles of quotes, and say whether it is the latter."""
    volatilities = {
        role.removeprefix(_VOLATILITY): columns.pop(role)
        for role in list(columns)
        if role.startswith(_VOLATILITY)
    }
    if wanted is not None:
        columns["chosen"] = table.matches(wanted, "--column")
        is_named = any(columns["chosen"][0] in found for found in volatilities.values())
        is_named |= names_volatility(table.words(columns["chosen"][0]), surely=False)
        return is_named if kind is None else kind != "price"
    sure = {role: [i for i in found if _says_volatility(table, i)] for role, found in volatilities.items()}
    volatilities = {role: found for role, found in sure.items() if found} or volatilities
    prices = [index for index in _priced_by(columns) if table.kind(index) is Kind.NUMBER]
    # Beside volatilities, a `Close` that is the same at every strike is the underlying's.
    is_underlying = (
        len(prices) == 1 and len(set(table.values(prices[0]))) == 1 < len(table.sample(prices[0])) - 2
    )
    if kind == "price" or not volatilities or (kind is None and prices and not is_underlying):
        return kind not in (None, "price")
    if is_underlying:
        columns.setdefault("spot", prices)
    for role in _QUOTE_ROLES:
        columns.pop(role, None)
    if not _priced_by(volatilities):  # a bid or an ask alone
        volatilities = {"price": next(iter(volatilities.values()))}
    columns |= volatilities
    return True


def _no_quotes(table: Table, columns: dict[str, list[int]]) -> FileError:
    taken = {index for role, found in columns.items() if role not in _QUOTE_ROLES for index in found}
    unlikely = _UNRELATED | names.RATE | names.VOLATILITY | names.IMPLIED_VOLATILITY
    others = [index for index in table.numeric if index not in taken and not table.words(index) & unlikely]
    message = "found no column of option prices or of implied volatilities, nor bid and ask"
    if not others:
        return FileError(f"{message}, among {table.choices()}")
    return FileError(
        f"{message}; choose among {table.choices(others)} with --column, and say what it holds with --quote-kind"
    )


def _blocks(table: Table, columns: dict[str, list[int]]) -> list[Block]:
    priced_by = _priced_by(columns)
    if not priced_by:
        raise _no_quotes(table, columns)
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
        is_relative = any(table.words(index) & {"delta", "moneyness"} for index in table.indices)
        remedy = (
            "a delta, or a moneyness other than strike / spot, must be converted to one"
            if is_relative
            else "call it 'strike'"
        )
        raise FileError(f"found no column of strikes among {table.choices()}; {remedy}")
    return roles


def _plainest(table: Table, role: str, indices: list[int]) -> int:
    """Of several columns for one role, that with spelled dates, or with the shortest name."""
    if role == "underlying":
        return min(indices, key=lambda i: (not databases.is_identifier(table, i), len(set(table.values(i)))))
    return min(indices, key=lambda index: (table.kind(index) is not Kind.DATE, len(table.words(index))))


def price_description(table: Table, block: Block) -> str:
    labels = [shown(table.labels[index]) for index in block.priced_by]
    return labels[0] if len(labels) == 1 else f"the middle of {labels[0]} and {labels[1]}"
