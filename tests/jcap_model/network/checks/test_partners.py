"""Faults and warnings about partners, slot deals, feeders, the fleet list and routing rules."""

from dataclasses import replace

import pytest

from jcap_model import FleetShip, InputError, check_case, solve
from tests.jcap_model.builders import each, feeder, lane, loop, one, partners_loop, slot_deal, small_case

TODAY = {"current_ship_type": "Small", "current_departure_day": "Mon"}
CASE = replace(
    small_case(
        [loop("S", "AB", 6, our_ships=1, **TODAY), partners_loop("P", "BC", sailing_days=2.5)],
        [lane("AD", spot=20)],
        ports="ABCD",
    ),
    feeders=(feeder("CD"), feeder("DC")),
    slot_deals=(slot_deal("buy", 30, service="P"), slot_deal("sell", 20)),
    fleet=(FleetShip(ship="Anna", ship_type="Small"),),
)


def edited(table, row, **values):
    return one(CASE, table, row, **values)


def with_settings(**values):
    return replace(CASE, settings=replace(CASE.settings, **values))


def test_the_sound_case_has_no_finding():
    assert check_case(CASE) == []


@pytest.mark.parametrize(
    ("table", "row", "values", "key", "words"),
    [
        ("services", 0, {"our_ships": 3}, "our_ships", "the loop has at most 2"),
        ("services", 0, {"our_slots": 101}, "our_slots", "holds 100 TEU"),
        ("services", 0, {"current_ship_type": None}, "current_ship_type", "cannot change a shared service"),
        ("services", 0, {"current_departure_day": None}, "current_departure_day", "cannot change a shared"),
        ("services", 0, {"interval_weeks": 0}, "interval_weeks", "1"),
        ("services", 0, {"departure_hour": 24}, "departure_hour", "24"),
        ("services", 1, {"departure_days": ("Mon", "Tue")}, "departure_days", "Give its one weekday"),
        ("services", 1, {"ships": (1,)}, "ships", "speed is not ours"),
        ("services", 1, {"our_slots": 5}, "our_slots", "as a slot deal"),
        ("services", 1, {"optional": True}, "optional", "always sails"),
        ("slot_deals", 0, {"service": "CD"}, "service", "CD"),
        ("slot_deals", 0, {"min_slots": 31}, "min_slots", "above the most"),
        ("slot_deals", 0, {"from_call": 1, "to_call": 3}, "to_call", "P has 2 calls"),
        ("slot_deals", 0, {"from_call": 1}, "to_call", "missing"),
        ("slot_deals", 1, {"min_slots": 51, "max_slots": 51}, "min_slots", "Sell fewer"),
        ("feeders", 0, {"feeder": "s"}, "feeder", "A service has the same name"),
        ("feeders", 0, {"destination": "C"}, "destination", "ends where it starts"),
        ("feeders", 0, {"departure_days": ()}, "departure_days", "day"),
        ("feeders", 0, {"days": 1.5}, "days", "whole"),
        ("fleet", 0, {"ship_type": "Vast"}, "ship_type", "Vast"),
        ("lanes", 0, {"services": ("Q",)}, "services", "Q"),
        ("lanes", 0, {"via": ("Z",)}, "via", "Z"),
    ],
)
def test_a_fault_names_its_field_and_stops_a_solve(table, row, values, key, words):
    with pytest.raises(InputError) as failure:
        solve(edited(table, row, **values))
    (fault,) = failure.value.findings
    assert fault.field[:3] == (table, row, key)
    assert words in str(fault)
    assert fault.cure


@pytest.mark.parametrize(
    ("case", "field", "words"),
    [
        (edited("ports", 1, allows_transshipment=False), ("lanes", 0), "no box may change ship at B"),
        (edited("lanes", 0, via=("B",)), ("lanes", 0), "Add C to its hubs"),
        (edited("lanes", 0, services=("S", "P")), ("lanes", 0), "it may not ride CD"),
        (each(CASE, "ports", cabotage="Japan"), ("lanes", 0), "S from A to B would be cabotage in Japan"),
        (replace(CASE, feeders=CASE.feeders[:1]), ("lanes", 0), "Nothing leads back from D"),
        (replace(CASE, feeders=CASE.feeders[1:]), ("lanes", 0), "reaches D from A"),
        (edited("lanes", 0, via=("B",), max_transshipments=0), ("lanes", 0, "via"), "no effect"),
        (edited("lanes", 0, other_cost=550), ("lanes", 0, "spot_rate"), "and its other cost of 550"),
        (edited("lanes", 0, other_cost=0.05), ("lanes", 0, "other_cost"), "out of scale"),
        (edited("ports", 0, cabotage="No"), ("ports", 0, "cabotage"), "counts as the name of a zone"),
        (edited("services", 0, domestic=True), ("services", 0, "domestic"), "no two of its ports"),
        (edited("services", 0, our_slots=0), ("services", 0, "our_slots"), "no slots on them"),
        (edited("services", 0, our_ships=None, our_slots=40), ("services", 0, "our_slots"), "every ship"),
        (edited("services", 0, departure_hour=0.75), ("services", 0, "departure_hour"), "45 minutes past"),
        (edited("services", 0, weekly_cost=52_000), ("services", 0, "weekly_cost"), "for one week"),
        (edited("services", 1, interval_weeks=7), ("services", 1, "interval_weeks"), "weeks, not days"),
        (edited("services", 1, interval_weeks=2), ("services", 1, "calls"), "a multiple of 14 days"),
        (edited("services", 1, ship_types=("Large",)), ("services", 1, "ship_types"), "gives no room"),
        (edited("services", 1, current_ships=0), ("services", 1, "current_ships"), "sailing today too"),
        (edited("slot_deals", 0, max_slots=0), ("services", 1, "our_ships"), "we buy no slots"),
        (edited("slot_deals", 1, max_slots=0), ("slot_deals", 1, "max_slots"), "for no slots"),
        (edited("slot_deals", 0, from_call=2, to_call=2), ("slot_deals", 0, "to_call"), "the whole loop"),
        (edited("slot_deals", 0, price=9000), ("slot_deals", 0, "price"), "for one TEU"),
        (edited("slot_deals", 1, side="buy", max_slots=51), ("slot_deals", 1, "max_slots"), "the ship holds"),
        (edited("slot_deals", 1, service="P", price=150), ("slot_deals", 0, "price"), "to sell again"),
        (edited("feeders", 0, capacity=0), ("feeders", 0, "capacity"), "blank for no limit"),
        (edited("feeders", 0, days=48), ("feeders", 0, "days"), "days, not hours"),
        (edited("feeders", 0, laden_rate=15_000), ("feeders", 0, "laden_rate"), "out of scale"),
        (edited("fleet", 0, count=0), ("fleet", 0, "count"), "no ship of type Small"),
        (edited("fleet", 0, daily_cost=700), ("fleet", 0, "daily_cost"), "for one day"),
        (edited("fleet", 0, idle_cost=101), ("fleet", 0, "idle_cost"), "more idle than in use"),
        (edited("ship_types", 0, available=4), ("ship_types", 0, "available"), "the lower number holds"),
        (with_settings(overhead=1e6), ("settings", "overhead"), "for one week"),
    ],
)
def test_a_likely_mistake_is_warned_of(case, field, words):
    assert [
        found.is_warning for found in check_case(case) if found.field == field and words in str(found)
    ] == [True]
