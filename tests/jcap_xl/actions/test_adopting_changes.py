from dataclasses import replace

import pytest

import jcap_model
from jcap_model import InputError, compare, with_changes
from jcap_xl import actions, results
from jcap_xl.actions.adopting import adopt, undo_adoption
from jcap_xl.actions.adopting_changes import adopt_changes
from jcap_xl.books.book import Block, Formula
from jcap_xl.books.disk import FileBook
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.template.build import build_workbook
from tests.jcap_model.builders import one
from tests.jcap_xl.improvements import CASE, improved_book, improvement
from tests.stand_ins.cells import banner, input_cell, type_in, value_at

# The rows of Main's calls at A, B and C, and of Idle's first.
A, B, C, IDLE = 5, 6, 7, 8


@pytest.fixture
def book():
    return improved_book()


def expected(*numbers):
    case = with_changes(CASE, [improvement().changes[number - 1] for number in numbers])
    return one(case, "services", 0, current_departure_day=None) if 1 in numbers else case


def cells(book):
    return [(book.read(sheet), book.formulas(sheet)) for sheet in ("Services", "Calls")]


def put(book, row, label, value, sheet="Calls"):
    book.write([Block(sheet, row, column := input_cell(book, sheet, label)[2], [[value]])])
    return row, column


def test_all_changes_go_in_and_come_out_and_nothing_of_the_analysts_moves(book):
    stays = put(book, C, "Dwell days", Formula("=2/2", 1.0))
    put(book, A, "Sailing days", Formula("=2*3", 6.0))
    put(book, B, "Dwell days", Formula(f"=D{A}", 1.0))
    notes = [put(book, row, "Notes", f"=agent {row}") for row in (B, C, IDLE)]
    before = cells(book)

    status = adopt_changes(book, "All")
    assert "all 4 changes" in status and "are formulas" in status and "sort by Service and Call" in status
    assert read_inputs(book).case == expected(1, 2, 3, 4)
    assert book.formulas("Calls") == {stays: "=2/2"}
    assert [value_at(book, "Calls", *spot) for spot in notes] == [f"=agent {row}" for row in (B, C, IDLE)]
    assert [book.read("Calls")[row - 1][2] for row in (B, C, IDLE)] == [None, "C", None]
    assert all(value_at(book, *banner(sheet)).startswith("OUT OF DATE") for sheet in ("Summary", "Improve"))

    assert "earlier cells of Services and Calls" in undo_adoption(book)
    assert cells(book) == before
    assert all(value_at(book, *banner(sheet)).startswith("Up to date") for sheet in ("Summary", "Improve"))
    with pytest.raises(InputError, match="nothing to undo"):
        undo_adoption(book)


def test_the_next_solve_starts_from_improves_plan_and_is_compared_with_the_earlier_network(book, monkeypatch):
    results.save_scenario(book, "before improve", improvement().plan)
    assert "the scenario Before Improve 2." in adopt_changes(book, "all")
    starts, solve = [], jcap_model.solve
    monkeypatch.setattr(jcap_model, "solve", lambda case, **k: starts.append(k["start"]) or solve(case, **k))
    solved = actions.solve(book)
    assert starts[0].flows == improvement().plan.flows and starts[0].case == expected(1, 2, 3, 4)
    assert solved.gain.total is None and "Improve changed Main and =1+1" in solved.gain.note
    earlier = results.load_scenario(book, "Before Improve 2")
    assert earlier.case == CASE and earlier.status == "optimal"
    assert "rotation: A → B → C becomes A → D → C" in compare(earlier, solved.plans[0]).summary()
    assert solved.plans[0].profit - earlier.profit == pytest.approx(improvement().gain)


def test_set_ups_owns_up_that_today_is_on_other_rotations(book):
    adopt_changes(book, "1")
    type_in(book, "Services", "Current ship type", CASE.ship_types[0].ship_type)
    assert "so Today is not today's profit" in actions.setups(book, weeks=10).remarks[0]


def test_the_gain_over_today_says_what_was_dropped_and_is_back_once_a_rotation_is_sailed(book):
    adopt_changes(book, "1, 2")
    type_in(book, "Services", "Current departure day", "Mon")
    gain = actions.solve(book).gain
    assert gain.total is not None and gain.note.startswith("Both are without Idle.")


def test_some_changes_now_and_the_rest_later_are_undone_in_turn(book):
    before = cells(book)
    assert "see what this part earns" in adopt_changes(book, "3, 1")
    assert read_inputs(book).case == expected(1, 3)
    with pytest.raises(InputError, match="some of 2 and 4"):
        adopt_changes(book, "1-2")
    assert "changes 2 and 4" in adopt_changes(book, "all")
    assert read_inputs(book).case == expected(1, 2, 3, 4)
    assert results.scenario_names(book) == ["Before Improve"]
    undo_adoption(book)
    assert read_inputs(book).case == expected(1, 3)
    undo_adoption(book)
    assert cells(book) == before


def test_undo_follows_sorted_rows_keeps_later_edits_and_takes_a_set_up_back_first(book):
    adopt_changes(book, "1-3")
    rows = sorted((row for row in book.read("Calls")[4:] if row), key=lambda row: row[:2])
    book.write([Block("Calls", 5, 1, rows, 10, clear_below=True)])
    written = value_at(book, "Calls", 5, 4)
    put(book, 5, "Dwell days", 0.5)
    type_in(book, "Services", "Allowed departure days", "Fri")
    actions.setups(book, weeks=4)
    adopt(book, "1")
    assert "cells of Services." in undo_adoption(book)
    before = cells(book)
    with pytest.raises(InputError, match=r"Calls!D5: It has been edited since.*Type 1 there"):
        undo_adoption(book)
    assert cells(book) == before
    put(book, 5, "Dwell days", written)
    undo_adoption(book)
    services = {service.service: service for service in read_inputs(book).case.services}
    assert services == {s.service: s for s in one(CASE, "services", 0, departure_days=("Fri",)).services}


def test_calls_that_go_by_the_rows_above_are_named_and_numbered(book):
    book.write([Block("Calls", A, 1, [["Main", None], [None, None], [None, None]])])
    before = cells(book)
    adopt_changes(book, "1 4")
    assert read_inputs(book).case == expected(1, 4)
    undo_adoption(book)
    assert cells(book) == before


def test_a_refusal_changes_nothing(book):
    def refused(which, why):
        before = cells(book)
        with pytest.raises(InputError, match=why):
            adopt_changes(book, which)
        assert cells(book) == before and not results.scenario_names(book)

    refused("5", "no change")
    refused("first", "no change")
    refused("4", "Accept the earlier changes")
    put(book, A, "Sailing days", Formula("=2*3", 6.0))
    dwell = input_cell(book, "Calls", "Dwell days")[2]
    book.write([Block("Calls", 4, dwell, [["Dwell (hours)"], *[[24.0]] * 7])])
    refused("all", "would not be read there")
    with pytest.raises(InputError, match="nothing to undo"):
        undo_adoption(book)
    book.write([Block("Calls", 4, 2, [["Remarks"]])])
    refused("all", "no column Call")
    type_in(book, "Freight rates", "Spot rate", 1.0)
    refused("all", "inputs have changed")
    actions.clear(book)
    refused("all", "holds no list")


def test_a_design_from_no_services_is_adopted():
    found, empty = improvement(), replace(CASE, services=())
    changes = tuple(jcap_model.Change(description="Add", before=None, after=s) for s in found.case.services)
    book = FileBook(build_workbook(empty))
    results.write_improvement(book, replace(found, given=empty, before=None, changes=changes))
    assert value_at(book, *banner("Improve")).startswith("Up to date")
    assert "scenario" not in adopt_changes(book, "all")
    assert [row[:3] for row in book.read("Calls")[4:7]] == [["Main", n, p] for n, p in enumerate("ADC", 1)]
    assert actions.solve(book).plans[0].profit == pytest.approx(found.plan.profit)
    undo_adoption(book)
    assert read_inputs(book).case == empty
