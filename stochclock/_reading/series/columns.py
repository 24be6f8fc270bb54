"""Which column holds the prices, or the returns."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from .. import names
from ..cells.kinds import Kind
from ..messages import FileError, shown
from ..tables import databases
from ..tables.table import Table

_NOT_A_CLOSE = names.OTHER_PRICE | names.QUANTITY | names.CHANGE | names.PERCENT | names.TIME | names.STRIKE
_ACCUMULATED = frozenset({"cumulative", "cum"})
_LEVELS = _ACCUMULATED | {"index", "total", "gross"}
_NEVER_PRICES = _ACCUMULATED | names.PERCENT | names.PAYOUT | {"volume", "vol", "open", "change"}
_ADJUSTED_RANK = 6


def names_returns(words: frozenset[str]) -> bool:
    """Whether a column is called returns, which a total return index is not."""
    return bool(words & names.RETURN) and not words & _LEVELS


def _price_rank(words: frozenset[str]) -> int:
    """How surely a name means the price to use: 0 if it says nothing, -1 if it means something else."""
    is_payout = bool(words & names.PAYOUT) and not words & names.CLOSE
    if words & (_NOT_A_CLOSE | _ACCUMULATED | names.CLASSIFICATION) or names_returns(words) or is_payout:
        return -1
    if words & names.ADJUSTED and (
        words & (names.CLOSE | names.LAST | names.PRICE) or words <= names.ADJUSTED
    ):
        return _ADJUSTED_RANK + ("adj" in words)  # `Adj Close` beats `Close, adjusted for splits`
    for rank, group in ((5, names.CLOSE), (4, names.SETTLEMENT), (3, names.LAST), (2, names.MID)):
        if words & group:
            return rank
    # `Gold price` says no more than the `Silver` beside it.
    return int(bool(words & names.PRICE) and words <= names.PRICE | names.QUALIFIERS)


def return_rank(words: frozenset[str]) -> int:
    """As `_price_rank`. A security's own returns come before the market's, and each with dividends first."""
    if words & names.RETURN and not words & (_ACCUMULATED | {"index"}):
        if words & {"dlret", "dlretx", "vwretx", "ewretx", "i", "flg", "flag"}:
            return 1
        if words & names.MARKET_RETURN:
            return 2
        return 3 if words & {"retx", "x"} else 4 + any(word.startswith("log") for word in words)
    if words & (names.PERCENT | {"pct"}) and not words & names.QUANTITY:
        return 1
    return 0 if _price_rank(words) == 0 or words == {"change"} else -1


def choose_values(
    table: Table,
    wanted: str | int | None,
    option: str,
    *,
    returns: bool,
    times: list[int],
    newest_first: Callable[[], bool],
) -> int:
    """The index of the column to read. `times` are the columns that tell the time."""
    pool = [index for index in table.indices if index not in times]
    if wanted is not None:
        found = table.matches(wanted, option)
        pool = [index for index in found if index not in times] or found
        if len(pool) == 1:
            return pool[0]
    pool = [index for index in pool if not _is_label(table, index)] or pool
    numeric = [index for index in pool if table.kind(index) is Kind.NUMBER]
    returns = returns or _holds_only_returns(table, pool)
    best = _best(table, pool, return_rank if returns else _price_rank)
    if not best and not returns:
        changing = [index for index in numeric if not table.is_counter(index)]
        words = [table.words(index) for index in changing]
        # A lone column needs no usual name: `High Yield Index` is no day's high.
        is_lone = len(words) == 1 and not names.is_plain(words[0]) and not words[0] & _NEVER_PRICES
        best = changing if is_lone or all(map(names_returns, words)) else []
    if len(best) > 3 and not returns and (close := _close_of_bars(table, best, newest_first)) is not None:
        table.notes.append(
            f"column {close + 1} was taken as the close of open, high, low and close (--column)"
        )
        return close
    if len(best) == 1:
        return best[0]
    noun = "returns" if returns else "prices"
    if best:
        raise FileError(
            f"several columns may hold the {noun}: {table.choices(best)}; choose one with {option}"
        )
    if numeric:
        likely = [index for index in numeric if not table.words(index) & (names.QUANTITY | names.PAYOUT)]
        remedy = f"; choose among {table.choices(likely)} with {option}" * bool(likely)
        raise FileError(f"no column is named as {noun}{remedy or f', only {table.choices(numeric)}'}")
    if not pool:
        raise FileError(f"there is no column of {noun} beside {table.choices(times)}")
    cell = table.sample(pool[-1]).at(0)
    raise FileError(f"no column holds {noun}: {cell} is not a number (columns: {table.choices()})")


def _is_label(table: Table, index: int) -> bool:
    """Whether a column's numbers name a security or its class."""
    is_named = table.is_called(index, names.SYMBOL | names.CLASSIFICATION | {"id", "code"})
    return is_named and all(cell.removesuffix(".0").isdecimal() for cell in table.values(index))


def _holds_only_returns(table: Table, pool: list[int]) -> bool:
    """Whether there are returns, and beside them nothing that could be prices."""
    if any(_price_rank(table.words(index)) > 0 for index in pool):
        return False
    named = [index for index in pool if names_returns(table.words(index))]
    if databases.portfolio_columns(table) or (named and databases.has_identifier(table)):
        return True
    if any(table.words(index) & names.RESEARCH_RETURN for index in named):
        return True
    if not named or any(table.words(index) & names.OTHER_PRICE for index in pool):
        return False
    unnamed = (i for i in pool if table.kind(i) is Kind.NUMBER and _price_rank(table.words(i)) == 0)
    return all(_is_like_identifier(table, index) for index in unnamed)


def _is_like_identifier(table: Table, index: int) -> bool:
    """Whether a column has whole numbers that seldom change."""
    cells = list(table.values(index))
    return all(map(str.isdecimal, cells)) and len(set(cells)) <= max(1, len(cells) / 5)


def _best(table: Table, pool: list[int], rank: Callable[[frozenset[str]], int]) -> list[int]:
    """The columns of the highest rank; failing a telling name, those that hold changing numbers."""
    # A word that all columns share, such as the ticker in `SPY.Adjusted`, tells none apart.
    shared = frozenset.intersection(*map(table.words, pool)) if len(pool) > 1 else frozenset()
    shared = frozenset(word for word in shared - names.ADJUSTED if not names.is_known(word))
    ranks = {index: rank(table.words(index) - shared) for index in pool}
    named = [i for i in pool if ranks[i] > 0 and (table.kind(i) is not Kind.TEXT or _has_digits(table, i))]
    unnamed = [index for index in pool if ranks[index] == 0]
    if named:
        top = max(ranks[index] for index in named)
        best = [index for index in named if ranks[index] == top]
        plain = [index for index in named if names.is_plain(table.words(index) - shared)]
        if top < _ADJUSTED_RANK and plain:
            # `Close` beats `Predicted close`, but whether `Price` beats `VIX close` is for the user to say.
            best = [index for index in best if index in plain] or sorted(best + plain)
        # SON and PX mean `last` and `price`, or do they?
        if top < 4 and _is_like_ticker(table, best[0]) and not databases.has_signed_prices(table, best[0]):
            best = sorted(best + [index for index in unnamed if _is_like_ticker(table, index)])
        return best
    empty = [index for index in unnamed if table.kind(index) is Kind.MISSING and table.parts(index)]
    numeric = [index for index in unnamed if table.kind(index) is Kind.NUMBER]
    late = table.with_numbers(empty) if len(numeric) < 2 else []  # such as a share that was listed later
    if late:
        return sorted(numeric + late)
    if len(numeric) > 1:
        numeric = [index for index in numeric if not _is_row_label(table, index)]
    others = [index for index in pool if table.words(index) & names.OTHER_PRICE]
    if len(numeric) == len(others) == 1 and rank is _price_rank:
        return sorted(numeric + others)  # LOW is a ticker too
    if len(numeric) == 1 and others:
        table.notes.append(
            f"no column is called close, so {shown(table.labels[numeric[0]])} was taken (--column)"
        )
    return [index for index in numeric if len(set(table.values(index))) > 1] or numeric


def _is_like_ticker(table: Table, index: int) -> bool:
    label = table.labels[index]
    return table.kind(index) is Kind.NUMBER and label.isupper() and len(label) <= 4


def _has_digits(table: Table, index: int) -> bool:
    return any(map(str.isdigit, table.values(index).cells[0]))


def _is_row_label(table: Table, index: int) -> bool:
    words = table.words(index)
    if index == 0 and words <= names.COUNTER and table.header:
        return all(cell.isdecimal() for cell in table.values(index))
    return table.is_counter(index)


def _close_of_bars(table: Table, pool: list[int], newest_first: Callable[[], bool]) -> int | None:
    """The close among four adjacent columns that behave as open, high, low and close, in any order."""
    for first in pool[:4]:
        block = list(range(first, first + 4))
        if not set(block) <= set(pool):
            continue
        with suppress(FileError):
            lines = table.values(first).lines
            columns = [table.sample(index) for index in block]
            bars = np.array([table.numbers(column[np.isin(column.lines, lines)]) for column in columns])
            bars = bars[:, (bars > 0).all(axis=0)]
            if bars.shape[1] > 4 and (close := _close_row(np.log(bars), newest_first())) is not None:
                return block[close]
    return None


def _close_row(bars: np.ndarray, newest_first: bool) -> int | None:
    bars = bars[:, ::-1] if newest_first else bars
    high, low = int(np.argmax(bars.sum(axis=1))), int(np.argmin(bars.sum(axis=1)))
    enclosed = (bars[high] == bars.max(axis=0)) & (bars[low] == bars.min(axis=0))
    if high == low or enclosed.mean() < 0.98:
        return None
    one, other = (row for row in range(4) if row not in (high, low))
    if (bars[high] - bars[low]).mean() > 8 * np.abs(np.diff(bars[other])).mean():
        return None  # four different assets, one always the dearest
    # A bar opens near the close of the one before.
    if_other_closes = np.abs(bars[one, 1:] - bars[other, :-1]).mean()
    if_one_closes = np.abs(bars[other, 1:] - bars[one, :-1]).mean()
    if if_one_closes < 0.5 * if_other_closes:
        return one
    return other if if_other_closes < 0.5 * if_one_closes or (high, low) == (1, 2) else None
