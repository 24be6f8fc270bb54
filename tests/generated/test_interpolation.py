"""Levy densities at many points, which are interpolated, against the same at few points and at 25 digits."""

import numpy as np
import pytest
from mpmath import mp

from generated import mpmath as precise
from generated import numpy as fast
from generated.numpy._interpolation import interpolated

CLOCKS = {"tempered_stable": {"a": 3e5, "b": 2, "c": 0.75}, "compound_exponential": {"lam": 3, "b": 0.01}}
RANDOM = np.random.default_rng(0).uniform(size=20_000)


def close_to(expected):
    return pytest.approx(expected, rel=1e-12, abs=1e-305, nan_ok=True)


@pytest.mark.parametrize("name", CLOCKS)
@pytest.mark.parametrize(("kind", "n"), [("I", 0), ("I", 2.5), ("II", 0.01), ("II", 12), ("III", 7)])
def test_from_tiny_jumps_to_the_far_tail(name, kind, n):
    clock, given = getattr(fast, name), CLOCKS[name] | {"kind": kind, "n": n}
    reach = fast.kernels.largest_multiplier(n, kind) / given["b"]
    z = reach * np.array([10 ** (4 - 30 * RANDOM), 650 * RANDOM]).T
    z[0] = np.nan, 1e200
    assert clock.levy_density(z, **given)[:60] == close_to(clock.levy_density_integral(z[:60], **given))


@pytest.mark.parametrize("n", [0.05, 2.5, 40])
def test_the_poisson_clock_up_to_its_largest_jump(n):
    z = np.array([10 ** (-20 * RANDOM), 1.1 * RANDOM, 1 - 10 ** (-16 * RANDOM)]).T
    values = fast.poisson.levy_density(z, lam=3, n=n)
    assert values[:100] == close_to(fast.poisson.levy_density(z[:100], lam=3, n=n))


def test_against_mpmath_where_the_decay_magnifies_every_rounding():
    z, given = 0.036 * RANDOM, {"a": 3, "b": 2, "c": 0.25, "n": 7.3, "kind": "III"}
    values = fast.tempered_stable.levy_density(z, **given)
    with mp.workdps(25):
        for place in (z.argmin(), 0, z.argmax()):
            expected = precise.tempered_stable.levy_density(z[place], **given)
            assert values[place] == pytest.approx(float(expected), rel=3e-13, abs=0)


def test_many_scales_share_one_interpolation():
    b, given = 0.5 + 50 * RANDOM, {"a": 3, "c": 0.25, "n": 2.5}
    values = fast.tempered_stable.levy_density(2, b=b, **given)
    assert values[:5] == close_to(fast.tempered_stable.levy_density_integral(2, b=b[:5], **given))


@pytest.mark.parametrize(
    ("function", "most_samples"),
    [
        (lambda x: np.exp(-x) / x, 2000),
        (lambda x: 1 + np.abs(x - 1), 2000),
        (lambda x: np.where(x < 3, x, 0), 2000),
        (lambda x: np.log(x), 2000),
        (lambda x: 1 + 1e-10 * np.sin(1e6 * x), 30_000),
    ],
    ids=["smooth", "kink", "jump", "sign", "noise"],
)
def test_what_is_not_smooth_is_left_to_the_function(function, most_samples):
    x, asked = 10 ** (5 * RANDOM - 3), []
    with np.errstate(all="ignore"):
        values = interpolated(lambda points: asked.append(points.size) or function(points), x)
    np.testing.assert_allclose(values, function(x), rtol=3e-13)
    assert sum(asked) <= most_samples
