"""A column of cells, and what every kind of cell shares."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._arrays import Flags, Floats
from ..messages import shown

Row = tuple[int, list[str]]  # the line of the file, and its cells

CHUNK = 2**16

_ASCII = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},  # full-width forms
    **dict.fromkeys([0xA0, 0x2007, 0x2009, 0x202F, 0x3000], " "),
    **dict.fromkeys([0x2010, 0x2011, 0x2012, 0x2013, 0x2014, 0x2212], "-"),
    **dict.fromkeys([0x2018, 0x2019, 0x02BC], "'"),
    **dict.fromkeys([0x200B, 0x200E, 0x200F, 0x202A, 0x202C, 0x2060, 0xFEFF]),
}
_MISSING = re.compile(
    r"[-.?*/ ]*|#[^\s\d].{0,30}|#div/0!|<na>|-?nan|n[./]? ?[advc]\.?|k\. ?a\.|s/[od]|nat|null|none|nil|\\n"
    r"|missing|no data|not available|undefined|(?:bank )?holiday|closed",
    re.IGNORECASE,
)
_CODE = re.compile(r"\.?[A-Za-z_]")


def tidy(cell: str) -> str:
    """`cell` with ASCII digits, signs and spaces, and without the wrapping that keeps it text in Excel."""
    text = (cell if cell.isascii() else cell.translate(_ASCII)).strip()
    return text.removeprefix("=").strip("\"' ") if text.startswith(('="', '"', "'")) else text


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(tidy(cell)) is not None


def is_code(cell: str) -> bool:
    """Whether `cell` is a letter, by which CRSP, SAS and Stata say why a number is missing."""
    return len(cell) < 9 and _CODE.fullmatch(tidy(cell)) is not None


def is_comment(line: str) -> bool:
    return line.startswith(("# ", "##", "//")) and bool(line.strip("#/ \n"))


def as_cells(texts: list[str]) -> NDArray[Any]:
    return np.array(texts, dtype=np.dtypes.StringDType())


@dataclass(frozen=True)
class Column:
    """Cells, packed so that millions fit, with the line that each came from."""

    label: str
    cells: NDArray[Any]
    lines: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.cells)

    def __getitem__(self, rows: Any) -> "Column":
        return Column(self.label, self.cells[rows], self.lines[rows])

    def __iter__(self) -> Iterator[str]:
        for _, chunk in self.chunks():
            yield from chunk

    def chunks(self) -> Iterator[tuple[int, list[str]]]:
        for start in range(0, len(self), CHUNK):
            yield start, self.cells[start : start + CHUNK].tolist()

    @property
    def has_percent_sign(self) -> Flags:
        return np.strings.find(self.cells, "%") >= 0

    def from_percent(self, values: Floats) -> Floats:
        """Its numbers as fractions, which those with a percent sign are already."""
        return np.where(self.has_percent_sign, values, values / 100)

    def at(self, where: int | np.integer[Any] | Flags) -> str:
        """A cell and its place, for a message: that in this row, or the first that is flagged."""
        row = np.argmax(where) if isinstance(where, np.ndarray) else where
        return f"{shown(self.cells[row])} on line {self.lines[row]}, column {shown(self.label)},"
