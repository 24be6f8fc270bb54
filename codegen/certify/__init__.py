"""Rigorous enclosures by ball arithmetic; docs/certified.md has the proofs.

The kernels and base exponents are written out again here on purpose: a certificate shares nothing with what
it certifies. Importing this package needs python-flint, the extra "certify".
"""

from .balls import Enclosure, NoEnclosure
from .package import Certificate, as_json, certify_package, report
from .quantities import enclose

__all__ = ["Certificate", "Enclosure", "NoEnclosure", "as_json", "certify_package", "enclose", "report"]
