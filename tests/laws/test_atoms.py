"""Compound Poisson processes without diffusion, and unregulated Poisson clocks."""

import math

import numpy as np
import pytest
from mpmath import mp
from scipy import integrate, special, stats

import stochclock as sc
from stochclock._laws.contours.keyhole import Keyhole
from stochclock._laws.numerics.estimates import Quantity
from tests.laws import references
from tests.laws.cases import error


def test_poisson():
    law, peer, k = sc.Poisson(7, 10).at(0.5), stats.poisson(3.5), np.arange(25)
    for x in (k * 0.1, k / 10):
        assert law.pmf(x) == pytest.approx(peer.pmf(k), rel=1e-12, abs=0)
        assert law.sf(x) == pytest.approx(peer.sf(k), rel=1e-12, abs=0)
        assert law.cdf(x + 0.05) == pytest.approx(peer.cdf(k), rel=1e-12, abs=0)
    assert law.ppf(law.cdf(k[:15] / 10)) == pytest.approx(k[:15] / 10, abs=1e-15)
    assert (law.pmf(0.15), law.cdf(-1e-9)) == (0, 0)
    with pytest.raises(ValueError, match="use pmf"):
        law.pdf(0.1)


def assert_round_trips(law, atoms):
    """At each of the ascending `atoms` whose tail differs from that of the one before, and between them."""
    for tail, inverse in ((law.cdf, law.ppf), (law.sf, law.isf)):
        q = tail(atoms)
        distinct = np.flatnonzero((q[1:] != q[:-1]) & (q[1:] > 0) & (q[1:] < 1)) + 1
        assert distinct.size
        assert inverse(q[distinct]) == pytest.approx(atoms[distinct], rel=1e-14, abs=1e-14)
        for place in distinct[[0, distinct.size // 2, -1]]:
            assert inverse(tail(atoms[place])) == pytest.approx(atoms[place], rel=1e-14, abs=1e-14)
        # Just past an atom's own value comes the next atom.
        past = q[distinct - 1] + (q[distinct] - q[distinct - 1]) / 1000
        moved = (past != q[distinct - 1]) & (past > 1e-300)
        assert inverse(past[moved]) == pytest.approx(atoms[distinct[moved]], rel=1e-14, abs=1e-14)


@pytest.mark.parametrize(
    ("process", "atoms"),
    [
        (sc.Poisson(2), np.arange(-1, 220)),
        (sc.Poisson(1e-9, 10), np.arange(-1, 40) / 10),
        (sc.Poisson(900), np.arange(2400)),
        (sc.Poisson(1e6), 1e6 + np.arange(7000, 8500)),
        (sc.JumpDiffusion(sc.Poisson(3, 7), mu=0.3), 0.3 + np.arange(-240, 2) / 7),
        (
            sc.ConstantMixture(sc.Poisson(3, 4), mu=-11.1, down_clock=sc.Poisson(5, 4)),
            np.arange(-60, 60) / 4 - 11.1,
        ),
        (sc.ConstantMixture(sc.Poisson(6e-4), down_clock=sc.Poisson(5e-4)), np.arange(-9, 9)),
        pytest.param(
            sc.ConstantMixture(sc.Poisson(4), kappa1=0.3, kappa2=0.2, mu=7),
            7 + np.arange(-20, 30) / 10,
            marks=pytest.mark.slow,
        ),
    ],
    ids=range(8),
)
def test_a_tail_leads_back_to_its_atom(process, atoms):
    assert_round_trips(process.at(1), atoms)


def test_quantiles_of_scipys_tails():
    law, peer, k = sc.Poisson(2).at(1), stats.poisson(2), np.arange(21)
    assert law.ppf(law.cdf(13)) == 13
    assert law.ppf(peer.cdf(k)).tolist() == law.isf(peer.sf(k)).tolist() == k.tolist()


@pytest.mark.parametrize("lam", [1e-13, 3e-9, 1e-5, 0.7, 25])
def test_a_tail_leads_back_to_the_atom_beside_a_density(lam):
    law = sc.JumpDiffusion(sc.CompoundExponential(lam), mu=0.3, direction=1).at(1)
    assert law.ppf(law.cdf(0.3)) == law.isf(law.sf(0.3)) == 0.3
    assert law.isf(law.sf(0.3) * 0.99) > 0.3


@pytest.mark.parametrize(("mean", "k"), [(1e-9, 3), (2, 1000), (1e6, 1_004_000), (1e6, 1_050_000)])
def test_far_tail_of_poisson(mean, k):
    with mp.workdps(30):
        mass = (k + 1) * mp.log(mean) - mean - mp.loggamma(k + 2)
        expected = float(mass + mp.log(mp.hyp1f1(1, k + 2, mean, maxterms=10**6)))
    assert error(sc.Poisson(mean).at(1).logsf(k), expected) < 1e-11


def test_skellam():
    law = sc.ConstantMixture(sc.Poisson(3, 4), mu=0.3, down_clock=sc.Poisson(5, 4)).at(2)
    peer, k = stats.skellam(6, 10), np.arange(-40, 30)
    assert law.pmf(0.6 + k / 4) == pytest.approx(peer.pmf(k), rel=1e-10, abs=0)
    assert law.cdf(0.6 + k / 4) == pytest.approx(peer.cdf(k), rel=1e-10, abs=0)
    q = np.linspace(0.001, 0.999, 50)
    assert law.ppf(q) == pytest.approx(0.6 + k[np.searchsorted(peer.cdf(k), q)] / 4, abs=1e-14)
    assert law.logsf(0.6 + 499.5 / 4) == pytest.approx(
        special.logsumexp(law.logpmf(0.6 + np.arange(500, 520) / 4))
    )


def test_jumps_of_two_sizes():
    law = sc.ConstantMixture(sc.Poisson(2), kappa2=math.sqrt(2)).at(1)
    up, down = np.mgrid[:40, :40]
    atoms, masses = up - math.sqrt(2) * down, stats.poisson.pmf(up, 2) * stats.poisson.pmf(down, 2)
    assert law.pmf(atoms[:5, :5]) == pytest.approx(masses[:5, :5], rel=1e-12)
    assert law.cdf(0.3) == pytest.approx(masses[atoms <= 0.3].sum(), rel=1e-12)
    assert law.pmf(law.ppf([0.1, 0.5, 0.77])).min() > 0


@pytest.mark.parametrize("sigma", [1e-3, 0.3])
def test_unregulated_jump_diffusion(sigma):
    law = sc.JumpDiffusion(sc.Poisson(2, 5), mu=1, sigma=sigma).at(0.25)
    x, k = np.linspace(-40, 2, 3001), np.arange(400)[:, None]
    normal, weights = stats.norm(0.25 - k / 5, sigma / 2), stats.poisson.logpmf(k, 0.5)
    assert error(law.logpdf(x), special.logsumexp(weights + normal.logpdf(x), axis=0)) < 1e-9
    assert error(law.logcdf(x), special.logsumexp(weights + normal.logcdf(x), axis=0)) < 1e-9


@pytest.mark.parametrize("mean", [1e-6, 2.5, 60])
def test_uniform_jumps(mean):
    law = sc.Poisson(mean, kind="II", n=1).at(1)
    x = [1e-9, 0.4, 1, 1 + 1e-9, 1.7, 2, 3.999, 31.5 if mean > 10 else 6.5]
    for what in ("pdf", "cdf", "sf"):
        expected = [references.uniform_jumps(point, mean, what) for point in x]
        assert error(getattr(law, "log" + what)(x), expected) < 1e-10
    assert law.cdf(0) == law.pmf(0) == pytest.approx(math.exp(-mean), rel=1e-13, abs=0)
    assert law.ppf(math.exp(-mean) / 2) == 0


@pytest.mark.parametrize(("mean", "n"), [(3, 0.3), (0.01, 2), (40, 10)])
def test_power_jumps_downwards(mean, n):
    law = sc.JumpDiffusion(sc.Poisson(mean, 1 / math.gamma(n + 1), kind="III", n=n)).at(1)
    x = np.array([1e-200, 1e-12, 0.01, 0.6, 0.9999])
    assert error(law.logpdf(-x), [references.power_jumps(point, mean, n, "pdf") for point in x]) < 1e-10
    assert error(law.logsf(-x), [references.power_jumps(point, mean, n, "cdf") for point in x]) < 1e-10
    assert (law.cdf(0), law.support()) == (1, (-math.inf, 0))


def test_tail_gives_back_the_transform():
    """E[exp(z X)] = 1 + z * integral of exp(z x) sf(x)."""
    clock = sc.Poisson(0.01, kind="II", n=0.4)
    steps = np.arange(-26, 27) / 8
    fractions = special.expit(np.pi * np.sinh(steps))
    weights = fractions * (1 - fractions) * np.pi * np.cosh(steps) / 8
    x = np.arange(5)[:, None] + fractions
    tail = clock.at(1).sf(x)
    for z in (-3, 0.5):
        assert z * (np.exp(z * x) * tail * weights).sum() == pytest.approx(
            np.expm1(clock.log_laplace(-z)), rel=1e-9
        )


def test_compound_exponential():
    law = sc.CompoundExponential(3, 2).at(0.5)
    x = np.array([1e-200, 1e-9, 1e-3, 1, 50, 1e4])
    root = 2 * np.sqrt(3 * x)
    assert error(law.logpdf(x), np.log(special.i1e(root) * np.sqrt(3 / x)) + root - 1.5 - 2 * x) < 1e-10
    assert law.cdf(0) == pytest.approx(math.exp(-1.5))
    assert law.pdf(0) == pytest.approx(3 * math.exp(-1.5))


@pytest.mark.dear
def test_two_sided_uniform_jumps():
    clock = sc.Poisson(0.2, n=1)
    law, side = sc.ConstantMixture(clock).at(1), clock.at(1)
    nodes, weights = np.polynomial.legendre.leggauss(12)
    edges = np.sort(np.concatenate([np.arange(9), np.arange(9) + 0.7]))
    s = (edges[:-1, None] + np.diff(edges)[:, None] * (nodes + 1) / 2).ravel()
    masses = (np.diff(edges)[:, None] * weights / 2).ravel() * side.pdf(s)
    for name in ("pdf", "sf"):
        given = getattr(side, name)
        assert getattr(law, name)(0.3) == pytest.approx(
            math.exp(-0.2) * given(0.3) + masses @ given(s + 0.3), rel=1e-10
        )
    assert law.pdf(-0.3) == pytest.approx(law.pdf(0.3), rel=1e-10)
    assert law.cdf(0) == pytest.approx((1 + math.exp(-0.4)) / 2, rel=1e-10)
    assert law.ppf([0.3, 0.5, 0.7]).tolist() == [0, 0, 0]


def test_poisson_against_gamma():
    law = sc.ConstantMixture(sc.Poisson(2), down_clock=sc.Gamma(0.7, 3)).at(1)
    k, x = np.arange(60)[:, None], np.array([-9, -0.2, 0.999, 4.5])
    weights, gamma = stats.poisson.pmf(k, 2), stats.gamma(0.7, scale=1 / 3)
    assert law.pdf(x) == pytest.approx((weights * gamma.pdf(k - x)).sum(axis=0), rel=1e-10, abs=0)
    assert law.sf(x) == pytest.approx((weights * gamma.cdf(k - x)).sum(axis=0), rel=1e-10, abs=0)


def test_gaussian_mixture_on_a_poisson_clock():
    law = sc.GaussianMixture(sc.Poisson(2, 4), mu=0.1, theta=-1).at(3)
    k, x = np.arange(1, 300)[:, None], np.array([-30, -1, 0.1 * 3, 0.31, 8])
    weights, normal = stats.poisson.pmf(k, 6), stats.norm(0.3 - k / 4, np.sqrt(k / 4))
    assert law.pdf(x) == pytest.approx((weights * normal.pdf(x)).sum(axis=0), rel=1e-11, abs=0)
    expected = (weights * normal.cdf(x)).sum(axis=0) + math.exp(-6) * (x > 0.29)
    assert law.cdf(x) == pytest.approx(expected, rel=1e-11, abs=0)
    assert law.pmf(0.3) == pytest.approx(math.exp(-6))


def test_rare_jumps_under_a_faint_diffusion():
    """Between the jumps the density is far below what any line through a saddle can resolve."""
    law = sc.JumpDiffusion(sc.Poisson(1e-9, n=1), sigma=1e-5, direction=1).at(1)
    for x in (0.02, 0.5, 1.4):
        assert error(law.logpdf(x), references.uniform_jumps(x, 1e-9, "pdf")) < 1e-10
    edge = integrate.quad(lambda v: stats.norm.pdf(v) * (v < -2), -12, -2)[0]
    assert law.pdf(1 + 2e-5) == pytest.approx(1e-9 * edge, rel=1e-7, abs=0)


@pytest.mark.dear
def test_regulated_poisson_against_gamma():
    clock, gamma = sc.Poisson(0.05, kind="I", n=2), stats.gamma(0.5, scale=0.5)
    law = sc.ConstantMixture(clock, down_clock=sc.Gamma(0.5, 2)).at(1)
    # Over the root of the gamma variable, between the points where the clock's tail has a kink.
    edges = np.sqrt(np.append(0, np.arange(6) + 0.7))
    steps = np.arange(-24, 25) / 8
    fractions = special.expit(np.pi * np.sinh(steps))
    root = edges[:-1, None] + np.diff(edges)[:, None] * fractions
    weights = np.diff(edges)[:, None] * fractions * (1 - fractions) * np.pi * np.cosh(steps) / 8
    expected = (weights * 2 * root * gamma.pdf(root**2) * clock.at(1).sf(0.3 + root**2)).sum()
    assert law.sf(0.3) == pytest.approx(expected, rel=1e-10)


def test_density_beside_an_atom_is_a_limit():
    law = sc.ConstantMixture(sc.CompoundExponential(2, 3)).at(1)
    assert law.pdf(0) == pytest.approx(law.pdf(1e-13), rel=1e-10)


@pytest.mark.parametrize("lam", [1e-7, 1e-22])
def test_rare_huge_jumps(lam):
    law = sc.JumpDiffusion(sc.Poisson(lam, 0.1, n=1), sigma=0.01).at(1)
    x = np.array([-3, -0.11, -0.05, 0.02])
    jumped = lam / 10 * stats.norm.sf(x / 0.01) * (1 + lam * np.abs(x) / 20)
    assert law.pdf(x) == pytest.approx(
        math.exp(-lam) * (stats.norm.pdf(x, 0, 0.01) + jumped), rel=1e-10, abs=0
    )
    assert law.ppf(0.1) == pytest.approx(stats.norm.ppf(0.1, 0, 0.01), rel=1e-5)


def test_density_of_tiny_jumps_at_a_high_degree():
    """Far below 1 there is one jump, E U**100, whose density is a power."""
    law, x = (
        sc.CompoundExponential(1e-15, 1 / math.gamma(101), kind="III", n=100).at(1),
        np.array([1e-200, 1e-320]),
    )
    assert error(law.logpdf(x), math.log(1e-17 * math.gamma(0.99)) - 0.99 * np.log(x)) < 1e-9


def test_jump_sizes_beyond_their_table_warn():
    with pytest.warns(sc.AccuracyWarning, match="at 1 of 2 points"):
        sc.Poisson(0.02, kind="II", n=0.1).at(1).logpdf([1e-290, 1e-322])


def test_mixture_beside_its_atom():
    """With one jump U**2 the density is E1(y**2 / 2) / sqrt(8 pi)."""
    law, y = sc.GaussianMixture(sc.Poisson(1e-14, 0.5, kind="III", n=2)).at(1), np.array([1e-20, 1e-200])
    expected = 1e-14 * (math.log(2) - 2 * np.log(y) - np.euler_gamma) / math.sqrt(8 * math.pi)
    assert law.pdf(y) == pytest.approx(expected, rel=1e-9, abs=0)


def test_rare_jumps_count_under_a_very_narrow_peak():
    """No line resolves these jumps, yet most are too small to move the density from the normal's."""
    law = sc.JumpDiffusion(sc.Poisson(1.5e-6, 68, n=53), sigma=7e-16).at(1)
    sizes = special.gammainc(53, np.linspace(0, 25, 2501)) / 68
    moved = integrate.simpson(stats.norm.pdf(sizes, 0, 7e-16) * np.exp(-np.linspace(0, 25, 2501)), dx=0.01)
    expected = math.exp(-1.5e-6) * (stats.norm.pdf(0, 0, 7e-16) + 1.5e-6 * moved)
    assert law.pdf(0) == pytest.approx(expected, rel=1e-10)


def test_error_estimates_hold_at_a_singular_end_of_the_cut():
    clock = sc.CompoundExponential(6.674, 9.767, kind="III", n=0.0036)
    law, x = sc.JumpDiffusion(clock, sigma=0.04476).at(1.98e-4), np.array([-0.001877])
    with np.errstate(all="ignore"):
        log, claimed = Keyhole(law._distribution.transform)(Quantity.DENSITY, x)
    assert error(log, law.logpdf(x)) < claimed[0] < 1e-6


def test_last_resorts_for_exponential_jumps_agree_with_the_contour():
    """Few points reach the renewal equation or the integral over the clock, so they are asked directly."""
    clock, x = sc.CompoundExponential(1e-5, 9.3, kind="II", n=6.3), np.array([2e-3, 0.05])
    for law in (clock.at(1), sc.GaussianMixture(clock, theta=-0.1).at(1)):
        with np.errstate(all="ignore"):
            last_resort = law._distribution._methods[-2](Quantity.DENSITY, x)
        assert error(last_resort.log, law.logpdf(x)) < 1e-10


def test_a_quantile_beside_an_atom_that_dwarfs_the_tail():
    model = sc.GaussianMixture(sc.Poisson(57.03246989018318, 2.5166059180640272), theta=32.090249226935555)
    law = model.at(5.198173018249205e-05)
    assert law.ppf(0.1) == law.ppf(1e-50) == 0
    assert law.logcdf(law.ppf(1e-95)) == pytest.approx(np.log(1e-95), abs=1e-9)


@pytest.mark.dear
def test_a_shared_contour_does_not_end_between_two_crests():
    """A lone point goes to the integral over the clock."""
    model = sc.GaussianMixture(sc.Poisson(2.0332, 1.8966, kind="III", n=3.4222), theta=-6.5686)
    x = -np.append(12.382, np.geomspace(10.3, 46, 21))
    assert model.at(4.2289e-6).logcdf(x)[0] == pytest.approx(model.at(4.2289e-6).logcdf(x[0]), abs=1e-9)
