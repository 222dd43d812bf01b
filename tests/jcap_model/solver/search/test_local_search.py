from itertools import product

import numpy as np
import pytest

from jcap_model import load_case
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.router import Router
from jcap_model.solver.search.local_search import Search
from jcap_model.solver.warm_start import nearest_setup
from tests.jcap_model.builders import lane, loop, small_case


def search_of(case):
    cargo = Cargo(Network(case))
    search = Search(Router(cargo), Clock(60), lambda _: None, precision=1e-7)
    search.jump_to(nearest_setup(cargo.network, ()))
    return search


@pytest.mark.parametrize("name", ["small-12", "voyage-7"])
def test_after_trying_every_change_none_gains(cases, name):
    search = search_of(load_case(cases / f"{name}.json"))
    net, first = search.network, search.best.value
    search.try_every_change()
    assert search.best.value > first
    for service, day, option in product(net.services, range(7), range(net.capacity.shape[1])):
        days, options = map(np.array, search.best.setup)
        is_single = day == days[service] or option == options[service]
        days[service], options[service] = day, option
        if is_single and net.option_allowed[service, option] and (net.spare_quota(options) >= 0).all():
            routed = search.router.route(net.setup(days, options), search.clock)
            assert routed.value <= search.best.value + 2 * search.notable


@pytest.mark.parametrize(("teu", "slots"), [(60, 100), (190, 200)])
def test_resizing_takes_the_ship_that_suits_the_flows(teu, slots):
    search = search_of(small_case([loop("S", "AB")], [lane("AB", spot=teu)], ports="AB"))
    search.resize()
    assert search.network.capacity[0, search.best.setup.options[0]] == slots
