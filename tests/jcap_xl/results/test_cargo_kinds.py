"""What the sheets and the command line say of weights, plugs, box types and tenders."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

import jcap_model
from jcap_model import BoxType, ShipType, Sweep
from jcap_xl import actions, results
from jcap_xl.actions import Request
from jcap_xl.actions.job import solved_status
from jcap_xl.books.disk import FileBook
from jcap_xl.cli import what_ifs
from jcap_xl.cli.outputs import advise_on_gaps
from jcap_xl.inputs.reader import read_inputs
from jcap_xl.results import layout
from jcap_xl.results.freshness import banners
from jcap_xl.results.layout_types import RowMark
from jcap_xl.results.pages.chart_data import LEG_LOADS
from jcap_xl.results.pages.lanes import lanes_page
from jcap_xl.results.pages.plan_details import capacity_page
from jcap_xl.results.pages.summary import summary_page
from jcap_xl.template.manifest import cells_in_the_way, manifest_of
from jcap_xl.template.restoring import restoring
from tests.jcap_model.builders import each, lane, loop, one, small_case
from tests.jcap_xl.results.analyses import paper_prices
from tests.jcap_xl.results.books import (
    banner,
    chart_points,
    figure,
    new_book,
    paper_plan,
    partners_plan,
    stacked,
    table,
    words,
)

RELEASED = Path(__file__).parents[2] / "released" / "workbook.xlsm"
NEW_SHEETS = ("Boxes", "Tenders", "Cargo prices")


@cache
def cargo_plan():
    """Out, 20 TEU of Acme's and 40 of the heavy cargo make 1,000 tonnes. Home, 5 reefers take every plug."""
    tender = {"box_type": "40HC", "tonnes_per_teu": 10, "tender": True}
    lanes = [
        lane("AB", spot=100, box_type="20DC", tonnes_per_teu=20),
        lane("AB", contract=20, contract_rate=900, customer="Acme", **tender),
        lane("AB", contract=20, contract_rate=100, customer="=Cheap", **tender),
        lane("BA", spot=20, spot_rate=2000, box_type="40RF", tonnes_per_teu=10),
    ]
    boxes = (
        BoxType(box_type="20DC"),
        BoxType(box_type="40HC", teu=2),
        BoxType(box_type="40RF", teu=2, reefer=True, lease_cost=7),
    )
    ship = ShipType(ship_type="Ship", capacity=100, sailing_cost=5, daily_cost=100, deadweight=1000, plugs=5)
    case = small_case([loop("S", "AB", departure_days=("Tue",))], lanes, ports="AB")
    return jcap_model.solve(replace(case, ship_types=(ship,), box_types=boxes), gap=0)


@cache
def tender_values():
    return jcap_model.tender_values(cargo_plan())


@pytest.fixture(scope="module", params=["new", "released"])
def book(request):
    book, plan = new_book() if request.param == "new" else FileBook(RELEASED.read_bytes()), cargo_plan()
    results.write_plan(restoring(book), plan, tender_values=tender_values())
    results.write_prices(restoring(book), jcap_model.price(plan), plan.case)
    results.write_sweep(restoring(book), Sweep(plans={plan.confidence: plan}, failures={}))
    return book


def column(book, sheet, declared, *headers):
    return [tuple(row[header] for header in headers) for row in table(book, sheet, declared)]


def is_shown(book, sheet):
    return book.tabs[sheet].get("state", "visible") == "visible"


def test_capacity_has_every_limit_and_names_the_one_that_binds(book):
    headers = "Load", "Tonnes", "Tonne limit", "Tonnes used", "Plugs", "Plug limit", "Plugs used", "Full"
    assert column(book, "Capacity", layout.LEGS, *headers) == [
        (60, 1000, 1000, 1, 0, 5, 0, "Tonnes"),
        (70, 220, 1000, 0.22, 5, 5, 1, "Plugs"),
    ]
    assert chart_points(book, LEG_LOADS) == [
        ["● S: A–B (tonnes)", 20, 40, 0, 0],
        ["● S: B–A (plugs)", 0, 10, 60, 0],
    ]
    assert column(book, "Summary", layout.DECISIONS, "Fullest leg") == [(1,)]


def test_the_chart_is_as_full_as_the_tightest_limit_and_a_missing_limit_is_said():
    plan = cargo_plan()
    page = capacity_page(replace(plan, case=each(plan.case, "ship_types", deadweight=1250, plugs=None)))
    free = [row[-1] for row in page.hidden[0].rows[1:] if row[0]]
    assert free == [60 / 0.8 - 60, 30]
    assert page.rows[layout.LEGS.row][-3:] == ["no limit", None, "Tonnes"]


def test_cargo_prices_has_floors_reasons_and_the_price_of_each_limit(book):
    rows = column(book, "Cargo prices", layout.FLOORS, "Box type", "Customer", "Why")
    assert rows[0] == ("20DC", None, "too heavy for its rate") and rows[3] == ("40RF", None, "no plugs")
    assert rows[2] == ("40HC", "=Cheap", None)
    floors = column(book, "Cargo prices", layout.FLOORS, "Floor ($/TEU)", "Floor ($/box)")
    assert floors[0] == pytest.approx((600, 600)) and floors[3] == pytest.approx((2000, 4000))
    out, home = column(book, "Cargo prices", layout.ROOM_PRICES, "One more tonne", "One more plug")
    assert out[0] > 0 == out[1] and home[0] == 0 < home[1]
    assert is_shown(book, "Cargo prices") and not is_shown(book, "Prices")
    assert column(book, "Prices", layout.LANE_PRICES, "Lowest worth accepting") == [own[:1] for own in floors]


def test_rows_on_the_same_ports_are_told_apart(book):
    assert column(book, "Lanes", layout.LANE_RESULTS, "Note") == [
        ("20DC",),
        ("40HC, Acme: tender",),
        ("40HC, =Cheap: tender declined",),
        ("40RF",),
    ]
    paths = {"20DC: A → S → B", "40HC, Acme: A → S → B", "40HC: B → S → A"}
    assert paths < {path for (path,) in column(book, "Allocation", layout.PATHS, "Path")}
    assert paths < {row[0] for row in stacked(book, "Sweep", RowMark.FLOW)}
    assert ["=Cheap: tender", "declined"] in stacked(book, "Sweep", RowMark.DECISION)


def test_advice_on_a_rate_names_its_row():
    plan = jcap_model.solve(one(cargo_plan().case, "lanes", 3, spot_elasticity=1.5))
    assert lanes_page(plan).rows[layout.ADVISED_RATES.row][-1] == "40RF"


def test_boxes_empties_leases_and_moves(book):
    rows = stacked(book, "Boxes", RowMark.PLAIN)
    assert ["40HC", "A", 0, 10, 10, 0, 0, 0, 20, 0, 0, 0] in rows
    assert ["40RF", "all ports", 5, 5, 0, 0, 5, 5, 0, 0, 10, 70] in rows
    assert ["A", "all types", 50, 5, 0, 0, 50, 0, 105] in rows
    assert (20, "10 × 40HC: B → S → A") in column(book, "Empties", layout.MOVES, "TEU", "Path")
    assert "10 TEU are leased" in words(book, "Empties")
    printed = " ".join(what_ifs.boxes_in_words(cargo_plan()).split())
    assert "40RF 5 5 0 0 5 5 0 0 10 70" in printed and "A 50 5 0 0 50 0 105" in printed


def test_leases_are_in_the_summary_and_it_adds_up(book):
    assert any(row[-2:] == ["Box leases", -70] for row in book.read("Summary"))
    costs = "LadenHandling", "EmptyHandling", "Storage", "Sailing", "Ships", "ShortfallPenalties"
    assert sum(figure(book, name) for name in ("Revenue", *costs)) == pytest.approx(cargo_plan().profit)
    profits = dict(column(book, "Service profit", layout.SERVICE_RESULTS, "Service", "Profit"))
    assert profits["All services"] + profits["Box leases"] == pytest.approx(cargo_plan().profit)
    assert "leaves out box leases" in words(book, "Lanes")


def test_tenders_has_the_decision_the_gain_and_the_walk_away_rate(book):
    acme, cheap = stacked(book, "Tenders", RowMark.PLAIN)
    assert (acme[:4], cheap[:4]) == (["Acme", "Take", 20, 18_000], ["=Cheap", "Decline", 20, 2000])
    for _, _, teu, _, gain, pushed_out, rate, walk_away, *_ in (acme, cheap):
        assert pushed_out == 10 and gain == pytest.approx(teu * (rate - walk_away))
    assert "Acme: 10 TEU A → B (20DC)." in words(book, "Tenders")
    assert "takes 1 of 2 tenders" in words(book, "Summary")
    assert banner(book, "Tenders") == banner(book, "Boxes") == banner(book, "Summary")


def test_a_later_case_without_them_shows_none_of_it(book):
    later = book.copy()
    assert all(is_shown(later, sheet) for sheet in NEW_SHEETS)
    assert not list(cells_in_the_way(later, manifest_of(later), layout.RESULT_SHEETS))
    results.write_plan(later, partners_plan())
    results.write_prices(later, paper_prices(), paper_plan().case)
    assert is_shown(later, "Prices") and not any(is_shown(later, sheet) for sheet in NEW_SHEETS)
    said = " ".join(words(later, sheet) for sheet in (*NEW_SHEETS, "Capacity", "Lanes", "Allocation"))
    assert not any(word in said for word in ("Acme", "40HC", "Tonnes", "Box type, customer"))


@pytest.mark.parametrize("fails", [False, True])
def test_solve_values_tenders_in_part_of_its_time_or_warns(monkeypatch, fails):
    plan, found = cargo_plan(), tender_values()

    def estimates(plan, time_limit):
        assert 0 < time_limit <= 9 and not fails
        return replace(found, tenders=found.tenders.assign(estimated=True, note="as planned"))

    monkeypatch.setattr(jcap_model, "solve", lambda *_, **__: plan)
    monkeypatch.setattr(jcap_model, "tender_values", estimates)
    book = new_book()
    outcome = actions.solve(book, Request(inputs=replace(read_inputs(book), case=plan.case), time_limit=60))
    acme = stacked(book, "Tenders", RowMark.PLAIN)[0]
    assert acme[1] == "Take" and acme[-1].startswith("Not worked out" if fails else "Estimate.")
    assert [warning.place for warning in outcome.warnings] == ["Worth of tenders"] * fails


def test_a_plan_proven_within_a_hundredth_of_a_percent_is_never_called_optimal(capsys):
    plan = cargo_plan()._with_proof("feasible", cargo_plan().profit * 1.00002, 1)
    summary = [cell for row in summary_page(plan, None, ()).rows for cell in row]
    assert {"Within 0.01%", "within 0.01%"} <= set(summary)
    for text in (solved_status(plan), banners.stamp(banners.SOLVE, plan.case, None, [plan], None).verdict):
        assert "within 0.01%" in text and "optimal" not in text
    advise_on_gaps([plan])
    assert not capsys.readouterr().out
