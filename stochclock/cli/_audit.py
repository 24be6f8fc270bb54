"""`stochclock audit`: hold the paper's printed formulas against the derived ones."""

import argparse
import json

from .._packages import BUILT_IN
from ._output import progress_meter


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the table")
    parser.epilog = "A difference from the paper is a finding, not a failure: the exit status stays 0."


def run(arguments: argparse.Namespace) -> int:
    from codegen.audit import audit, document, table

    with progress_meter("auditing") as progress:
        findings = audit(BUILT_IN, progress)
    print(json.dumps(document(findings), indent=2, allow_nan=False) if arguments.json else table(findings))
    return 0
