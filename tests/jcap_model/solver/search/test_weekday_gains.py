import numpy as np
import pytest

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.columns import Columns
from jcap_model.solver.routing.link_costs import link_costs
from jcap_model.solver.routing.path_listing import useful_paths
from jcap_model.solver.routing.router import Router
from jcap_model.solver.routing.shortest_paths import as_rows
from jcap_model.solver.search.weekday_gains import weekday_gains
from jcap_model.solver.warm_start import nearest_setup


def test_with_every_path_known_each_gain_is_that_of_a_full_search(paper):
    net = Network(paper)
    cargo, setup = Cargo(net), nearest_setup(net)
    router, by_lane = Router(cargo), useful_paths(cargo)
    routed = router.route(setup, Clock(60))
    batches, paths = zip(
        *((b, path) for b, lane in enumerate(cargo.lane) for path in by_lane[lane]), strict=True
    )
    gains = weekday_gains(routed, Columns(cargo, np.array(batches), as_rows(list(paths))))

    def value(days):
        return router.pricer.rough_value(link_costs(net, net.setup(days, setup.options)), routed.duals)

    assert np.ptp(gains) > 1000
    for (service, day), gain in np.ndenumerate(gains):
        days = [*setup.days[:service], day, *setup.days[service + 1 :]]
        assert gain == pytest.approx(value(days) - value(setup.days), abs=1e-3)
