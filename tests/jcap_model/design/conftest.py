from concurrent.futures import Future

import pytest

from jcap_model.analysis.workers import Workers
from jcap_model.design.limits import USUAL_LIMITS
from jcap_model.design.route_table import route_table
from jcap_model.design.run_context import RunContext


class InProcess(Workers):
    """Does a worker's task at once. Starting real ones takes seconds, so only a few tests do."""

    count = 2

    def __init__(self, *_):
        pass

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def submit(self, task, *arguments):
        future = Future()
        future.set_result(task(*arguments))
        return future

    def _wait(self, futures, report, is_due):
        return set(futures)


def context_for(case, clock, pool=None):
    return RunContext(case, route_table(case), USUAL_LIMITS, pool or InProcess(), clock, None)


@pytest.fixture
def in_process(monkeypatch):
    monkeypatch.setattr("jcap_model.design.improving.Workers", InProcess)
