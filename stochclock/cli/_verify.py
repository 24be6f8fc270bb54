"""`stochclock verify`."""

import argparse
import json
import sys
from fnmatch import fnmatchcase

from .._extras import require
from .._packages import import_package
from ._formula_options import add_digits, add_package, add_workers
from ._output import progress_meter

_EARLIER = (
    "An earlier release wrote this package, so only its values are checked, with their fall-backs on. "
    "Generate it again for the whole check."
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_digits(parser, 30)
    parser.add_argument("--only", metavar="PATTERN", help='only the formulas that match, such as "poisson.*"')
    parser.add_argument(
        "--certify",
        action="store_true",
        help="hold rho and the transforms against rigorous enclosures instead",
    )
    add_package(parser)
    add_workers(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object in place of the table")


def run(arguments: argparse.Namespace) -> int:
    from dataclasses import replace

    from codegen import pipeline, report
    from codegen.check.runner import check_package
    from codegen.loading import is_current

    if arguments.certify:
        require("flint", "certify")
    package = import_package(arguments.package)
    catalogue = pipeline.catalogue_for(arguments.spec)
    pipeline.require_matching(package, catalogue)
    chosen = [id for id in catalogue if fnmatchcase(id, arguments.only or "*")]
    if not chosen:
        raise ValueError(f"no formula matches {arguments.only!r}; `stochclock show` lists them")

    if not is_current(package):
        print(_EARLIER, file=sys.stderr)
    with progress_meter("checking") as progress:
        if arguments.certify:
            from codegen import certify

            subset = replace(catalogue, formulas={id: catalogue[id] for id in chosen})
            certificates = certify.certify_package(package, subset, arguments.digits, progress=progress)
            if not certificates:
                raise ValueError("none of these formulas can be certified; rho and the transforms can")
            table, passed = certify.report(certificates), all(each.passed for each in certificates)
            rows = certify.as_json(certificates)
        else:
            results = check_package(
                arguments.package,
                catalogue,
                arguments.digits,
                only=chosen if len(chosen) < len(catalogue) else None,
                workers=arguments.workers,
                progress=progress,
            )
            if not results:
                raise ValueError(f"the package has no function that matches {arguments.only!r}")
            table, passed = report.results_table(results), not any(result.failures for result in results)
            rows = report.results_as_json(results)
    if arguments.json:
        print(json.dumps({"passed": passed, "digits": arguments.digits, "results": rows}, indent=2))
    else:
        print(f"{table}\n\nThe check at {arguments.digits} digits {'passed' if passed else 'FAILED'}.")
    return 0 if passed else 1
