"""`stochclock show`."""

import argparse

from ._formula_options import add_spec, parse_values, resolve


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", nargs="?", metavar="FORMULA", help="without one, all are listed")
    parser.add_argument(
        "values", nargs="*", metavar="name=value", help="specialise it, as in kind=II n=3 c=0"
    )
    parser.add_argument("--latex", action="store_true", help="print only the formula, as LaTeX")
    add_spec(parser)


def run(arguments: argparse.Namespace) -> int:
    from codegen import describe, pipeline

    values = parse_values(arguments.values)
    catalogue = pipeline.catalogue_for(arguments.spec)
    if arguments.formula is None:
        print(describe.listing(catalogue))
    else:
        formula = catalogue[resolve(arguments.formula, catalogue)]
        print(describe.page(catalogue, formula, values, latex=arguments.latex))
    return 0
