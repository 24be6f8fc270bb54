"""Have a release write the files that every later one must open. They are never written again.

    git archive 7090d7e | tar -x -C RELEASE
    PYTHONPATH=RELEASE python tests/compatibility/record.py

The folder named for the release's version must hold its spec files, in specs/. It gains models/, the packages
that the release emits for those specs, and values.json with what the release computes from each model.
"""

import json
import runpy
import shutil
import tempfile
from contextlib import chdir
from pathlib import Path

import stochclock as sc
from codegen.emit import emit, write_tree
from codegen.pipeline import catalogue_for
from stochclock.cli import main

COMMANDS = {
    "fit": "fit prices.csv --c 0.25 --kinds II --degrees 2",
    "fit_mle": "fit prices.csv --c 0.5 --kinds I --degrees 0 --method mle",
    "fit_jump_diffusion": "fit prices.csv --model jump-diffusion --kinds III --degrees 2.5",
    "fit_own_kind": "fit prices.csv --c 0.25 --package ornstein_uhlenbeck --kinds OU --degrees 2",
    "calibrate": "calibrate quotes.csv --spot 100 --rate 0.01 --c 0.5 --kinds II --degrees 2",
    "simulate": "simulate --model jump-diffusion --lam 8 --b 9 --sigma 0.3 --direction up --steps 1",
}


def models():
    clock = sc.TemperedStable(a=30, b=21, c=0.25, kind="II", n=3)
    jumps = sc.CustomClock("exponential_jumps", "exponential_jumps", rate=3, size=0.05)
    decayed = sc.Gamma(a=2, b=40).regulate("OU", 2, package="ornstein_uhlenbeck")
    return {
        "tempered_stable": clock,
        "gamma": sc.Gamma(a=2, b=4),
        "inverse_gaussian": sc.InverseGaussian.from_mean(1, 3).regulate("III", 0.5, preserve_moments=True),
        "poisson": sc.Poisson(lam=3),
        "compound_exponential": sc.CompoundExponential(lam=2, b=5, kind="I", n=2.5),
        "gaussian_mixture": sc.GaussianMixture(clock, mu=3.8, theta=-5.1),
        "variance_gamma": sc.GaussianMixture.variance_gamma(sigma=0.12, nu=0.2, theta=-0.14),
        "nig": sc.GaussianMixture.nig(alpha=15, beta=-5, delta=0.5, mu=0.1),
        "constant_mixture": sc.ConstantMixture(clock, mu=0.1, kappa1=0.5, kappa2=0.75, sigma=0.2),
        "down_clock": sc.ConstantMixture(clock, down_clock=sc.Gamma(a=5, b=9, kind="III", n=2)),
        "jump_diffusion": sc.JumpDiffusion(sc.Poisson(lam=4, b=8, kind="II", n=2), mu=0.1, sigma=0.2),
        "own_clock": jumps.regulate("II", 2),
        "own_clock_in_a_mixture": sc.JumpDiffusion(jumps, sigma=0.2, direction=1),
        "own_exponent": sc.GaussianMixture(sc.CustomClock("gig", "gig", p=1.5, omega=2, b=30), theta=-1),
        "own_kind": sc.GaussianMixture(decayed, theta=-2),
        "own_kind_as_down_clock": sc.ConstantMixture(sc.Gamma(a=3, b=30), down_clock=decayed),
        "own_atoms": sc.JumpDiffusion(sc.CustomClock("every_field", "counts", lam=0.5, b=4), sigma=0.5),
        "own_clock_and_kind": sc.CustomClock("every_field", "both", a=4, b=20).regulate("Power", 1.5),
    }


def values(process):
    transform = complex(process.log_laplace(0.5 + 2j, t=0.5))
    mean, variance, third = (process.cumulant(m, t=0.5) for m in (1, 2, 3))
    found = {
        "log_laplace": [transform.real, transform.imag],
        "cumulants": [mean, variance, third],
        "cdf": float(process.at(0.5).cdf(mean + variance**0.5)),
    }
    if isinstance(process, sc.Model):
        found["price"] = float(sc.price(process, spot=100, strike=105, maturity=0.5, rate=0.02))
    return found


def record(folder):
    (folder / "models").mkdir()
    for spec in sorted((folder / "specs").glob("*.py")):
        write_tree(emit(catalogue_for(spec)), Path(spec.stem))
    shutil.make_archive(str(folder / "packages"), "xztar")
    for name, model in models().items():
        model.save(folder / "models" / f"{name}.json")
    runpy.run_path(str(Path(sc.__file__).parents[1] / "examples" / "sample_files.py"))
    for name, command in COMMANDS.items():
        assert main([*command.split(), "--save", str(folder / "models" / f"{name}.json")]) == 0
    found = {}
    for path in sorted((folder / "models").iterdir()):
        specs = (spec.stem for spec in (folder / "specs").glob("*.py"))
        package = next((name for name in specs if f'"package": "{name}"' in path.read_text()), None)
        found[path.stem] = {"package": package, "values": values(sc.load(path, package=package))}
    lines = ",\n".join(f'  "{name}": {json.dumps(entry)}' for name, entry in found.items())
    (folder / "values.json").write_text(f"{{\n{lines}\n}}\n")


if __name__ == "__main__":
    target = Path(__file__).resolve().with_name(sc.__version__)
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        record(target)
