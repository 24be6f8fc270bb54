"""Self-decomposability, and what else a definition gets or goes without; and the composed formulas in SymPy."""

import pytest
import sympy as sp

import derivations as d
import stochclock as sc
from derivations import Kernel, Subordinator, n, paper, u, z
from derivations.analysis.base_clock import BaseClock
from derivations.analysis.multiplier import Multiplier
from derivations.library import Library
from derivations.symbols import POSITIVE

a, b, c, s, start = sp.symbols("a b c s start")
TWO = {a: POSITIVE, b: POSITIVE}
X = sp.Symbol("x")


def found(clock, name, kernels=paper.KERNELS[2:]):
    """The record, or None."""
    library = Library([*map(BaseClock, (*paper.CLOCKS, clock))], [*map(Multiplier, kernels)], [clock.name])
    (topic,) = (topic for topic in library._topics if (topic.module, topic.names) == (clock.name, name))
    return next(iter(topic.derive()), None)


def test_of_the_built_in_clocks_only_the_tempered_stable_one_is_self_decomposable(catalogue):
    assert [catalogue[f"{clock.name}.self_decomposable"].at() for clock in paper.CLOCKS] == [0, 1, 0]


@pytest.mark.parametrize(
    ("factor", "verdict"),
    [(1 + b * z / 2, 1), (1 + 5 * b * z, 0), (z, 0), (1 + a * z, None)],
    ids=["falls", "humped", "finite", "depends"],
)
def test_self_decomposability_is_proved_or_left_out(factor, verdict):
    clock = Subordinator("mine", TWO, levy_density=a * factor * sp.exp(-b * z) / z)
    formula = found(clock, "self_decomposable")
    assert (formula and formula.expression) == verdict


def test_a_parameter_that_hides_a_name_costs_only_that_formula():
    for rate, offered in ((a, True), (start, False)):
        clock = Subordinator("mine", {rate: POSITIVE, b: POSITIVE}, log_laplace=-rate * u / (b + u))
        assert (found(clock, "ou_log_laplace_n0") is not None) == offered


@pytest.mark.parametrize(
    ("multiplier", "offered"), [(sp.exp(-n * s), True), (sp.exp(-sp.sqrt(n) * s), False)]
)
def test_the_derivative_in_n_is_left_out_where_it_does_not_exist_at_0(multiplier, offered):
    kernel = Kernel("Mine", s, sp.Interval(0, 1), density=1, multiplier=multiplier)
    formula = found(Subordinator("mine", TWO, atoms={1 / b: a}), "log_laplace_gradient", [kernel])
    assert ("n" in formula.expression) == offered


def test_faa_di_bruno_is_written_out():
    K, L = sp.Function("K"), sp.Function("L")
    third = d.formula("time_changed_cumulant").at(m=3, inner=L, clock=K)
    assert third == K(1) * L(3) + 3 * K(2) * L(1) * L(2) + K(3) * L(1) ** 3


def test_a_gradient_has_a_result_for_each_parameter_of_its_function():
    def gamma(x):
        return {"value": -a * sp.log(1 + x), "u": -a / (1 + x), "a": -sp.log(1 + x)}

    results = d.formula("sato_log_laplace_gradient").at(u=X, exponent=gamma, s=0, t=2)
    assert sp.simplify(results["H"] - results["value"].diff("H")) == 0
    assert sp.simplify(results["exponent.a"] - results["value"].diff(a)) == 0
    with pytest.raises(ValueError, match="dict with value, u"):
        d.formula("sato_log_laplace_gradient").at(exponent=lambda x: -x)
    with pytest.raises(ValueError, match="s <= t"):
        d.formula("sato_cumulant").at(s=2, t=1)


def test_a_users_formula_may_call_a_function_of_two_arguments():
    for sign, outcome in (("-", "agrees"), ("", "differs")):
        verdict = sc.check_formula(
            "leveraged_log_laplace", f"joint({sign}inner(u), leverage*u)", leverage=2, u=1
        )
        assert verdict.outcome == outcome
    with pytest.raises(ValueError, match="functions with their derivatives"):
        sc.check_formula("sum_log_laplace_gradient", "u")


def test_a_users_gradient_is_checked_field_by_field():
    setting = {"kind": "III", "n": 0, "u": 0.5 + 1j, "lam": 2, "b": 3, "t": 1}
    common = "value = lam*(exp(-u/b) - 1); u = -lam*exp(-u/b)/b; lam = value/lam; b = lam*u*exp(-u/b)/b^2; t = value"
    for factor, outcome in (("(1 - EulerGamma)", "agrees"), ("1", "differs")):
        mine = f"{common}; n = {factor}*lam*u*exp(-u/b)/b"
        assert sc.check_formula("poisson.log_laplace_gradient", mine, **setting).outcome == outcome
