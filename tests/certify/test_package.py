import ast
import dataclasses
import shutil

import pytest

from codegen.certify import NoEnclosure, certify_package, package, report
from codegen.loading import imported


def only(catalogue, *ids):
    return dataclasses.replace(catalogue, formulas={id: catalogue[id] for id in ids})


def test_the_built_in_package_is_certified(catalogue, repository):
    chosen = only(catalogue, "exact.rho", "poisson.log_laplace_iii_incomplete_gamma", "poisson.cumulant")
    with imported(repository / "generated") as emitted:
        certificates = certify_package(emitted, chosen, 20)
    assert [each.passed for each in certificates] == [True, True]
    assert 0 < certificates[1].errors["mpmath"] < 1e-20 < certificates[1].errors["numpy"] < 1e-12
    assert "FAILED" not in report(certificates)


@pytest.mark.parametrize(("backend", "slip"), [("numpy", "1e-11"), ("mpmath", "1e-19")])
def test_a_slipped_evaluator_is_caught(catalogue, repository, tmp_path, backend, slip):
    shutil.copytree(repository / "generated", tmp_path / "slipped")
    with open(tmp_path / "slipped" / backend / "kernels.py", "a") as file:
        file.write(
            f"\n_sound = rho_iii\ndef rho_iii(m, n):\n    x = _sound(m, n)\n    return x + {slip} * x\n"
        )
    with imported(tmp_path / "slipped") as emitted:
        (certificate,) = certify_package(emitted, only(catalogue, "kernels.rho_iii"), 20)
    assert not certificate.passed
    assert all(failure.startswith(backend) for failure in certificate.failures)
    assert "FAILED" in report([certificate])


def test_a_formula_with_no_enclosed_point_does_not_pass(catalogue, repository, monkeypatch):
    def refuse(*_):
        raise NoEnclosure("out of work")

    monkeypatch.setattr(package, "enclose", refuse)
    with imported(repository / "generated") as emitted:
        (certificate,) = certify_package(emitted, only(catalogue, "kernels.rho_ii"), 20)
    assert not certificate.passed
    assert "out of work" in report([certificate])


def test_enclosures_share_no_code_with_the_evaluators(repository):
    for path in (repository / "codegen" / "certify").glob("*.py"):
        imports = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)]
        assert not [node for node in imports if node.module.startswith(("generated", "runtime", "scipy"))]
