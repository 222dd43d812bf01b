from dataclasses import replace
from itertools import permutations
from random import Random

import pytest

from benchmarks.generate import generate
from jcap_model import InfeasibleError, load_case, solve
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.solver.routing.path_listing import paths_if_few
from tests.jcap_model.builders import each, lane, loop, one, small_case, stop_at_first_plan
from tests.jcap_model.random_cases import tiny_case


def failure_of(case):
    """The message, once its cure is seen to work."""
    with pytest.raises(InfeasibleError) as failure:
        solve(case)
    assert solve(failure.value.cured, gap=0.9).choices
    return str(failure.value)


def test_small_2_is_too_slow(cases):
    assert failure_of(load_case(cases / "small-2.json")) == (
        "Lane 0123 → NAN: No schedule brings all its contract cargo in within 19 days:"
        " the fastest possible is 20 days, waits included. Raise its transit limit to 20 days."
    )


def test_small_7_needs_another_transshipment(cases):
    assert failure_of(load_case(cases / "small-7.json")) == (
        "Lane NAN → Göteborg: Its 23 contract TEU need at least 2 transshipments, and the limit is 1."
        " Set this lane's transshipment limit to 2."
    )


def test_a_port_without_a_service():
    assert "no service calls at C" in failure_of(small_case([loop("S", "AB")], [lane("AC", 5)]))


def test_services_that_never_meet():
    case = small_case([loop("West", "AB"), loop("East", "CD")], [lane("AD", 5)], ports="ABCD")
    assert "no chain of services" in failure_of(case)


def test_limits_that_want_different_weekdays():
    lanes = [lane("AB", 5, max_transit_days=3), lane("BA", 5, max_transit_days=4)]
    message = failure_of(small_case([loop("S", "AB")], lanes))
    assert message == (
        "Lane B → A: Its transit limit of 4 days conflicts with others: it needs S to leave on Sat or Sun,"
        " but A → B needs Tue. Raise its transit limit to 6 days."
    )


def test_contract_cargo_beyond_the_largest_allowed_ship():
    case = small_case(
        [loop("S", "ABC", ship_types=("Small",))], [lane("AB", 70), lane("AC", 60)], balance_empties=False
    )
    message = failure_of(case)
    assert (
        "S, leg A → B: Contract cargo needs 130 TEU, 30 more than the largest allowed ship, Small" in message
    )
    assert "(A → B 70 and A → C 60)" in message
    assert "30 of the 130 contract TEU find no room" in message
    assert "Allow Large on S" in message
    assert solve(each(case, "services", ship_types=("Small", "Large"))).teu["contract"] == 130


def test_contract_cargo_beyond_every_ship():
    case = small_case([loop("S", "AB")], [lane("AB", 230)])
    message = failure_of(case)
    assert "at least 230 TEU" in message
    assert "Cut A → B on Mon by 30" in message
    assert solve(one(case, "ship_types", 1, capacity=230)).teu["contract"] == 230


@pytest.mark.parametrize("seed", range(5))
def test_empties_get_back_even_when_laden_boxes_fill_a_leg_of_every_loop(seed):
    random = Random(seed)
    services = [loop("West", "ABC", ship_types=("Small",)), loop("East", "CDE", ship_types=("Small",))]
    lanes = [
        lane(ends, random.randint(20, 90), shortfall_penalty=10_000) for ends in permutations("ABCDE", 2)
    ]
    unbalanced = solve(small_case(services, lanes, ports="ABCDE", balance_empties=False))
    assert set(unbalanced.legs.groupby("service")["load"].max()) == {100}
    carried = unbalanced.lanes.query("contract_carried > 0").itertuples()
    lanes = [lane((row.origin, row.destination), row.contract_carried) for row in carried]
    assert solve(small_case(services, lanes, ports="ABCDE")).teu["contract"] == unbalanced.teu["contract"]


def test_a_fleet_too_small_for_the_services():
    case = each(small_case([loop("S", "AB", 8), loop("T", "BC")], [lane("AB", 5)]), "ship_types", available=1)
    message = failure_of(case)
    assert "needs 3 ships of this type (S 3), against 1 available. Raise the ships available to 3" in message


def test_a_fleet_too_small_for_the_cargo():
    case = small_case([loop("S", "AB"), loop("T", "BC")], [lane("AB", 150), lane("BC", 150)])
    assert "Ship type Large" in failure_of(one(case, "ship_types", 1, available=1))


def test_several_causes_are_all_named():
    lanes = [lane("AC", 5), lane("AB", 250), lane("BA", 5, max_transit_days=1)]
    message = failure_of(small_case([loop("S", "AB")], lanes))
    assert all(words in message for words in ("no path", "fastest possible is 3 days", "50 more than"))


@pytest.fixture(scope="module")
def with_many_paths():
    case = generate(ports=16, lanes=90, seed=1, limited_share=0)
    assert paths_if_few(Cargo(Network(case))) is None
    return case


@pytest.mark.parametrize("cause", ["fastest possible", "find no room", "fleet is too small"])
def test_a_large_network_is_explained_too(with_many_paths, cause):
    case = with_many_paths
    index = next(number for number, each_lane in enumerate(case.lanes) if any(each_lane.contract))
    edited = {
        "fastest possible": one(case, "lanes", index, max_transit_days=1),
        "find no room": one(case, "lanes", index, contract=(30_000,) * 7),
        "fleet is too small": each(case, "ship_types", available=1),
    }
    with pytest.raises(InfeasibleError, match=cause) as failure:
        solve(edited[cause], time_limit=20)
    assert solve(failure.value.cured, time_limit=300, progress=stop_at_first_plan).choices


def test_a_larger_ship_is_named_only_if_the_fleet_has_it():
    case = small_case([loop("S", "AB", ship_types=("Small",))], [lane("AB", 150)])
    vast = replace(case.ship_types[1], ship_type="Vast", capacity=400)
    case = one(replace(case, ship_types=(*case.ship_types, vast)), "ship_types", 1, available=0)
    assert "Allow Vast on S, or cut" in failure_of(case)
    assert "Give S a ship type of at least 150 TEU" in failure_of(one(case, "ship_types", 2, available=0))


def test_a_limit_is_not_raised_for_cargo_that_is_cut_anyway():
    lanes = [lane("AC", 30, max_transit_days=2), lane("AB", 200), lane("BC", 200)]
    message = failure_of(small_case([loop("S", "ABC")], lanes))
    assert "Cut A → C on Mon by 30" in message
    assert "transit limit" not in message


@pytest.mark.parametrize("seed", [seed for seed in range(100, 160) if seed % 4 == 1])
def test_no_part_of_a_cure_can_be_left_out(seed):
    case = each(tiny_case(seed, options=True), "lanes", shortfall_penalty=None)
    case = replace(
        case, lanes=tuple(replace(w, contract=tuple(3 * teu for teu in w.contract)) for w in case.lanes)
    )
    try:
        solve(case)
    except InfeasibleError as error:
        cured = error.cured
    else:
        cured = case
    assert solve(cured).status == "optimal"
    for table in ("lanes", "ship_types"):
        for index, (old, new) in enumerate(zip(getattr(case, table), getattr(cured, table), strict=True)):
            for key in (key for key, value in vars(old).items() if value != getattr(new, key)):
                with pytest.raises(InfeasibleError):
                    solve(one(cured, table, index, **{key: getattr(old, key)}))


def test_the_known_faults(shared):
    assert "Allow Big on S0" in failure_of(load_case(shared / "cases/faults/allow-ship.json"))
    assert "transit limit" not in failure_of(load_case(shared / "cases/faults/cure-not-least.json"))
