"""Both back ends against enclosures, on the whole grid and at seeded random points."""

import numpy as np
import pytest

from codegen.loading import function_of, imported

certify = pytest.importorskip("codegen.certify", reason='needs the extra "certify"', exc_type=ImportError)
pytestmark = pytest.mark.slow


def test_every_formula_is_certified(catalogue, repository):
    with imported(repository / "generated") as package:
        certificates = certify.certify_package(package, catalogue, 30)
    print(certify.report(certificates))
    assert all(each.passed and not each.unenclosed for each in certificates)


def random_point(rng, formula):
    point = {"n": 10 ** rng.uniform(-3, 2), "kind": str(rng.choice(["I", "II", "III"]))}
    if formula == "kernels.rho":
        return point | {"m": 10 ** rng.uniform(-1, 0.2 if point["kind"] == "III" else 2)}
    if formula == "poisson.log_laplace":  # beyond, the rounding of a phase alone exceeds the tolerance
        return point | {
            "u": complex(10 ** rng.uniform(-8, 2.5) * np.exp(1j * rng.uniform(-2, 2))),
            "lam": 1.5,
        }
    u = complex(10 ** rng.uniform(-8, 30) * np.exp(1j * rng.uniform(-np.pi, np.pi)))
    return point | {"u": u, "a": 1.5, "b": 2.0, "c": float(rng.choice([0, rng.uniform()]))}


@pytest.mark.parametrize("formula", ["kernels.rho", "poisson.log_laplace", "tempered_stable.log_laplace"])
def test_doubles_at_random_points(catalogue, repository, formula):
    rng, record = np.random.default_rng(3), catalogue[formula]
    points = [random_point(rng, formula) for _ in range(150)]
    with imported(repository / "generated") as package:
        function = function_of(package, "numpy", record)
        errors = [certify.enclose(record, x, 18).relative_error(complex(function(**x))) for x in points]
    worst = int(np.argmax(errors))
    print(f"{formula}: proved error at most {float(errors[worst]):.1e}, at {points[worst]}")
    assert errors[worst] < 1e-12
