"""Why a case with partners, feeders, a fleet list or routing rules has no plan."""

from dataclasses import replace

import pytest

from jcap_model import FleetShip, InfeasibleError, solve
from tests.jcap_model.builders import each, feeder, lane, loop, one, partners_loop, slot_deal, small_case
from tests.jcap_model.diagnosis.checks import by_both_methods, check_cause_and_cure

DIRECT = small_case([loop("S", "AB", ship_types=("Small",))], [lane("AB", 60)], ports="AB")
RELAY = small_case([loop("S", "AB"), loop("T", "BC")], [lane("AC", 5)])
PARTNERS = replace(DIRECT, services=(partners_loop("S", "AB"),))
FEEDER = small_case([loop("S", "AB")], [lane("AC", 30)])

# The case, and what its explanation must say.
EXPLAINED = {
    "cabotage": (
        each(DIRECT, "ports", cabotage="Japan"),
        "no path: S from A to B would be cabotage in Japan. Mark S as domestic",
    ),
    "no transshipment": (
        one(RELAY, "ports", 1, allows_transshipment=False),
        "no path: no box may change ship at B. Allow transshipment at B",
    ),
    "one rule for two lanes": (
        replace(one(RELAY, "ports", 1, allows_transshipment=False), lanes=(lane("AC", 5), lane("CA", 5))),
        "at B. The same rule cuts off C → A. Allow transshipment at B",
    ),
    "own hubs": (one(RELAY, "lanes", 0, via=("C",)), "it may not change ship at B. Add B to its hubs"),
    "own services": (
        one(replace(RELAY, feeders=(feeder("CA"),)), "lanes", 0, services=("CA",)),
        "it may not ride S. Add S to its services",
        "it may not ride T. Add T to its services",
    ),
    "a detour for cabotage": (
        one(
            one(
                small_case([loop("S", "ABC")], [lane("AC", 5)], max_transshipments=0),
                "ports",
                0,
                cabotage="X",
            ),
            "ports",
            2,
            cabotage="X",
        ),
        "the limit is 0. A path with fewer is closed: S from A to C would be cabotage in X.",
    ),
    "a fortnightly service": (
        one(
            one(DIRECT, "services", 0, interval_weeks=2),
            "lanes",
            0,
            max_transit_days=5,
            contract=(9,) + (0,) * 6,
        ),
        "is 10 days, waits included. S sails every 2 weeks, which adds 7 days to each wait for it.",
        "Raise its transit limit to 10 days.",
    ),
    "a faster service is closed": (
        small_case(
            [loop("S", "AB"), loop("T", "AB", 9)], [lane("AB", 5, services=("T",), max_transit_days=5)]
        ),
        "is 10 days, waits included. Its list of services closes a faster path.",
    ),
    "weekdays in conflict beside a feeder": (
        replace(
            DIRECT,
            lanes=(lane("AB", 5, max_transit_days=3), lane("BA", 5, max_transit_days=4)),
            feeders=(feeder("AB", days=9),),
        ),
        "conflicts with others: it needs S to leave on",
    ),
    "no deal": (
        PARTNERS,
        "60 more than we have, as no slots are bought",
        "Add a deal to buy 60 slots on S, or cut",
    ),
    "too few bought": (
        replace(one(PARTNERS, "services", 0, interval_weeks=2), slot_deals=(slot_deal("buy", 45),)),
        "37.5 more than our room for a week: 45 bought at most in Buy, on a sailing every 2 weeks",
        "Buy up to 120 slots in Buy, or cut",
        "Cut A → B on Mon by 38",
    ),
    "too many sold": (
        replace(DIRECT, slot_deals=(slot_deal("sell", 70, 70),)),
        "30 more than our room for a week: 100 slots on Small and 70 sold in Sell",
        "Sell only 40 slots in Sell, or cut",
    ),
    "a share too small": (
        one(DIRECT, "services", 0, our_ships=1, our_slots=45, current_departure_day="Mon"),
        "15 more than our room for a week: 45 slots on Small",
        "Add a deal to buy 15 slots on S, or cut",
    ),
    "a feeder too small": (
        replace(FEEDER, feeders=(feeder("BC", capacity=20), feeder("CB"))),
        "BC, B → C on Tue: Contract cargo needs 30 TEU, 10 more than the feeder takes (A → C 30).",
        "Raise the capacity of BC to 30 TEU, or cut",
    ),
    "a feeder the wrong way": (
        replace(FEEDER, feeders=(feeder("CB"),)),
        "no chain of services and feeders leads from A to C",
    ),
    "a one-way feeder": (
        replace(FEEDER, feeders=(feeder("BC"),)),
        "cannot get back: no service or feeder leads from C to A. Add a feeder from C to A",
    ),
    "a feeder too small for the empties": (
        replace(FEEDER, feeders=(feeder("BC"), feeder("CB", capacity=20))),
        "10 more than the feeder takes (empties 30). Raise the capacity of CB to 30 TEU",
    ),
    "a deal on one sector": (
        replace(PARTNERS, slot_deals=(slot_deal("buy", 60, from_call=1, to_call=2),)),
        "S, leg B → A: Contract cargo and its empties need 60 TEU",
        "or none for their boxes to get back",
    ),
    "a short fleet list": (
        replace(
            one(DIRECT, "services", 0, calls=loop("S", "AB", 13).calls, our_ships=3, departure_days=("Mon",)),
            fleet=(FleetShip(ship="Anna", ship_type="Small"),),
        ),
        "needs 3 ships of this type (S 3), against 1 in the fleet list. Add 2 ships of this type",
    ),
    "the listed ships are too small": (
        replace(
            small_case([loop("S", "AB")], [lane("AB", 150)]),
            fleet=(FleetShip(ship="Anna", ship_type="Large", count=0),),
        ),
        "Ship type Large",
        "against 0 in the fleet list. Add 1 ship of this type",
    ),
}
WITH_LARGE_METHOD = (
    "cabotage",
    "a fortnightly service",
    "a deal on one sector",
    "the listed ships are too small",
)


@by_both_methods(EXPLAINED, WITH_LARGE_METHOD)
def test_the_cause_is_named_and_its_cure_works(name, is_small):
    check_cause_and_cure(*EXPLAINED[name], is_small=is_small)


def test_a_one_way_feeder_is_enough_where_empties_need_not_balance():
    case = replace(FEEDER, feeders=(feeder("BC"),), settings=replace(FEEDER.settings, balance_empties=False))
    assert solve(case).teu["contract"] == 30


def test_a_rule_is_not_lifted_for_cargo_that_is_cut_anyway():
    case = each(PARTNERS, "ports", cabotage="Japan")
    with pytest.raises(InfeasibleError, match="Cut A → B on Mon by 60") as failure:
        solve(case)
    assert failure.value.cured.services == case.services
    assert "domestic" not in str(failure.value)
