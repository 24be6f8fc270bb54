from collections import Counter

import numpy as np
import pytest

import stochclock as sc
from stochclock._fitting.bootstrap import resample

OPTIONS = {"dt": 1 / 252, "c": 0.5, "kinds": "II", "degrees": [0, 2]}


def test_it_sums_up_separate_fits_to_the_resamples(returns):
    outcome = sc.fit(returns, **OPTIONS).bootstrap(30, seed=7)
    fits = [sc.fit(resample(returns, 7, number), **OPTIONS) for number in range(30)]
    wins = Counter(fit.best.n for fit in fits)
    assert len(wins) == 2
    assert outcome.degrees == {n: count / 30 for n, count in wins.items()}
    for place, row in enumerate(outcome.rows):
        values = [fit.rows[place].params["theta"] for fit in fits]
        assert (row.matched, row.doubtful, row.chosen) == (30, 0, wins[row.n] / 30)
        assert row.stderr["theta"] == pytest.approx(np.std(values, ddof=1))
        assert row.interval["theta"] == pytest.approx(np.percentile(values, [2.5, 97.5]))


def test_resamples_are_seeded_and_have_the_error_of_a_mean(returns):
    assert np.array_equal(resample(returns, 1, 5), resample(returns, 1, 5))
    assert not np.array_equal(resample(returns, 1, 5), resample(returns, 2, 5))
    means = [resample(returns, 1, number).mean() for number in range(2000)]
    assert np.std(means) == pytest.approx(returns.std() / 300**0.5, rel=0.05)


def test_resamples_that_no_model_matches_are_counted():
    x = np.append(np.linspace(-0.01, 0.01, 40), [0.05, -0.06])
    outcome = sc.fit(x, **OPTIONS | {"degrees": 0}).bootstrap(25)
    (row,) = outcome.rows
    assert 0 < row.matched < 25
    assert row.chosen == row.matched / 25


@pytest.mark.parametrize("arguments", [{"replicates": 1}, {"replicates": 10**9}, {"seed": -1}, {"seed": 0.5}])
def test_bad_arguments(returns, arguments):
    with pytest.raises(ValueError, match=next(iter(arguments))):
        sc.fit(returns, **OPTIONS).bootstrap(**arguments)


def test_it_needs_returns():
    with pytest.raises(ValueError, match="needs a fit to returns"):
        sc.fit(moments=(0, 1e-4, -0.5, 5), **OPTIONS).bootstrap()
