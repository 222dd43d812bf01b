from dataclasses import replace

import pytest

from jcap_model import InfeasibleError, InputError, check_case, solve
from tests.jcap_model.builders import each, lane, one, shuttle, voyage_case


def refusal_of(case):
    with pytest.raises(InputError) as failure:
        solve(case)
    return str(failure.value)


def test_with_nothing_to_choose_each_option_is_given_its_reason():
    case = voyage_case([shuttle("S", canals=("Suez",), ships=(1, 2))], [lane("AB")])
    ship = case.ship_types[0]
    ships = (
        replace(ship, ship_type="Slow", max_speed=9),
        replace(ship, ship_type="Deep", draft=15),
        replace(ship, ship_type="Wide", suez_fee=None),
    )
    message = refusal_of(one(replace(case, ship_types=ships), "ports", 1, max_draft=12))
    assert "Slow with 1 ship: it needs 24 knots, and makes at most 9." in message
    assert "Slow with 2 ships: it needs 10 knots, and makes at most 9." in message
    assert "Deep: it draws 15 m, and B takes 12 m." in message
    assert "Wide: it has no Suez fee" in message


def test_berth_windows_that_no_weekday_meets_are_named():
    first, second = shuttle("S").calls
    calls = replace(first, departure_days=("Mon",)), replace(second, departure_days=("Tue",))
    case = one(voyage_case([shuttle("S", ships=(2,))], [lane("AB")]), "services", 0, calls=calls)
    assert "no weekday meets the berth windows at A (Mon) and B (Tue)" in refusal_of(case)


def test_a_service_that_cannot_sail_is_a_fault_only_if_nothing_can_stand_in():
    case = voyage_case([shuttle("Fast", ships=(1,), group="g"), shuttle("Slow", group="g")], [lane("AB")])
    assert any("can never sail" in finding.cause for finding in check_case(case))
    assert [choice.ships for choice in solve(case).choices] == [None, 2]
    assert "or any other of its group" in refusal_of(each(case, "services", ships=(1,)))


def test_missing_miles_name_the_leg_and_the_cures():
    message = refusal_of(voyage_case([shuttle("S", miles=None)], [lane("AB")]))
    assert "The miles from A to B are not known" in message and "UN/LOCODE" in message


def test_a_fleet_too_small_for_any_speed_is_given_a_cure_that_works():
    with pytest.raises(InfeasibleError, match="Ship") as failure:
        solve(each(voyage_case([shuttle("S")], [lane("AB")]), "ship_types", available=1))
    assert solve(failure.value.cured).choices[0].ships == 2
