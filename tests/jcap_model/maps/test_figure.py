import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
from PIL import Image, ImageColor

from jcap_model.maps import canvas, draw_map, figure
from jcap_model.maps.frame import FULL
from jcap_model.maps.labels import place_labels
from tests.jcap_model.maps.networks import network, solved


def pixels_of(drawn, colour):
    pixels = np.asarray(Image.open(io.BytesIO(drawn.png)).convert("RGB"), np.int16)
    return (np.abs(pixels - ImageColor.getrgb(colour)) < 14).all(axis=2)


def test_each_service_has_its_colour_and_only_a_plan_has_red():
    plan = solved("NLRTM SEGOT DEHAM", "NLRTM GBFXT")
    with_plan, without = draw_map(plan.case, plan), draw_map(plan.case)
    overview = slice(round(canvas.SHARPNESS * (figure.HEADING + figure.HIGHEST)))
    seen = [pixels_of(with_plan, colour)[overview].sum() > 60 for colour in (*figure.COLOURS[:3], FULL)]
    assert seen == [True, True, False, True]
    assert not pixels_of(without, FULL).any()


def test_awkward_networks_are_drawn(monkeypatch):
    """More services than colours or small maps, one nowhere, two ports on one spot, and odd names."""
    monkeypatch.setattr(figure, "MOST_SMALL_MAPS", 3)
    case = network("A B", "NLRTM C", "NLRTM 上海港", *["NLRTM GBFXT"] * 7)
    ports = tuple(replace(port, locode="NLRTM") if port.port == "上海港" else port for port in case.ports)
    drawn = draw_map(replace(case, name="Göteborg\n" * 300, ports=ports))
    assert "A, B, C." in drawn.notes[0]
    assert pixels_of(drawn, figure.COLOURS[0]).any() and not pixels_of(drawn, figure.COLOURS[1]).any()


def test_a_computer_with_none_of_the_fonts_still_gets_names(monkeypatch):
    monkeypatch.setattr(canvas, "FONTS", (("no such font.ttf",),))
    sheet = canvas.MapCanvas(120, 20, "white")
    sheet.text((0, 0), "With no font", 12, "black")
    assert np.asarray(sheet.image).min() < 50


def test_names_in_a_crowd_never_overlap():
    dots = [
        (f"Port {number}", at) for number, at in enumerate(np.random.default_rng(1).uniform(0, 200, (40, 2)))
    ]
    corners = place_labels(dots, [], np.array([200, 200]), 10, 3)
    inked = np.zeros((200, 200), int)
    for index, (left, top) in corners.items():
        inked[
            round(top) : int(top + 11), round(left) : int(left + canvas.text_width(dots[index][0], 10))
        ] += 1
    assert len(corners) > 20 and inked.max() == 1


def test_a_case_with_no_positions_loads_nothing_to_draw_with(cases):
    program = (
        "import sys, jcap_model; from jcap_model.maps import draw_map\n"
        "drawn = draw_map(jcap_model.load_case(sys.argv[1]))\n"
        "print(drawn.png, {'PIL', 'jcap_model.maps.land'} & set(sys.modules), *drawn.notes)"
    )
    said = subprocess.check_output([sys.executable, "-c", program, cases / "paper.json"], text=True)
    assert said.startswith("None set() There is no map") and "SIN" in said
