import threading
import warnings
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor

import pytest

import stochclock as sc
from generated.errors import AccuracyWarning
from stochclock._fitting.doubts import collected
from stochclock.cli._grid_options import executor_from

OPTIONS = {"dt": 1 / 252, "c": 0.5, "kinds": ["II", "III"], "degrees": [0, 2]}

# Run in a worker, this makes the likelihoods at n = 2 warn as an inaccurate law does.
SPOIL = """
import warnings, stochclock as sc
from generated.errors import AccuracyWarning
from stochclock._fitting import likelihood

def logpdf(law, x, sound=sc.Law.logpdf):
    if law.process.clock.n == 2:
        warnings.warn(f"logpdf may be off by 1e-03 at 2 of 300 points of {law!r}", AccuracyWarning)
    return sound(law, x)

sc.Law.logpdf, likelihood.invert = logpdf, lambda *_: None
"""
MEND = """
import stochclock as sc
from stochclock._fitting import inversion, likelihood

(sc.Law.logpdf,), likelihood.invert = sc.Law.logpdf.__defaults__, inversion.invert
"""


def everything(returns, executor):
    result = sc.fit(returns, executor=executor, **OPTIONS)
    jumps = {"dt": 1 / 252, "model": "jump-diffusion", "kinds": "III", "likelihood": "bernoulli"}
    refined = sc.fit(returns, degrees=[0, 2], refine=True, executor=executor, **jumps).refined
    return result.rows, refined, result.bootstrap(4, seed=3, executor=executor)


@pytest.fixture(scope="module")
def serial(returns):
    return everything(returns, None)


def test_pools_give_the_same_results(returns, serial, worker):
    assert everything(returns, worker) == serial
    with ThreadPoolExecutor(2) as executor:
        assert everything(returns, executor) == serial


@pytest.mark.dear
def test_dask_gives_the_same_results(returns, serial):
    distributed = pytest.importorskip("distributed")
    # Not inproc://, which finds its own address by way of an outside host.
    settings = {"processes": False, "protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": None}
    loopback = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=1, threads_per_worker=2, scheduler_kwargs=loopback, **settings
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert everything(returns, client.get_executor()) == serial
        assert sc.fit(returns, executor=client, **OPTIONS).rows == serial[0]


def test_a_doubt_in_another_process_shows_in_its_row(returns, worker):
    worker.submit(exec, SPOIL, {}).result()
    try:
        with pytest.warns(AccuracyWarning, match="2 of 4 fits are in doubt"):
            result = sc.fit(returns, executor=worker, **OPTIONS)
        outcome = result.bootstrap(2, executor=worker)
    finally:
        worker.submit(exec, MEND, {}).result()
    assert [row.status for row in result.rows] == ["ok", "doubtful"] * 2
    assert result.rows[1].note == "inaccurate likelihood: logpdf may be off by 1e-03 at 2 of 300 points"
    assert [row.doubtful for row in outcome.rows] == [0, 2] * 2


def test_threads_collect_their_own_warnings():
    together = threading.Barrier(4)
    before = list(warnings.filters), warnings.showwarning

    def work(number):
        with collected(AccuracyWarning) as messages:
            together.wait()
            for _ in range(number):
                warnings.warn("the same text", AccuracyWarning, stacklevel=1)
            together.wait()
        return len(messages)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(work, range(4))) == [0, 1, 2, 3]
    assert (warnings.filters, warnings.showwarning) == before


def test_other_warnings_pass_through():
    with pytest.warns(RuntimeWarning, match="unrelated"), collected(AccuracyWarning) as messages:
        warnings.warn("unrelated", RuntimeWarning, stacklevel=1)
    assert not messages


def test_progress_counts_all_stages(returns):
    seen = []
    options = {"model": "jump-diffusion", "likelihood": "bernoulli", "kinds": "III", "degrees": [0, 2]}
    sc.fit(returns, dt=1 / 252, refine=True, progress=lambda *step: seen.append(step), **options)
    assert list(dict.fromkeys(seen)) == [(done, 3) for done in range(4)]


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch):
    sizes = []
    monkeypatch.setattr(
        "concurrent.futures.ProcessPoolExecutor",
        lambda size, **_: sizes.append(size) or ThreadPoolExecutor(1),
    )
    for platform in ("win32", "linux"):
        with monkeypatch.context() as patch:
            patch.setattr("sys.platform", platform)
            with executor_from(Namespace(workers=100)):
                pass
    assert sizes == [61, 100]
