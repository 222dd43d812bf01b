import re
from dataclasses import replace

import pytest

from jcap_model import BoxType, baseline
from tests.jcap_model.builders import each, feeder, lane, one, partners_loop, slot_deal
from tests.jcap_model.sailing import as_sailed, edited, hub_case, sailed


def reefers(teu=80):
    case = hub_case(sailed("AB", "M", teu=teu), lanes=[lane("AB", 20, box_type="RF")], tonnes_per_teu=10)
    return replace(case, box_types=(BoxType(box_type="RF", teu=2, reefer=True),))


def on_partners(**terms):
    case, deal = reefers(), slot_deal("buy", 200, service="M", **{"current_slots": 100, "plugs": 100} | terms)
    return replace(case, services=(partners_loop("M", "AB"),), slot_deals=(deal,))


def by_feeder():
    links = feeder("AB", feeder="M 1", capacity=70), feeder("BA", feeder="M 2")
    return replace(reefers(), services=reefers().services[1:], feeders=links)


OVERLOADS = {
    "capacity": (reefers(130), ("ship_types", 0, "capacity"), 130),
    "fortnightly": (one(reefers(), "services", 0, interval_weeks=2), ("ship_types", 0, "capacity"), 160),
    "deadweight": (one(reefers(), "ship_types", 0, deadweight=600), ("ship_types", 0, "deadweight"), 800),
    "plugs": (one(reefers(), "ship_types", 0, plugs=30), ("ship_types", 0, "plugs"), 40),
    "no plugs": (one(reefers(), "ship_types", 0, plugs=0), ("ship_types", 0, "plugs"), 40),
    "river": (edited(reefers(), river := ("services", 0, "calls", 0, "max_tonnes"), 500), river, 800),
    "allocation": (one(reefers(), "services", 0, our_slots=50), ("services", 0, "our_slots"), 80),
    "slots": (on_partners(current_slots=70, plugs=200), ("slot_deals", 0, "current_slots"), 80),
    "slot weight": (on_partners(tonnes_per_slot=6), ("slot_deals", 0, "tonnes_per_slot"), 8),
    "slot plugs": (on_partners(plugs=20), ("slot_deals", 0, "plugs"), 80),
    "feeder": (by_feeder(), ("feeders", 0, "capacity"), 80),
}


@pytest.mark.parametrize("name", OVERLOADS)
def test_an_overload_names_its_input_and_the_value_that_would_fit(name):
    case, field, value = OVERLOADS[name]
    first = baseline(case).findings[0]
    assert (first.field, first.cure) == (field, f"At {value} it would all fit.")
    assert not baseline(edited(case, field, value)).findings


def test_an_overload_has_its_size_and_the_cargo_is_still_costed():
    found = baseline(reefers(130))
    overload, empties = found.findings
    assert str(overload).startswith("Capacity of Small: M carries 130 TEU from A to B, 30 more than")
    assert (overload.teu, empties.teu, found.revenue) == pytest.approx((30, 30, 130 * 500))
    assert "no room or no way back to A" in empties.cause


def test_a_lack_of_plugs_is_as_large_as_the_reefers_that_have_none():
    case = one(reefers(), "ship_types", 0, plugs=30)
    dry = replace(case, as_sailed=(*case.as_sailed, sailed("AC", "MF", "B", teu=15, rate=500)))
    assert baseline(dry).findings[0].teu == pytest.approx(20)


def test_reported_cargo_with_no_route_is_carried_even_where_it_does_not_fit():
    found = baseline(hub_case(sailed("AB", kind="spot", teu=130), balance_empties=False))
    assert (found.teu["spot"], found.findings[0].teu) == pytest.approx((130, 30))


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        (("lanes", 1, "max_transit_days"), 4, "exceeds its transit limit by 3 days. .* 8 TEU a week"),
        (("settings", "max_transshipments"), 0, "transshipped too often. .* 8 TEU a week"),
        (("lanes", 1, "services"), ("M", "F"), "may not ride G"),
        (("ports", 1, "allows_transshipment"), False, "may not change ship at B"),
        (("ship_types", 0, "available"), 2, "uses 3 ships of type Small, and 2 are available"),
    ],
)
def test_a_broken_promise_or_rule_is_a_finding_about_its_input(field, value, words):
    case = hub_case(sailed("AC", "MG", "B", teu=8), balance_empties=False)
    found = baseline(edited(case, field, value))
    (finding,) = found.findings
    assert finding.field == field and re.search(words, finding.cause)
    assert found.profit == baseline(case).profit


def test_a_ship_that_no_plan_could_use_is_costed_all_the_same():
    case = one(each(hub_case(sailed("AB", "M", teu=8)), "ship_types", draft=12), "ports", 0, max_draft=9)
    (finding,) = baseline(case).findings
    assert "it draws 12 m, and A takes 9 m" in finding.cause


def test_a_ship_too_small_for_our_slots_comes_before_a_larger_overload():
    case = one(one(reefers(), "ship_types", 0, deadweight=100), "services", 0, our_slots=120)
    assert [each.field[-1] for each in baseline(case).findings[:2]] == ["capacity", "deadweight"]


def test_a_missing_call_or_rate_does_not_pass_in_silence():
    rows = sailed("AC", "M", "B", teu=1), sailed("AC", "M", teu=8), sailed("BA", "M", teu=3)
    unpriced, indirect = baseline(hub_case(*rows)).findings
    assert (unpriced.field, unpriced.teu) == (("as_sailed", 2, "rate"), pytest.approx(3))
    assert "M does not call at both A and C" in indirect.cause


def test_a_capacity_that_is_typed_too_small_is_the_first_finding(carrier):
    case = as_sailed(carrier)
    own = next(
        c
        for c, s in zip(carrier.choices, case.services, strict=True)
        if c.sails and not s.our_slots and c.ship_type
    )
    number = [ship.ship_type for ship in case.ship_types].index(own.ship_type)
    found = baseline(one(case, "ship_types", number, capacity=case.ship_types[number].capacity // 3))
    assert found.findings[0].field == ("ship_types", number, "capacity")
