"""Clicks that meet an out-of-date plan or a full disk."""

import errno
import os

import pytest

from jcap_xl import results
from jcap_xl.books import live
from tests.stand_ins.cells import input_cell


@pytest.mark.parametrize(("macro", "answers"), [("JcapSaveScenario", []), ("JcapCompare", ["1"])])
def test_the_last_solve_is_refused_once_an_input_has_changed(windows, macro, answers):
    windows.cell(*input_cell(windows.live, "Spot demand", "Mon mean")).Formula = 20.0
    windows.answers += answers
    windows.click(macro)
    assert "inputs have changed since the last solve" in windows.messages[0]
    assert results.scenario_names(windows.live) == []


def test_a_plan_that_fits_nowhere_is_not_said_to_be_safe(windows, monkeypatch, home):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(live, "_write_block", full)
    monkeypatch.setattr(os, "fsync", full)
    windows.click("JcapSolve")
    (message,) = windows.messages
    assert "The disk is full" in message and "could not be saved" in message
    assert "unexpected" not in message and not (home / "JCAP recovered").exists()
