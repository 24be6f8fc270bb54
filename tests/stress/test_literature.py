"""Each clock and kernel of examples/literature through its gate and a sample of its mutants."""

from pathlib import Path

import pytest
import sympy as sp

from codegen import pipeline
from codegen.check.runner import check_package
from codegen.emit import emit, write_tree
from codegen.mutation import SURVIVED, mutate
from codegen.report import results_table
from derivations import Subordinator, derive, z

pytestmark = pytest.mark.slow

SPECS = sorted((Path(__file__).resolve().parents[2] / "examples" / "literature").glob("*.py"))
MUTATED = ("negative_binomial", "gamma_on_gamma", "digamma", "stable", "gamma_with_drift")


@pytest.mark.parametrize("spec", SPECS, ids=lambda spec: spec.stem)
def test_it_passes_its_gate(spec, tmp_path):
    """A clock changes nothing in the modules that all packages share, and the examples' gates check those."""
    catalogue = pipeline.catalogue_for(spec)
    write_tree(emit(catalogue), tmp_path)
    own = [id for id in catalogue if spec.stem in id] if spec.stem in catalogue.clocks else None
    results = check_package(tmp_path, catalogue, pipeline.GATE_DIGITS, only=own, workers=1)
    assert len(results) >= 7
    assert not any(result.failures for result in results), results_table(results)
    if spec.stem in MUTATED:
        fates = mutate(tmp_path, catalogue, only=own, share=0.25, workers=1)
        assert len(fates) > 20
        assert [fate for fate in fates if fate.verdict == SURVIVED] == []


def test_a_scale_that_doubles_round(tmp_path):
    a, g = sp.symbols("a g")
    density = a * sp.exp(-(g**2) * z / 2) / z ** sp.Rational(3, 2)
    catalogue = derive(
        [Subordinator("mine", dict.fromkeys((a, g), sp.Interval.open(0, sp.oo)), levy_density=density)]
    )
    write_tree(emit(catalogue), tmp_path)
    only = ["mine.log_laplace_derivative", "mine.shifted_log_laplace"]
    results = check_package(tmp_path, catalogue, pipeline.GATE_DIGITS, only=only, workers=1)
    assert not any(result.failures for result in results), results_table(results)
