"""A fault in the derivation reaches evaluators and references alike. The definition still gives it away."""

from copy import copy
from dataclasses import replace
from functools import partial

import pytest
import sympy as sp

from codegen.check import premises
from codegen.check.definitions import DefinedClock, DefinedKernel
from codegen.check.runner import check_package
from derivations import Subordinator, u, z
from derivations.analysis.route import analyse_clock
from derivations.symbols import POSITIVE

SLIP = 1 + sp.Rational(1, 10**9)
b = sp.Symbol("b")
DEFINITIONS = {
    "density": {"levy_density": sp.exp(-b * z) / z},
    "exponent": {"log_laplace": -sp.log(1 + u / b)},
    "atoms": {"atoms": {1 / b: 2}},
    "exponent of atoms": {"log_laplace": 2 * sp.exp(-u / b) - 2},
}


@pytest.fixture(scope="module")
def clocks():
    return {
        name: analyse_clock(Subordinator("mine", {b: POSITIVE}, **given))
        for name, given in DEFINITIONS.items()
    }


def altered(derived, **parts):
    """As if the derivation had found these."""
    result = copy(derived)
    vars(result).update(parts)
    return result


def failures(clock):
    return premises.judge_premises(partial(premises.of_clock, DefinedClock(clock)), 15)[1]


@pytest.mark.parametrize("given", DEFINITIONS)
def test_the_exponent(clocks, given):
    clock = clocks[given]
    assert failures(clock) == []
    assert "the derived exponent" in failures(altered(clock, exponent=clock.exponent * SLIP))[0]


@pytest.mark.parametrize("given", ["density", "exponent"])
def test_the_density_and_the_scale(clocks, given):
    clock = clocks[given]
    assert "the derived Levy" in failures(altered(clock, density=clock.density * SLIP))[0]
    for form in ({"scale": clock.form.scale * SLIP}, {"scale": clock.form.scale / SLIP}, {"branched": False}):
        assert failures(altered(clock, form=replace(clock.form, **form)))


def test_atoms_that_were_read_from_an_exponent(clocks):
    clock = clocks["exponent of atoms"]
    atoms = {size * SLIP: rate for size, rate in clock.definition.atoms.items()}
    assert failures(altered(clock, definition=replace(clock.definition, atoms=atoms)))


def test_the_range_of_a_multiplier(catalogue):
    wrong = altered(catalogue.multipliers["III"], largest=catalogue.multipliers["III"].largest * SLIP)
    assert premises.judge_premises(lambda _: premises.of_kernel(DefinedKernel(wrong)), 15)[1]


def test_the_gate_fails_on_a_wrong_limit_at_an_end(catalogue, repository):
    clock = catalogue.clocks["tempered_stable"]
    wrong = altered(clock, at_ends={end: limit * SLIP for end, limit in clock.at_ends.items()})
    changed = replace(catalogue, clocks=catalogue.clocks | {"tempered_stable": wrong})
    _, result = check_package(
        repository / "generated", changed, 15, only=["tempered_stable.jump_rate"], workers=1
    )
    assert result.id == "tempered_stable (definition)"
    assert "c=0," in result.failures[0]
