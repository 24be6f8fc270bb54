"""A clock whose singularity, activity or exponent the evaluators find numerically, at each set of parameters."""

import math
from dataclasses import dataclass
from itertools import islice
from typing import Any

import sympy as sp
from mpmath import mp

from ..definitions import DefinitionError, Subordinator
from ..symbols import u, z
from .admissibility import witness
from .continuation import continued, for_evaluation, singular_arguments
from .pieces import Piece, log_density, pieces_of, without_decay
from .probing import Values, evaluable, far_power, first_singularity, stays_principal, trial_values

PLANE, HALF_PLANE = "plane", "half-plane"


@dataclass(frozen=True)
class NumericalForm:
    exponent: sp.Expr  # in SymPy's own functions, or as Levy and Khintchine's integral
    amplitude: sp.Expr  # the parameters that are plain factors
    region: str
    formula: sp.Expr | None = None  # the exponent over the amplitude, as it is evaluated
    pieces: tuple[Piece, ...] = ()  # of the Levy density
    powers: tuple[tuple[sp.Expr, sp.Expr], ...] = ()  # (A, c) for each term -A u**c of a stable clock
    oscillates: bool = False  # up a vertical line, without end
    has_branch_point: bool = False  # below 0, and on the whole domain
    has_density: bool = False  # that is bounded at each step, so that it can be averaged
    lattice_step: sp.Expr | None = None

    @property
    def has_opening(self) -> bool:
        """Levy and Khintchine's ray can be turned only as far as the density decays."""
        return self.formula is None and not self.powers and not self.oscillates

    @property
    def largest_jump(self) -> sp.Expr | None:
        return self.pieces[-1].end if self.pieces and self.pieces[-1].end != sp.oo else None

    def evaluable(self, clock: Subordinator, exponent: sp.Expr) -> sp.Expr:
        """This exponent, or its limit at an end of a parameter's domain, over the amplitude."""
        return _over(self.amplitude, exponent, next(trial_values(clock.parameters)))

    def logarithms(self, clock: Subordinator) -> list[tuple[Piece, sp.Expr, list[sp.Expr]]]:
        """For each piece over the amplitude: its rate of decay, and the rest of its logarithm from each end."""
        found = []
        for piece in self.pieces:
            ends = [end for end in (piece.start, piece.end) if end != sp.oo]
            sides = [log_density(piece.seen_from(end) / self.amplitude, clock.parameters) for end in ends]
            decay, rest = without_decay(sides[0]) if piece.end == sp.oo else (sp.S.Zero, sides[0])
            found.append((piece, decay, [rest, *sides[1:]]))
        return found


def from_density(clock: Subordinator, density: sp.Expr) -> NumericalForm:
    pieces = pieces_of(clock, density)
    exponent = sp.Add(
        *(sp.Integral((sp.exp(-u * z) - 1) * each.density, (z, each.start, each.end)) for each in pieces)
    )
    stepped = any((each.start, each.end) != (0, sp.oo) for each in pieces)
    return NumericalForm(
        exponent,
        _amplitude([each.density for each in pieces], [end for each in pieces for end in each[1:]]),
        HALF_PLANE if stepped and pieces[-1].end == sp.oo else PLANE,
        pieces=pieces,
        oscillates=stepped,
        has_density=_is_bounded_at_steps(clock, pieces),
    )


def stable_form(clock: Subordinator, exponent: sp.Expr) -> NumericalForm | None:
    """For a sum of powers of u. Each is the exponent of a power of z, by Euler's integral for the gamma function."""
    powers = []
    for term in sp.Add.make_args(sp.expand_mul(exponent)):
        weight, varying = sp.expand_power_base(-term).as_independent(u, as_Add=False)
        base, power = sp.powsimp(varying).as_base_exp()
        if base != u or power.has(u):
            return None
        powers.append((weight, power))
    for symbol, domain in clock.parameters.items():
        for end in (end for end in domain.args[:2] if end in domain):
            if any(power.subs(symbol, end) in (0, 1) for _, power in powers):
                raise DefinitionError(
                    f"clock {clock.name!r}: at {symbol} = {end} its power of u has no jumps; open that end"
                )
    pieces = (Piece(a * c / sp.gamma(1 - c) * z ** (-1 - c), sp.S.Zero, sp.oo) for a, c in powers)
    return NumericalForm(exponent, sp.S.One, PLANE, None, tuple(pieces), tuple(powers), has_density=True)


def singularities(clock: Subordinator, exponent: sp.Expr) -> list[tuple[Values, Any, Any]]:
    """Trial values of the parameters, each with the depth of the first singularity and a scale for u."""
    at = evaluable(exponent, u, clock.parameters)
    trials = islice(trial_values(clock.parameters), 3 if exponent.has(sp.besselk, sp.besseli) else None)
    with mp.workdps(30):
        return [(values, *first_singularity(at(values), 30)) for values in trials]


@mp.workdps(30)
def region_of(clock: Subordinator, exponent: sp.Expr, found: list[tuple[Values, Any, Any]]) -> str:
    """Where the exponent's formula is analytic, and no larger than u far out, at each of the trial values."""
    if all(depth == mp.inf for _, depth, _ in found):
        return PLANE
    arguments = singular_arguments(exponent)
    at, value = (evaluable(e, u, clock.parameters) for e in (sp.Tuple(*arguments), exponent))
    region, cuts = PLANE, list(arguments.values())
    for values, depth, unit in found:
        start = -depth if depth < mp.inf else 0
        far = [abs(value(values)(1e4 * unit * turn)) for turn in (1, mp.expj(3))]
        is_tame = far[1] < 1e3 * far[0] and not mp.isnan(far[1])
        if region == PLANE and is_tame and stays_principal(at(values), cuts, start, unit, math.pi - 0.1):
            continue
        region = HALF_PLANE
        if not stays_principal(at(values), cuts, start + unit / 100, unit, math.pi / 2):
            raise DefinitionError(
                f"clock {clock.name!r}: could not continue log_laplace off the real axis, where a logarithm or a "
                f"root in it jumps{witness(values)}; write it as a sum of logarithms, or give levy_density alone"
            )
    return region


def from_exponent(
    clock: Subordinator, exponent: sp.Expr, found: list[tuple[Values, Any, Any]]
) -> NumericalForm:
    values = found[0][0]
    region = region_of(clock, continued(exponent, values, everywhere=True), found)
    pieces = () if clock.levy_density is None else pieces_of(clock, clock.levy_density)
    pieces = pieces if _is_bounded_at_steps(clock, pieces) else ()
    amplitude = _amplitude(
        [exponent, *(each.density for each in pieces)], [end for each in pieces for end in each[1:]]
    )
    return NumericalForm(
        continued(exponent, values),
        amplitude,
        region,
        _over(amplitude, exponent, values),
        pieces,
        oscillates=region == HALF_PLANE or any(depth == mp.inf for _, depth, _ in found),
        has_branch_point=all(0 < depth < mp.inf for _, depth, _ in found)
        and not any(domain.start in domain or domain.end in domain for domain in clock.parameters.values()),
        has_density=bool(pieces),
        lattice_step=_lattice_step(exponent, values),
    )


def _over(amplitude: sp.Expr, exponent: sp.Expr, values: Values) -> sp.Expr:
    return for_evaluation(exponent.subs(dict.fromkeys(amplitude.free_symbols, 1)), values)


def _amplitude(parts: list[sp.Expr], others: list[sp.Expr]) -> sp.Expr:
    """What the evaluators have worked out then serves for all values of these parameters."""
    parts = [sp.factor_terms(part) for part in parts]
    return sp.Mul(
        *(
            symbol
            for symbol in parts[0].free_symbols - {u, z}
            if symbol.is_positive and not any(e.has(symbol) for e in (*others, *(e / symbol for e in parts)))
        )
    )


def _lattice_step(exponent: sp.Expr, values: Values) -> sp.Expr | None:
    """The step, if u occurs only in whole powers of exp(-step * u)."""
    waves = [e for e in exponent.atoms(sp.exp, sp.Pow) if e.as_base_exp()[1].has(u)]
    rates = sorted({sp.powsimp(-wave.diff(u) / wave) for wave in waves}, key=sp.default_sort_key)
    if exponent.xreplace({wave: sp.Dummy() for wave in waves}).has(u) or any(rate.has(u) for rate in rates):
        return None
    ratios = [sp.cancel(rate / rates[0]) for rate in rates]
    if not all(ratio.is_Rational for ratio in ratios):
        return None
    step = rates[0] * sp.gcd([*ratios, sp.S.Zero])
    return step if step.subs(values).evalf() > 0 else -step


def _is_bounded_at_steps(clock: Subordinator, pieces: tuple[Piece, ...]) -> bool:
    for piece in pieces:
        for end in {piece.start, piece.end} - {0, sp.oo}:
            at = evaluable(piece.seen_from(end), z, clock.parameters)
            if any((far_power(at(values), -1) or 0) < -1e-6 for values in trial_values(clock.parameters)):
                return False
    return True
