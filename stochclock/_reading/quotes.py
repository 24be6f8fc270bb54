"""From a file of option quotes to arrays."""

import datetime
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from .._arrays import Flags, Floats
from .._models import checks
from .._wording import counted, one_of, tally
from . import captions, names
from .body import Body, read_body
from .cells import frozen
from .chain import Chain, read_chain
from .dates import DateLike
from .kinds import Kind, kind_of
from .maturities import UNITS, Calendar
from .messages import FileError, blaming, shown
from .quote_columns import Block, find_blocks, price_description, rate_columns
from .source import Source, name_of
from .table import Format, Table

MAX_QUOTE_ROWS = 2_000_000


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
    _origins: tuple[str, ...] = field(repr=False)
    _rate_columns: tuple[str, ...] = field(repr=False)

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
) -> OptionQuotes:
    """Read a file of option quotes: strike, maturity or expiry, price or bid and ask, call or put.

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
    day_first, where, missing, decimal, separator, encoding, sheet : as for `read_returns`.

    Returns
    -------
    A frozen record: the arrays `strike`, `maturity` (years), `price`, `is_call`, `forward` (or None)
    and `line`; `source`, `spot`, `valuation_date`, `left_out` (lines by reason), `notes`, `describe()`.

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
    form = Format(encoding, separator, decimal, sheet, missing, where)
    doubts: list[str] = []

    with blaming(name_of(source)):
        table = Table(source, form)
        blocks = find_blocks(table, column)
        body, left_out = _read_rows(table, blocks)
        calendar = Calendar(table, body, valuation_date, expiry, day_first, maturity_unit)
        chain = read_chain(table, body, blocks, calendar, option, doubts)
        chain = _usable(chain, left_out, option, table.notes)
        spot, spot_origin = (spot, "as given") if spot is not None else _spot(table, blocks[0], chain)
        _check_scale(chain, spot)
        rates = rate_columns(table)

    for doubt in doubts:
        warnings.warn(f"{name_of(source)}: {doubt}", stacklevel=2)
    forward = None if np.isnan(chain["forward"]).all() else chain["forward"]
    origins = [
        "Prices: " + "; ".join(dict.fromkeys(price_description(table, block) for block in blocks)),
        f"Maturities: {calendar.basis}",
        "Spot: not in the file" if spot is None else f"Spot: {spot:.10g} ({spot_origin})",
        *(["Forwards: one for each quote"] if forward is not None else []),
    ]
    return OptionQuotes(
        strike=frozen(chain["strike"]),
        maturity=frozen(chain["maturity"]),
        price=frozen(chain["price"]),
        is_call=frozen(chain["is_call"] == 1),
        forward=None if forward is None else frozen(forward),
        line=frozen(chain["line"].astype(np.int64)),
        source=name_of(source),
        spot=spot,
        valuation_date=calendar.valuation,
        left_out={why: tuple(sorted(lines)) for why, lines in left_out.items() if lines},
        notes=tuple(dict.fromkeys(table.notes)),
        _origins=tuple(origins),
        _rate_columns=rates,
    )


def _read_rows(table: Table, blocks: list[Block]) -> tuple[Body, dict[str, list[int]]]:
    roles = blocks[0].roles
    key = roles.get("strike", roles.get("contract", 0))
    body = read_body(table, [index for block in blocks for index in block.roles.values()], key=key)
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


def _usable(chain: Chain, left_out: dict[str, list[int]], option: str | None, notes: list[str]) -> Chain:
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


def _spot(table: Table, block: Block, chain: Chain) -> tuple[float | None, str]:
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
    if found and chain["strike"].min() / 3 < found[0] < 3 * chain["strike"].max():
        return found[0], f"from line {found[1]}"
    return None, ""


def _check_scale(chain: Chain, spot: float | None) -> None:
    low, high = chain["strike"].min(), chain["strike"].max()
    for name, level in (("spot", spot or np.nan), ("forward", np.median(chain["forward"]))):
        if level <= low / 50 or level >= 50 * high:
            raise FileError(
                f"the strikes, {low:g} to {high:g}, are in other units than the {name} {level:g}; "
                f"rescale them, or check {'--spot and ' * (name == 'spot')}--decimal"
            )
