"""`stochclock show`, `eval` and `verify`."""

import json
import shutil

import pytest
from mpmath import mp

from codegen import pipeline
from stochclock.cli import main


@pytest.fixture
def run(capsys, catalogue, monkeypatch):
    monkeypatch.setattr(pipeline, "derive", lambda: catalogue)

    def run(line, status=0):
        assert main(line.split()) == status
        printed = capsys.readouterr()
        return printed.out if status < 2 else printed.err

    return run


def test_show_lists_every_formula(run, catalogue):
    assert [line.split()[0] for line in run("show").splitlines()] == list(catalogue)


def test_show_prints_text_or_latex(run):
    page = run("show rho_ii")
    assert "rho = (m + 1)**(-n)" in page
    assert "(2.3.1)" in page
    assert r"\left(m + 1\right)^{- n}" in run("show rho_ii --latex")


def test_show_specialises(run):
    assert "polylog(3, -u/b)" in run("show tempered_stable.log_laplace kind=II n=3 c=0")
    assert "rho = 97/1152" in run("show kernels.rho kind=I m=3 n=2")


def test_show_steps(run, catalogue):
    steps = catalogue["poisson.log_laplace_n1"].derivation
    page = run("show poisson.log_laplace kind=II n=1 --steps")
    assert all(step.text in page and str(step.equation.rhs) in page for step in steps)
    assert steps[0].latex() in run("show poisson.log_laplace_n1 --steps --latex")
    assert "needs a formula" in run("show --steps", 2)


def test_show_writes_moments_in_closed_form(run):
    assert "rho = 2**(-n)" in run("show exact.C m=1")
    assert len(run("show exact.C m=20 n=100")) < 1000  # a fraction of thousands of digits
    assert "rho(2, n)" in run("show poisson.cumulant m=2")


def test_every_formula_can_be_specialised(run, catalogue):
    for formula in catalogue.values():
        names = {argument.name for argument in formula.arguments}
        values = " ".join(word for word in ("kind=III", "n=2") if word.partition("=")[0] in names)
        assert "nan" not in run(f"show {formula.id} {values}").split("Derivation")[0]


def test_eval_reads_its_numbers_exactly(run):
    with mp.workdps(70):
        expected = -3 * mp.log(1 + mp.mpc(1, -2) / 10 * 3)
        assert run(
            "eval tempered_stable.log_laplace u=0.1-0.2j a=3 --digits 60 b=1/3 c=0"
        ).strip() == mp.nstr(expected, 60)
    assert run("eval C m=3 n=2").strip() == "97/1152"


def test_eval_beside_quadrature_and_an_enclosure(run):
    value, quadrature, _, enclosure, _ = run(
        "eval poisson.log_laplace u=2 lam=3 n=2.5 --quadrature --certify"
    ).splitlines()
    assert quadrature == f"{value}  by quadrature"
    assert enclosure.startswith(f"[{value[:12]}")
    assert "no enclosure" in run("eval poisson.cumulant m=2 lam=3 --certify", 1)


def test_eval_of_an_estimator_puts_it_back(run):
    printed = run(
        "eval jump_diffusion mean=0 variance=1e-4 skewness=1 excess_kurtosis=5 dt=1/252 --quadrature"
    )
    assert "direction = 1" in printed
    assert "cumulant 2 by quadrature: 0.0001, wanted 0.0001" in printed


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("eval log_laplace u=1", "could be any of"),
        ("eval kernels.roh m=1", "did you mean kernels.rho"),
        ("eval kernels.rho m=1", "needs a value for n, kind"),
        ("eval rho_ii m=1 n=1 q=2", "has no argument q"),
        ("eval rho_ii m=1 n=1e9", "n must be a real number in (0, 100]"),
        ("eval rho_ii m=1 n=nan", "n must be a finite number"),
        ("eval rho_ii m=1 n=1e999999999", "n must be a finite number"),
        ("eval rho_ii m=1 n=1/0", "n must be a finite number"),
        ("eval rho_ii m=1 n=__import__('os')", "n must be a finite number"),
        ("eval rho_ii m=1 n", "expected name=value"),
        ("eval average n=1", "takes a function"),
        ("eval jump_diffusion mean=0 variance=1 skewness=2 excess_kurtosis=1 dt=1", "must exceed 4"),
        ("show rho_ii kind=II", "has no argument kind"),
        ("verify --only nothing", "no formula matches"),
        ("verify --package nowhere", "holds no generated package"),
        ("generate --spec nowhere.py", "--spec needs --out"),
    ],
)
def test_bad_input(run, line, cause):
    assert cause in run(line, 2)


def test_a_million_digits_are_refused(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["verify", "--digits", "1000000"])
    assert "from 5 to 500" in capsys.readouterr().err


@pytest.mark.dear
def test_verify_passes_and_fails(run, repository, tmp_path, monkeypatch):
    monkeypatch.setattr("os.cpu_count", lambda: 1)
    assert "at 50 digits passed" in run("verify --digits 50 --only kernels.rho_ii")
    copy = shutil.copytree(
        repository / "generated", tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__")
    )
    path = copy / "mpmath" / "kernels.py"
    path.write_text(path.read_text().replace("m + 1", "m + 1 + mp.mpf('1e-40')"))
    assert "FAILED" in run(f"verify --digits 50 --only kernels.rho_ii --package {copy}", 1)


@pytest.mark.dear
def test_verify_as_json_on_two_workers(run):
    found = json.loads(run("verify --digits 15 --only poisson.log_laplace_n0 --json --workers 2"))
    (row,) = found["results"]
    assert (found["passed"], row["id"], row["failures"]) == (True, "poisson.log_laplace_n0", [])
    assert float(row["worst"]["numpy"]) < 1e-12 < 0.9 < row["share"]
    assert json.loads(run("verify --digits 15 --only kernels.rho_ii --json --certify"))["results"][0][
        "passed"
    ]


def test_eval_at_the_most_digits(run):
    assert run("eval rho_ii m=2 n=1 --digits 500").strip() == "0." + "3" * 500
