from dataclasses import replace

import pytest

from jcap_model import solve
from jcap_model.maps.routes import Operator, mapped_network
from tests.jcap_model.maps.networks import network, solved, with_partners


def test_only_the_full_leg_is_marked():
    plan = solved("NLRTM SEGOT DEHAM", "NLRTM GBFXT")
    mapped = mapped_network(plan.case, plan)
    assert [[track.is_full for track in service.tracks] for service in mapped.services] == [
        [True, False, False],
        [False, False],
    ]
    assert "Full legs: 1 of 5" in mapped.subtitle and mapped.notes == ()


def test_a_port_with_no_position_is_named_and_its_legs_left_out():
    mapped = mapped_network(network("NLRTM SHA DEHAM"), None)
    assert list(mapped.ports) == ["NLRTM", "DEHAM"] and ": SHA." in mapped.notes[0]
    (track,) = mapped.services[0].tracks
    assert (track.points[0], track.points[-1]) == (mapped.ports["DEHAM"], mapped.ports["NLRTM"])


@pytest.mark.parametrize(
    ("call", "rounds_the_cape"),
    [({}, True), ({"canals": ("Suez",)}, False), ({"miles": 8300}, False), ({"miles": 11700}, True)],
)
def test_a_leg_goes_the_way_that_its_canals_or_its_miles_say(call, rounds_the_cape):
    track = mapped_network(network("SGSIN NLRTM", **call), None).services[0].tracks[0]
    assert (min(point.latitude for point in track.points) < -34) == rounds_the_cape


def test_a_leg_to_a_place_far_inland_is_said_to_be_drawn_straight():
    case = network("NLRTM Alma")
    case = replace(case, ports=(case.ports[0], replace(case.ports[1], latitude=43.2, longitude=76.9)))
    mapped = mapped_network(case, None)
    assert [len(track.points) for track in mapped.services[0].tracks] == [2, 2]
    assert "straight: NLRTM–Alma, Alma–NLRTM." in mapped.notes[0]


def test_a_service_that_does_not_sail_is_named_and_not_drawn():
    case = network("NLRTM SEGOT", "NLRTM GBFXT")
    case = replace(case, services=(case.services[0], replace(case.services[1], optional=True)))
    mapped = mapped_network(case, solve(case))
    assert [service.name for service in mapped.services] == ["S1"]
    assert mapped.notes == ("Not sailing in this plan: S2.",)


def test_partners_and_the_feeders_in_use_are_told_apart():
    plan = with_partners()
    mapped = mapped_network(plan.case, plan)
    assert [(service.facts, service.tracks[0].operator) for service in mapped.services] == [
        ("2 × Feeder, 50% of slots used", Operator.OWN),
        ("2 × Feeder, 1 ours, 0% of our slots used", Operator.SHARED),
        ("A partner's service, 60 slots, 0% used, every 2 weeks", Operator.PARTNER),
        ("1 used, 350 TEU a week", Operator.FEEDER),
    ]
    assert mapped.subtitle.startswith("3 services calling at 4 ports, and 1 common feeder.")
    assert mapped.notes == ("Feeders not used in this plan: NOBGO.",)
    assert len(mapped_network(plan.case, None).services[-1].tracks) == 2


def test_a_leg_that_is_full_by_weight_is_marked_and_the_key_has_the_limit():
    plan = solved("NLRTM SEGOT DEHAM", "NLRTM GBFXT")
    assert mapped_network(plan.case, plan).limits == ()
    case = network("NLRTM SEGOT", max_tonnes=400)
    case = replace(case, settings=replace(case.settings, tonnes_per_teu=20))
    mapped = mapped_network(case, solve(case))
    assert [track.is_full for track in mapped.services[0].tracks] == [True, False]
    assert mapped.limits == ("tonnes",)
