import ast
import functools
import json
import re
import zlib
from fractions import Fraction
from importlib import import_module

import numpy as np
import pytest

import codegen.audit
from codegen.audit import Finding
from codegen.audit.claims import Claim, Trial
from codegen.audit.findings import examine
from codegen.audit.printed import CLAIMS, NOT_EVALUATED
from stochclock.cli import main

pytestmark = pytest.mark.dear

NUMBERS = {"2.1": 5, "2.2": 4, "2.3": 6, "3.1": 3, "3.2": 3, "4.1": 6, "4.2": 7, "5.1": 5, "5.2": 2, "A": 5}
EQUATIONS = ["(2.1)"] + [f"({part}.{k})" for part, count in NUMBERS.items() for k in range(1, count + 1)]


def by_id(findings):
    return {finding.claim.id: finding for finding in findings}


def test_every_numbered_formula_is_tried_or_has_a_reason():
    places = " ".join([claim.place for claim in CLAIMS] + [place for place, _ in NOT_EVALUATED])
    assert [number for number in EQUATIONS if number not in places] == []
    assert len({claim.id for claim in CLAIMS}) == len(CLAIMS)


def test_each_difference_has_a_correction_that_agrees_and_no_other_claim_has_one(findings):
    for finding in findings:
        assert (finding.verdict == "differs") == bool(finding.claim.correction), finding.claim.id
        assert finding.correction_agrees, finding.claim.id
        assert not all(trial.excluded for trial in finding.trials), finding.claim.id


@pytest.mark.parametrize(
    ("id", "side", "value"),
    [
        ("theta_equation", "stated", -296.3),
        ("jump_diffusion_sigma", "reference", 0.331917),  # the first row of Table 2
        ("tempered_stable_rate", "reference", 811.158),  # the first row of Table 3
        ("rho_at_most_one", "reference", 1.018),
        ("type_one_growth", "reference", 729 / 512),
    ],
)
def test_counter_examples_have_the_known_values(findings, id, side, value):
    assert getattr(by_id(findings)[id].counter_example, side) == pytest.approx(value, rel=2e-4)


def test_the_page_gives_every_difference(findings, repository):
    listed = re.findall(
        r"`(\w+)`", (repository / "docs" / "paper.md").read_text().partition("## Corrections")[2]
    )
    assert {claim.id for claim in CLAIMS} & set(listed) == {
        finding.claim.id for finding in findings if finding.verdict == "differs"
    }


def test_the_functions_that_the_page_names_exist(repository):
    page = (repository / "docs" / "paper.md").read_text()
    homes = {"sc": "stochclock", "stochclock.plots": "stochclock.plots", "generated.exact": "generated.exact"}
    for module in ("kernels", "poisson", "tempered_stable", "mixtures", "estimators"):
        homes[module] = f"generated.numpy.{module}"
    named = [(homes[home], name) for home, name in re.findall(r"`([\w.]+)\.(\w+)`", page) if home in homes]
    assert len(named) > 40
    assert [pair for pair in named if not hasattr(import_module(pair[0]), pair[1])] == []


class Slipped:
    """A module whose values are off by amounts that vary, so that no quotient hides them."""

    def __init__(self, module):
        self.module = module

    def __getattr__(self, name):
        function = getattr(self.module, name)

        @functools.wraps(function)
        def slipped(*positional, **named):
            # The slip is smooth in points that are integrated over, and sudden in all else.
            smooth = name in ("log_laplace", "levy_density") or name.endswith("_log_laplace")
            key = [x for x in (*positional[smooth:], *named.values()) if not callable(x)]
            slip = Fraction(50 + zlib.crc32(repr((name, key)).encode()) % 100, 1000)
            value = function(*positional, **named)
            if isinstance(value, tuple):
                return type(value)(*(field * float(1 + slip) for field in value))
            if smooth and positional:
                value = value * np.abs(positional[0]) ** 0.01
            return value * (1 + slip if isinstance(value, Fraction) else float(1 + slip))

        return slipped


@pytest.mark.dear
def test_no_claim_agrees_with_slipped_derivations(findings, derived):
    for name, module in vars(derived).items():
        setattr(derived, name, Slipped(module))
    unmoved = []
    for claim in (finding.claim for finding in findings if finding.verdict == "agrees"):
        try:
            with np.errstate(all="ignore"):
                if all(trial.holds for trial in claim.trials(derived)):
                    unmoved.append(claim.id)
        except (ArithmeticError, ValueError):
            continue
    assert unmoved == []


def test_a_proposed_correction_has_no_bearing_on_the_verdict():
    claim = Claim("id", "place", "statement", "a correction", lambda _: [])
    assert Finding(claim, (Trial({}, 1, 1, mended=2),)).verdict == "agrees"
    wrong = Finding(claim, (Trial({"x": 1}, 1, 3, mended=2),))
    assert (wrong.verdict, wrong.correction_agrees) == ("differs", False)
    assert "still differs" in codegen.audit.table([wrong])


@pytest.mark.parametrize("trials", [lambda _: [], lambda _: [Trial({}, float("nan"), 1)]])
def test_what_cannot_be_evaluated_gets_no_verdict(derived, trials):
    with pytest.raises(ArithmeticError, match="place, statement"):
        examine(Claim("id", "place", "statement", "", trials), derived)


def test_transcriptions_are_kept_apart_from_the_derivations(repository):
    for path in (repository / "codegen" / "audit").rglob("*.py"):
        imports = [node for node in ast.walk(ast.parse(path.read_text())) if isinstance(node, ast.ImportFrom)]
        assert not [node for node in imports if (node.module or "").startswith(("derivations", "generated"))]


def test_the_command_prints_a_table_or_json_and_exits_with_zero(findings, monkeypatch, capsys):
    monkeypatch.setattr(codegen.audit, "audit", lambda *_: findings)
    assert main(["audit"]) == 0
    text = capsys.readouterr().out
    assert len(re.findall(r"  (agrees|differs)  ", text)) == len(CLAIMS)
    assert "printed -296.3" in text
    assert main(["audit", "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["rows"]
    assert all((row["verdict"] == "differs") == bool(row["counter_example"]) for row in rows)
    assert len(rows) == len(CLAIMS)


@pytest.mark.parametrize("id", ["first_recipe", "second_recipe", "third_recipe"])
def test_averaged_paths_have_the_derived_cumulants(findings, id):
    (finding,) = (each for each in findings if each.claim.id == id)
    assert finding.verdict == "agrees"
    assert all(trial.margin < 0.03 * trial.reference for trial in finding.trials if trial.at["m"] == 1)
