import numpy as np
import pytest

from benchmarks.generate import generate
from jcap_model.network.cargo import NO_TRANSIT_LIMIT, Cargo
from jcap_model.network.graph import Network
from jcap_model.solver.search.aggregation import aggregated


@pytest.fixture(scope="module")
def cargo():
    return Cargo(Network(generate(ports=40, lanes=900)))


def test_aggregated_demand_is_smaller_and_keeps_each_ports_trade(cargo):
    fewer = aggregated(cargo)
    assert fewer.batch_count < 0.7 * cargo.batch_count
    for end in ("origin", "destination"):
        real, kept = (np.bincount(getattr(c, end)[c.lane], c.volume, 40) for c in (cargo, fewer))
        assert kept == pytest.approx(real, abs=0.05 * real.mean())


def test_aggregated_demand_keeps_all_cargo_that_must_be_in_time(cargo):
    def binding(c):
        batches = c.is_compulsory & (c.max_days[c.lane] < NO_TRANSIT_LIMIT)
        return np.column_stack([c.origin[c.lane], c.destination[c.lane], c.day, c.contract])[batches].tolist()

    assert binding(aggregated(cargo)) == binding(cargo) != []


def test_little_cargo_is_left_as_it_is(paper):
    cargo = Cargo(Network(paper))
    assert aggregated(cargo) is cargo
