"""The references for a clock without a normal form. Its singularity and its tails are found by other means than the
evaluators use: by its Taylor series, and from the density itself rather than its logarithm.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

import sympy as sp
from mpmath import mp

from derivations.analysis.base_clock import BaseClock
from derivations.analysis.numerical_form import PLANE
from derivations.analysis.probing import far_power, first_singularity, tail_decay, without_cancelling
from derivations.symbols import u, z

from .definitions import DefinedClock, DefinedKernel, lambdified, staged
from .khintchine import Ray, tabulated, widest_turn
from .line_integral import Function, ReferenceFailure, marks_of

Given = Mapping[str, Any]


def _remembered(method: Callable[..., Any]) -> Callable[..., Any]:
    """By the clock's parameters, the other arguments and the precision."""

    @lru_cache(maxsize=512)
    def known(clock: "NumericalClock", values: tuple[Any, ...], bits: int, *arguments: Any) -> Any:
        return method(clock, dict(zip(map(str, clock.symbols), values, strict=True)), *arguments)

    return lambda clock, given, *arguments: known(clock, tuple(clock._values(given)), mp.prec, *arguments)


class NumericalClock(DefinedClock):
    def __init__(self, clock: BaseClock) -> None:
        super().__init__(clock)
        assert clock.numerical is not None
        self.form = clock.numerical
        self.is_integral = clock.exponent.has(sp.Integral)
        self._ends = lambdified(self.symbols, sp.Tuple(*(sp.Tuple(*each[1:]) for each in self.form.pieces)))
        self._sides = [
            [
                staged(z, self.symbols, without_cancelling(each.seen_from(end)))
                for end in each[1:]
                if end != sp.oo
            ]
            for each in self.form.pieces
        ]

    def rays(self, given: Given) -> list[list[Ray]]:
        """Along the real axis, for each piece."""
        values = self._values(given)
        return [
            [
                Ray(side(*values), mp.mpf(origin), sense, mp.mpf(end - start) / 2)
                for side, origin, sense in zip(sides, (start, end), (1, -1), strict=False)
            ]
            for sides, (start, end) in zip(self._sides, self._ends(*values), strict=True)
        ]

    def _all_rays(self, given: Given) -> list[Ray]:
        return [ray for piece in self.rays(given) for ray in piece]

    def exponent(self, parameters: Given) -> Function:
        """The formula, with precision to spare where its terms cancel."""
        values = self._values(parameters)
        at_end = (f for (symbol, end), f in self._at_ends.items() if parameters[symbol.name] == float(end))
        formula = next(at_end, self._exponent)
        at_precision = lru_cache(None)(lambda bits: formula(*values))

        def careful(point: Any) -> Any:
            if not point:
                return point
            with mp.workprec(64 * ((mp.prec + min(2 * abs(mp.mag(point)), 1500)) // 64 + 1)):
                return at_precision(mp.prec)(point)

        return careful

    @_remembered
    def reach_and_unit(self, given: Given) -> tuple[Any, Any]:
        if self.form.powers:
            return mp.zero, mp.one
        if not self.is_integral:
            return first_singularity(self.exponent(given), mp.prec - 20)
        rays = self._all_rays(given)
        reach = min(tail_decay(ray.density, mp.dps // 2) if ray.reach == mp.inf else mp.inf for ray in rays)
        return (reach, reach or mp.one) if reach < mp.inf else (reach, 1 / max(map(_typical_size, rays)))

    def rough_reach_and_unit(self, given: Given) -> tuple[Any, Any]:
        with mp.workdps(30):
            return self.reach_and_unit(given)

    def scale(self, parameters: Given) -> Any:
        return self.rough_reach_and_unit(parameters)[1]

    def served(self, point: complex, given: Given) -> complex:
        """A point in units of the scale, or its mirror image if the evaluators need not serve it."""
        reach, form = self.rough_reach_and_unit(given)[0], self.form
        if not isinstance(point, complex):
            return point
        if (
            form.oscillates
            and form.formula is not None
            and form.lattice_step is None
            and abs(point.imag) > 1000
        ):
            point = complex(point.real, 100)  # doubles lose the phase further up, and warn
        if form.region == PLANE and not form.has_opening and reach < mp.inf:
            return point
        least = -30 if form.largest_jump is not None else -1 if reach else 0
        return point if point.real > least else -point.conjugate()

    def _turned(self, given: Given, point: Any, digits: int) -> list[Ray]:
        """Each ray turned so that exp(-point z) decays along it, for Im point >= 0."""
        reach, unit = self.rough_reach_and_unit(given)
        rays = []
        for number, piece in enumerate(self.rays(given)):
            angle = mp.arg(point + (reach if reach < mp.inf else 0))
            is_slow = point.imag < 5 * unit if reach == mp.inf else angle < 0.9
            with mp.workdps(30):
                beyond = (
                    0
                    if piece[0].reach < mp.inf or (reach == mp.inf and point.real > -unit)
                    else round(float(angle - mp.pi / 2), 2)
                )
                turn = (
                    0
                    if is_slow and (piece[0].reach == mp.inf or point.imag * piece[0].reach < 5)
                    else self._turn(given, number, beyond)
                )
            rays += [replace(ray, turn=turn) for ray in piece]
        return rays

    @_remembered
    def _turn(self, given: Given, number: int, beyond: float) -> float:
        """For a point at this angle beyond the imaginary axis. The ray must not have passed a singularity."""
        piece, scale = self.rays(given)[number], self.scale(given)
        widest, straight = min(map(widest_turn, piece)), mp.fsum(ray.exponent(scale, 14) for ray in piece)
        for _ in range(12):
            turn = max(widest + beyond, 0) * 0.5 if beyond > 0.01 else max(widest * 0.45 + beyond / 2, 0)
            bent = mp.fsum(replace(ray, turn=turn).exponent(scale, 14) for ray in piece)
            if abs(bent - straight) < 1e-12 * abs(straight):
                return turn
            widest *= 0.7
        raise ReferenceFailure("no ray for Levy and Khintchine's integral leaves its value as it is")

    def khintchine(self, given: Given, point: Any, digits: int) -> Any:
        return mp.fsum(ray.exponent(point, digits) for ray in self._turned(given, point, digits))

    def khintchine_up_to(self, given: Given, point: Any, digits: int) -> Function:
        shares = [
            tabulated(ray, point, self.scale(given), digits) for ray in self._turned(given, point, digits)
        ]
        return lambda x: mp.fsum(share(x) for share in shares)

    def transform(self, given: Given, kernel: DefinedKernel, point: Any, digits: int) -> Any:
        """Of the jumps, at t = 1."""
        return self._transform(given, kernel, given["n"], point, isinstance(point, mp.mpf), digits)

    @_remembered
    def _transform(
        self, given: Given, kernel: DefinedKernel, degree: Any, point: Any, is_real: bool, digits: int
    ) -> Any:
        if point.imag < 0:
            return mp.conj(self._transform(given, kernel, degree, mp.conj(point), is_real, digits))
        (reach, unit), top = self.rough_reach_and_unit(given), point * kernel.largest(degree)
        if not point or (is_real and top < -reach * (1 + 1e-9)):
            return mp.inf if point else point
        if self.is_integral and not degree:
            value = self.khintchine(given, point, digits)
        else:
            exponent = (
                self.khintchine_up_to(given, top, digits + 1) if self.is_integral else self.exponent(given)
            )
            is_narrow = (
                self.is_integral and 0 < min(ray.turn for ray in self._turned(given, top, digits)) < 0.1
            )
            # Along the real axis no rule could follow so many turns of the phase.
            is_fast = (self.form.oscillates or is_narrow) and top.imag > 30 * min(
                unit, 1 / self._longest(given)
            )
            mean = kernel.mean_below_axis if is_fast and degree else kernel.mean
            value = mean(lambda v: exponent(point * v), degree, digits, bounded=self.is_integral)
        return value.real if is_real else value

    def _longest(self, given: Given) -> Any:
        """The jump size that sets how fast the exponent oscillates."""
        if self.form.lattice_step is not None:
            return lambdified(self.symbols, self.form.lattice_step)(*self._values(given))
        return max([1 / self.scale(given), *(ray.origin for ray in self._all_rays(given))])

    def cumulant(self, given: Given, order: int, digits: int) -> Any:
        if self.form.pieces:
            return self._moment(given, order, digits)
        if self.rough_reach_and_unit(given)[0]:
            return self._derivative(given, order, self.scale(given) * mp.mpf(10) ** -(digits + 3), digits)
        near, nearer = (self._derivative(given, order, mp.mpf(10) ** (-i * digits), digits) for i in (6, 12))
        return nearer if abs(nearer - near) < abs(nearer) * mp.mpf(10) ** (-digits / 2) else mp.inf

    def _derivative(self, given: Given, order: int, step: Any, digits: int) -> Any:
        with mp.extraprec(-order * min(mp.mag(step / self.scale(given)), 0)):
            exponent = self.exponent(given)
            terms = ((-1) ** i * mp.binomial(order, i) * exponent(i * step) for i in range(order + 1))
            return mp.re(mp.fsum(terms)) / step**order

    def _moment(self, given: Given, order: int, digits: int) -> Any:
        rays = self._all_rays(given)
        for ray in rays:
            is_heavy = ray.reach == mp.inf and not self.rough_reach_and_unit(given)[0]
            if is_heavy and _power(ray, 1) > -order - 1 - mp.mpf(10) ** -digits:
                return mp.inf
            if not (order or ray.origin) and _power(ray, -1) < -1 + mp.mpf(10) ** -digits:
                return mp.inf
        return mp.fsum(ray.moment(order, digits) for ray in rays)

    def regulated_density(self, given: Given, kernel: DefinedKernel, size: Any, digits: int) -> Any:
        def of_piece(piece: list[Ray]) -> Any:
            start, end = piece[0].origin, piece[0].origin + 2 * piece[0].reach

            def scaled(v: Any) -> Any:
                return piece[0].density(size / v - start) / v if start * v <= size < end * v else mp.zero

            steps = [size / edge for edge in (start, end) if 0 < edge < mp.inf]
            breaks = [*steps, *(step * side for step in steps for side in (0.999, 1.001))]
            return kernel.mean(lambda v: scaled(v) if v else v, given["n"], digits, breaks=breaks)

        return mp.fsum(map(of_piece, self.rays(given)))

    def activity(self, given: Given, digits: int) -> tuple[Any, Any]:
        """The jump rate and the index."""
        if self.form.pieces:
            powers = (_power(ray, -1) for ray in self._all_rays(given) if not ray.origin)
            return self._moment(given, 0, digits), max([mp.zero, *(-1 - power for power in powers)])
        # A logarithm's share of the index vanishes only at astronomical u, where special functions would stall.
        exponent = self.clock.exponent
        plain = all(
            isinstance(f, sp.exp | sp.log | sp.acosh) for f in exponent.atoms(sp.Function) if f.has(u)
        )
        plain = plain and self.clock.drift == 0
        largeness = 10 ** (digits + 5) if plain else 8 * digits
        with mp.extraprec(8 * digits if plain else 6 * largeness):
            function = self.exponent(given)
            first, second, third, far = (
                -function(mp.ldexp(1, i)).real for i in (*range(largeness, largeness + 3), 2 * largeness)
            )
            if far - first < far * mp.mpf(10) ** -digits:
                return far, mp.zero
            return mp.inf, mp.log((third - second) / (second - first), 2)

    def period(self, given: Given, digits: int) -> Any:
        """Of the exponent up the imaginary axis: the least of those that divide the period that the record claims."""
        exponent, scale = self.exponent(given), self.scale(given)
        claimed, point = 2 * mp.pi / self._longest(given), scale * mp.mpc(0.3, 0.1)
        for period in (claimed / parts for parts in range(12, 0, -1)):
            if mp.almosteq(exponent(point + 1j * period), exponent(point), mp.mpf(10) ** -(digits + 5), 0):
                return period
        raise ReferenceFailure("the exponent does not have the period of its lattice")


def _power(ray: Ray, side: int) -> Any:
    power = far_power(ray.density, side, (10 ** (mp.dps // 2 + 5), 100))
    if power is None:
        raise ReferenceFailure("the Levy density cancels too much to show its power")
    return power


def _typical_size(ray: Ray) -> Any:
    if ray.reach < mp.inf:
        return ray.origin
    marks = marks_of(lambda x: ray.density(mp.exp(x)) * mp.exp(2 * x), 8)
    return ray.origin + 2 * mp.exp(max(marks, key=lambda mark: mark[1])[0])


def defined(clock: BaseClock) -> DefinedClock:
    return NumericalClock(clock) if clock.numerical else DefinedClock(clock)
