"""Laws in multiple precision, from the paper's definitions. Nothing here comes from `generated` or `stochclock`."""

import math

import numpy as np
from mpmath import mp
from scipy import optimize, special


def multiplier_rule(kind, n, step, depth):
    """Nodes V / max V, their distances from 1, weights, and max V: the trapezoid rule in logit(V / max V).

    The rule's nodes define a clock of their own, very near the true one in every tail, so the
    cancellation in an inversion does not amplify the rule's error.
    """
    if not n:
        return np.ones(1), np.zeros(1), np.ones(1), 1.0
    step = min(step, 0.25 * n + 0.1) if kind != "II" else step
    tau = np.arange(-int(depth / step), int(max(40, 40 / n * (kind == "II")) / step)) * step
    v, gap, minus_log = special.expit(tau), special.expit(-tau), -special.log_expit(tau)
    if kind == "I":
        e = np.where(tau < 0, special.gammaincinv(n, v), special.gammainccinv(n, gap))
        log_density = special.gammaln(n) - (n - 1) * np.log(np.maximum(e, 1e-300))
    elif kind == "II":
        log_density = (n - 1) * np.log(minus_log) - special.gammaln(n)
    else:
        log_density = (1 - 1 / n) * minus_log - math.log(n)
    weights = np.exp(log_density) * v * gap * step
    top = np.searchsorted(tau, 36.0)
    weights[top] = weights[top:].sum()
    keep = np.flatnonzero(weights[: top + 1] > 1e-200)
    return v[keep], gap[keep], weights[keep], 1 / math.gamma(n + 1) if kind == "III" else 1.0


class RuleSum:
    """The sum of weight * shape(s * node) over a multiplier's rule, to about 50 digits.

    Most nodes are so near 0 or 1 that a Taylor polynomial, with their moments in it, adds them all at once.
    """

    TERMS, RADIUS = 24, 0.008

    def __init__(self, family, c, v, gap, weights):
        from flint import acb, arb

        self.family, self.c, self.v, self.gap, self.weights = family, arb(c), v, gap, weights
        self.nodes = [
            arb(x) if x < 0.5 else 1 - arb(g) for x, g in zip(v.tolist(), gap.tolist(), strict=True)
        ]
        self.series = [arb(0), arb(1) if family != "stable" else -self.c if c else arb(-1)]
        for k in range(1, self.TERMS):
            ratio = {"stable": (k - self.c) / (k + 1), "poisson": arb(1) / (k + 1), "exponential": 1}[family]
            self.series.append(self.series[-1] * ratio)
        self.shape = {
            "stable": (lambda x: (1 - x) ** self.c - 1) if c else lambda x: (1 - x).log(),
            "poisson": acb.expm1,
            "exponential": lambda x: x / (1 - x),
        }[family]
        self.bottom, self.top = self._polynomials(v, weights), self._polynomials(gap[::-1], weights[::-1])

    def _polynomials(self, points, weights):
        """For each count, the sum of weight * shape(s * point) over that many points, and of their weights."""
        from flint import acb_poly, arb

        sums = [(acb_poly(), arb(0))]
        for point, weight in zip(map(arb, points[points < 0.5].tolist()), weights.tolist(), strict=False):
            terms, power = [], arb(weight)
            for coefficient in self.series:
                terms.append(coefficient * power)
                power *= point
            sums.append((sums[-1][0] + acb_poly(terms), sums[-1][1] + weight))
        return sums

    def __call__(self, s):
        # shape(s - s * gap) = shape(s) + slope * shape(shifted * gap)
        at_one = self.shape(s)
        shifted = -s if self.family == "poisson" else s / (s - 1)
        slope = 1 if self.family == "stable" and self.c == 0 else at_one + 1
        first, last = (
            min(int(np.searchsorted(points, self.RADIUS / (abs(complex(x)) + 1e-300))), len(sums) - 1)
            for points, x, sums in ((self.v, s, self.bottom), (self.gap[::-1], shifted, self.top))
        )
        polynomial, mass = self.top[last]
        middle = slice(first, len(self.nodes) - last)
        return (
            self.bottom[first][0](s)
            + (mass * at_one + slope * polynomial(shifted))
            + sum(
                w * self.shape(s * x)
                for x, w in zip(self.nodes[middle], self.weights[middle].tolist(), strict=True)
            )
        )


class Reference:
    """The law of theta X + W(X), or of sigma W + the sum of weight X, by inversion in ball arithmetic.

    A clock is (family, parameters, kind, n), with the family "stable", "poisson" or "exponential".
    """

    def __init__(self, t, terms=(), sigma=0.0, mixture=None):
        self.t, self.sigma, self.theta = t, sigma, mixture and mixture[0]
        self.terms = [(1.0, mixture[1])] if mixture else list(terms)
        self.rules, self.affordable = [], True
        for weight, (family, parameters, kind, n) in self.terms:
            step = 0.1 if family == "exponential" else 0.2  # whose nodes are poles
            if family == "poisson" and sigma:  # the diffusion must blur neighbouring nodes
                largest = abs(weight) / parameters["b"] / (math.gamma(n + 1) if kind == "III" else 1)
                step = min(step, 2.5 * sigma * math.sqrt(t) / largest)
                if n and step < 0.01:
                    self.affordable, step = False, 0.2
            self.rules.append(multiplier_rule(kind, n, step, (20 if sigma else 60) + 3 * n + 15))
        edges = [
            clock[1]["b"] / (weight * rule[3])
            for (weight, clock), rule in zip(self.terms, self.rules, strict=True)
            if clock[0] != "poisson"
        ]
        if mixture and edges:
            edges = [-self.theta + sign * math.sqrt(self.theta**2 + 2 * edges[0]) for sign in (-1, 1)]
        self.low = max([edge for edge in edges if edge < 0], default=-math.inf)
        self.high = min([edge for edge in edges if edge > 0], default=math.inf)
        self.revives = any(clock[0] == "poisson" for _, clock in self.terms)
        self.vertical = self.revives and not mixture

    def exponent(self, z):
        """log E[exp(z Y)] at a flint `acb`."""
        from flint import arb

        total = (z * self.sigma) ** 2 / 2
        for (weight, (family, p, _, _)), rule, rule_sum in zip(
            self.terms, self.rules, self.sums, strict=True
        ):
            s = (z * weight if self.theta is None else z * self.theta + z * z / 2) * rule[3] / p["b"]
            if family == "stable":
                c = arb(p["c"])
                factor = p["a"] * ((-c).gamma() * arb(p["b"]) ** c if p["c"] else -1)
            else:
                factor = p["lam"]
            total += factor * rule_sum(s)
        return total * self.t

    def logs(self, y, side):
        """log density and log of the tail on `side` (1: above y), or None if the rule does not settle."""
        import flint

        if not self.affordable:
            return None
        with flint.ctx.workprec(256):
            self.sums = [
                RuleSum(clock[0], clock[1].get("c", 0), *rule[:3])
                for (_, clock), rule in zip(self.terms, self.rules, strict=True)
            ]
            return self._logs(flint, y, side)

    def _start(self, flint, y, side):
        """Where the contour crosses the axis, and the integrand's width there."""
        edge = abs(self.high if side > 0 else self.low)

        def place(s):
            return side * (edge * special.expit(s) if edge < math.inf else math.exp(s))

        def height(z):
            if not 0 < side * z < edge:
                return 1e300
            value = float((self.exponent(flint.acb(z)) - flint.arb(z) * y).real)
            value -= math.log(abs(z)) + (math.log(edge - abs(z)) if edge < math.inf else 0)
            return value if abs(value) < 1e300 else 1e300

        coarse = np.arange(-30.0, 34 if edge < math.inf else 70, 2)
        s = coarse[np.argmin([height(place(s)) for s in coarse])]
        found = optimize.minimize_scalar(
            lambda s: min(height(place(s)), 1e100), bounds=(s - 2, s + 2), method="bounded"
        )
        z = place(found.x)
        width = min(abs(z), edge - abs(z)) / 2
        while height(z + width) + height(z - width) - 2 * height(z) > 1:
            width /= 2
        return z, width

    def _logs(self, flint, y, side):
        acb, arb = flint.acb, flint.arb
        start, width = self._start(flint, y, side)
        level = self.exponent(acb(start)) - arb(start) * y
        angle = arb(math.copysign(math.pi / 8, y))

        def terms(s):
            if self.vertical:
                w, slope = acb(0, 2 * s), acb(0, 2)
            else:
                s = arb(s)
                w = acb(angle.sin() * (s.cosh() - 1), angle.cos() * s.sinh())
                slope = acb(angle.sin() * s.sinh(), angle.cos() * s.cosh())
            z = w * width + start
            value = (self.exponent(z) - z * y - level).exp() * slope * width
            return np.array([value.imag, (value * side / z).imag]), abs(complex(value))

        step, count, total, peak = 0.25, 0, terms(0.0)[0] / 2, 0.0
        while count < (250_000 // sum(len(rule[0]) + 10 for rule in self.rules) if self.vertical else 500):
            count += 1
            values, size = terms(count * step)
            total, peak = total + values, max(peak, size)
            if not peak < 1e40 * width:
                return None
            gaussian = math.exp(-((2 * count * step * width * self.sigma) ** 2) * self.t / 2)
            # A Poisson transform can revive after a dip, until exp(-z y) alone has died away.
            dead = not self.revives or (math.cosh(count * step) - 1) * width * abs(y) > 300
            if (gaussian < 1e-45) if self.vertical else (size < 1e-45 * width and dead):
                break
        else:
            return None
        for _ in range(5):
            previous = total * 2
            total = total + sum(terms((k + 0.5) * step)[0] for k in range(count))
            step, count = step / 2, count * 2
            if all(
                abs(float(old / new - 1)) < 1e-11 and new > 0
                for old, new in zip(previous, total, strict=True)
            ):
                return tuple(float((part * step / arb.pi()).log() + level.real) for part in total)
        return None


def uniform_jumps(x, mean, what):
    """A Poisson number of uniform jumps, by the Irwin-Hall formula: "pdf", "cdf" or "sf"."""
    with mp.workdps(320):
        x, order = mp.mpf(x), int(what != "pdf")
        total = mp.mpf(order)
        for k in range(1, int(2 * mean + 2 * x) + 45):
            pieces = (
                (-1) ** j * math.comb(k, j) * (x - j) ** (k - 1 + order)
                for j in range(min(k + 1, math.ceil(x)))
            )
            total += mp.mpf(mean) ** k / mp.factorial(k) * mp.fsum(pieces) / mp.factorial(k - 1 + order)
        total *= mp.exp(-mean)
        if what == "sf":
            total = mp.gammainc(k + 1, mean, regularized=True) - total
        return float(mp.log(total))


def power_jumps(x, mean, n, what):
    """A Poisson number of jumps U**n, for x <= 1, where their convolutions are powers: "pdf" or "cdf"."""
    with mp.workdps(30):
        power, order = 1 / mp.mpf(n), int(what == "cdf")
        terms = (
            (mean * mp.gamma(1 + power)) ** k
            / mp.factorial(k)
            * mp.mpf(x) ** (k * power - 1 + order)
            * mp.rgamma(k * power + order)
            for k in range(int(3 * mean) + 80)
        )
        return float(mp.log(mp.fsum(terms)) - mean)


def near_zero(y, a, b, c, moment, mixed):
    """The log-density at a tiny y > 0 and the mass of (0, y), by the series of the stable law that holds there.

    The clock has the parameters at t = 1 and E[V**c] = `moment`; `mixed` asks for a Gaussian mixture on it.
    """
    with mp.workdps(30):
        y, c = mp.mpf(y), mp.mpf(c)
        index, tilt = 2 * c if mixed else c, -a * mp.gamma(-c)
        size = float(tilt * moment * y**-index)
    with mp.workdps(40 + int(size)):
        x = -tilt * moment * y**-index / (2**c if mixed else 1)
        terms = [
            x**k / mp.factorial(k) * mp.gamma(k * index) * mp.sinpi(k * c)
            for k in range(1, int(4 * size) + 60)
        ]
        density = -mp.fsum(k * index * term for k, term in enumerate(terms, 1)) / (mp.pi * y)
        mass = (0.5 if mixed else 1) + mp.fsum(terms) / mp.pi
        return float(mp.log(density) + tilt * b**c), float(mass * mp.exp(tilt * b**c))


def variance_gamma(x, shape, b, theta):
    """The log-density of theta G + W(G), for G gamma with this shape and the rate b."""
    with mp.workdps(40):
        x, order, root = mp.mpf(x), mp.mpf(shape) - 0.5, mp.sqrt(2 * b + mp.mpf(theta) ** 2)
        bessel = mp.besselk(order, abs(x) * root) * (abs(x) / root) ** order
        return float(mp.log(bessel * mp.sqrt(2 / mp.pi)) + theta * x + shape * mp.log(b) - mp.loggamma(shape))


def normal_inverse_gaussian(x, alpha, beta, delta, *, doubles_suffice=False):
    """The log-density, as an mpmath number at the present precision."""
    x, alpha, beta, delta = map(mp.mpf, (x, alpha, beta, delta))
    radius = mp.hypot(delta, x)
    z = alpha * radius
    bessel = special.k1e(float(z)) * mp.exp(-z) if doubles_suffice else mp.besselk(1, z)
    return mp.log(alpha * delta * bessel / (mp.pi * radius)) + delta * mp.sqrt(alpha**2 - beta**2) + beta * x


def inverse_gaussian_tail(x, mean, shape, side):
    """log P(X > x) for `side` 1, and log P(X <= x) for -1."""
    with mp.workdps(80):
        x, mean, shape = map(mp.mpf, (x, mean, shape))
        root = mp.sqrt(shape / x)
        mirrored = mp.exp(2 * shape / mean) * mp.ncdf(-root * (x / mean + 1))
        return float(mp.log(mp.ncdf(-side * root * (x / mean - 1)) - side * mirrored))
