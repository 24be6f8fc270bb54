"""The reference is itself checked, against values that were computed apart from this code."""

import csv

import pytest
from mpmath import mp

from codegen.check.grids import grid
from codegen.check.line_integral import ReferenceFailure, over_line
from codegen.check.references import References


@pytest.fixture(scope="module")
def references(catalogue):
    return References(catalogue)


def test_independent_values_of_the_transform(catalogue, references, reference):
    with (reference / "log_laplace.csv").open() as file, mp.workdps(35):
        for row in list(csv.DictReader(file))[::8]:
            point = {name: float(row[name]) for name in "nabc"} | {"kind": row["kind"]}
            point["u"] = complex(float(row["u_real"]), float(row["u_imag"]))
            found = references.value(catalogue["tempered_stable.log_laplace"], point, 28).value
            assert abs(found / mp.mpc(row["real"], row["imag"]) - 1) < 1e-27


@pytest.mark.dear
def test_a_rapidly_oscillating_transform(catalogue, references):
    point = {"u": -5 + 1e9j, "lam": 1, "b": 1, "n": 2, "kind": "II"}
    found = references.value(catalogue["poisson.log_laplace"], point, 20).value
    with mp.workdps(40):
        u = mp.mpc(point["u"])
        assert abs(found - ((mp.log(u) + mp.e1(u) + mp.euler) / u - 1)) < 1e-20


def test_integrals_that_mislead_plain_quadrature():
    with mp.workdps(40):
        power = mp.mpf(1) / 100
        assert abs(over_line(lambda r: mp.exp(power * r - mp.exp(r)), 25) / mp.gamma(power) - 1) < 1e-24
        assert abs(over_line(lambda r: mp.exp(900 * r - mp.exp(r)), 25) / mp.gamma(900) - 1) < 1e-24
        assert abs(over_line(lambda r: mp.exp(-500 - r**2), 25) / mp.sqrt(mp.pi) / mp.exp(-500) - 1) < 1e-24
        with pytest.raises(ReferenceFailure):
            over_line(lambda r: 1 / (1 + abs(r)) ** 0.5, 15)


def test_the_grid_holds_the_edges_of_the_domain(catalogue, references):
    points = grid(catalogue["tempered_stable.log_laplace"], references)
    assert {0, 1e-9, 20, 100} <= {point["n"] for point in points}
    assert {0, 2**-30, 0.999} <= {point["c"] for point in points}
    assert any(point["u"] == 0 for point in points)
    assert points == grid(catalogue["tempered_stable.log_laplace"], references)


def test_a_residue_at_more_digits_than_are_spare(catalogue, references):
    """Type III at n = 1 has a uniform V, so the pole spreads to -pi lam b / |u|."""
    point = {"depth": 1.0, "lam": 1, "b": 3, "n": 1, "kind": "III"}
    found = references.value(catalogue["compound_exponential.cut_discontinuity"], point, 50).value
    with mp.workdps(60):
        assert abs(found + mp.pi * 3 / 4) < 1e-50
