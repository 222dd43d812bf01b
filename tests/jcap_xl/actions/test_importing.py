import io
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from jcap_model import InputError, solve
from jcap_xl import results
from jcap_xl.actions.importing import import_files, undo_import
from jcap_xl.books.book import Block, Formula
from jcap_xl.books.disk import FileBook
from jcap_xl.cli.sources import empty_workbook
from jcap_xl.importing.questions import Answers
from jcap_xl.importing.workbook import validation
from jcap_xl.inputs import regional, schema
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.inputs.regional import regional_case
from jcap_xl.results.storage.stored_plans import read_note
from jcap_xl.template.build import build_workbook
from jcap_xl.template.upgrade import upgraded
from tests.jcap_xl.template.upgrading import RELEASED

BOOKINGS = """Bookings of Acme
Shipper,POL,POD,Date,TEU,Freight,Contract
Acme,SHA,HKG,2026-03-02,10,4000,ACME-1
Acme,SHA,KRPUS,2026-03-08,4,,
"""
# Invented figures, in LINERLIB's layout.
LINERLIB = {
    "ports": ""
    "UNLocode,Longitude,Latitude,Draft,CostPerFULL,CostPerFULLTrnsf,PortCallCostFixed,PortCallCostPerFFE\n"
    "AAAAA,1,50,9,200,100,5000,10\nBBBBB,5,55,12,300,60,7000,4\nCCCCC,0,0,8,NULL,NULL,,",
    "fleet_data": "Vessel class,Capacity FFE,TC rate daily (fixed Cost),draft,minSpeed,maxSpeed,designSpeed,"
    "Bunker ton per day at designSpeed,Idle Consumption "
    "ton/day,panamaFee,suezFee\nF,300,4000,8,9,15,12,20,2,,9000",
    "fleet_Toy": "Vessel class,Quantity\nF,3",
    "Demand_Toy": "Origin,Destination,FFEPerWeek,Revenue_1,TransitTime\nAAAAA,BBBBB, 70 ,900,9",
    "dist_dense": ""
    "fromUNLOCODe,ToUNLOCODE,Distance,Draft,IsPanama,IsSuez\nAAAAA,BBBBB,400,,0,1\nAAAAA,CCCCC,9,,0,0",
}


@pytest.fixture(scope="module")
def paper():
    return build_workbook(paper_case())


@pytest.fixture
def bookings(tmp_path):
    (tmp_path / "b.csv").write_text(BOOKINGS)
    return tmp_path / "b.csv"


def inputs_of(book):
    return {sheet.sheet: book.read(sheet.sheet) for sheet in schema.INPUT_SHEETS if sheet.sheet in book.tabs}


def test_only_sums_arrive_only_fed_tables_change_and_undo_restores_every_cell(paper, bookings):
    book = FileBook(paper)
    transit, notes = (book.read("Freight rates")[3].index(h) + 1 for h in ("Max transit days", "Notes"))
    book.write(
        [Block("Freight rates", 5, column, [[cell]]) for column, cell in ((transit, 30), (notes, "Mine"))]
    )
    book.write([Block("Ports", 5, 2, [[Formula("=60+9", 69)]])])
    before = inputs_of(book)
    staged = import_files(book, [bookings])

    after = inputs_of(book)
    changed = {"Ports", "Contract demand", "Spot demand", "Freight rates", "Spot history"}
    assert {sheet for sheet in before if before[sheet] != after[sheet]} == changed
    assert (after["Freight rates"][4][transit - 1], after["Freight rates"][4][notes - 1]) == (30, "Mine")
    with zipfile.ZipFile(io.BytesIO(book.to_bytes())) as package:
        everything = (
            b"".join(map(package.read, package.namelist())) + str(read_note(book, "journal")).encode()
        )
    assert b"acme" not in everything.lower() and b"60+9" in everything
    needed = [each for each in staged.to_supply if not each.is_warning]
    assert [(each.sheet, each.cell) for each in needed] == [("Freight rates", "C6")]
    assert b"#'Freight rates'!C6" in everything.replace(b"&apos;", b"'")

    undo_import(book)
    assert inputs_of(book) == before


def test_figures_never_go_under_a_heading_in_another_unit(paper, bookings, monkeypatch):
    monkeypatch.setattr(validation, "LONG_HISTORY", 0)
    book = FileBook(paper)
    book.write([Block("Contract demand", 4, 3, [["Mon (FFE)"]])])
    bookings.write_text(BOOKINGS.replace("4,,", "4,800,"))
    import_files(book, [bookings])
    contract, spot = read_inputs(book).case.lanes
    assert (contract.contract[0], spot.spot_history[6]) == (10, (4,))


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
def test_a_figure_is_written_in_the_unit_of_its_cells_format(paper, bookings):
    workbook = openpyxl.load_workbook(io.BytesIO(paper))
    workbook["Contract demand"]["C5"].number_format = '0 "FFE"'
    workbook.save(file := io.BytesIO())
    book = FileBook(file.getvalue())
    import_files(book, [bookings])
    assert book.read("Contract demand")[4][:3] == ["SHA", "HKG", 5]


def test_a_released_workbook_keeps_its_scenarios_and_its_results_go_out_of_date(bookings):
    book = FileBook.open(RELEASED)
    staged = import_files(book, [bookings])
    assert results.scenario_names(book) == ["Cautious"] and results.stored_plan(book)
    assert book.read("Summary")[2][1].startswith("OUT OF DATE")
    assert "JCAP UN/LOCODE" in book.read("Ports")[3] and "Import" in book.tabs
    assert not [each for each in staged.to_supply if "may be your own" in each.cause]
    headings = upgraded(book).read("Ports")[3]
    assert sum("UN/LOCODE" in str(heading) for heading in headings) == 1


@pytest.mark.parametrize("below", [None, "our code"])
def test_it_does_not_write_under_a_heading_that_may_be_the_analysts(bookings, below):
    book = FileBook.open(RELEASED)
    book.write([Block("Ports", 4, 9, [["UN/LOCODE"], [below]])])
    before = book.to_bytes()
    with pytest.raises(InputError, match=r"Ports!I4.*may be your own"):
        import_files(book, [bookings])
    assert book.to_bytes() == before


def test_an_empty_workbook_lists_the_costs_that_it_lacks(bookings):
    staged = import_files(empty_workbook(), [bookings])
    needed = {each.sheet for each in staged.to_supply if not each.is_warning}
    assert needed == {"Costs", "Ship types", "Cargo"}


def test_linerlib_becomes_a_case_in_teu_with_no_services(paper, tmp_path):
    for name, text in LINERLIB.items():
        (tmp_path / f"{name}.csv").write_text(text.replace(",", "\t"))
    book = FileBook(paper)
    with pytest.raises(InputError, match="--instance: Toy"):
        import_files(book, [tmp_path])
    import_files(book, [tmp_path / "fleet_data.csv"], Answers({"instance": "toy"}))
    case = read_inputs(book).case
    (lane,), (ship,), (way,), (port, _) = case.lanes, case.ship_types, case.distances, case.ports
    assert (lane.contract[0], lane.contract_rate, lane.shortfall_penalty) == (140, 450, 500)
    assert (ship.capacity, ship.available, ship.panama_fee, way.canals) == (600, 3, None, ("Suez",))
    assert (port.laden_handling, port.laden_transship_handling, port.call_cost_per_teu) == (100, 25, 5)
    assert (case.settings.max_transshipments, case.settings.balance_empties) == (None, False)
    with pytest.raises(InputError, match="There are no services"):
        solve(case)
    undo_import(book)
    assert read_inputs(book).case == paper_case()


def test_a_service_that_chooses_its_ships_gets_no_sailing_days():
    case = regional_case()
    first, *others = case.services
    calls = tuple(replace(call, sailing_days=None) for call in first.calls)
    first = replace(first, ships=(1, 2, 3), calls=calls)
    book = FileBook(build_workbook(replace(case, services=(first, *others))))
    import_files(book, [Path(regional.__file__).with_name("proforma.csv")])
    inputs = read_inputs(book)
    assert inputs.case.services[0].calls == calls and inputs.case.services[0].current_ships
    assert not any("sailing days" in warning.cause for warning in inputs.warnings)


def test_the_analysts_own_import_and_distances_sheets_stay(tmp_path):
    book, mine = FileBook.open(RELEASED), [["From", "To", "Miles"], ["Here", "There", 12.0]]
    for name in ("Import", "Distances"):
        book.add_sheet(name)
        book.write([Block(name, 1, 1, mine)])
    for name, text in LINERLIB.items():
        (tmp_path / f"{name}.csv").write_text(text)
    import_files(book := upgraded(book), [tmp_path], Answers({"instance": "Toy"}))
    assert book.read("Import") == book.read("Distances") == mine
    assert book.read("JCAP Import")[0][1] == "Import" and "AAAAA" in str(book.read("JCAP Distances"))
