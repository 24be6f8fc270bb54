"""From a file of option quotes to arrays."""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .. import _checks as checks
from .._arrays import Flags, Floats
from .._wording import counted, one_of, tally
from . import names
from .cells.dates import DateLike
from .cells.kinds import Kind, kind_of
from .messages import FileError, shown
from .options import matrix, volatilities
from .options.chain import EITHER, Chain, read_chain
from .options.columns import Block, find_blocks, price_description
from .options.maturities import UNITS, Calendar
from .options.rates import Rates, rate_columns, read_rates
from .options.spot import check_holds_prices, spot_of, strike_scale_of
from .options.strike_units import checked_scale, scaled
from .restarts import chain_starts_over
from .sources.files import Source, name_of
from .tables.body import Body, read_body
from .tables.sheet import Format, Sheet, opened
from .tables.table import Table

MAX_QUOTE_ROWS = 2_000_000

_RATE_TITLES = {"rate": "Rates", "dividend": "Dividend yields"}


@dataclass(frozen=True, eq=False)
class OptionQuotes:
    """The usable quotes of a file, in its order, and how they were read."""

    strike: Floats = field(repr=False)
    maturity: Floats = field(repr=False)
    price: Floats = field(repr=False)
    is_call: Flags = field(repr=False)
    forward: Floats | None = field(repr=False)
    line: NDArray[np.int64] = field(repr=False)
    source: str
    spot: float | None
    valuation_date: datetime.date | None
    left_out: Mapping[str, tuple[int, ...]] = field(repr=False)
    notes: tuple[str, ...] = field(repr=False)
    volatility: Floats | None = field(repr=False)
    rate: Floats | None = field(repr=False)
    dividend: Floats | None = field(repr=False)
    strike_scale: float = field(repr=False)
    _origins: tuple[str, ...] = field(repr=False)
    _rates: Rates = field(repr=False)
    _is_typed: bool = field(repr=False)  # by the file; otherwise by which side is out of the money
    _is_scale_stated: bool = field(repr=False)
    _table_choice: str = field(repr=False)  # which was read, if the file has several

    def __post_init__(self) -> None:
        for values in vars(self).values():
            if isinstance(values, np.ndarray):
                values.flags.writeable = False

    def describe(self) -> str:
        """A few lines that tell the user what was read and what was assumed."""
        calls = int(self.is_call.sum())
        return "\n".join(
            [
                f"File: {self.source}",
                f"Quotes: {counted(calls, 'call')} and {counted(len(self.price) - calls, 'put')}, strikes "
                f"{self.strike.min():g} to {self.strike.max():g}, maturities {self.maturity.min():.4g} to "
                f"{self.maturity.max():.4g} years",
                *self._origins,
                f"Left out: {tally(self.left_out, 'quote')}",
                *(f"Note: {note}" for note in self.notes),
            ]
        )


def read_quotes(
    source: Source,
    *,
    spot: float | None = None,
    valuation_date: DateLike | None = None,
    expiry: DateLike | None = None,
    option: str | None = None,
    column: str | int | None = None,
    maturity_unit: str | None = None,
    day_first: bool | None = None,
    where: Mapping[str, str] | None = None,
    missing: str | Sequence[str] = (),
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    table: str | int | None = None,
    strike_scale: float | None = None,
    quote_kind: str | None = None,
) -> OptionQuotes:
    """Read a file of option quotes: strike, maturity or expiry, price or bid and ask, call or put.

    Implied volatilities may stand in for the prices, in columns or as a matrix of strike by maturity.

    Quotes that are missing, expired, zero or crossed are left out and reported. The no-arbitrage bounds
    need rates, and are not checked here. What is ambiguous or wrong raises `ValueError`, naming the line
    and the command-line option that settles it, which is the keyword of the same name.

    Parameters
    ----------
    source : a path, "-" for standard input, an open file (delimited text or .xlsx), or a DataFrame.
    spot : the positive price of the underlying. By default from a column or the title, or None.
    valuation_date : the day of the quotes (`--date`). By default from a column, the title or the latest
        trade. Years to expiry are calendar days / 365.
    expiry : the one expiry date of a file that gives neither maturities nor expiries.
    option : "call" or "put". It keeps the quotes of that type, or types a file that does not say.
    column : the prices, as a name or a number counted from 1. By default the middle of bid and ask.
    maturity_unit : "years", "months", "weeks", "days" or "trading-days", for a column of maturities.
    day_first, where, missing, decimal, separator, encoding, sheet, table : as for `read_returns`.
    strike_scale : the factor that brings the strikes to the unit of the spot, such as 0.001. By default
        the power of ten that the spot and the prices show.
    quote_kind : "price", "volatility" or "volatility-percent". By default prices, if the file has any.

    Returns
    -------
    A frozen record: the arrays `strike`, `maturity` (years), `price`, `is_call`, `forward` (or None)
    and `line`; `source`, `spot`, `valuation_date`, `left_out` (lines by reason), `notes`, `describe()`;
    `strike_scale`; and the arrays `volatility`, `rate` and `dividend`, as fractions, or None where the file
    has none. With volatilities `price` is Black's at the file's rates, or NaN without a spot or forwards;
    `calibrate` prices them again at its own.

    Examples
    --------
    >>> import io, stochclock as sc
    >>> rows = ["Spot: 101.5", "Strike,Days,Type,Bid,Ask", "95,73,C,8.1,8.3", "95,73,P,1.4,1.6"]
    >>> rows += ["150,73,C,0,0.05"]
    >>> quotes = sc.read_quotes(io.StringIO("\\n".join(rows)))
    >>> quotes.price, quotes.maturity, quotes.is_call, quotes.spot
    (array([8.2, 1.5]), array([0.2, 0.2]), array([ True, False]), 101.5)
    >>> quotes.left_out
    {'zero': (5,)}
    """
    one_of("option", option, (None, "call", "put"))
    one_of("maturity_unit", maturity_unit, (None, *UNITS))
    one_of("day_first", day_first, (None, True, False))
    spot = None if spot is None else checks.positive("spot", spot)
    one_of("quote_kind", quote_kind, (None, *volatilities.QUOTE_KINDS))
    stated_scale = checked_scale(strike_scale)
    form = Format(encoding, separator, decimal, sheet, missing, where, table)

    with opened(source, form, chain_starts_over, any_index=True) as content:
        read, blocks = _table_and_blocks(content, spot, column, quote_kind)
        notes, is_volatility = content.notes, blocks[0].is_volatility
        taken = {index for block in blocks for index in block.roles.values()}
        rate_roles = rate_columns(read, taken)
        read.check_saved(taken)
        body, left_out = _read_rows(read, blocks, rate_roles)
        calendar = Calendar(read, body, valuation_date, expiry, day_first, maturity_unit)
        chain = read_chain(read, body, blocks, calendar, option, quote_kind)
        chain = _usable(chain, left_out, option, is_volatility, notes)
        spot, spot_origin = (spot, "as given") if spot is not None else spot_of(read, blocks[0], chain)
        if quote_kind is None and not is_volatility:
            check_holds_prices(read, blocks[0], chain, spot)
        scale = strike_scale_of(read, blocks[0], chain, spot, stated_scale)
        rows = chain["row"].astype(np.intp)
        rates = read_rates(
            read, [(role, body.columns[i][rows]) for i, role in rate_roles.items()], chain["maturity"]
        )

    forward = None if np.isnan(chain["forward"]).all() else chain["forward"]
    strike, price, is_call = scaled(chain["strike"], scale), chain["price"], chain["is_call"] == 1
    is_typed = not (chain["is_call"] == EITHER).any()
    if is_volatility:
        rate, dividend = (rates.values.get(name, 0.0) for name in ("rate", "dividend"))
        price, is_call = volatilities.priced(
            price, strike, chain["maturity"], is_call if is_typed else None, spot, forward, rate, dividend
        )
    origins = [
        f"{'Implied volatilities' if is_volatility else 'Prices'}: "
        + "; ".join(dict.fromkeys(price_description(read, block) for block in blocks))
        + ", each for the option that is out of the money" * (not is_typed),
        f"Maturities: {calendar.basis}",
        "Spot: not in the file" if spot is None else f"Spot: {spot:.10g} ({spot_origin})",
        *(["Forwards: one for each quote"] if forward is not None else []),
        *(f"{_RATE_TITLES[name]}: from {origin}" for name, origin in rates.origins.items()),
    ]
    return OptionQuotes(
        strike=strike,
        maturity=chain["maturity"],
        price=price,
        is_call=is_call,
        forward=forward,
        line=chain["line"].astype(np.int64),
        source=name_of(source),
        spot=spot,
        valuation_date=calendar.valuation,
        left_out={why: tuple(sorted(lines)) for why, lines in left_out.items() if lines},
        notes=tuple(dict.fromkeys(notes)),
        volatility=chain["price"] if is_volatility else None,
        rate=rates.values.get("rate"),
        dividend=rates.values.get("dividend"),
        strike_scale=scale,
        _origins=tuple(origins),
        _rates=rates,
        _is_typed=is_typed,
        _is_scale_stated=stated_scale is not None,
        _table_choice=content.choice,
    )


def _table_and_blocks(
    sheet: Sheet, spot: float | None, column: str | int | None, quote_kind: str | None
) -> tuple[Table, list[Block]]:
    if melted := matrix.as_table(sheet, spot, quote_kind):
        table, quote_kind = melted
        if column is not None:
            raise FileError("every column of a matrix holds quotes, so leave out --column")
        return table, find_blocks(table, table.width, quote_kind)
    table = Table(sheet)
    return table, find_blocks(table, column, quote_kind)


def _read_rows(table: Table, blocks: list[Block], spare: Iterable[int]) -> tuple[Body, dict[str, list[int]]]:
    roles = blocks[0].roles
    key = roles.get("strike", roles.get("contract", 0))
    body = read_body(
        table, [index for block in blocks for index in block.roles.values()], key=key, spare=spare
    )
    if len(body.lines) > MAX_QUOTE_ROWS:
        raise FileError(
            f"the file has more than the limit of {MAX_QUOTE_ROWS:,} quotes; pick some with --where"
        )
    left_out = {"missing": [], **body.skipped}
    for line, cells in body.asides:
        priced = sum(kind_of(cells[block.priced_by[0]]) is Kind.NUMBER for block in blocks)
        if priced and kind_of(cells[key]) is Kind.TEXT and any(map(str.isdigit, cells[key])):
            raise FileError(
                f"{shown(cells[key])} on line {line}, column {shown(table.labels[key])}, is not a number"
            )
        left_out["missing"] += [line] * priced * (not any(map(names.is_total, cells)))
    return body, left_out


def _usable(
    chain: Chain, left_out: dict[str, list[int]], option: str | None, is_volatility: bool, notes: list[str]
) -> Chain:
    """The quotes that can be priced. The others go to `left_out`, under the first reason that applies."""
    keep = np.ones(len(chain["line"]), bool)
    if option is not None:
        keep = chain["is_call"] != (option == "put")
        if not keep.any():
            raise FileError(f"the file holds no {option}s; leave out --option")
        if not keep.all():
            notes.append(f"only the {option}s were read, as asked")
    needed = ["strike", "maturity", "price", "is_call"] + ["forward"] * (not np.isnan(chain["forward"]).all())
    for reason, applies in {
        "expired": chain["maturity"] <= 0,
        "missing": np.isnan([chain[name] for name in needed]).any(axis=0),
        "negative": np.any([chain[name] < 0 for name in ("strike", "forward", "bid", "ask")], axis=0),
        "zero": np.any([chain[name] == 0 for name in ("strike", "forward", "bid", "ask")], axis=0),
        "crossed": chain["bid"] > chain["ask"],
        "with a stray volatility": volatilities.are_stray(chain["price"]) & is_volatility,
    }.items():
        left_out.setdefault(reason, []).extend(chain["line"][keep & applies].astype(int).tolist())
        keep &= ~applies
    if not keep.any():
        found = {why: lines for why, lines in left_out.items() if lines}
        remedy = (
            "check --date" if len(found.get("expired", ())) == len(keep) else "--column takes other prices"
        )
        raise FileError(f"no quote is usable ({tally(found, 'quote')}); {remedy}")
    return {name: values[keep] for name, values in chain.items()}
