"""Why a case with weights, reefers, box types or tenders has no plan."""

from dataclasses import replace

import pytest

from jcap_model import BoxType, solve
from tests.jcap_model.builders import feeder, lane, loop, one, partners_loop, slot_deal, small_case
from tests.jcap_model.diagnosis.checks import by_both_methods, check_cause_and_cure

BOXES = BoxType(box_type="20DC"), BoxType(box_type="40RF", teu=2, tare=9, reefer=True)
HEAVY = lane("AB", 75, box_type="20DC", tonnes_per_teu=20)
REEFERS = lane("AB", 30, box_type="40RF")
OWN = loop("S", "AB", ship_types=("Small",), departure_days=("Tue",))


def carrying(*lanes, service=OWN, **tables):
    """Small has 100 slots, 1,200 tonnes and 10 plugs. Large has twice the slots and tonnes, but 5 plugs."""
    case = replace(small_case([service], lanes, tonnes_per_teu=10), box_types=BOXES, **tables)
    case = one(case, "ship_types", 0, deadweight=1200, plugs=10)
    return one(case, "ship_types", 1, deadweight=2400, plugs=5)


def shallow(call, tonnes):
    return one(OWN, "calls", call, max_tonnes=tonnes)


def on_partners(cargo, **terms):
    return carrying(cargo, service=partners_loop("S", "AB"), slot_deals=(slot_deal("buy", 80, **terms),))


ONE_WAY = carrying(lane("AC", 20, box_type="40RF"), feeders=(feeder("BC"),))
HEAVY_EMPTIES = carrying(lane("AB", 20, box_type="40RF"), lane("BA", spot=9), service=shallow(1, 45))

# The case, and what its explanation must say.
EXPLAINED = {
    "too heavy": (
        carrying(HEAVY),
        "needs 1,500 tonnes, 300 more than the allowed ship that carries most, Small, has",
        "(A → B (20DC) 1,500)",
        "Allow Large on S, or cut",
        "Cut A → B (20DC) on Mon by 15,",
    ),
    "a shallow port": (
        carrying(replace(HEAVY, tonnes_per_teu=12), service=shallow(0, 600)),
        "300 more than a ship may leave A with",
        "Let S leave A with 900 tonnes, or cut",
    ),
    "a shallow port and a small ship": (
        carrying(HEAVY, service=shallow(0, 600)),
        "Let S leave A with 1,500 tonnes and allow Large on S, or cut",
    ),
    "too few plugs": (
        carrying(REEFERS, service=replace(OWN, ship_types=None)),
        "needs 15 plugs, 5 more than the allowed ship that carries most, Small, has",
        "Give S a ship type of at least 100 TEU, 1,200 tonnes and 15 plugs, or cut",
        "10 of the 30 contract TEU find no room in slots or plugs",
    ),
    "one ship has the slots and another the plugs": (
        carrying(lane("AB", 90), lane("AB", 20, box_type="40RF"), service=replace(OWN, ship_types=None)),
        "10 of the 110 contract TEU",
        "Give S a ship type of at least",
    ),
    "a deal with too little weight": (
        on_partners(HEAVY),
        "380 more than we have for a week with our slots: 80 bought at most in Buy",
        "Buy up to 108 slots in Buy, or cut",
    ),
    "a deal with no plugs": (on_partners(REEFERS), "Buy up to 80 slots with 15 plugs in Buy, or cut"),
    "plugs sold": (
        carrying(lane("AB", 16, box_type="40RF"), slot_deals=(slot_deal("sell", 8, 8, plugs=4),)),
        "Sell only 4 slots in Sell, or cut",
    ),
    "a share of the plugs": (
        carrying(lane("AB", 16, box_type="40RF"), service=replace(OWN, our_ships=1, our_slots=50)),
        "Add a deal to buy 3 slots with 3 plugs on S, or cut",
    ),
    "no way back": (ONE_WAY, "Lane A → C (40RF)", "Add a feeder from C to A, give 40RF a lease cost,"),
    "empties too heavy": (
        HEAVY_EMPTIES,
        "its empties need 90 tonnes, 45 more than a ship may leave B with (40RF empties 90)",
        "Let S leave B with 90 tonnes, or give 40RF a lease cost, or cut",
    ),
    "empties of another type": (
        carrying(lane("AB", 60, box_type="20DC"), lane("BA", 60)),
        "20DC empties 60",
        "Allow Large on S, or cut",
    ),
    "beside a tender that cannot be carried": (
        carrying(HEAVY, lane("AC", 500, customer="Acme", tender=True, max_transit_days=1)),
        "15 of the 75 contract TEU",
    ),
    "beside boxes that are dear to lease": (
        one(replace(ONE_WAY, lanes=(*ONE_WAY.lanes, HEAVY)), "box_types", 1, lease_cost=5000),
        "needs 1,700 tonnes",
        "25 of the 95 contract TEU",
    ),
}
WITH_LARGE_METHOD = "too few plugs", "empties too heavy"


@by_both_methods(EXPLAINED, WITH_LARGE_METHOD)
def test_the_cause_is_named_and_its_cure_works(name, is_small):
    assert "Acme" not in check_cause_and_cure(*EXPLAINED[name], is_small=is_small)


@pytest.mark.parametrize("case", [ONE_WAY, HEAVY_EMPTIES])
def test_leased_boxes_need_no_way_back(case):
    assert solve(one(case, "box_types", 1, lease_cost=5000)).teu["contract"] == 20


def test_a_tender_that_does_not_fit_is_declined():
    plan = solve(carrying(replace(HEAVY, customer="Acme", tender=True, shortfall_penalty=None)))
    assert plan.tenders == (("Acme", False),)
