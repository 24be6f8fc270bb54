import itertools

import numpy as np
import pytest

import stochclock as sc
from stochclock import plots
from stochclock.cli import main

pytest.importorskip("matplotlib")


def test_densities_show_the_law():
    law = sc.GaussianMixture.nig(10, -4, 4).at(0.1)
    figure = plots.densities({"$5 a day": law})
    for axes in figure.axes:
        x, y = axes.lines[0].get_data()
        assert y == pytest.approx(law.pdf(x))
    assert law.cdf(x[0]) < 1e-5
    figure.draw_without_rendering()


def test_atoms_are_stems():
    law = sc.Poisson(3, 2).at(1)
    x, y = plots.densities(law).axes[0].lines[-1].get_data()
    assert x[:3].tolist() == [0, 0.5, 1]
    assert y == pytest.approx(law.pmf(x))
    with pytest.raises(ValueError, match="laws must be"):
        plots.densities(sc.Poisson(3))


def test_paths():
    clock, times = sc.Gamma(20, 20), np.linspace(0, 1, 11)
    lines = plots.paths(clock, times, n_paths=2, rng=1).axes[0].lines
    assert np.array_equal([line.get_ydata() for line in lines], clock.paths(times, 2, 1))


def test_figures_of_the_paper():
    z, share = plots.multipliers([2]).axes[2].lines[0].get_data()
    assert share == pytest.approx(1 - np.sqrt(z))
    n, factor = plots.enlargement().axes[1].lines[1].get_data()
    assert factor == pytest.approx(1.8**n)
    for axes in plots.jump_sizes([3]).axes:
        size, density = axes.lines[0].get_data()
        assert np.trapezoid(size**2 * density, size) == pytest.approx(1, rel=1e-3)


def test_simulate_draws_its_paths(tmp_path, capsys):
    line = ["simulate", "--clock", "gamma", "--a", "50", "--b", "900", "--spot", "100", "--plot"]
    assert main([*line, str(tmp_path / "paths.png")]) == 0
    assert (tmp_path / "paths.png").read_bytes().startswith(b"\x89PNG")
    assert main([*line, str(tmp_path / "paths.txt")]) == 2
    assert "end its name with" in capsys.readouterr().err


def test_jump_sizes_at_the_highest_degree():
    assert np.isfinite(plots.jump_sizes(100).axes[2].lines[0].get_xydata()).all()


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda: plots.multipliers(range(1, 10**9)), "from 1 to 1,000 degrees"),
        (lambda: plots.enlargement(1e9), "largest_degree must lie"),
        (lambda: plots.paths(sc.Gamma(1, 1).at(1), [0, 1]), "process must be"),
        (lambda: plots.densities(sc.Gamma(1, 1).at(1), x=[]), "x must hold"),
        (lambda: plots.densities(itertools.repeat(sc.Gamma(1, 1).at(1))), "laws must be"),
    ],
)
def test_bad_arguments(draw, message):
    with pytest.raises(ValueError, match=message):
        draw()
