import io
from dataclasses import replace

import openpyxl
import pytest

import jcap_model
from jcap_model import Finding
from jcap_xl import results
from jcap_xl.results import layout
from jcap_xl.results.layout_types import RowMark
from jcap_xl.results.pages import chart_data
from tests.jcap_xl.books.disk.schema_check import findings
from tests.jcap_xl.results.analyses import paper_prices, paper_risks, paper_sweep
from tests.jcap_xl.results.books import (
    banner,
    chart_points,
    new_book,
    paper_plan,
    solved_book,
    stacked,
    table,
    words,
)

FINDINGS = [
    Finding(place="Lane A to B", cause="It is cheap.", cure="Check it.", is_warning=True),
    Finding(
        place='Bob\'s "calls", C7',
        cause="=SNI is no port.",
        cure="Type SIN.",
        sheet='Bob\'s "calls"',
        cell="C7",
    ),
]


@pytest.fixture(scope="module")
def book():
    book = solved_book()
    results.write_sweep(book, paper_sweep(), 0.5, 0.95)
    results.write_risk(book, paper_risks(), paper_plan().case)
    results.write_setups(book, jcap_model.search_setups(paper_plan(), weeks=5))
    results.write_prices(book, paper_prices(), paper_plan().case)
    results.write_comparison(
        book, jcap_model.compare(paper_plan(), paper_sweep().plans[0.95]), "Base", "Safe"
    )
    results.save_scenario(book, "Base", paper_plan())
    results.write_findings(book, FINDINGS)
    return book


def test_used_sheets_are_revealed_and_the_file_stays_valid(book, tmp_path):
    book.save(tmp_path / "used.xlsm")
    assert [str(error) for error in findings(tmp_path / "used.xlsm")] == []
    workbook = openpyxl.load_workbook(tmp_path / "used.xlsm", read_only=True)
    used = (
        sheet
        for sheet in layout.RESULT_SHEETS
        if sheet.name not in ("Import", "Partners", "Improve", "Boxes", "Tenders", "Cargo prices")
        and not sheet.name.startswith("Baseline")
    )
    assert {workbook[sheet.name].sheet_state for sheet in used} == {"visible"}
    assert {workbook[name].sheet_state for name in layout.WORKING_SHEETS} == {"hidden"}


def test_risk_has_a_row_and_a_point_for_each_level_and_a_histogram_of_one(book):
    rows = table(book, "Risk", layout.RISKS)
    assert [row["Mean profit ($)"] for row in rows] == pytest.approx([risk.mean for risk in paper_risks()])
    assert rows[0]["Hopeful worst tenth ($)"] == pytest.approx(paper_risks()[0].hopeful_worst_tenth)
    for point, risk in zip(chart_points(book, chart_data.RISK_CURVES), paper_risks(), strict=True):
        assert point[1:] == pytest.approx([risk.planned, risk.mean, risk.p5, risk.hopeful_mean])
    labels, weeks = zip(*chart_points(book, chart_data.HISTOGRAM), strict=True)
    assert sum(weeks) == 40
    assert len(set(labels)) == len(labels)
    assert "Weekly profit at ρ = 50%, over 40 weeks" in words(book, "Risk")


def test_prices_lists_lanes_legs_and_ports(book):
    prices = paper_prices()
    lanes, legs, ports = (table(book, "Prices", each) for each in layout.PRICES.tables)
    assert [lane["Lowest worth accepting"] for lane in lanes] == pytest.approx(
        list(prices.lanes.lowest_spot_rate)
    )
    assert [leg["One more slot"] for leg in legs] == pytest.approx(list(prices.legs.slot_value))
    assert [port["One empty box"] for port in ports] == pytest.approx(list(prices.ports.empty_value))


def test_prices_owns_up_to_values_that_were_not_confirmed(book):
    hurried = new_book()
    results.write_prices(hurried, replace(paper_prices(), exact=False), paper_plan().case)
    assert "estimates" in words(hurried, "Prices")
    assert "estimates" not in words(book, "Prices")


def test_compare_shows_profit_decisions_and_inputs(book):
    ((line, _, *amounts),) = stacked(book, "Compare", RowMark.TOTAL)
    assert (line, amounts) == ("Profit", pytest.approx([20_147_583.14, 13_056_257.99, -7_091_325.15]))
    rows = stacked(book, "Compare", RowMark.PLAIN)
    assert ["Route 1", "Ship type", "5000 TEU", "3000 TEU"] in rows
    assert rows[-1][0] == "Settings"
    assert rows[-1][2:] == [0.5, 0.95]


def test_checks_lists_problems_first_each_with_a_link(book):
    assert banner(book, "Checks").startswith("1 problem and 1 warning.")
    problem, warning = table(book, "Checks", layout.FINDINGS)
    assert (problem["Kind"], problem["Go to"], problem["Cause"]) == ("Problem", "C7", "=SNI is no port.")
    assert (warning["Kind"], warning["Go to"]) == ("Warning", None)
    sheet = openpyxl.load_workbook(io.BytesIO(book.to_bytes()), read_only=True)["Checks"]
    assert sheet["D6"].value == '=HYPERLINK("#\'Bob\'\'s ""calls""\'!C7","C7")'
    assert sheet["E6"].data_type != "f"
