"""A process of the user's own, with the Meixner process of the examples."""

import math
import runpy
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, special, stats

import stochclock as sc

Meixner = runpy.run_path(Path(__file__).parents[2] / "examples" / "meixner.py")["Meixner"]
A, B, D = 0.4, -1.5, 0.35


class Cautious(Meixner):
    analytic_off_axis = False


def log_density(x, t):
    modulus = 2 * special.loggamma(D * t + 1j * x / A).real
    level = 2 * D * t * math.log(2 * math.cos(B / 2)) - math.log(2 * A * math.pi) - special.gammaln(2 * D * t)
    return level + B * x / A + modulus


@pytest.mark.parametrize(("kind", "t"), [(Meixner, 1 / 252), (Meixner, 3), (Cautious, 0.25)])
def test_the_density_and_the_tails(kind, t):
    law, x = kind(A, B, D).at(t), np.array([-8, -0.5, -1e-3, 0, 0.02, 3])
    assert np.abs(law.logpdf(x) - log_density(x, t)).max() < 1e-9
    tail = integrate.quad(lambda y: np.exp(log_density(y, t)), 0.3, 9, epsabs=0, epsrel=1e-12)[0]
    assert law.sf(0.3) == pytest.approx(tail, rel=1e-9)


@pytest.mark.parametrize("kind", [Meixner, Cautious])
def test_prices(kind):
    model, t = kind(A, B, D), 0.25
    forward = 100 / float(model.laplace(-1, t))

    def payoff(x):
        return (forward * math.exp(x) - 105) * math.exp(log_density(x, t))

    expected = integrate.quad(payoff, math.log(105 / forward), 9, epsabs=1e-12, epsrel=1e-12)[0]
    assert abs(sc.price(model, 100, 105, t) - expected) < 1e-10


def test_draws_compositions_and_storage(tmp_path):
    model = Meixner(A, B, D)
    assert stats.kstest(model.paths([0.25, 0.5], 20_000, 1)[:, 1], model.at(0.5).cdf).pvalue > 0.01
    both = sc.Sum(model, model)
    assert both.at(0.5).logpdf(-0.3) == pytest.approx(log_density(-0.3, 1), abs=1e-9)
    both.save(tmp_path / "model.json")
    assert sc.load(tmp_path / "model.json", classes=[Meixner]) == both
    with pytest.raises(ValueError, match="among `classes`, not 'Meixner'"):
        sc.load(tmp_path / "model.json")
    with pytest.raises(ValueError, match="in doubles only"):
        model.at(1).precise_pdf(0.1)


def test_a_transform_that_is_not_linear_in_time():
    class Speeding(sc.Process):
        def log_laplace(self, u, t=1):
            return (0.2 * t * np.asarray(u)) ** 2 / 2

        def cumulant(self, m, t=1):
            return (m == 2) * (0.2 * t) ** 2

        def strip(self, t=1):
            return -math.inf, math.inf

    found = sc.greeks(Speeding(), 100, 100, [0.5, 2])
    half = 0.1 * np.array([0.5, 2])
    assert np.allclose(found.price, 100 * (2 * stats.norm.cdf(half) - 1), rtol=1e-12)
    assert np.allclose(found.theta, -20 * stats.norm.pdf(half), rtol=1e-9)
    with pytest.raises(ValueError, match="no Levy process"):
        Speeding().paths([1, 2])


@dataclass(frozen=True)
class Mirrored(Meixner):
    def log_laplace(self, u, t=1):
        return super().log_laplace(-np.asarray(u), t)


@dataclass(frozen=True)
class OnTheWrongBranch(Meixner):
    def log_laplace(self, u, t=1):
        return 2 * self.d * t * np.log(math.cos(self.b / 2) / np.cos((self.b - self.a * u + 0j) / 2))


@pytest.mark.parametrize(
    ("kind", "message"), [(Mirrored, "its transform gives"), (OnTheWrongBranch, "wrong branch")]
)
def test_a_slip_in_the_definition_is_found(kind, message):
    with pytest.raises(ValueError, match=message):
        kind(A, B, D).at(1)
