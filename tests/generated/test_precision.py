"""mpmath work in threads, beside the user's own precision, and on functions that are not smooth."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import ModuleType

import numpy as np
import pytest
from mpmath import mp

import stochclock as sc
from generated import mpmath as precise
from generated import numpy as fast
from stochclock._precision import in_private_context, working


@contextmanager
def beside(action):
    """Repeat `action` in another thread, switching often."""
    stop, interval = threading.Event(), sys.getswitchinterval()

    def repeat():
        while not stop.wait(1e-4):
            action()

    thread = threading.Thread(target=repeat)
    sys.setswitchinterval(1e-4)
    thread.start()
    try:
        yield
    finally:
        stop.set()
        thread.join()
        sys.setswitchinterval(interval)


def transform(u):
    return precise.tempered_stable.log_laplace(u, a=3, b=2, c="1/4", n=2.5, kind="II")


def test_threads_get_what_one_gets_and_never_see_another_precision():
    seen = set()
    with mp.workdps(30), beside(lambda: seen.add(mp.dps)), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(transform, range(1, 5))) == [transform(u) for u in range(1, 5)]
        assert type(transform(1)) is mp.mpf
    assert seen == {30}


def test_the_library_keeps_its_digits_while_another_thread_changes_the_precision():
    law = sc.Gamma(a=3, b=2).at(1)

    def meddle():
        mp.dps = 605 - mp.dps

    with mp.workdps(5), beside(meddle), ThreadPoolExecutor(2) as pool:
        found = list(pool.map(lambda x: law.precise_pdf(x, digits=60), [1, 2]))
    with mp.workdps(70):
        for x, value in zip([1, 2], found, strict=True):
            assert abs(value / (4 * x**2 * mp.exp(-2 * x)) - 1) < 1e-60


@pytest.mark.parametrize("digits", [5, 600])
def test_moments_ignore_the_precision_of_the_user(digits):
    law = sc.GaussianMixture(sc.Gamma(a=3, b=7e150), mu=0, theta=0).at(1)
    with mp.workdps(digits):
        assert law.moment(4) == pytest.approx(3 * 12 / 7e150**2, rel=1e-14, abs=0)
        assert mp.dps == digits


def test_a_function_of_the_user_gets_the_guard_digits_and_may_call_evaluators():
    def exponent(u):
        return precise.poisson.log_laplace(u, lam=1) + mp.exp(-u) - 1

    with mp.workdps(30):
        found = precise.kernels.log_laplace(mp.pi, exponent, n=1, kind="II")
        assert mp.dps == 30
        assert abs(found / (2 * (-mp.expm1(-mp.pi) / mp.pi - 1)) - 1) < 1e-29


def test_a_package_in_the_global_context_gets_the_precision_of_the_library():
    earlier = ModuleType("earlier.mpmath.clock")
    earlier.__all__, earlier.third = ["third"], lambda x: mp.mpf(1) / 3 * x
    with working(50) as context:
        assert abs(in_private_context(earlier).third(context.mpf(3)) - 1) < 1e-49
    assert mp.dps == 15


@pytest.mark.parametrize("kind", ["I", "II", "III"])
@pytest.mark.parametrize("z", ["0.3", "0.0625", "0.77", "0.999"])
def test_a_jump_in_a_density(z, kind):
    """At n = 1 the multiplier is uniform."""
    expected = 1 / float(z) - 1
    found = precise.kernels.levy_density(z, lambda z: 1 / z if z < 1 else 0, n=1, kind=kind)
    assert float(found) == pytest.approx(expected, rel=1e-12)
    found = fast.kernels.levy_density(float(z), lambda z: np.where(z < 1, 1 / z, 0), n=1, kind=kind)
    assert found == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("backend", "count"), [(fast, 100), (precise, 3), pytest.param(precise, 100, marks=pytest.mark.slow)]
)
@pytest.mark.dear
def test_jumps_kinks_and_windows_anywhere(backend, count):
    for at in np.random.default_rng(count).uniform(0.001, 0.98, count).tolist():
        for function, expected in (
            (lambda v, at=at: (v > at) * 1, 1 - at),
            (lambda v, at=at: abs(v - at), (at**2 + (1 - at) ** 2) / 2),
            (lambda v, at=at: ((v > at) & (v < at + 2**-6)) * 1, 2**-6),
        ):
            assert float(backend.kernels.average(function, 1, "II")) == pytest.approx(expected, rel=1e-12)
