import pytest

from jcap_model import service_options, solve, sweep
from jcap_xl import results
from jcap_xl.results import layout
from jcap_xl.results.layout_types import RowMark
from jcap_xl.results.pages import chart_data
from tests.jcap_model.builders import choice_of_routes, each, monday, one
from tests.jcap_xl.results.books import chart_points, figure, new_book, solved_book, stacked, table, words

SHEET = layout.SERVICE_PROFIT.name


@pytest.fixture(scope="module")
def book():
    case = one(choice_of_routes(), "lanes", 0, contract=monday(250), shortfall_penalty=10)
    case = one(case, "services", 1, ships=(100,))
    plan = solve(each(case, "ports", call_cost=40))
    book = new_book(plan.case)
    results.write_plan(book, plan, what_ifs=service_options(plan))
    return book


def services(book):
    return {row["Service"]: row for row in table(book, SHEET, layout.SERVICE_RESULTS)}


def test_the_services_add_up_to_the_summary_both_ways(book):
    rows = services(book)
    lines = [column.header for column in layout.SERVICE_RESULTS.columns]
    lines = lines[lines.index("Revenue") : lines.index("Carbon") + 1]
    for name in ("Cape", "Suez", "Feeder", "All services"):
        assert sum(rows[name][line] for line in lines) == pytest.approx(rows[name]["Profit"])
    for line in ("Revenue", "Fuel", "Port calls", "Canals", "Laden handling"):
        total = figure(book, line.title().replace(" ", ""))
        assert rows["Suez"][line] + rows["Feeder"][line] == pytest.approx(total)
    assert rows["All services"]["Profit"] - 800 == pytest.approx(figure(book, "Profit"))
    assert rows["Shortfall penalties"]["Profit"] == -800
    assert "shared among its services by the miles" in words(book, SHEET)


def test_the_summary_adds_up_with_voyage_costs(book):
    parts = ("Fuel", "PortCalls", "Canals", "Carbon", "SailingPerTEU")
    assert sum(figure(book, name) for name in parts) == pytest.approx(figure(book, "Sailing"))
    costs = ("LadenHandling", "EmptyHandling", "Storage", "Sailing", "Ships", "ShortfallPenalties")
    assert sum(figure(book, name) for name in costs) == pytest.approx(figure(book, "Costs"))
    bars = [point[0].split("\n")[1] for point in chart_points(book, chart_data.WATERFALL)]
    assert {"Fuel", "Canals", "Shortfall penalties"} < set(bars) and bars[-1] == "Profit"


def test_each_service_has_its_changes_or_the_reason_for_none(book):
    rows = services(book)
    assert (rows["Suez"]["One ship more"], rows["Suez"]["One ship fewer"]) == (-308, "no figure")
    assert rows["Suez"]["Note"] == "Fewer: it needs 24 knots, and makes at most 20."
    assert (rows["Cape"]["Ship type"], rows["Cape"]["Note"]) == ("does not sail", "Suez sails instead.")
    assert "every other service stays as planned" in words(book, SHEET)


def test_the_papers_case_shows_nothing_of_voyages():
    book = solved_book()
    assert services(book)["All services"]["Profit"] == pytest.approx(figure(book, "Profit"))
    text = " ".join(words(book, sheet.name) for sheet in layout.PLAN_SHEETS).lower()
    assert [word for word in ("fuel", "knots", "canal", "dropped", "voyage") if word in text] == []


def test_a_sweep_shows_numbers_of_ships_and_who_is_left_out():
    case = each(choice_of_routes(), "lanes", spot_sd=monday(200))
    book = new_book(case)
    results.write_sweep(book, sweep(case, [0.5, 0.95]))
    rows = {row[0]: row[1:3] for row in stacked(book, "Sweep", RowMark.DECISION)}
    assert rows["Feeder: ship type"] == ["Ship", "does not sail"]
    assert (rows["Feeder: ships"], rows["Suez: ships"]) == ([1, "none"], [2, 2])
    assert "Cape: ships" not in rows
