from dataclasses import replace

import pytest

from jcap_model import InputError, improve
from jcap_model.design.preconditions import check_preconditions
from tests.jcap_model.builders import each, loop, shuttle
from tests.jcap_model.design.networks import triangle


def test_a_case_with_no_speeds_or_miles_is_told_what_to_add(paper):
    with pytest.raises(InputError) as refused:
        improve(paper)
    speeds, miles = refused.value.findings
    assert (speeds.field, miles.field) == (("ship_types", 0, "max_speed"), ("ports", 0, "latitude"))
    assert "top speed" in speeds.cure
    assert "UN/LOCODE" in miles.cure


def test_only_a_redesign_can_start_from_no_services():
    with pytest.raises(InputError, match="no services to change"):
        improve(replace(triangle(), services=()))


def test_what_cannot_be_tried_is_named():
    case = replace(triangle(), distances=())
    slow = replace(case.ship_types[0], ship_type="Barge", max_speed=None, fuel_at_sea=0)
    _, (speeds, miles) = check_preconditions(
        replace(case, ship_types=(*case.ship_types, slow)), is_free=False
    )
    assert "with Barge" in speeds
    assert "2 pairs" in miles
    assert "Give C a" in miles


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(
    ("main", "said"),
    [
        (loop("Main", "AB", sailing_days=6), "replaces the typed sailing days"),
        (shuttle("Main", ships=(9,)), "did not allow"),
    ],
)
def test_a_gain_that_rests_on_more_than_the_change_says_so(main, said):
    assert said in " ".join(improve(triangle(main), changes=1).notes)


@pytest.mark.usefixtures("in_process")
def test_estimated_miles_are_owned_up_to():
    case = each(replace(triangle(), distances=()), "ports", locode="NLRTM")
    ports = tuple(
        replace(p, locode=code) for p, code in zip(case.ports, ("NLRTM", "ESALG", "PTLEI"), strict=True)
    )
    found = improve(replace(case, ports=ports), changes=1)
    assert "Some miles of Main are estimates." in found.notes[0]
    assert [call.miles for call in found.changes[0].after.calls] == [None, None, 1440]
