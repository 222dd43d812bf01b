from jcap_model import Ride
from jcap_model.network.cargo import Cargo
from jcap_model.network.graph import Network, Setup
from jcap_model.solver.routing.flows import Routing, plan_from
from tests.jcap_model.builders import lane, loop, small_case


def rides_after(laden, empty):
    """On the loop A B C B D, with calls counted from 0."""
    case = small_case([loop("S", "ABCBD")], [lane("AB", 5)], ports="ABCD")
    network = Network(case)
    laden, empty = (tuple(network.ride_number[ride] for ride in path) for path in (laden, empty))
    plan = plan_from(Cargo(network), Routing(Setup((0,), (0,)), [(0, laden, 5), (-1, empty, 5)]))
    return [flow.rides for flow in plan.flows]


def test_no_box_rides_past_its_destination():
    direct = [(Ride("S", 1, 2),), (Ride("S", 4, 1),)]
    assert rides_after([(0, 3)], [(3, 0)]) == direct
    assert rides_after([(0, 2), (2, 3)], [(3, 1), (1, 0)]) == direct


def test_an_empty_boards_at_its_last_chance():
    assert rides_after([(0, 1)], [(1, 0)])[1] == (Ride("S", 4, 1),)
