"""Figures that need no display and leave no global state."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from .._extras import require
from .._writing import replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def new_figure(
    columns: int = 1, *, rows: int = 1, width: float = 4.8, **sharing: Any
) -> tuple[Figure, list[Any]]:
    """A figure and its axes, row by row. `width` is that of one panel, in inches."""
    require("matplotlib.figure", "plot")
    from ._figure import Figure

    figure = Figure(figsize=(width * columns, 3.8 * rows), layout="constrained")
    panels = list(figure.subplots(rows, columns, squeeze=False, **sharing).flat)
    for axes in panels:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def plain(label: str) -> str:
    """A label that matplotlib will not take for a formula."""
    return label.replace("$", r"\$")


def save(figure: Figure, path: str | os.PathLike[str]) -> None:
    """Write the figure whole or not at all, in the format that the file's suffix names."""
    with replacing(path) as scratch:
        try:
            figure.savefig(scratch, dpi=130)
        except RuntimeError as error:  # a format that needs another program, as .pgf needs TeX
            raise ValueError(f"cannot write {path}: {error}") from None
