import os
from importlib.util import find_spec

from jcap_model import improve
from jcap_model.analysis.workers import Workers
from jcap_model.design.run_context import WORKER_LOST
from jcap_model.solver.progress import Clock
from tests.jcap_model.design.conftest import context_for
from tests.jcap_model.design.networks import triangle


def test_a_dead_worker_loses_only_its_part():
    with Workers(None, 1, clock := Clock(60)) as pool:
        context = context_for(triangle(), clock, pool)
        assert context.results([pool.submit(os._exit, 1)]) == [None]
        assert context.results([pool.submit(abs, -2)]) == [2]
    assert context.notes == [WORKER_LOST]


def test_it_runs_on_a_dask_cluster(needs):
    needs(find_spec("distributed"), "the cluster extra")
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        processes=False,
        dashboard_address=None,
        protocol="tcp",
        host="127.0.0.1",
    ) as cluster:
        found = improve(triangle(), changes="all", scheduler=cluster.scheduler_address)
    assert found.cargo == (("C", "B", 60),)
