"""A small fault in an emitted formula, in either back end, makes the check fail."""

import shutil
from dataclasses import replace

import pytest

from codegen.check import runner
from codegen.check.grids import grid
from codegen.check.references import References
from codegen.check.runner import check_package

# (formula, file within a back end, emitted text, faulty text)
FAULTS = {
    "sign of a shape": (
        "tempered_stable.laplace",
        "tempered_stable",
        "-expm1_over(c, w)",
        "expm1_over(c, w)",
    ),
    "sign of a term": ("poisson.log_laplace_ii_n2", "poisson", "expint(1, x) / x", "-expint(1, x) / x"),
    "count of parameters": (
        "poisson.log_laplace_ii_hypergeometric",
        "poisson",
        "[*[2] * n]",
        "[*[2] * (n + 1)]",
    ),
    "a parameter": (
        "tempered_stable.levy_density_ii_meijer",
        "tempered_stable",
        "*[0] * n, -c - 1]",
        "*[0] * n, -c]",
    ),
    "end of a sum": (
        "tempered_stable.gamma_log_laplace_ii_polylog",
        "tempered_stable",
        "range(2, n + 1)",
        "range(2, n)",
    ),
    "the sum of polylogarithms": (
        "tempered_stable.gamma_log_laplace_ii_polylog",
        "tempered_stable",
        "sum(polylog(",
        "(1 + 1e-9) * sum(polylog(",
    ),
    "the fall-back's degree": ("poisson.log_laplace_n0", "poisson", "b=b, n=0)", "b=b, n=1e-9)"),
    "slip in a moment": ("kernels.rho_ii", "kernels", "m + 1", "m + 1 + 1e-9"),
    "slip in an argument": (
        "poisson.log_laplace_n0",
        "poisson",
        "exp(-u / b)]",
        "exp(-u / b * (1 + 1e-9))]",
    ),
    "slip in a kernel": (
        "kernels.rho_integral",
        "_kinds",
        "gamma_p_at_exp(n, r)",
        "gamma_p_at_exp(n + 1e-9, r)",
    ),
    "slip in an estimator": ("estimators.jump_diffusion", "estimators", "rho1 = ", "rho1 = (1 + 1e-9) * "),
    "slip in a mixture": (
        "mixtures.gaussian_argument",
        "mixtures",
        "return theta * u",
        "return (theta + 1e-9) * u",
    ),
}


@pytest.fixture
def package(repository, tmp_path):
    return shutil.copytree(
        repository / "generated", tmp_path / "copy", ignore=shutil.ignore_patterns("__pycache__")
    )


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))


def check(package, catalogue, id):
    return check_package(package, catalogue, 16, only=[id], workers=1)


DEAR = ("slip in an estimator", "sign of a shape", "count of parameters", "slip in a kernel", "end of a sum")


@pytest.mark.parametrize(
    "fault", [pytest.param(one, marks=[pytest.mark.dear] * (one in DEAR)) for one in FAULTS]
)
def test_a_fault_fails_in_both_back_ends(fault, package, catalogue):
    id, module, old, new = FAULTS[fault]
    for backend in ("numpy", "mpmath"):
        edit(package / backend / f"{module}.py", old, new)
    (result,) = check(package, catalogue, id)
    assert [failure.split(" at ")[0].split()[:2] for failure in result.failures] == [
        ["numpy:", "error"],
        ["mpmath:", "error"],
    ]


def test_a_fault_in_one_back_end_fails_that_one_alone(package, catalogue):
    edit(package / "mpmath" / "kernels.py", "return 1 / ((m * n + 1)", "return 1 / ((m * n + 1 + 1e-11)")
    (result,) = check(package, catalogue, "kernels.rho_iii")
    assert [failure.partition(":")[0] for failure in result.failures] == ["mpmath"]


def test_a_fault_in_the_exact_module(package, catalogue):
    edit(package / "exact.py", "j * (n - 1) + 1", "j * (n - 1) + (j == 0)")
    assert check(package, catalogue, "exact.C")[0].failures


def test_a_closed_form_cannot_hide_behind_the_integral(package, catalogue):
    edit(package / "numpy" / "poisson.py", "[-1, np.exp(-u / b)]", "[np.nan, np.exp(-u / b)]")
    (result,) = check(package, catalogue, "poisson.log_laplace_n0")
    assert result.failures == ["numpy: the closed form handed every point over to the integral"]


def test_an_exception_in_a_closed_form_is_not_swallowed(package, catalogue):
    for backend in ("numpy", "mpmath"):
        edit(package / backend / "poisson.py", "exp(-u / b)]", "exp(-u / b), 2.0**5000]")
    (result,) = check(package, catalogue, "poisson.log_laplace_n0")
    assert [failure.split()[1] for failure in result.failures] == ["OverflowError:"] * 2


@pytest.mark.parametrize(
    ("new", "part"),
    [
        ("return (m + 1) ** (-n) + sum(np.sin(j) for j in range(0))", "np.sin(j)"),
        ("if n > 500:\n        return np.cos(m)\n    return (m + 1) ** (-n)", "np.cos(m)"),
    ],
    ids=["empty sum", "dead branch"],
)
def test_a_part_that_decides_nothing_fails(package, catalogue, new, part):
    edit(package / "numpy" / "kernels.py", "return (m + 1) ** (-n)", new)
    (result,) = check(package, catalogue, "kernels.rho_ii")
    assert f"numpy: `{part}` decides no checked value" in result.failures


def test_a_branch_that_the_grid_misses_is_sought_out(package, catalogue):
    """Its value is wrong, which only a point of the reserve can show."""
    formula, references = catalogue["kernels.rho_ii"], References(catalogue)
    seen = grid(formula, references)
    point = next(
        p for p in grid(formula, references, 4, seed=1) if p not in seen and p["n"] > 0.1 and p["m"] < 9
    )
    branch = (
        f"if m == {point['m']} and n == {point['n']}:\n        return np.exp(m)\n    return (m + 1) ** (-n)"
    )
    edit(package / "numpy" / "kernels.py", "return (m + 1) ** (-n)", branch)
    (result,) = check(package, catalogue, formula.id)
    assert f"at m={point['m']}, n={point['n']}" in result.failures[0]


def test_a_form_that_grows_has_to_answer_at_high_degrees(package, catalogue):
    edit(
        package / "numpy" / "poisson.py",
        "[hyperm1([*[1] * n]",
        "[(1 if n < 4 else np.nan) * hyperm1([*[1] * n]",
    )
    (result,) = check(package, catalogue, "poisson.log_laplace_ii_hypergeometric")
    assert "one of them 4 or more, but does so at n = 1, 2" in result.failures[0]


def test_a_point_that_never_ends_is_stopped(package, catalogue, monkeypatch):
    monkeypatch.setattr(runner, "SECONDS_A_POINT", 1)
    edit(package / "mpmath" / "kernels.py", "return mp.power(m + 1, -n)", "while True:\n        pass")
    (result,) = check(package, catalogue, "kernels.rho_ii")
    assert "the check was stopped after 1 s at m=" in result.failures[0]


def test_a_function_or_a_quantity_without_a_check_fails(package, catalogue):
    unknown = replace(catalogue["kernels.rho_ii"], quantity="novelty")
    (result,) = check(package, replace(catalogue, formulas={**catalogue, unknown.id: unknown}), unknown.id)
    assert "no reference" in result.failures[0]
    with (package / "numpy" / "poisson.py").open("a") as file:
        file.write("\n\ndef stowaway():\n    return 1\n")
    (result,) = check(package, catalogue, "kernels.rho_ii")
    assert (result.id, "no check" in result.failures[0]) == ("poisson.stowaway", True)
