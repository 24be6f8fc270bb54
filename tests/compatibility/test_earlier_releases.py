"""What release 0.1.0 (commit 7090d7e) wrote still opens, whole and with the same meaning. See record.py."""

import json
import runpy
import tarfile
from pathlib import Path

import pytest

import stochclock as sc
from codegen.emit import emit, write_tree
from codegen.pipeline import catalogue_for
from codegen.spec import read_spec
from stochclock.cli import main

RELEASE = Path(__file__).with_name("0.1.0")
RECORDED = json.loads((RELEASE / "values.json").read_text())
values = runpy.run_path(str(Path(__file__).with_name("record.py")))["values"]

BUILT_IN_CLOCKS, BUILT_IN_KINDS = {"poisson", "tempered_stable", "compound_exponential"}, {"I", "II", "III"}
SPECS = {  # the clocks and the kinds of each package
    "every_field": (BUILT_IN_CLOCKS | {"counts", "both"}, BUILT_IN_KINDS | {"Power"}),
    "exponential_jumps": ({"exponential_jumps"}, BUILT_IN_KINDS),
    "gig": ({"gig"}, BUILT_IN_KINDS),
    "ornstein_uhlenbeck": (BUILT_IN_CLOCKS, BUILT_IN_KINDS | {"OU"}),
}
# Twice the promised error, as both releases may have it; the spot is 100.
TOLERANCES = {
    "log_laplace": {"rel": 0, "abs": 2e-12},
    "cumulants": {"rel": 2e-12, "abs": 0},
    "cdf": {"rel": 2e-9, "abs": 0},
    "price": {"rel": 0, "abs": 2e-8},
}


@pytest.fixture(scope="module")
def released_packages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(RELEASE / "packages.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # absent before Python 3.11.4
        archive.extractall(folder)
    return folder


def assert_unchanged(name, packages, scratch):
    path, package = RELEASE / "models" / f"{name}.json", RECORDED[name]["package"]
    model = sc.load(path, package=package and packages / package)
    found = values(model)
    for quantity, expected in RECORDED[name]["values"].items():
        assert found[quantity] == pytest.approx(expected, **TOLERANCES[quantity]), (name, quantity)
    model.save(scratch / "again.json")
    assert json.loads((scratch / "again.json").read_text()) == json.loads(path.read_text())


@pytest.mark.parametrize("name", [path.stem for path in sorted((RELEASE / "models").iterdir())])
def test_a_saved_model_with_the_package_of_its_release(name, released_packages, tmp_path):
    assert_unchanged(name, released_packages, tmp_path)


def test_a_saved_model_on_the_command_line(released_packages, capsys):
    words = ["--load", str(RELEASE / "models" / "fit_own_kind.json"), "--json"]
    words += ["--package", str(released_packages / "ornstein_uhlenbeck")]
    assert main(["price", *words, "--spot=100", "--strike=105", "--maturity=0.5", "--rate=0.02"]) == 0
    (row,) = json.loads(capsys.readouterr().out)["rows"]
    assert row["price"] == pytest.approx(RECORDED["fit_own_kind"]["values"]["price"], **TOLERANCES["price"])


@pytest.mark.parametrize("spec", SPECS)
def test_a_spec_is_read(spec):
    clocks, kernels = read_spec(RELEASE / "specs" / f"{spec}.py")
    assert ({clock.name for clock in clocks}, {kernel.name for kernel in kernels}) == SPECS[spec]


@pytest.mark.parametrize(
    "spec",
    [
        pytest.param(spec, marks=pytest.mark.dear if spec == "every_field" else pytest.mark.slow)
        for spec in SPECS
    ],
)
def test_a_spec_gives_a_package_with_the_same_values(spec, tmp_path):
    write_tree(emit(catalogue_for(RELEASE / "specs" / f"{spec}.py")), tmp_path / spec)
    names = [name for name, entry in RECORDED.items() if entry["package"] == spec]
    assert names
    for name in names:
        assert_unchanged(name, tmp_path, tmp_path)
