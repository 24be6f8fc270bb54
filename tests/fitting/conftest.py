import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from scipy import stats


@pytest.fixture(scope="session")
def returns():
    """Daily normal inverse Gaussian returns, drawn by SciPy."""
    return stats.norminvgauss(0.6, -0.15, 0.003, 0.012).rvs(300, random_state=np.random.default_rng(3))


@pytest.fixture(scope="session")
def jumpy():
    """Daily returns with sigma = 0.15, mu = 0.2, and 12 falls of 0.04 a year."""
    generator = np.random.default_rng(5)
    return generator.normal(0.2 / 252, 0.15 / 252**0.5, 1000) - 0.04 * generator.poisson(12 / 252, 1000)


@pytest.fixture
def price_file(tmp_path, returns):
    days = np.busday_offset("2021-01-04", np.arange(returns.size + 1))
    prices = 100 * np.exp(np.cumsum(np.append(0, returns)))
    path = tmp_path / "prices.csv"
    path.write_text(
        "Date,Close\n" + "".join(f"{day},{price}\n" for day, price in zip(days, prices, strict=True))
    )
    return path


@pytest.fixture(scope="session")
def nig():
    """SciPy's law for the parameters of an unregulated row with c = 1/2."""

    def law(a, b, mu, theta, t=1 / 252):
        delta = a * np.sqrt(2 * np.pi) * t
        return stats.norminvgauss(np.sqrt(2 * b + theta**2) * delta, theta * delta, mu * t, delta)

    return law


@pytest.fixture(scope="session")
def worker():
    """Another process, which the tests share because it is slow to start."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        yield pool
