"""Where the market data lie. They may not be redistributed; docs/data.md says which files they are."""

import os
from pathlib import Path

VARIABLE = "STOCHCLOCK_DATA"
_DEFAULT = Path(__file__).resolve().parents[2] / "shared" / "data"
FOLDER = Path(os.environ.get(VARIABLE) or _DEFAULT).expanduser().resolve()


def absence(*paths: Path) -> str | None:
    """Why these files cannot be read, if one of them is missing."""
    missing = [str(path) for path in paths if not path.exists()]
    if not missing:
        return None
    return f"there is no {', '.join(missing)}; set {VARIABLE} to a folder with the files of docs/data.md"


def available(work: str, *paths: Path) -> bool:
    """Whether a benchmark has its files. If not, its output says so."""
    if reason := absence(*paths):
        print(f"Left out {work}: {reason}.\n")
    return not reason
