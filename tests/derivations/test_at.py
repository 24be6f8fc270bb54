"""`Formula.at` gives ordinary SymPy, with the values of the emitted evaluators."""

import importlib
import re
from fractions import Fraction
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy as sp

import derivations as d
from codegen.loading import flat_fields
from derivations.algebra.time_limit import timed

R = sp.Rational
X = sp.Symbol("x")


def with_derivatives(*points):
    total = 3 + sum(points)
    return {"value": 1 / total, **dict.fromkeys("uv"[: len(points)], -1 / total**2), "rate": 2 / total}


def arguments(formula, point, **chosen):
    values = {
        a.name: point[a.name] if a.domain is not None else None
        for a in formula.arguments
        if a.name != "kind" and (a.domain is None or a.name in point)
    }
    function = (
        with_derivatives if formula.name.endswith("_gradient") else lambda e, f=0: 1 / (3 + e + f / 2) ** 2
    )
    values = {name: function if value is None else value for name, value in values.items()}
    return values | {a.name: chosen[a.name] for a in formula.arguments if a.name in chosen}


def emitted(formula, values):
    module = "generated.exact" if formula.module == "exact" else f"generated.mpmath.{formula.module}"
    exact = {name: Fraction(e.p, e.q) if isinstance(e, sp.Rational) else e for name, e in values.items()}
    result = getattr(importlib.import_module(module), formula.name)(**exact)
    return flat_fields(result) if hasattr(result, "_asdict") else {"": result}


def results(formula, values):
    result = formula.at(**values)
    return result if isinstance(result, dict) else {"": result}


def foreign_classes(expression):
    modules = {type(part): str(type(part).__module__) for part in sp.preorder_traversal(expression)}
    return [cls for cls, module in modules.items() if not module.startswith("sympy.")]


def assert_close(got, wanted, what, tolerance=1e-11):
    got, wanted = complex(got), complex(wanted)
    assert got == wanted or abs(got - wanted) <= tolerance * abs(wanted), what


def allows(formula, values):
    return all(values[a.name] in a.domain for a in formula.arguments if a.domain is not None)


def quick(catalogue):
    """A gradient is half a dozen formulas. Most of those are left to the slow tests."""
    return {id: each for id, each in catalogue.items() if not id.endswith("_gradient")}


@cache
def evaluated(expression):
    """Many records are the same Integral, and most do not depend on c."""
    return expression.evalf(13)


def assert_values(catalogue, point, **chosen):
    for formula in catalogue.values():
        values = arguments(formula, point, **chosen)
        has_atoms = formula.id == "poisson.levy_density" and values["n"] == 0
        if allows(formula, values) and not has_atoms:
            wanted = emitted(formula, values)
            for name, expression in results(formula, values).items():
                assert not foreign_classes(expression), formula.id
                assert_close(evaluated(expression), wanted[name], (formula.id, name, chosen))


@pytest.mark.parametrize("chosen", [{"kind": "III", "n": 2}, {"kind": "II", "n": 0, "c": 0}])
def test_every_record_has_the_value_of_its_evaluator(catalogue, point, chosen):
    assert_values(quick(catalogue), point, **chosen)


@pytest.mark.dear
def test_a_gradient_has_the_values_of_its_evaluator_at_the_ends_of_c_and_n(catalogue, point):
    ids = (
        "tempered_stable.log_laplace_gradient",
        "mixtures.leveraged_log_laplace_gradient",
        "compound_exponential.ou_log_laplace_n0_gradient",
    )
    assert_values({id: catalogue[id] for id in ids}, point, kind="II", n=0, c=0)


@pytest.mark.slow
@pytest.mark.parametrize("n", [R(1, 10), 1, 2, R(5, 2), 3])
@pytest.mark.parametrize("kind", ["I", "II", "III"])
def test_every_record_at_every_kind(catalogue, point, kind, n):
    for c in (0, R(1, 2), R(1, 4)):
        records = {
            id: each for id, each in quick(catalogue).items() if not c or "c" in arguments(each, point)
        }
        assert_values(records, point, kind=kind, n=n, c=c)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["I", "II", "III"])
def test_every_gradient_at_every_kind(catalogue, point, kind):
    """At one degree, as SymPy can take minutes over the integrals of a gradient."""
    assert_values({id: each for id, each in catalogue.items() if id.endswith("_gradient")}, point, kind=kind)


@pytest.mark.dear
def test_the_derivative_in_n_of_kind_i_has_the_value_of_its_evaluator(point):
    formula = d.formula("poisson.log_laplace_gradient")
    values = arguments(formula, point, kind="I", n=2)
    found = formula.at(**values)["n"].evalf(13)
    assert_close(found, emitted(formula, values)["n"], "n")


def assert_sympy_works(formula, values):
    """On the record as a function of its first continuous argument."""
    name = next(
        (
            a.name
            for a in formula.arguments
            if isinstance(a.domain, sp.Set) and not isinstance(a.domain, sp.Range) and a.name != "n"
        ),
        None,
    )
    start = values.get(name, 0)
    for key, expression in results(formula, values | ({name: X} if name else {})).items():
        what = (formula.id, key)
        assert not foreign_classes(expression), what
        assert expression.free_symbols <= {X}
        assert sp.latex(expression)
        assert sp.pretty(expression)
        function, slope = (sp.lambdify(X, e, "mpmath") for e in (expression, expression.diff(X)))
        place, step = mpmath.mpf(start), mpmath.mpf("1e-4")
        assert_close(function(place), emitted(formula, values)[key], what, 1e-9)
        # A stated limit: the slope's integrand is singular at an edge that is itself found by quadrature.
        is_singular = (formula.id, values.get("kind")) == ("tempered_stable.cut_discontinuity", "I")
        if expression.has(X) and not is_singular:
            difference = (function(place + step) - function(place - step)) / (2 * step)
            assert_close(slope(place), difference, what, 1e-5)
            if formula.quantity == "laplace":  # SymPy expands the exponential of a pFq about 0 alone
                start, difference = 0, (function(step) - function(-step)) / (2 * step)
            if not expression.has(sp.Integral):  # SymPy would search for each term's antiderivative
                line = expression.series(X, start, 2).replace(sp.Order, lambda *_: sp.S.Zero)
                assert_close(line.diff(X).subs(X, start).evalf(), difference, what, 1e-5)


@pytest.mark.dear
def test_sympy_works_on_a_sample_of_the_records(catalogue, point):
    for formula in list(quick(catalogue).values())[::4]:
        assert_sympy_works(formula, arguments(formula, point, kind="II"))


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["I", "II", "III"])
def test_sympy_works_on_every_record(catalogue, point, kind):
    for formula in catalogue.values():
        assert_sympy_works(formula, arguments(formula, point, kind=kind))


@pytest.mark.parametrize(
    ("id", "kind"), [("poisson", "III"), ("poisson", "II"), ("compound_exponential", "I")]
)
def test_the_series_at_0_has_the_cumulants(id, kind):
    values = {"kind": kind, "n": 3, "b": 2}
    series = d.formula(f"{id}.log_laplace").at(u=X, **values).series(X, 0, 3).removeO()
    first, second = (d.formula(f"{id}.cumulant").at(m=order, **values) for order in (1, 2))
    assert sp.expand(series + first * X - second * X**2 / 2) == 0


@pytest.mark.dear
def test_every_record_with_nothing_but_a_kind(catalogue):
    for formula in catalogue.values():
        names = {argument.name for argument in formula.arguments}
        for expression in results(formula, {"kind": "II"} if "kind" in names else {}).values():
            assert expression.free_symbols <= set(map(sp.Symbol, names)), formula.id
            heads = {re.sub("_[uvp]$", "", cls.__name__) for cls in foreign_classes(expression)} - names
            assert heads <= {"RepeatedHyper", "RepeatedMeijerG"}, formula.id


@pytest.mark.parametrize(
    "id", ["tempered_stable.log_laplace_ii_hypergeometric", "tempered_stable.levy_density_ii_meijer"]
)
def test_a_form_of_symbolic_length_evaluates(id, point):
    formula, n = d.formula(id), sp.Symbol("n")
    values = arguments(formula, point) | {formula.arguments[0].name: X}
    general, third = formula.at(**values | {"n": n}), formula.at(**values | {"n": 3})
    assert general.subs(n, 3) == third
    for order in (0, 1):
        wanted = third.diff(X, order).subs(X, R(2, 5)).evalf()
        assert_close(general.diff(X, order).evalf(subs={n: 3, X: 0.4}), wanted, id)
        assert_close(sp.lambdify((X, n), general.diff(X, order), "mpmath")(0.4, 3), wanted, id)
    assert_close(
        general.series(X, 1, 2).removeO().subs({n: 3, X: 2}).evalf(),
        (third + third.diff(X)).subs(X, 1).evalf(),
        id,
    )
    assert "Repeated" not in sp.latex(general) + sp.pretty(general)
    with pytest.raises(ValueError, match="needs a whole n"):
        general.subs(n, 2.5)


def test_symbols_are_put_in_at_once_and_never_captured():
    a, b, y = sp.symbols("a b y", positive=True)
    cumulant = d.formula("tempered_stable.cumulant")
    assert cumulant.at(a=b, b=a, m=2, c=0, n=0, t=1) == b / a**2
    assert cumulant.at(a=b**2, m=2, c=0, n=0, t=1) == 1  # the b left free is the user's
    transform = d.formula("poisson.log_laplace").at(u=y, kind="II", n=R(3, 2), lam=1, b=1, t=1)
    assert transform.free_symbols == {y}
    assert_close(
        transform.subs(y, 2).evalf(),
        emitted(d.formula("poisson.log_laplace"), {"u": 2, "kind": "II", "n": 1.5, "lam": 1})[""],
        y,
    )


def test_a_symbolic_degree_holds_at_zero_and_may_be_whole():
    formula, n = d.formula("tempered_stable.log_laplace"), sp.Symbol("n")
    assert formula.at(kind="II", n=n, c=0).subs(n, 0) == formula.at(n=0, c=0)
    assert formula.at(kind="II", n=sp.Symbol("n", positive=True), c=0).has(sp.Integral)
    assert formula.at(kind="II", n=sp.Symbol("n", positive=True, integer=True), c=0).has(sp.polylog)


@pytest.mark.parametrize(
    "u", [1e-14, 0.3, np.float64(7e5), 2 - 3j, -4.0, -1.5, 0.0, Fraction(1, 10**9), mpmath.mpf(3)]
)
@pytest.mark.parametrize("c", [0.0, 0.5, 0.123456789, Fraction(123456789, 10**9)])
def test_numbers_of_any_type_keep_their_digits(u, c):
    formula = d.formula("tempered_stable.log_laplace")
    values = {"u": u, "a": 1.2, "b": 1.5, "c": c, "t": 1, "kind": "II", "n": 2.0}
    assert_close(formula.at(**values).evalf(), emitted(formula, values)[""], values)


@pytest.mark.parametrize(("kind", "n"), [("II", 100), ("III", 100), ("III", 0.7)])
def test_floats_give_a_float_however_much_cancels(kind, n):
    formula, values = (
        d.formula("tempered_stable.log_laplace"),
        {"u": 1.0, "a": 1, "b": 2, "c": 0.3, "t": 1, "kind": kind, "n": n},
    )
    assert formula.at(**values).is_Float
    assert_close(formula.at(**values), emitted(formula, values)[""], values)


def test_densities_vanish_outside_their_support():
    assert d.formula("poisson.levy_density").at(z=2, b=1, kind="III", n=2) == 0
    density = d.formula("kernels.multiplier_density").at(kind="II", n=2, v=X)
    assert [density.subs(X, v) for v in (-1, R(1, 2), 2)] == [0, sp.log(2), 0]


@pytest.mark.dear
def test_the_inverse_of_the_incomplete_gamma_function(point):
    formula = d.formula("kernels.multiplier_quantile")
    for values in ({"p": R(3, 5), "n": R(7, 3), "kind": "II"}, {"p": R(1, 100), "n": 4, "kind": "II"}):
        wanted, function = (
            emitted(formula, values)[""],
            sp.lambdify(X, formula.at(**values | {"p": X}), "mpmath"),
        )
        assert_close(formula.at(**values), wanted, values)
        assert_close(function(mpmath.mpf(values["p"])), wanted, values)


@pytest.mark.parametrize(
    "values", [{"u": 1e-14, "n": 2.5, "kind": "III"}, {"u": R(1, 10**12), "n": 3, "kind": "III"}]
)
def test_a_tiny_integral_keeps_its_digits(values):
    formula, values = (
        d.formula("tempered_stable.log_laplace_integral"),
        values | {"a": 1, "b": 1.2, "c": 0.3, "t": 1},
    )
    assert_close(formula.at(**values).evalf(), emitted(formula, values)[""], values)


@pytest.mark.parametrize(
    ("skewness", "c"), [(0, 0), (R(1, 10), 0), (R(-7, 5), R(1, 2)), (R(13, 10), R(9, 10))]
)
def test_the_root_of_the_cubic_in_symbols_is_the_evaluators(point, skewness, c):
    formula = d.formula("estimators.tempered_stable")
    values = arguments(formula, point, kind="II", skewness=skewness, c=c)
    general = formula.at(**values | {"skewness": X})
    for name, wanted in emitted(formula, values).items():
        assert_close(general[name].subs(X, skewness).evalf(), wanted, name)


def test_a_root_of_a_float_times_two_roots(point):
    formula, factor = d.formula("tempered_stable.log_laplace_n1"), sp.sqrt(2) * sp.cbrt(3)
    values = arguments(formula, point)
    found = timed(lambda: formula.at(**values | {"b": 0.75 * factor * X}), 30)
    assert_close(found.subs(X, 1), emitted(formula, values | {"b": 0.75 * float(factor)})[""], "b")


@pytest.mark.dear
def test_estimates_whose_rate_is_such_a_product(catalogue, point):
    records = {"": catalogue["estimators.tempered_stable"]}
    timed(lambda: assert_values(records, point, kind="I", n=R(5, 2), c=R(1, 4)), 120)


def test_a_cubic_whose_other_roots_nearly_meet(catalogue, point):
    assert_values({"": catalogue["estimators.tempered_stable"]}, point, kind="I", n=1, c=R(1, 4))


@pytest.mark.parametrize(
    ("id", "values", "cause"),
    [
        ("poisson.cumulant", {"lamb": 1}, "no argument lamb; did you mean lam"),
        ("poisson.cumulant", {"m": 2.5}, "m an integer from 1 to 1000"),
        ("poisson.cumulant", {"n": 101}, r"n in \[0, 100\]"),
        ("poisson.cumulant", {"b": sp.Symbol("b", negative=True)}, "b > 0"),
        ("poisson.cumulant", {"b": 1j}, "b > 0"),
        ("poisson.cumulant", {"b": float("nan")}, "b > 0"),
        ("poisson.log_laplace", {"u": sp.oo}, "u complex"),
        ("poisson.cumulant", {"b": "2*x"}, "a number or a SymPy expression, not str"),
        ("poisson.cumulant", {"b": True}, "not bool"),
        ("poisson.cumulant", {"kind": "IV"}, "kind one of I, II, III"),
        ("kernels.rho", {"m": 2}, "needs kind one of"),
        ("kernels.rho_ii", {"kind": "I"}, "holds for kind = II only"),
        ("kernels.average", {"function": X, "kind": "I"}, "function a function"),
        ("compound_exponential.log_laplace", {"u": -2, "b": 1, "n": 2}, "on the transform's cut"),
        ("jump_diffusion", {"skewness": 2, "excess_kurtosis": 1, "n": 0}, "must exceed 4"),
        (
            "estimators.tempered_stable",
            {"skewness": 2, "excess_kurtosis": 1, "n": 0, "c": 0},
            "must exceed 6",
        ),
        ("kernels.roh", {}, "did you mean kernels.rho"),
        ("log_laplace", {}, "could be any of"),
    ],
)
def test_refusals(id, values, cause):
    with pytest.raises(ValueError, match=cause):
        d.formula(id).at(**values)


def test_the_records_of_a_spec_use_its_own_definitions(user_catalogue):
    cumulant = user_catalogue["exponential_jumps.cumulant"].at(m=1, rate=1, size=1, t=1, kind="OU", n=2)
    assert sp.expand(cumulant) == (1 - sp.exp(-2)) / 2
    density = user_catalogue["poisson.levy_density"].at(lam=1, b=1, kind="OU", n=2, z=X)
    assert [density.subs(X, z) for z in (R(1, 10), R(1, 2))] == [0, 1]
