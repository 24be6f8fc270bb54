"""`stochclock show`."""

import argparse

from ._formula_options import add_spec, parse_values


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", nargs="?", metavar="FORMULA", help="without one, all are listed")
    parser.add_argument(
        "values", nargs="*", metavar="name=value", help="specialise it, as in kind=II n=3 c=0"
    )
    parser.add_argument("--latex", action="store_true", help="print only the formula, as LaTeX")
    parser.add_argument(
        "--steps", action="store_true", help="print the derivation with the equation of each step"
    )
    add_spec(parser)


def run(arguments: argparse.Namespace) -> int:
    from codegen import showing

    values = parse_values(arguments.values)
    if arguments.formula is None and arguments.steps:
        raise ValueError("--steps needs a formula; without it, `stochclock show` lists them")
    library = showing.library_for(arguments.spec)
    if arguments.formula is None:
        print(showing.listing(library))
    else:
        print(
            showing.page(
                library.find(arguments.formula), values, latex=arguments.latex, steps=arguments.steps
            )
        )
    return 0
