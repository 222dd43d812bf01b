"""A network before and after a change: two frames of one view, in which each service keeps its colour."""

from __future__ import annotations

import math

import numpy as np

from jcap_model.maps import land
from jcap_model.maps.canvas import MapCanvas, shortened, text_width
from jcap_model.maps.figure import (
    CAPTION,
    COLOURS,
    EDGE,
    GAP,
    INNER,
    NAVY,
    NOTE,
    OPERATOR_KEY,
    WIDTH,
    draw_operator_key,
    even,
    scene_of,
)
from jcap_model.maps.frame import GREY, INK, WHITE, Scene, Sizes, draw_frame
from jcap_model.maps.routes import MappedNetwork, MappedService, Operator

FEW = Sizes(1.4, 14, 3.8, 11, 30, heavy=2.9, marks_heavy=False)
MANY = Sizes(0.8, 8, 3, 10, 26, heavy=2.2, marks_heavy=False)
UNCHANGED = "#9AA5B1"
# A network that is this much wider than high would be tiny side by side, as a large one would be crowded.
STACKED_FROM = 2.4
MOSTLY = 0.6
LOWEST, HIGHEST = 260, 600
KEY_COLUMNS, KEY_LINE = 6, 20
HEAVY = "A heavy line is a leg that only one of the two sails."


def draw_before_after(before: MappedNetwork, after: MappedNetwork) -> MapCanvas:
    colours, key = _colours(before, after)
    scenes = [_scene(before, after, colours), _scene(after, before, colours)]
    extent = scenes[0]._replace(tracks=[*scenes[0].tracks, *scenes[1].tracks]).extent()
    is_few = max(len(before.services), len(after.services)) <= len(COLOURS)
    sizes, differ = FEW if is_few else MANY, [track.is_full for scene in scenes for track, _ in scene.tracks]
    if sum(differ) > MOSTLY * len(differ):
        sizes = sizes._replace(heavy=1.5)  # Or a redesign would be all one blot.
    is_stacked = not is_few or extent.width > STACKED_FROM * extent.height
    width = INNER if is_stacked else even((INNER - GAP) / 2)
    height = even(np.clip(width * extent.height / max(extent.width, 1) + 2 * sizes.margin, LOWEST, HIGHEST))
    pitch = CAPTION + height + GAP
    key_top = pitch * (1 + is_stacked)
    operators = before.operators | after.operators
    has_others = bool(operators - {Operator.OWN})
    foot = key_top + KEY_LINE * math.ceil(len(key) / KEY_COLUMNS) + OPERATOR_KEY * has_others

    canvas = MapCanvas(WIDTH, foot + NOTE + GAP, WHITE)
    for index, (title, network) in enumerate((("Before", before), ("After", after))):
        left, top = (EDGE, index * pitch) if is_stacked else (EDGE + index * (width + GAP), 0)
        canvas.text((left, top + 2), title, 15, NAVY, bold=True)
        canvas.text(
            (left, top + 22),
            shortened(network.subtitle if network.services else "No services.", width, 11),
            11,
            GREY,
        )
        draw_frame(canvas, (left, top + CAPTION), (width, height), scenes[index], sizes, extent)
    for index, (name, colour) in enumerate(key):
        left, top = (
            EDGE + index % KEY_COLUMNS * INNER // KEY_COLUMNS,
            key_top + index // KEY_COLUMNS * KEY_LINE,
        )
        canvas.paste(MapCanvas.for_shapes(12, 12, colour), (left, top + 2))
        canvas.text((left + 18, top), shortened(name, INNER / KEY_COLUMNS - 26, 12), 12, INK)
    if has_others:
        draw_operator_key(canvas, foot - OPERATOR_KEY, operators)
    canvas.text((EDGE, foot + 2), HEAVY, 12, GREY)
    canvas.text((WIDTH - EDGE - text_width(land.CREDIT, 10), foot + 4), land.CREDIT, 10, GREY)
    return canvas


def _colours(before: MappedNetwork, after: MappedNetwork) -> tuple[dict[str, str], list[tuple[str, str]]]:
    """Each service's colour, and the key. If there are too few colours, changed services get them."""
    old, new = ({service.name: _legs(service) for service in each.services} for each in (before, after))
    names = list(old | new)
    changed = [name for name in names if old.get(name) != new.get(name)]
    named = names if len(names) <= len(COLOURS) else changed
    if len(named) <= len(COLOURS):
        colours = dict(zip(named, COLOURS, strict=False))
        key = list(colours.items())
    else:
        colours, key = dict.fromkeys(changed, COLOURS[0]), [("Changed services", COLOURS[0])]
    return colours, key + [("Unchanged services", UNCHANGED)] * (len(colours) < len(names))


def _legs(service: MappedService) -> set[tuple]:
    return {track.points for track in service.tracks}


def _scene(network: MappedNetwork, other: MappedNetwork, colours: dict[str, str]) -> Scene:
    elsewhere = {service.name: _legs(service) for service in other.services}
    tracks = [
        (
            track._replace(is_full=track.points not in elsewhere.get(service.name, ())),
            colours.get(service.name, UNCHANGED),
        )
        for service in network.services
        for track in service.tracks
    ]
    return scene_of(network, network.services, with_uncalled=True)._replace(tracks=tracks)
