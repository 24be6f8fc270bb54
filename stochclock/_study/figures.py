"""Figures 4 to 7."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from ..plots._axes import new_figure
from ..plots._fits import compared_rows, curves_of, draw_densities, draw_likelihoods
from .printed import MARKETS
from .recompute import Block

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def figures(blocks: Sequence[Block]) -> Iterator[tuple[str, Figure]]:
    """Each figure after its number."""
    jumps = [block for block in blocks if block.c is None]
    yield "4", _likelihoods(jumps)
    yield "5", _densities(jumps)
    for market in MARKETS:
        mixtures = [block for block in blocks if block.c is not None and block.market == market]
        yield f"6{market.letter}", _likelihoods(mixtures)
        yield f"7{market.letter}", _densities(mixtures)


def _likelihoods(blocks: Sequence[Block]) -> Figure:
    figure, panels = new_figure(2, rows=len(blocks) // 2)
    for axes, block in zip(panels, blocks, strict=True):
        draw_likelihoods(axes, block.result)
        axes.set_title(block.title)
    return figure


def _densities(blocks: Sequence[Block]) -> Figure:
    figure, panels = new_figure(2, rows=len(blocks), width=5.6)
    for middle, tails, block in zip(panels[::2], panels[1::2], blocks, strict=True):
        middle.set_title(block.title)
        if block.result.best:
            draw_densities(middle, tails, block.result._returns, curves_of(compared_rows(block.result)))
    return figure
