from dataclasses import replace

import pytest

from jcap_model import Call, Choice, Finding, Lane, Plan, Service, solve
from jcap_xl import results
from jcap_xl.books.book import CellError, Uncalculated
from jcap_xl.inputs.paper import FITTED_NOTE
from jcap_xl.results import layout
from jcap_xl.results.pages import chart_data
from tests.jcap_xl.results.books import (
    cell,
    chart_points,
    new_book,
    paper_plan,
    small_plan,
    solved_book,
    table,
    words,
)
from tests.jcap_xl.template.upgrading import loaded


@pytest.fixture(scope="module")
def book():
    return solved_book()


def idle_plan(services):
    """A network of this many two-call services, carrying nothing."""
    loops = tuple(
        Service(
            service=f"Loop {number}",
            calls=tuple(Call(port=port, dwell_days=1, sailing_days=2.5) for port in ("SHA", "HKG")),
        )
        for number in range(services)
    )
    case = replace(paper_plan().case, services=loops, lanes=(Lane(origin="SHA", destination="HKG"),))
    choices = tuple(Choice(service=loop.service, departure_day="Mon", ship_type="3000 TEU") for loop in loops)
    return Plan(case=case, choices=choices, flows=())


def test_schedule_shows_each_call_across_the_week(book):
    calls = table(book, "Schedule", layout.CALLS)
    week = [[call[day] for day in ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")] for call in calls]
    assert week[1] == ["Arr", "in port", "Dep", None, None, None, None]
    assert week[7] == ["Dep", None, None, None, None, None, "Arr"]
    assert (calls[7]["Port"], calls[7]["Arrives"], calls[7]["Departs"]) == ("SIN", "Sun", "Mon")


def test_capacity_marks_the_full_legs_and_counts_each_fleet_once(book):
    legs = table(book, "Capacity", layout.LEGS)
    assert all(leg["Contract"] + leg["Spot"] + leg["Empty"] == leg["Load"] for leg in legs)
    assert [leg["Full"] == "Full" for leg in legs] == [leg["Load"] == leg["Capacity"] for leg in legs]
    assert any(leg["Full"] for leg in legs)
    assert sum(leg["Ships"] or 0 for leg in legs) == 12
    bars = chart_points(book, chart_data.LEG_LOADS)
    assert [sum(bar[1:]) for bar in bars] == [leg["Capacity"] for leg in legs]
    assert [bar[0].startswith("●") for bar in bars] == [bool(leg["Full"]) for leg in legs]


@pytest.mark.parametrize(
    ("services", "bars", "heading"), [(1, 2, "each leg"), (19, 19, "each service"), (50, 36, "36 busiest")]
)
def test_capacity_chart_suits_the_size_of_the_network(services, bars, heading):
    book = new_book()
    results.write_plan(book, idle_plan(services))
    assert len(chart_points(book, chart_data.LEG_LOADS)) == bars
    assert heading in cell(book, "Capacity", 5, layout.LEFT)
    assert len(table(book, "Capacity", layout.LEGS)) == 2 * services


@pytest.mark.parametrize("plan", [paper_plan, small_plan])
def test_allocation_lanes_and_empties_account_for_the_whole_profit(plan):
    plan = plan()
    book = solved_book(plan)
    paths = table(book, "Allocation", layout.PATHS)
    for kind, teu in plan.teu.items():
        assert sum(row["Week"] for row in paths if row["Cargo"] == kind.title()) == teu
    ships = plan.profit_lines["Ships"]
    assert sum(row["Margin ($)"] for row in paths) + ships == pytest.approx(plan.profit)
    margins = sum(row["Margin ($)"] for row in table(book, "Lanes", layout.LANE_RESULTS))
    empties = sum(row["Cost ($)"] for row in table(book, "Empties", layout.MOVES))
    assert margins - empties + ships == pytest.approx(plan.profit)
    ports = table(book, "Empties", layout.BALANCES)
    assert all(port["Surplus"] == port["Empties out"] - port["Empties in"] for port in ports)


def test_allocation_reads_as_the_papers_table_6(book):
    paths = table(book, "Allocation", layout.PATHS)
    row = next(row for row in paths if (row["Path"], row["Cargo"]) == ("SHA → Route 2 → RTD", "Contract"))
    assert [row[day] for day in ("Mon", "Tue", "Wed", "Thu", "Fri", "Week")] == [
        200,
        240,
        220,
        300,
        250,
        1210,
    ]
    assert [row[name] for name in ("At origin, least", "At origin, most", "Fastest", "Slowest")] == [
        1,
        7,
        31,
        37,
    ]


def test_contract_cargo_left_behind_is_pointed_out():
    case = paper_plan().case
    lanes = (replace(case.lanes[0], contract_rate=1, shortfall_penalty=1), *case.lanes[1:])
    book = solved_book(solve(replace(case, lanes=lanes)))
    first = table(book, "Lanes", layout.LANE_RESULTS)[0]
    assert (first["Contract shortfall"], first["Note"]) == (960, "Shortfall")
    assert "960 TEU of contract cargo left behind" in words(book, "Summary")


def test_solving_again_leaves_nothing_of_the_last_plan():
    again, fresh = solved_book(), new_book()
    for book in (again, fresh):
        results.write_plan(book, idle_plan(1))
    for sheet in (*(sheet.name for sheet in layout.PLAN_SHEETS), layout.CHART_DATA, layout.PLANS):
        rows = [[row for row in book.read(sheet) if "Solved" not in str(row)] for book in (again, fresh)]
        assert rows[0] == rows[1]


def test_no_cell_is_an_error_or_waits_for_a_recalculation(book):
    for each in (book, new_book()):
        cells = [value for sheet in each.sheet_names() for row in each.read(sheet) for value in row]
        assert len(cells) > 500
        assert not any(isinstance(value, CellError | Uncalculated) for value in cells)


def test_the_fitted_times_are_owned_up_to_wherever_they_are_used(book):
    shown = [layout.START, *(sheet.name for sheet in layout.PLAN_SHEETS), "Calls"]
    assert all(FITTED_NOTE in words(book, sheet) for sheet in shown)
    other = solved_book(small_plan())
    assert not any(FITTED_NOTE in words(other, sheet) for sheet in shown)


def test_warnings_are_counted_on_the_summary_and_listed_until_they_are_mended():
    book = new_book()
    warning = Finding(place="Lane SHA to HKG", cause="Its rate is low.", cure="Check it.", is_warning=True)
    results.write_plan(book, paper_plan(), warnings=[warning])
    assert "1 warning about the inputs" in words(book, "Summary")
    assert table(book, "Checks", layout.FINDINGS)[0]["Cause"] == "Its rate is low."
    results.write_plan(book, paper_plan())
    assert not table(book, "Checks", layout.FINDINGS)


@pytest.mark.filterwarnings("ignore:.*extension is not supported")
def test_every_figure_shrinks_to_fit_so_that_billions_never_show_as_hashes():
    workbook = loaded(solved_book())
    cells = [cell for sheet in layout.PLAN_SHEETS for row in workbook[sheet.name] for cell in row]
    figures = [cell for cell in cells if isinstance(cell.value, int | float)]
    assert len(figures) > 500 and [cell for cell in figures if not cell.alignment.shrink_to_fit] == []
