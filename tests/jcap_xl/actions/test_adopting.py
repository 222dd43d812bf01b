from dataclasses import replace
from functools import cache

import pytest

from jcap_model import InputError, Service
from jcap_model.case.partner_records import SlotDeal
from jcap_xl import actions, results
from jcap_xl.actions.adopting import adopt, undo_adoption
from jcap_xl.books.book import Block
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.template.build import build_workbook
from tests.jcap_model.builders import choice_of_routes, each, monday, one
from tests.stand_ins.cells import banner, find, input_cell, type_in, value_at

CASE = one(
    each(choice_of_routes(), "lanes", spot_sd=monday(200)), "services", 2, departure_days=("Tue", "Fri")
)


@cache
def searched():
    book = FileBook(build_workbook(CASE.with_confidence(0.95)))
    return actions.setups(book, weeks=50).shortlist, book.to_bytes()


@pytest.fixture
def book():
    return FileBook(searched()[1])


def test_each_set_up_in_turn_is_what_solve_gives_and_one_undo_brings_back_the_analysts_cells(book):
    before, entries = book.read("Services"), searched()[0].entries
    assert len(entries) > 1
    for number, entry in enumerate(entries, 1):
        assert "no longer hold" not in adopt(book, str(number))
        assert value_at(book, *banner("Set-ups")).startswith("OUT OF DATE")
        assert actions.solve(book, actions.Request(write=False)).plans[0].choices == entry.choices
    undo_adoption(book)
    assert book.read("Services") == before
    assert value_at(book, *banner("Set-ups")).startswith("Up to date")
    with pytest.raises(InputError, match="nothing to undo"):
        undo_adoption(book)


def test_undo_follows_sorted_rows_and_leaves_later_edits(book):
    before = {service.service: service for service in read_inputs(book).case.services}
    adopt(book, "best mean")
    rows, top = book.read("Services"), input_cell(book, "Services", "Service")[1]
    book.write([Block("Services", top, 1, rows[top - 1 :][::-1], max(map(len, rows)), clear_below=True)])
    row, column = (
        find(book.read("Services"), "Suez")[0],
        input_cell(book, "Services", "Allowed departure days")[2],
    )
    book.write([Block("Services", row, column, [["Sun"]])])
    assert "Left as edited since: Services!B6." in undo_adoption(book)
    after = {service.service: service for service in read_inputs(book).case.services}
    assert after == before | {"Suez": replace(before["Suez"], departure_days=("Sun",))}


def test_it_says_when_the_list_is_of_other_inputs(book):
    type_in(book, "Freight rates", "Spot rate", 123.0)
    assert "may no longer hold" in adopt(book, "1")


def test_a_refusal_changes_nothing(book):
    book.write([Block("Services", *find(book.read("Services"), "Kept out"), [["Remarks"]])])
    before = book.read("Services")
    for which, why in (("9", r"Choose 1 \(Best mean\)"), ("1", "no column Kept out")):
        with pytest.raises(InputError, match=why):
            adopt(book, which)
    assert book.read("Services") == before


def test_the_list_is_no_scenario_and_goes_with_the_results(book):
    actions.save_scenario(book, "Base")
    adopt(book, "1")
    actions.clear(book)
    with pytest.raises(InputError, match="holds no list"):
        adopt(book, "1")
    assert "Put back" in undo_adoption(book)
    assert results.load_scenario(book, "Base") and results.scenario_names(book) == ["Base"]


def test_a_set_up_is_adopted_around_a_partners_service():
    calls = tuple(replace(call, sailing_days=3, dwell_days=0.5) for call in CASE.services[0].calls)
    theirs = Service(service="Theirs", our_ships=0, departure_days=("Wed",), calls=calls)
    deal = SlotDeal(deal="Charter", service="Theirs", side="buy", price=1, max_slots=20)
    book = FileBook(build_workbook(replace(CASE, services=(*CASE.services, theirs), slot_deals=(deal,))))
    entry = actions.setups(book, weeks=20).shortlist.entries[0]
    adopt(book, "1")
    case = read_inputs(book).case
    assert (case.services[-1], case.slot_deals) == (theirs, (deal,))
    assert actions.solve(book, actions.Request(write=False)).plans[0].choices == entry.choices
