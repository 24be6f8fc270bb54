"""Clocks and kernels of the user's own."""

import numpy as np
import pytest
import sympy as sp
from mpmath import mp
from scipy import integrate, special, stats

from codegen import report
from codegen.check.runner import check_package
from codegen.emit import emit, write_tree
from codegen.loading import imported, module_of
from codegen.pipeline import catalogue_for
from codegen.spec import read_spec
from derivations import DefinitionError, Kernel, Subordinator, derive, n, paper, z
from derivations.symbols import POSITIVE
from stochclock.cli import main

SHARED = {"log_laplace", "laplace", "cumulant", "levy_density", "abscissa", "jump_rate", "blumenthal_getoor"}


def assert_passes(folder, catalogue, ids, thoroughness):
    results = check_package(folder, catalogue, 16, only=ids, thoroughness=thoroughness, workers=1)
    assert len(results) == len(ids) > 0
    assert [(result.id, result.failures) for result in results if result.failures] == []


@pytest.fixture(scope="module")
def gig(repository, tmp_path_factory):
    catalogue, folder = catalogue_for(repository / "examples" / "gig.py"), tmp_path_factory.mktemp("gig")
    write_tree(emit(catalogue), folder)
    with imported(folder) as package:
        yield catalogue, folder, module_of(package, "numpy", "gig"), module_of(package, "mpmath", "gig")


@pytest.mark.slow
def test_the_example_clock_and_kernel_pass_the_check(user_catalogue, user_package):
    own = [id for id in user_catalogue if id.startswith("exponential_jumps.") or "_ou" in id or "_on_" in id]
    assert {id.partition(".")[2] for id in own} >= SHARED
    assert_passes(user_package, user_catalogue, own, 0.2)


def test_it_says_which_route_it_took(user_catalogue):
    routes = "\n".join(report.routes(user_catalogue))
    assert "exponential_jumps.log_laplace, kind II: closed form in log_laplace_ii_polylog" in routes
    assert "exponential_jumps.log_laplace, kind I: the integral" in routes
    assert "rho, kind OU: closed form (1 - exp(-m*n))/(m*n)" in routes


def test_the_ou_kernel_gives_the_known_transform_and_estimators(user_package):
    with imported(user_package) as package:
        jumps, clock = (
            module_of(package, "numpy", name) for name in ("exponential_jumps", "tempered_stable")
        )
        points = np.array([0.3, 2 - 5j])
        # The gamma OU process.
        known = 3 / 1.5 * np.log((1 + 0.5 * points * np.exp(-1.5)) / (1 + 0.5 * points))
        assert jumps.log_laplace(points, rate=3, size=0.5, n=1.5, kind="OU") == pytest.approx(
            known, rel=1e-12
        )
        found = module_of(package, "numpy", "estimators").tempered_stable(
            0, 2, 0, 6, dt=1, c=0.5, n=3, kind="OU"
        )
        first, second = (clock.cumulant(m, a=found.a, b=found.b, c=0.5, n=3, kind="OU") for m in (1, 2))
        assert (first, 3 * second / first**2) == pytest.approx((2, 6), rel=1e-12)


@pytest.mark.dear
def test_the_gig_clock_passes_the_check(gig):
    catalogue, folder, fast, _ = gig
    assert set(fast.__all__) >= SHARED
    assert "gig.log_laplace, kind II: the integral" in report.routes(catalogue)
    assert_passes(
        folder, catalogue, [f"gig.{name}" for name in sorted(SHARED - {"levy_density", "laplace"})], 0.1
    )


@pytest.mark.dear
def test_the_gig_clock_has_the_law_that_scipy_gives_it(gig):
    fast, arguments = gig[2], {"p": 2.3, "omega": 1.5, "b": 4}
    law = stats.geninvgauss(2.3, 1.5, scale=1.5 / 8)
    assert fast.cumulant([1, 2], **arguments) == pytest.approx([law.mean(), law.var()], rel=1e-11)
    assert fast.laplace(3, **arguments) == pytest.approx(law.expect(lambda x: np.exp(-3 * x)), rel=1e-8)
    # Far up the imaginary axis a principal logarithm would have jumped by multiples of 2 pi.
    assert np.all(np.diff(fast.log_laplace(1j * np.geomspace(1, 1e6, 500), **arguments).imag) < 0)

    def weight(y):
        return np.exp(-0.3 * 4 * y**2 / 1.5**2) * 2 / (np.pi**2 * y * abs(special.hankel1(2.3, y)) ** 2)

    known = np.exp(-4 * 0.3) / 0.3 * (2.3 + integrate.quad(weight, 0, 12, epsabs=0, epsrel=1e-12)[0])
    assert fast.levy_density(0.3, **arguments) == pytest.approx(known, rel=1e-11)


@pytest.mark.dear
def test_the_regulated_gig_clock_contains_the_inverse_gaussian(gig):
    from generated.mpmath import tempered_stable

    regulation = {"n": 1.5, "kind": "III"}
    inverse_gaussian = {"a": 1 / mp.sqrt(mp.pi), "b": 1, "c": 0.5, **regulation}
    for name, point in (("levy_density", 0.7), ("log_laplace", -3 + 1j)):
        expected = complex(getattr(tempered_stable, name)(point, **inverse_gaussian))
        for module in gig[2:]:
            assert complex(getattr(module, name)(point, p=-0.5, omega=2, b=1, **regulation)) == pytest.approx(
                expected, rel=1e-12
            )


@pytest.mark.parametrize(
    ("p", "omega"), [(-20, 0.01), (-2.5, 1e-4), (-1 - 1e-9, 0.02), (-0.3, 1e-6), (12, 40)]
)
@pytest.mark.dear
def test_the_gig_clock_where_its_terms_cancel(gig, p, omega):
    fast, precise, arguments = gig[2], gig[3], {"p": p, "omega": omega, "b": 1}
    with mp.workdps(80):
        order, size, root = mp.mpf(p), mp.mpf(omega), mp.sqrt(mp.mpc(0.5, 2))
        transform = mp.besselk(order, size * root) / mp.besselk(order, size) / root**order
        first, second = (
            mp.besselk(order + m, size) / mp.besselk(order, size) * (size / 2) ** m for m in (1, 2)
        )
        for module, tolerance in ((fast, 1e-12), (precise, 1e-25)):
            with mp.workdps(28):
                found, variance = module.log_laplace(-0.5 + 2j, **arguments), module.cumulant(2, **arguments)
            assert abs(mp.log(transform / mp.exp(mp.mpc(found))) / found) < tolerance
            assert abs(variance / (second - first**2) - 1) < tolerance


@pytest.mark.slow
def test_a_kernel_without_closed_forms_for_its_law(tmp_path):
    s = sp.Symbol("s")
    kernel = Kernel(
        "Odd",
        s,
        sp.Interval(0, 1),
        density=n * (n + 1) * s * (1 - s) ** (n - 1),
        multiplier=s * sp.exp(s - 1),
    )
    catalogue = derive([], [paper.KERNELS[0], kernel], seconds_per_step=3)
    assert catalogue.multipliers["Odd"].density is catalogue.multipliers["Odd"].quantile is None
    write_tree(emit(catalogue), tmp_path)
    with imported(tmp_path) as package:
        for backend in ("numpy", "mpmath"):
            kernels, y = module_of(package, backend, "kernels"), stats.beta(2, 2.5).ppf(0.3)
            assert float(kernels.multiplier_quantile(0.3, 2.5, "Odd")) == pytest.approx(
                y * np.exp(y - 1), rel=1e-12
            )
            density = stats.beta(2, 2.5).pdf(y) / ((1 + y) * np.exp(y - 1))
            assert float(kernels.multiplier_density(y * np.exp(y - 1), 2.5, "Odd")) == pytest.approx(
                density, rel=1e-12
            )


@pytest.mark.parametrize(
    ("clock", "cause"),
    [
        (Subordinator("mine", {}, levy_density=sp.airyai(z)), "cannot print the function airyai"),
        (Subordinator("mine", {sp.Symbol("rho"): POSITIVE}, levy_density=sp.exp(-z)), "use the name rho"),
    ],
)
def test_what_cannot_be_emitted(clock, cause):
    with pytest.raises(DefinitionError, match=cause):
        emit(derive([clock], paper.KERNELS[:1]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x = (", "line 1"),
        ("\n\n1 / 0", "line 3: ZeroDivisionError"),
        ("raise SystemExit(0)", "SystemExit"),
        ("x = 1", "must assign from 1 to 8"),
        ("FORMAT_VERSION = 2", "this release reads 1"),
        ("from derivations import *\nx = Subordinator('a', {}, log_laplace='u')", "line 2: clock 'a'"),
        ("#" * 2_000_000, "larger than"),
    ],
    ids=range(7),
)
def test_a_bad_spec_file(tmp_path, capsys, text, cause):
    (tmp_path / "spec.py").write_text(text)
    assert main(["generate", "--spec", str(tmp_path / "spec.py"), "--out", str(tmp_path / "out")]) == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_spec_file_as_windows_saves_it(repository, tmp_path, encoding):
    original = repository / "examples" / "exponential_jumps.py"
    (tmp_path / "spec.py").write_text("# Lévy\n" + original.read_text(), encoding=encoding, newline="\r\n")
    assert read_spec(tmp_path / "spec.py") == read_spec(original)
