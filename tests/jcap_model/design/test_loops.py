import random

import pytest

from jcap_model.design.loops import Loop, Shipyard
from jcap_model.design.seaways import seaways
from jcap_model.network.options import OptionMaker
from tests.jcap_model.design.networks import tiny_network


@pytest.mark.parametrize("seed", range(30))
def test_a_loops_options_are_the_ways_of_the_full_model(seed):
    case, draw = tiny_network(seed), random.Random(seed)
    yard, ways = Shipyard(case, seaways(case)), OptionMaker(case)
    for _ in range(10):
        ports = [*draw.sample(range(len(case.ports)), 3), draw.randrange(3)]
        loop = yard.calling(
            Loop((), (), draw.randrange(2), source=draw.choice([-1, 0, 1])), ports, draw.random()
        )
        offered, cheapest = ways.offered(yard.service(loop, range(1, 9), "New")), []
        for way in (way for way in offered if way.ship == case.ship_types[loop.ship]):
            if not cheapest or sum(way.weekly_costs.values()) < cheapest[-1][1]:
                cheapest.append((way.ships, sum(way.weekly_costs.values())))
        options = [option for option in yard.options(loop) if option[0] < 9]
        assert options == [pytest.approx(option) for option in cheapest]
