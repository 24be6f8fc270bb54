"""What the paper prints, section by section. Names follow its notation."""

from ..claims import Claim
from . import (
    appendix_a,
    appendix_b,
    densities,
    estimation,
    mixtures,
    moments,
    poisson,
    pricing,
    recipes,
    tempered_stable,
)

_IN_ORDER = (recipes, moments, mixtures, poisson, tempered_stable, densities, estimation, pricing)

CLAIMS = [
    value
    for module in (*_IN_ORDER, appendix_a, appendix_b)
    for value in vars(module).values()
    if isinstance(value, Claim)
]

NOT_EVALUATED = (
    ("(2.1.2)", "defines the induced process; the trials of (2.1.1) and (2.1.3) rest on it."),
    ("(3.1.1), (3.2.1)", "define the mixtures, from which their transforms and cumulants are derived."),
    ("(5.2.2), Table 5", "a definition, and its minimum on option quotes that are not to be had."),
    (
        "Section 6",
        "the kernel density estimate and its bandwidth are definitions with no derived counterpart.",
    ),
    ("Tables 1 to 4", "need the return samples; `stochclock study` recomputes them."),
    ("Proofs of Cor. 4 and 6", "the inequalities serve only to show which integrals are infinite."),
)
