import numpy as np
import pytest

from jcap_model.maps.route_lines import STEP, route_lines
from jcap_model.maps.routes import mapped_network
from jcap_model.maps.view import View, extent_of, unbroken
from tests.jcap_model.maps.networks import network


@pytest.mark.parametrize(
    ("rotation", "west_to_east", "most_degrees"),
    [
        ("JPYOK USLAX", "JPYOK USLAX", 110),
        ("NZAKL FJSUV PFPPT", "NZAKL FJSUV PFPPT", 45),
        ("NLRTM USNYC", "USNYC NLRTM", 85),
    ],
)
def test_a_network_is_in_one_piece_whichever_meridian_it_crosses(rotation, west_to_east, most_degrees):
    mapped = mapped_network(network(rotation), None)
    tracks = mapped.services[0].tracks
    extent = extent_of([unbroken(track.points) for track in tracks])
    view = View(extent, 1000, 600, 20)
    assert extent.width < most_degrees
    assert sorted(mapped.ports, key=lambda name: view.spot(mapped.ports[name])[0]) == west_to_east.split()
    for track, (line,) in zip(tracks, route_lines(tracks, [1] * len(tracks), view, 10), strict=True):
        assert (line > 0).all() and (line < view.size).all()
        assert np.abs(np.diff(line, axis=0)).max() < 2 * STEP
        assert np.allclose(line[[0, -1]], [view.spot(track.points[0]), view.spot(track.points[-1])])


def test_a_service_round_the_world_leaves_on_one_side_and_enters_on_the_other():
    tracks = mapped_network(network("SGSIN ZADUR BRSSZ CLVAP NZAKL"), None).services[0].tracks
    extent = extent_of([unbroken(track.points) for track in tracks])
    assert extent.width == 360
    assert max(map(len, route_lines(tracks, [1] * 5, View(extent, 1000, 600, 20), 10))) == 2
