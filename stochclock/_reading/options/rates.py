"""The interest rate and the dividend yield of each row of quotes."""

from dataclasses import dataclass, field

import numpy as np

from ..._arrays import Floats
from .. import names
from ..cells.column import Column
from ..cells.kinds import Kind, kind_of
from ..messages import FileError, shown
from ..tables.table import Table

_INTEREST = names.RATE - names.DIVIDEND - {"yield", "discount"}
_FILLERS = (
    names.PERCENT
    | names.YEAR
    | names.MONTH
    | names.DAY
    | names.group(
        """risk free interest zero coupon continuous continuously compounded cc annual annualized annualised pa p a
    pct in d m y t bill tbill treasury domestic usd eur gbp chf jpy of the r q yield yld rate rates"""
    )
)
# Sizes up to the first are fractions, without doubt; those from the second to 1 may be either unit.
_PLAUSIBLE, _UNCLEAR = 0.12, 0.25


@dataclass
class Rates:
    """By "rate" and "dividend"."""

    values: dict[str, Floats] = field(default_factory=dict)
    origins: dict[str, str] = field(default_factory=dict)
    refusals: dict[str, str] = field(default_factory=dict)  # why the file's own cannot be used
    doubts: dict[str, str] = field(default_factory=dict)  # what to warn of unless the user gives one


def _role(words: frozenset[str]) -> str | None:
    if words & names.DIVIDEND or words - names.PERCENT == {"q"} or words >= {"foreign", "rate"}:
        return "dividend" if words <= names.DIVIDEND | _FILLERS | {"foreign"} else "other"
    if words in ({"discount"}, {"discount", "factor"}, {"df"}):
        return "discount"
    if (
        words & _INTEREST
        or words - names.PERCENT in ({"r"}, {"interest"}, {"ir"})
        or words >= {"risk", "free"}
    ):
        return "rate" if words <= _INTEREST | _FILLERS | {"discount", "ir"} else "other"
    return "other" if words & names.RATE else None


def rate_columns(table: Table, taken: set[int]) -> dict[int, str]:
    """The role of each column that seems to hold rates, yields or discount factors."""
    return {i: role for i in table.numeric if i not in taken and (role := _role(table.words(i)))}


def read_rates(table: Table, columns: list[tuple[str, Column]], maturity: Floats) -> Rates:
    """From each column with its role. A fault counts only once a calibration needs the column."""
    rates = Rates()
    for name, roles in (("rate", ("rate", "discount")), ("dividend", ("dividend",))):
        role = next((role for role in roles if role in dict(columns)), None)
        own = [column for other, column in columns if other == role]
        try:
            if len(own) > 1:
                raise FileError(
                    f"columns {shown(own[0].label)} and {shown(own[1].label)} may both hold the {name}"
                )
            for column in own:
                values = table.numbers(column)
                if role == "discount":
                    rates.values[name] = _from_discount(column, values, maturity)
                    rates.origins[name] = f"the discount factors in column {shown(column.label)}"
                elif not np.isnan(values).all():
                    _add_fractions(rates, name, column, values)
        except FileError as error:
            rates.refusals[name] = f"{error}; mend the file, or give one for all quotes with --{name}"
        if not own and (place := _unread(table, columns, name)):
            rates.doubts[name] = f"the {name} is taken as 0, not from {place}; give it with --{name}"
    return rates


def _from_discount(column: Column, values: Floats, maturity: Floats) -> Floats:
    with np.errstate(all="ignore"):
        rate = -np.log(values) / maturity
    if (wrong := (values <= 0) | (np.abs(rate) > 1)).any():
        raise FileError(f"{column.at(wrong)} is no discount factor")
    return rate


def _add_fractions(rates: Rates, name: str, column: Column, values: Floats) -> None:
    words, label = names.words(column.label), shown(column.label)
    signed = column.has_percent_sign  # these are fractions already
    size = float(np.nanmax(np.abs(np.where(signed, 0, values))))
    is_marked = bool(signed.any() or words & (names.PERCENT | {"pct"}))
    if name == "dividend" and words <= names.DIVIDEND and size > _PLAUSIBLE:
        raise FileError(f"column {label} may hold cash dividends or a yield (call a yield 'dividend yield')")
    if size > 100 or (not is_marked and _UNCLEAR < size < 1):
        raise FileError(
            f"column {label}, up to {size:g}, has no clear unit (put % in the name of percentages)"
        )
    in_percent = is_marked or size >= 1
    if not in_percent and size > _PLAUSIBLE:
        rates.doubts[name] = (
            f"column {label} was read as fractions, up to {size:.1%} a year; if it is in percent, put % in its name"
        )
    rates.values[name] = column.from_percent(values) if in_percent else values
    rates.origins[name] = f"column {label}" + ", in percent" * in_percent


def _unread(table: Table, columns: list[tuple[str, Column]], name: str) -> str | None:
    """A column or a line of the title that may give this rate."""
    for role, column in columns:
        is_dividend = bool(names.words(column.label) & names.DIVIDEND)
        is_nonzero = any(digit in cell for cell in column[:1000] for digit in "123456789")
        if role == "other" and is_dividend == (name == "dividend") and is_nonzero:
            return f"column {shown(column.label)}"
    for line, cells in table.title:
        text = " ".join(cells)
        has_number = any(
            kind_of(part.strip(",;()")) is Kind.NUMBER for part in text.replace("=", " ").split()[:100]
        )
        if has_number and names.words(text) & (names.DIVIDEND if name == "dividend" else _INTEREST):
            return f"line {line}"
    return None
