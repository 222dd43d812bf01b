import io
import re
import sys
import zipfile
from pathlib import Path

import openpyxl
import pytest

from jcap_model import load_case, solve
from jcap_model.case.fields import Kind
from jcap_xl import results
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs import schema
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.results import layout
from jcap_xl.results.freshness.checksums import TOLERANCE
from jcap_xl.template.build import build_workbook
from tests.jcap_xl.books.disk.schema_check import findings
from tests.jcap_xl.results.books import banner, new_book, paper_plan, words
from workbook.build import WORKBOOK, shipped_workbook

# openpyxl does not know solid data bars.
pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")

EXCEL_2016_FUNCTIONS = {
    "ABS", "AND", "ASINH", "COLUMN", "COLUMNS", "COUNT", "COUNTA", "COUNTBLANK", "COUNTIF", "EXP",
    "HYPERLINK", "IF", "IFERROR", "INDEX", "ISNA", "ISNUMBER", "ISTEXT", "LEFT", "MATCH", "MAX", "MID",
    "MIN", "MOD", "N", "OFFSET", "OR", "RIGHT", "ROW", "ROWS", "SUMPRODUCT", "VALUE", "_xlfn.SHEET",
}  # fmt: skip


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        return {name: package.read(name) for name in package.namelist()}


def alike(*contents):
    """But for the last digits of the checksums, as processors round `exp` and `asinh` differently."""
    one, other = (re.split(rb"(?<=,1\)\)-1\)-)([\d.]+)", content) for content in contents)
    sums, other_sums = ([float(text) for text in pieces[1::2]] for pieces in (one, other))
    return one[::2] == other[::2] and sums == pytest.approx(other_sums, abs=10 * TOLERANCE)


@pytest.fixture(scope="module")
def shipped():
    return openpyxl.load_workbook(WORKBOOK)


def test_the_shipped_workbook_is_what_the_sources_build():
    files = WORKBOOK.read_bytes(), shipped_workbook()
    # The stored plan is compressed, and zlib's builds differ in their bytes.
    committed, built = (
        {name: data for name, data in parts(file).items() if b'{"format"' not in data} for file in files
    )
    stale = [name for name in committed | built if not alike(committed.get(name, b""), built.get(name, b""))]
    assert not stale, "run: python workbook/build.py"
    assert len(committed) == len(parts(files[0])) - 1
    assert results.stored_plan(FileBook(files[0])) == paper_plan()


def test_the_shipped_plan_is_optimal():
    proof = solve(paper_case())
    assert proof.status == paper_plan().status == "optimal"
    assert paper_plan().profit == pytest.approx(proof.bound, abs=0.01)


def test_the_shipped_workbook_holds_the_papers_case_solved(cases):
    book = FileBook.open(WORKBOOK)
    assert read_inputs(book).case == paper_case() == load_case(cases / "paper.json")
    assert all(banner(book, sheet).startswith("Up to date.") for sheet in ("Start", "Summary", "Empties"))


def test_building_twice_gives_the_same_bytes():
    assert build_workbook(paper_case()) == build_workbook(paper_case())


def test_the_shipped_xml_is_valid():
    assert [str(error) for error in findings(WORKBOOK)] == []


def test_the_file_names_no_machine():
    private = [str(Path.home()), str(WORKBOOK.parent), sys.executable, sys.prefix]
    for name, data in parts(WORKBOOK.read_bytes()).items():
        assert not any(text.encode() in data for text in private), name
    assert not openpyxl.load_workbook(WORKBOOK, read_only=True).properties.lastModifiedBy


def test_every_formula_works_in_excel_2016():
    xml = b"".join(
        data for name, data in parts(WORKBOOK.read_bytes()).items() if name.endswith(".xml")
    ).decode()
    formulas = re.findall(r"<(?:f|formula\d?|definedName)\b[^>]*>([^<]+)<", xml)
    used = {name for formula in formulas for name in re.findall(r"([\w.]+)\(", re.sub('".*?"', "", formula))}
    assert "SUMPRODUCT" in used
    assert used <= EXCEL_2016_FUNCTIONS


def test_the_first_screen_is_simple(shipped):
    shown = [sheet.title for sheet in shipped if sheet.sheet_state == "visible"]
    assert shipped.active.title == shown[0] == "Start"
    last = [*(sheet.name for sheet in layout.PLAN_SHEETS), "Spot history", "Distances"]
    assert shown[-len(last) :] == last
    start = words(new_book(), "Start")
    assert "Unblock" in start
    assert not re.search("risk|scenario|prices", start, re.IGNORECASE)


def test_start_links_and_defined_names_lead_to_real_cells(shipped):
    links = [cell.hyperlink.location for row in shipped["Start"] for cell in row if cell.hyperlink]
    assert len(links) == 17
    assert all(link.split("!")[0].strip("'") in shipped.sheetnames for link in links)
    ((sheet, address),) = shipped.defined_names["JCAP_Profit"].destinations
    assert shipped[sheet][address].value == pytest.approx(paper_plan().profit)


@pytest.mark.parametrize("table", schema.TABLES, ids=lambda table: table.key)
def test_a_row_typed_far_below_gets_its_format_and_dropdown(shipped, table):
    sheet = shipped[table.sheet]
    columns = {str(cell.value).split("\n")[0]: cell.column for cell in sheet[4]}
    for field in table.fields:
        far = sheet.cell(20_000, columns[field.label]).coordinate
        lists = [
            rule for rule in sheet.data_validations.dataValidation if rule.type == "list" and far in rule
        ]
        assert len(lists) == bool(field.source or field.choices or field.kind in (Kind.WEEKDAY, Kind.YES_NO))
        if field.source:
            assert lists[0].formula1 in shipped.defined_names
    assert sheet.column_dimensions["A"].number_format == "@"


def test_every_sheet_prints_one_page_wide(shipped):
    for name in (
        "Start",
        *(sheet.sheet for sheet in schema.INPUT_SHEETS),
        *(s.name for s in layout.RESULT_SHEETS),
    ):
        assert shipped[name].sheet_properties.pageSetUpPr.fitToPage, name
        assert shipped[name].page_setup.fitToWidth in (None, 1)
