import numpy as np
import pytest
from scipy import integrate

import stochclock as sc

DT = 1 / 252


def test_a_kernel_of_the_users_is_fitted_in_another_process(returns, user_package, worker, tmp_path):
    options = {"dt": DT, "c": 0.5, "kinds": ["II", "OU"], "degrees": [0, 1], "package": user_package}
    result = sc.fit(returns, executor=worker, **options)
    plain, built_in, unregulated, own = result.rows
    assert unregulated.loglik == plain.loglik
    assert own.loglik != built_in.loglik
    assert own.model.at(DT).stats("mvsk") == pytest.approx(result.moments, rel=1e-9)
    assert own.loglik == pytest.approx(own.model.at(DT).logpdf(returns).sum())
    built_in.model.save(tmp_path / "model.json")
    assert sc.load(tmp_path / "model.json") == built_in.model


@pytest.mark.parametrize("likelihood", ["exact", "bernoulli"])
def test_its_jump_diffusion_against_a_fourier_sum(returns, user_package, likelihood):
    options = {"model": "jump-diffusion", "kinds": "OU", "degrees": 2, "package": user_package}
    row = sc.fit(returns, dt=DT, likelihood=likelihood, **options).best
    lam, b, mu, sigma, direction = row.params.values()
    u = np.arange(-1500, 1501)
    jump = integrate.quad_vec(lambda age: np.exp(1j * u * direction * np.exp(-2 * age) / b), 0, 1)[0]
    jumps = np.exp(lam * DT * (jump - 1)) if likelihood == "exact" else 1 + lam * DT * (jump - 1)
    waves = np.exp(1j * u * (mu * DT - returns[:, None]) - (sigma * u) ** 2 * DT / 2)
    expected = np.log((waves @ jumps).real / (2 * np.pi)).sum()
    assert (row.status, row.loglik) == ("ok", pytest.approx(expected, abs=1e-6))
