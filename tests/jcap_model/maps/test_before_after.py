from dataclasses import replace

import numpy as np

from jcap_model.maps import before_after, canvas, change_map, figure
from jcap_model.maps.frame import FULL, LAND
from tests.jcap_model.maps.networks import network, solved
from tests.jcap_model.maps.test_figure import pixels_of as pixels


def frames(drawn, colour):
    """Where each of two frames side by side has that colour."""
    width = figure.even((figure.INNER - figure.GAP) / 2)
    top, left, step, width = (
        round(canvas.SHARPNESS * each) for each in (figure.CAPTION, figure.EDGE, width + figure.GAP, width)
    )
    found = pixels(drawn, colour)[top : -2 * top]
    return found[:, left : left + width], found[:, left + step : left + step + width]


def test_both_frames_show_one_view_and_a_service_keeps_its_colour_when_another_goes():
    before = solved("NLRTM SEGOT DEHAM", "NLRTM GBFXT")
    after = solved("NLRTM SEGOT DEHAM")
    kept = after.case.services[0]
    given = replace(before.case, services=(before.case.services[1], kept))
    drawn = change_map(given, None, after)
    assert [each.sum() > 60 for each in frames(drawn, figure.COLOURS[0])] == [True, False]
    assert [each.sum() > 60 for each in frames(drawn, figure.COLOURS[1])] == [True, True]
    assert not any(each.any() for each in frames(drawn, FULL))
    assert np.mean(np.equal(*frames(drawn, LAND))) > 0.98


def test_in_a_large_network_only_the_services_that_change_have_colours():
    after = solved("NLRTM SEGOT DEHAM")
    drawn = change_map(network("NLRTM SEGOT DEHAM", *["NLRTM GBFXT"] * 8), None, after)
    top, height = (round(canvas.SHARPNESS * each) for each in (figure.CAPTION, before_after.HIGHEST))
    upper, lower = slice(top, top + height), slice(3 * top + height, -2 * top)
    assert [pixels(drawn, figure.COLOURS[0])[each].sum() > 60 for each in (upper, lower)] == [True, False]
    assert pixels(drawn, before_after.UNCHANGED)[lower].sum() > 60
