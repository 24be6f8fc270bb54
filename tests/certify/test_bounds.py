"""Each bound of docs/certified.md, tried where it is coarse, so that a wrong one would show."""

from fractions import Fraction

import pytest
from flint import acb, arb
from mpmath import mp

from codegen.certify.integrands import PoissonShape, Power, TemperedStableShape
from codegen.certify.mean import Mean
from codegen.certify.multipliers import MULTIPLIERS

# The density of y, F and 1 - F.
LAWS = {
    "I": lambda n, y: (
        mp.exp(-y),
        *(mp.gammainc(n, *ends, regularized=True) for ends in ((0, y), (y, mp.inf))),
    ),
    "II": lambda n, y: (y ** (n - 1) * mp.exp(-y) / mp.gamma(n), mp.exp(-y), -mp.expm1(-y)),
    "III": lambda n, y: (mp.exp(-y), mp.exp(-n * y), -mp.expm1(-n * y)),
}


def tempered(z, c):
    return TemperedStableShape(acb(z), acb(1 + z), Fraction(c))


INTEGRANDS = {
    "power": (lambda: Power(Fraction(1, 2)), lambda f, gap: mp.sqrt(f)),
    "poisson": (lambda: PoissonShape(acb(-2, 9)), lambda f, gap: mp.expm1((2 - 9j) * f)),
    "across the branch point": (lambda: tempered(-5 + 0.5j, 0), lambda f, gap: -mp.log(1 + (-5 + 0.5j) * f)),
    "large": (lambda: tempered(1e6, 0.5), lambda f, gap: 2 - 2 * mp.sqrt(1 + 1e6 * f)),
    "at the branch point": (lambda: tempered(-1, 0), lambda f, gap: -mp.log(gap)),
}


@pytest.mark.parametrize("name", INTEGRANDS)
@pytest.mark.parametrize("n", [0.5, 3])
@pytest.mark.parametrize("kind", LAWS)
def test_a_tail_ball_holds_the_tail(kind, n, name):
    integrand, function = INTEGRANDS[name]
    mean = Mean(integrand(), MULTIPLIERS[kind](Fraction(n)))

    def weighted(r):
        density, fraction, gap = LAWS[kind](n, mp.exp(r))
        return density * mp.exp(r) * function(fraction, gap)

    for side, edges in ((-1, [-80, -30, -10, -4, -2]), (1, [1.5, 2, 3, 4])):
        ball = mean.tail(edges[-1] if side < 0 else edges[0], side)
        assert ball.is_finite()
        assert ball.contains(acb(complex(mp.quad(weighted, edges, method="gauss-legendre", maxdegree=3))))


@pytest.mark.parametrize("n", [0.25, 7])
def test_the_mean_value_form_holds_every_point_of_a_wide_ball(n):
    multiplier = MULTIPLIERS["I"](Fraction(n))
    box = acb(arb(1, 0.5), arb(0.25, 0.5))
    for r in (0.5 - 0.25j, 1.5 + 0.75j, 1.5 - 0.25j, 1.25):
        value = complex(mp.gammainc(n, 0, mp.exp(r), regularized=True))
        assert multiplier.fraction(box).contains(acb(value))
        assert multiplier.gap(box).contains(acb(1 - value))


@pytest.mark.parametrize("n", [Fraction(121, 4), Fraction(453, 5), Fraction(100)])
def test_type_one_keeps_its_digits_where_y_is_near_n(n):
    multiplier = MULTIPLIERS["I"](n)
    for y in (0.6 * n, n - 1.5, n - 1, n, n + 1, 1.9 * n, 2.1 * n):
        r = float(mp.log(float(y)))
        with mp.workdps(30):
            value = mp.gammainc(mp.mpf(n.numerator) / n.denominator, 0, mp.exp(r), regularized=True)
        assert multiplier.fraction(acb(r)).contains(acb(float(value)))
        assert multiplier.fraction(acb(r)).rel_accuracy_bits() > 35


def test_a_ball_on_a_cut_is_not_passed_as_analytic():
    around = acb(arb(0.5, 0.25), arb(0, 0.25))
    assert not Power(Fraction(1, 2)).at(-around, True).is_finite()
    assert not tempered(4, 0.5).at(-around, True).is_finite()
    assert not tempered(-2 + 0.01j, 0.5).at(around, True).is_finite()
    assert tempered(4, 0.5).at(around, True).is_finite()


@pytest.mark.parametrize("kind", LAWS)
def test_a_coarse_enclosure_holds_a_fine_one(kind):
    for integrand, _ in INTEGRANDS.values():
        coarse, fine = (
            Mean(integrand(), MULTIPLIERS[kind](Fraction(3, 2))).enclose(bits) for bits in (4, 40)
        )
        assert coarse.contains(fine)
        assert fine.rad() < 1e-9 * abs(fine)
