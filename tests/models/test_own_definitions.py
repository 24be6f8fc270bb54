"""A clock and a kernel from a user's spec work wherever the built-in ones do."""

import math
import pickle
import shutil
import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import stochclock as sc
from stochclock._evaluators import errors
from stochclock.cli import main


@pytest.fixture
def clock(user_package):
    return sc.CustomClock(user_package, "exponential_jumps", rate=40, size=0.25).regulate("II", 3)


def test_law_is_that_of_the_built_in_twin(clock):
    own, twin = (
        sc.GaussianMixture(one, theta=-1).at(1)
        for one in (clock, sc.CompoundExponential(40, 4, kind="II", n=3))
    )
    x = [-60, -1, 0.5]
    assert own.logpdf(x) == pytest.approx(twin.logpdf(x), abs=1e-10)
    assert own.logcdf(x) == pytest.approx(twin.logcdf(x), abs=1e-10)
    assert stats.kstest(own.rvs(2000, 1), twin.cdf).pvalue > 0.01


def test_pickles_into_another_process(clock):
    script = "import pickle, sys; print(pickle.load(sys.stdin.buffer).cumulant(1))"
    done = subprocess.run(
        [sys.executable, "-c", script], input=pickle.dumps(clock), capture_output=True, check=True
    )
    assert float(done.stdout) == pytest.approx(10 / 8)


def test_loads_only_with_its_package(clock, user_package, tmp_path):
    model = sc.ConstantMixture(clock, down_clock=sc.Gamma(2, 3).regulate("OU", 2, package=user_package))
    model.save(path := tmp_path / "model.json")
    assert str(user_package.parent) not in path.read_text()
    assert sc.load(path, package=user_package) == model
    assert sc.load(path, package=shutil.copytree(user_package, tmp_path / "moved")).cumulant(
        2
    ) == model.cumulant(2)
    with pytest.raises(ValueError, match="needs the emitted package 'mine'"):
        sc.load(path)


def test_poisson_clock_under_a_kernel_that_avoids_zero(user_package):
    """The jumps have the density 1 / (2 v) from exp(-2) to 1, so below 2 exp(-2) there is at most one."""
    law, x = sc.Poisson(1).regulate("OU", 2, package=user_package).at(1), np.array([0.1, 0.2, 0.24])
    assert law.pdf(x) == pytest.approx((x > math.exp(-2)) / (2 * math.e * x), rel=1e-9)
    assert law.cdf(x) == pytest.approx((1 + np.maximum(1 + np.log(x) / 2, 0)) / math.e, rel=1e-9)
    with pytest.warns(errors.AccuracyWarning):
        law.cdf(1)


def test_command_line(clock, user_package, tmp_path, capsys):
    line = [
        "simulate",
        "--model",
        "clock",
        "--package",
        str(user_package),
        "--clock",
        "exponential_jumps",
        "--kind",
        "II",
    ]
    line += ["--n", "3", "--per-year", "1", "--parameter", "rate=40", "--parameter"]
    assert main([*line, "size=0.25", "--save", str(tmp_path / "model.json")]) == 0
    assert sc.load(tmp_path / "model.json", package=user_package) == clock
    assert main([*line, "scale=0.25"]) == 2
    assert "takes the parameters rate, size" in capsys.readouterr().err


def test_unknown_names(user_package, tmp_path):
    with pytest.raises(ValueError, match="has no clock 'kernels'"):
        sc.CustomClock(user_package, "kernels")
    with pytest.raises(ValueError, match="holds no generated package"):
        sc.CustomClock(tmp_path, "gig")
    with pytest.raises(ValueError, match="kind must"):
        sc.Gamma(1, 1).regulate("OU", 1)


def test_a_clock_with_one_jump_size_lives_on_a_lattice(repository, tmp_path):
    package = shutil.copytree(repository / "generated", tmp_path / "mine")
    shutil.copy(package / "numpy" / "poisson.py", package / "numpy" / "ticks.py")
    (package / "__init__.py").write_text('CLOCKS = ("ticks",)')
    ticks, k = sc.CustomClock(package, "ticks", lam=2, b=7), np.arange(-3, 20)
    for process, peer in ((ticks, stats.poisson(2)), (sc.ConstantMixture(ticks), stats.skellam(2, 2))):
        law = process.at(1)
        assert law.pmf(k / 7) == pytest.approx(peer.pmf(k), rel=1e-10, abs=0)
        assert law.ppf(law.cdf(13 / 7)) == pytest.approx(13 / 7)
