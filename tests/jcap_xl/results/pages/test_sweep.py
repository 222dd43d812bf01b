from dataclasses import replace

import pytest

from jcap_model import Finding, NoPlanError
from jcap_xl import results
from jcap_xl.results.layout_types import RowMark
from jcap_xl.results.pages import chart_data
from tests.jcap_xl.results.analyses import paper_sweep
from tests.jcap_xl.results.books import (
    chart_points,
    new_book,
    paper_plan,
    solved_book,
    stacked,
    words,
)


@pytest.fixture(scope="module")
def book():
    book = solved_book()
    results.write_sweep(book, paper_sweep(), 0.5, 0.95)
    return book


def test_sweep_gives_table_7_and_fig_3(book):
    assert stacked(book, "Sweep", RowMark.HEADER)[0][1:] == [0.5, 0.65, 0.95]
    assert stacked(book, "Sweep", RowMark.DECISION) == [
        ["Route 1: ship type", "5000 TEU", "4000 TEU", "3000 TEU"],
        ["Route 2: ship type", "8000 TEU", "8000 TEU", "8000 TEU"],
        ["Route 1: departure day", "Sat", "Sat", "Fri"],
        ["Route 2: departure day", "Wed", "Wed", "Wed"],
    ]
    labels, carried, rejected, profits = zip(*chart_points(book, chart_data.SWEEP_CURVES), strict=True)
    assert labels == ("50%", "65%", "95%")
    assert profits == pytest.approx((20_147_583.14, 18_459_355.67, 13_056_257.99))
    assert list(map(sum, zip(carried, rejected, strict=True))) == [13_650, 11_975, 6_630]
    assert all(sentence in words(book, "Sweep") for sentence in paper_sweep().changes())
    assert results.stored_sweep_plans(book) == list(paper_sweep().plans.values())


def test_sweep_gives_table_8(book):
    header = stacked(book, "Sweep", RowMark.HEADER)[1]
    flows = [dict(zip(header, row, strict=True)) for row in stacked(book, "Sweep", RowMark.FLOW)]
    for level, column in ((0.5, "Week 50%"), (0.95, "Week 95%")):
        for kind, teu in paper_sweep().plans[level].teu.items():
            assert sum(flow[column] for flow in flows if flow["Cargo"] == kind.title()) == teu
    contract = dict(zip(header, stacked(book, "Sweep", RowMark.TOTAL)[0], strict=True))
    assert contract["Week 50%"] == contract["Week 95%"] == 11_295
    assert contract["Mon 50%"] == sum(lane.contract[0] for lane in paper_plan().case.lanes)


def test_a_failed_level_keeps_its_column_and_says_why():
    whole = paper_sweep()
    failure = NoPlanError([Finding(place="Search", cause="Time ran out.", cure="Allow more.")])
    sweep = replace(
        whole, plans={level: whole.plans[level] for level in (0.5, 0.65)}, failures={0.95: failure}
    )
    book = new_book()
    results.write_sweep(book, sweep, 0.5, 0.95)
    assert stacked(book, "Sweep", RowMark.HEADER)[0][1:] == [0.5, 0.65, 0.95]
    assert stacked(book, "Sweep", RowMark.DECISION)[0] == ["Route 1: ship type", "5000 TEU", "4000 TEU"]
    assert "No plan at ρ = 95%. Search: Time ran out." in words(book, "Sweep")
    assert "at ρ = 50% and at ρ = 65%" in words(book, "Sweep")
