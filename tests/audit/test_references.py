"""The audit's own numerical tools, against values known otherwise."""

import csv
import math

import pytest
from scipy import stats

from codegen.audit.derived import invert
from codegen.audit.printed.notation import integral, limit


@pytest.mark.parametrize("x", [0.05, 1.0, 4.0])
def test_inversion_gives_the_gamma_density(derived, x):
    exponent = derived.exponent({"a": 1.5, "b": 2, "c": 0})
    assert invert(exponent, x) == pytest.approx(stats.gamma.pdf(x, 1.5, scale=0.5), rel=1e-10)


def test_an_inversion_that_does_not_converge_is_refused(derived):
    with pytest.raises(ArithmeticError, match="converge"):
        invert(derived.exponent({"a": 0.1, "b": 2, "c": 0}), 1e-9)


def test_calls_match_the_reference_prices(derived, reference):
    with open(reference / "calls.csv") as file:
        rows = list(csv.DictReader(file))
    for row in rows[::6]:
        clock = {name: float(row[name]) for name in "abcn"} | {"kind": row["kind"]}
        names = {"spot": "spot", "strike": "strike", "r": "rate", "q": "dividend", "t": "maturity"}
        market = {name: float(row[column]) for name, column in names.items()}
        assert derived.call(clock, float(row["theta"]), **market) == pytest.approx(
            float(row["call"]), abs=1e-7
        )


def test_a_divergent_integral_is_refused():
    with pytest.raises(ArithmeticError):
        integral(lambda x: 1 / x, 0, 1)


def test_limits_tell_convergence_from_growth():
    assert limit(*(2 + 1 / n for n in (10, 20, 40))) == pytest.approx(2)
    assert limit(*map(math.log, (10, 20, 40))) == math.inf
