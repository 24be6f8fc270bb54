"""Theorem 1 without Theorem 1: the recipes on simulated Poisson paths."""

import numpy as np
import pytest

from codegen.audit import paths
from codegen.audit.printed.recipes import simulated

RECIPES = {"I": paths.running_average, "II": paths.induced_average, "III": paths.quasi_average}


@pytest.mark.parametrize(("recipe", "kind"), [("I", "II"), ("II", "I"), ("II", "III")])
def test_the_sample_tells_the_types_apart(derived, recipe, kind):
    trials = list(simulated(derived, RECIPES[recipe], kind))
    assert all(trial.holds for trial in trials if trial.at["n"] == 1)
    assert not any(trial.holds for trial in trials if trial.at["n"] > 1 and trial.at["m"] == 2)


def test_recipes_on_one_jump_worked_by_hand():
    path = paths.Paths(t=2.0, count=1, owners=np.array([0]), times=np.array([0.5 + 1 / 128]))
    s = path.times[0] / 2
    for recipe in RECIPES.values():
        assert recipe(path, 1) == pytest.approx(1 - s)
    assert paths.running_average(path, 2) == pytest.approx(1 - s + s * np.log(s), rel=1e-3)
    assert paths.quasi_average(path, 2) == pytest.approx((1 - s) ** 2 / 2, rel=1e-3)
