"""The derivatives in u and the expansions, at orders that the gate's references do not tell apart."""

from fractions import Fraction

import numpy as np
import pytest
import sympy as sp
from mpmath import mp

import derivations as d
from generated import mpmath as precise
from generated import numpy as fast

R = sp.Rational
BACKENDS = pytest.mark.parametrize("backend", [fast, precise], ids=["numpy", "mpmath"])


@BACKENDS
@pytest.mark.parametrize("m", [1, 2, 4])
def test_the_gamma_clock_at_large_u_is_sympys_series(backend, m):
    y = sp.Symbol("y", positive=True)
    elementary = 1 - (1 + y) * (sp.log(1 + y) - sp.log(y))  # at n = 1, with y = 1 / u
    expected = complex(elementary.series(y, 0, m + 1).removeO().subs(y, 1 / (2 + sp.I)))
    for form in (
        backend.tempered_stable.log_laplace_large_u_ii,
        backend.tempered_stable.log_laplace_large_u_iii,
    ):
        assert complex(form(2 + 1j, m=m, a=1, b=1, c=0, n=1)) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("kind", "n", "c"),
    [
        ("ii", 3, R(1, 4)),
        ("ii", 4, 0),
        ("ii", 2, R(1, 10**6)),
        ("iii", 2, R(1, 2)),
        ("iii", R(2, 5), R(1, 4)),
    ],
)
@pytest.mark.parametrize("m", [1, 3])
def test_three_ways_to_the_residues_agree(kind, n, c, m):
    """SymPy's, a contour's in doubles and Laurent series' in mpmath; also where poles meet, or nearly do."""
    name, values = f"log_laplace_large_u_{kind}", {"m": m, "a": 3, "b": 2, "c": c, "n": n, "t": 1}
    expected = complex(d.formula(f"tempered_stable.{name}").at(u=7, **values).evalf(20))
    for backend in (fast, precise):
        found = getattr(backend.tempered_stable, name)(
            7, **{key: Fraction(str(e)) for key, e in values.items()}
        )
        assert float(found) == pytest.approx(expected, rel=1e-12)


def test_what_an_expansion_leaves_out_falls_with_its_order():
    clock, u = {"a": 3, "b": 2, "c": 0.25, "n": 3}, np.array([20.0, 40.0])
    module = fast.tempered_stable
    for m in (1, 2, 3):
        rest = module.log_laplace(u, **clock, kind="II") - module.log_laplace_large_u_ii(u, m=m, **clock)
        assert np.log2(rest[0] / rest[1]) == pytest.approx(m + 0.75, abs=0.05)
        rest = module.log_laplace(1 / u, **clock) - module.log_laplace_small_u(1 / u, m=m, **clock)
        assert np.log2(rest[0] / rest[1]) == pytest.approx(m + 1, abs=0.05)


def test_floats_whose_poles_meet():
    values = {"m": 3, "a": 1, "b": 1, "c": 0.6, "n": 2.5, "t": 1}
    found = d.formula("tempered_stable.log_laplace_large_u_iii").at(u=9, **values)
    assert float(found) == pytest.approx(fast.tempered_stable.log_laplace_large_u_iii(9, **values), rel=1e-12)


@pytest.mark.parametrize("name", ["large_u_ii", "large_u_iii", "small_u", "derivative"])
def test_symbolic_orders_and_degrees_take_their_values_later(name):
    formula, (m, n) = d.formula(f"tempered_stable.log_laplace_{name}"), sp.symbols("m n", positive=True)
    values = {"u": 5, "a": 3, "b": 2, "c": R(1, 4), "t": 1} | ({} if "large" in name else {"kind": "III"})
    later = formula.at(m=m, n=n, **values).subs({m: 2, n: 3})
    later = later.replace(lambda e: isinstance(e, sp.Sum | sp.Subs), lambda e: e.doit())
    assert complex(later.evalf()) == pytest.approx(complex(formula.at(m=2, n=3, **values).evalf()), rel=1e-12)


@BACKENDS
def test_derivatives(backend):
    clock = {"a": 3, "b": 2, "c": 0.25, "n": 2.5, "kind": "II"}
    derivative = backend.tempered_stable.log_laplace_derivative
    assert float(derivative(0, m=3, **clock)) == pytest.approx(-fast.tempered_stable.cumulant(3, **clock))
    assert derivative(-3, **clock) == -np.inf
    with mp.workdps(40):
        step, u = mp.mpf(10) ** -15, mp.mpc(-4, 0.5)
        ahead, behind = (precise.tempered_stable.log_laplace(u + e, **clock) for e in (step, -step))
        slope = complex((ahead - behind) / (2 * step))
    assert complex(derivative(-4 + 0.5j, **clock)) == pytest.approx(slope, rel=1e-12)


@BACKENDS
@pytest.mark.parametrize("u", [0, -3.0])
def test_no_expansion_at_large_u_holds_on_the_cut_or_at_zero(backend, u):
    with pytest.raises(ValueError, match="needs u > 0"):
        backend.poisson.log_laplace_large_u_ii(u, m=1, lam=1, n=2)
