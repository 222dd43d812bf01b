from dataclasses import replace

import pytest

from jcap_model import Call, Choice, Lane, Plan
from jcap_model.analysis.comparison import compare, input_differences
from jcap_xl.inputs.paper import paper_case

LANE = Lane(origin="SHA", destination="HKG", spot_rate=500, spot_mean=(9, 0, 0, 0, 0, 0, 0))
CASE = replace(paper_case(), lanes=(LANE, replace(LANE, destination="SIN")))


def idle_plan(case, day="Mon", ship="3000 TEU"):
    choices = (Choice(service=s.service, departure_day=day, ship_type=ship) for s in case.services)
    return Plan(case=case, choices=tuple(choices), flows=())


def test_order_capitals_and_the_sixteenth_digit_make_no_difference():
    first, second = CASE.services
    lanes = (CASE.lanes[1], replace(LANE, spot_rate=500.00000000000006))
    other = replace(
        CASE, ports=CASE.ports[::-1], lanes=lanes, services=(second, replace(first, service="ROUTE 1"))
    )
    comparison = compare(idle_plan(CASE), idle_plan(other))
    assert comparison.inputs.empty and comparison.decisions.empty
    assert not comparison.profit.change.any()


def test_each_input_that_differs_is_a_row():
    first, second = CASE.services
    calls = (Call(port="SHA", dwell_days=1, sailing_days=3), first.calls[2])
    other = replace(
        CASE.with_confidence(0.9),
        services=(replace(first, calls=calls, departure_days=("Mon",)), second),
        lanes=(
            replace(LANE, spot_sd=(0, 2, 0, 0, 0, 0, 0), max_transit_days=9),
            replace(LANE, destination="RTD"),
        ),
    )
    assert compare(idle_plan(CASE), idle_plan(other)).inputs.values.tolist() == [
        ["Settings", "", "confidence", 0.5, 0.9],
        ["Services", "Route 1", "departure days", "any", "Mon"],
        ["Services", "Route 1", "rotation", "SHA → HKG → SIN", "SHA → SIN"],
        ["Services", "Route 1", "sailing days from SHA", 2, 3],
        ["Lanes", "SHA → HKG", "max transit days", None, 9],
        ["Lanes", "SHA → HKG", "spot SD on Tue", 0, 2],
        ["Lanes", "SHA → SIN", "", "present", "absent"],
        ["Lanes", "SHA → RTD", "", "absent", "present"],
    ]


def test_decisions_and_each_line_of_profit():
    comparison = compare(idle_plan(CASE), idle_plan(CASE, "Tue", "4000 TEU"))
    assert comparison.decisions.values.tolist()[:2] == [
        ["Route 1", "departure day", "Mon", "Tue"],
        ["Route 1", "ship type", "3000 TEU", "4000 TEU"],
    ]
    change = comparison.profit.set_index("line").change
    assert change.index[-1] == "Profit"
    assert change["Profit"] == change["Ships"] == pytest.approx((21 + 63) * (12767.56 - 15883.14))
    assert "Route 2, departure day: Mon → Tue" in comparison.summary()


def with_calls(text):
    """Each call is a port and its stay, such as H2."""
    ports = {"S": "SHA", "H": "HKG", "G": "SIN", "R": "RTD"}
    calls = (Call(port=ports[each[0]], dwell_days=int(each[1]), sailing_days=3) for each in text.split())
    return replace(CASE, services=(replace(CASE.services[0], calls=tuple(calls)), *CASE.services[1:]))


@pytest.mark.parametrize(
    ("after", "rows"),
    [
        ("S1 H4 G1 H2 R1", [("HKG (call 2)", 2, 4), ("HKG (call 4)", 4, 2)]),
        ("S1 G1 H4 R1", []),
        ("S1 G1 H2 R1", [("HKG (call 4 in A, 3 in B)", 4, 2)]),
        ("S1 H2 G1 R1", []),
        ("H9 S1 H2 G1 H4 R1", []),
        ("S1 G1 H4 R1 H3", [("HKG (call 2 in A, 5 in B)", 2, 3)]),
        ("G1 H4 R1 S1 H2", []),
        ("S1 H2 R1 H4 G1", []),
    ],
    ids=["swapped", "dropped", "dropped and changed", "second dropped", "added", "moved", "turned", "others"],
)
def test_each_call_at_a_port_is_matched_with_its_own(after, rows):
    found = input_differences(with_calls("S1 H2 G1 H4 R1"), with_calls(after))
    assert [row[2:] for row in found if row[2] != "rotation"] == [
        (f"dwell days at {where}", a, b) for where, a, b in rows
    ]
