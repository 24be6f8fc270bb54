"""The derivatives of the transforms, far beyond the gate's few points, and through a chain of compositions."""

from functools import partial

import numpy as np
import pytest
from mpmath import mp

from generated import mpmath as precise
from generated import numpy as fast
from generated.numpy._incomplete_gamma import gamma_p_fall_at_exp

mixtures = fast.mixtures
STEPS = np.arange(60) + 0.5
SPIRAL = 10 ** (STEPS / 6 - 4) * np.exp(2j * np.pi * STEPS * 0.618)
CLOCKS = [
    (fast.tempered_stable, {"a": 3, "b": 2, "c": 0}),
    (fast.tempered_stable, {"a": 3, "b": 2, "c": 0.7}),
    (fast.compound_exponential, {"lam": 3, "b": 2}),
    (fast.poisson, {"lam": 3, "b": 2}),
]


def slope(function, place, step=2e-3):
    """From the right, by a polynomial of degree 6."""
    weights = np.array([-147, 360, -450, 400, -225, 72, -10]) / 60
    return sum(weight * function(place + i * step) for i, weight in enumerate(weights)) / step


@pytest.mark.parametrize(
    ("kind", "n"),
    [
        pytest.param(
            kind,
            n,
            marks=() if (kind, n) in (("I", 0), ("II", 0), ("III", 0), ("III", 2.5)) else pytest.mark.slow,
        )
        for kind in ("I", "II", "III")
        for n in (0, 1e-9, 0.3, 1, 2.5, 20)
    ],
)
@pytest.mark.parametrize(("module", "parameters"), CLOCKS, ids=["gamma", "stable", "exponential", "poisson"])
def test_a_clocks_gradient_on_the_cut_plane(module, parameters, kind, n):
    setting = parameters | {"n": n, "kind": kind, "t": 0.5}
    points = SPIRAL[5:35:3] if module is fast.poisson else SPIRAL[:: 1 if n not in (0, 2.5) else 5]
    u = np.append(0, points / fast.kernels.largest_multiplier(n, kind))
    found, size = module.log_laplace_gradient(u, **setting), np.abs(module.log_laplace(u, **setting))
    np.testing.assert_array_equal(found.value, module.log_laplace(u, **setting))
    np.testing.assert_allclose(found.u, module.log_laplace_derivative(u, **setting), rtol=1e-11)
    for name in found._fields[2:]:
        wanted = slope(
            lambda x, name=name: module.log_laplace_integral(u, **setting | {name: x}), setting[name], 2e-4
        )
        assert (np.abs(getattr(found, name) - wanted) <= 1e-7 * (size + np.abs(wanted))).all(), name


@pytest.mark.parametrize("a", [1e-30, 1e-9, 0.3, 1, 7.5, 100])
def test_the_slope_of_the_incomplete_gamma_function(a):
    places = np.log([1e-30, 0.01, 0.4, 0.51, a / 2 + 1, a + 0.49, a + 0.51, 2 * a + 3, 300])
    for r in (*places, *(places[:5] + 3j / (10 + a))):
        with mp.workdps(60):
            x = mp.exp(r)
            ends = (0, x) if x.real < a else (mp.inf, x)
            below, above = (mp.gammainc(a * (1 + mp.mpf(h)), *ends, regularized=True) for h in (0, 1e-20))
            wanted = complex((below - above) / (mp.mpf(a) * 1e-20))
        assert gamma_p_fall_at_exp(a, np.array([r]))[0] == pytest.approx(wanted, rel=2e-13, abs=1e-300)


def test_fields_broadcast_and_are_nan_beyond_the_strip():
    found = fast.tempered_stable.log_laplace_gradient([-3, 1], a=[[1], [2]], b=2, c=0.5, n=2)
    assert {field.shape for field in found} == {(2, 2)}
    assert found.value[0, 0] == np.inf
    assert all(np.isnan(field[0, 0]) and np.isfinite(field[0, 1]) for field in found[1:])
    one = precise.tempered_stable.log_laplace_gradient(1, a=2, b=2, c=0.5, n=2)
    assert [field[1, 1] for field in found] == pytest.approx([float(field) for field in one], rel=1e-13)
    gamma = partial(fast.tempered_stable.log_laplace_gradient, a=1, b=2, c=0)
    for composed in (
        mixtures.time_changed_log_laplace_gradient(-3, gamma, gamma),
        mixtures.sato_log_laplace_gradient(-3, gamma, H=1, t=2, s=1),
        mixtures.ou_log_laplace_gradient(-9, 0, gamma, speed=1, start=1, t=1),
    ):
        assert composed.value == np.inf
        assert np.isnan([composed.u, composed[-1]["b"]]).all()


def test_gradients_nest_and_name_what_they_carry():
    numbers = {"inner.exponent.c": 0.25, "inner.theta": -0.3, "joint.driver.b": 4, "joint.driver.n": 2}
    numbers |= {"joint.speed": 1.7, "joint.start": 0.5, "joint.t": 2}
    u = np.array([0.2, -0.5 + 3j, 40j])

    def composed(ending, p):
        def function(module, name=""):
            return getattr(module, f"{name}log_laplace{ending}")

        clock = partial(function(fast.tempered_stable), a=3, b=2, c=p["inner.exponent.c"])
        inner = partial(function(mixtures, "gaussian_"), exponent=clock, mu=0.1, theta=p["inner.theta"])
        driver = partial(
            function(fast.compound_exponential), lam=3, b=p["joint.driver.b"], n=p["joint.driver.n"]
        )
        setting = {name: p[f"joint.{name}"] for name in ("speed", "start", "t")}
        joint = partial(function(mixtures, "ou_"), driver=driver, **setting)
        return function(mixtures, "leveraged_")(u, inner, joint, leverage=-1.2)

    found = composed("_gradient", numbers)
    for path, value in numbers.items():
        field, _, name = path.partition(".")
        wanted = slope(lambda x, path=path: composed("", numbers | {path: x}), value)
        assert getattr(found, field)[name] == pytest.approx(wanted, rel=1e-8), path


@pytest.mark.parametrize(("u", "v", "t"), [(1e30j, 0, 1), (1e-12, 3j, 1e-8), (-0.5 - 3j, -2 + 1j, 1e4)])
def test_the_ornstein_uhlenbeck_gradient_on_hard_segments(u, v, t):
    driver = partial(fast.compound_exponential.log_laplace_gradient, lam=3, b=1)
    found = mixtures.ou_log_laplace_gradient(u, v, driver, speed=1, start=0, t=t)
    point = {"u": u, "v": v, "speed": 1, "b": 1}
    with mp.workdps(120):
        closed = partial(precise.compound_exponential.ou_log_laplace_n0, lam=3, start=0, t=t)
        for name, value in point.items():
            wanted = (closed(**point | {name: value + mp.mpf(1e-30)}) - closed(**point)) / 1e-30
            got = found.driver[name] if name == "b" else getattr(found, name)
            assert got == pytest.approx(
                complex(wanted), rel=1e-12, abs=1e-14 * abs(found.value) * (name != "u")
            )


@pytest.mark.parametrize(
    ("u", "v", "t"),
    [
        (1e30j, 0, 1),
        (1e-12, 3j, 1e-8),
        (-0.5 - 3j, -2 + 1j, 1e4),
        (-1.5, 0.5, 2),
        (-1 - 1e-9j, 0, 1),
        (2, 1, 0),
    ],
)
def test_the_closed_gradient_is_that_by_quadrature(u, v, t):
    """Also round the pole, and where the segment heads for it."""
    driver, setting = {"lam": 3, "b": 1}, {"speed": 1, "start": 0.3, "t": t}
    of_driver = partial(fast.compound_exponential.log_laplace_gradient, **driver)
    general = mixtures.ou_log_laplace_gradient(u, v, of_driver, **setting)
    closed = fast.compound_exponential.ou_log_laplace_n0_gradient(u, v, **driver, **setting)
    for name, found in closed._asdict().items():
        wanted = general.driver[name] if name in driver else getattr(general, name)
        assert found == pytest.approx(wanted, rel=1e-12, abs=1e-14 * abs(closed.value) * (name != "u")), name


def test_a_function_without_its_derivatives_is_refused():
    with pytest.raises(ValueError, match="named tuple or a dict with value, u"):
        mixtures.gaussian_log_laplace_gradient(1, lambda u: -u, mu=0, theta=0)
