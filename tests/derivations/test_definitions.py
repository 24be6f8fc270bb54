"""What cannot be used is refused with its cause."""

import time
from contextlib import suppress

import pytest
import sympy as sp

from derivations import DefinitionError, Kernel, Subordinator, derive, n, paper, u, z
from derivations.algebra.time_limit import attempt, insist, limited_steps
from derivations.analysis.multiplier import analyse_kernel
from derivations.analysis.route import analyse_clock
from derivations.symbols import POSITIVE

a, b, s = sp.symbols("a b s")
BOTH = {a: POSITIVE, b: POSITIVE}
UNIT = sp.Interval(0, 1)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({}, "give log_laplace, levy_density or atoms"),
        ({"log_laplace": -a * sp.log(1 + u / s)}, "uses s, which has no domain"),
        ({"log_laplace": "-a * u"}, "must be a SymPy expression"),
        ({"log_laplace": a * sp.log(1 + u / b)}, "not a subordinator: derivative 1"),
        ({"log_laplace": -a * u - b * u**2}, "not a subordinator: derivative 2"),
        ({"log_laplace": -a * sp.sqrt(b + u)}, "not 0 at u = 0"),
        ({"log_laplace": -a * u}, "has no jumps"),
        ({"log_laplace": -a * u ** sp.Rational(3, 2)}, "derivative 2 .* wrong sign at u = 0.1 .a = "),
        ({"log_laplace": -a * sp.tanh(u)}, "not a subordinator: derivative 3"),
        ({"levy_density": sp.exp(-z), "drift": -a}, "its drift is negative"),
        ({"levy_density": sp.Piecewise((1, (z > a) & (z < b)), (0, True))}, "must keep their order"),
        ({"log_laplace": -a * sp.Function("f")(u)}, "print the function f"),
        ({"levy_density": a * sp.exp(-b * z) / z**2}, "not integrable at 0"),
        ({"levy_density": a * sp.exp(-b * z) * sp.cos(z)}, "not positive at z"),
        ({"levy_density": a / sp.sqrt(b + z)}, "not integrable at infinity"),
        ({"atoms": {-1 / b: a}}, "not a subordinator"),
    ],
)
def test_bad_clocks(fields, cause):
    with pytest.raises(DefinitionError, match=cause):
        analyse_clock(Subordinator("mine", BOTH, **fields))


@pytest.mark.parametrize(
    ("name", "parameters", "cause"),
    [
        ("os; import x", BOTH, "must match"),
        ("mine", {sp.Symbol('a"""'): POSITIVE}, "must match"),
        ("mine", {sp.Symbol("lambda"): POSITIVE}, "Python keyword"),
        ("mine", {sp.Symbol("t"): POSITIVE}, "rename that parameter"),
        ("mine", {a: "positive"}, "domain of a must be a SymPy Interval"),
        ("mine", [a, b], "must map at most"),
    ],
)
def test_bad_names_and_domains(name, parameters, cause):
    with pytest.raises(DefinitionError, match=cause):
        Subordinator(name, parameters, levy_density=sp.exp(-z))


@pytest.mark.parametrize(
    ("support", "density", "multiplier", "cause"),
    [
        (UNIT, 2, s**n, "must integrate to 1"),
        (UNIT, 1, s - sp.S.Half, "multiplier is not a positive number"),
        (UNIT, 1, s * (1 - s) ** 2, "only if it is symmetric"),
        (POSITIVE, sp.exp(-s), s, "must be bounded"),
        (UNIT, 1, s**a, "uses a, which has no domain"),
        ((0, 1), 1, s, "support must be"),
    ],
)
def test_bad_kernels(support, density, multiplier, cause):
    with pytest.raises(DefinitionError, match=cause):
        analyse_kernel(Kernel("Mine", s, support, density=density, multiplier=multiplier))


@pytest.mark.parametrize("name", ["kernels", "poisson"])
def test_a_name_that_is_taken(name):
    with pytest.raises(DefinitionError, match=name):
        derive([Subordinator(name, {}, levy_density=sp.exp(-z))], paper.KERNELS)


def test_the_density_follows_from_an_exponent():
    clock = analyse_clock(Subordinator("mine", BOTH, log_laplace=-a * sp.log(1 + u / b)))
    positive_a, positive_b = clock.definition.parameters
    assert clock.density == positive_a * sp.exp(-positive_b * z) / z
    assert (clock.jump_rate, clock.index) == (sp.oo, 0)


def forever():
    while True:
        try:
            time.sleep(0.001)
        except Exception:  # as SymPy does
            continue


def test_a_step_that_never_ends_is_stopped_and_noted():
    with limited_steps(0.05) as notes:
        assert attempt("the test", forever) is None
        assert attempt("a quick step", lambda: 7) == 7
        assert notes == ["SymPy was stopped after 0.05 s on the test"]
        with pytest.raises(DefinitionError, match="the stage: SymPy was stopped"):
            insist("the stage", lambda: [attempt("again", forever) for _ in range(10**6)])


def test_a_limit_that_is_swallowed_strikes_again(monkeypatch):
    def deaf():
        with suppress(BaseException):
            forever()
        forever()

    monkeypatch.setattr("derivations.algebra.time_limit._AGAIN", 0.05)
    with limited_steps(0.05) as notes:
        assert attempt("the test", deaf) is None
    assert len(notes) == 1


def test_the_real_line_as_a_support():
    s = sp.Symbol("s")
    kernel = Kernel(
        "Logistic", s, sp.S.Reals, density=sp.exp(-(s**2)) / sp.sqrt(sp.pi), multiplier=1 / (1 + sp.exp(-s))
    )
    assert kernel.support.args[:2] == (-sp.oo, sp.oo)
