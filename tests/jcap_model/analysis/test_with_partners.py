"""Each analysis on a carrier's network, against solving again or a sum by hand."""

from dataclasses import replace

import numpy as np
import pytest

from jcap_model import (
    Choice,
    Feeder,
    FleetShip,
    InputError,
    SlotDeal,
    Sweep,
    case_to_dict,
    compare,
    gain_from_rates,
    gain_over_current,
    lane_paths,
    pin,
    price,
    profit_of,
    search_setups,
    service_options,
    simulate,
    solve,
)
from jcap_model.case.random_demand import SpotSampler
from jcap_model.case.spot_rates import at_rates
from jcap_model.network.slot_deals import signed
from tests.jcap_model.builders import each, lane, loop, monday, one, shuttle, small_case, voyage_case

THEIRS = loop("Theirs", "AB", our_ships=0, departure_days=("Tue",))
CHARTER = SlotDeal(deal="Charter", service="Theirs", side="buy", price=100, max_slots=40)
FEEDER = Feeder(feeder="Barge", origin="B", destination="C", departure_days=("Fri",), days=1, laden_rate=60)


def simple(services, lanes, **tables):
    return replace(small_case(services, lanes, balance_empties=False, storage_cost=0), **tables)


def as_agreed(plan):
    return signed(pin(plan.case, plan.choices), dict(plan.slot_deals))


def test_pinning_and_routing_again_earn_the_plans_profit(carrier, audit):
    ours = [choice for choice in carrier.choices if choice.service != "Theirs"]
    again = solve(pin(carrier.case, ours))
    assert again.choices == carrier.choices
    profits = profit_of(carrier.case, ours), audit(case_to_dict(carrier.case), again.to_dict())
    assert profits == pytest.approx([carrier.profit] * 2)


@pytest.mark.parametrize(("day", "ship_type"), [("Wed", None), ("Tue", "Small")])
def test_a_partners_service_cannot_be_changed(day, ship_type):
    choice = Choice(service="Theirs", departure_day=day, ship_type=ship_type)
    with pytest.raises(InputError, match="Theirs is a partner's"):
        profit_of(simple([THEIRS], [lane("AB", spot=5)], slot_deals=(CHARTER,)), [choice])


def test_a_plan_gains_nothing_over_itself_and_over_another_set_up_what_solving_says(carrier):
    def gain(choices):
        case = carrier.case
        for number, choice in enumerate(choices[:3]):
            today = {"current_ship_type": choice.ship_type, "current_departure_day": choice.departure_day}
            case = one(case, "services", number, current_ships=choice.ships or 0, **today)
        return gain_over_current(replace(carrier, case=case))

    same = gain(carrier.choices)
    assert same.total == pytest.approx(0, abs=0.01)
    assert same.note.startswith("Today's set-up is given its best number of slots")
    shared, own, *rest = carrier.choices
    other = [shared, replace(own, departure_day="Wed"), *rest]
    today = solve(pin(carrier.case, other)).profit
    assert gain(other).total == pytest.approx(carrier.profit - today)
    assert today < carrier.profit


def test_a_ship_beyond_the_fleet_list_costs_its_types_daily_cost_and_cannot_be_todays():
    owned = FleetShip(ship="Owned", ship_type="Ship", count=2, daily_cost=100, idle_cost=100)
    today = {"current_ships": 3, "current_ship_type": "Ship", "current_departure_day": "Mon"}
    unlisted = voyage_case([shuttle("S", **today)], [lane("AB", 50)])
    plan = solve(replace(unlisted, fleet=(owned,)))
    three = [replace(plan.choices[0], ships=3)]
    assert profit_of(plan.case, three) == pytest.approx(profit_of(unlisted, three))
    (row,) = service_options(plan).itertuples()
    assert row.one_more == pytest.approx(profit_of(unlisted, three) - plan.profit)
    assert "It takes 3 ships of type Ship, and the fleet list has 2" in gain_over_current(plan).note


@pytest.mark.parametrize(
    "terms", [{"our_ships": 1, "ship_types": ("Ship",), "departure_days": ("Mon",)}, {"interval_weeks": 2}]
)
def test_one_ship_more_on_a_shared_or_fortnightly_service_is_what_solving_says(terms):
    case = voyage_case([shuttle("S", ships=(2,), **terms), THEIRS], [lane("AB", spot=300)])
    sale = SlotDeal(deal="Sale", service="S", side="sell", price=900, max_slots=10)
    plan = solve(replace(case, slot_deals=(CHARTER, sale)))
    (row,) = service_options(plan).itertuples()
    more = solve(one(as_agreed(plan), "services", 0, ships=(3,)))
    assert row.one_more == pytest.approx(more.profit - plan.profit)
    assert ("partner's" in row.one_more_note) == ("our_ships" in terms)


def test_a_slot_on_a_partners_leg_has_a_value_even_if_none_is_bought():
    dear = replace(CHARTER, price=900)
    prices = price(solve(simple([THEIRS], [lane("AB", spot=50, other_cost=30)], slot_deals=(dear,))))
    assert prices.legs[["capacity", "slot_value"]].to_numpy().tolist() == [[0, 470], [0, 0]]
    assert prices.lanes["reason"].tolist() == ["ship full"]


def test_reasons_and_floors_count_routing_rules_feeders_and_other_costs():
    lanes = [lane("AC", spot=5, via=("A",)), lane("BC", spot=5, other_cost=500), lane("AB", spot=5)]
    case = simple([THEIRS], lanes, slot_deals=(replace(CHARTER, min_slots=40),), feeders=(FEEDER,))
    found = price(solve(case)).lanes
    assert found["reason"].tolist() == ["no path", "below cost", ""]
    assert found["lowest_spot_rate"].tolist() == pytest.approx([np.nan, 660, 100], nan_ok=True)


def test_a_port_that_no_box_can_leave_gives_boxes_no_value():
    case = small_case([loop("S", "AB")], [lane("AB", spot=5), lane("BC", spot=5)])
    values = price(solve(replace(case, feeders=(FEEDER,)))).ports["empty_value"]
    assert values.tolist() == price(solve(case)).ports["empty_value"].tolist()


def test_paths_have_slots_and_cost_what_the_plan_pays():
    lanes = [lane("AC", spot=5, other_cost=30)]
    sector = replace(CHARTER, from_call=1, to_call=2)
    plan = solve(simple([THEIRS], lanes, slot_deals=(sector,), feeders=(FEEDER,)))
    columns = ["path", "transit_days", "unit_cost"]
    assert lane_paths(plan.case, "A", "C")[columns].equals(plan.allocation[columns])
    assert lane_paths(plan.case, "B", "A").empty


def test_rates_gain_with_the_slots_as_agreed():
    plan = solve(simple([THEIRS], [lane("AB", spot=30, spot_elasticity=4)], slot_deals=(CHARTER,)))
    gain = plan.profit - solve(at_rates(as_agreed(plan))).profit
    found = gain_from_rates(plan)
    assert gain > 0
    assert [found.total, *found.lanes["gain"]] == pytest.approx([gain] * 2)


def test_a_simulated_week_earns_what_solving_it_with_the_agreed_slots_does(carrier):
    (risk,) = simulate([carrier], weeks=2, seed=3)
    for week, hopeful in enumerate(risk.hopeful_profits):
        drawn = SpotSampler(carrier.case, 3).week(week).tolist()
        case = as_agreed(carrier)
        lanes = [replace(own, spot_mean=tuple(teu)) for own, teu in zip(case.lanes, drawn, strict=True)]
        known = replace(case, lanes=tuple(lanes), settings=replace(case.settings, confidence_basis="day"))
        assert hopeful == pytest.approx(solve(each(known, "lanes", spot_sd=monday(0))).profit, rel=1e-4)
    assert (risk.profits <= np.minimum(carrier.profit, risk.hopeful_profits) + 0.01).all()


def test_slots_filled_leave_out_the_feeders():
    lanes = [lane("AB", contract=40), lane("BC", spot=500, spot_sd=monday(100))]
    (risk,) = simulate([solve(simple([THEIRS], lanes, slot_deals=(CHARTER,), feeders=(FEEDER,)))], weeks=10)
    assert risk.chance_short > 0
    assert risk.utilisation == pytest.approx(0.5)


def test_the_search_for_set_ups_keeps_the_plans_slots_and_the_partners_service():
    lanes = [lane("AB", spot=130, spot_sd=monday(40))]
    ours = loop("Ours", "AB", departure_days=("Mon",), current_ship_type="Small")
    plan = solve(simple([THEIRS, ours], lanes, slot_deals=(CHARTER,)))
    found = search_setups(plan, weeks=20)
    assert found.planned.profits == pytest.approx(simulate([plan], weeks=20)[0].hopeful_profits)
    assert found.today is not None
    assert list(found.differences()) == ["Ours"]
    assert "Slots are agreed before the week is known" in found.summary()


def test_sweeps_and_comparisons_name_the_deals_and_feeders_that_change():
    lanes = [lane("AC", spot=30, spot_sd=monday(10))]
    case = simple([THEIRS], lanes, slot_deals=(CHARTER,), feeders=(FEEDER,))
    low, high = (solve(case.with_confidence(level)) for level in (0.5, 0.9))
    swept = Sweep(plans={0.5: low, 0.9: high}, failures={})
    assert swept.changes() == ["Between ρ = 50% and 90%, Charter goes from 30 to 17 slots."]
    assert swept.slot_deals["slots"].tolist() == [30, 17]
    dearer = one(one(high.case, "slot_deals", 0, price=110), "feeders", 0, departure_days=("Fri", "Mon"))
    found = compare(low, replace(high, case=replace(dearer, settings=replace(dearer.settings, overhead=7))))
    assert found.decisions.to_numpy().tolist() == [
        ["Charter", "slots", 30, 17],
        ["Barge", "TEU a week", 30, 17],
    ]
    assert found.inputs.to_numpy().tolist()[1:] == [
        ["Settings", "", "overhead", 0, 7],
        ["Feeders", "Barge", "departure days", "Fri", "Mon, Fri"],
        ["Slot deals", "Charter", "price", 100, 110],
    ]
    changes = found.profit.set_index("line")["change"]
    assert changes[["Slots bought", "Feeders", "Overhead"]].tolist() == [1130, 780, -7]
    assert changes.iloc[:-1].sum() == pytest.approx(changes["Profit"])
