"""Run every derivation."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import chain

from . import paper
from .base_clock import BaseClock, analyse_clock
from .clock_formulas import clock_formulas
from .closed_forms import closed_forms
from .definitions import DefinitionError, Kernel, Subordinator
from .estimators import estimator_formulas
from .kernel_formulas import exact_formulas, kernel_formulas, kind_argument
from .mixtures import mixture_formulas
from .multiplier import Multiplier, analyse_kernel
from .records import Formula
from .time_limit import DEFAULT_SECONDS, insist, limited_steps

_OTHER_MODULES = ("exact", "kernels", "mixtures", "estimators", "errors")


@dataclass(frozen=True)
class Catalogue(Mapping[str, Formula]):
    """The derived formulas by id, and what they were derived from.

    >>> from derivations import derive
    >>> print(derive()["mixtures.gaussian_argument"])
    gaussian_argument = theta*u - u**2/2
    """

    formulas: dict[str, Formula]
    clocks: dict[str, BaseClock]  # also those that only the estimators use
    multipliers: dict[str, Multiplier]
    notes: tuple[str, ...]  # on steps that ran out of time

    def __getitem__(self, id: str) -> Formula:
        return self.formulas[id]

    def __iter__(self) -> Iterator[str]:
        return iter(self.formulas)

    def __len__(self) -> int:
        return len(self.formulas)

    def __repr__(self) -> str:
        return f"<Catalogue of {len(self)} formulas>"

    def module(self, name: str) -> list[Formula]:
        return [formula for formula in self.values() if formula.module == name]

    @property
    def emitted_clocks(self) -> list[BaseClock]:
        return [clock for name, clock in self.clocks.items() if self.module(name)]


def derive(
    clocks: Sequence[Subordinator] = paper.CLOCKS,
    kernels: Sequence[Kernel] = paper.KERNELS,
    *,
    seconds_per_step: float = DEFAULT_SECONDS,
    progress: Callable[[str], None] = lambda _: None,
) -> Catalogue:
    """Derive all formulas for each of `clocks` under each of `kernels`; by default, the paper's.

    The result maps each id to its Formula. Raises DefinitionError for a definition that cannot be used.

    >>> derive()["tempered_stable.cumulant"].expression
    a*b**(c - m)*t*rho(m, n)*gamma(-c + m)
    """
    _require_distinct([clock.name for clock in clocks] + list(_OTHER_MODULES), "clock")
    _require_distinct([kernel.name.lower() for kernel in kernels] + ["integral"], "kernel")
    for clock in clocks:
        if clock.name in (each.name for each in paper.CLOCKS) and clock not in paper.CLOCKS:
            raise DefinitionError(f"the name {clock.name!r} belongs to a built-in clock; give yours another")
    with limited_steps(seconds_per_step) as notes:
        # The estimators are those of the paper's models, whichever clocks are asked for.
        wanted = {clock.name: clock for clock in (*paper.CLOCKS, *clocks)}
        progress("the definitions")
        multipliers = [
            insist(f"kernel {kernel.name!r}", partial(analyse_kernel, kernel)) for kernel in kernels
        ]
        analysed = {
            name: insist(f"clock {name!r}", partial(analyse_clock, clock)) for name, clock in wanted.items()
        }
        formulas = insist(
            "the kernels", lambda: [*exact_formulas(multipliers), *kernel_formulas(multipliers)]
        )
        for base in (analysed[clock.name] for clock in clocks):
            progress(base.name)
            derivations = chain(clock_formulas(base, multipliers), closed_forms(base, multipliers))
            formulas += insist(f"clock {base.name!r}", partial(list, derivations))
        progress("mixtures and estimators")
        poisson, tempered_stable, exponential = (analysed[clock.name] for clock in paper.CLOCKS)
        formulas += mixture_formulas()
        formulas += estimator_formulas(poisson, tempered_stable, exponential, kind_argument(multipliers))
    by_kind = {each.kind: each for each in multipliers}
    return Catalogue({formula.id: formula for formula in formulas}, analysed, by_kind, tuple(notes))


def _require_distinct(names: list[str], what: str) -> None:
    for name in names:
        if names.count(name) > 1:
            raise DefinitionError(f"the name {name!r} is taken; give the {what} another")
