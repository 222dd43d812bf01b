from dataclasses import replace

import pytest

from jcap_model import Gain
from jcap_xl import results
from jcap_xl.results import layout
from jcap_xl.results.pages import chart_data
from tests.jcap_xl.results.books import (
    chart_points,
    figure,
    new_book,
    paper_plan,
    replanned,
    solved_book,
    table,
    words,
)


@pytest.fixture(scope="module")
def book():
    return solved_book()


def test_summary_gives_the_known_optimum_and_its_lines_add_up(book):
    assert figure(book, "Profit") == pytest.approx(20_147_583.14, abs=0.005)
    assert figure(book, "Revenue") == figure(book, "ContractRevenue") + figure(book, "SpotRevenue")
    costs = ("LadenHandling", "EmptyHandling", "Storage", "Sailing", "Ships", "ShortfallPenalties")
    assert sum(figure(book, name) for name in costs) == pytest.approx(figure(book, "Costs"))
    assert figure(book, "Revenue") + figure(book, "Costs") == pytest.approx(figure(book, "Profit"))
    assert (figure(book, "ContractTEU"), figure(book, "SpotTEU")) == (11_295, 13_650)
    assert (figure(book, "PlanStatus"), figure(book, "Confidence")) == ("optimal", 0.5)
    decisions = [
        (row["Ship type"], row["Departs"], row["Ships"]) for row in table(book, "Summary", layout.DECISIONS)
    ]
    assert decisions == [("5000 TEU", "Sat", 3), ("8000 TEU", "Wed", 9)]


def test_key_figures_stay_where_analysts_formulas_expect_them():
    places = {name: place[1:] for name, place in layout.KEY_FIGURES.items()}
    assert places["JCAP_Profit"] == (20, 3)
    assert places["JCAP_Revenue"] == (12, 3)
    assert places["JCAP_SpotTEU"] == (24, 3)
    assert places["JCAP_Gap"] == (26, 9)
    assert places["JCAP_Gain"] == (33, 9)


@pytest.mark.parametrize(
    ("status", "slack", "verdict"),
    [("optimal", 0, "Proven optimal"), ("optimal", 5e-5, "Gap 0.01%"), ("feasible", 0.02, "Gap 2.00%")],
)
def test_only_a_closed_gap_is_called_proven(status, slack, verdict):
    plan = paper_plan()
    assert verdict in words(
        solved_book(replace(plan, status=status, bound=plan.profit * (1 + slack))), "Summary"
    )


def test_a_plan_without_a_bound_says_so():
    book = solved_book(replace(paper_plan(), status="feasible", bound=None))
    assert figure(book, "Gap") == "no bound yet"
    assert "optimal" not in words(book, "Summary")


def test_gain_shows_only_while_there_is_one():
    book = new_book()
    gain = Gain(current_profit=19e6, total=1500.0, from_ships=1000.0, from_schedules=500.0, note="")
    results.write_plan(book, paper_plan(), gain)
    assert [figure(book, name) for name in ("Gain", "GainFromShips", "GainFromSchedules")] == [
        1500,
        1000,
        500,
    ]
    assert "$1,500 a week more than today" in words(book, "Summary")
    results.write_plan(book, paper_plan(), Gain(total=None, note="Today's ships are too small."))
    assert figure(book, "Gain") is None
    assert "Today's ships are too small." in words(book, "Summary")
    results.write_plan(book, paper_plan())
    assert "today" not in words(book, "Summary").lower()


@pytest.mark.parametrize("rate_factor", [1, 0.3, 0])
def test_waterfall_bars_span_the_running_total_even_below_zero(rate_factor):
    lanes = tuple(
        replace(lane, spot_rate=lane.spot_rate * rate_factor, contract_rate=lane.contract_rate * rate_factor)
        for lane in paper_plan().case.lanes
    )
    plan = replanned(paper_plan(), lanes=lanes)
    *steps, profit = chart_points(solved_book(plan), chart_data.WATERFALL)
    level = 0
    for (_, base, *bars), amount in zip(steps, plan.profit_lines.values(), strict=False):
        up, down = (sum(bar for bar in bars if bar and sign * bar > 0) for sign in (1, -1))
        assert (base + down, base + up) == pytest.approx(sorted((level, level + amount)))
        level += amount
    assert profit[-1] == pytest.approx(level)
