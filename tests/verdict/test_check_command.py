import json

import pytest

from stochclock.cli import main

GAMMA = ["n=0", "c=0", "kind=I", "a=1", "t=1", "b=1/2", "u=1,2,1-2j"]


def test_an_expression_may_begin_with_a_minus(capsys):
    assert main(["check", "tempered_stable.log_laplace", "-log(1+u/b)", *GAMMA, "--digits", "30"]) == 0
    assert capsys.readouterr().out.startswith(
        "agrees with tempered_stable.log_laplace to 30 digits at 3 points"
    )


def test_a_difference_as_json(capsys):
    assert main(["check", "tempered_stable.log_laplace", "ln(1 + u/b)", *GAMMA, "--json"]) == 1
    found = json.loads(capsys.readouterr().out)
    assert (found["verdict"], found["agrees"], found["ratio"]) == ("differs", False, -1)
    assert found["counter_example"]["at"]["u"] == 1
    assert found["counter_example"]["stated"] == "1.09861228867"


def test_no_value_is_a_failure(capsys):
    assert main(["check", "tempered_stable.log_laplace", "1/0", *GAMMA, "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["worst_error"] is None


def test_a_spec(repository):
    spec = str(repository / "examples" / "exponential_jumps.py")
    assert main(["check", "exponential_jumps.jump_rate", "rate", "size=2", "--spec", spec]) == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("open('made', 'w')", "character"),
        ("exec(m)", "no function 'exec'"),
        ("m.__class__", "not among the operations"),
        ("[m for m in n]", "not among the operations"),
        ("import os", "neither an expression"),
        ("np.log(m)", "without a prefix"),
        ("m**9**9**9", "too large"),
        ("factorial(10**30)", "too large"),
        ("1e999999999", "limit of 1,000 digits"),
        ("9" * 5000, "limit of 1,000 digits"),
        ("Sum(k, (k, 1, 10**9))", "more terms"),
        ("(" * 500 + "m" + ")" * 500, "nested"),
        ("m" + "**m" * 3000, "nested"),
        ("m + " * 5000, "characters"),
        ("Sum(" * 4 + "m" + ", (k, 1, 2))" * 4, "nested 3 deep"),
        ("2m", "write products with"),
        ("m(n + 1)", "write a product with"),
        ("log(m, 2, 3)", "takes 1 or 2"),
        ("hyper(1, 2, m)", "list of parameters"),
        ("m; n", "one expression"),
        (" ", "empty"),
    ],
    ids=lambda text: text[:20],
)
def test_text_that_is_refused(text, cause, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["check", "kernels.rho", text]) == 2
    out, error = capsys.readouterr()
    assert cause in error
    assert (out, list(tmp_path.iterdir())) == ("", [])
    assert len(error) < 300
