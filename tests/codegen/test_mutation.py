"""A seeded sample of `make mutate`, and that it can find a survivor."""

import ast
import random

import pytest

from codegen import mutation
from codegen.check import plan
from codegen.check.mutants import bare_source, mutants_of


@pytest.mark.dear
def test_no_mutant_of_a_seeded_sample_survives(catalogue, repository):
    only = [*random.Random(3).sample(sorted(catalogue), 5), "tempered_stable.gamma_log_laplace_ii_polylog"]
    fates = mutation.mutate(repository / "generated", catalogue, only=only, share=0.5, seed=3, workers=1)
    assert len(fates) > 80
    assert {fate.subject.partition(".")[0] for fate in fates} >= {"numpy", "mpmath"}
    assert [fate for fate in fates if fate.verdict == mutation.SURVIVED] == []


def test_a_weaker_check_leaves_survivors(catalogue, repository, monkeypatch):
    def without_declarations(*arguments):
        return [visit for visit in plan.visits(*arguments) if visit.point]

    monkeypatch.setattr("codegen.check.runner.visits", without_declarations)
    fates = mutation.mutate(repository / "generated", catalogue, only=["kernels.rho_ii"], workers=1)
    assert "numpy.kernels.rho_ii: 1000 -> 1001: SURVIVED" in mutation.summary(fates)


def test_mutants_come_from_the_syntax_tree():
    source = """def f(x, n=2):
        'Text.'
        if n == 0:
            return np.pi
        return sum(g(j, -x) for j in range(2, n + 1)) / x - 0.5"""
    found = {str(mutant) for mutant in mutants_of(bare_source(ast.parse(source).body[0]), ["I", "II"])}
    assert found >= {
        "2 -> 3",
        "n == 0 -> n != 0",
        "np.pi -> _slip(np.pi)",
        "g(j, -x) -> _slip(g(j, -x))",
        "-x -> _slip(-x)",
        "n + 1 -> (n + 1 + 1)",
        "0.5 -> _slip(0.5)",
    }


def test_a_statement_without_known_mutants_is_refused():
    with pytest.raises(NotImplementedError, match="while x"):
        mutants_of("def f(x):\n    while x:\n        x -= 1", [])
