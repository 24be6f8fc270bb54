"""An array of a parameter gives what its entries give one by one, in every NumPy evaluator."""

import doctest

import numpy as np
import pytest

import generated
from codegen.elementwise import elementwise_parameters
from codegen.loading import flat_fields, imported, module_of
from generated import numpy as fast
from generated.errors import AccuracyError, NoSolutionError

CLOCK = {"a": 3, "b": 2, "c": 0.25, "n": 2.5, "kind": "III"}


def example_of(function):
    """The arguments of the call in its docstring."""
    call = doctest.DocTestParser().get_examples(function.__doc__)[0].source.removeprefix("value = ")
    names = function.__wrapped__.__code__.co_varnames
    return eval(call, {function.__name__: lambda *args, **more: dict(zip(names, args, strict=False), **more)})


def fields(result):
    return flat_fields(result) if isinstance(result, tuple) else {"": result}


def assert_as_one_by_one(function, arguments, rel=2e-13):
    arrays = {name: value for name, value in arguments.items() if isinstance(value, np.ndarray)}
    shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
    together = fields(function(**arguments))
    assert {value.shape for value in together.values()} == {shape}, function
    assert not any(np.shares_memory(a, b) for a in together.values() for b in arrays.values()), function
    for place in np.ndindex(shape):
        own = {name: np.broadcast_to(array, shape)[place] for name, array in arrays.items()}
        for name, value in fields(function(**arguments | own)).items():
            found = together[name][place]
            assert found.dtype == np.asarray(value).dtype, (function, name)
            assert found == pytest.approx(value, rel=rel, abs=0, nan_ok=True), (function, own, name)


def check_module(module):
    for function in (getattr(module, name) for name in module.__all__):
        domains = getattr(function, "domains", {})
        whole = [name for name, domain in domains.items() if getattr(domain, "arrays", False)]
        if not whole:
            continue
        given = example_of(function)
        values = {
            name: given.get(name, (function.__wrapped__.__kwdefaults__ or {}).get(name)) for name in whole
        }
        spread = {name: value * np.array([1, 0.75]) for name, value in values.items()}
        for name in whole:
            assert_as_one_by_one(function, given | {name: spread[name]})
            nothing = fields(function(**given | {name: np.empty((0, 2))}))
            assert {value.shape for value in nothing.values()} == {(0, 2)}, function
            for bad in (np.nan, domains[name].low - 1):
                with pytest.raises(ValueError, match=f"^{name} must be") as alone:
                    function(**given | {name: bad})
                with pytest.raises(ValueError, match=f"^{name} must be") as among:
                    function(**given | {name: [values[name], bad]})
                assert str(among.value) == str(alone.value)
        points = [name for name, d in domains.items() if getattr(d, "points", "complex" in str(d))]
        other = 0.5 if any(map(callable, given.values())) else np.nan
        column = {name: given[name] * np.array([[1], [other]]) for name in points[:1]}
        assert_as_one_by_one(function, given | spread | column)
        if points:
            with pytest.raises(ValueError, match="do not broadcast"):
                function(**given | spread | {points[0]: [given[points[0]]] * 3})


@pytest.mark.parametrize("name", fast.__all__)
def test_every_evaluator(name):
    check_module(module_of(generated, "numpy", name))


@pytest.mark.dear
def test_those_of_a_users_definitions(user_package):
    with imported(user_package) as package:
        for name in ("exponential_jumps", "estimators", "kernels"):
            check_module(module_of(package, "numpy", name))
        domains = module_of(package, "numpy", "exponential_jumps").log_laplace.domains
        assert [name for name, d in domains.items() if not getattr(d, "arrays", True)] == ["n"]


def test_amplitudes_and_scales_stay_whole_and_shapes_do_not():
    for name in ("log_laplace", "levy_density", "log_laplace_gradient", "log_laplace_n1"):
        domains = getattr(fast.tempered_stable, name).domains
        assert [domains[each].arrays for each in "abc"] == [True, True, False]
        for clock in (fast.poisson, fast.compound_exponential):
            domains = getattr(clock, name).domains
            assert domains["lam"].arrays and domains["b"].arrays, (clock, name)


def test_a_branch_or_an_unknown_helper_takes_one_value_at_a_time():
    source = """
def f(u, *, a, b, c, d, e, g):
    near = b + 1
    if c > 0:
        return cached(lambda: near) * np.exp(a)
    return (u if uniformly(d > 0) else 0) + expm1_over(e, g * u)
"""
    assert elementwise_parameters(source) == {"f": {"u", "a", "d", "g"}}


@pytest.mark.parametrize(
    "name", ["log_laplace", "shifted_log_laplace", "log_laplace_derivative", "log_laplace_gradient"]
)
def test_scales_on_either_side_of_the_branch_point(name):
    function = getattr(fast.tempered_stable, name)
    b = np.array([0.25, 1.0001, 7e5]) / 3.3233509704478426
    for point in (-1.0, -1 + 0j):
        assert_as_one_by_one(function, CLOCK | {next(iter(function.domains)): point, "b": b}, rel=1e-12)


def test_each_scale_keeps_the_phase_of_a_far_point():
    b = np.array([0.3, 1.7])
    assert_as_one_by_one(fast.poisson.log_laplace, {"u": 1e9j, "lam": 2, "b": b, "n": 0.01, "kind": "III"})


def test_a_closed_form_hands_each_entry_to_its_own_stand_in():
    u, b = np.array([[1e-9], [0], [-3], [2]]), np.array([1, 5.0])
    for fallback in (True, False):
        given = {"a": b[::-1], "b": b, "c": 0.25, "fallback": fallback}
        assert_as_one_by_one(fast.tempered_stable.log_laplace_n1, given | {"u": u})
        assert_as_one_by_one(fast.tempered_stable.log_laplace_n1, given | {"u": u * (1 + 0j)})


def test_entries_take_their_own_branches():
    for kind in fast.kernels.KINDS:
        m, n = np.array([0, 3.0, 0.5]), np.array([[2.0], [0], [0.5]])
        assert_as_one_by_one(fast.kernels.rho, {"m": m, "n": n, "kind": kind})
        assert_as_one_by_one(fast.kernels.kurtosis_factor, {"n": n, "kind": kind})
    sides = {"up": lambda u: -u / (4 + u), "down": lambda u: np.inf + u, "kappa1": np.array([[0], [1.0]])}
    assert_as_one_by_one(
        fast.mixtures.constant_log_laplace, sides | {"u": 1, "mu": 0.5, "kappa2": np.array([0, 1.0, 0])}
    )


def test_whole_and_looped_parameters_mix():
    c, b = np.array([0.5, 0, 0.5, 0.25]), np.array([1, 2, 3, 4.0])
    assert_as_one_by_one(fast.tempered_stable.log_laplace, CLOCK | {"u": 1j, "b": b, "c": c})


def test_only_the_entries_that_leave_the_range_of_doubles_take_another_way():
    assert_as_one_by_one(fast.tempered_stable.cumulant, CLOCK | {"m": 200, "b": np.array([1, 50, 1e3])})
    extreme = {"z": np.array([[1e-145], [1.0]]), "a": np.array([3, 1e-200, 3]), "b": np.array([2, 2, 1e-150])}
    assert_as_one_by_one(fast.tempered_stable.levy_density, CLOCK | extreme)
    with pytest.raises(AccuracyError):
        fast.estimators.jump_diffusion(0, [1, 1e300], 1, 9, dt=1)


@pytest.mark.parametrize(
    ("c", "n", "kind"), [(0, 0, "I"), (0.5, 2.5, "II"), (0.9, 7, "I"), (0.25, 12, "III")]
)
def test_the_roots_of_many_moments_are_those_of_each(c, n, kind):
    def solves(skewness):
        try:
            return bool(fast.estimators.tempered_stable(0, 1, skewness, 3, dt=1, c=c, n=n, kind=kind))
        except NoSolutionError:
            return False

    low, high = 0, 2
    for _ in range(12):
        middle = (low + high) / 2
        low, high = (middle, high) if solves(middle) else (low, middle)
    skewness = low * np.array([0, 1e-170, -1e-100, 1e-8, -0.3, 0.9, 0.99, 1])
    given = {"mean": 0.1, "variance": 1, "excess_kurtosis": 3, "dt": 1, "c": c, "n": n, "kind": kind}
    assert_as_one_by_one(fast.estimators.tempered_stable, given | {"skewness": skewness}, rel=1e-11)


def test_one_set_without_a_solution_is_refused_with_its_bound():
    with pytest.raises(NoSolutionError, match="excess_kurtosis is 5 but must exceed 6,"):
        fast.estimators.tempered_stable(0, 1, [-1, -2], [9, 5], dt=1, c=0)
    with pytest.raises(NoSolutionError, match=r"abs\(skewness\) is 0"):
        fast.estimators.jump_diffusion(0, 1, [1, 0], 5, dt=1)
