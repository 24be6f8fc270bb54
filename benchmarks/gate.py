"""The cost of the gate for each checked point, beside that of an earlier commit. Needs git and the history."""

import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from .timing import print_table

ROOT = Path(__file__).resolve().parent.parent
PEER = "7090d7e"


def measure(checkout: Path) -> tuple[int, float, float]:
    """The points of a whole `generate`, its seconds on the clock and its seconds of processor time."""
    before, start = os.times(), time.perf_counter()
    with tempfile.TemporaryDirectory() as scratch:
        command = [sys.executable, "-m", "stochclock", "generate", "--out", f"{scratch}/package"]
        environment = os.environ | {"PYTHONPATH": str(checkout)}
        done = subprocess.run(
            command, cwd=checkout, env=environment, capture_output=True, text=True, check=True
        )
    (points,) = re.findall(r"at (\d+) points", done.stdout)
    return int(points), time.perf_counter() - start, sum(os.times()[2:4]) - sum(before[2:4])


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, scratch], check=True)
        subprocess.run(["git", "checkout", "--quiet", PEER], cwd=scratch, check=True)
        runs = {PEER: measure(Path(scratch)), "this checkout": measure(ROOT)}
    peer = runs[PEER][2] / runs[PEER][0]
    print_table(
        ["generate", "points", "time", "processor time a point", "over the peer's (target 0.5)"],
        [
            [name, points, f"{wall:.0f} s", f"{1e3 * cpu / points:.0f} ms", f"{cpu / points / peer:.2f}"]
            for name, (points, wall, cpu) in runs.items()
        ],
    )


if __name__ == "__main__":
    main()
