"""Commands whose files do not fit."""

import errno
import os
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.jcap_xl.actions.test_importing import BOOKINGS
from tests.jcap_xl.improvements import improved_book


@pytest.fixture
def files(jcap, tmp_path, monkeypatch):
    """Lists every file's contents, temporary ones included."""
    improved_book().save("a.xlsm")
    Path("b.csv").write_text(BOOKINGS)
    monkeypatch.setattr(sys, "dont_write_bytecode", False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return lambda: {path: path.is_file() and path.read_bytes() for path in tmp_path.rglob("*")}


@contextmanager
def capped(size):
    """As `ulimit -f` does."""
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize(
    "command",
    [
        "solve a.xlsm --out a.xlsm",
        "adopt a.xlsm --changes all",
        "save-scenario a.xlsm Base",
        "import a.xlsm b.csv --out a.xlsm",
        "upgrade a.xlsm --out new.xlsm",
        "new new.xlsm",
        "export a.xlsm model.lp",
        "export a.xlsm case.json",
    ],
)
def test_a_limit_on_file_size_gives_one_plain_line_and_changes_nothing(jcap, files, command):
    before = files()
    with capped(1000):
        result = jcap(*command.split(), status=2)
    assert result.out == "" and result.err.count("\n") == 1 and "limit on file size" in result.err
    assert sys.dont_write_bytecode
    assert files() == before


@pytest.mark.parametrize(
    "command", ["adopt a.xlsm --changes all", "import a.xlsm b.csv --out a.xlsm", "solve a.xlsm --out a.xlsm"]
)
def test_no_success_is_claimed_if_the_disk_fills_during_the_work(jcap, files, monkeypatch, command):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = files()
    monkeypatch.setattr(os, "fsync", full)
    result = jcap(*command.split(), status=2)
    assert "a.xlsm: The disk is full" in result.err and "Traceback" not in result.err
    assert not any(word in result.out + result.err for word in ("Adopted", "Imported", "Saved", "are safe"))
    assert files() == before


def test_printed_results_that_do_not_fit_are_a_failure(jcap, files, monkeypatch):
    with Path("out.txt").open("w", encoding="utf-8") as out, monkeypatch.context() as patch, capped(10):
        patch.setattr(sys, "stdout", out)
        assert "The printed output" in jcap("check", "a.xlsm", status=2).err
