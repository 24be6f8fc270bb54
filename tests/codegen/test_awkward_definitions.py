"""Ordinary definitions whose formulas, as written, cancel, overflow or cross a cut."""

from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from mpmath import mp

import stochclock as sc
from codegen.check.compare import compare, tolerance
from codegen.check.references import References
from codegen.emit import emit, write_tree
from codegen.loading import imported, module_of
from derivations import Kernel, Subordinator, derive, n, paper, u, z
from derivations.analysis.route import analyse_clock
from derivations.symbols import POSITIVE

pytestmark = pytest.mark.dear

a, b, c, s = sp.symbols("a b c s")
UNIT = sp.Interval(0, 1)
KERNELS = [
    Kernel("Power", s, UNIT, density=1, multiplier=(1 - s) ** n),
    Kernel("Cosine", s, UNIT, density=1, multiplier=sp.cos(sp.pi * s / 2) ** n),
    Kernel("Narrow", s, sp.Interval(1 / (1 + n), 1), density=(1 + n) / n),
    Kernel("Pareto", s, UNIT, density=1, multiplier=(1 + s) ** -n),
]
CLOCKS = [
    Subordinator("gamma_clock", {b: POSITIVE}, log_laplace=-sp.log(1 + u / b)),
    Subordinator("atoms", {a: POSITIVE, b: POSITIVE}, atoms={a: 1, b: 2}),
]


@pytest.fixture(scope="module")
def awkward(tmp_path_factory):
    catalogue, folder = derive(CLOCKS, [paper.KERNELS[0], *KERNELS]), tmp_path_factory.mktemp("awkward")
    write_tree(emit(catalogue), folder)
    with imported(folder) as package:
        yield package, References(catalogue), catalogue


@pytest.mark.parametrize(
    ("id", "point"),
    [
        ("gamma_clock.log_laplace", {"u": 0.9j, "b": 1, "n": 0.3, "kind": "Power"}),
        ("gamma_clock.log_laplace", {"u": 0.9j, "b": 1, "n": 0.3, "kind": "Cosine"}),
        ("gamma_clock.log_laplace", {"u": 2.0, "b": 1, "n": 1e-9, "kind": "Narrow"}),
        ("gamma_clock.cut_discontinuity", {"depth": 1e-12, "b": 1, "n": 2, "kind": "Power"}),
        ("gamma_clock.cut_discontinuity", {"depth": 1e-12, "b": 1, "n": 2, "kind": "Cosine"}),
        ("kernels.multiplier_density", {"v": 1e-4, "n": 0.3, "kind": "Cosine"}),
        ("kernels.rho", {"m": 2, "n": 1e-9, "kind": "Narrow"}),
        ("kernels.rho", {"m": 2, "n": 0.5, "kind": "Pareto"}),  # its closed form is 0 / 0 here
        ("kernels.skewness_factor", {"n": 1e-9, "kind": "Narrow"}),
        ("atoms.log_laplace", {"u": 1e-9, "a": 160.0, "b": 0.02, "n": 2, "kind": "Power"}),
        ("atoms.log_laplace_power_incomplete_gamma", {"u": -20.0, "a": 2.0, "b": 1.0, "n": 3.7}),
    ],
)
def test_it_agrees_with_quadrature(awkward, id, point):
    package, references, catalogue = awkward
    for backend, outcome in compare(package, references, catalogue[id], point, 16).items():
        assert outcome.error <= tolerance(backend, 16), (backend, outcome)


def test_a_phase_that_sympy_picks_up_is_dropped(awkward):
    assert module_of(awkward[0], "exact", "exact").rho(2, 3, "Power") * 7 == 1


def test_a_phase_that_doubles_cannot_hold_gives_a_warning(awkward):
    with pytest.warns(UserWarning, match="may miss 1e-12"):
        module_of(awkward[0], "numpy", "atoms").log_laplace(1e12j, a=1.0, b=np.pi)
    with mp.workdps(30):
        expected = mp.expj(-1e12) - 1 + 2 * (mp.expj(-1e12 * mp.mpf(np.pi)) - 1)
        assert (
            abs(module_of(awkward[0], "mpmath", "atoms").log_laplace(1e12j, a=1, b=np.pi) - expected) < 1e-15
        )


def test_activity_that_depends_on_a_sign():
    clock = analyse_clock(
        Subordinator("x", {c: sp.Interval.open(-3, 1)}, levy_density=sp.exp(-z) / z ** (1 + c))
    )
    (own,) = clock.definition.parameters
    found = [(clock.jump_rate.subs(own, value), clock.index.subs(own, value)) for value in (-2, sp.S.Half)]
    assert found == [(1, 0), (sp.oo, sp.S.Half)]


def test_no_density_is_taken_from_a_cut_on_which_the_exponent_oscillates():
    clock = Subordinator("x", {}, log_laplace=sp.exp(1 - sp.sqrt(1 + u)) - 1)
    assert not analyse_clock(clock).form.mild


def test_a_law_with_several_jump_sizes(awkward):
    law = sc.CustomClock(Path(awkward[0].__file__).parent, "atoms", a=1, b=10).at(1)
    draws = law.rvs(4000, random_state=1)
    assert np.mean(np.isclose(draws, 11)) == pytest.approx(2 * np.exp(-3), abs=0.02)
    assert law.pmf([11, 11.5]) == pytest.approx([np.exp(-3) * (2 + 1 / 39916800), 0], rel=1e-12)
