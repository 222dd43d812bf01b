from dataclasses import replace

import pytest

from jcap_model import Actual
from jcap_xl import actions
from jcap_xl.books.book import Block
from jcap_xl.results import layout
from jcap_xl.results.pages import chart_data
from tests.jcap_model.builders import lane, one
from tests.jcap_model.sailing import hub_case, sailed
from tests.jcap_xl.results.books import banner, cell, chart_points, figure, new_book, words

ROWS = sailed("AC", "MG", "B", kind="spot", teu=30.4), sailed("AC", "X", kind="spot", teu=2)
CASE = replace(
    hub_case(*ROWS, lanes=[lane("AC", spot=150)]), actuals=(Actual(line="Ships", amount=3000, weeks=1),)
)
DAILY_COST = "Ship types", 5, 4


def steps(book):
    rows = book.read("Baseline")[layout.BRIDGE_ROW : layout.BRIDGE_END_ROW]
    return {row[1]: row[2] for row in rows if row}


@pytest.fixture
def book():
    return new_book(CASE)


def test_before_a_solve_it_shows_the_week_and_links_each_input_to_look_at(book):
    found = actions.baseline(book).baseline
    assert cell(book, "Baseline", layout.TILE_ROW + 1, layout.LEFT) == pytest.approx(found.profit)
    assert steps(book)["Profit"] == pytest.approx(found.profit)
    text = words(book, "Baseline")
    assert (
        "Click Solve" in text and "Not met. Daily cost of Small: 142.9, not 100, would explain it. D5" in text
    )
    assert "Services ridden of A → C C6 " in text and "2 TEU a week could not be routed" in text
    assert 'A → C spot There is no service or feeder "X".' in words(book, "Baseline details")
    assert banner(book, "Summary").startswith("No results yet")


def test_solve_tells_one_story_on_both_sheets_and_the_steps_add_up_as_shown(book):
    found = actions.solve(book).baseline
    *shown, end = steps(book).values()
    assert sum(shown) == end == round(figure(book, "Profit")) and all(n == round(n) for n in shown)
    assert (figure(book, "CurrentProfit"), figure(book, "Gain")) == pytest.approx((found.profit, found.gain))
    other = cell(book, "Summary", layout.VOYAGE_ROW - 1, layout.GAIN[0].column)
    assert figure(book, "CurrentProfit") + figure(book, "Gain") + other == pytest.approx(
        figure(book, "Profit")
    )
    claim = f"The plan gains ${found.gain:,.0f} a week against the week as sailed, other demand aside."
    assert claim in words(book, "Summary") and claim in words(book, "Baseline")
    assert "order of the steps" in words(book, "Baseline") and banner(book, "Baseline").startswith(
        "Up to date"
    )
    tops = [sum(filter(None, point[1:])) for point in chart_points(book, chart_data.BRIDGE)]
    assert tops[-1] - tops[0] == end - shown[0] and tops[-2] == tops[-1]


def test_new_actuals_keep_the_plan_and_other_edits_drop_the_bridge(book):
    plan = actions.solve(book).plans[0]
    book.write([Block("Actuals", 5, 2, [[2100]])])
    found = actions.baseline(book).baseline
    assert found.plan == plan and "1 of 1 figures met" in words(book, "Baseline")
    assert banner(book, "Summary").startswith("Up to date")
    book.write([Block(*DAILY_COST, [[120]])])
    assert actions.baseline(book).baseline.bridge is None
    assert banner(book, "Summary").startswith("OUT OF DATE")


def test_with_no_routes_summary_takes_up_the_baseline_once_there_is_one():
    book = new_book(replace(CASE, as_sailed=(), actuals=()))
    before = actions.solve(book)
    assert before.baseline is None and "than today's set-up" in words(book, "Summary")
    actions.baseline(book)
    assert "against the week as sailed" in words(book, "Summary")
    assert figure(book, "Gain") == pytest.approx(before.gain.total)
    assert all("JCAP chose the routes of 100%" in words(book, sheet) for sheet in ("Baseline", "Summary"))
    assert actions.solve(book).gain.over_baseline


def test_a_set_up_that_is_not_known_does_not_stop_solve():
    outcome = actions.solve(new_book(one(CASE, "services", 1, current_ship_type=None)))
    assert outcome.baseline is None and outcome.gain.total is not None
    assert (
        "needs its current ship type" in outcome.warnings[-1].cause
        and outcome.warnings[-1].sheet == "Services"
    )
