"""The outcome of a check, and the routes that the derivations took, as text."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict

from mpmath import mp

from derivations import Catalogue
from derivations.topics.estimators import FAMILIES

from .check.runner import Result


def _error(value: object) -> str:
    if value is None:
        return "-"
    return "0" if not value else str(mp.nstr(mp.mpf(value), 2, min_fixed=0, max_fixed=0, strip_zeros=False))


def results_table(results: Sequence[Result]) -> str:
    width = max(len(result.id) for result in results)
    lines = [
        f"{'':{width}}          worst relative error  NumPy form",
        f"{'formula':{width}}  points  {'NumPy':>9}  {'mpmath':>9}   by itself",
    ]
    for result in results:
        double, precise = result.worst.get("numpy"), result.worst.get("mpmath", result.worst.get("exact"))
        share = "" if result.share is None else f"{math.floor(100 * result.share + 1e-9)}%"
        cells = f"{result.points or '':6}  {_error(double):>9}  {_error(precise):>9}  {share:>10}"
        lines.append(f"{result.id:{width}}  {cells}{'  FAILED' if result.failures else ''}".rstrip())
    lines += [f"{result.id}, {failure}" for result in results for failure in result.failures]
    return "\n".join(lines)


def results_as_json(results: Sequence[Result]) -> list[dict[str, object]]:
    """An error is text, as it may be beyond the range of doubles."""
    return [
        asdict(result)
        | {
            "worst": {backend: _error(error) for backend, error in result.worst.items()},
            "passed": not result.failures,
        }
        for result in results
    ]


def routes(catalogue: Catalogue) -> Iterator[str]:
    """For each clock and kind: the closed forms that were found, or that the integral serves."""
    yield from catalogue.notes
    for kind, multiplier in catalogue.multipliers.items():
        found = multiplier.moment is not None
        yield f"rho, kind {kind}: " + (
            f"closed form {multiplier.moment}" if found else "the integral at a general degree"
        )
    for clock in catalogue.emitted_clocks:
        if (form := clock.numerical) and not form.powers:
            exponent = "Levy and Khintchine's integral" if form.formula is None else "its formula"
            region = "a sector" if form.has_opening else f"the {form.region}"
            yield f"{clock.name}: the base exponent is {exponent}, served on {region}"
        for quantity in ("log_laplace", "levy_density"):
            general = catalogue.get(f"{clock.name}.{quantity}")
            if general is None:
                cause = (
                    "it is unbounded at a step"
                    if clock.density is not None
                    else "it cannot be had from the exponent; give it in the spec"
                )
                yield f"{clock.name}.{quantity}: left out, as {cause}"
                continue
            if clock.numerical and clock.numerical.powers:
                yield f"{general.id}, every kind: closed form {general.expression}"
                continue
            forms = [
                f for f in catalogue.module(clock.name) if f.quantity == quantity and f.fixed.get("n", 1) != 0
            ]
            for kind in catalogue.multipliers:
                own = [f for f in forms if kind in f.fixed.get("kind", ()) or kind in f.cases]
                names = ", ".join(f.name for f in own)
                if any("n" not in f.fixed for f in own):
                    route = f"closed form in {names}"
                else:
                    route = "the integral" + (f", with a closed form only in {names}" if own else "")
                yield f"{general.id}, kind {kind}: {route}"
        if clock.name not in FAMILIES.values():
            names = ", ".join(formula.id for formula in catalogue.values() if formula.clock == clock.name)
            route = f"closed form in {names}" if names else "solved numerically, by `stochclock fit`"
            yield f"moment estimates on {clock.name}: {route}"
