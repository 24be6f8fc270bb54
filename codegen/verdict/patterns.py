"""What the points at which a formula differs have in common."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from .comparison import Comparison

_FEWEST = 2
_SHARE_THAT_DIFFERS = 0.6  # of the points outside a region, for the region to be the explanation


def _regions(name: str, values: Sequence[Any]) -> Iterator[tuple[str, Callable[[Any], bool]]]:
    for value in dict.fromkeys(values):
        if isinstance(value, str) or value in (0, 1, 2):
            yield f"{name} = {value}", lambda x, value=value: x == value  # type: ignore[misc]
            yield f"{name} is not {value}", lambda x, value=value: x != value  # type: ignore[misc]
    if not isinstance(values[0], str):
        yield f"{name} is a whole number", lambda x: isinstance(x, int)
        yield f"{name} is real", lambda x: not x.imag
        yield f"{name} >= 0", lambda x: not x.imag and x >= 0
        yield f"the real part of {name} is not negative", lambda x: x.real >= 0


def where_it_agrees(comparisons: Sequence[Comparison]) -> str:
    """A region in which every point agrees, and outside which most differ; or nothing."""
    holds = [each.holds for each in comparisons]
    regions = [("the point is within the support", [bool(c.reference) for c in comparisons])]
    if comparisons[0].of:
        regions = []
    for name in (name for name, value in comparisons[0].at.items() if not callable(value)):
        values = [each.at[name] for each in comparisons]
        regions += [(words, [test(x) for x in values]) for words, test in _regions(name, values)]
    fitting = [
        (words, sum(inside))
        for words, inside in regions
        if sum(inside) >= _FEWEST
        and all(agrees for agrees, within in zip(holds, inside, strict=True) if within)
        and holds.count(False) >= _SHARE_THAT_DIFFERS * inside.count(False)
    ]
    return max(fitting, key=lambda pair: pair[1])[0] if fitting else ""
