from dataclasses import replace
from random import Random

import numpy as np
import pytest

from benchmarks.generate import generate
from jcap_model import solve
from jcap_model.design.cargo_model import CargoModel
from jcap_model.design.estimating import Estimator, with_enough_days
from jcap_model.design.loops import LoopFactory
from jcap_model.design.moves import MOVE_ODDS, Mover
from jcap_model.design.route_table import route_table
from tests.jcap_model.builders import each, lane, loop, pinned, shuttle
from tests.jcap_model.design.networks import tiny_network, triangle


def estimate(plan):
    factory = LoopFactory(plan.case, route_table(plan.case))
    estimator = Estimator(factory, CargoModel(plan.case))
    return estimator, estimator.network(factory.loops_of(plan.choices))


@pytest.mark.parametrize("balance", [False, True])
def test_where_weekdays_do_not_matter_it_agrees_with_the_full_model(balance):
    case = generate(12, 40, limited_share=0)
    case = replace(case, settings=replace(case.settings, storage_cost=0, balance_empties=balance))
    plan = solve(case, gap=0.05)
    assert estimate(plan)[1].profit == pytest.approx(solve(pinned(plan)).profit, abs=0.003 * plan.revenue)


@pytest.mark.parametrize(
    ("limits", "teu"), [({}, 50), ({"max_transshipments": 0}, 0), ({"max_transit_days": 9}, 0)]
)
def test_it_heeds_limits_on_transshipments_and_days(limits, teu):
    case = replace(
        triangle(shuttle("Main"), shuttle("Feeder", "AC", miles=700)), lanes=(lane("CB", spot=50, **limits),)
    )
    assert estimate(solve(case))[1].teu.sum() == teu


def test_contract_cargo_that_the_plan_brings_in_time_is_not_taken_for_stranded():
    plan = solve(replace(triangle(), lanes=(lane("AB", contract=50, max_transit_days=8),)))
    estimator, stranding = estimate(plan)
    cargo = with_enough_days(estimator.factory, estimator.cargo, stranding.loops)
    assert stranding.teu.sum() == 0
    assert Estimator(estimator.factory, cargo).network(stranding.loops).teu.sum() == 50


@pytest.mark.parametrize("seed", [1, 6, 9])
def test_a_network_reached_by_many_moves_earns_what_it_does_from_scratch(seed):
    case = each(tiny_network(seed), "lanes", max_transit_days=None)
    estimator, candidate = estimate(solve(case))
    mover, taken = Mover(estimator.factory, estimator.cargo, Random(seed), MOVE_ODDS), 0
    while taken < 100:
        mover.start_from(candidate, range(len(candidate.loops)))
        out, new = mover.move()
        if None not in new and (changed := estimator.changed(candidate, out, new)):
            candidate, taken = changed, taken + 1
            used = np.bincount(
                [s.loop.ship for s in candidate.sailings], [s.ships for s in candidate.sailings], 2
            )
            assert all(
                ships <= (ship.available or np.inf) for ships, ship in zip(used, case.ship_types, strict=True)
            )
    scale = estimator.cargo.mean_port_worth
    fresh = estimator.settled(estimator.network(candidate.loops), 30)
    assert estimator.settled(candidate, 30).profit == pytest.approx(fresh.profit, abs=0.02 * scale)


@pytest.mark.parametrize(("limit", "changes"), [(None, 0), (12, 0), (11.9, 1), (8, 1), (7.9, None)])
def test_under_flat_connections_it_finds_the_cheapest_path_in_time_exactly(limit, changes):
    """The direct ship takes 12 days. Two others and a connection take 8, and cost a transshipment."""
    services = loop("Slow", "CB", 12), loop("First", "CA", 2.5), loop("Second", "AB", 3.5)
    case = replace(triangle(*services), lanes=(lane("CB", spot=50, max_transit_days=limit),))
    clock = replace(case.settings, transit_basis="departure", flat_connection_days=2)
    plan = solve(replace(case, settings=clock))
    assert plan.allocation["transshipments"].tolist() == [changes] * (changes is not None)
    assert estimate(plan)[1].profit == pytest.approx(plan.profit, abs=1)
