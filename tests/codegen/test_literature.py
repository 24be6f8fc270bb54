"""One clock or kernel of each kind from the literature, against the gate's references and against known values."""

from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from mpmath import mp
from scipy import special

from codegen.check.compare import compare, tolerance
from codegen.check.references import References
from codegen.emit import emit, write_tree
from codegen.loading import imported, module_of
from codegen.spec import read_spec
from derivations import Subordinator, derive, paper, u, z
from derivations.analysis.route import analyse_clock
from derivations.symbols import POSITIVE

FOLDER = Path(__file__).resolve().parents[2] / "examples" / "literature"
CLOCKS = (
    "digamma",
    "dickman",
    "pareto",
    "hyperbolic_cosine",
    "negative_binomial",
    "stable",
    "gamma_with_drift",
)
BACKENDS = pytest.mark.parametrize("backend", ["numpy", "mpmath"])
a, b, s = sp.symbols("a b s")


def defined(name):
    clocks, kernels = read_spec(FOLDER / f"{name}.py")
    return kernels[-1] if name.endswith("kernel") else clocks[-1]


@pytest.fixture(scope="module")
def literature(tmp_path_factory):
    kernels = [paper.KERNELS[0], defined("beta_q_kernel"), defined("hump_kernel")]
    catalogue, folder = derive(list(map(defined, CLOCKS)), kernels), tmp_path_factory.mktemp("literature")
    write_tree(emit(catalogue), folder)
    with imported(folder) as package:
        yield package, References(catalogue), catalogue


@pytest.fixture
def module(literature, backend):
    return lambda name: module_of(literature[0], backend, name)


def close(expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("id", "point"),
    [
        ("digamma.log_laplace", {"u": 0.3 + 0.4j, "a": 2, "b": 0.5, "n": 2, "kind": "Hump"}),
        ("dickman.levy_density", {"z": 0.4, "a": 2, "n": 2, "kind": "BetaQ(q=3/2)"}),
        ("hyperbolic_cosine.abscissa", {"a": 2, "n": 2, "kind": "Hump"}),
        ("negative_binomial.log_laplace", {"u": 1e9j, "a": 2, "p": 0.5, "n": 0.5, "kind": "BetaQ(q=2)"}),
        ("stable.levy_density", {"z": 3, "a": 2, "c": 0.7, "n": 2, "kind": "I"}),
        ("gamma_with_drift.cumulant", {"m": 1, "a": 2, "b": 3, "d": 5, "n": 2, "kind": "Hump"}),
    ],
)
@pytest.mark.dear
def test_it_agrees_with_quadrature(literature, id, point):
    package, references, catalogue = literature
    for backend, outcome in compare(package, references, catalogue[id], point, 15).items():
        assert outcome.error <= tolerance(backend, 15), (backend, outcome)


@BACKENDS
def test_a_density_is_enough(module):
    digamma, dickman = module("digamma"), module("dickman")
    for point in (-0.4, -1 + 2j, 1e12j):
        known = special.digamma(0.5) - special.digamma(0.5 + point)
        assert complex(digamma.log_laplace(point, a=1, b=0.5)) == close(known)
    assert (digamma.abscissa(a=1, b=0.5), digamma.jump_rate(a=1, b=0.5)) == (-0.5, np.inf)
    with pytest.raises(ValueError, match="only within the angle"):
        digamma.log_laplace(-9 + 1j, a=1, b=0.5)
    for point in (3 - 2j, -5 + 700j):
        known = -np.euler_gamma - np.log(point) - special.exp1(point)
        assert complex(dickman.log_laplace(point, a=1)) == close(known)
    assert float(dickman.cumulant(4, a=2)) == close(0.5)
    assert (dickman.abscissa(a=2), dickman.largest_jump(a=2)) == (-np.inf, 1)


@BACKENDS
def test_an_exponent_is_enough(module):
    cosine, lattice = module("hyperbolic_cosine"), module("negative_binomial")
    assert float(cosine.abscissa(a=1)) == close(-(np.pi**2) / 8)
    assert [float(cosine.cumulant(m, a=1)) for m in (1, 2)] == close([1, 2 / 3])
    # The principal logarithm would have jumped many times by here, and the cosine overflowed.
    assert complex(cosine.log_laplace(1e6j, a=1)) == close(np.log(2) - np.sqrt(2e6j))
    assert (cosine.blumenthal_getoor(a=1), cosine.REGION, lattice.REGION) == (0.5, "plane", "half-plane")
    assert (lattice.lattice_step(a=1, p=0.5), float(lattice.jump_rate(a=1, p=0.5))) == close((1, np.log(2)))
    with pytest.raises(ValueError, match="half-plane"):
        lattice.log_laplace(-1 + 1j, a=1, p=0.5)


@BACKENDS
def test_without_an_exponential_moment(module):
    pareto, stable = module("pareto"), module("stable")
    assert float(pareto.cumulant(5, lam=1, c=6)) == close(1)
    assert (pareto.cumulant(6, lam=1, c=6), pareto.abscissa(lam=1, c=6)) == (np.inf, 0)
    assert pareto.log_laplace(-1e-9, lam=1, c=6) == stable.cumulant(1, a=1, c=0.5) == np.inf
    rho = special.beta(2.5, 3) / special.beta(2, 3)
    assert float(stable.log_laplace(4, a=1, c=0.5, n=3, kind="BetaQ", q=2)) == close(-2 * rho)


@BACKENDS
def test_a_drift_is_regulated_by_the_mean_multiplier(module):
    clock, given = module("gamma_with_drift"), {"a": 2, "b": 3, "d": 5, "n": 1, "kind": "Hump"}
    assert float(clock.drift(**given)) == close(10 / 3)
    assert float(clock.log_laplace(2, **given) - clock.jump_log_laplace(2, **given)) == close(-20 / 3)


@BACKENDS
@pytest.mark.parametrize(
    ("kind", "values", "cause"),
    [
        ("BetaQ", {}, "takes a number for q"),
        ("BetaQ(q=x)", {}, "takes a number for q"),
        ("BetaQ(q=1)", {"q": 2}, "takes a number for q"),
        ("BetaQ", {"q": -1}, "q must be"),
        ("I", {"q": 1}, "takes no parameters"),
    ],
)
def test_a_kernels_parameter_is_checked(module, kind, values, cause):
    with pytest.raises(ValueError, match=cause):
        module("kernels").rho(2, 1, kind, **values)


def test_a_formula_that_cancels_in_doubles_keeps_its_digits(literature):
    points = np.array([1e-14, 1e-9j, -(np.pi**2) / 8 * (1 - 1e-9)])
    with mp.workdps(50):
        known = [complex(-mp.log(mp.cosh(mp.sqrt(2 * mp.mpc(point))))) for point in points]
    assert module_of(literature[0], "numpy", "hyperbolic_cosine").log_laplace(points, a=1) == close(known)


def test_a_sum_goes_term_by_term():
    clock = analyse_clock(Subordinator("x", {b: POSITIVE}, levy_density=sp.exp(-z) / z + sp.exp(-b * z) / z))
    (own,) = clock.definition.parameters
    assert float(clock.exponent.subs({u: 2, own: 4})) == close(-np.log(3 * 1.5))
    assert clock.form.scale == sp.Min(1, own)


def test_a_step_by_heaviside():
    form = analyse_clock(Subordinator("x", {}, levy_density=sp.Heaviside(2 - z) / z)).numerical
    assert form.pieces == ((1 / z, 0, 2),)
