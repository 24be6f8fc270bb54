"""The arbitrary-precision density, on both routes."""

import pytest
from mpmath import mp

import stochclock as sc
from stochclock._evaluators import errors
from tests.laws import references


@pytest.mark.parametrize("route", ["contour", "keyhole"])
@pytest.mark.parametrize("x", ["-0.7", 90])
def test_variance_gamma_to_thirty_digits(x, route):
    value = sc.GaussianMixture(sc.Gamma(1, 4), mu=2, theta=-1).at(0.25).precise_pdf(x, digits=30, route=route)
    with mp.workdps(50):
        y = mp.mpf(x) - 0.5
        bessel = mp.besselk(0.25, 3 * abs(y)) * (abs(y) / 3) ** -0.25
        assert abs(value / (bessel * 2 / mp.sqrt(mp.pi) * mp.exp(-y) / mp.gamma(0.25)) - 1) < 1e-30


@pytest.mark.dear
def test_regulated_clock_on_both_routes():
    law = sc.TemperedStable(2, 3, 0.25, kind="III", n=1).at(1)
    for route in ("contour", "keyhole"):
        assert float(law.precise_pdf(2.5, digits=9, route=route)) == pytest.approx(
            law.pdf(2.5), rel=1e-9, abs=0
        )
    assert law.precise_pdf(-1) == 0


def test_inverse_gaussian_mixture():
    with mp.workdps(40):
        clock = sc.InverseGaussian(1, 4)
        expected = mp.exp(references.normal_inverse_gaussian(0, 3, 1, mp.sqrt(2 * mp.pi)))
        assert abs(sc.GaussianMixture(clock, theta=1).at(1).precise_pdf(0, digits=25) / expected - 1) < 1e-25


def test_jump_diffusion():
    value = sc.JumpDiffusion(sc.Poisson(2, 4), sigma=0.125).at(1).precise_pdf(-1, digits=20)
    with mp.workdps(30):
        terms = (mp.exp(-2) * 2**k / mp.factorial(k) * mp.npdf(-1, -k / 4, 0.125) for k in range(40))
        assert abs(value / mp.fsum(terms) - 1) < 1e-20


def test_refusals():
    with pytest.raises(errors.AccuracyError, match="does not converge"):
        sc.GaussianMixture(sc.TemperedStable(1, 1, 0.75)).at(1).precise_pdf(1, route="keyhole")
    with pytest.raises(errors.AccuracyError, match="does not converge"):
        sc.Gamma(2, 1).at(1).precise_pdf(1, route="keyhole")
    with pytest.raises(errors.AccuracyError, match="no contour"):
        sc.Poisson(2, n=1).at(1).precise_pdf(0.5)
    for arguments, message in (
        ({"digits": 10**6}, "digits"),
        ({"route": "x"}, "route"),
        ({"x": "one"}, "x must"),
    ):
        with pytest.raises(ValueError, match=message):
            sc.Gamma(2, 1).at(1).precise_pdf(**{"x": 1, **arguments})
