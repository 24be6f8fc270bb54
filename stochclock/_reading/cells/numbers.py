"""Numbers with either decimal mark, thousands marks, currency signs and percent signs."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from ..._arrays import Floats
from ..messages import FileError
from .column import Column, is_missing, tidy

_CURRENCY = (
    r"(?:[A-Z]{0,3}[$\xa2-\xa5\u20a0-\u20bf\uffe1\uffe5\u5143\u5186]|(?i:USD[TC]?|EUR|GB[PX]|JPY|CHF|[CA][AU]D"
    r"|NZD|CN[YH]|HKD|SGD|INR|KRW|[SND][EOK]K|PLN|CZK|HUF|RON|RUB|TRY|BRL|MXN|ZAR|ILS|BTC|ETH|euros?|dollars?"
    r"|z\u0142|kr\.?|K\u010d|Ft|S?Fr\.|Rs\.?|TL|pts?\.?|points|Pkt\.?))"
)
_NUMBER = re.compile(
    rf"(?P<before>[-+(]?) ?(?:{_CURRENCY} ?)?(?P<sign>[-+]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?[.,]?)(?:[eE](?P<exponent>[-+]?[0-9]{1,3}))?"
    rf" ?(?P<scale>[%kKMB]?) ?{_CURRENCY}?(?P<after>[-)]?)"
)
_POWERS = {"": 0, "%": -2, "k": 3, "K": 3, "M": 6, "B": 9}
_SIGNS = {"": "", "+": "", "-": "-", "()": "-"}


def _digits_pattern(mark: str, groups: str) -> re.Pattern[str]:
    thousands = rf"[1-9]\d{{0,2}}([{groups}' ])\d{{3}}(?:\1\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{groups}]\d\d)+,\d{{3}}"
    return re.compile(rf"(?:\d*|{thousands}|{lakhs})(?:[{mark}]\d*)?")


_DIGITS = {".": _digits_pattern(".", ","), ",": _digits_pattern(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", ",' "), ",": str.maketrans(",", ".", ".' ")}
_ONLY_PLAIN = {".": re.compile(r"[-+0-9.eE ]*"), ",": re.compile(r"[-+0-9,eE ]*")}
_BARE = re.compile(r"-?[0-9]{1,40}(?:\.[0-9]{1,40})?")
_MARK_NAMES = {".": "point", ",": "comma"}
_LONGEST = 100


def number(cell: str, mark: str) -> float | None:
    """The value of `cell` if `mark` is the decimal mark, or None."""
    if mark == "." and _BARE.fullmatch(cell):  # most cells, at a tenth of the cost
        return float(cell)
    match = _NUMBER.fullmatch(tidy(cell)) if len(cell) <= _LONGEST else None
    if match is None or not _DIGITS[mark].fullmatch(match["digits"]):
        return None
    sign = _SIGNS.get(match["before"] + match["sign"] + match["after"])
    if sign is None:
        return None
    power = int(match["exponent"] or 0) + _POWERS[match["scale"]]
    return float(f"{sign}{match['digits'].translate(_TO_PLAIN[mark])}e{power}")


def numbers_in(cells: Iterable[str], mark: str) -> Floats:
    """With NaN for whatever is no number."""
    return np.array([number(cell, mark) for cell in cells], float)


def is_number(cell: str) -> bool:
    return number(cell, ".") is not None or number(cell, ",") is not None


def is_infinite(cell: str) -> bool:
    return tidy(cell).lower().lstrip("+-") in ("inf", "infinity")


def mark_shown_by(cell: str) -> str | None:
    """The decimal mark, if `cell` is a number with only one of the two."""
    if "." not in cell and "," not in cell and cell.isascii():
        return None
    point, comma = number(cell, ".") is not None, number(cell, ",") is not None
    return None if point == comma else "." if point else ","


def marks_shown_by(cells: Iterable[str]) -> set[str]:
    return {mark for mark in map(mark_shown_by, cells) if mark}


def read_numbers(column: Column, *, decimal: str | None, usual: str | None) -> Floats | None:
    """The finite numbers of `column`, with NaN where a cell is marked as missing.

    The decimal mark is `decimal`, else the one that the column shows, else the file's `usual` one.
    Without any of these the result is None.
    """
    if decimal is not None:
        return _convert(column, decimal, None)
    for row, mark in enumerate(map(mark_shown_by, column)):
        if mark:
            return _convert(column, mark, row)
    return _convert(column, usual, None) if usual else None


def read_either_way(column: Column, *, point_is_likely: bool, scale_free: bool, notes: list[str]) -> Floats:
    """A column whose every cell is a number under both marks, as `12` and `1.234` are.

    With `scale_free`, a doubt that only multiplies the whole column by 1000 is no reason to refuse.
    """
    point, comma = _convert(column, ".", None), _convert(column, ",", None)
    present = ~np.isnan(point)
    differ = present & (point != comma)
    if not differ.any():
        return point
    row = np.argmax(differ)
    one_mark = len(np.unique((point > comma)[differ])) == 1
    if scale_free and one_mark and np.array_equal(differ, present):
        return point
    for chosen, other in ((point, comma), (comma, point)):
        if one_mark and _widest_ratio(chosen) < 2 and _widest_ratio(other) > 100:  # 998 beside 1,002
            if chosen[row] > other[row]:
                notes.append(f"{column.at(row)} was read as {chosen[row]:g}, like its neighbours (--decimal)")
            return chosen
    if point_is_likely and (np.abs(point) < np.abs(comma))[differ].all():
        return point
    raise FileError(
        f"{column.at(row)} may be {point[row]:g} or {comma[row]:g}; "
        "give the decimal mark with --decimal point or --decimal comma"
    )


def _widest_ratio(values: Floats) -> float:
    """The largest ratio between one positive value and the next in size."""
    sizes = np.log(np.sort(values[values > 0]))
    return math.exp(min(np.diff(sizes).max(initial=0), 100))


def _convert(column: Column, mark: str, witness: int | None) -> Floats:
    values = np.empty(len(column))
    for start, chunk in column.chunks():
        if _ONLY_PLAIN[mark].fullmatch("".join(chunk)):
            with suppress(ValueError):
                values[start : start + len(chunk)] = [
                    float(cell.replace(",", ".") or "nan") for cell in chunk
                ]
                continue
        for row, cell in enumerate(chunk, start):
            value = number(cell, mark)
            if value is None and not is_missing(cell):
                raise _not_a_number(column, row, mark, witness)
            values[row] = math.nan if value is None else value
    if np.isinf(values).any():
        raise FileError(f"{column.at(np.isinf(values))} is too large a number")
    return values


def _not_a_number(column: Column, row: int, mark: str, witness: int | None) -> FileError:
    if not is_number(column.cells[row]):
        return FileError(f"{column.at(row)} is not a number; mend it, or skip such cells with --missing TEXT")
    if witness is None:
        return FileError(f"{column.at(row)} is not a number with a decimal {_MARK_NAMES[mark]} (--decimal)")
    return FileError(
        f"{column.at(witness)} has a decimal {_MARK_NAMES[mark]}, but {column.at(row)} does not; "
        "use one decimal mark throughout"
    )
