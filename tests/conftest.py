import gc
import importlib.util
import multiprocessing
import os
import sys
from pathlib import Path

import pytest
from loky.backend.context import set_start_method

SHARED = Path(__file__).resolve().parents[2] / "shared"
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


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: not item.get_closest_marker("long"))


def pytest_collection_finish():
    """Every library is loaded by now, and the collector need not go through them again and again."""
    gc.freeze()
    gc.set_threshold(100_000, 50, 100)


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
