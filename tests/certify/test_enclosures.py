import csv
from fractions import Fraction

import pytest
from mpmath import mp

from codegen.certify import NoEnclosure, enclose, mean

KINDS = ["I", "II", "III"]
CLOCK = {"a": 2, "b": 3}


def exact(x):
    return mp.mpf(x.numerator) / x.denominator


def assert_holds(enclosure, value):
    assert enclosure.contains(value)
    assert enclosure.radius <= abs(enclosure.midpoint) * mp.mpf(10) ** -enclosure.digits
    assert not enclosure.contains(value * (1 + 3 * mp.mpf(10) ** -enclosure.digits))


@pytest.fixture(autouse=True)
def many_digits():
    with mp.workdps(70):
        yield


def test_reference_transforms_agree_to_all_their_digits(catalogue, reference):
    with open(reference / "log_laplace.csv") as file:
        rows = list(csv.DictReader(file))
    for row in rows[::2]:
        arguments = {name: float(row[name]) for name in "nabc"} | {"kind": row["kind"]}
        arguments["u"] = complex(float(row["u_real"]), float(row["u_imag"]))
        enclosure = enclose(catalogue["tempered_stable.log_laplace"], arguments, 30)
        assert enclosure.relative_error(mp.mpc(row["real"], row["imag"])) < 1e-27, row


@pytest.mark.parametrize("n", [Fraction(1, 10**9), Fraction(1, 3), Fraction(15, 2), Fraction(100)])
def test_rho_holds_the_known_values(catalogue, n):
    def rho(m, kind):
        return enclose(catalogue["kernels.rho"], {"m": m, "n": n, "kind": kind}, 20)

    assert_holds(rho(1, "I"), 2 ** -exact(n))
    for m in (Fraction(1, 7), Fraction(4), Fraction(1000)):
        assert_holds(rho(m, "II"), (exact(m) + 1) ** -exact(n))
        assert_holds(rho(m, "III"), 1 / ((exact(m * n) + 1) * mp.gamma(exact(n) + 1) ** exact(m)))


def test_rho_of_type_one_holds_a_rational_worked_by_hand(catalogue):
    # E[(1 - (1 + y) exp(-y))**2] = 1 - 2 (1/2 + 1/4) + (1/3 + 2/9 + 2/27)
    assert enclose(catalogue["exact.C"], {"m": 2, "n": 2}, 100).contains(Fraction(7, 54))


@pytest.mark.parametrize("u", [1e-30, -35.0, 1e9j, -20 + 500j, 2 - 1e4j, 1e100])
@pytest.mark.parametrize("kind", KINDS)
def test_poisson_holds_the_elementary_form_at_degree_one(catalogue, u, kind):
    enclosure = enclose(catalogue["poisson.log_laplace"], {"u": u, "lam": 2, "n": 1, "kind": kind}, 20)
    with mp.workdps(120):
        assert_holds(enclosure, 2 * (-mp.expm1(-mp.mpmathify(u)) / u - 1))


@pytest.mark.parametrize("u", [-3.0, -3 + 2.0**-45, -9 + 1e-20j, -9 - 1e-20j, 1e50j, 1e-9])
@pytest.mark.parametrize("c", [0, 0.75])
@pytest.mark.parametrize("kind", KINDS)
def test_tempered_stable_holds_the_elementary_form_at_degree_one(catalogue, u, c, kind):
    arguments = CLOCK | {"u": u, "c": c, "n": 1, "kind": kind}
    z = mp.mpmathify(u) / 3
    if c:
        value = 2 * mp.mpf(3) ** c * mp.gamma(-c) * (((1 + z) ** (c + 1) - 1) / ((c + 1) * z) - 1)
    else:
        value = 2 * (1 - ((1 + z) * mp.log(1 + z) / z if z != -1 else 0))
    assert_holds(enclose(catalogue["tempered_stable.log_laplace"], arguments, 20), value)


@pytest.mark.parametrize("n", [Fraction(1, 8), Fraction(5, 2)])
def test_fractional_degrees_hold_hypergeometric_forms_and_series(catalogue, n):
    degree, u = exact(n), mp.mpc(-1, 2)
    transform = catalogue["tempered_stable.laplace"]
    z = u / (3 * mp.gamma(degree + 1))
    value = 2 * mp.sqrt(3) * mp.gamma(-0.5) * (mp.hyp2f1(-0.5, 1 / degree, 1 + 1 / degree, -z) - 1)
    assert_holds(
        enclose(transform, CLOCK | {"u": (-1, 2), "c": 0.5, "n": n, "kind": "III"}, 25), mp.exp(value)
    )
    series = mp.fsum((-u) ** k / (mp.factorial(k) * (k + 1) ** degree) for k in range(1, 90))
    arguments = {"u": (-1, 2), "lam": 1, "n": n, "kind": "II", "t": 3}
    assert_holds(enclose(catalogue["poisson.log_laplace"], arguments, 25), 3 * series)


def test_type_one_at_half_a_degree_holds_a_quadrature_of_the_error_function(catalogue):
    with mp.workdps(45):  # P(1/2, s**2) = erf(s)
        value = mp.quad(lambda s: -2 * s * mp.exp(-s * s) * mp.log(mp.erfc(s)), [0, 1, 2, 4, 8, 12])
    arguments = {"u": -1, "a": 1, "b": 1, "c": 0, "n": 0.5, "kind": "I"}
    assert_holds(enclose(catalogue["tempered_stable.log_laplace"], arguments, 20), value)


def test_a_named_form_supplies_the_values_that_it_is_special_to(catalogue):
    named = enclose(catalogue["tempered_stable.inverse_gaussian_log_laplace_ii_n2"], CLOCK | {"u": 5}, 20)
    general = enclose(
        catalogue["tempered_stable.log_laplace"], CLOCK | {"u": 5, "c": 0.5, "n": 2, "kind": "II"}, 40
    )
    assert named.contains(general.midpoint)


def test_exact_values_have_no_radius(catalogue):
    one = enclose(catalogue["poisson.laplace"], {"u": 0, "lam": 1, "n": 2}, 20)
    assert (one.midpoint, one.radius, one.relative_error(1.0)) == (1, 0, 0)
    assert one.relative_error(float("nan")) == mp.inf


def test_the_exponential_of_a_huge_exponent_keeps_its_digits(catalogue):
    enclosure = enclose(catalogue["poisson.laplace"], {"u": 1, "lam": 10**20, "n": 1}, 20)
    assert_holds(enclosure, mp.exp(-(10**20) * mp.exp(-1)))


@pytest.mark.parametrize(
    ("formula", "arguments", "reason"),
    [
        ("tempered_stable.log_laplace", CLOCK | {"u": -4, "c": 0.5, "n": 2}, "on the cut"),
        ("tempered_stable.log_laplace", CLOCK | {"u": -3, "c": 0.5, "n": 0.5, "kind": "III"}, "on the cut"),
        ("tempered_stable.laplace", CLOCK | {"u": -3, "c": 0}, "infinite"),
        ("tempered_stable.cumulant", CLOCK | {"m": 2, "c": 0}, "there are enclosures for"),
        ("compound_exponential.log_laplace", {"u": 1, "lam": 1, "b": 1}, "there are enclosures for"),
        ("exact.C", {"m": 2, "n": 500}, "above 100"),
        ("poisson.laplace", {"u": -1e6 + 1j, "lam": 1}, "digits were not reached"),
    ],
)
def test_it_says_why_there_is_no_enclosure(catalogue, formula, arguments, reason):
    with pytest.raises(NoEnclosure, match=reason):
        enclose(catalogue[formula], arguments, 20)


def test_running_out_of_work_gives_no_ball(catalogue, monkeypatch):
    monkeypatch.setattr(mean, "MOST_EVALUATIONS", 50)
    with pytest.raises(NoEnclosure, match="more than 50 evaluations"):
        enclose(catalogue["kernels.rho"], {"m": 2, "n": 2, "kind": "I"}, 20)


@pytest.mark.parametrize(
    "change", [{"n": -1}, {"n": 1e9}, {"m": float("nan")}, {"m": 1j}, {"m": "2"}, {"kind": "IV"}, {"x": 1}]
)
def test_arguments_are_held_to_the_domain(catalogue, change):
    with pytest.raises(ValueError, match=rf"\b{next(iter(change))}\b"):
        enclose(catalogue["kernels.rho"], {"m": 2, "n": 2, "kind": "I"} | change, 20)


def test_digits_are_limited(catalogue):
    with pytest.raises(ValueError, match="digits"):
        enclose(catalogue["kernels.rho"], {"m": 2, "n": 2, "kind": "I"}, 10**6)
