"""Whole clicks in the stand-in for Excel: the VBA, the command it sends, and xlwings' own back ends."""

import json
import os
import shutil
import sys
from dataclasses import replace

import pytest

import jcap_model
from jcap_model import Plan, load_case
from jcap_xl import actions, macros, results
from jcap_xl.books import live
from jcap_xl.books.disk import FileBook
from jcap_xl.template.build import build_workbook
from tests.jcap_xl.template.upgrading import RELEASED
from tests.stand_ins.cells import PROFIT, STATUS, banner, input_cell, text_of, type_in, value_at
from tests.stand_ins.small_case import CASE, LARGE_SHIP_PROFIT, SMALL_SHIP_PROFIT, solved_book

AUTOMATIC, MANUAL = -4105, -4135


def edit(excel, sheet, label, value):
    excel.cell(*input_cell(excel.live, sheet, label)).Formula = value


def assert_restored(excel, calculation=AUTOMATIC):
    assert (excel.app.Calculation, excel.app.ScreenUpdating, excel.app.StatusBar) == (
        calculation,
        True,
        False,
    )


def assert_results_kept(excel):
    assert excel.cell(*PROFIT).Value == LARGE_SHIP_PROFIT
    assert_restored(excel)


def test_solve_after_an_edit(excel):
    edit(excel, "Spot demand", "Mon mean", 20.0)
    excel.click("JcapSolve")
    assert excel.messages == []
    assert excel.cell(*PROFIT).Value == SMALL_SHIP_PROFIT
    assert excel.cell(*banner("Summary")).Value.startswith("Up to date")
    assert excel.cell(*STATUS).Value.startswith("Solved: profit 9,000")
    assert excel.app.ActiveSheet.Name == "Summary"
    assert {"JCAP: solving", "JCAP: writing the results"} <= set(excel.statuses)
    assert {"=1+1", "0123", "1-2"} <= {cell for row in excel.live.read("Schedule") for cell in row}
    assert_restored(excel)


def test_baseline_asks_for_today_and_then_shows_its_sheet_and_the_actuals(open_in_excel):
    excel = open_in_excel()
    excel.click("JcapBaseline")
    assert "needs its current departure day and ship type" in excel.messages[0]
    excel.cell("Services", 5, 4).Formula, excel.cell("Services", 5, 5).Formula = "Tue", "Small"
    excel.click("JcapBaseline")
    assert len(excel.messages) == 1 and excel.app.ActiveSheet.Name == "Baseline"
    assert excel.cell("Baseline", 6, 2).Value == SMALL_SHIP_PROFIT and excel.sheet("Actuals").Visible
    assert_restored(excel)


def test_sweep_risk_and_prices_fill_their_sheets(open_in_excel):
    """On Mac, as test_macros.py has them on Windows and in LibreOffice."""
    excel = open_in_excel(system="Mac")
    edit(excel, "Settings", "Sweep step", 0.45)
    edit(excel, "Settings", "Weeks to simulate", 10.0)
    for sheet, figure in (("Sweep", LARGE_SHIP_PROFIT), ("Risk", LARGE_SHIP_PROFIT), ("Prices", "0123")):
        excel.click(f"Jcap{sheet}")
        assert excel.messages == [] and excel.app.ActiveSheet.Name == sheet
        assert excel.cell(*banner(sheet)).Value.startswith("Up to date")
        assert any(figure in row for row in excel.live.read(sheet))
    assert_restored(excel)


def test_manual_calculation_is_kept_and_formula_inputs_are_brought_up_to_date(excel):
    excel.sheet("Start").Range("Z1").Value = 70.0
    edit(excel, "Spot demand", "Mon mean", "=Start!Z1")
    excel.app.Calculation = MANUAL
    excel.sheet("Start").Range("Z1").Value = 20.0
    excel.click("JcapSolve")
    assert excel.cell(*PROFIT).Value == SMALL_SHIP_PROFIT
    assert_restored(excel, MANUAL)


def test_bad_input_names_its_cell(excel):
    edit(excel, "Freight rates", "Spot rate", "=NA()")
    address = excel.cell(*input_cell(excel.live, "Freight rates", "Spot rate")).Address.replace("$", "")
    excel.click("JcapSolve")
    assert f"Freight rates!{address}" in excel.messages[0] and "#N/A" in excel.messages[0]
    assert excel.app.ActiveSheet.Name == "Checks" and address in text_of(excel.live.read("Checks"))
    assert_results_kept(excel)


def test_an_infeasible_case_is_explained(windows):
    edit(windows, "Contract demand", "Mon", 230.0)
    windows.click("JcapSolve")
    assert windows.messages[0].startswith("No plan meets every rule.") and "30" in windows.messages[0]
    assert windows.cell(*banner("Summary")).Value.startswith("OUT OF DATE")
    assert_results_kept(windows)


@pytest.mark.parametrize("locked", ["sheet", "structure"])
def test_protection_is_reported_before_any_solving(excel, locked):
    if locked == "sheet":
        excel.sheet("Lanes").Protect()
    else:
        excel.app.ActiveWorkbook.Protect("", True)
    excel.click("JcapSolve")
    assert "protected" in excel.messages[0] and "Review" in excel.messages[0]
    assert "JCAP: solving" not in excel.statuses
    assert_results_kept(excel)


def test_an_unexpected_error_is_shown_plainly_and_logged(excel, monkeypatch, home):
    monkeypatch.setattr(jcap_model, "solve", lambda *_, **__: 1 / 0)
    excel.click("JcapSolve")
    log = home / ".jcap" / "last-click.log"
    assert "ZeroDivisionError" in excel.messages[0] and str(log) in excel.messages[0]
    assert "Traceback" in log.read_text() and "Traceback" not in excel.messages[0]
    assert_results_kept(excel)


def test_a_plan_that_cannot_be_written_is_saved_elsewhere(excel, monkeypatch, home):
    write_block = live._write_block

    def fail_half_way(sheet, block):
        if block.sheet == "Lanes" and block.clear_below:
            raise OSError("Excel is busy")
        write_block(sheet, block)

    monkeypatch.setattr(live, "_write_block", fail_half_way)
    edit(excel, "Spot demand", "Mon mean", 20.0)
    excel.click("JcapSolve")
    (folder,) = (home / "JCAP recovered").iterdir()
    assert "Excel is busy" in excel.messages[0] and str(folder) in excel.messages[0]
    plan = Plan.from_dict(load_case(folder / "case.json"), json.loads((folder / "plan-0.5.json").read_text()))
    assert (
        plan.profit == value_at(FileBook.open(folder / "JCAP recovered.xlsm"), *PROFIT) == SMALL_SHIP_PROFIT
    )
    for sheet in ("Summary", "Lanes", "Empties"):
        assert excel.cell(*banner(sheet)).Value.startswith("INCOMPLETE")
    assert_restored(excel)


def test_a_broken_link_to_excel_reaches_the_addins_error_box(windows, monkeypatch):
    monkeypatch.setattr("xlwings.Book.caller", lambda: {}["plan.xlsm"])
    windows.click("JcapSolve")
    assert windows.messages[0].startswith("JCAP could not work with Excel")
    assert_results_kept(windows)


def test_a_message_that_excel_will_not_show_reaches_it_too(windows, monkeypatch):
    monkeypatch.setattr("xlwings.App.alert", lambda *_, **__: 1 / 0)
    windows.sheet("Lanes").Protect()
    windows.click("JcapSolve")
    assert windows.messages[0].startswith("Sheet Lanes: It is protected")


def test_nothing_reaches_stderr_which_mac_would_show_as_an_error(excel, monkeypatch, capfd, home):
    def noisy(book, run):
        print("from Python", file=sys.stderr, flush=True)
        os.write(2, b"from a library")
        return actions.Outcome()

    monkeypatch.setattr(actions, "solve", noisy)
    excel.click("JcapSolve")
    assert capfd.readouterr().err == ""
    assert (home / ".jcap" / "last-click.log").read_text() == "from Python\nfrom a library"


@pytest.mark.skipif(os.name == "nt", reason="on Windows the VBA waits, and needs no lock")
def test_a_second_click_on_mac_does_not_join_the_first(open_in_excel, monkeypatch):
    excel = open_in_excel(system="Mac")

    def click_again(book, run):
        macros.run("clear")
        return actions.Outcome()

    monkeypatch.setattr(actions, "solve", click_again)
    excel.click("JcapSolve")
    assert len(excel.messages) == 1 and "still working" in excel.messages[0]
    assert_results_kept(excel)


def test_a_button_of_a_newer_release_says_so(windows):
    macros.run("reflag")
    assert "Upgrade JCAP" in windows.messages[0]


def test_check_says_when_all_is_well(excel):
    excel.click("JcapCheck")
    assert excel.messages == ["The inputs have no faults, and no warnings."]


def test_clear_asks_first(excel):
    excel.answers += ["No", "Yes"]
    excel.click("JcapClear")
    assert_results_kept(excel)
    excel.click("JcapClear")
    assert excel.cell(*PROFIT).Value is None and results.stored_plan(excel.live) is None


def test_a_scenario_name_is_only_ever_text(excel):
    name = '=Åsa\'s "plan"; 50% & more'
    excel.answers += [name]
    excel.click("JcapSaveScenario")
    assert results.scenario_names(excel.live) == [name]
    assert any(name in row for row in excel.live.read("Scenarios"))
    assert "Åsa" not in excel.commands[0]


@pytest.mark.parametrize("answers", [[""], ["BASE", "No"]], ids=["cancel", "keep"])
def test_a_scenario_is_not_replaced_unasked(windows, answers):
    smaller = jcap_model.solve(replace(CASE, ship_types=CASE.ship_types[:1]))
    results.save_scenario(windows.live, "Base", smaller)
    windows.answers += answers
    windows.click("JcapSaveScenario")
    assert results.scenario_names(windows.live) == ["Base"]
    assert results.load_scenario(windows.live, "Base").profit == SMALL_SHIP_PROFIT


def test_compare_with_another_analysts_workbook(excel, tmp_path):
    theirs = solved_book()
    type_in(theirs, "Spot demand", "Mon mean", 20)
    actions.solve(theirs)
    theirs.save(tmp_path / "From Li.xlsm")
    excel.picked_file = str(tmp_path / "From Li.xlsm")
    excel.click("JcapCompare")  # Both suggestions are accepted.
    assert excel.messages == [] and excel.app.ActiveSheet.Name == "Compare"
    shown = text_of(excel.live.read("Compare"))
    assert "From Li.xlsm" in shown and f"Profit {SMALL_SHIP_PROFIT}.0 {LARGE_SHIP_PROFIT}.0" in shown


@pytest.mark.parametrize(
    ("answer", "picked", "words"),
    [
        ("", False, None),
        ("2", False, None),
        ("7", False, "no plan 7"),
        ("2", "https://example.invalid/Plan.xlsm", "Download a copy"),
        ("2", __file__, "test_clicks.py"),
    ],
    ids=["cancel", "no file", "unknown", "online", "not a workbook"],
)
def test_compare_without_a_second_plan(windows, answer, picked, words):
    windows.answers.append(answer)
    windows.picked_file = picked
    windows.click("JcapCompare")
    assert [words in message for message in windows.messages] == ([True] if words else [])
    assert "unexpected" not in "".join(windows.messages) and windows.app.ActiveSheet.Name != "Compare"


def test_calls_to_excel_do_not_grow_with_the_rows(open_in_excel, tmp_path):
    def with_ports(count):
        ports = [replace(CASE.ports[0], port=f"P{number}") for number in range(count)]
        calls = [
            replace(CASE.services[0].calls[0], port=port.port, dwell_days=0, sailing_days=7) for port in ports
        ]
        lane = replace(CASE.lanes[0], contract=(1, 0, 0, 0, 0, 0, 0), contract_rate=900, spot_rate=900)
        lanes = [replace(lane, origin=a.port, destination=b.port) for a in ports for b in ports if a is not b]
        service = replace(
            CASE.services[0], calls=tuple(calls), departure_days=("Tue",), ship_types=("Large",)
        )
        settings = replace(CASE.settings, max_transshipments=0)
        return replace(CASE, settings=settings, ports=tuple(ports), services=(service,), lanes=tuple(lanes))

    counts = {}
    for ports in (2, 6):
        path = tmp_path / f"{ports}.xlsm"
        path.write_bytes(build_workbook(with_ports(ports)))
        excel = open_in_excel(path)
        excel.click("JcapSolve")
        counts[ports] = [call for call in excel.calls if call != "StatusBar="]
        assert excel.messages == [] and len(results.stored_plan(excel.live).lanes) == ports * (ports - 1)
    assert counts[6] == counts[2]


def test_upgrade_writes_a_new_file_beside_the_one_picked(excel, tmp_path):
    excel.picked_file = shutil.copy(RELEASED, tmp_path / "Åsa.xlsm").as_posix()
    (tmp_path / "Åsa upgraded.xlsm").write_text("taken")
    excel.click("JcapUpgrade")
    assert "Åsa upgraded 2.xlsm" in excel.messages[0]
    assert results.scenario_names(FileBook.open(tmp_path / "Åsa upgraded 2.xlsm")) == ["Cautious"]
    assert (tmp_path / "Åsa.xlsm").read_bytes() == RELEASED.read_bytes()


def test_set_ups_then_adopt_then_undo(windows):
    excel = windows
    edit(excel, "Settings", "Weeks to simulate", 10.0)
    excel.click("JcapSetups")
    assert excel.messages == [] and excel.app.ActiveSheet.Name == "Set-ups"
    pinned = excel.cell(*input_cell(excel.live, "Services", "Allowed ship types"))
    excel.answers += ["1"]
    excel.click("JcapAdopt")
    assert pinned.Value == "Large" and excel.cell(*banner("Summary")).Value.startswith("OUT OF DATE")
    excel.click("JcapUndoAdopt")
    assert not pinned.Value and excel.cell(*banner("Summary")).Value.startswith("Up to date")
    assert_restored(excel)
