"""Option contracts as exchanges name them, and the words for call and put."""

import datetime
import re
from typing import NamedTuple

from .. import names
from ..cells.column import tidy
from ..cells.date_spellings import spelled_date

_OCC = re.compile(r"(?:O:|[.-])?([A-Z][A-Z0-9./]{0,5}?) *(\d{6})([CP])(\d+(?:\.\d+)?)")  # AAPL250620C00195000
# BTC-5JUN20-6500-C
_COIN = re.compile(r"([A-Z_]+(?:-USD)?)-(\d\d?[A-Z]{3}\d\d|\d{6})-(\d+(?:\.\d+)?)-([CP])")
_OLD_CBOE = re.compile(r".*\(([A-Z]+)(\d\d)(\d\d)([A-X])(\d+(?:\.\d+)?)(?:-\w+)?\)")  # (SPX1821L2500)
_CALL, _PUT = names.CALL | {"c", "ce"}, names.PUT | {"p", "pe"}


class Contract(NamedTuple):
    root: str
    expiry: datetime.date
    is_call: bool
    strike: float
    on_coin: bool


def contract(cell: str) -> Contract | None:
    """The terms in an OCC or older Cboe symbol, or in that of an option on a cryptocurrency."""
    text = tidy(cell).upper()[:60]
    if match := _OCC.fullmatch(text):
        root, date, side, digits = match.groups()
        strike = int(digits) / 1000 if len(digits) == 8 and digits.isdecimal() else float(digits)
    elif match := _COIN.fullmatch(text):
        root, date, digits, side = match.groups()
        strike = float(digits)
    elif match := _OLD_CBOE.fullmatch(text):
        root, year, day, letter, digits = match.groups()
        is_put, month = divmod(ord(letter) - ord("A"), 12)
        date, side, strike = f"{year}{month + 1:02}{day}", "CP"[is_put], float(digits)
    else:
        return None
    spelled = (
        ("ymd", int(date[:2]), int(date[2:4]), int(date[4:])) if date.isdecimal() else spelled_date(date)
    )
    if spelled is None:
        return None
    try:
        expiry = datetime.date(2000 + spelled[1], spelled[2], spelled[3])
    except ValueError:
        return None
    return Contract(root, expiry, side == "C", strike, match.re is _COIN)


def side_named(text: str, *, letters: bool = False) -> bool | None:
    """True if `text` speaks of calls alone, False if of puts alone. With `letters`, C and P count."""
    words = names.words(text)
    call, put = (bool(words & group) for group in ((_CALL, _PUT) if letters else (names.CALL, names.PUT)))
    return None if call == put else call
