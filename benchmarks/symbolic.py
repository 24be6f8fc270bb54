"""How soon a formula is derived in a new process, beside `import sympy`. Times are CPU seconds, user and system."""

import os
import subprocess
import sys

from .timing import print_table

_REPEATS = 3
_TRANSFORM = "tempered_stable.log_laplace"
_SCRIPTS = (
    "import sympy",
    "d.C(3, 2)",
    f"d.formula('{_TRANSFORM}')",
    f"d.formula('{_TRANSFORM}').at(kind='II', n=3, c=0)",
    "d.formula('estimators.tempered_stable')",
    "d.moment_equations('tempered_stable', kind='II', n=2)",
    "d.derive()",
)
_COMMANDS = (
    "show rho_ii",
    f"show {_TRANSFORM} kind=II n=3 c=0",
    "show poisson.log_laplace_ii_hypergeometric --steps",
    "show",
)


def cpu_seconds(*words: str) -> float:
    """The least of several runs."""
    times = []
    for _ in range(_REPEATS):
        before = os.times()
        subprocess.run([sys.executable, *words], check=True, stdout=subprocess.DEVNULL)
        after = os.times()
        times.append(
            after.children_user + after.children_system - before.children_user - before.children_system
        )
    return min(times)


def main() -> None:
    seconds = {
        script: cpu_seconds("-c", f"import derivations as d; {script}" if script.startswith("d.") else script)
        for script in _SCRIPTS
    }
    seconds |= {f"stochclock {line}": cpu_seconds("-m", "stochclock", *line.split()) for line in _COMMANDS}
    rows = (
        (f"`{task}`", f"{each:.2f}", f"{each / seconds['import sympy']:.1f}")
        for task, each in seconds.items()
    )
    print_table(("task", "CPU seconds", "times `import sympy`"), rows)


if __name__ == "__main__":
    main()
