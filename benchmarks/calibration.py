"""The whole grid on the 40 Bitcoin quotes, and the MAPE beside that of a long global search."""

import csv
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import stochclock as sc

from .market_data import FOLDER, available
from .timing import print_table

ROOT = Path(__file__).resolve().parent.parent
CHAINS = FOLDER / "options"
BITCOIN = "btc_2020-05-21.csv"
MARKETS = {"spx_2002-04-18.csv": {"spot": 1124.47, "rate": 0.019, "dividend": 0.012}, BITCOIN: {}}


def whole_grid() -> None:
    command = [sys.executable, "-m", "stochclock", "calibrate", CHAINS / BITCOIN, "--json", "--workers=2"]
    before, start = os.times(), time.perf_counter()
    document = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    seconds, after = time.perf_counter() - start, os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    best = "type {kind}, n = {n:g}, c = {c:g}: {mape_percent:.3f}%".format(**document["best"])
    row = [f"{len(document['rows'])} models, 2 processes", f"{seconds:.0f}", "about 120", f"{cpu:.0f}", best]
    print_table(["Bitcoin grid", "seconds", "target", "CPU seconds", "best MAPE"], [row])


def minima(chains: list[str]) -> None:
    rows = []
    for row in csv.DictReader((ROOT / "tests" / "reference" / "calibration.csv").read_text().splitlines()):
        if row["file"] not in chains:
            continue
        grid = {"c": float(row["c"]), "kinds": row["kind"], "degrees": float(row["n"])}
        start = time.process_time()
        best = sc.calibrate(CHAINS / row["file"], **MARKETS[row["file"]], **grid).best
        found = [f"{best.mape_percent:.3f}", row["mape_percent"], f"{time.process_time() - start:.2f}"]
        rows.append([row["file"], row["kind"], row["n"], row["c"], *found])
    print_table(["chain", "kind", "n", "c", "MAPE, %", "reference (target: +0.02)", "CPU seconds"], rows)


if __name__ == "__main__":
    if available("the whole grid", CHAINS / BITCOIN):
        whole_grid()
    if chains := [name for name in MARKETS if available("a chain's minima", CHAINS / name)]:
        minima(chains)
