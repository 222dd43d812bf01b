from dataclasses import replace

import numpy as np
import pytest

from jcap_model import check_case
from jcap_model.network.earlier_estimates import EARLIER, at_earlier_estimates, estimates_code
from jcap_model.network.legs import Mileage
from jcap_model.network.sea_corrections import CLOSED_PASSAGES, OTHER_CODES, PORTS
from jcap_model.network.sea_routes import (
    Position,
    _lanes,
    _listed_lanes,
    great_circle,
    look_up,
    miles_to_lanes,
    sea_miles,
    sea_route,
)
from tests.jcap_model.builders import lane, one, shuttle, voyage_case


def between(origin, destination, ships=(2,)):
    case = voyage_case([shuttle("S", miles=None, ships=ships)], [lane("AB")])
    return one(one(case, "ports", 0, locode=origin), "ports", 1, locode=destination)


def test_piraeus_to_koper_goes_round_the_peloponnese():
    route = sea_route(look_up("GRPIR")[1], look_up("SIKOP")[1])
    assert route.miles == pytest.approx(870, rel=0.02)
    assert min(point.latitude for point in route.points) < 36.5


@pytest.mark.parametrize("name", CLOSED_PASSAGES)
def test_a_closed_passage_is_a_lane_with_a_longer_way_round(name):
    points, ends, _ = _listed_lanes()
    off = great_circle(points[ends].mean(axis=1), Position(*CLOSED_PASSAGES[name]))
    start, end = ends[off.argmin()].tolist()
    before, after = (_lanes(corrected).from_node(start)[0][end] for corrected in (False, True))
    assert off.min() < 1 and before + 20 < after < np.inf


def test_corrected_ports_are_by_the_sea_and_each_is_in_one_place():
    assert [code for code in (*PORTS, *OTHER_CODES) if miles_to_lanes(look_up(code)[1]) > 100] == []
    assert all(look_up(code) == look_up(listed) for code, listed in OTHER_CODES.items())
    miles = {Mileage(between(code, "KRPUS")).between("A", "B", ()).miles for code in ("CNSHA", "cn shg")}
    assert miles == {sea_miles(look_up("CNSHA")[1], look_up("KRPUS")[1])}


@pytest.mark.parametrize(
    ("origin", "destination", "words"),
    [
        ("DEHAM", "PLGDN", "fits the Kiel Canal would sail about 4"),
        ("DZALG", "DZBJA", "but B lies"),
        ("GALBV", "GAPOG", "in a straight line"),
        ("ITGOA", "ITVCE", None),
        ("GRPIR", "SIKOP", None),
        ("NLRTM", "SEGOT", None),
        ("MXZLO", "KRPUS", None),
        ("USLAX", "USLGB", None),
    ],
)
def test_only_a_doubtful_estimate_is_warned_of(origin, destination, words):
    found = [w.cause for w in check_case(between(origin, destination, (6,))) if "estimated at" in w.cause]
    assert words in found[0] if words else not found


def test_earlier_estimates_are_typed_in_only_where_they_differ():
    case = between("GRPIR", "SIKOP")
    earlier = at_earlier_estimates(case)
    assert [call.miles for call in earlier.services[0].calls] == [726, 726] and earlier.name.endswith(EARLIER)
    assert estimates_code(case) and not estimates_code(earlier)
    same = between("NLRTM", "SEGOT")
    assert at_earlier_estimates(same) is same and not estimates_code(same)


def test_a_port_that_had_no_position_had_no_estimate():
    case = between("MAPTM", "NLRTM")
    assert at_earlier_estimates(case).ports[0] == replace(case.ports[0], locode=None)
