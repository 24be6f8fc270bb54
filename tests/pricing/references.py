"""Prices by routes that share nothing with the library: only a model's parameters are read from it.

Each gives the put over the discounted forward at k = log(strike / forward).
"""

import math

import mpmath as mp
import numpy as np
from scipy import special

import stochclock as sc


def multiplier_rule(kind, n, step=1.0):
    """Nodes and weights for averages over V, from the definition of V."""
    if n == 0:
        return np.ones(1), np.ones(1)
    if kind == "I":
        h = step * min(0.03, 0.2 / n)
        x = np.arange(-round(min(40, 130 / n) / h), round(math.log(60 + 3 * n) / h)) * h
        return special.gammainc(n, np.exp(x)), h * np.exp(x - np.exp(x))
    h = 0.125 * step
    x = np.arange(-round(math.log(50 / min(n, 1)) / h), round((130 + n) / h)) * h
    inner = x - np.exp(-x)
    g = np.logaddexp(0, inner)
    log_g = np.where(inner < -40, inner, np.log(g + 1e-300))
    log_slope = special.log_expit(inner) + np.log1p(np.exp(-x))
    if kind == "II":
        return np.exp(-g), h * np.exp((n - 1) * log_g - g - special.gammaln(n) + log_slope)
    return np.exp(-g) / special.gamma(n + 1), h * np.exp(log_slope - g / n) / n


def clock_exponent(clock):
    """s -> log E[exp(s X_1)], in doubles."""
    v, weights = multiplier_rule(clock.kind, clock.n)
    p = {"c": 0.5 * isinstance(clock, sc.InverseGaussian)} | clock.parameters

    def exponent(s):
        x = np.asarray(s, complex)[..., None] * v / p["b"]
        if isinstance(clock, sc.Poisson):
            return p["lam"] * special.expm1(x) @ weights
        if "lam" in p:
            return p["lam"] * (x / (1 - x)) @ weights
        log, c = special.log1p(-x), p["c"]
        shape = special.expm1(c * log) / c if c else log
        return -p["a"] * p["b"] ** c * math.gamma(1 - c) * (shape @ weights)

    return exponent


def sides(model):
    if isinstance(model, sc.JumpDiffusion):
        return [(model.direction, model.clock)]
    both = [(model.kappa1, model.clock), (-model.kappa2, model.down_clock or model.clock)]
    return [side for side in both if side[0]]


def model_exponent(model):
    if isinstance(model, sc.GaussianMixture):
        of_clock = clock_exponent(model.clock)
        return lambda z: of_clock(model.theta * z + z * z / 2)
    terms = [(weight, clock_exponent(clock)) for weight, clock in sides(model)]
    return lambda z: (model.sigma * z) ** 2 / 2 + sum(of_clock(weight * z) for weight, of_clock in terms)


def bent_puts(model, t, ks):
    """The trapezoid rule on a hyperbola, for clocks with a cut. Returns the puts and the rule's own error."""
    exponent = model_exponent(model)
    correction = exponent(1.0).real
    contours = {}

    def on(angle, h):
        if (angle, h) not in contours:
            x = np.arange(round(40 / h)) * h
            z = 0.5 + 0.5 * (1j * np.sinh(x - 1j * angle) - math.sin(angle))
            weights = 0.5 * np.cosh(x - 1j * angle) * np.where(x, h, h / 2) / (z * (z - 1))
            contours[angle, h] = (
                z,
                t * np.concatenate([exponent(part) for part in np.array_split(z, 20)]),
                weights,
            )
        return contours[angle, h]

    def put(k, angle, h):
        y = k + t * correction
        z, logs, weights = on(angle * math.copysign(1, y), h)
        terms = np.exp(logs - z * y + k) * weights / math.pi
        total = terms.sum().real
        return math.exp(k) + total, abs(total - 2 * terms[::2].sum().real) + 2e-15 * np.abs(terms).sum()

    found = []
    with np.errstate(all="ignore"):
        for k in ks:
            best = (math.nan, math.inf)
            for angle, h in ((0.35, 2.0**-5), (0.1, 2.0**-7), (-0.1, 2.0**-7), (0.0, 2.0**-8)):
                if best[1] > 2e-14 * max(1, math.exp(k / 2)):
                    best = min(best, put(k, angle, h), key=lambda pair: pair[1])
            found.append((best[0], best[1] + 4e-16 * t * abs(correction)))  # the rounding of the drift
    return np.array(found).T


def precise_put(model, t, k, digits=25, finest=4):
    """The two integrals of (5.2.1) in mpmath for a Gaussian mixture, the far part of each on a tilted ray.

    Towards u = 0 the panels shrink down to 3**-finest, which must be about the distance to a branch point.
    """
    clock = model.clock
    with mp.workdps(digits):
        p = {"c": 0.5 * isinstance(clock, sc.InverseGaussian)} | clock.parameters
        a, b, c, n, theta, t, k = map(mp.mpf, (p["a"], p["b"], p["c"], clock.n, model.theta, t, k))
        rule = _precise_rule(clock.kind, n)

        def exponent(z):
            x = (theta * z + z * z / 2) / b
            total = mp.fsum(w * (mp.powm1(1 - v * x, c) / c if c else mp.log(1 - v * x)) for v, w in rule)
            return -t * a * b**c * mp.gamma(1 - c) * total

        correction = mp.re(exponent(1))
        y = k + correction
        turn = mp.expj(-mp.sign(y) * mp.pi / 8)

        def both(u):
            """The integrand of Q1 - exp(k) Q2, but for the real part."""
            shifted = mp.exp(exponent(1j * u + 1) - correction) - mp.exp(k + exponent(1j * u))
            return mp.exp(-1j * u * y) * shifted / (1j * u)

        edges = [0, *(mp.mpf(3) ** -j for j in range(finest, -1, -1))]
        near = mp.quad(lambda u: mp.re(both(u)), edges, method="gauss-legendre", maxdegree=4)
        far, start = 0, mp.mpf(0)
        while True:
            end = 2 * start + 1
            part = mp.quad(
                lambda r: turn * both(1 + turn * r), [start, end], method="gauss-legendre", maxdegree=3
            )
            far, start = far + part, end
            if abs(part) < mp.mpf(10) ** -20:
                return (mp.exp(k) - 1) / 2 + (near + mp.re(far)) / mp.pi


def _precise_rule(kind, n):
    """Where V has a density, the nodes are doubles and only the sums are precise."""
    if n == 0:
        return [(1, 1)]
    v, weights = multiplier_rule(kind, float(n), step=2.0)
    return [(mp.mpf(x), mp.mpf(w)) for x, w in zip(v, weights, strict=True) if x * w > 1e-32 * v.max()]


def counted_puts(model, t, ks):
    """A sum over the numbers of jumps of unregulated Poisson clocks, with masses from mpmath."""
    if isinstance(model, sc.GaussianMixture):
        size = 1 / model.clock.b
        jumps, variance = [(model.clock.lam * t, model.theta * size, size)], 0.0
    else:
        jumps = [(clock.lam * t, weight / clock.b, 0) for weight, clock in sides(model)]
        variance = t * model.sigma**2
    masses, means, variances = np.ones(1), np.array([-variance / 2]), np.array([variance])
    for count, move, spread in jumps:
        reach = 10 * math.sqrt(count)
        j = np.arange(max(0, int(count - reach)), int(count + reach) + 80)
        with mp.workdps(30):
            chances = [mp.exp(int(j[0]) * mp.log(count) - count - mp.loggamma(int(j[0]) + 1))]
            for next_count in j[1:].tolist():
                chances.append(chances[-1] * count / next_count)
            drift = float(int(j[0]) * mp.mpf(move) - count * mp.expm1(move + mp.mpf(spread) / 2))
        masses = np.outer(masses, np.array(chances, float)).ravel()
        means = np.add.outer(means, drift + (j - j[0]) * move).ravel()
        variances = np.add.outer(variances, j * spread).ravel()
    s = np.sqrt(variances) + 1e-150

    def put(k):
        d = (k - means) / s
        return masses @ (
            math.exp(k) * special.ndtr(d) - np.exp(means + variances / 2 + special.log_ndtr(d - s))
        )

    return np.array([put(k) for k in ks])


def black_put(mean, variance, k):
    """E[(exp(k) - exp(X))+] for a normal X."""
    s = mp.sqrt(variance)
    return mp.exp(k) * mp.ncdf((k - mean) / s) - mp.exp(mean + variance / 2) * mp.ncdf((k - mean) / s - s)


def gridded_puts(model, t, ks, h=2.0**-18):
    """For regulated Poisson clocks in a linear model: each jump is split between the points of a fine grid.

    The split keeps the mean, so that the error is of order h**2, and two grids remove most of that.
    """
    y = np.asarray(ks) + t * model_exponent(model)(1.0).real
    fine, coarse = (_on_grid(model, t, y, step) for step in (h, 2 * h))
    return np.exp(ks) * (4 * fine - coarse) / 3, np.exp(ks) * np.abs(fine - coarse)


def _on_grid(model, t, y, h):
    terms = []
    for weight, clock in sides(model):
        top = 1 / special.gamma(clock.n + 1) if clock.kind == "III" else 1
        terms.append((weight * top / clock.b, clock.lam * t, clock))
    reach = {size > 0: abs(size) * (mean + 9 * math.sqrt(mean) + 9) for size, mean, _ in terms}
    size = 2 ** math.ceil(math.log2(sum(reach.values()) / h))
    log_transform = 0
    for jump, mean, clock in terms:
        step = h / abs(jump)
        excess = _mean_excess(clock.kind, clock.n, step * np.arange(math.ceil(1 / step) + 2))
        survival = -np.diff(excess) / step  # P(the split jump is above each point)
        omega = 2 * np.pi * np.arange(size // 2 + 1) / size
        part = mean * special.expm1(-1j * omega) * np.fft.rfft(survival, size)
        log_transform = log_transform + (part if jump > 0 else part.conj())
    masses = np.fft.irfft(np.exp(log_transform), size)
    x = np.arange(size) * h
    x[x > reach.get(True, 0)] -= size * h
    s = model.sigma * math.sqrt(t)
    if not s:
        return np.array([masses @ -np.expm1(np.minimum(x - point, 0)) for point in y])
    scores = ((point - x) / s for point in y)
    return np.array(
        [masses @ (special.ndtr(d) - np.exp(s * (s / 2 - d)) * special.ndtr(d - s)) for d in scores]
    )


def _mean_excess(kind, n, x):
    """E[(V / its largest value - x)+]."""
    x = np.clip(x, 1e-300, 1)
    if kind == "I":
        return 2.0**-n * special.gammaincc(n, 2 * special.gammaincinv(n, x))
    if kind == "II":
        return 2.0**-n * special.gammainc(n, -2 * np.log(x)) - x * special.gammainc(n, -np.log(x))
    return (1 - x ** (1 + 1 / n)) / (n + 1) - x * (1 - x ** (1 / n))
