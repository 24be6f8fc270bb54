"""C, rho and the moment equations; and that only what is asked for is derived."""

from fractions import Fraction

import mpmath
import pytest
import sympy as sp

import derivations as d
from codegen.printers.exact import ExactPrinter
from codegen.runtime import _rationals
from derivations import paper, symbols
from derivations.analysis.base_clock import BaseClock
from derivations.analysis.multiplier import Multiplier, analyse_kernel
from derivations.analysis.route import analyse_clock
from derivations.functions import GammaP
from derivations.library import Library, built_in
from derivations.methods.rational_moments import closed_moment, rational_moment
from generated import exact
from generated.mpmath import estimators

m, n, y = sp.symbols("m n y")


def by_quadrature(power, order, rate=1):
    def integrand(s):
        return mpmath.gammainc(order, 0, rate * s, regularized=True) ** power * mpmath.exp(-s)

    return pytest.approx(float(mpmath.quad(integrand, [0, 1, 10, mpmath.inf])), rel=1e-12)


def test_closed_forms_of_c():
    assert (d.C(1, n), d.C(m, 1), d.C(0, n), d.C(m, 0)) == (2**-n, 1 / (m + 1), 1, 1)
    assert d.C(1, m + n) == 2 ** (-m - n)
    assert not d.C(2, n).has(sp.Integral, sp.Sum)
    assert float(d.C(2, n).subs(n, 2.5)) == by_quadrature(2, 2.5)
    assert float(d.C(Fraction(5, 2), 1.5)) == by_quadrature(2.5, 1.5)
    assert d.C(m, n).subs({m: 3, n: 0}) == 1


@pytest.mark.parametrize(("order", "degree"), [(3, 2), (2, 7), (12, 9), (1, 100_000), (1000, 1)])
def test_c_is_a_fraction_at_whole_numbers(order, degree):
    wanted = exact.C(order, degree) if degree < 100 and order < 100 else None
    assert d.C(order, degree) == (
        wanted or (Fraction(1, 2**degree) if order == 1 else Fraction(1, order + 1))
    )


def test_the_record_of_c_can_be_summed():
    total = d.formula("exact.C").expression
    assert total.subs({symbols.m: 3, symbols.n: 2}).doit() == sp.Rational(97, 1152)


def test_rho():
    assert d.rho(m, n, "II") == (m + 1) ** -n
    assert d.rho(n, m, "III") == 1 / ((m * n + 1) * sp.gamma(m + 1) ** n)
    assert d.rho(3, 2) == d.C(3, 2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((-1, 2), r"m in \[0, 1000\]"),
        (("m", 2), "not str"),
        ((2, 2, "ii"), "kind one of"),
        ((500, 500), "1e\\+09"),
    ],
)
def test_rho_refuses(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        d.rho(*arguments)


@pytest.mark.parametrize(("order", "rate"), [(n + 1, 1), (n, 2), (2 * n, sp.Rational(2, 3))])
def test_c_follows_from_the_kernel(order, rate):
    kernel = d.Kernel("Mine", y, symbols.POSITIVE, density=sp.exp(-y), multiplier=GammaP(order, rate * y))
    multiplier, degree = Multiplier(kernel), sp.Integer(2)
    fraction = rational_moment(multiplier).subs({symbols.m: 3, symbols.n: degree}).doit()
    assert float(fraction) == by_quadrature(3, int(order.subs(n, degree)), float(rate))
    assert closed_moment(multiplier, sp.Integer(3), degree) == fraction
    names = vars(_rationals) | {"m": 3, "n": 2}
    assert eval(ExactPrinter().doprint(rational_moment(multiplier)), names) == Fraction(
        fraction.p, fraction.q
    )
    for power in (1, 2):
        found = closed_moment(multiplier, sp.Integer(power), sp.Rational(3, 2))
        assert float(found) == by_quadrature(power, float(order.subs(n, 1.5)), float(rate))


@pytest.mark.parametrize("kind", ["I", "II", "III"])
@pytest.mark.parametrize("family", ["tempered_stable", "jump_diffusion", "exponential_jump_diffusion"])
def test_the_estimates_solve_the_moment_equations(family, kind):
    given = {"mean": 0.1, "variance": 0.2, "skewness": -0.5, "excess_kurtosis": 4, "dt": 0.25}
    given |= {"c": 0.25} if family == "tempered_stable" else {}
    solution = given | getattr(estimators, family)(**given, kind=kind, n=2)._asdict()
    equations = d.moment_equations(family, kind=kind, n=2)
    assert len(equations) == 4
    for equation in equations:
        left, right = (
            float(side.subs({sp.Symbol(k): v for k, v in solution.items()})) for side in equation.args
        )
        assert left == pytest.approx(right, rel=1e-12)


def test_an_unknown_family():
    with pytest.raises(ValueError, match="one of jump_diffusion"):
        d.moment_equations("poisson")


def test_only_what_is_asked_for_is_derived_and_only_once():
    clocks, multipliers = list(map(BaseClock, paper.CLOCKS)), list(map(Multiplier, paper.KERNELS))
    library = Library(clocks, multipliers, ["poisson", "tempered_stable"])
    assert library.find("kernels.rho_ii") is library.find("rho_ii")
    derived = [vars(each).keys() - vars(Multiplier(each.kernel)) for each in multipliers]
    assert derived == [set(), {"moment"}, set()]
    assert all(vars(clock) == vars(BaseClock(clock.definition)) for clock in clocks)
    assert d.formula("exact.C") is d.derive()["exact.C"]


def test_every_record_is_found_by_its_id(catalogue, user_catalogue):
    for each in (catalogue, user_catalogue):
        assert all(formula.library.find(id) is formula for id, formula in each.items())


def test_the_papers_definitions_pass_the_checks_that_they_are_spared():
    for kernel in paper.KERNELS:
        assert analyse_kernel(kernel).rises == built_in().multipliers[kernel.name].rises
    for clock in paper.CLOCKS:
        assert analyse_clock(clock).exponent == built_in().clocks[clock.name].exponent
