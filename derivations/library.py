"""The formulas that follow from some clocks and kernels, each derived when it is first asked for."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from typing import Any

from . import paper
from .algebra.time_limit import insist
from .analysis.base_clock import BaseClock
from .analysis.multiplier import Multiplier
from .evaluation.substitution import substitute
from .records import Formula
from .topics.clock_gradients import clock_gradient_topics
from .topics.clocks import clock_topics
from .topics.closed_forms import closed_form_topics
from .topics.composition_gradients import composition_gradient_topics
from .topics.compositions import composition_topics
from .topics.densities import density_topics
from .topics.estimators import estimator_topics
from .topics.expansions import expansion_topics
from .topics.kernels import kernel_topics, kind_argument
from .topics.mixtures import mixture_topics
from .topics.multivariate import multivariate_topics
from .topics.ornstein_uhlenbeck import ornstein_uhlenbeck_topics
from .topics.ou_closed_forms import ou_closed_form_topics
from .topics.ou_closed_gradient import ou_closed_gradient_topics
from .topics.self_decomposability import self_decomposability_topics

_OF_A_CLOSED_FORM = (
    closed_form_topics,
    expansion_topics,
    clock_gradient_topics,
    ou_closed_form_topics,
    ou_closed_gradient_topics,
    density_topics,
)


class Library:
    def __init__(
        self, clocks: Iterable[BaseClock], multipliers: Sequence[Multiplier], emitted: Iterable[str]
    ) -> None:
        """`emitted` names the clocks that have a module; the others serve the estimators."""
        self.clocks = {clock.name: clock for clock in clocks}
        self.multipliers = {each.kind: each for each in multipliers}
        self._topics = list(kernel_topics(multipliers))
        for clock in (self.clocks[name] for name in emitted):
            self._topics += [*clock_topics(clock, multipliers), *self_decomposability_topics(clock)]
            for topics in _OF_A_CLOSED_FORM if clock.has_closed_forms else ():
                self._topics += topics(clock, multipliers)
        self._topics += [*mixture_topics(), *composition_topics(), *ornstein_uhlenbeck_topics()]
        self._topics += [*composition_gradient_topics(), *multivariate_topics()]
        self._topics += estimator_topics(self.clocks, kind_argument(multipliers))
        self._derived: dict[int, list[Formula]] = {}

    def __iter__(self) -> Iterator[Formula]:
        return (formula for module in self.modules for formula in self.module(module))

    @property
    def modules(self) -> list[str]:
        return list(dict.fromkeys(topic.module for topic in self._topics))

    def module(self, name: str) -> Iterator[Formula]:
        return self._records(i for i, topic in enumerate(self._topics) if topic.module == name)

    def find(self, name: str) -> Formula:
        """The formula whose id is `name`, or ends with it. Raises ValueError with the nearest ids."""
        module, _, ending = name.rpartition(".")
        places = (
            i
            for i, topic in enumerate(self._topics)
            if module in ("", topic.module) and re.fullmatch(topic.names, ending)
        )
        matches = [formula for formula in self._records(places) if name in (formula.id, formula.name)]
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise ValueError(f"{name} could be any of {', '.join(formula.id for formula in matches)}")
        known = list(self.module(module) if module in self.modules else self)
        spellings = [formula.id if module else formula.name for formula in known]
        near = [known[spellings.index(close)].id for close in get_close_matches(name[:80], set(spellings))]
        hint = f"did you mean {' or '.join(near)}?" if near else "`stochclock show` lists them"
        raise ValueError(f"there is no formula {name[:80]!r}; {hint}")

    def special_forms(self, module: str, quantity: str, values: Mapping[str, Any]) -> Iterator[Formula]:
        """The closed forms that may hold at these values, the most special first."""
        places = [
            i
            for i, topic in enumerate(self._topics)
            if (topic.module, topic.quantity) == (module, quantity)
            and all(values.get(name) == value for name, value in topic.fixed.items())
        ]
        return self._records(sorted(places, key=lambda i: -len(self._topics[i].fixed.keys() - {"kind"})))

    def substitute(self, formula: Formula, values: Mapping[str, Any]) -> Any:
        return substitute(formula, values)

    def _records(self, places: Iterable[int]) -> Iterator[Formula]:
        for place in places:
            if place not in self._derived:
                topic = self._topics[place]
                what = (
                    f"clock {topic.module!r}" if topic.module in self.clocks else f"the module {topic.module}"
                )
                formulas = insist(what, lambda topic=topic: list(topic.derive()))  # type: ignore[misc]
                self._derived[place] = [replace(formula, library=self) for formula in formulas]
            yield from self._derived[place]


@cache
def built_in() -> Library:
    """The paper's. Its definitions are known to be admissible, so nothing is worked out in advance."""
    multipliers = [Multiplier(kernel) for kernel in paper.KERNELS]
    return Library(map(BaseClock, paper.CLOCKS), multipliers, [clock.name for clock in paper.CLOCKS])


Formula._default_library = built_in
