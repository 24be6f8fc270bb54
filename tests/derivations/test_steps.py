"""Both sides of every step have the same value."""

import pickle

import mpmath
import pytest
import sympy as sp
from sympy.core.function import AppliedUndef

import derivations as d
from derivations.working.typeset import _signed

R = sp.Rational
OTHERS = {"x": R(1, 3), "y": R(4, 5), "s": R(5, 2), "k": 2, "j": 2, "V": R(2, 3), "direction": -1}
TERMS = 70  # of a series whose ratio is at most 1/2
FAR = sp.Float("1e400", 500)


def value(side, point):
    """By quadrature, summation and approach, so that SymPy's answer is not held against itself."""
    side = side.replace(lambda e: isinstance(e, AppliedUndef), lambda e: sp.exp(-e.args[0]) / (1 + e.args[0]))
    numbers = {
        s: sp.S((point | OTHERS).get(s.name, 2 + R(sum(map(ord, s.name)) % 7, 5))) for s in side.free_symbols
    }
    side = side.subs({s: e for s, e in numbers.items() if s.is_integer})
    side = side.replace(lambda e: isinstance(e, sp.Derivative), lambda e: e.expr.diff(*e.variable_count))
    side = side.replace(lambda e: isinstance(e, sp.Subs), lambda e: e.expr.subs(e.variables[0], e.point[0]))
    if side.has(sp.Limit):
        function, variable, end, direction = side.args
        end = end.subs(numbers)
        near = FAR if end == sp.oo else end + (1 if str(direction) == "+" else -1) / FAR
        if function.has(sp.exp) and end == sp.oo and not function.has(sp.log):
            near = sp.Float(1000, 500)
        return function.subs(numbers).subs(variable, near).evalf(20)

    def terms(total):
        index, first, last = total.limits[0]
        return sp.Add(*(total.function.subs(index, i) for i in range(first, min(last, TERMS) + 1)))

    side = side.subs(numbers)
    while side.has(sp.Sum):
        side = side.replace(lambda e: isinstance(e, sp.Sum) and e.limits[0][2].is_number, terms)
    return sp.sympify(sp.lambdify((), side, "mpmath")()) if side.has(sp.Integral) else side.evalf(20)


def holds(step, point):
    left, right = (value(side, point) for side in step.equation.args)
    if right == sp.oo:
        return left > 100
    slow = step.equation.lhs.has(sp.Limit) and step.equation.lhs.has(sp.log)  # it converges as 1 / log
    return abs(left - right) <= (2e-3 if slow else 1e-10 * abs(right))


def distinct_steps(formulas):
    return {step.equation: (formula.id, step) for formula in formulas for step in formula.derivation}.values()


def failures(formulas, point):
    with mpmath.workdps(18):
        return [f"{id}: {step}" for id, step in distinct_steps(formulas) if not holds(step, point)]


def test_both_sides_of_every_step_agree(catalogue, point):
    assert failures(catalogue.values(), point) == []


@pytest.mark.slow
@pytest.mark.parametrize("degree", [1, 3])
def test_the_steps_of_a_users_definitions(user_catalogue, point, degree):
    assert failures(user_catalogue.values(), point | {"n": degree}) == []


def test_a_wrong_step_is_noticed(point):
    step = d.formula("kernels.rho_ii").derivation[0]
    wrong = type(step)(
        step.text, sp.Eq(step.equation.lhs, step.equation.rhs * (1 + R(1, 10**9)), evaluate=False)
    )
    assert not holds(wrong, point)


def test_every_record_shows_work(catalogue):
    for formula in catalogue.values():
        assert formula.derivation, formula.id
    for _, step in distinct_steps(catalogue.values()):
        assert isinstance(step.equation, sp.Eq)
        assert step.equation.lhs != step.equation.rhs
        assert step.text.endswith((".", ":"))


def test_a_derivation_prints_and_displays_in_a_notebook():
    derivation = d.formula("poisson.log_laplace_n1").derivation
    text, shown = str(derivation), derivation._repr_markdown_()
    assert all(str(step.equation.rhs) in text and f"$${step.latex()}$$" in shown for step in derivation)


def test_the_series_method_ends_in_the_record():
    formula = d.formula("tempered_stable.log_laplace_ii_hypergeometric")
    *_, ratio, total = formula.derivation
    k, c, n = sp.symbols("k c n")
    by_name = {s: sp.Symbol(s.name) for e in (ratio, total) for s in e.equation.free_symbols}
    assert ratio.equation.rhs.xreplace(by_name).subs(n, 3).equals((k - c) * (k + 1) ** 2 / (k + 2) ** 3)
    assert total.equation.rhs.xreplace(by_name).subs("b", 1) == formula.at(u=sp.Symbol("x"), b=1, t=1)


def test_proposition_4_shows_its_cubic_and_bound():
    formula = d.formula("estimators.tempered_stable")
    (cubic,) = (step.equation.rhs for step in formula.derivation if step.name == 0)
    assert sp.degree(cubic, next(s for s in cubic.free_symbols if s.name == "s")) == 3
    assert any(str(step.equation.rhs) == "h2/h3" for step in formula.derivation)
    for shown in (str(formula), formula.latex()):
        assert "SmallestRoot" not in shown
        assert "Supremum" not in shown


def test_turning_signs_for_print_keeps_the_value(catalogue, point):
    products = {e for _, step in distinct_steps(catalogue.values()) for e in step.equation.atoms(sp.Mul)}
    turned = [(e, _signed(e)) for e in products if any(factor.as_base_exp()[0].is_Add for factor in e.args)]
    assert len(turned) > 50
    for product, (negative, rest) in turned:
        assert sp.factor(sp.Mul(*product.args) / sp.Mul(*sp.Mul.make_args(rest)), deep=False) == (
            -1 if negative else 1
        ), product


def test_a_catalogue_keeps_its_workings_through_a_pickle(catalogue):
    id = "poisson.log_laplace_n1"
    shown = str(catalogue[id].derivation)
    copy = pickle.loads(pickle.dumps(catalogue))
    assert str(copy[id].derivation) == shown
    assert copy["poisson.log_laplace"].at(kind="II", n=1) == catalogue[id].at()
