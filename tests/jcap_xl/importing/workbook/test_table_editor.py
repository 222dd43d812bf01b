"""The analyst's cells are theirs."""

import io
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from jcap_model import InputError
from jcap_xl.actions.importing import import_files, undo_import
from jcap_xl.books.book import Block, Formula
from jcap_xl.books.disk import FileBook
from jcap_xl.books.pending import read_grid
from jcap_xl.importing.questions import Answers
from jcap_xl.inputs.paper import paper_case
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.template.build import build_workbook
from tests.jcap_xl.inputs.cargo import CASE as CARGO_CASE

RATES = "Freight rates"
# A lane that is new, and the fourth of the paper's.
BOOKINGS = "POL,POD,Date,TEU,Freight\nSHA,KRPUS,2026-03-02,10,4000\n{},{},2026-03-08,4,2000\n"
pytestmark = pytest.mark.filterwarnings("ignore:.*extension is not supported")


@pytest.fixture(scope="module")
def paper():
    return build_workbook(paper_case())


@pytest.fixture
def bookings(files):
    return [files.write(BOOKINGS.format(*paper_case().lanes[3].key))]


def test_rows_keep_their_places_with_all_that_stands_beside_or_points_at_them(paper, bookings):
    workbook = openpyxl.load_workbook(io.BytesIO(paper))
    sheet = workbook[RATES]
    sheet["Z4"], sheet["Z8"], sheet["AB6"], sheet["A17"] = "Agreed", datetime(2026, 1, 5), 600, "Total"
    sheet["C9"].comment = openpyxl.comments.Comment("Ask the desk", "Analyst")
    workbook.create_sheet("Mine")
    workbook.save(file := io.BytesIO())
    book = FileBook(file.getvalue())
    book.write(
        [Block(RATES, 8, 27, [[Formula("=C8*2", 1)]]), Block(RATES, 17, 3, [[Formula("=SUM(C5:C16)", 1)]])]
    )
    book.write([Block("Mine", 1, 1, [[Formula("='Freight rates'!C11", 1)]])])
    before = read_grid(book, RATES)
    import_files(book, bookings)

    after = read_grid(book, RATES)
    assert [row for row in range(5, 18) if after[row - 1] == before[row - 1]] == [6, 9, 11, 17]
    assert after[7] == [*before[7][:2], 500, *before[7][3:]] and after[4][:3] == ["SHA", "KRPUS", 400]
    lanes = read_inputs(book).case.lanes
    assert sorted(sum(lane.contract) + sum(lane.spot_mean) for lane in lanes) == [0, 0, 0, 4, 10]
    undo_import(book)
    assert read_grid(book, RATES) == before


def test_figures_go_into_a_sheets_own_unit_beside_its_notes(paper, bookings):
    book = FileBook(paper)
    notes = book.read(RATES)[3].index("Notes") + 1
    book.write(
        [
            Block(RATES, 4, 3, [["Spot rate ($/FFE)", "Contract rate ($/FFE)"]]),
            Block(RATES, 8, notes, [["Mine"]]),
        ]
    )
    import_files(book, bookings)
    assert (book.read(RATES)[7][2], book.read(RATES)[7][notes - 1]) == (1000, "Mine")
    assert [lane.spot_rate for lane in read_inputs(book).case.lanes] == [400, 500]


def test_a_grid_with_own_cells_is_laid_out_afresh_only_on_a_yes(paper, bookings):
    book = FileBook(paper)
    week = "/".join(["1"] * 7)
    book.write(
        [
            Block(
                "Contract demand",
                1,
                1,
                [[None, "SHA", "HKG"], ["SHA", None, week], ["HKG", week, None, None, "Mine"]],
                12,
                True,
            )
        ]
    )
    before = book.to_bytes()
    for answers, words in (({}, "is cleared, in E3"), ({"losses": "no"}, "Nothing was imported")):
        with pytest.raises(InputError, match=words):
            import_files(book, bookings, Answers(answers))
    assert book.to_bytes() == before
    import_files(book, bookings, Answers({"losses": "yes"}))
    assert len(read_inputs(book).case.lanes) == 2


def test_a_call_keeps_its_berth_window_and_loses_the_miles_to_another_port(files):
    case = paper_case()
    first, *others = case.services
    calls = [replace(call, miles=900) for call in first.calls]
    calls[0] = replace(calls[0], departure_days=("Tue",))
    idea = replace(others[0], service="Idea", optional=True)
    book = FileBook(build_workbook(replace(case, services=(replace(first, calls=tuple(calls)), idea))))
    rows = zip((calls[0].port, "KRPUS", calls[1].port, calls[0].port), (2, 9, 16, 23), strict=True)
    lines = (
        f"{first.service},{port},2026-03-{day:02} 06:00,2026-03-{day + 1:02} 06:00" for port, day in rows
    )
    import_files(book, [files.write("\n".join(["Service,Port,ETA,ETD", *lines]))])
    changed, kept = read_inputs(book).case.services
    assert [(call.departure_days, call.miles) for call in changed.calls] == [
        (("Tue",), None),
        (None, None),
        (None, None),
    ]
    assert kept == idea


def test_cargo_keeps_its_customers_and_a_new_box_type_its_lanes_limits(files):
    plain = replace(CARGO_CASE.lanes[0], customer=None, tender=False, max_transit_days=44)
    tender = replace(plain, origin=plain.destination, destination=plain.origin, customer="Acme", tender=True)
    book = FileBook(build_workbook(replace(CARGO_CASE, lanes=(plain, tender))))
    rows = (
        f"{plain.origin},{plain.destination},{day},20TK,20000,900" for day in ("2026-03-02", "2026-03-08")
    )
    staged = import_files(book, [files.write("\n".join(["POL,POD,Date,Equipment,VGM,Freight", *rows]))])
    old, same, new = read_inputs(book).case.lanes
    assert same == tender and "counts twice" in str([*staged.doubts])
    assert (sum(old.contract), sum(old.spot_mean), old.max_transit_days) == (0, 0, 44)
    assert (new.box_type, sum(new.spot_mean), new.max_transit_days) == ("20TK", 2, 44)
