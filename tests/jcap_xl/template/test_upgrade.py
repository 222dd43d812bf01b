import io
import subprocess
from dataclasses import replace

import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table

from jcap_model import InputError
from jcap_xl import actions, results
from jcap_xl.books.book import Block, Formula, by_row_column
from jcap_xl.books.disk import FileBook
from jcap_xl.books.disk.sheet_objects import SheetObjects
from jcap_xl.cli import main
from jcap_xl.inputs import schema
from jcap_xl.inputs.paper import FITTED_NOTE, paper_case
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.results import layout
from jcap_xl.results.page import Page
from jcap_xl.template import manifest
from jcap_xl.template.build import build_workbook
from jcap_xl.template.upgrade import upgraded
from tests.jcap_xl.results.books import banner, cell, figure, paper_plan, words
from tests.jcap_xl.template.upgrading import (
    RELEASED,
    edited,
    forget,
    grow,
    loaded,
    picture,
    released,
    schema_errors,
)
from tests.jcap_xl.workbooks import workbook_of
from tests.stand_ins import libreoffice
from tests.stand_ins.cells import find, input_cell, type_in

STAMPED = ("Start", "Summary", "Lanes", "Sweep", "Risk", "Prices")
LIMITS = ("Max transit days", "Max transshipments", "Shortfall penalty")


@pytest.fixture
def grown(monkeypatch, tmp_path):
    grow(monkeypatch, tmp_path)


def fresh(book):
    return {sheet for sheet in STAMPED if banner(book, sheet).startswith("Up to date")}


def fittings(book, sheet):
    return sorted(sorted(item.keys) for item in SheetObjects(book, sheet).items)


def refusal(book):
    with pytest.raises(InputError) as caught:
        upgraded(book)
    return str(caught.value)


def without_limits(workbook):
    """Freight rates and Settings as an earlier JCAP might have made them."""
    rates = workbook["Freight rates"]
    rates.delete_cols(5, 3)
    rates.data_validations.dataValidation, rates.auto_filter.ref = [], "A4:E16"
    settings = workbook["Settings"]
    settings.delete_rows(find(list(settings.values), "Risk")[0], 3)
    del workbook["Spot history"]


def test_the_command_keeps_every_cell_result_and_scenario(tmp_path, capsys):
    out = tmp_path / "new.xlsm"
    assert main(["upgrade", str(RELEASED), "--out", str(out)]) == 0
    assert str(out) in capsys.readouterr().out
    old, new = released(), FileBook.open(out)
    for sheet in set(old.tabs) - {layout.START, layout.STATE, layout.SNAPSHOT}:
        cells = by_row_column(old.read(sheet))
        cells.pop((2, 1), None)  # An input sheet's line of help is JCAP's.
        assert cells.items() <= by_row_column(new.read(sheet)).items(), sheet
    assert new.package[new.part("Board paper")] == old.package[old.part("Board paper")]
    assert fresh(new) == set(STAMPED) and read_inputs(new).case == paper_case()
    assert results.load_scenario(new, "Cautious") == results.load_scenario(old, "Cautious")
    workbook = loaded(new)
    assert workbook["Freight rates"]["C5"].value == "=D5*1.25" and workbook["Freight rates"]["C5"].comment
    assert "WeeksAYear" in workbook.defined_names and len(workbook["Board paper"]._charts) == 1
    assert b"jcapUpgrade" in new.package["customUI/customUI.xml"]
    assert schema_errors(new, tmp_path) == set()


@pytest.mark.parametrize("out", ["old.xlsm", "new.xlsx"])
def test_the_command_neither_replaces_the_original_nor_drops_macros(tmp_path, out):
    (tmp_path / "old.xlsm").write_bytes(RELEASED.read_bytes())
    assert main(["upgrade", str(tmp_path / "old.xlsm"), "--out", str(tmp_path / out)]) == 2
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [RELEASED.read_bytes()]


def test_a_grown_template_arrives_whole_and_a_second_upgrade_adds_nothing(grown, tmp_path):
    book, template = upgraded(released()), FileBook(build_workbook(paper_case()))
    again = upgraded(book)
    for each in (book, again):
        for sheet in (layout.START, *(sheet.name for sheet in layout.RESULT_SHEETS)):
            assert fittings(each, sheet) == fittings(template, sheet), sheet
        assert [name for name in each.tabs if name != "Board paper"] == list(template.tabs)
        assert fresh(each) == set(STAMPED) and banner(each, "Atlas") == "No results yet. Click Solve."
    assert again.package["xl/styles.xml"] == book.package["xl/styles.xml"]
    assert "Just reading" not in words(book, "Start") and "Three steps" in words(book, "Start")
    workbook = loaded(book)
    assert workbook["Start"]["B27"].hyperlink.target == "https://example.org/guide"
    heading = workbook["Lanes"].cell(layout.LANE_RESULTS.row, layout.LANE_RESULTS.last_column)
    assert (heading.value, heading.fill.fgColor.rgb) == ("Later", "FF17365D")
    assert workbook["Lanes"].print_title_rows and "JCAP_Later" in workbook.defined_names
    assert workbook["JCAP later"].sheet_state == "hidden"
    assert [len(workbook["Atlas"]._images), len(workbook["Atlas"]._charts)] == [1, 1]
    assert workbook["Summary"]._charts[0].series[1].val.numRef.numCache.pt
    assert schema_errors(book, tmp_path) == set()


def test_new_inputs_come_after_all_that_the_analyst_has(grown, tmp_path, needs):
    def edit(workbook):
        without_limits(workbook)
        workbook["Freight rates"].insert_rows(1, 2)
        workbook["Freight rates"].auto_filter.ref = "A6:E18"
        workbook["Freight rates"]["G8"] = '=""'
        workbook["Freight rates"]["F6"] = "Comment"
        workbook["Freight rates"]["C7"] = read_inputs(released()).case.lanes[0].spot_rate
        workbook["Freight rates"].title = "Table 4"
        workbook["Settings"]["A40"] = "Checked by Åsa"

    old = edited(edit)
    old.write([Block("Table 4", 8, 7, [[Formula('=""', "")]])])
    book = upgraded(old)
    workbook = loaded(book)
    rates, settings = workbook["Table 4"], workbook["Settings"]
    assert [each.value.split("\n")[0] for each in rates[6][7:10]] == list(LIMITS)
    fold = rates.column_dimensions["H"]
    assert (fold.outlineLevel, fold.hidden, fold.number_format) == (1, True, "0.0000")
    assert any("H5000" in rule and rule.type == "decimal" for rule in rates.data_validations.dataValidation)
    assert rates.auto_filter.ref == f"A6:{rates.cell(18, rates.max_column).coordinate}"
    row = input_cell(book, "Settings", "Weeks to simulate")[1]
    assert row > 40 and [each.value for each in settings[row - 1][:1] + settings[row][1:2]] == ["Risk", 1000]
    assert any(f"B{row}" in rule for rule in settings.data_validations.dataValidation)
    assert "Spot history" in book.tabs and workbook["Start"]["B26"].hyperlink.location == "'Table 4'!A1"
    assert read_inputs(book).case == paper_case() and fresh(book) == set(STAMPED)
    assert schema_errors(book, tmp_path) <= schema_errors(old, tmp_path)

    needs(libreoffice.is_installed(), "LibreOffice Calc and python3-uno")
    book.save(tmp_path / "new.xlsm")
    with libreoffice.libreoffice(tmp_path) as open_document:
        document = open_document(tmp_path / "new.xlsm")
        document.document.calculateAll()
        assert document.cell("Summary", 3, 2).String.startswith("Up to date")
        document.cell("Table 4", 7, 8).Value = 30
        assert document.cell("Summary", 3, 2).String.startswith("OUT OF DATE")


def as_table(beside):
    def edit(workbook):
        without_limits(workbook)
        rates = workbook["Freight rates"]
        rates["C5"], rates["F4"], rates.auto_filter.ref = paper_case().lanes[0].spot_rate, beside, None
        rates.add_table(Table(displayName="Rates", ref="A4:E16"))

    return forget(edited(edit), *(["Freight rates", label] for label in LIMITS))


def test_an_excel_table_grows_so_that_sorting_keeps_rows_together():
    rates = loaded(upgraded(as_table("Comment")))["Freight rates"]
    table = rates.tables["Rates"]
    assert table.ref == table.autoFilter.ref == f"A4:{rates.cell(16, rates.max_column).coordinate}"
    assert table.column_names[5:] == [each.value for each in rates[4][5:]]
    assert "Excel table cannot grow over F4" in refusal(as_table(2026))


def test_a_grid_of_the_papers_stays_a_grid():
    def edit(workbook):
        rates, case = workbook["Freight rates"], paper_case()
        rates.delete_rows(1, 20)
        ports = [port.port for port in case.ports]
        cells = {
            (lane.origin, lane.destination): f"{lane.spot_rate}/{lane.contract_rate}" for lane in case.lanes
        }
        for at, row in enumerate(
            [["Origin", *ports], *([a, *(cells.get((a, b)) for b in ports)] for a in ports)], 1
        ):
            for column, value in enumerate(row, 1):
                rates.cell(at, column, value)

    old = edited(edit)
    book = upgraded(old)
    assert book.read("Freight rates") == old.read("Freight rates") and read_inputs(book).case == paper_case()


def test_a_workbook_with_a_fault_upgrades_and_takes_no_value_from_the_example():
    def edit(workbook):
        workbook["Ship types"]["B5"] = "big"
        workbook["Settings"].delete_rows(find(list(workbook["Settings"].values), "Case name")[0])

    book = upgraded(edited(edit))
    assert cell(book, *input_cell(book, "Settings", "Case name")) is None and fresh(book) == set()


def test_stale_results_stay_stale():
    book = released()
    type_in(book, "Settings", "Confidence level ρ", 0.9)
    assert fresh(upgraded(book)) == {"Sweep"}


def test_a_misspelt_heading_or_sheet_is_never_hidden_by_a_new_one():
    book = released()
    book.write([Block("Freight rates", 4, 5, [["Max transt"], [30]])])
    assert '"Max transt" is it' in refusal(book)
    assert "no sheet named Spot demand" in refusal(
        edited(lambda w: setattr(w["Spot demand"], "title", "Maybe"))
    )


def test_the_analysts_work_on_jcaps_sheets_is_kept(tmp_path):
    def edit(workbook):
        for name in ("Start", "Capacity"):
            sheet, chart = workbook[name], BarChart()
            sheet["AZ7"], sheet["AZ7"].font = "=1+1", Font(name="Georgia")
            sheet["B2"].comment = Comment("Ask Åsa", "Per")
            chart.add_data(Reference(workbook["Lanes"], 4, 7, 4, 12))
            sheet.add_chart(chart, "BA9")
            sheet.add_image(Image(picture("red")), "BA30")
            sheet.conditional_formatting.add("C22:C30", FormulaRule(["C22>7"], font=Font(bold=True)))
            sheet.merge_cells("AZ2:BA2")
        workbook["Capacity"].protection.sheet = workbook["Ports"].protection.sheet = True

    old = edited(edit)
    book, template = upgraded(old), FileBook(workbook_of(paper_case()))
    workbook, original = loaded(book), loaded(template)
    for name in ("Start", "Capacity"):
        sheet, ours = workbook[name], original[name]
        assert (sheet["AZ7"].value, sheet["AZ7"].font.name, sheet["B2"].comment.text) == (
            "=1+1",
            "Georgia",
            "Ask Åsa",
        )
        assert [len(sheet._charts), len(sheet._images)] == [len(ours._charts) + 1, len(ours._images) + 1]
        assert len(fittings(book, name)) == len(fittings(template, name)) + 4
    assert book.is_protected("Capacity") and book.is_protected("Ports")
    assert schema_errors(book, tmp_path) <= schema_errors(old, tmp_path)


def test_all_that_is_in_the_way_is_named_at_once(grown):
    book = released()
    mine = [("Lanes", 9, layout.LANES.width), ("Start", 26, 2)]
    book.write([Block(*spot, [["mine"]]) for spot in mine])
    said = refusal(book)
    assert "Sheet Lanes: JCAP now needs" in said and "needs B26" in said


def test_solving_an_old_workbook_never_writes_over_cells_beside_a_table_that_grew(grown):
    book, spot = released(), ("Lanes", 9, layout.LANES.width)
    book.write([Block(*spot, [["mine"]])])
    with pytest.raises(InputError, match="Sheet Lanes: JCAP now needs"):
        actions.solve(book)
    assert cell(book, *spot) == "mine"
    book.write([Page(layout.LANES).block(), Block(*spot, [[7]])])  # As a solve writes it.
    assert cell(upgraded(book), *spot) == 7


def test_a_workbook_of_input_sheets_alone_gets_all_the_rest(tmp_path):
    workbook, file = loaded(FileBook(workbook_of(paper_case()))), io.BytesIO()
    for name in set(workbook.sheetnames) - {sheet.sheet for sheet in schema.INPUT_SHEETS}:
        del workbook[name]
    workbook.defined_names.clear()
    workbook.create_sheet("Mine", 3)
    workbook.save(file)
    book, template = upgraded(FileBook(file.getvalue())), FileBook(workbook_of(paper_case()))
    assert book.has_macros and set(book.names()) == set(template.names())
    assert words(book, "Start") == words(template, "Start").replace(f" {FITTED_NOTE}", "")
    assert fittings(book, "Start") == fittings(template, "Start")
    results.write_plan(book, paper_plan())
    assert figure(book, "Profit") == pytest.approx(paper_plan().profit)
    assert schema_errors(book, tmp_path) <= schema_errors(FileBook(file.getvalue()), tmp_path)


def test_a_workbook_saved_by_libreoffice_gets_no_second_button_chart_or_rule(needs, tmp_path):
    needs(libreoffice.is_installed(), "LibreOffice Calc and python3-uno")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--convert-to", "xlsm:Calc MS Excel 2007 VBA XML", "--outdir", tmp_path, RELEASED]
    subprocess.run(["soffice", profile, "--headless", *convert], check=True, capture_output=True)
    old = FileBook.open(tmp_path / RELEASED.name)
    book, template = upgraded(old), FileBook(workbook_of(paper_case()))
    for sheet in (layout.START, *(sheet.name for sheet in layout.RESULT_SHEETS)):
        assert fittings(book, sheet) == fittings(template, sheet), sheet
    assert fresh(book) == set(STAMPED)
    assert schema_errors(book, tmp_path) <= schema_errors(old, tmp_path)


def test_a_newer_workbook_or_a_strangers_is_refused():
    book = FileBook(workbook_of(paper_case()))
    known = manifest.manifest_of(book)
    book.write([replace(known, features=known.features | {"0badc0de"}).block()])
    assert "newer release" in refusal(book)
    assert "none of JCAP's" in refusal(edited(lambda w: [w.remove(s) for s in w if s.title != "Board paper"]))
