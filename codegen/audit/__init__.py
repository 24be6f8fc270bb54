"""The paper's printed formulas, held against the derived ones.

`printed` transcribes each formula as it stands in the paper, slips included, beside the points at which it is
tried. It sees the derivations only through the evaluators of an emitted package.
"""

from .findings import Finding, audit
from .report import document, table

__all__ = ["Finding", "audit", "document", "table"]
