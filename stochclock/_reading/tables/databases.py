"""The customs of research databases: CRSP, Compustat, OptionMetrics and Kenneth French's library."""

import re

import numpy as np

from ..._arrays import Flags, Floats
from .. import names
from ..cells.numbers import numbers_in
from .table import Table

_MARKET_FACTOR = (frozenset({"mkt", "rf"}), frozenset({"mktrf"}))
_FACTORS = names.group("mkt mktrf rf smb hml rmw cma mom umd wml st lt rev")
_LIBRARY = re.compile(r"using the \d+ (?:crsp|bloomberg) database|kenneth r\.? french", re.IGNORECASE)
_CODES_IN_ANY_UNIT = (-99, -99.99, -999, -999.99, -9999, -99999)
_CODES_AMONG_FRACTIONS = (-33, -44, -55, -66, -77, -88)


def is_identifier(table: Table, index: int) -> bool:
    """Whether a column names a security for good, as a ticker does not."""
    words = table.words(index)
    return bool(words & names.IDENTIFIER) and words <= names.IDENTIFIER | {"id", "code", "number"}


def has_identifier(table: Table) -> bool:
    return any(is_identifier(table, index) for index in table.indices)


def portfolio_columns(table: Table) -> list[int]:
    """The columns that hold the simple returns of factors or portfolios, though their names do not say so."""
    caption = names.words(table.sheet.caption)
    is_library = any(_LIBRARY.search(" ".join(cells)) for _, cells in table.sheet.opening[:20])
    if (is_library and (table.sheet.place == 0 or caption & (names.RETURN | {"factors"}))) or (
        caption & names.RETURN and caption & {"weighted", "weight"}
    ):
        return [index for index in table.numeric if index > 0]
    factors = [index for index in table.numeric if table.is_called(index, _FACTORS)]
    named = {table.words(index) for index in factors}
    # RF, CMA and MOM are tickers too.
    is_factor_file = named & set(_MARKET_FACTOR) or named >= {frozenset({"smb"}), frozenset({"hml"})}
    return factors if is_factor_file else []


def portfolio_kind(table: Table, indices: list[int]) -> str:
    """French writes percent, to two decimals. WRDS, and many who save his files again, write fractions."""
    mark = table.form.decimal or table.usual_mark or "."
    samples = [numbers_in(table.values(index), mark) for index in indices]
    samples = [own[np.isfinite(own) & ~is_missing_code(own, "percent")] for own in samples]
    is_large = any(len(own) and np.median(np.abs(own)) > 0.3 for own in samples)
    return "percent" if is_large or all((own.round(2) == own).all() for own in samples) else "simple"


def is_missing_code(returns: Floats, kind: str | None) -> Flags:
    """Whether each number stands for a missing return. In percent, -55 may be a loss."""
    in_percent = "percent" in kind if kind else np.median(np.abs(np.r_[returns[returns > -1], 0])) > 0.2
    return np.isin(returns, _CODES_IN_ANY_UNIT + _CODES_AMONG_FRACTIONS * (not in_percent))


def has_signed_prices(table: Table, index: int) -> bool:
    """CRSP puts a minus before the middle of bid and ask on a day without trades, and 0 for no price."""
    words = table.words(index)
    return bool(words & {"prc", "altprc"}) and words <= {"prc", "altprc", "dly", "mth"}
