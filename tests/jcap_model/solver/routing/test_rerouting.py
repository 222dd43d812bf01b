import numpy as np
import pytest

from jcap_model.network.cargo import Cargo
from jcap_model.network.checks.voyages import voyage_faults
from jcap_model.network.graph import Network
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.pricing import LadenPricer
from jcap_model.solver.routing.rerouting import Rerouter
from jcap_model.solver.routing.router import Router
from jcap_model.solver.routing.shortest_paths import stack_paths
from tests.jcap_model.random_cases import tiny_case, tiny_voyage_case


def assert_agrees_with_the_router(case, seed, weeks):
    """Returns whether the set-up could carry the contract cargo."""
    random, clock, net = np.random.default_rng(seed), Clock(60), Network(case.with_confidence(0.01))
    cargo = Cargo(net)
    setup = net.setup(
        random.integers(7, size=len(net.options)), [random.integers(len(w)) for w in net.options]
    )
    router = Router(cargo)
    rerouter = Rerouter(LadenPricer(cargo), setup, Columns(cargo, np.zeros(0, int), stack_paths([])))
    for _ in range(weeks):
        spot = np.floor(cargo.spot * random.random() * random.random(cargo.batch_count) ** 0.3)
        router.limit_spot(cargo.with_spot(spot))
        expected, found = router.route(setup, clock), rerouter.route(spot, clock)
        assert bool(found.stranded) == bool(expected.stranded), seed
        if expected.stranded:
            return False
        assert found.value == pytest.approx(expected.value, rel=1e-8, abs=1e-3), seed
    return True


@pytest.mark.parametrize("held", [None, 0], ids=["usual", "starved"])
def test_it_finds_the_routers_optimum_however_few_options_it_starts_with(monkeypatch, held):
    if held is not None:
        monkeypatch.setattr(Rerouter, "_usual_size", property(lambda own: own._first_path - own._first_dear))
    cases = [tiny_case(seed, options=True) for seed in range(20)] + list(map(tiny_voyage_case, range(10)))
    carried = [assert_agrees_with_the_router(c, n, 4) for n, c in enumerate(cases) if not voyage_faults(c)]
    assert 8 < sum(carried) < len(carried)


def test_it_gives_nothing_once_the_time_is_up(small):
    cargo = Cargo(Network(small))
    setup = cargo.network.setup(*[[0] * len(small.services)] * 2)
    rerouter = Rerouter(LadenPricer(cargo), setup, Columns(cargo, np.zeros(0, int), stack_paths([])))
    assert rerouter.route(cargo.spot, Clock(0)) is None
