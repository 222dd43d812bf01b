"""Improve under the rules for partners, feeders, the fleet list and routing."""

from dataclasses import replace
from itertools import combinations
from random import Random

import pytest

from jcap_model import (
    Change,
    Distance,
    Feeder,
    FleetShip,
    InputError,
    SlotDeal,
    case_to_dict,
    improve,
    load_case,
    solve,
    with_changes,
)
from jcap_model.design.candidates import NEW
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.confirming import new_names
from jcap_model.design.estimating import Estimator
from jcap_model.design.loops import LoopFactory
from jcap_model.design.route_table import route_table
from tests.jcap_model.builders import each, lane, loop, one, shuttle
from tests.jcap_model.design.networks import triangle

pytestmark = pytest.mark.usefixtures("in_process")

MAIN, WASTEFUL = shuttle("Main"), shuttle("Spare", "AC", miles=700, ships=(2,))
THEIRS = loop("Theirs", "AB", our_ships=0, departure_days=("Mon",))
BUY = SlotDeal(deal="Buy", service="Theirs", side="buy", price=20, max_slots=150)
FEEDER = Feeder(feeder="Barge", origin="C", destination="A", departure_days=("Mon",), days=2, laden_rate=1)


def estimated(case):
    plan = solve(case)
    factory = LoopFactory(case, route_table(case), plan.choices)
    estimator = Estimator(factory, CargoModel(case, plan))
    return plan, estimator, estimator.settled(estimator.network(factory.loops_of(plan.choices)), 20)


def coastal(case):
    return one(one(case, "ports", 1, cabotage="Coast"), "ports", 2, cabotage="coast")


def checked(case, changes, audit):
    found = improve(case, changes=changes)
    assert audit(case_to_dict(found.case), found.plan.to_dict()) == pytest.approx(found.plan.profit)
    assert replace(found.case, services=case.services) == case
    return found


@pytest.mark.parametrize("number", [1, 4, 9])
def test_where_weekdays_do_not_matter_the_estimate_agrees_with_the_full_model(number, cases):
    case = each(load_case(cases / f"partners-{number}.json"), "lanes", max_transit_days=None)
    draw, pairs = Random(number), combinations(case.ports, 2)
    miles = tuple(
        Distance(origin=a.port, destination=b.port, miles=draw.randint(400, 1800)) for a, b in pairs
    )
    plan, _, candidate = estimated(
        replace(case, distances=miles, settings=replace(case.settings, storage_cost=0))
    )
    assert candidate.profit == pytest.approx(plan.profit, abs=5e-4 * plan.revenue)


LINKED = replace(triangle(MAIN, shuttle("Link", "AC", miles=700)), lanes=(lane("CB", spot=50),))
DIRECT = replace(LINKED, services=(shuttle("Main", "ACB", miles=700),))
BOTH = replace(LINKED, services=(*LINKED.services, shuttle("Direct", "CB", miles=800)))
SECTOR = replace(BUY, from_call=2, to_call=1)


@pytest.mark.parametrize(
    ("case", "teu"),
    [
        (one(LINKED, "ports", 0, allows_transshipment=False), 0),
        (each(LINKED, "lanes", via=("B",)), 0),
        (each(LINKED, "lanes", via=("A",)), 50),
        (each(BOTH, "lanes", services=("Main", "Link")), 50),
        (each(BOTH, "lanes", services=("Main",)), 0),
        (each(LINKED, "lanes", other_cost=470), 0),
        (coastal(DIRECT), 50),
        (each(coastal(DIRECT), "lanes", max_transshipments=0), 0),
        (each(each(coastal(DIRECT), "lanes", max_transshipments=0), "services", domestic=True), 50),
        (replace(LINKED, services=(MAIN,), feeders=(replace(FEEDER, capacity=30),)), 30),
        (replace(LINKED, services=(MAIN,), feeders=(replace(FEEDER, origin="A", destination="C"),)), 0),
        (replace(LINKED, services=(THEIRS,), feeders=(FEEDER,), slot_deals=(BUY,)), 50),
        (replace(LINKED, services=(THEIRS,), feeders=(FEEDER,), slot_deals=(SECTOR,)), 0),
        (each(DIRECT, "services", interval_weeks=5), 40),
        (each(each(DIRECT, "services", interval_weeks=3), "lanes", max_transit_days=14), 0),
    ],
)
def test_the_estimate_carries_what_the_rules_allow(case, teu):
    plan, estimator, candidate = estimated(case)
    assert candidate.teu.sum() == pytest.approx(teu, abs=0.1) and plan.teu["spot"] == teu
    assert candidate.profit == pytest.approx(plan.profit, abs=5)
    laid_anew = estimator.changed(candidate, range(len(candidate.loops)), candidate.loops)
    assert estimator.settled(laid_anew, 20).profit == pytest.approx(plan.profit, abs=5)


@pytest.mark.parametrize("hire", [100, 110, 5000])
def test_a_ship_more_costs_what_the_next_on_the_list_adds(hire):
    fleet = (
        FleetShip(ship="Owned", ship_type="Ship", count=2, daily_cost=900, idle_cost=890),
        FleetShip(ship="Chartered", ship_type="Ship", daily_cost=hire),
    )
    plan, _, candidate = estimated(replace(triangle(fuel_price=50), fleet=fleet))
    assert candidate.sailings[0].ships == plan.choices[0].ships == 2 + (hire < 1000)
    assert candidate.profit == pytest.approx(plan.profit)


def test_a_changed_service_is_costed_with_its_interval_and_other_cost():
    case = triangle(shuttle("Main", interval_weeks=2, weekly_cost=77, departure_hour=20))
    plan, estimator, candidate = estimated(case)
    changed = estimator.changed(candidate, [0], [candidate.loops[0]._replace(as_given=False)])
    assert estimator.settled(changed, 20).profit == pytest.approx(plan.profit)


@pytest.mark.parametrize("changes", [2, "all"])
def test_shared_services_and_those_with_deals_are_left_alone(changes, audit):
    shared = replace(WASTEFUL, our_ships=1, ship_types=("Ship",), departure_days=("Tue",))
    sale = SlotDeal(deal="Sale", service="Main", side="sell", price=9, max_slots=10, from_call=2, to_call=1)
    case = replace(triangle(MAIN, shared, THEIRS), slot_deals=(sale,))
    found = checked(one(case, "ports", 0, allows_transshipment=False), changes, audit)
    assert [change.before for change in found.changes] == [None]
    assert all(names in " ".join(found.notes) for names in ("alone: Spare and Theirs.", "calls: Main."))


@pytest.mark.parametrize("changes", [2, "all"])
def test_a_service_to_which_a_lane_is_held_is_not_dropped(changes, audit):
    lanes = lane("AB", spot=100), lane("AC", spot=1, services=("Spare",))
    case = replace(triangle(replace(MAIN, fixed_rotation=True), WASTEFUL), lanes=lanes)
    assert "Spare" in [service.service for service in checked(case, changes, audit).case.services]


@pytest.mark.parametrize("changes", [1, "all"])
def test_our_own_service_is_dropped_only_because_slots_can_be_bought(changes, audit):
    case = replace(triangle(MAIN, THEIRS), lanes=(lane("AB", spot=100),))
    assert not any(change.after is None for change in improve(case, changes=changes).changes)
    found = checked(replace(case, slot_deals=(replace(BUY, price=5),)), changes, audit)
    assert [change.description for change in found.changes] == ["Drop the service Main"]
    assert dict(found.plan.slot_deals) == {"Buy": 100}


def test_a_new_name_saves_no_other_weekly_cost():
    case = replace(triangle(replace(MAIN, weekly_cost=5000)), lanes=(lane("AB", spot=100),))
    _, estimator, candidate = estimated(case)
    renamed = candidate.loops[0]._replace(source=NEW, as_given=False)
    assert estimator.changed(candidate, [0], [renamed]).cost == pytest.approx(candidate.cost)
    assert improve(case, changes="all").changes == ()


def test_a_new_service_does_not_take_a_feeders_name():
    assert next(new_names(replace(triangle(), feeders=(replace(FEEDER, feeder="new 1"),)))) == "New 2"


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        ({"slot_deals": (replace(BUY, service="Main"),)}, "has a slot deal"),
        ({"lanes": (lane("AB", spot=1, services=("Main",)),)}, "held to Main"),
    ],
)
def test_a_change_that_would_break_a_later_commitment_is_refused(edit, said):
    with pytest.raises(InputError, match=said):
        with_changes(replace(triangle(MAIN), **edit), [Change(description="Drop", before=MAIN, after=None)])
