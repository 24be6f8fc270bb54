"""Averages over the multiplier V of a kernel, which is given as a function of a variable r on the real line."""

from collections.abc import Callable, Iterator
from functools import lru_cache, partialmethod
from itertools import count, pairwise

from ..errors import AccuracyError
from ._evaluator import Numeric, wanted_bits
from ._precision import mp
from ._quadrature import integrate, integrate_function, rule, significant
from ._roots import root_between

Node = tuple[Numeric, Numeric, Numeric]  # weight, fraction, gap


class Kernel:
    """A generated subclass gives the formulas; n = 0 means V = 1 and never reaches them."""

    own: Numeric  # its parameters, as attributes

    def largest(self, n: Numeric) -> Numeric:
        raise NotImplementedError

    def weight(self, r: Numeric, n: Numeric) -> Numeric:
        """The density of r."""
        raise NotImplementedError

    def fraction(self, r: Numeric, n: Numeric) -> Numeric:
        """V over its largest value."""
        raise NotImplementedError

    def gap(self, r: Numeric, n: Numeric) -> Numeric:
        """1 - fraction, without cancellation."""
        raise NotImplementedError

    def rise(self, r: Numeric, n: Numeric) -> Numeric:
        """The fraction less its smallest value, without cancellation."""
        return self.fraction(r, n)

    def slope(self, r: Numeric, n: Numeric) -> Numeric:
        """|dV / dr|."""
        raise NotImplementedError

    def flow(self, r: Numeric, n: Numeric) -> Numeric:
        """The density of r times the rate at which the fraction's logarithm falls with n, at a fixed quantile."""
        raise NotImplementedError

    def shrinkage(self, n: Numeric) -> Numeric:
        """The rate at which the logarithm of the largest value falls with n."""
        return 0

    def leeway(self, r: Numeric, n: Numeric) -> Numeric:
        """How far r may leave the real axis for each radian of tilt, if the formulas have cuts to keep off."""
        return mp.inf

    def scale(self, n: Numeric) -> Numeric:
        return mp.mpf(self.largest(n) if n else 1)

    def edges(self, n: Numeric) -> list[Numeric]:
        return _support(self, n, mp.prec)

    def falls(self, n: Numeric) -> bool:
        """Whether V decreases in r."""
        edges = self.edges(n)
        return bool(self.gap(edges[0], n) < self.gap(edges[-1], n))

    def locate(self, odds: Numeric, n: Numeric) -> Numeric:
        """The r at which gap / fraction equals `odds`; None if V is never that small."""

        def excess(r: Numeric) -> Numeric:
            return mp.log(self.gap(r, n)) - mp.log(odds * self.fraction(r, n))

        low, high = self.edges(n)[0], self.edges(n)[-1]
        while (excess(low) < 0) == (excess(high) < 0):
            if high > 1000:
                return None
            low, high = 1e6 * low, 4 * high  # beyond any weight that matters to an average
        return root_between(excess, low, high)

    def density_at(self, odds: Numeric, n: Numeric) -> Numeric:
        """The density of log V where gap / fraction equals `odds`."""
        r = self.locate(odds, n)
        if r is None:
            return mp.zero
        return self.weight(r, n) * self.scale(n) * self.fraction(r, n) / self.slope(r, n)

    def integral(
        self,
        function: Callable[[Numeric, Numeric], Numeric],
        n: Numeric,
        tilt: float = 0,
        rough: bool = False,
        fades: bool = False,
    ) -> Numeric:
        """E[function(fraction, gap)]. A tilt needs a function that is analytic in V below the real axis.

        A `rough` function may jump, so its values at the edges of panels do not say where it is negligible.
        Nor do those of one that `fades` in mid-arc, as it may rise again between two of them.
        """
        if not n:
            return function(mp.one, mp.zero)

        def panel(low: Numeric, high: Numeric, order: int) -> list[Numeric]:
            nodes = panel_nodes(self, n, tilt, low, high, order, mp.prec)
            return [weight * function(fraction, gap) for weight, fraction, gap in nodes]

        edges = self.edges(n)
        nodes = [_node(self, n, _tilted(self, n, tilt, edge, mp.prec), mp.prec) for edge in edges]
        values = [weight * function(fraction, gap) if weight else weight for weight, fraction, gap in nodes]
        if max(abs(values[0]), abs(values[-1])) > mp.eps * max(map(abs, values)):
            raise AccuracyError("the average over the multiplier diverges, or lies too far out in its tail")
        if fades and tilt:
            peak, on_axis = max(map(abs, values)), [_node(self, n, edge, mp.prec) for edge in edges]
            values = [
                max(abs(value), min(abs(weight * function(fraction, gap)), peak)) if weight else value
                for value, (weight, fraction, gap) in zip(values, on_axis, strict=True)
            ]
        kept = significant(edges, values, wanted_bits())
        if rough:
            weights = {edge: node[0] for edge, node in zip(edges, nodes, strict=True)}
            span = [*kept, *significant(edges, list(weights.values()), wanted_bits())]
            kept = [edge for edge in edges if min(span) <= edge <= max(span)]
            heavy = [(low, high) for low, high in pairwise(kept) if weights[low] + weights[high] > 0.02]
            kept = sorted(kept + [low + (high - low) * i / 4 for low, high in heavy for i in (1, 2, 3)])
        return integrate(panel, kept, wanted_bits() + 16 * rough)  # at a kink two rules may agree by chance

    def average(
        self, function: Callable[..., Numeric], n: Numeric, *point: Numeric, rough: bool = False
    ) -> Numeric:
        """E[function(V)], or E[function(V, point)]."""
        scale = self.scale(n)
        return self.integral(lambda fraction, _: function(scale * fraction, *point), n, rough=rough)

    rough_average = partialmethod(average, rough=True)

    def average_between(
        self, function: Callable[[Numeric], Numeric], n: Numeric, low: Numeric, high: Numeric
    ) -> Numeric:
        """E[function(V)] over the V from `low` to `high`."""
        scale, edges = self.scale(n), self.edges(n)
        if low >= scale or (not low and high >= scale):
            return mp.zero if low else self.average(function, n)
        top, bottom = (edges[0], edges[-1]) if self.falls(n) else (edges[-1], edges[0])
        places = [top if v >= scale else self.locate(scale / v - 1, n) if v else None for v in (low, high)]
        first, last = sorted(bottom if place is None else place for place in places)
        edges = [first, *(edge for edge in edges if first < edge < last), last]
        if len(edges) < 3:
            edges.insert(1, (first + last) / 2)

        def integrand(r: Numeric) -> Numeric:
            return self.weight(r, n) * function(scale * self.fraction(r, n))

        return integrate_function(integrand, edges, wanted_bits()) if first < last else mp.zero

    def moment(self, m: Numeric, n: Numeric) -> Numeric:
        """E[fraction**m]."""
        return _moment(self, m, n, mp.prec, wanted_bits())

    def log_moment(self, m: Numeric, n: Numeric) -> Numeric:
        """log E[V**m]."""
        return m * mp.log(self.scale(n)) + mp.log(self.moment(m, n))


@lru_cache(maxsize=1024)
def _moment(kernel: Kernel, m: Numeric, n: Numeric, *bits: int) -> Numeric:
    return kernel.integral(lambda fraction, _: fraction**m, n)


def _outwards(near: list[int]) -> Iterator[Numeric]:
    yield from map(mp.mpf, near)
    yield from (mp.mpf(64 * 4**power) for power in count())


@lru_cache(maxsize=64)
def _support(kernel: Kernel, n: Numeric, bits: int) -> list[Numeric]:
    """Panel edges out to where the weight is too small for any integrand to make up for it."""
    edges, peak = [mp.zero], kernel.weight(mp.zero, n)
    for side, near in ((1, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 32]), (-1, [1, 2, 4, 8, 16, 32])):
        for distance in _outwards(near):
            edges.append(side * distance)
            mass = kernel.weight(side * distance, n) * distance
            peak = max(peak, mass)
            if mass < mp.ldexp(peak, -1100 - 4 * bits):
                break
    return sorted(edges)


@lru_cache(maxsize=4096)
def _tilted(kernel: Kernel, n: Numeric, tilt: float, r: Numeric, bits: int) -> Numeric:
    """Move r off the axis so that V runs on an arc below it, which meets both ends at the angle `tilt`."""
    if not tilt:
        return r
    step = max(1, abs(r)) / mp.mpf(128)
    before, after = (mp.log(kernel.gap(x, n)) - mp.log(kernel.rise(x, n)) for x in (r - step, r + step))
    if not mp.isnormal(after - before) or isinstance(after - before, mp.mpc):
        return r
    limit = 1.3 * max(1, -r)  # beyond it, exp(-exp(r)) would grow
    limit = min(limit, tilt * kernel.leeway(r, n))
    return mp.mpc(r, max(-limit, min(limit, tilt * 2 * step / (after - before))))


@lru_cache(maxsize=1024)
def _node(kernel: Kernel, n: Numeric, r: Numeric, bits: int) -> Node:
    return kernel.weight(r, n), kernel.fraction(r, n), kernel.gap(r, n)


@lru_cache(maxsize=512)
def panel_nodes(
    kernel: Kernel, n: Numeric, tilt: float, low: Numeric, high: Numeric, order: int, bits: int
) -> list[Node]:
    start, stop = (_tilted(kernel, n, tilt, edge, bits) for edge in (low, high))
    return [
        (weight * kernel.weight(r, n), kernel.fraction(r, n), kernel.gap(r, n))
        for r, weight in rule(start, stop, order)
    ]
