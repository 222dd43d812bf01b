import json
from contextlib import suppress
from dataclasses import replace

import pytest

from jcap_model import BoxType, InfeasibleError, InputError, baseline, profit_of, solve
from tests.jcap_model import random_cases
from tests.jcap_model.builders import each, feeder, lane, loop, monday, one, partners_loop, slot_deal
from tests.jcap_model.sailing import as_sailed, hub_case, sailed


def paths(found, kind=None):
    teu = {}
    for flow in (flow for flow in found.flows if flow.kind == kind or (not kind and flow.day)):
        path = flow.origin + "".join(ride[0] for ride in flow.rides) + flow.destination
        teu[path] = teu.get(path, 0) + flow.teu
    return pytest.approx(teu)


def test_a_week_is_costed_as_it_was_sailed_in_fractions_and_at_its_own_rates():
    found = baseline(hub_case(sailed("AB", "M", kind="spot", teu=12.5, rate=700, share=monday(1))))
    lines = {line: amount for line, amount in found.profit_lines.items() if amount}
    assert lines == pytest.approx(
        {
            "Spot revenue": 12.5 * 700,
            "Laden handling": -12.5 * 100,
            "Storage": -12.5 * 10,
            "Empty handling": -12.5 * 60,
            "Sailing": -2 * 12.5 * 2 * 5,
            "Ships": -3 * 700,
        }
    )
    assert found.basis == [
        "Laden cargo: 100.0% on the routes named.",
        "Empties: 12 TEU planned by JCAP.",
    ]
    assert not found.findings


@pytest.mark.parametrize(
    ("services", "via", "path", "how"),
    [
        ("MG", "B", "AMGC", "as named"),
        ("M", "", "AMFC", "quickest"),
        ("", "B", "AMFC", "quickest"),
        ("MG", "", "AMGC", "quickest"),
        ("G", "B", "AMGC", "quickest"),
        ("", "", "AMFC", "planned"),
    ],
)
def test_a_route_that_is_partly_named_is_the_quickest_that_agrees(services, via, path, how):
    found = baseline(hub_case(sailed("AC", services, via, teu=8)))
    assert paths(found) == {path: 8}
    assert found.routed[how] == pytest.approx(8)


def test_rides_that_are_not_named_keep_to_the_lanes_rules_and_to_services_with_room():
    row, only_g = sailed("AC", "M", teu=8), lane("AC", spot=30, services=("M", "G"))
    assert paths(baseline(hub_case(row, lanes=[only_g]))) == {"AMGC": 8}
    case = hub_case(row)
    case = replace(
        case,
        services=(
            case.services[0],
            replace(partners_loop("F", "BC"), departure_days=("Fri",)),
            case.services[2],
        ),
    )
    assert paths(baseline(case)) == {"AMGC": 8}
    bought = slot_deal("buy", 50, service="F", current_slots=10)
    found = baseline(replace(case, slot_deals=(bought,)))
    assert paths(found) == {"AMFC": 8}
    assert found.profit_lines["Slots bought"] == -1000


def test_a_feeder_loop_is_known_by_its_first_word_and_a_full_sailing_passes_cargo_to_the_next():
    links = (
        feeder("BC", feeder="K B-C", departure_days=("Fri", "Sun"), capacity=5),
        feeder("CB", feeder="K C-B"),
    )
    found = baseline(replace(hub_case(sailed("AC", "MK", "B", teu=8)), feeders=links))
    assert {flow.rides[1].day: flow.teu for flow in found.flows if flow.day} == pytest.approx(
        {"Fri": 5, "Sun": 3}
    )
    assert not found.findings


def test_typed_routes_carry_their_lanes_demand_and_jcap_routes_the_rest():
    found = baseline(hub_case(sailed("AC", "MG", "B"), sailed("AC", "MF", "B", teu=12)))
    assert paths(found) == {"AMGC": 18, "AMFC": 12, "AMB": 30}
    assert found.routed == pytest.approx({"as named": 30, "quickest": 0, "planned": 30, "not routed": 0})
    assert found.teu == pytest.approx({"contract": 20, "spot": 40, "empty": 60})
    assert "50.0% routed by JCAP" in found.basis[0] and "average demand" in found.basis[1]


def test_with_no_routes_it_is_todays_best_week_at_the_mean_demand(paper):
    case = each(paper, "services", current_ship_type="8000 TEU", current_departure_day="Mon")
    found = baseline(case.with_confidence(0.9))
    assert found.profit == pytest.approx(profit_of(case, found.choices))
    assert found.basis[0] == "Laden cargo: 100.0% routed by JCAP, as no route is given."


def test_a_row_is_shared_among_the_lanes_that_it_could_be_but_for_a_tender():
    kinds = {"box_type": "20", "contract": 10}, {"box_type": "40", "spot": 30}
    lanes = [
        *(lane("AB", **kind) for kind in kinds),
        lane("AB", 50, box_type="20", customer="X", tender=True),
    ]
    case = hub_case(sailed("AB", "M", teu=8), lanes=lanes)
    found = baseline(replace(case, box_types=(BoxType(box_type="20"), BoxType(box_type="40", teu=2))))
    laden = {(flow.box_type, flow.customer, flow.kind): flow.teu for flow in found.flows if flow.day}
    assert laden == {("20", None, "contract"): 2, ("40", None, "spot"): 6}


def test_given_empties_keep_their_route_and_only_the_rest_are_planned():
    found = baseline(hub_case(sailed("BC", "F", teu=10, rate=400), sailed("CB", "G", kind="empty", teu=7)))
    saved = json.loads(json.dumps(found.to_dict()))
    empties = {flow["routed"]: flow["teu"] for flow in saved["flows"] if flow["kind"] == "empty"}
    assert empties == pytest.approx({"as named": 7, "planned": 3})
    assert found.basis[-1] == "Empties: 7 TEU given and 3 TEU planned by JCAP."


def test_cargo_that_cannot_be_routed_is_listed_and_keeps_its_revenue():
    rows = (
        sailed("AB", "M", teu=5),
        sailed("AB", "X", teu=6),
        sailed("AZ", teu=2, rate=100),
        sailed("AC", "M", "CBC", teu=0),
    )
    found = baseline(hub_case(*rows))
    assert found.unrouted.groupby("reason")["teu"].sum().to_dict() == pytest.approx(
        {'There is no service or feeder "X".': 6, 'There is no port "Z".': 2}
    )
    assert found.profit_lines["Revenue not routed"] == pytest.approx(4 * 500 + 2 * 600 + 200)
    assert found.teu["contract"] + found.teu["spot"] == pytest.approx(13)
    assert [(each.field, each.teu) for each in found.findings] == [
        (("as_sailed", 1, "services"), 6),
        (("as_sailed", 2, "destination"), 2),
    ]


def test_a_week_in_which_nothing_can_be_routed_still_has_its_ships():
    found = baseline(hub_case(sailed("AB", "X", teu=6)))
    assert found.profit_lines["Ships"] == -2100 and not found.legs["load"].any()


def test_a_row_with_neither_a_volume_nor_a_lane_is_a_finding():
    assert "no lane to give it one" in baseline(hub_case(sailed("BA", "M"))).findings[-1].cause


def test_todays_set_up_is_asked_for_only_where_there_is_a_doubt():
    case = hub_case(sailed("AB", "M", teu=5))
    pinned = one(case, "services", 0, current_ship_type=None, ship_types=("Large",))
    spare = replace(pinned, services=(*pinned.services, loop("Spare", "AC", optional=True)))
    assert [choice.ship_type for choice in baseline(spare).choices] == ["Large", "Small", "Small", None]
    with pytest.raises(InputError, match="needs its current ship type") as error:
        baseline(one(case, "services", 1, current_ship_type=None))
    assert error.value.findings[0].field == ("services", 1, "current_ship_type")


@pytest.mark.parametrize("kind", ["voyage_", "", "partners_", "cargo_"])
def test_a_plan_that_is_sailed_gives_its_profit_back_with_no_finding(kind):
    plans = []
    for seed in range(4):
        with suppress(InfeasibleError, InputError):
            plans.append(solve(getattr(random_cases, f"tiny_{kind}case")(seed)))
    plans = [plan for plan in plans if plan.teu["contract"] + plan.teu["spot"]]
    assert plans
    for plan in plans:
        found = baseline(as_sailed(plan))
        assert found.profit == pytest.approx(plan.profit - plan.profit_lines["Shortfall penalties"], rel=1e-3)
        assert not found.findings
