"""Against solving with each tender forced in and out."""

import math
from dataclasses import replace

import pytest

from jcap_model import pin, solve, tender_values
from jcap_model.analysis.prices import tender_trials
from tests.jcap_model.builders import each, lane, loop, small_case


def tender(customer, teu, rate, ends="AB", **fields):
    return lane(ends, contract=teu, contract_rate=rate, customer=customer, tender=True, **fields)


def case_of(*lanes, ships=("Small",)):
    return small_case([loop("S", "AB", ship_types=ships, departure_days=("Tue",))], lanes)


def forced(case, customer, is_taken, factor=1):
    own = [replace(row, tender=False, contract_rate=factor * row.contract_rate) for row in case.lanes]
    rows = zip(own, case.lanes, strict=True)
    lanes = [new if old.customer == customer else old for new, old in rows]
    return solve(replace(case, lanes=tuple(row for row in lanes if is_taken or row.customer != customer)))


@pytest.fixture(scope="module")
def plan():
    """Mill may be left behind at a cost, so what it carries depends on its rate."""
    shop = tender("Shop", 60, 900), tender("Shop", 10, 300, "BA")
    return solve(case_of(lane("AB", spot=80), *shop, tender("Mill", 50, 250, shortfall_penalty=100)))


def test_gains_and_walk_away_rates_are_those_of_solving_with_each_forced_in_and_out(plan):
    found = tender_values(plan).tenders
    assert found[["customer", "taken", "teu", "revenue", "estimated", "note"]].to_numpy().tolist() == [
        ["Shop", True, 70, 57_000, False, ""],
        ["Mill", False, 50, 12_500, False, ""],
    ]
    for row in found.itertuples():
        without = forced(plan.case, row.customer, False).profit
        assert row.gain == pytest.approx(forced(plan.case, row.customer, True).profit - without)
        at_walk_away = forced(plan.case, row.customer, True, row.walk_away_rate / row.mean_rate)
        assert at_walk_away.profit == pytest.approx(without)
    assert (found["displaced_teu"][0], found["displaced"][0]) == (40, "40 TEU A → B")


def test_routing_alone_finds_the_same_where_nothing_else_could_change(plan, monkeypatch):
    figures = ["gain", "displaced_teu", "walk_away_rate"]
    solved = tender_values(plan).tenders[figures].to_numpy()
    monkeypatch.setattr(tender_trials, "is_quick_to_round", lambda cargo: False)
    assert tender_values(plan).tenders[figures].to_numpy() == pytest.approx(solved)


def test_ships_may_change_for_a_tender_but_on_a_large_network_stay_as_planned(monkeypatch):
    plan = solve(case_of(lane("AB", spot=100), tender("Shop", 90, 900), tender("Mill", 150, 100), ships=None))
    exact = tender_values(plan).tenders
    assert exact["gain"][0] == pytest.approx(plan.profit - forced(plan.case, "Shop", False).profit)
    monkeypatch.setattr(tender_trials, "is_quick_to_round", lambda cargo: False)
    values = tender_values(plan)
    shop, mill = values.tenders.itertuples()
    as_planned = forced(pin(case_of(*plan.case.lanes[:2]), plan.choices), "Shop", False)
    assert exact["gain"][0] < shop.gain == pytest.approx(plan.profit - as_planned.profit)
    assert (shop.estimated, shop.note) == (True, tender_trials.AS_PLANNED)
    assert (math.isnan(mill.gain), mill.note) == (True, tender_trials.STRANDS)
    assert "Taking it gains about " in values.summary()


def test_a_tender_that_cannot_be_carried_or_pays_at_any_rate_says_so():
    """Cargo from B costs 140 in all, and saves an empty's return, which is made dear."""
    case = case_of(lane("AB", contract=50), tender("Huge", 101, 900), tender("Back", 20, 300, "BA"))
    found = tender_values(solve(each(case, "ports", empty_handling=100))).tenders
    assert found["note"].tolist() == ["no plan is possible with it", "it pays at any rate"]
    assert found["walk_away_rate"].tolist() == pytest.approx([math.nan, 0], nan_ok=True)


def test_a_plan_that_is_not_proven_gives_an_estimate_and_a_wrong_decision_is_named():
    case = case_of(lane("AB", spot=10), tender("Shop", 20, 900))
    declining = replace(forced(case, "Shop", False), case=case, bound=None, status="feasible")
    (row,) = tender_values(declining).tenders.itertuples()
    assert row.gain == pytest.approx(solve(case).profit - declining.profit)
    assert row.estimated
    assert row.note == "the gain is not proven; a better plan may take it: solve with more time"


def test_with_no_time_the_figures_are_at_the_margin_and_with_no_tenders_there_are_none(plan):
    late = tender_values(plan, time_limit=1e-9).tenders
    assert set(late["note"]) == {tender_trials.AT_THE_MARGIN}
    assert late["estimated"].all()
    exact = tender_values(plan).tenders["gain"]
    assert 0 < late["gain"][0] <= exact[0] + 1e-6
    assert exact[1] - 1e-6 <= late["gain"][1]
    assert tender_values(solve(case_of(lane("AB", spot=5)))).summary() == "The case has no tenders."
