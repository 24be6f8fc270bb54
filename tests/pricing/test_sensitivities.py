"""The derivatives of prices in the parameters, against differences of prices."""

import copy
import json
import re

import numpy as np
import pytest

import stochclock as sc
from stochclock.cli import main

REGULATED = sc.GaussianMixture(sc.TemperedStable(17, 150, 0.25, kind="I", n=3), theta=-3, mu=0.1)
DECAYING = sc.OrnsteinUhlenbeck(sc.CompoundExponential(0.8, 2, kind="II", n=1.5), speed=1.7, start=0.3)
TERMS = {"spot": 100, "strike": [70, 100, 110], "maturity": [[0], [0.02], [3]], "rate": 0.03, "option": "put"}
CASES = [
    (REGULATED, "mu theta clock.a clock.b clock.c clock.n"),
    (sc.ConstantMixture(sc.Gamma(3, 20), kappa2=1.5, sigma=0.1), "mu kappa1 kappa2 sigma clock.a clock.b"),
    (
        sc.Sum(sc.JumpDiffusion(sc.Poisson(2, 9), sigma=0.2)),
        "parts[0].mu parts[0].sigma parts[0].clock.lam parts[0].clock.b",
    ),
    (
        sc.Sato(sc.GaussianMixture(sc.Gamma(3, 60)), 0.6),
        "H process.mu process.theta process.clock.a process.clock.b",
    ),
    (
        sc.GaussianMixture(DECAYING, theta=-0.5, leverage=-0.4),
        "mu theta leverage clock.speed clock.start clock.driver.lam clock.driver.b clock.driver.n",
    ),
    (
        sc.TimeChanged(sc.GaussianMixture.nig(9, -2, 0.3, mu=0.1), sc.Gamma(8, 8)),
        "process.mu process.theta process.clock.a process.clock.b clock.a clock.b",
    ),
]


def moved(model, path, step):
    name, _, rest = path.partition(".")
    changed = copy.copy(model)
    if found := re.fullmatch(r"parts\[(\d)\]", name):
        place = int(found[1])
        return sc.Sum(*model.parts[:place], moved(model.parts[place], rest, step), *model.parts[place + 1 :])
    value = getattr(model, name)
    object.__setattr__(changed, name, moved(value, rest, step) if rest else value + step)
    return changed


@pytest.mark.parametrize(("model", "names"), CASES, ids=lambda case: str(case)[:30])
def test_against_differences(model, names):
    found = sc.sensitivities(model, **TERMS)
    assert set(found) == set(names.split())
    for name, values in found.items():
        up, down = (sc.price(moved(model, name, step), **TERMS) for step in (1e-5, -1e-5))
        assert np.allclose(values, (up - down) / 2e-5, rtol=1e-6, atol=1e-7), name


def test_the_command(capsys):
    line = "price --a 17 --b 150 --c 0.25 --n 3 --theta -3 --spot 100 --strike 90 --maturity 1 --sensitivities --json"
    assert main(line.split()) == 0
    (row,) = json.loads(capsys.readouterr().out)["rows"]
    assert row["d_clock.n"] == pytest.approx(sc.sensitivities(REGULATED, 100, 90, 1)["clock.n"])
