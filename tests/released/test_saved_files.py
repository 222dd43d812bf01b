"""What release e7be63d saved must open whole, and give the same figures."""

import json
import shutil
from pathlib import Path

import pytest

import jcap_model
from jcap_xl import results
from jcap_xl.books.disk import FileBook
from jcap_xl.cli import main
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from tests.stand_ins import libreoffice
from tests.stand_ins.cells import PAPER_PROFITS, banner, input_cell, value_at

pytestmark = pytest.mark.long

HERE = Path(__file__).parent
WORKBOOK = HERE / "workbook.xlsm"
PROFIT = ("Summary", 20, 3)
STAMPED = ("Summary", "Schedule", "Capacity", "Allocation", "Lanes", "Empties", "Sweep", "Risk", "Prices")


def cents(amount):
    return pytest.approx(amount, abs=0.01)


def saved_json(name):
    return json.loads((HERE / name).read_text(encoding="utf-8"))


def test_the_case_keeps_every_optional_field():
    case = jcap_model.load_case(HERE / "case.json")
    assert jcap_model.case_to_dict(case) | {"format": 1} == saved_json("case.json")


def test_the_plan_opens_and_is_still_the_optimum():
    case, saved = jcap_model.load_case(HERE / "case.json"), saved_json("plan.json")
    plan = jcap_model.Plan.from_dict(case, saved)
    assert plan.profit == cents(saved["profit"]) and plan.status == "optimal"
    assert sum(flow.teu for flow in plan.flows) == sum(flow["teu"] for flow in saved["flows"])
    assert jcap_model.solve(case, gap=0).profit == cents(saved["profit"])


def test_the_workbook_reads_whole():
    book = FileBook.open(WORKBOOK)
    assert read_inputs(book).case == paper_case()
    assert results.stored_plan(book).profit == cents(PAPER_PROFITS[0.5])
    swept = {plan.confidence: plan.profit for plan in results.stored_sweep_plans(book)}
    assert swept == cents(PAPER_PROFITS)
    assert results.scenario_names(book) == ["Cautious"]
    assert results.load_scenario(book, "Cautious").profit == cents(PAPER_PROFITS[0.95])


def test_solving_the_workbook_again_outdates_nothing_and_keeps_the_analysts_cells(tmp_path):
    path = shutil.copy(WORKBOOK, tmp_path)
    assert main(["solve", path, "--out", path]) == 0
    before, after = FileBook.open(WORKBOOK), FileBook.open(Path(path))
    assert value_at(after, *PROFIT) == cents(PAPER_PROFITS[0.5])
    assert [sheet for sheet in STAMPED if not value_at(after, *banner(sheet)).startswith("Up to date")] == []
    for sheet in ("Board paper", "Freight rates", "Scenarios"):
        assert after.read(sheet) == before.read(sheet)


def test_the_old_workbooks_own_macros_run(needs, tmp_path):
    needs(libreoffice.is_installed(), "LibreOffice Calc and python3-uno")
    with libreoffice.libreoffice(tmp_path) as open_document:
        workbook = open_document(WORKBOOK)

        def fresh():
            return {
                sheet for sheet in STAMPED if workbook.cell(*banner(sheet)).String.startswith("Up to date")
            }

        workbook.document.calculateAll()
        assert fresh() == set(STAMPED)
        workbook.cell(*input_cell(FileBook.open(WORKBOOK), "Settings", "Confidence level ρ")).Value = 0.9
        assert fresh() == {"Sweep"}

        workbook.click("JcapSolve")
        assert workbook.active_sheet == "Summary" and fresh() == set(STAMPED) - {"Risk", "Prices"}
        assert workbook.cell(*PROFIT).Value == cents(PAPER_PROFITS[0.9])
        assert workbook.cell("Board paper", 6, 2).Value == cents(PAPER_PROFITS[0.9])
        assert workbook.cell("Freight rates", 5, 3).Formula == "=D5*1.25"

        workbook.click("JcapCompare", "Cautious", "1")
        change = cents(PAPER_PROFITS[0.9] - PAPER_PROFITS[0.95])
        assert any(cell == change for row in workbook.rows("Compare") for cell in row)
