"""The whole picture: the network, its key, and then a small map for each service."""

from __future__ import annotations

import math
import textwrap
from collections import Counter

import numpy as np

from jcap_model.maps import land
from jcap_model.maps.canvas import MapCanvas, shortened, text_width
from jcap_model.maps.frame import (
    FULL,
    GREY,
    INK,
    WHITE,
    DrawnLeg,
    Scene,
    Sizes,
    draw_frame,
    draw_legs,
    draw_port,
)
from jcap_model.maps.routes import MappedNetwork, MappedService, Operator
from jcap_model.words import counted

NAVY = "#17365D"
# No red, which marks full legs.
COLOURS = ("#2166AC", "#0F9488", "#E09F1F", "#7B4FB5", "#5C9E31", "#3BB2E6", "#8C5A35", "#4A5568")
MOST_SMALL_MAPS = 60
# In pixels. Lengths of frames are even, so that they are whole in the picture's own pixels too.
WIDTH, EDGE, GAP = 1160, 16, 12
HEADING, KEY, OPERATOR_KEY, CAPTION, NOTE = 62, 38, 24, 40, 16
INNER = WIDTH - 2 * EDGE
LOWEST, HIGHEST = 380, 640
FEW, MANY, SMALL = Sizes(1.8, 20, 4.5, 13, 48), Sizes(0.9, 8, 3.2, 10, 36), Sizes(1.4, 10, 3.2, 10, 20)
NOTE_LETTERS, MOST_NOTE_LINES = 185, 6


def draw_figure(network: MappedNetwork) -> MapCanvas:
    is_few = len(network.services) <= len(COLOURS)
    whole = scene_of(network, network.services, with_uncalled=True)
    extent = whole.extent()
    height = even(np.clip(INNER * extent.height / max(extent.width, 1) + 2 * FEW.margin, LOWEST, HIGHEST))

    services, notes = network.services, list(network.notes)
    if len(services) > MOST_SMALL_MAPS:
        services = services[:MOST_SMALL_MAPS]
        notes.append(f"Only the first {MOST_SMALL_MAPS} services have maps of their own.")
    across = 3 if len(services) <= 9 and len(services) not in (4, 7, 8) else 4 if len(services) <= 24 else 5
    width = even((INNER + GAP) / across - GAP)
    small = width, even(0.62 * width)
    pitch = CAPTION + small[1] + GAP
    lines = [line for note in notes for line in textwrap.wrap(note, NOTE_LETTERS, max_lines=MOST_NOTE_LINES)]
    has_others = bool(network.operators - {Operator.OWN})
    below_key = HEADING + height + KEY + OPERATOR_KEY * has_others
    first_row = below_key + even(NOTE * len(lines))

    canvas = MapCanvas(WIDTH, first_row + math.ceil(len(services) / across) * pitch + NOTE + GAP, WHITE)
    canvas.text((EDGE, 10), shortened(network.title, INNER, 20, True), 20, NAVY, bold=True)
    canvas.text((EDGE, 37), network.subtitle, 13, GREY)
    unnamed = draw_frame(canvas, (EDGE, HEADING), (INNER, height), whole, FEW if is_few else MANY)
    _key(canvas, HEADING + height + 6, network, whole, unnamed)
    if has_others:
        draw_operator_key(canvas, HEADING + height + 6 + OPERATOR_KEY, network.operators)
    for number, line in enumerate(lines):
        canvas.text((EDGE, below_key - 4 + NOTE * number), line, 12, INK)
    for index, service in enumerate(services):
        left, top = EDGE + index % across * (width + GAP), first_row + index // across * pitch
        _caption(canvas, left, top, width, service, _colour(network, service))
        if (scene := scene_of(network, (service,))).ports:
            draw_frame(canvas, (left, top + CAPTION), small, scene, SMALL)
        else:
            canvas.text((left, top + CAPTION), "None of its ports has a position.", 11, GREY)
    canvas.text((EDGE, first_row + math.ceil(len(services) / across) * pitch), land.CREDIT, 10, GREY)
    return canvas


def _colour(network: MappedNetwork, service: MappedService | None, is_full: bool = False) -> str:
    """A service's colour. A large network has too many to tell apart, so only its full legs differ."""
    if len(network.services) > len(COLOURS):
        return FULL if is_full else COLOURS[0]
    return COLOURS[network.services.index(service)] if service else GREY


def scene_of(
    network: MappedNetwork, services: tuple[MappedService, ...], with_uncalled: bool = False
) -> Scene:
    calls = Counter(port for service in services for port in service.calls)
    names = [*(name for name, _ in calls.most_common()), *(network.ports if with_uncalled else ())]
    ports = {name: network.ports[name] for name in names if name in network.ports}
    tracks = [
        (track, _colour(network, service, track.is_full)) for service in services for track in service.tracks
    ]
    return Scene(tracks, ports, frozenset(calls))


def _key(canvas: MapCanvas, top: int, network: MappedNetwork, whole: Scene, unnamed: int) -> None:
    shapes, left, words = MapCanvas.for_shapes(INNER, 22, WHITE), 0.0, []
    *others, last = "slots", *network.limits
    full = f"A leg full in {', '.join(others)} or {last}" if others else "A full leg"
    entries = [("A leg, and its direction", False)] + [(full, True)] * network.has_loads
    for text, is_full in entries:
        line = np.linspace((left, 11), (left + 40, 11), 17)
        draw_legs(shapes, [DrawnLeg(line, _colour(network, None, is_full), is_full)], FEW)
        words.append((left + 48, text))
        left += 72 + text_width(text, 12)
    entries = [("A port", True)] + [("A port with no call", False)] * (not whole.called >= set(whole.ports))
    for text, is_called in entries:
        draw_port(shapes, (left + 5, 11), is_called, FEW)
        words.append((left + 15, text))
        left += 39 + text_width(text, 12)
    canvas.paste(shapes, (EDGE, top))
    if unnamed:
        text = f"There is no room here to name {counted(unnamed, 'port')}."
        words.append((INNER - text_width(text, 12), text))
    for left, text in words:
        canvas.text((EDGE + left, top + 4), text, 12, GREY)


def draw_operator_key(canvas: MapCanvas, top: int, operators: set[Operator]) -> None:
    left = EDGE
    for operator in (each for each in Operator if each in operators):
        shapes, line = MapCanvas.for_shapes(62, 22, WHITE), np.linspace((2, 11), (59, 11), 20)
        draw_legs(shapes, [DrawnLeg(line, GREY, operator=operator)], FEW)
        canvas.paste(shapes, (left, top))
        canvas.text((left + 68, top + 4), operator.value, 12, GREY)
        left += even(92 + text_width(operator.value, 12))


def _caption(canvas: MapCanvas, left: int, top: int, width: int, service: MappedService, colour: str) -> None:
    full = counted(service.full_legs, "full leg") if service.full_legs else ""
    room = width - text_width(full, 11, True)
    canvas.paste(MapCanvas.for_shapes(12, 12, colour), (left, top + 6))
    canvas.text((left + 18, top + 4), shortened(service.name, room - 26, 13, True), 13, INK, bold=True)
    canvas.text((left + room, top + 6), full, 11, FULL, bold=True)
    canvas.text((left, top + 22), shortened(service.facts, width, 11), 11, GREY)


def even(length: float) -> int:
    return 2 * int(length / 2)
