"""What the sheets and the command line say of partners, slot deals, feeders and listed ships."""

from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest

import jcap_model
from jcap_model import PartnerValues, Sweep
from jcap_model.plan.decisions import DealSlots
from jcap_xl import actions, results
from jcap_xl.actions import Request
from jcap_xl.books.book import Block
from jcap_xl.books.disk import FileBook
from jcap_xl.cli import what_ifs
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.results import layout
from jcap_xl.results.layout_types import RowMark
from jcap_xl.results.pages.plan_details import capacity_page
from jcap_xl.template.restoring import restoring
from tests.jcap_model.builders import each
from tests.jcap_xl.results.books import (
    banner,
    cell,
    new_book,
    paper_plan,
    partners_plan,
    stacked,
    table,
    words,
)

RELEASED = Path(__file__).parents[3] / "released" / "workbook.xlsm"
NAN = float("nan")
VALUES = PartnerValues(
    deals=pd.DataFrame(
        [("Charter", 2100.0, 2200.0, True), ("Top-up", 0.0, NAN, False), ("Sale", NAN, 46.0, False)],
        columns=["deal", "one_more", "one_fewer", "estimated"],
    ),
    ships=pd.DataFrame(
        [("Chartered", 1800.0, 2500.0, "idle", True), ("Sisters", NAN, 4200.0, "none can replace it", False)],
        columns=["ship", "worth", "hire", "note", "estimated"],
    ),
)


@pytest.fixture(scope="module")
def book():
    book = new_book()
    results.write_plan(book, partners_plan(), partner_values=VALUES)
    return book


def rows(book, sheet="Partners", mark=RowMark.PLAIN):
    return {name: (rest + [None] * 9)[:9] for name, *rest in stacked(book, sheet, mark)}


def is_shown(book, sheet):
    return book.tabs[sheet].get("state", "visible") == "visible"


def test_each_deal_has_its_slots_their_use_and_its_break_even_prices(book):
    shown = rows(book)
    assert shown["Charter"][:8] == ["Theirs", "Buy 0 to 140", 140, 650, 2100, 2200, -45_500, 1]
    assert shown["Charter"][8] == "Estimate. At its most. Sails every 2 weeks."
    assert shown["Top-up"][4:6] == [0, None]
    assert (shown["Sale"][4], shown["Sale"][8]) == ("no figure", "That slot cannot be spared.")
    assert shown["Swap"][8].startswith("Not worked out.")


def test_each_ship_has_its_service_and_its_worth_beside_its_hire(book):
    shown = rows(book)
    assert shown["Chartered"] == ["A", "idle", 1, 2500, 1800, 0, 0, None, "Estimate. Not worth its hire."]
    assert shown["Sisters"][:7] == ["C", "Shared", 2, 4200, "no figure", 4000, 114_800]
    assert shown["Sisters"][8] == "None can replace it."


def test_the_totals_are_those_of_the_profit(book):
    deals, feeders, _ = (row[7] for row in stacked(book, "Partners", RowMark.TOTAL))
    lines = partners_plan().profit_lines
    assert (deals, -feeders) == (lines["Slots sold"] + lines["Slots bought"], lines["Feeders"])
    assert rows(book)["3>1"][2:7] == [137, 0, 137, "no limit", 13_700]


def test_only_our_ships_count_and_a_partners_service_sails(book):
    for sheet, declared in (("Summary", layout.DECISIONS), ("Service profit", layout.SERVICE_RESULTS)):
        shown = {row["Service"]: (row["Ship type"], row["Ships"]) for row in table(book, sheet, declared)}
        assert (shown["Shared"], shown["Theirs"]) == (("C", 2), ("a partner's ship", 0))
    assert cell(book, "Summary", layout.TILE_ROW + 1, 6) == 5
    assert sum(row["Ships"] or 0 for row in table(book, "Capacity", layout.LEGS)) == 5
    assert ["weekly", 3, pytest.approx(2 / 3), 533] in [
        row[:4] for row in stacked(book, "Service profit", RowMark.PLAIN)
    ]
    assert "Left out" not in words(book, "Service profit")
    schedule = words(book, "Schedule")
    assert "every 2 weeks: Fortnightly and Theirs" in schedule and "every week" not in schedule


@pytest.mark.parametrize(("slots", "capacity", "used", "full"), [(0, 0, None, "No room"), (5, 2, 0, None)])
def test_a_leg_has_whole_slots_or_no_room(slots, capacity, used, full):
    plan = partners_plan()
    case = replace(each(plan.case, "lanes", contract=(0,) * 7), slot_deals=plan.case.slot_deals[:1])
    empty = replace(plan, case=case, flows=(), slot_deals=(DealSlots("Charter", slots),))
    at = layout.LEGS.column_of("Capacity") - 1
    assert capacity_page(empty).rows[-1][at : at + 3] == [capacity, used, full]


def test_a_sweep_shows_the_slots_and_no_idle_partner():
    book, plan = new_book(), partners_plan()
    results.write_sweep(book, Sweep(plans={plan.confidence: plan}, failures={}))
    shown = rows(book, "Sweep", RowMark.DECISION)
    assert (shown["Theirs: ship type"][0], shown["Charter: slots bought"][0]) == ("a partner's ship", 140)
    assert shown["Shared: ships, with partners'"][0] == 3


def test_a_plan_of_feeders_alone_is_written_whole():
    plan, book = partners_plan(), new_book()
    case = replace(each(plan.case, "lanes", contract=(0,) * 7, services=None), services=(), slot_deals=())
    results.write_plan(book, replace(plan, case=case, choices=(), flows=(), slot_deals=()))
    assert (rows(book)["3>1"][8], rows(book)["Sisters"][1]) == ("Not used.", "idle")
    assert "common feeder" in words(book, "Service profit")


def test_the_sheet_is_in_sight_only_while_the_case_needs_it(book):
    assert is_shown(book, "Partners") and not is_shown(new_book(), "Partners")
    later = book.copy()
    results.write_plan(later, paper_plan())
    assert not is_shown(later, "Partners") and not rows(later)


def test_an_old_workbook_gets_the_sheet_when_it_needs_it_and_keeps_the_analysts():
    old = FileBook(RELEASED.read_bytes())
    old.add_sheet("Partners")
    old.write([Block("Partners", 1, 1, [["Our contacts"]])])
    results.write_plan(restoring(old), paper_plan())
    assert "JCAP Partners" not in old.sheet_names()
    results.write_plan(restoring(old), partners_plan(), partner_values=VALUES)
    assert old.read("Partners") == [["Our contacts"]]
    assert is_shown(old, "JCAP Partners") and rows(old, "JCAP Partners")["Charter"][4] == 2100
    assert banner(old, "JCAP Partners") == banner(old, "Summary")


@pytest.mark.parametrize("fails", [False, True])
def test_solve_values_deals_and_ships_in_part_of_its_time_or_warns(monkeypatch, fails):
    def partner_values(plan, time_limit):
        assert 0 < time_limit <= 6 and not fails
        return VALUES

    monkeypatch.setattr(jcap_model, "solve", lambda *_, **__: partners_plan())
    monkeypatch.setattr(jcap_model, "service_options", lambda *_, **__: None)
    monkeypatch.setattr(jcap_model, "partner_values", partner_values)
    book = new_book()
    inputs = replace(read_inputs(book), case=partners_plan().case)
    outcome = actions.solve(book, Request(inputs=inputs, time_limit=60))
    assert rows(book)["Charter"][4] == ("no figure" if fails else 2100)
    assert [warning.place for warning in outcome.warnings] == ["Worth of slots and ships"] * fails


def test_a_command_prints_the_same_tables():
    plan = partners_plan()
    text = "\n".join([plan.summary(), what_ifs.services_in_words(plan, None)])
    text = " ".join((text + what_ifs.partners_in_words(plan, VALUES)).split())
    assert "Shared Wed C, 2 of 3 ships ours" in text and "Theirs 197,51" in text
    assert "Charter Theirs Buy 0 to 140 140 650 2,100 2,200 -45,500 100.0% Estimate." in text
    assert "Chartered A idle 1 2,500 1,800 0 0 Estimate." in text


def test_a_command_leaves_a_missing_figure_blank():
    plan = replace(partners_plan())
    vars(plan)["deals"] = plan.deals.assign(peak_utilisation=NAN)
    assert "-45,500 Estimate." in " ".join(what_ifs.partners_in_words(plan, VALUES).split())
