"""The closed forms by name, with their fall-back off."""

import inspect

import numpy as np
import pytest
from mpmath import mp

from generated import mpmath as precise
from generated import numpy as fast
from generated.numpy import _special

FORMS = [
    (clock, name)
    for clock in ("poisson", "tempered_stable", "compound_exponential")
    for name, function in inspect.getmembers(getattr(fast, clock), inspect.isfunction)
    if "fallback" in inspect.signature(function).parameters and name in getattr(fast, clock).__all__
]


def on_cut_plane(count, seed):
    rng = np.random.default_rng(seed)
    return 10 ** rng.uniform(-3, 3, count) * np.exp(1j * rng.uniform(-np.pi, np.pi, count))


@pytest.mark.parametrize(("clock", "name"), FORMS)
@pytest.mark.parametrize(
    ("count", "settings"),
    [
        (150, [(3, 0.25), (10, 0.01)]),
        pytest.param(
            3000, [(n, c) for n in range(1, 11) for c in (1e-6, 0.1, 0.7, 0.999)], marks=pytest.mark.slow
        ),
    ],
    ids=["quick", "sweep"],
)
@pytest.mark.filterwarnings("ignore:the transform may miss")  # where it overflows
def test_it_answers_nine_points_in_ten_by_itself(clock, name, count, settings, catalogue):
    module, formula = getattr(fast, clock), catalogue[f"{clock}.{name}"]
    fixed = {key: value[0] if key == "kind" else float(value) for key, value in formula.fixed.items()}
    cases = {
        tuple((a.name, {"n": n, "c": c}.get(a.name, 1.7)) for a in formula.arguments[1:]): None
        for n, c in settings
    }
    for seed, arguments in enumerate(map(dict, cases)):
        points = on_cut_plane(count, seed)
        points = 1.7 * points if formula.quantity == "log_laplace" else np.abs(points) / 1.7
        values = getattr(module, name)(points, **arguments, fallback=False)
        expected = getattr(module, f"{formula.quantity}_integral")(points, **arguments, **fixed)
        compared = ~np.isnan(values) & np.isfinite(expected)
        assert compared.mean() >= 0.9, arguments
        assert values[compared] == pytest.approx(expected[compared], rel=1e-12, abs=1e-290), arguments


@pytest.mark.parametrize("backend", [fast, precise], ids=["numpy", "mpmath"])
def test_nan_stands_in_place_of_the_integral(backend):
    form = backend.tempered_stable.gamma_log_laplace_ii_polylog
    assert mp.isnan(form(-5, a=3, b=2, n=3, fallback=False))
    assert form(-5, a=3, b=2, n=3) == np.inf
    assert form(0, a=3, b=2, n=3, fallback=False) == 0
    assert form(7, a=3, b=2, n=3, fallback=False) == form(7, a=3, b=2, n=3)
    with pytest.raises(ValueError, match="fallback must be True or False"):
        form(7, a=3, b=2, n=3, fallback="no")


def test_arrays_keep_their_shape_and_the_side_of_the_cut():
    form, arguments = fast.tempered_stable.log_laplace_ii_hypergeometric, {"a": 3, "b": 2, "c": 0.3}
    u = np.array([[complex(-5, 0.0), complex(-5, -0.0)], [np.nan, 0]])
    expected = fast.tempered_stable.log_laplace(u, **arguments, n=3, kind="II")
    assert form(u, **arguments, n=3) == pytest.approx(expected, rel=1e-12, nan_ok=True)
    assert form(u[0], **arguments, n=3, fallback=False) == pytest.approx(expected[0], rel=1e-12)
    assert form([], **arguments, n=3).shape == (0,)
    assert (
        np.isnan(form([1.0, -5.0], **arguments, n=[[2], [3]], fallback=False)).tolist() == [[False, True]] * 2
    )


@pytest.mark.parametrize(
    ("name", "parameters", "reference"),
    [
        ("hyper", ([0.4, 2.5], [1.3]), lambda x: mp.hyp2f1(0.4, 2.5, 1.3, x)),
        ("hyper", ([-2.5], [4.7]), lambda x: mp.hyp1f1(-2.5, 4.7, x)),
        ("hyperm1", ([1, 1], [2, 2]), lambda x: -(mp.log(-x) + mp.e1(-x) + mp.euler) / x - 1),
        ("polylog", (5,), lambda x: mp.polylog(5, x)),
        ("expint", (1,), mp.e1),
    ],
)
def test_the_special_functions_against_mpmath(name, parameters, reference):
    points = on_cut_plane(60, 1)
    with np.errstate(all="ignore"):
        values = getattr(_special, name)(*parameters, points)
    answered = np.abs(values) > 1e-290
    with mp.workdps(30):
        expected = [complex(reference(mp.mpc(x))) for x in points[answered]]
    assert answered.mean() > 0.9
    assert values[answered] == pytest.approx(expected, rel=6e-13, abs=0)
