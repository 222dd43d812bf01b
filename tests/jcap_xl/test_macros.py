"""The shipped workbook's macros, run by LibreOffice, and the actions that older workbooks ask for."""

import errno
import io
import json
import re
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import psutil
import pytest

from benchmarks.generate import generate
from jcap_xl import macros, results
from jcap_xl.books.book import Block
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.inputs.schema import INPUT_SHEETS
from jcap_xl.results import layout
from jcap_xl.template.build import build_workbook
from tests.stand_ins import libreoffice
from tests.stand_ins.cells import PAPER_PROFITS, PROFIT, STATUS, banner, input_cell, text_of, type_in
from tests.stand_ins.libreoffice import noted, wait_for

pytestmark = pytest.mark.long

RELEASED = json.loads((Path(__file__).parents[1] / "released" / "surface.json").read_text(encoding="utf-8"))


@pytest.fixture
def open_document(needs, tmp_path):
    needs(libreoffice.is_installed(), "LibreOffice Calc and python3-uno")
    with libreoffice.libreoffice(tmp_path) as open_document:
        yield open_document


@pytest.fixture
def workbook(open_document, shipped):
    return open_document(shipped)


def numbers(workbook, sheet):
    return [round(cell, 2) for row in workbook.rows(sheet) for cell in row if isinstance(cell, float)]


def assert_is_the_papers_table(rows):
    """The sheet has a column for each level."""
    lines = [
        [round(cell, 2) if isinstance(cell, float) else cell for cell in row if cell != ""] for row in rows
    ]
    by_level = [line[-10:] for line in lines]
    assert list(PAPER_PROFITS) in by_level and list(PAPER_PROFITS.values()) in by_level
    assert [13650, 13075, 12540, 11975, 11395, 10765, 10035, 9220, 8170, 6630] in by_level
    decisions = {line[-11]: line[-10:] for line in lines if len(line) > 10}
    assert decisions["Route 1: ship type"] == 3 * ["5000 TEU"] + 3 * ["4000 TEU"] + 4 * ["3000 TEU"]
    assert decisions["Route 1: departure day"] == 9 * ["Sat"] + ["Fri"]
    assert decisions["Route 2: ship type"] == 10 * ["8000 TEU"]
    assert decisions["Route 2: departure day"] == 10 * ["Wed"]


def test_an_analysts_clicks_one_after_another(workbook, shipped, cases, tmp_path):
    """One story, since each step builds on the last and LibreOffice is slow to start."""
    original = FileBook.open(shipped)

    def setting(label):
        return workbook.cell(*input_cell(original, "Settings", label))

    def is_fresh(sheet):
        return workbook.active_sheet == sheet and workbook.cell(*banner(sheet)).String.startswith(
            "Up to date"
        )

    assert workbook.click("JcapSaveScenario", "0123") == [
        "Saved the scenario 0123. Save the workbook to keep it."
    ]
    assert any("0123" in row for row in workbook.rows("Scenarios"))

    setting("Confidence level ρ").String = "high"
    assert "Settings!" in workbook.click("JcapCheck")[0]
    assert workbook.active_sheet == "Checks" and "high" in text_of(workbook.rows("Checks"))
    assert workbook.cell(*PROFIT).Value == pytest.approx(PAPER_PROFITS[0.5], abs=0.01)
    assert workbook.cell(*banner("Summary")).String.startswith("OUT OF DATE")

    setting("Confidence level ρ").Value = 0.95
    setting("Weeks to simulate").Value = 10
    assert workbook.click("JcapSolve") == [] and is_fresh("Summary")
    assert workbook.cell(*PROFIT).Value == pytest.approx(PAPER_PROFITS[0.95], abs=0.01)
    assert "13,056,258" in workbook.cell(*STATUS).String
    assert any({"Route 1", "3000 TEU", "Fri"} <= set(row) for row in workbook.rows("Summary"))

    assert workbook.click("JcapCompare", "0123", "1") == [] and workbook.active_sheet == "Compare"
    assert round(PAPER_PROFITS[0.95] - PAPER_PROFITS[0.5], 2) in numbers(workbook, "Compare")

    assert workbook.click("JcapPrices") == [] and is_fresh("Prices")
    assert {3000, 8000} <= set(numbers(workbook, "Prices"))

    assert workbook.click("JcapSweep") == [] and is_fresh("Sweep")
    assert_is_the_papers_table(workbook.rows("Sweep"))

    assert workbook.click("JcapRisk") == [] and is_fresh("Risk")
    assert set(PAPER_PROFITS.values()) <= set(numbers(workbook, "Risk"))

    workbook.run_macro("JcapHelp")
    assert workbook.active_sheet == layout.START

    assert len(workbook.click("JcapClear")) == 1
    assert workbook.cell(*PROFIT).String == "" and not workbook.tab("Sweep").IsVisible
    assert setting("Confidence level ρ").Value == 0.95 and workbook.tab("Scenarios").IsVisible
    assert workbook.document.isAutomaticCalculationEnabled()

    totals = tmp_path / "totals.csv"
    totals.write_text("POL;POD;TEU per week\nSHA;NLRTM;100\n")
    workbook.click("JcapImport", str(cases / "imports" / "proforma.csv"), str(totals), "", "60%")
    assert workbook.active_sheet == "Import" and workbook.cell(*STATUS).String.startswith("Imported 11 of 11")
    assert workbook.rows("Contract demand")[4][:4] == ("SHA", "NLRTM", 12, 12)
    assert workbook.rows("Calls")[4][:5] == ("North", 1, "SHA", 1.5, 15.25)
    workbook.click("JcapUndoImport")
    assert workbook.rows("Contract demand")[4][:4] == ("SHA", "HKG", 120, 220)


def test_a_long_solve_shows_progress_lets_a_cell_be_edited_and_is_stopped(open_document, shipped, tmp_path):
    case = generate(ports=20, lanes=80)
    book, network = FileBook.open(shipped), FileBook(build_workbook(case))
    book.write([Block(each.sheet, 1, 1, network.read(each.sheet), 40, True) for each in INPUT_SHEETS])
    type_in(book, "Settings", "Time limit", 3000)
    type_in(book, "Settings", "Gap", 0)
    book.save(tmp_path / "long.xlsm")
    workbook = open_document(tmp_path / "long.xlsm")

    def start():
        workbook.press("JcapSolve")
        shown = r"JCAP: Solving, \d+ s, profit ([-\d,]+), gap [\d.]+%"
        wait_for(
            lambda: any(each.read_text().startswith("away") for each in tmp_path.glob(".jcap-runs/*/state")),
            "Excel",
        )
        profit = wait_for(lambda: re.match(shown, workbook.status_bar), "progress")[1]
        return float(profit.replace(",", "")), psutil.Process(*noted(tmp_path, "workers"))

    def has_ended(worker):
        with suppress(psutil.NoSuchProcess):
            return worker.status() == psutil.STATUS_ZOMBIE
        return True

    so_far, worker = start()
    workbook.cell(*input_cell(book, "Costs", "Storage cost")).Value = 99
    workbook.run_macro("JcapStop")
    assert workbook.wait_for_the_end() == [] and workbook.active_sheet == "Summary"
    wait_for(lambda: has_ended(worker), "the worker to end")
    assert workbook.cell(*STATUS).String.startswith("Stopped early. Solved")
    assert workbook.cell(*banner("Summary")).String.startswith("OUT OF DATE")
    stored = SimpleNamespace(
        sheet_names=lambda: [layout.PLANS],
        read=lambda sheet: [[cell or None for cell in row] for row in workbook.rows(sheet)],
    )
    plan = results.stored_plan(stored)  # Loading checks a plan against every rule.
    assert plan.case == read_inputs(book).case
    assert workbook.cell(*PROFIT).Value == pytest.approx(plan.profit) and plan.profit >= so_far - 1

    _, worker = start()
    workbook.close_as_the_analyst_does()
    wait_for(lambda: has_ended(worker), "the worker to end")
    assert len(list(tmp_path.glob(".jcap-runs/*/plans.json"))) == 1


@pytest.mark.parametrize("action", RELEASED["actions that VBA sends"])
def test_every_action_that_released_vba_sends_is_done(windows, action):
    windows.cell(*input_cell(windows.live, "Settings", "Sweep to")).Value = 0.5
    windows.cell(*input_cell(windows.live, "Settings", "Weeks to simulate")).Value = 2
    windows.cell(*STATUS).Value = "Nothing yet"
    windows.answers += {"save_scenario": ["Today"], "compare": ["1", "1"]}.get(action, [])
    macros.run(action)
    done = {
        "check": "The inputs have no faults",
        "clear": "Results cleared",
        "risk": "Simulated",
        "sweep": "Swept",
    }
    done |= {"solve": "Solved", "prices": "Priced", "save_scenario": "Saved", "compare": "Compared"}
    assert windows.cell(*STATUS).Value.startswith(done[action])


def test_a_log_that_cannot_be_flushed_does_not_fail_the_click(tmp_path, monkeypatch):
    class FullFile(io.FileIO):
        def write(self, data):
            raise OSError(errno.ENOSPC, "No space left on device")

    file, stderr = io.TextIOWrapper(FullFile(tmp_path / "log", "a"), "utf-8"), sys.stderr
    with monkeypatch.context() as patch:
        patch.setattr(Path, "open", lambda *_, **__: file)
        with macros._stderr_to(tmp_path / "log", is_new=False):
            print("A library's warning", file=sys.stderr)
    assert file.closed and sys.stderr is stderr
