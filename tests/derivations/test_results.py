"""The derived expressions, against forms typed from the paper."""

import pytest
import sympy as sp

from derivations import Kernel, Subordinator, derive, n, paper, u, z
from derivations.functions import Hyper, MeijerG
from derivations.symbols import POSITIVE, m, rho, t, x

a, b, c = sp.symbols("a b c", positive=True)


def at(catalogue, id, **values):
    return catalogue[id].at(**{"a": a, "b": b, "u": u, "t": t} | values if "log_laplace" in id else values)


def test_moments_of_the_multiplier(catalogue):
    cases = catalogue["kernels.rho"].cases
    assert cases == {"II": (m + 1) ** -n, "III": 1 / ((m * n + 1) * sp.gamma(n + 1) ** m)}
    assert at(catalogue, "exact.C", m=1, n=7) == sp.Rational(1, 128)
    assert at(catalogue, "exact.C", m=6, n=1) == sp.Rational(1, 7)


def test_the_hypergeometric_and_meijer_forms_keep_n_as_a_symbol(catalogue):
    series = Hyper.of({1: n, -c: 1}, {2: n}, -x)
    assert catalogue["tempered_stable.log_laplace_ii_hypergeometric"].expression == a * t * b**c * sp.gamma(
        -c
    ) * (series - 1)
    function = MeijerG.of({1: n}, {0: n, -c - 1: 1}, x)
    assert catalogue["tempered_stable.levy_density_ii_meijer"].expression == a * b ** (c + 1) * function


@pytest.mark.parametrize("degree", [1, 3, 37])
def test_the_polylogarithm_form_at_any_degree(catalogue, degree):
    printed = (
        degree
        - (1 + b / u) * sp.log(1 + u / b)
        + b / u * sum(sp.polylog(j, -u / b) for j in range(2, degree + 1))
    )
    derived = at(catalogue, "tempered_stable.log_laplace", kind="II", n=degree, c=0)
    assert sp.expand(derived - a * t * printed) == 0


def test_enlargement_factors(catalogue):
    assert catalogue["kernels.skewness_factor"].cases["II"] == (3 * sp.sqrt(3) / 4) ** n
    assert catalogue["kernels.kurtosis_factor"].cases["III"] == (2 * n + 1) ** 2 / (4 * n + 1)
    assert (
        catalogue["kernels.preserving_skewness_factor"].expression == rho(1, n) * rho(3, n) / rho(2, n) ** 2
    )


@pytest.mark.parametrize("order", [1, 2, 5, 8])
def test_gaussian_cumulants_are_bell_polynomials(catalogue, order):
    mu, theta, t = sp.symbols("mu theta t")
    cumulant = sp.Function("cumulant")
    bell = sum(sp.bell(order, k, [theta, 1] + [0] * order) * cumulant(k) for k in range(1, order + 1))
    assert (
        sp.expand(at(catalogue, "mixtures.gaussian_cumulant", m=order) - bell - mu * t * int(order == 1)) == 0
    )


@pytest.mark.dear
def test_the_removable_singularity_at_c_0_is_the_gamma_clock(catalogue):
    gamma_clock = derive(
        [Subordinator("plain", {a: POSITIVE, b: POSITIVE}, levy_density=a * sp.exp(-b * z) / z)]
    )
    limit = catalogue.clocks["tempered_stable"].at_ends[c, 0]
    assert sp.simplify(sp.expand_log(limit - gamma_clock.clocks["plain"].exponent)) == 0


def test_a_changed_definition_changes_the_results():
    y = sp.Symbol("y")
    slower = Kernel(
        "II", y, POSITIVE, density=y ** (n - 1) * sp.exp(-y) / sp.gamma(n), multiplier=sp.exp(-y / 3)
    )
    doubled = Subordinator("doubled", {a: POSITIVE, b: POSITIVE}, atoms={2 / b: a})
    changed = derive([doubled], [paper.KERNELS[0], slower])
    assert sp.simplify(changed["kernels.rho_ii"].expression.subs({m: 2, n: 4})) == sp.Rational(3, 5) ** 4
    transform = changed["doubled.log_laplace_ii_hypergeometric"]
    assert transform.where == ((x, 2 * u / b),)
    assert transform.expression == a * t * (Hyper.of({3: n}, {4: n}, -x) - 1)


def test_specialising_without_a_closed_form_gives_the_integral(catalogue):
    integral = at(
        catalogue, "tempered_stable.log_laplace", kind="II", n=sp.Rational(1, 2), c=0, a=2, b=1, u=3, t=1
    )
    assert integral.has(sp.Integral)
    assert not integral.has(sp.nan)
    assert not integral.free_symbols
    with pytest.raises(ValueError, match=r"needs c in \[0, 1\)"):
        at(catalogue, "tempered_stable.log_laplace", c=1)


def test_every_record_is_complete_and_displays_as_mathematics(catalogue):
    for formula in catalogue.values():
        assert formula.summary.endswith(".")
        assert formula.steps
        assert formula.domain
        shown = formula._repr_latex_()
        assert shown.startswith("$$")
        assert shown.count("{") == shown.count("}")
        assert r"\operatorname" not in shown
