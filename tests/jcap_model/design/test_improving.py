from dataclasses import replace
from itertools import pairwise, permutations

import pytest

from jcap_model import InfeasibleError, InputError, NoPlanError, case_to_dict, improve, solve, with_changes
from jcap_model.design.confirming import confirm
from jcap_model.design.improvement import NO_TIME, NOTHING_PAYS
from jcap_model.design.run_context import CUT_SHORT
from tests.jcap_model.builders import each, lane, one, shuttle
from tests.jcap_model.design.networks import single_changes, tiny_network, triangle

pytestmark = pytest.mark.usefixtures("in_process")


def rotations(case):
    return {service.service: "".join(call.port for call in service.calls) for service in case.services}


def test_a_port_on_the_way_is_added_and_its_cargo_won():
    found = improve(triangle())
    (change,) = found.changes
    assert change.description == "Add C to Main after A, and sail it with 3 ships"
    assert change.gain == found.gain == pytest.approx(solve(found.case).profit - solve(triangle()).profit)
    assert change.cargo == found.cargo == (("C", "B", 60),)
    assert [call.miles for call in found.case.services[0].calls] == [700, 800, 1440]
    assert replace(found.case, services=triangle().services) == triangle()
    assert "Wins 60 TEU: C → B 60" in found.summary()


@pytest.mark.parametrize("seed", [2, 17, 41])
def test_the_best_single_change_agrees_with_trying_them_all(seed, audit):
    case, profits = tiny_network(seed), []
    for services in (case.services, *single_changes(case)):
        profits.append(
            plan.profit
            if (plan := confirm(replace(case, services=services), (), None, 60, max(profits, default=-1e9)))
            else -1e9
        )
    found = improve(case, changes=1, most_days_slower=99)
    assert found.plan.profit == pytest.approx(max(profits))
    assert found.gain == pytest.approx(max(profits) - profits[0])
    assert audit(case_to_dict(found.case), found.plan.to_dict()) == pytest.approx(found.plan.profit)


@pytest.mark.parametrize(("seed", "changes"), [(1, 2), (5, "all"), (25, "all")])
def test_every_result_is_a_valid_plan_that_earns_more_and_differs_only_in_its_services(seed, changes, audit):
    case = tiny_network(seed)
    found = improve(case, changes=changes, most_days_slower=99)
    assert audit(case_to_dict(found.case), found.plan.to_dict()) == pytest.approx(found.plan.profit)
    assert found.plan.profit > found.before.profit == pytest.approx(solve(case).profit)
    assert replace(found.case, services=case.services) == case
    assert solve(with_changes(case, found.changes)).profit == pytest.approx(found.plan.profit)
    routes = {
        (*ends, row.miles, row.canals)
        for row in case.distances
        for ends in permutations((row.origin, row.destination))
    }
    for calls in (service.calls for service in found.case.services):
        assert {(a.port, b.port, a.miles, a.canals) for a, b in pairwise((*calls, calls[0]))} <= routes
    if changes != "all":
        assert sum(change.gain for change in found.changes) == pytest.approx(found.gain)


@pytest.mark.parametrize("changes", [1, "all"])
def test_a_fixed_rotation_is_left_alone(changes):
    case = triangle(
        shuttle("Main", fixed_rotation=True), shuttle("Empty", "AC", miles=700, fixed_rotation=True)
    )
    found = improve(case, changes=changes)
    assert found.changes
    assert with_changes(case, found.changes).services[:2] == case.services


def test_a_call_keeps_its_stay_and_berth_window_and_a_new_one_takes_its_ports_stay():
    main = shuttle("Main")
    main = replace(main, calls=(main.calls[0], replace(main.calls[1], dwell_days=2, departure_days=("Thu",))))
    found = improve(one(triangle(main), "ports", 2, dwell_days=0.25), most_days_slower=99)
    calls = found.case.services[0].calls
    assert {c.port: (c.dwell_days, c.departure_days) for c in calls[1:]} == {
        "C": (0.25, None),
        "B": (2, ("Thu",)),
    }
    assert found.plan.schedule.set_index("port").departure["B"] == "Thu"


@pytest.mark.parametrize("changes", [5, "all"])
def test_a_port_that_is_too_shallow_is_not_called(changes):
    case = one(each(triangle(), "ship_types", draft=10), "ports", 2, max_draft=9)
    found = improve(case, changes=changes)
    assert (found.changes, found.gain, found.notes[0]) == ((), 0, NOTHING_PAYS)
    assert "Add the service New 1: A → B" in found.notes[1]
    assert "It would lose 2,620.00 a week: hire -1,400.00 and fuel -1,220.00. Needs 2 ships" in found.notes[1]


@pytest.mark.parametrize("changes", [1, "all"])
def test_it_says_if_there_was_no_time_to_search(changes):
    def stop(progress):
        if progress.stage == "Preparing the search":
            raise KeyboardInterrupt

    assert improve(triangle(), changes=changes, progress=stop).notes == (NO_TIME,)


def test_a_design_from_nothing_carries_contract_cargo_that_does_not_pay():
    case = replace(
        triangle(), services=(), lanes=(lane("AB", spot=100), lane("CB", contract=1, contract_rate=1))
    )
    found = improve(case, changes="all")
    assert (found.before, found.gain) == (None, None)
    assert found.plan.teu == {"contract": 1, "spot": 100, "empty": 0}


def test_a_network_with_no_plan_is_explained_or_else_redesigned():
    case = replace(triangle(), lanes=(lane("CB", contract=10),))
    with pytest.raises(InfeasibleError, match="C"):
        improve(case)
    found = improve(case, changes="all")
    assert (found.before, found.plan.teu["contract"]) == (None, 10)


def test_a_design_says_so_if_no_service_pays():
    with pytest.raises(NoPlanError, match="No network was found that pays"):
        improve(replace(triangle(), services=(), lanes=(lane("AB", spot=1),)), changes="all")


@pytest.mark.parametrize("changes", [1, "all"])
def test_the_same_seed_gives_the_same_network(changes):
    first, second = (improve(tiny_network(21), changes=changes, seed=7) for _ in range(2))
    assert first.changes == second.changes != ()


@pytest.mark.parametrize(("changes", "stage"), [(5, "Looking for change 2"), ("all", "Solving a new")])
def test_stopping_keeps_the_best_so_far(changes, stage, monkeypatch):
    monkeypatch.setattr("jcap_model.design.stepwise.MOST_PORTS_TO_COMBINE_FIRST", 0)

    def stop(progress):
        if progress.stage.startswith(stage) or (
            changes == "all" and progress.profit and progress.profit > given
        ):
            raise KeyboardInterrupt

    given = solve(tiny_network(1)).profit
    found = improve(tiny_network(1), changes=changes, time_limit=1000, progress=stop)
    assert found.gain > 0
    assert CUT_SHORT in found.notes


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ({"changes": 0}, "Changes"),
        ({"changes": "many"}, "Changes"),
        ({"seed": -1}, "seed"),
        ({"start": 3}, "Plan"),
    ],
)
def test_a_bad_argument_is_named(arguments, said):
    with pytest.raises(InputError, match=said):
        improve(triangle(), **arguments)
