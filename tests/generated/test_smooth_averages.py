"""The mpmath back end's averages from few values, against quadrature of the function itself."""

import pytest

from generated.mpmath._kinds import BY_KIND
from generated.mpmath._precision import mp, setting, working
from generated.mpmath._smooth_averages import beside_singularity, of_entire

BITS = 70


@pytest.fixture(autouse=True)
def guarded():
    with working(21), setting("wanted_bits", BITS), mp.extraprec(128):
        yield


def power(z):
    return lambda v, _: (1 + z * v) ** 0.25 - 1


def wave(z):
    return lambda v, _: mp.expm1(-z * v)


@pytest.mark.parametrize(
    ("shortcut", "shape", "z", "kind", "n"),
    [
        (beside_singularity, power, 1e-9, "II", 20),
        (beside_singularity, power, -0.9, "III", 0.01),
        (beside_singularity, power, 700 + 700j, "I", 2.5),
        (beside_singularity, power, -2 + 2j, "III", 7),
        (of_entire, wave, 30j, "II", 2.5),
        (of_entire, wave, -40, "II", 2.5),
    ],
)
def test_it_has_the_wanted_bits(shortcut, shape, z, kind, n):
    kernel, n, z = BY_KIND[kind], mp.mpf(n), mp.convert(z)
    assert abs(shortcut(kernel, n, shape(z), z) / kernel.integral(shape(z), n) - 1) < 2.0 ** (1 - BITS)


@pytest.mark.parametrize(
    "function",
    [
        lambda v, _: mp.log(1 + v) + 1e-15 * mp.log(1 + 1e6 * v),
        lambda v, _: mp.log(1 + v) + mp.exp(-1e12 * v),
        lambda v, _: mp.log(1 + v) + 1e-12 * abs(v - 0.3),
        lambda v, _: mp.nan,
    ],
    ids=["a faint nearer singularity", "a spike below the nodes", "a kink", "no value"],
)
def test_it_declines_a_function_that_is_not_as_announced(function):
    assert beside_singularity(BY_KIND["II"], mp.mpf(2.5), function, mp.one) is None


def test_it_declines_beside_the_cut():
    z = mp.mpc(-5, 1e-3)
    assert beside_singularity(BY_KIND["II"], mp.mpf(2.5), power(z), z) is None
