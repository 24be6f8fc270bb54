"""Products that leave the threads of BLAS asleep."""

import numpy as np
import pytest

from stochclock._arrays import product
from stochclock._calibration.descent import condensed


@pytest.mark.parametrize("unit", [1, 1 + 2j])
@pytest.mark.parametrize(
    ("left", "right"),
    [
        ((24,), (24,)),
        ((0, 24), (24, 3)),
        ((5, 0), (0, 3)),
        ((7, 163, 24), (24, 48)),
        ((1001, 24), (24,)),
        ((30_001,), (30_001,)),
        ((3, 9001), (9001, 11)),
        ((40, 5), (5, 9001)),
    ],
)
def test_a_product_in_blocks_is_the_whole_one(left, right, unit):
    rng = np.random.default_rng(1)
    left, right = unit * rng.random(left[::-1]).T, rng.random(right)
    np.testing.assert_allclose(product(left, right), left @ right, rtol=1e-13, strict=True)


def test_a_condensed_matrix_has_the_same_least_squares():
    matrix = np.random.default_rng(1).normal(size=(3000, 5))
    matrix[:, 1], matrix[:, 3] = 0, matrix[:, 0] + 1e-9 * matrix[:, 3]
    whole, small = (
        np.linalg.lstsq(each[:, :-1], each[:, -1], 1e-13)[0] for each in (matrix, condensed(matrix))
    )
    assert small == pytest.approx(whole, rel=1e-4, abs=1e-10 * np.abs(whole).max())
