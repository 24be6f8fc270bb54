"""Run every derivation."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from . import paper
from .algebra.time_limit import DEFAULT_SECONDS, insist, limited_steps
from .analysis.base_clock import BaseClock
from .analysis.multiplier import Multiplier, analyse_kernel
from .analysis.route import analyse_clock
from .definitions import DefinitionError, Kernel, Subordinator
from .library import Library, built_in
from .records import Formula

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
    The paper's formulas are derived once in a process; `formula` derives just one of them.

    >>> derive()["tempered_stable.cumulant"].expression
    a*b**(c - m)*t*rho(m, n)*gamma(-c + m)
    """
    is_default = (tuple(clocks), tuple(kernels), seconds_per_step) == (
        paper.CLOCKS,
        paper.KERNELS,
        DEFAULT_SECONDS,
    )
    with limited_steps(seconds_per_step) as notes:
        progress("the definitions")
        library = built_in() if is_default else library_of(clocks, kernels)
        formulas: dict[str, Formula] = {}
        for module in library.modules:
            if module in library.clocks or module == "mixtures":
                progress("mixtures and estimators" if module == "mixtures" else module)
            formulas |= {formula.id: formula for formula in library.module(module)}
    return Catalogue(formulas, dict(library.clocks), dict(library.multipliers), tuple(notes))


def library_of(clocks: Sequence[Subordinator], kernels: Sequence[Kernel]) -> Library:
    """The definitions are analysed now, and refused if they cannot be used; the formulas wait."""
    _require_distinct([clock.name for clock in clocks] + list(_OTHER_MODULES), "clock")
    _require_distinct([kernel.name.lower() for kernel in kernels] + ["integral"], "kernel")
    for clock in clocks:
        if clock.name in (each.name for each in paper.CLOCKS) and clock not in paper.CLOCKS:
            raise DefinitionError(f"the name {clock.name!r} belongs to a built-in clock; give yours another")
    for kernel in kernels:
        for clock in (*paper.CLOCKS, *clocks):
            if shared := set(map(str, kernel.parameters)) & set(map(str, clock.parameters)):
                raise DefinitionError(
                    f"kernel {kernel.name!r}: the clock {clock.name} has a parameter {min(shared)} too; rename it"
                )
    multipliers = [insist(f"kernel {kernel.name!r}", partial(analyse_kernel, kernel)) for kernel in kernels]
    # The estimators are those of the paper's models, whichever clocks are asked for.
    own = (clock for clock in clocks if clock not in paper.CLOCKS)
    analysed = [insist(f"clock {clock.name!r}", partial(analyse_clock, clock)) for clock in own]
    return Library([*map(BaseClock, paper.CLOCKS), *analysed], multipliers, [clock.name for clock in clocks])


def _require_distinct(names: list[str], what: str) -> None:
    for name in names:
        if names.count(name) > 1:
            raise DefinitionError(f"the name {name!r} is taken; give the {what} another")
