"""Right formulas agree, wrong ones differ, and what cannot be evaluated does neither."""

import math
from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from mpmath import mp
from scipy import integrate, special

import derivations as d
import stochclock as sc
from codegen.verdict import survey
from generated.numpy import estimators

a, b, c, k, m, n, t, u, y = sp.symbols("a b c k m n t u y")
TRANSFORM = "tempered_stable.log_laplace"
AT_ONE = {"n": 1, "kind": "III", "a": 2, "t": 1}
AVERAGED = a * t * sp.gamma(-c) * (((b + u) ** (c + 1) - b ** (c + 1)) / (u * (c + 1)) - b**c)


def rho(mine, **values):
    return sc.check_formula("kernels.rho", mine, **{"kind": "III", "n": 1} | values)


def notes(verdict):
    return " ".join(verdict.notes)


def test_a_formula_that_cancels_and_has_removable_singularities_agrees_everywhere():
    verdict = sc.check_formula(TRANSFORM, AVERAGED, **AT_ONE)
    assert (verdict.agrees, verdict.counter_example, verdict.digits) == (True, None, 20)
    assert verdict.worst_error < 1e-20
    assert verdict.notes == ("It has no value at 2 points, where its limit was taken.",)


@pytest.mark.parametrize(
    ("factor", "words"),
    [
        (-1, "sign"),
        (sp.Rational(2, 3), "= 2/3"),
        (1 + 1e-9, "1 + 1.0e-9"),
        (sp.I, "1.0j"),
        (sp.S(10) ** -40, "e-40"),
    ],
)
def test_a_constant_ratio_is_named(factor, words):
    verdict = rho(factor / (m + 1))
    assert not verdict
    assert verdict.ratio == pytest.approx(complex(factor), rel=1e-12, abs=0)
    assert words in verdict.notes[0]


def test_a_slip_inside_a_formula_gets_the_simplest_counter_example_and_no_ratio():
    verdict = rho("1/(m*(1 + 1e-9) + 1)")
    assert (verdict.outcome, verdict.ratio) == ("differs", None)
    assert verdict.counter_example.at == {"m": 1, "n": 1, "kind": "III"}
    assert float(verdict.counter_example.error) == pytest.approx(5e-10)


def test_a_sign_is_named_at_one_point_or_at_some():
    assert rho("-1/3", m=2).ratio == -1
    assert rho("1/4", m=2).ratio is None
    verdict = rho("(-1)**m/(m + 1)", m=range(1, 6))
    assert verdict.ratio is None
    assert "At those it is off by a sign" in notes(verdict)


def test_the_digits_decide_how_small_a_slip_is_found():
    assert rho("(1 + 1e-40)/(m + 1)", m=[2, 3], digits=30).agrees
    assert not rho("(1 + 1e-40)/(m + 1)", m=[2, 3], digits=45).agrees


def test_beyond_a_hundred_digits_a_few_points_are_taken_that_far():
    assert rho("1 + 1e-110", n=0, digits=120).outcome == "differs"
    verdict = rho("1", n=0, digits=120)
    assert (verdict.agrees, verdict.digits, verdict.points) == (True, 120, 4)


def test_a_wrong_branch_and_a_missing_factor_are_located():
    gamma = {"n": 0, "c": 0, "a": 1, "b": 1, "kind": "I"}
    assert sc.check_formula(TRANSFORM, "-log((1 + u)**2)/2", t=1, **gamma).counter_example.at["u"].imag
    assert "where t = 1. It does not use t" in notes(
        sc.check_formula(TRANSFORM, "-log(1 + u)", u=[1, 2], **gamma)
    )


@pytest.mark.parametrize(
    "mine",
    [
        sp.Integral(y**m, (y, 0, 1)),
        sp.Integral(sp.exp(-y * (m + 1)), (y, 0, sp.oo)),
        sp.Integral(sp.Abs(y - sp.Rational(1, 3)), (y, 0, 1)) * 18 / (5 * (m + 1)),
        sp.Sum((m / (m + 1)) ** k, (k, 0, sp.oo)) / (m + 1) ** 2,
        sp.Sum(1 / ((k + m) * (k + m + 1)), (k, 1, sp.oo)),
        sp.hyper([1, 1], [1], -m),
        sp.Derivative(sp.log(1 + m), m),
        sp.catalan(m + 1) / sp.catalan(m) * (m + 2) / (4 * m + 2) / (m + 1),
        sp.gamma(m - 2) * (m - 2) / sp.gamma(m - 1) / (m + 1),
        sp.Eq(y, 1 / (m + 1)),
        sp.Lambda(m, 1 / (m + 1)),
        0.1 / (0.1 * m + 0.1),
        "x = m + 1; hyper([1]*n + [1], [1]*n, 1 - x)",
        lambda m: mp.quad(lambda y: y**m, [0, 1]),
        lambda m, n: Fraction(1, (m + 1) ** n),
    ],
)
def test_ways_to_write_one_formula(mine):
    assert rho(mine, m=[2, 3]).agrees


def test_sums_up_to_n_are_tried_at_whole_n():
    mine = a * t * (n + b / u * sp.Sum(sp.polylog(k, -u / b), (k, 1, n)) - sp.log(1 + u / b))
    verdict = sc.check_formula(TRANSFORM, mine, kind="II", c=0, u=0.5, a=1, b=2, t=1)
    assert verdict.agrees
    assert "Only whole n" in notes(verdict)


@pytest.mark.parametrize("assumptions", [{"positive": True}, {"integer": True}, {"negative": True}])
def test_symbols_are_matched_by_name(assumptions):
    own = sp.Symbol("m", **assumptions)
    assert rho(1 / (own + 1)).agrees
    assert rho(1 / (own + 2)).outcome == "differs"


def test_an_argument_may_be_given_as_a_symbol_or_an_expression():
    assert rho(1 / (y + 1), m=y).agrees
    assert rho(y / (y + 1), m=1 / y).agrees
    assert not rho(1 / (y + 1), m=1 / y).agrees


@pytest.mark.parametrize(
    "right",
    [
        lambda u, b, c: 2 * math.gamma(-c) * ((math.pow(b + u, c + 1) - b ** (c + 1)) / (u * (c + 1)) - b**c),
        lambda u, b, c: 2 * special.gamma(-c) * b**c * (special.hyp2f1(-c, 1, 2, -u / b) - 1),
        pytest.param(
            lambda u, b, c: 2 * math.gamma(-c) * b**c * (mp.hyp2f1(-c, 1, 2, -u / b) - 1),
            marks=pytest.mark.slow,
        ),
    ],
    ids=["math", "scipy", "mixed"],
)
def test_doubles_are_judged_as_doubles(right):
    verdict = sc.check_formula(TRANSFORM, right, **AT_ONE, b=2, c=0.3, u=[3, 1e-12, -0.5])
    assert verdict.agrees
    assert sc.check_formula(TRANSFORM, right, **AT_ONE, b=2, c=0, u=3).agrees
    assert 10 <= verdict.digits <= 12
    assert "accuracy of doubles" in str(verdict)
    slipped = sc.check_formula(
        TRANSFORM, lambda u, b, c: right(u, b, c) * (1 + 1e-9), **AT_ONE, b=2, c=0.3, u=3
    )
    assert slipped.outcome == "differs"


def test_a_function_of_real_numbers_is_tried_at_those():
    verdict = sc.check_formula(TRANSFORM, lambda u: -2 * math.log(1 + u), **AT_ONE | {"n": 0}, b=1, c=0)
    assert verdict.agrees
    assert "Only real u" in notes(verdict)


def test_a_fault_of_scipy_is_not_the_formulas(monkeypatch):
    true = special.hyp2f1

    def faulty(a, b, c, x):
        return true(a, b, c, x) * (1.01 if x < -2 else 1)

    monkeypatch.setattr(special, "hyp2f1", faulty)
    verdict = rho(lambda m: special.hyp2f1(1, 1, 1, -m), m=[1, 2, 3])
    assert (verdict.agrees, verdict.points) == (True, 2)
    assert "SciPy's hypergeometric function is wrong" in notes(verdict)
    assert special.hyp2f1 is faulty


def test_a_branch_is_not_taken_for_rounding():
    assert rho(lambda m, n: math.pow(m + 1, -int(n) - 1)).outcome == "differs"
    assert rho(lambda m: math.pow(m + 1, -1) * (2 if m == 2.5 else 1)).counter_example.at["m"] == 2.5


def test_the_tolerance_of_a_quadrature_routine_is_no_slip_and_hides_none():
    def mine(m):
        return integrate.quad(lambda y: y**m, 0, 1)[0]

    assert rho(mine).agrees
    assert rho(lambda m: mine(m) * (1 + 1e-9)).outcome == "differs"


def test_a_function_in_mpmath_is_not_taken_for_one_in_doubles():
    assert rho(lambda m: (1 + mp.mpf("1e-16")) / (m + 1)).outcome == "differs"


def test_the_users_precision_is_kept_and_does_no_harm():
    def mine(m):
        mp.dps = 25
        return mp.one / (m + 1)

    with mp.workdps(4):
        verdict = rho(mine, digits=40)
        assert mp.dps == 4
    assert verdict.agrees
    assert 20 <= verdict.digits <= 25


@pytest.mark.parametrize(
    ("mine", "cause"),
    [
        (lambda m: np.nan if m > 2.7 else 1 / (m + 1), "NaN"),
        (lambda m: np.nan if m > 500 else 1 / (m + 1), "NaN"),
        (lambda m: {}[m], "KeyError"),
        (lambda m: None, "not a number"),
        ("1/(m - m)", "divides by zero"),
        ("Sum((-m)**k, (k, 0, oo))", "does not converge"),
        ("Integral(y**m, (y, 1, oo))", "does not converge"),
    ],
)
def test_what_cannot_be_evaluated_is_undecided(mine, cause):
    verdict = rho(mine, **({"m": 3} if isinstance(mine, str) else {}))
    assert (verdict.outcome, verdict.agrees, verdict.counter_example) == ("undecided", False, None)
    assert cause in notes(verdict)


def test_a_function_that_never_returns_is_stopped(monkeypatch):
    def mine(m):
        while m > 5:
            pass
        return 1 / (m + 1)

    monkeypatch.setattr(survey, "SECONDS_A_POINT", 0.3)
    assert "too long" in notes(rho(mine, m=[1, 7]))


def test_estimators_are_put_back_into_the_cumulants():
    setting = {"kind": "II", "n": 2, "mean": 0.1, "variance": 2, "dt": 0.5, "skewness": [-0.5, 0, 2]}
    mine = d.formula("estimators.jump_diffusion").at(kind="II", n=2)

    def check(formula):
        return sc.check_formula("estimators.jump_diffusion", formula, **setting)

    assert check(mine).agrees
    assert check(estimators.jump_diffusion).agrees
    assert check(mine | {"lam": mine["lam"] * (1 + 1e-9)}).counter_example.of.startswith("cumulant")
    assert check(mine | {"sigma": -mine["sigma"]}).counter_example.of == "sigma"


def test_results_in_text_keep_the_meaning_of_the_arguments():
    mine = "r = (2/3)**n; b = b*r; a = a*2**n*(r*b)**(1 - c)/b**(1 - c)"
    assert sc.check_formula(
        "tempered_stable.preserving_parameters", mine, kind="II", n=2, a=1, b=3, c=0.25
    ).agrees


def test_functions_of_a_function():
    exponent, mu, theta = sp.Function("exponent"), *sp.symbols("mu theta")
    for sign, outcome in ((-1, "agrees"), (1, "differs")):
        mine = -mu * t * u + exponent(theta * u + sign * u**2 / 2)
        assert (
            sc.check_formula("mixtures.gaussian_log_laplace", mine, mu=1, theta=0.3, t=2).outcome == outcome
        )
    assert sc.check_formula("kernels.average", "1/3", n=1, function=y**2).digits == 20
    rough = sc.check_formula("kernels.average", "E - 1", n=1, function=math.exp)
    assert (rough.agrees, rough.digits) == (True, 11)


def test_infinite_values_and_the_ends_of_a_support():
    assert sc.check_formula("poisson.abscissa", -sp.oo, n=1, lam=1, b=1).agrees
    assert sc.check_formula("poisson.jump_rate", "oo").outcome == "differs"
    density = {"kind": "III", "n": 1, "v": [0.3, 0.5, 1, 2]}
    assert sc.check_formula(
        "kernels.multiplier_density", "Piecewise((1, v <= 1), (0, True))", **density
    ).agrees
    assert "within the support" in notes(sc.check_formula("kernels.multiplier_density", 1, **density))


def test_a_clock_and_a_kernel_of_ones_own(user_catalogue):
    mine = "t*rate*size**m*factorial(m)*(1 - exp(-m*n))/(m*n)"
    setting = {"kind": "OU", "m": 2, "rate": 3, "size": 0.5, "t": 2, "n": [0, 1.5]}
    assert sc.check_formula(user_catalogue["exponential_jumps.cumulant"], mine, **setting).agrees


@pytest.mark.parametrize(
    ("mine", "values", "cause"),
    [
        (y, {}, "'y', which is not an argument"),
        (lambda order: 1, {}, "'order', which is not an argument"),
        (sp.Function("f")(m), {}, "calls f"),
        (sp.Integral(y, y), {}, "both of its limits"),
        ([m], {}, "not list"),
        (m, {"nn": 1}, "did you mean n"),
        (m, {"n": 101}, r"n in \[0, 100\]"),
        (m, {"n": math.nan}, "finite number"),
        (m, {"kind": "IV"}, "one of I, II, III"),
        (m, {"m": range(10**9)}, "from 1 to 100 values"),
        (m, {"digits": 501}, "from 5 to 500"),
        (m, {"spec": 3}, "spec must be"),
    ],
)
def test_bad_input(mine, values, cause):
    with pytest.raises(ValueError, match=cause):
        rho(mine, **values)


def test_values_at_which_there_is_nothing_to_check():
    with pytest.raises(ValueError, match="transform is infinite"):
        sc.check_formula(TRANSFORM, AVERAGED, **AT_ONE, u=-3, b=1, c=0.5)


@pytest.mark.slow
@pytest.mark.parametrize("id", ["tempered_stable.levy_density", "kernels.log_laplace", TRANSFORM])
@pytest.mark.parametrize("kind", ["I", "II", "III"])
def test_derived_formulas_agree_on_the_whole_grid(id, kind):
    assert sc.check_formula(id, d.formula(id).at(kind=kind, n=2), kind=kind, n=2).agrees
