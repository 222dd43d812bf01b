"""Long runs in the stand-in for Excel: the VBA's timer, the click, the worker and their files."""

import errno
import os
import signal
import stat
import subprocess
import sys
import threading
import time
from pathlib import Path

import pytest

import jcap_model
from jcap_model.solver.progress import Progress
from jcap_xl import actions, results
from jcap_xl.books.disk import FileBook
from jcap_xl.excel import background, hand_off, worker
from jcap_xl.excel.run_folder import KEPT_SECONDS, RunFolder
from tests.jcap_xl.excel.test_clicks import assert_restored, assert_results_kept, edit
from tests.jcap_xl.template.upgrading import RELEASED
from tests.stand_ins.cells import PROFIT, STATUS, banner, value_at
from tests.stand_ins.small_case import LARGE_SHIP_PROFIT, SMALL_SHIP_PROFIT

START_WORKER = background._start_worker


@pytest.fixture
def begin(monkeypatch):
    """Begins a solve that finds its plan at once, and searches on until it is stopped or let `finish`."""
    solve, finish = jcap_model.solve, threading.Event()

    def slowly(case, *, progress, **options):
        plan = solve(case, **options)
        try:
            while not finish.wait(0.01):
                progress(Progress("Solving", 7, plan.profit, 2 * plan.profit))
        except KeyboardInterrupt:
            pass
        return plan

    def begin(excel, macro="JcapSolve"):
        monkeypatch.setattr(hand_off, "IDLE_SECONDS", 0)
        monkeypatch.setattr(hand_off, "POLL_SECONDS", 0.02)
        edit(excel, "Spot demand", "Mon mean", 20.0)
        excel.press(macro)
        excel.wait_until(lambda: "7 s, profit 9,000, gap" in str(excel.app.StatusBar))

    monkeypatch.setattr(jcap_model, "solve", slowly)
    monkeypatch.setattr(hand_off, "interrupt_main", bool)  # The main thread here is the test's.
    begin.finish = finish.set
    yield begin
    finish.set()


def wait_for_the_end(excel):
    excel.wait_until(lambda: not excel.timers and not any(each.is_alive() for each in excel.workers))
    assert_restored(excel)


def the_run(home):
    return RunFolder(*(home / ".jcap-runs").iterdir())


def assert_told_of_the_plan(excel, home):
    (folder,) = (home / "JCAP recovered").iterdir()
    assert [str(folder) in message for message in excel.messages].count(True) == 1
    assert value_at(FileBook.open(folder / "JCAP recovered.xlsm"), *PROFIT) == SMALL_SHIP_PROFIT


def test_a_short_job_needs_no_second_call(excel, home):
    excel.click("JcapCheck")
    assert len(excel.commands) == len(excel.workers) == len(excel.messages) == 1
    assert os.name == "nt" or stat.S_IMODE((home / ".jcap-runs").stat().st_mode) == 0o700


def test_a_long_run_leaves_excel_alone_until_it_has_results(excel, begin, home):
    begin(excel)
    excel.calls.clear()
    excel.press("JcapSweep")
    assert "still working" in excel.messages[0] and len(excel.commands) == 1 and not excel.calls
    begin.finish()
    wait_for_the_end(excel)
    assert excel.cell(*PROFIT).Value == SMALL_SHIP_PROFIT and excel.app.ActiveSheet.Name == "Summary"
    assert excel.cell(*banner("Summary")).Value.startswith("Up to date")
    assert len(excel.messages) == 1 and not the_run(home).plans.exists()


@pytest.mark.parametrize(
    ("system", "change"),
    [("Mac", ("Spot demand", "Mon mean", 30.0)), ("Windows", ("Settings", "Confidence level ρ", 0.9))],
)
def test_stop_keeps_the_plan_and_an_edit_puts_it_out_of_date(excel, begin, change):
    begin(excel)
    excel.sheet("Spot demand").Activate()
    edit(excel, *change)
    excel.press("JcapStop")
    wait_for_the_end(excel)
    assert excel.cell(*PROFIT).Value == SMALL_SHIP_PROFIT
    assert excel.cell(*banner("Summary")).Value.startswith("OUT OF DATE")
    assert excel.app.ActiveSheet.Name == "Spot demand"
    assert excel.messages == [f"JCAP has finished. {excel.cell(*STATUS).Value}"]
    assert "Stopped early. Solved: profit 9,000" in excel.messages[0]


@pytest.mark.parametrize(
    ("system", "cell", "ends_on"),
    [("Windows", "B6", "Summary"), ("Windows", "B7", "Ports"), ("Mac", "B7", "Ports")],
)
def test_results_come_forward_only_if_the_analyst_has_not_moved(excel, begin, cell, ends_on):
    excel.sheet("Ports").Activate()
    excel.sheet("Ports").Range("B6").Select()
    begin(excel)
    excel.sheet("Ports").Range(cell).Select()
    begin.finish()
    wait_for_the_end(excel)
    assert excel.app.ActiveSheet.Name == ends_on


def test_after_stop_no_further_search_begins(windows, begin):
    begin(windows, "JcapRisk")
    windows.press("JcapStop")
    wait_for_the_end(windows)
    assert windows.cell(*PROFIT).Value == SMALL_SHIP_PROFIT
    assert windows.cell(*banner("Risk")).Value.startswith("No results")
    assert "stopped before it had finished" in windows.messages[0]


def test_an_action_that_knows_nothing_of_the_background_gets_it(windows, monkeypatch):
    def count(book, request):
        write = book.write
        while not request.is_stopped():
            request.progress("counting")
            time.sleep(0.01)
        write([])
        assert the_state() == "busy"
        results.write_status(book, "Counted.")
        return actions.Outcome()

    def the_state():
        return background.folder_of_this_click().state()

    monkeypatch.setattr(actions, "prices", count)
    monkeypatch.setattr(hand_off, "IDLE_SECONDS", 0)
    monkeypatch.setattr(hand_off, "interrupt_main", bool)
    windows.press("JcapPrices")
    windows.wait_until(lambda: "counting, " in str(windows.app.StatusBar))
    windows.press("JcapStop")
    wait_for_the_end(windows)
    assert windows.cell(*STATUS).Value == "Counted."


@pytest.mark.parametrize("ending", ["workbook closed", "Excel killed", "cell edited for an hour"])
def test_a_plan_that_no_workbook_takes_is_told_of_at_the_next_click(
    windows, begin, monkeypatch, home, ending
):
    begin(windows)
    if ending == "Excel killed":
        monkeypatch.setattr(hand_off, "_is_running", lambda _: False)
    elif ending == "workbook closed":
        windows.press("JcapWatch.AbandonRun")
        assert not windows.timers
    else:
        monkeypatch.setattr(hand_off, "LONGEST_WAIT_SECONDS", 0)
        begin.finish()
    windows.workers[0].join(60)
    wait_for_the_end(windows)
    assert_results_kept(windows)
    monkeypatch.setattr(hand_off, "IDLE_SECONDS", 600)
    windows.click("JcapCheck")
    windows.click("JcapCheck")
    assert_told_of_the_plan(windows, home)


def test_a_worker_that_dies_with_a_plan_is_noticed(windows, begin, monkeypatch, home):
    excel = windows

    def die(self):
        raise hand_off.Abandoned

    monkeypatch.setattr(worker, "DONE", "away")  # It has no last word.
    monkeypatch.setattr(hand_off.BackgroundLink, "_wait_for_turn", die)
    begin(excel)
    begin.finish()
    wait_for_the_end(excel)
    assert excel.messages[0].startswith("Python stopped before JCAP had finished")
    assert_told_of_the_plan(excel, home)
    assert_results_kept(excel)


def test_a_worker_that_cannot_start_is_noticed(excel, monkeypatch, home):
    monkeypatch.setattr(background, "_start_worker", START_WORKER)
    monkeypatch.setattr(background, "WORKER", [sys.executable, "-c", "import no_such_package"])
    excel.click("JcapSolve")
    assert len(excel.messages) == 1 and "Python stopped" in excel.messages[0]
    assert "no_such_package" in (home / ".jcap" / "last-click.log").read_text()


def test_with_no_room_for_the_state_the_click_does_the_work(windows, monkeypatch, home):
    open_file = Path.open

    def full(path, mode="r", *rest, **more):
        if path.name == "state" and mode != "r":
            raise OSError(errno.ENOSPC, "No space left on device")
        return open_file(path, mode, *rest, **more)

    monkeypatch.setattr(Path, "open", full)
    windows.click("JcapSolve")
    assert windows.cell(*PROFIT).Value == LARGE_SHIP_PROFIT
    assert not (windows.messages or windows.workers or windows.timers)
    assert not list((home / ".jcap-runs").iterdir())


def test_the_timer_follows_save_as(windows, begin):
    begin(windows)
    windows.workbook.name = "Li's plan.xlsm"
    windows.press("JcapWatch.RenewTimer")
    assert [macro for _, macro in windows.timers] == ["'Li''s plan.xlsm'!JcapWatch.PollRun"]
    begin.finish()
    wait_for_the_end(windows)
    assert windows.cell(*PROFIT).Value == SMALL_SHIP_PROFIT


def test_results_wait_while_a_protected_view_window_is_in_front(windows, begin, home):
    begin(windows)
    windows.in_protected_view = True
    begin.finish()
    windows.wait_until(lambda: the_run(home).state() == "ready")
    for _ in range(130):  # More than the VBA gives a worker that does not answer.
        windows.fire_timer()
    assert len(windows.timers) == len(windows.commands) == 1 and not the_run(home).closed.exists()
    windows.in_protected_view = False
    wait_for_the_end(windows)
    assert windows.cell(*PROFIT).Value == SMALL_SHIP_PROFIT and not windows.messages


@pytest.mark.parametrize("cure", ["JcapWatch.RenewTimer", "JcapCheck"], ids=["activation", "a click"])
def test_a_timer_that_excel_refused_is_set_again(windows, begin, cure):
    begin(windows)
    windows.refused = {"StatusBar"}
    for _ in range(3):
        time.sleep(2 * hand_off.POLL_SECONDS)
        windows.fire_timer()
    windows.refused = {"OnTime"}
    windows.fire_timer()
    assert not windows.timers
    windows.refused = set()
    windows.press(cure)
    begin.finish()
    wait_for_the_end(windows)
    assert windows.cell(*PROFIT).Value == SMALL_SHIP_PROFIT


def test_a_second_workbook_runs_and_stops_by_itself(open_in_excel, begin, monkeypatch):
    first = open_in_excel()
    begin(first)
    second = open_in_excel()
    begin(second)
    second.press("JcapStop")
    wait_for_the_end(second)
    assert second.cell(*PROFIT).Value == SMALL_SHIP_PROFIT and first.workers[0].is_alive()
    first.attach("Windows")
    begin.finish()
    wait_for_the_end(first)
    assert first.cell(*STATUS).Value.startswith("Solved") and not first.messages + second.messages


def test_a_released_workbook_keeps_its_blocking_click(open_in_excel, home):
    excel = open_in_excel(RELEASED)
    excel.press("JcapCheck")
    assert excel.cell(*STATUS).Value.startswith("The inputs have no faults")
    assert not excel.workers and not excel.timers and not (home / ".jcap-runs").exists()


def test_a_click_that_can_have_no_folder_does_the_work_itself(windows, home):
    (home / ".jcap-runs").symlink_to(home / "missing")
    windows.click("JcapSolve")
    assert windows.cell(*STATUS).Value.startswith("Solved") and not windows.workers


def test_old_runs_are_removed_and_an_unreadable_plan_is_told_of_once(windows, home):
    for name in ("1", "2"):
        RunFolder.named(name).create()
    RunFolder.named("2").plans.write_text("{")
    for name in ("1", "2"):
        os.utime(RunFolder.named(name).path, (0, time.time() - KEPT_SECONDS - 1))
    windows.click("JcapCheck")
    windows.click("JcapCheck")
    assert not RunFolder.named("1").path.exists()
    assert ["cannot be read" in message for message in windows.messages] == [True, False, False]


def test_stop_interrupts_a_stage_that_reports_nothing_and_only_once(windows, monkeypatch):
    monkeypatch.setattr(hand_off, "IDLE_SECONDS", 0)
    (folder := RunFolder.named("1")).create()
    folder.stop.touch()
    link, usual = (
        hand_off.BackgroundLink(folder, lambda: windows.book, time.monotonic()),
        signal.getsignal(signal.SIGINT),
    )
    try:
        with link.watching():
            with pytest.raises(KeyboardInterrupt):
                link.window().show_progress("pricing")
                for _ in range(6000):
                    time.sleep(0.01)
            link.window().show_progress("1 of 2")
            time.sleep(2 * hand_off.POLL_SECONDS)
    finally:
        signal.signal(signal.SIGINT, usual)


def test_the_end_of_a_process_is_seen():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as process:
        assert hand_off._is_running(process.pid)
        process.communicate(b"\n")
    assert not hand_off._is_running(process.pid)
