import random
from itertools import compress

import pytest

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.solver.bound.enumeration import enumeration_if_few
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.path_listing import useful_paths
from jcap_model.solver.routing.router import Router
from tests.jcap_model.random_cases import tiny_case, tiny_voyage_case


@pytest.mark.parametrize(
    "case",
    [*(tiny_case(seed, options=seed % 2 == 1) for seed in range(6)), *map(tiny_voyage_case, (4, 6, 37))],
)
def test_any_routing_puts_a_ceiling_on_every_setup_and_a_tight_one_on_its_own(case):
    cargo = Cargo(Network(case))
    enumeration, router = enumeration_if_few(cargo, useful_paths(cargo)), Router(cargo)
    setups = list(enumeration.rivals(0))
    drawn = sorted(random.Random(0).sample(range(len(setups)), min(12, len(setups))))
    routings = [router.route(setups[number], Clock(60)) for number in drawn]
    is_guide = [place % 3 == 0 for place in range(len(drawn))]
    for guide in compress(routings, is_guide):
        enumeration.lower(guide)
    for number, routed, guided in zip(drawn, routings, is_guide, strict=True):
        assert enumeration.ceilings[number] >= routed.value - 1e-3
        if guided and cargo.network.capacity[cargo.network.services, routed.setup.options].all():
            assert enumeration.ceilings[number] == pytest.approx(routed.value, abs=0.01)
