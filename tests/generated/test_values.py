"""The evaluators against values from outside this code."""

import csv
import math
from fractions import Fraction

import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

from generated import exact
from generated import mpmath as precise
from generated import numpy as fast

KINDS = st.sampled_from(["I", "II", "III"])


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


@pytest.mark.dear
def test_the_reference_transforms(reference):
    table = rows(reference / "log_laplace.csv")
    assert len(table) == 71
    with mp.workdps(30):
        for row in table:
            arguments = {name: float(row[name]) for name in "nabc"} | {"kind": row["kind"]}
            u = complex(float(row["u_real"]), float(row["u_imag"]))
            u = u if u.imag else u.real
            expected = mp.mpc(row["real"], row["imag"])
            assert abs(fast.tempered_stable.log_laplace(u, **arguments) / expected - 1) < 1e-12
            assert abs(precise.tempered_stable.log_laplace(u, **arguments) / expected - 1) < 1e-27


@pytest.mark.parametrize("backend", [fast, precise], ids=["numpy", "mpmath"])
def test_tables_2_to_4_follow_from_table_1(backend, repository):
    printed = repository / "stochclock" / "_paper"
    samples = {row["data"]: row for row in rows(printed / "sample_moments.csv")}
    table = rows(printed / "jump_diffusion.csv") + rows(printed / "tempered_stable.csv")
    assert len(table) == 332
    for row in table if backend is fast else table[::9]:
        sample = samples[row["data"]]
        moments = [float(sample[name]) for name in ("mean", "variance", "skewness", "excess_kurtosis")]
        options = {"dt": 1 / int(sample["per_year"])}
        if row["kind"] == "exponential":
            estimate = backend.estimators.exponential_jump_diffusion(*moments, **options)
        elif "c" in row:
            estimate = backend.estimators.tempered_stable(
                *moments, c=float(row["c"]), n=float(row["n"]), kind=row["kind"], **options
            )
        else:
            estimate = backend.estimators.jump_diffusion(
                *moments, n=float(row["n"]), kind=row["kind"], **options
            )
        for name in estimate._fields[:4]:
            assert float(getattr(estimate, name)) == pytest.approx(float(row[name]), rel=2e-5), row


def test_exact_fractions():
    assert exact.C(2, 2) == Fraction(1) - 2 * Fraction(3, 4) + Fraction(1, 3) + Fraction(2, 9) + Fraction(
        2, 27
    )
    assert all(exact.C(1, n) == Fraction(1, 2**n) and exact.C(n, 1) == Fraction(1, n + 1) for n in range(40))
    assert exact.rho(2, 3, "III") == Fraction(1, 7 * 36)
    assert float(exact.C(20, 100)) == pytest.approx(fast.kernels.rho(20, 100, "I"), rel=1e-12)


@pytest.mark.slow
def test_a_hundred_digits():
    with mp.workdps(120):
        x, c, third = mp.mpc("0.3", "-7"), mp.mpf("0.1"), mp.mpf(1) / 3
        two_f_one = mp.gamma(-c) * (mpmath.hyp2f1(-c, 3, 4, -x / mp.gamma(1 + third)) - 1)
        series = mpmath.nsum(
            lambda k: mp.mpf(-4) ** k / mp.factorial(k) / (k + 1) ** third, [1, 200], method="direct"
        )
        rational = mp.mpf(exact.C(3, 4).numerator) / exact.C(3, 4).denominator
    with mp.workdps(100):
        found = [
            precise.tempered_stable.log_laplace("0.3-7j", a=1, b=1, c="0.1", n=Fraction(1, 3), kind="III"),
            precise.poisson.log_laplace(4, lam=1, n="1/3", kind="II"),
            precise.kernels.rho(3, 4, "I"),
        ]
        assert mp.dps == 100
        for value, expected in zip(found, (two_f_one, series, rational), strict=True):
            assert abs(value / expected - 1) < 1e-97


@given(
    KINDS,
    st.floats(0, 20),
    st.floats(0, 0.999),
    st.floats(-12, 12),
    st.floats(-math.pi, math.pi, exclude_min=True),
)
def test_tiles_agree_with_quadrature(kind, n, c, decade, angle):
    arguments = {"a": 2, "b": fast.kernels.largest_multiplier(n, kind), "c": c, "n": n, "kind": kind}
    u = 10**decade * np.exp(1j * angle) + 1e-3j
    tiled = fast.tempered_stable.log_laplace(u, **arguments)
    assert tiled == pytest.approx(fast.tempered_stable.log_laplace_integral(u, **arguments), rel=1e-12, abs=0)


@given(
    KINDS, st.floats(0, 20), st.floats(0, 0.99), st.floats(0.01, 1e3), st.floats(-20, 20), st.floats(1, 1e3)
)
def test_the_estimator_recovers_the_model(kind, n, c, a, tilt, b):
    largest = fast.kernels.largest_multiplier(n, kind)
    clock = {"a": a, "b": b * largest, "c": c, "n": n, "kind": kind}
    theta = tilt * math.sqrt(b) / 10

    def cumulant(order):
        return fast.tempered_stable.cumulant(order, **clock, t=0.01)

    k1, k2, k3, k4 = (
        fast.mixtures.gaussian_cumulant(m, cumulant, mu=0.3, theta=theta, t=0.01) for m in range(1, 5)
    )
    found = fast.estimators.tempered_stable(k1, k2, k3 / k2**1.5, k4 / k2**2, dt=0.01, c=c, n=n, kind=kind)
    assert found[:2] == pytest.approx((a, clock["b"]), rel=1e-9, abs=0)
    assert found.theta == pytest.approx(theta, rel=1e-9)


@pytest.mark.parametrize(("n", "x"), [(2.66, -30 + 1e9j), (12, -40 - 1e12j), (2e-9, 7e9j)])
def test_the_phase_of_a_far_oscillation_outlasts_the_rounding_of_gamma(n, x):
    u = x * 0.37 * math.gamma(n + 1)
    with mp.workdps(20):
        expected = precise.poisson.log_laplace(u, lam=1, b=0.37, n=n, kind="III")
    assert abs(fast.poisson.log_laplace(u, lam=1, b=0.37, n=n, kind="III") / expected - 1) < 1e-12


def test_moments_just_beyond_the_papers_bound_can_still_have_a_model():
    second, third, fourth = (fast.kernels.rho(m, 0.5, "II") for m in (2, 3, 4))
    printed_bound = 1.5 * second * fourth / third**2
    assert (
        fast.estimators.tempered_stable(
            0, 1, -1, printed_bound * (1 - 1e-8), dt=1, c=0, n=0.5, kind="II"
        ).theta
        < 0
    )


def test_a_discontinuity_far_below_the_working_precision():
    """The gamma clock's is -pi times the chance that u V is on the cut."""
    with mp.workdps(20):
        found = precise.tempered_stable.cut_discontinuity(1e-12, a=1, b=1, c=0, n=100, kind="II")
        assert abs(found / (-mp.pi * mp.gammainc(100, 0, mp.log1p(1e-12), regularized=True)) - 1) < 1e-17
