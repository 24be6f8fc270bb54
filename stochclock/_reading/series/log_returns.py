"""One column of a table as log-returns."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from ..._arrays import Floats, Indices
from ..._wording import counted
from .. import names
from ..cells.column import Column
from ..messages import FileError, shown
from ..tables import databases
from ..tables.body import Body
from ..tables.table import Table
from . import return_kinds
from . import rows as series_rows
from .columns import names_returns
from .split_columns import testimony
from .splits import Prices, Stated
from .timeline import Timeline


class Series(NamedTuple):
    returns: Floats
    rows: Indices  # of the body, oldest first
    cells: Column
    content: str  # what the cells hold, in words
    skipped: dict[str, list[int]]
    doubts: list[str]
    values: Floats
    may_be_percent: bool = False  # the user has not said what kind of returns these are


@dataclass(frozen=True)
class SeriesReader:
    table: Table
    body: Body
    timeline: Timeline | None
    window: tuple[float, float] | None
    duplicates: str | None
    splits: list[Stated]
    adjust_splits: bool
    option: str  # the flag that named the series

    @property
    def _is_simulated(self) -> bool:
        """If so, any size of return may be meant."""
        return bool(self.timeline and self.timeline.in_years)

    def read(self, index: int, returns: bool | str, *, is_chosen: bool) -> Series:
        """`is_chosen` says that the user named the column, so that no other may overrule it."""
        table, words = self.table, self.table.words(index)
        portfolios = databases.portfolio_columns(table)
        if not (returns or names_returns(words) or index in portfolios):
            return self._from_prices(index, is_chosen)
        kind = returns if isinstance(returns, str) else None
        kind = kind or return_kinds.kind_shown_by(self.body.columns[index], words)
        if kind is None and index in portfolios:
            kind = databases.portfolio_kind(table, portfolios)
            table.notes.append(
                f"factors and portfolios were taken as {return_kinds.KINDS[kind]} (--return-kind)"
            )
        elif kind is None and databases.has_identifier(table):
            kind = "simple"
        series = self._column(index, kind)
        if not returns and series.values.min() > 2 and not self._is_simulated and index not in portfolios:
            return self._from_prices(index, is_chosen)  # an index such as `World Net Return`
        if self.splits:
            raise FileError(f"--split adjusts prices, but column {shown(series.cells.label)} holds returns")
        if kind is None:
            table.notes.append("the returns were taken as log-returns (--return-kind)")
        series = self._from_returns(series, kind or "log")
        return series._replace(may_be_percent=not isinstance(returns, str) and not self._is_simulated)

    def _column(self, index: int, kind: str | Literal[False] | None) -> Series:
        """The cells in use, and their numbers. `kind` is False for prices."""
        table, doubts = self.table, list[str]()
        body = self.body.with_own_tally()
        rows = series_rows.within(self.window, self.timeline, len(body.lines))
        rows, values = series_rows.with_values(table, body, index, rows, kind)
        rows = series_rows.as_one_series(table, body, index, rows, self.timeline, self.duplicates, doubts)
        cells, values = body.columns[index][rows], values[rows]
        _check_enough(cells, values, kind is not False, self.window is not None, self.option)
        return Series(values, rows, cells, "", body.skipped, doubts, values)

    @staticmethod
    def _from_returns(series: Series, kind: str) -> Series:
        returns = return_kinds.from_returns(series.cells, series.values, kind)
        return series._replace(returns=returns, content=return_kinds.KINDS[kind])

    def _from_prices(self, index: int, is_chosen: bool) -> Series:
        series = self._column(index, False)
        cells, values = series.cells, series.values
        if return_kinds.is_logarithm(self.table.words(index)):
            moves, content = return_kinds.from_log_prices(cells, values), "logarithms of prices"
        else:
            moves, content = return_kinds.from_prices(cells, values), "prices"
            if not self._is_simulated:
                return_kinds.doubt_gross_returns(cells, values, series.doubts)
        series = series._replace(returns=moves, content=content)
        if self._is_simulated and not self.splits:
            return series
        return self._without_splits(series, index, is_chosen)

    def _without_splits(self, series: Series, index: int, is_chosen: bool) -> Series:
        table, stamps = self.table, self.timeline and self.timeline.stamps
        instants = stamps.local[series.rows] if stamps else None
        prices = Prices(series.cells, instants, series.returns, table.notes, series.doubts)
        witness = testimony(table, self.body, series.rows, prices.moves)
        settled = prices.adjust_as_stated(self.splits)
        if witness is not None:
            name = shown(table.labels[witness.column])
            known = {step: size for step, size in witness.corrections.items() if step not in settled}
            is_alone = self.option == "--column"  # beside other assets' prices, returns could not be aligned
            if known and witness.kind and is_alone and not is_chosen and not self.splits:
                table.notes.append(
                    f"column {name} was read, as the prices in {shown(series.cells.label)} are not adjusted "
                    f"for a split or a payout of {prices.events(known)}"
                )
                return self._from_returns(self._column(witness.column, witness.kind), witness.kind)
            if self.adjust_splits or not is_chosen:
                prices.adjust(known, f"as column {name} shows them")
            elif known:
                series.doubts.append(
                    f"column {name} shows a split or a payout of {prices.events(known)}, for which the "
                    "prices are not adjusted; give --adjust-splits"
                )
            if not witness.corrections and witness.small_differences:
                table.notes.append(
                    f"column {name} differs from the prices' returns on "
                    f"{counted(witness.small_differences, 'row')}, as dividends would make it ({self.option})"
                )
            settled |= known.keys()
        suspects = prices.suspects(settled, is_adjusted=bool(table.words(index) & names.ADJUSTED))
        if self.adjust_splits:
            prices.adjust(suspects, "as the prices show them")
        else:
            prices.doubt(suspects)
        prices.doubt_leap(settled | suspects.keys())
        return series


def _check_enough(cells: Column, values: Floats, holds_returns: bool, windowed: bool, option: str) -> None:
    name, noun = shown(cells.label), "return" if holds_returns else "price"
    needed = return_kinds.FEWEST_RETURNS + (not holds_returns)
    if not len(values) and not windowed:
        raise FileError(f"column {name} holds no numbers; choose another with {option}")
    if len(values) < needed:
        raise FileError(
            f"too few rows: column {name} has {counted(len(values), noun)}"
            f"{' between --from and --to' * windowed}, and at least {needed} are needed"
        )
    if values.min() == values.max():
        raise FileError(
            f"column {name} is constant at {values[0]:g}, so it has no variance to fit ({option})"
        )
