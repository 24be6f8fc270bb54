"""`stochclock simulate`."""

import io

import numpy as np
import pytest

import stochclock as sc
from stochclock.cli import main

MIXTURE = "--a 30 --b 21 --c 0.25 --kind II --n 3 --mu 3.8 --theta -5.1"
CLOCK = sc.TemperedStable(30, 21, 0.25, kind="II", n=3)


def simulate(capsys, line):
    assert main(["simulate", *line.split()]) == 0
    header, _, body = capsys.readouterr().out.partition("\n")
    return header, np.loadtxt(io.StringIO(body), delimiter=",", ndmin=2)


def test_returns_are_the_library_draws(capsys):
    header, table = simulate(capsys, f"{MIXTURE} --steps 5 --per-year 366 --seed 7")
    assert header == "time,log_return"
    assert table[:, 0] == pytest.approx(np.arange(1, 6) / 366)
    assert np.array_equal(table[:, 1], sc.GaussianMixture(CLOCK, mu=3.8, theta=-5.1).at(1 / 366).rvs(5, 7))


def test_prices_compound_the_returns(capsys):
    _, returns = simulate(capsys, f"{MIXTURE} --paths 2 --seed 7")
    header, prices = simulate(capsys, f"{MIXTURE} --paths 2 --seed 7 --spot 100")
    assert header == "time,price_1,price_2"
    assert prices[0].tolist() == [0, 100, 100]
    assert np.diff(np.log(prices[:, 1:]), axis=0) == pytest.approx(returns[:, 1:], abs=1e-13)


@pytest.mark.parametrize(
    ("line", "model"),
    [
        ("--model clock --a 30 --b 21 --c 0.25 --kind II --n 3", CLOCK),
        ("--model nig --alpha 3 --beta 1 --delta 2 --mu 1", sc.GaussianMixture.nig(3, 1, 2, mu=1)),
        (
            "--model variance-gamma --sigma 0.2 --nu 0.3 --theta 0",
            sc.GaussianMixture.variance_gamma(0.2, 0.3, 0),
        ),
        (
            "--model constant-mixture --clock gamma --a 1 --b 2 --kappa2 3",
            sc.ConstantMixture(sc.Gamma(1, 2), kappa2=3),
        ),
        (
            "--model jump-diffusion --lam 2 --b 5 --sigma 0.2 --direction up --n 1",
            sc.JumpDiffusion(sc.Poisson(2, 5, n=1), sigma=0.2, direction=1),
        ),
    ],
)
def test_options_describe_a_model_that_load_takes(capsys, tmp_path, monkeypatch, line, model):
    monkeypatch.chdir(tmp_path)
    assert main(["simulate", *f"{line} --seed 1 --save model.json --out first.csv".split()]) == 0
    assert sc.load("model.json") == model
    assert main(["simulate", "--load", "model.json", "--seed", "1"]) == 0
    assert capsys.readouterr().out == (tmp_path / "first.csv").read_text()


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("", "name a model"),
        ("--a 1 --b 1", "needs --c"),
        ("--clock foo", "--clock must be"),
        (f"{MIXTURE} --sigma 1", "--sigma is no parameter"),
        (f"{MIXTURE} --load x.json", "cannot go with it"),
        ("--load absent.json", "absent.json"),
        (f"{MIXTURE} --steps 0", "--steps must"),
        (f"{MIXTURE} --steps 100000 --paths 100000", "--paths must"),
        (f"{MIXTURE} --seed -1", "--seed must"),
        (f"{MIXTURE} --spot nan", "--spot must"),
        (f"{MIXTURE} --spot 1 --mu 1e6", "left the range"),
        (f"{MIXTURE} --out absent/x.csv", "does not exist"),
    ],
)
def test_bad_input(capsys, line, message):
    assert main(["simulate", *line.split()]) == 2
    output = capsys.readouterr()
    assert message in output.err
    assert not output.out
