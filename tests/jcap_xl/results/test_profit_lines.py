"""Every line of the profit shows and adds up, including one that the sheets have never heard of."""

from dataclasses import replace

import pytest

from jcap_model.plan import accounts
from jcap_xl.books.book import by_row_column
from jcap_xl.results import layout
from jcap_xl.results.layout_types import RowMark
from jcap_xl.results.pages import chart_data
from jcap_xl.results.pages.service_profit import service_page
from jcap_xl.results.pages.summary import summary_page
from tests.jcap_model.builders import each
from tests.jcap_xl.results.books import paper_plan, partners_plan

NEW_LINES = {f"New cost {number}": -100.0 * number for number in range(1, 7)}


@pytest.fixture(params=["paper", "other costs alone", "partners", "new lines"])
def plan(request, monkeypatch):
    if request.param == "partners":
        return partners_plan()
    case = paper_plan().case
    if request.param == "other costs alone":
        case = replace(each(case, "lanes", other_cost=7), settings=replace(case.settings, overhead=900))
    if request.param == "new lines":
        lines = accounts.Trip.lines
        monkeypatch.setattr(accounts.Trip, "lines", lambda trip: lines(trip) | NEW_LINES)
        for line in NEW_LINES:
            monkeypatch.setitem(accounts.CARRIER_LINES, line, bool)
    return replace(paper_plan(), case=case)


def test_the_summary_shows_each_line_and_its_account_adds_up(plan):
    cells = by_row_column(summary_page(plan, None, ()).rows)
    shown = {
        cells.get((row, column - 1)): value
        for (row, column), value in cells.items()
        if not isinstance(value, str)
    }
    shown.setdefault("Sailing", shown.get("Sailing, by the TEU-day"))
    assert {line: shown[line] for line in plan.profit_lines} == pytest.approx(plan.profit_lines)

    contract, spot, revenue, *costs, in_all, profit = (
        cells[each.row, each.column] for each in layout.ACCOUNT
    )
    assert contract + spot + shown.get("Slots sold", 0) == pytest.approx(revenue)
    assert (sum(costs), revenue + in_all, profit) == pytest.approx((in_all, plan.profit, plan.profit))
    assert shown.get(layout.AS_IN_ACCOUNT, shown["Sailing"]) == costs[3]


def test_the_chart_steps_from_nothing_to_the_profit(plan):
    _, *points = summary_page(plan, None, ()).hidden[0].rows
    *steps, profit = (point for point in points if point[0])
    assert len(points) == chart_data.WATERFALL.slots and profit[0].endswith("Profit")
    assert sum((up or 0) - (down or 0) for _, _, up, down, _, _ in steps) == pytest.approx(plan.profit)


def test_service_profit_shows_each_line_and_adds_up_both_ways(plan):
    table, rows = layout.SERVICE_RESULTS, service_page(plan, None).rows
    marked = [row + [None] * 30 for row in rows[table.row :] if row and row[0]]
    end = next(at for at, row in enumerate(marked) if row[0] == RowMark.HEADING.value)
    profit, last = (table.column_of(header) - 1 for header in ("Profit", "Carbon"))
    parts = [row for row in marked[:end] if row[0] == RowMark.PLAIN.value]
    assert sum(row[profit] for row in parts) == pytest.approx(plan.profit)
    assert marked[end - 1][profit] == pytest.approx(plan.profit)
    shown = {row[1]: row[profit] for row in parts}
    for row in (row for row in parts if row[1] not in plan.profit_lines):
        assert sum(filter(None, row[profit + 1 : last + 1])) == pytest.approx(row[profit])

    if headers := [row for row in marked if row[0] == RowMark.HEADER.value]:
        in_all = next(row for row in marked if row[1] == "In all")
        shown |= {
            " ".join(filter(None, words)): amount for *words, amount in zip(*headers, in_all, strict=True)
        }
    placed = accounts.REVENUE_LINES + accounts.COST_LINES + accounts.VOYAGE_LINES
    further = {line: amount for line, amount in plan.profit_lines.items() if amount and line not in placed}
    assert {line: shown[line] for line in further} == pytest.approx(further)
