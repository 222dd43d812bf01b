import gc
import importlib.util
import multiprocessing
import os
import sys
from collections import Counter
from pathlib import Path

import pytest
from loky.backend.context import set_start_method

SHARED = Path(__file__).resolve().parents[2] / "shared"
SAMPLED_ONE_IN = 5
WORKERS_IMPORT = [
    "jcap_model.analysis.risk.selection",
    "jcap_model.analysis.sweep.solving",
    "jcap_model.design.improving",
    "jcap_model.diagnosis",
    "jcap_model.solver.engine",
    "jcap_model.solver.milp.solving",
    "loky",
    "pandas",
    "pytest",
]


def pytest_configure():
    """Workers are still processes, but forked from one that has loaded the libraries: a second saved each.

    Tests that run JCAP in a process of its own start their workers as a user's JCAP does.
    """
    if sys.platform == "linux":
        multiprocessing.set_forkserver_preload(WORKERS_IMPORT)
        set_start_method("forkserver", force=True)


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="also run what does not fit CI's ten minutes")


def pytest_collection_modifyitems(config, items):
    seen, left_out = Counter(), []
    for item in () if config.getoption("thorough") else items:
        if item.get_closest_marker("thorough"):
            test, has_cases, _ = item.nodeid.partition("[")
            if not has_cases or seen[test] % SAMPLED_ONE_IN:
                left_out.append(item)
            seen[test] += 1
    config.hook.pytest_deselected(items=left_out)
    items[:] = [item for item in items if item not in left_out]
    items.sort(key=lambda item: not item.get_closest_marker("long"))


def pytest_collection_finish():
    """Every library is loaded by now, and the collector need not go through them again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def needs():
    """Call with a condition and what it stands for: skips on a laptop, fails in CI."""

    def require(present, what):
        if not present:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")

    return require


@pytest.fixture(scope="session")
def shared(needs):
    needs(SHARED.is_dir(), "the ../shared folder")
    return SHARED


@pytest.fixture(scope="session")
def audit(shared):
    """The independent checker: audit(case_dict, plan_dict, rho=None) returns the profit."""
    spec = importlib.util.spec_from_file_location("independent_audit", shared / "audit.py")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.audit


@pytest.fixture(scope="session")
def cases():
    return Path(__file__).parent / "cases"
