from dataclasses import replace

from jcap_model import Distance
from jcap_model.design.route_table import route_table
from tests.jcap_model.builders import shuttle
from tests.jcap_model.design.networks import triangle


def test_the_distances_come_first_then_typed_miles_then_estimates():
    case = triangle(shuttle("Main", miles=9000), shuttle("Feeder", "BC", miles=1111))
    codes = "NLRTM", "SGSIN", "HKHKG"
    ports = tuple(replace(port, locode=code) for port, code in zip(case.ports, codes, strict=True))
    rows = (
        Distance(origin="A", destination="B", miles=8300, canals=("Suez",)),
        Distance(origin="B", destination="A", miles=11_800),
    )
    routes = route_table(replace(case, ports=ports, distances=rows))
    assert routes[0][1] == ((8300, ("Suez",), "table"),)
    assert routes[1][0] == ((11_800, (), "table"),)
    assert routes[2][1] == ((1111, (), "typed"),)
    assert [route[1:] for route in routes[0][2]] == [(("Suez",), "estimate"), ((), "estimate")]
