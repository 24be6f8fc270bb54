import pytest
import sympy as sp

R = sp.Rational
_POINT = {
    "u": R(3, 10),
    "z": R(2, 5),
    "gap": R(7, 4),
    "depth": R(1, 2),
    "v": R(1, 10),
    "p": R(3, 5),
    "t": R(3, 2),
}
_POINT |= {
    "a": R(6, 5),
    "b": R(3, 2),
    "c": R(1, 4),
    "lam": R(7, 3),
    "rate": R(7, 3),
    "size": R(2, 3),
    "m": 3,
    "n": 2,
}
_POINT |= {
    "mu": R(1, 5),
    "theta": R(-2, 5),
    "kappa1": R(1, 2),
    "kappa2": R(1, 3),
    "sigma": R(3, 10),
    "dt": R(1, 4),
}
_POINT |= {"mean": R(1, 10), "variance": R(1, 5), "skewness": R(-1, 2), "excess_kurtosis": 4}
_POINT |= {"index": R(1, 3), "up": R(1, 5), "down": R(2, 5), "inner": R(3, 2), "clock": R(2, 5)}
_POINT |= {"x": R(1, 3), "d": 2, "mu_i": R(1, 5), "own": R(2, 7)}
_POINT |= {f"theta_{letter}": R(place - 2, 5) + R(1, 7) for place, letter in enumerate("ijkl")}
_POINT |= {
    f"covariance_{pair}": R(1, place) for place, pair in enumerate(("ij", "ik", "il", "jk", "jl", "kl"), 2)
}
_POINT |= {"H": R(3, 5), "s": R(1, 2), "k": 2, "speed": R(4, 3), "start": R(2, 7), "leverage": R(-3, 4)}


@pytest.fixture(scope="session")
def point():
    """An unremarkable value for each name of an argument."""
    return {name: sp.S(value) for name, value in _POINT.items()}
