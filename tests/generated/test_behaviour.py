"""Arguments, shapes, special points and refusals."""

import doctest
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from mpmath import mp

from generated import exact
from generated import mpmath as precise
from generated import numpy as fast
from generated.errors import AccuracyError, AccuracyWarning, NoSolutionError

CLOCK = {"a": 3, "b": 2, "c": 0.25, "n": 2.5, "kind": "II"}
BACKENDS = pytest.mark.parametrize("backend", [fast, precise], ids=["numpy", "mpmath"])
transform = fast.tempered_stable.log_laplace


def test_every_argument_broadcasts():
    u, n, t = np.array([0.5, 2j, 7]), np.array([[0], [2.5]]), np.array([[[1]], [[3]]])
    values = transform(u, **CLOCK | {"n": n, "t": t, "a": [1, 2, 1]})
    assert values.shape == (2, 2, 3)
    assert values[1, 1, 1] == pytest.approx(transform(2j, **CLOCK | {"a": 2, "t": 3}), rel=1e-14)
    assert fast.kernels.rho([1, 2], [[1], [2]], "II") == pytest.approx(
        np.array([[1 / 2, 1 / 3], [1 / 4, 1 / 9]])
    )
    assert fast.estimators.jump_diffusion(0, 1, [-1, 1], 9, dt=1).direction.tolist() == [-1, 1]
    assert transform([], **CLOCK).shape == (0,)
    with pytest.raises(ValueError, match="do not broadcast"):
        transform([1, 2], **CLOCK | {"a": [1, 2, 3]})


def test_types_of_points():
    assert isinstance(transform(1, **CLOCK), float)
    assert isinstance(transform(1j, **CLOCK), complex)
    expected = transform(0.5, **CLOCK)
    assert transform(np.float32(0.5), **CLOCK) == transform(Fraction(1, 2), **CLOCK) == expected
    assert transform(np.arange(2, dtype=np.uint8), **CLOCK).tolist() == [0, transform(1.0, **CLOCK)]
    assert transform(10**30, **CLOCK) == transform(1e30, **CLOCK)


@pytest.mark.parametrize("n", [0, 2.5])
def test_nan_stays_in_its_place(n):
    for function, arguments in (
        (transform, CLOCK),
        (fast.tempered_stable.levy_density, CLOCK),
        (fast.tempered_stable.cut_discontinuity, CLOCK),
        (fast.poisson.laplace, {"lam": 2}),
    ):
        values = function([0.5, np.nan], **arguments | {"n": n})
        assert values[0] == pytest.approx(function(0.5, **arguments | {"n": n}), rel=1e-14)
        assert np.isnan(values[1])
    assert mp.isnan(precise.tempered_stable.gamma_log_laplace_ii_polylog(mp.nan, a=1, b=1, n=3))


@BACKENDS
@pytest.mark.parametrize("n", [0, 0.5, 3])
def test_the_cut_and_its_ends(backend, n):
    def at(u):
        return backend.tempered_stable.log_laplace(u, **CLOCK | {"n": n})

    assert at(0) == 0
    assert at(-2.001) == np.inf
    assert at(np.inf) == -np.inf
    assert complex(at(complex(-5, 0))) == pytest.approx(complex(at(-5 + 1e-14j)), rel=1e-12)
    assert float(at(-2)) == pytest.approx(
        float(backend.tempered_stable.shifted_log_laplace(1e-100, **CLOCK | {"n": n})), rel=1e-12
    )
    assert backend.poisson.log_laplace(np.inf, lam=3, n=n) == -3


def test_the_sign_of_zero_picks_the_side_of_the_cut():
    assert transform(complex(-5, -0.0), **CLOCK) == pytest.approx(
        transform(complex(-5, 0.0), **CLOCK).conjugate()
    )


@BACKENDS
@pytest.mark.parametrize(
    "bad",
    [
        {"a": 0},
        {"b": -1},
        {"c": 1},
        {"c": 1j},
        {"n": -1},
        {"n": 1e9},
        {"n": np.nan},
        {"a": np.inf},
        {"t": -1},
        {"t": np.nan},
        {"kind": "IV"},
        {"kind": 2},
        {"b": None},
        {"a": "three"},
        {"n": True},
    ],
    ids=str,
)
def test_a_bad_argument_is_named_with_its_range(backend, bad):
    with pytest.raises(ValueError, match=rf"^{next(iter(bad))} must be (a real number in|one of)"):
        backend.tempered_stable.log_laplace(1, **CLOCK | bad)


@BACKENDS
def test_other_refusals(backend):
    with pytest.raises(ValueError, match="m must be an integer"):
        backend.poisson.cumulant(1.5, lam=1)
    with pytest.raises(ValueError, match=r"n must be a real number in \(0, 100\]"):
        backend.poisson.levy_density(0.5, lam=1)
    with pytest.raises(TypeError, match="lam"):
        backend.poisson.laplace(1)
    with pytest.raises(NoSolutionError, match="excess_kurtosis is 5 but must exceed 6,"):
        backend.estimators.tempered_stable(0, 1, -2, 5, dt=1, c=0)
    with pytest.raises(NoSolutionError, match=r"abs\(skewness\) is 0"):
        backend.estimators.jump_diffusion(0, 1, 0, 5, dt=1)
    assert backend.estimators.tempered_stable(0, 1, 0, 3, dt=1, c=0) == (1, 1, 0, 0)


def test_limits_of_size():
    for m, n in ((-1, 2), (2, 0.5), (1000, 1000), (2, 10**9), ("2", 2)):
        with pytest.raises(ValueError, match=r"must be an integer|needs m\*\*3"):
            exact.C(m, n)
    with mp.workdps(10**4), pytest.raises(ValueError, match="at most 500"):
        precise.kernels.rho(1, 1, "I")
    with pytest.raises(ValueError, match="u must be 0 or between"):
        precise.poisson.laplace("1e999999j", lam=1)


def test_what_doubles_cannot_hold_is_said():
    with pytest.raises(AccuracyError):
        fast.estimators.tempered_stable(0, 1, -1, 50, dt=1, c=0, n=80, kind="III")
    with pytest.raises(AccuracyError):
        fast.kernels.rho(0.001, 100, "I")
    with pytest.warns(AccuracyWarning):
        fast.poisson.log_laplace(-720, lam=1, n=20, kind="II")
    with pytest.warns(AccuracyWarning):
        fast.kernels.average(lambda v: np.sin(1e7 * v), 1, "II")
    with pytest.raises(AccuracyError):
        precise.compound_exponential.log_laplace(-1, lam=1, b=1, n=0.5, kind="II")


def test_mpmath_takes_numbers_without_a_detour_through_doubles():
    with mp.workdps(50):
        tenth = precise.kernels.rho(1, mp.mpf(1) / 10, "II")
        for n in ("0.1", "1/10", Fraction(1, 10), Decimal("0.1")):
            assert abs(precise.kernels.rho(1, n, "II") - tenth) < 1e-49
        assert abs(precise.kernels.rho(1, 0.1, "II") - tenth) > 1e-19


def test_a_value_does_not_depend_on_what_was_asked_before():
    u = np.geomspace(1e-3, 1e9, 40) * (1 + 1j)
    arguments = CLOCK | {"c": 0.123}
    with ThreadPoolExecutor(4) as pool:
        one_by_one = list(pool.map(lambda point: transform(point, **arguments), u[::-1]))
    fast._branched._tiles.cache_clear()
    assert transform(u, **arguments)[::-1] == pytest.approx(one_by_one, rel=4e-16, abs=0)
    assert fast._branched._tiles.cache_info().maxsize == 128


@BACKENDS
def test_the_examples_in_the_docstrings(backend):
    for module in [exact, *(getattr(backend, name) for name in backend.__all__)]:
        failed, attempted = doctest.testmod(module)
        assert (failed, attempted >= len(module.__all__) - 1) == (0, True)


@pytest.mark.parametrize(
    ("module", "absent", "call"),
    [
        ("exact", "numpy mpmath", "m.C(1, 2)"),
        ("numpy", "mpmath", "m.kernels.rho(1, 2, 'I')"),
        ("mpmath", "numpy scipy", "m.kernels.rho(1, 2, 'I')"),
    ],
)
def test_a_copy_works_under_another_name_with_its_own_dependencies(
    repository, tmp_path, module, absent, call
):
    shutil.copytree(repository / "generated", tmp_path / "clocks")
    blocked = f"sympy jinja2 generated codegen derivations stochclock {absent}".split()
    script = f"import sys; sys.modules.update(dict.fromkeys({blocked}))"
    script += f"; import clocks.{module} as m; print(float({call}))"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert float(done.stdout or "nan") == pytest.approx(0.25), done.stderr
