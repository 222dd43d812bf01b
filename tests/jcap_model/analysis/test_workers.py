"""Workers that die, and signals to the parent alone, as from `kill` or a job scheduler."""

import os
import signal
import subprocess
import sys
from concurrent.futures import BrokenExecutor, Future

import psutil
import pytest

from jcap_model import search_setups, simulate, sweep
from jcap_model.analysis.workers import WorkerDiedError, Workers

pytestmark = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")

SWEEP = """
import signal
from jcap_model import load_case, sweep
from jcap_model.analysis.sweep import solving
from jcap_model.analysis import workers

def level(case, seconds, gap, start, last, solve=solving._solve_level):
    if case.settings.confidence > 0.8:
        return solve(case, seconds, 0.5, start, last)
    from jcap_model.analysis.workers import interrupted
    interrupted.wait()
    raise RuntimeError("told to stop")

def report(progress):
    if "1 of" in progress.stage:
        print("one done", flush=True)

signal.signal(signal.SIGINT, signal.default_int_handler)
solving._solve_level, workers.GRACE_SECONDS = level, 600
result = sweep(load_case("tests/cases/small-12.json"), [0.5, 0.9], time_limit=600, progress=report)
print(list(result.plans), result.failures[0.5])
"""


@pytest.mark.parametrize("sent", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_workers_end_with_their_parent_and_ctrl_c_keeps_what_is_finished(sent, pytestconfig):
    with subprocess.Popen(
        [sys.executable, "-c", SWEEP], stdout=subprocess.PIPE, text=True, cwd=pytestconfig.rootpath
    ) as parent:
        assert parent.stdout.readline() == "one done\n"
        children = psutil.Process(parent.pid).children(recursive=True)
        parent.send_signal(getattr(signal, sent))
        # The workers share the pipe, so it ends only when they have.
        output = parent.communicate(timeout=120)[0]
    assert children
    if sent == "SIGINT":
        assert "[0.9]" in output
        assert "told to stop" in output or "before this level was solved" in output


class KilledWorker(Exception):
    """Dask's name for it."""


@pytest.mark.parametrize("death", [BrokenExecutor, KilledWorker])
def test_every_analysis_says_that_its_worker_died(paper_plan, monkeypatch, death):
    def submit(*_):
        future = Future()
        future.set_exception(death())
        return future

    monkeypatch.setattr(Workers, "submit", submit)
    monkeypatch.setattr("jcap_model.analysis.risk.monte_carlo.LANE_WEEKS_IN_PROCESS", 0)
    monkeypatch.setattr("jcap_model.analysis.risk.selection.LANES_IN_PROCESS", 0)
    for analysis, given in ((simulate, [paper_plan]), (search_setups, paper_plan), (sweep, paper_plan.case)):
        with pytest.raises(WorkerDiedError, match="worker process died"):
            analysis(given)
