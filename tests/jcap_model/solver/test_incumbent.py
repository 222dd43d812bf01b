import pytest

from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network
from jcap_model.solver.incumbent import offer_in_whole_teu
from jcap_model.solver.routing.router import Router
from jcap_model.solver.run import Run
from jcap_model.solver.warm_start import nearest_setup
from tests.jcap_model.builders import lane, loop, small_case


@pytest.mark.parametrize(("has_plan", "margin", "is_rounded"), [(0, 1, True), (1, -1, True), (1, 1, False)])
def test_below_the_cutoff_only_a_first_plan_is_rounded(has_plan, margin, is_rounded):
    network, run = Network(small_case([loop("S", "AB")], [lane("AB", spot=50)])), Run(60, None)
    routed = Router(Cargo(network)).route(nearest_setup(network), run)
    run.cutoff = routed.value + margin
    if has_plan:
        run.offer(object(), routed.value - 100)
    offer_in_whole_teu(run, routed)
    assert (run.profit == pytest.approx(routed.value)) == is_rounded
