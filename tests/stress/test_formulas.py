"""Transforms, densities, moments and estimators at random points of their domains, against quadrature."""

import cmath
import math
import random

import pytest
from mpmath import mp

from codegen import pipeline
from codegen.check.compare import compare, tolerance
from codegen.check.grids import in_units
from codegen.check.references import References
from codegen.loading import imported
from codegen.report import results_table

pytestmark = pytest.mark.slow

DIGITS = 18
CASES = {"tempered_stable.log_laplace": 1000, "poisson.log_laplace": 150, "estimators.tempered_stable": 200}


def draw(name, formula, rng):
    def magnitude(low, high):
        return 10 ** rng.uniform(low, high)

    if name == "u":
        u = rng.choice(
            [
                cmath.rect(magnitude(-12, 12), rng.uniform(-math.pi, math.pi)),
                cmath.rect(magnitude(-2, 3), rng.uniform(-math.pi, math.pi)),
                cmath.rect(magnitude(0, 12), rng.choice([-1, 1]) * (math.pi - magnitude(-6, 0))),
                cmath.rect(magnitude(-3, 0), rng.uniform(-3, 3)) - 1,
                magnitude(-3, 0) - 1,
                magnitude(-12, 12),
                1j * magnitude(-12, 12),
            ]
        )
        return complex(-rng.uniform(0, 100), u.imag) if formula.module == "poisson" and u.real < -100 else u
    if name == "n":
        return rng.choice(
            [
                rng.uniform(0, 20),
                rng.uniform(0, 3),
                rng.randint(1, 20),
                rng.randint(1, 20) + magnitude(-14, -6),
                magnitude(-12, 0),
            ]
        )
    if name == "c":
        return rng.choice([rng.random(), rng.random(), 0, 0.5, magnitude(-15, -1), 1 - magnitude(-4, -1)])
    if name in ("mean", "skewness"):
        return rng.choice([-1, 1]) * magnitude(-6, 1)
    ranges = {
        "z": (-12, 2.8),
        "depth": (-12, 12),
        "excess_kurtosis": (1e-3, 3),
        "dt": (-6, 0),
        "t": (-5, 1.5),
    }
    return rng.randint(1, 60) if name == "m" else magnitude(*ranges.get(name, (-4, 4)))


def random_point(formula, references, rng):
    point = {}
    for argument in formula.arguments:
        if isinstance(argument.domain, tuple):
            point[argument.name] = rng.choice(argument.domain)
        else:
            point[argument.name] = draw(argument.name, formula, rng)
    return in_units(formula, point, references)


@pytest.mark.parametrize(
    "id",
    [
        *CASES,
        "compound_exponential.log_laplace",
        "tempered_stable.levy_density",
        "tempered_stable.cut_discontinuity",
        "tempered_stable.cumulant",
        "tempered_stable.gamma_log_laplace_iii_hypergeometric",
        "tempered_stable.levy_density_iii_incomplete_gamma",
        "poisson.log_laplace_iii_incomplete_gamma",
        "estimators.jump_diffusion",
    ],
)
def test_random_points(id, catalogue, repository):
    rng, references, formula = random.Random(id), References(catalogue), catalogue[id]
    points = [random_point(formula, references, rng) for _ in range(CASES.get(id, 100))]
    with imported(repository / "generated") as package:
        outcomes = [compare(package, references, formula, point, DIGITS) for point in points]
    worst = {backend: mp.nstr(max(each[backend].error for each in outcomes), 2) for backend in outcomes[0]}
    print(f"{id}: {len(points)} points at {DIGITS} digits, worst errors {worst}")
    failures = [
        (backend, outcome, point)
        for point, each in zip(points, outcomes, strict=True)
        for backend, outcome in each.items()
        if not outcome.error <= tolerance(backend, DIGITS)
    ]
    assert not failures, "\n".join(map(str, failures))


@pytest.mark.parametrize("example", ["exponential_jumps", "ornstein_uhlenbeck", "gig"])
def test_the_whole_gate_for_an_example(example, repository, tmp_path):
    catalogue = pipeline.catalogue_for(repository / "examples" / f"{example}.py")
    results = pipeline.generate(catalogue, tmp_path / example, print, workers=1)
    assert (tmp_path / example).is_dir(), results_table(results)
