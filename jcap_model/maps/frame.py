"""One framed map: sea, land, some services and their ports."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from jcap_model.maps import land
from jcap_model.maps.canvas import MapCanvas, Point, shortened
from jcap_model.maps.labels import place_labels
from jcap_model.maps.route_lines import STEP, route_lines
from jcap_model.maps.routes import Operator, Track
from jcap_model.maps.view import Extent, View, extent_of, unbroken
from jcap_model.network.sea_routes import Position

SEA, LAND, COAST = "#EDF5FB", "#E6E3DA", "#B4B8B8"
INK, GREY, WHITE, FULL = "#1F2933", "#5F6B7A", "#FFFFFF", "#D92D20"
LONGEST_NAME_PIXELS = 130
SHORTEST_LEG_WITH_ARROW = 24
ARROW = np.array([1.1, -0.8 + 0.8j, -0.4, -0.8 - 0.8j])
ARROW_PLACES = np.array([0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74])
ROOM_FOR_AN_ARROW = 22
# In steps of a line: the length of a dash, and from one dash to the next. A dash of no length is a dot.
DASHES = {Operator.SHARED: (5, 7), Operator.PARTNER: (2, 4), Operator.FEEDER: (0, 2)}


class Sizes(NamedTuple):
    """In pixels: the width of a line and of a lane's lines, a port's radius, a name's height, the margin.

    A full leg is `heavy` times as wide. Without `marks_heavy` it gets no red, and may stand for another kind.
    """

    line: float
    bundle: float
    port: float
    name: float
    margin: float
    heavy: float = 1.8
    marks_heavy: bool = True

    def width(self, is_full: bool) -> float:
        return self.line * (self.heavy if is_full else 1)


class Scene(NamedTuple):
    """What a frame shows: tracks with their colours, and ports, the most important first."""

    tracks: Sequence[tuple[Track, str]]
    ports: Mapping[str, Position]
    called: frozenset[str]

    def extent(self) -> Extent:
        lines = [track.points for track, _ in self.tracks] + [(at,) for at in self.ports.values()]
        return extent_of(list(map(unbroken, lines)))


class DrawnLeg(NamedTuple):
    """`line` is in pixels, with about STEP between its points."""

    line: np.ndarray
    colour: str
    is_full: bool = False
    operator: Operator = Operator.OWN


def draw_frame(
    canvas: MapCanvas,
    corner: Point,
    size: tuple[int, int],
    scene: Scene,
    sizes: Sizes,
    extent: Extent | None = None,
) -> int:
    """Draw the scene. Returns how many ports had no room for their names."""
    view, shapes = View(extent or scene.extent(), *size, sizes.margin), MapCanvas.for_shapes(*size, SEA)
    for ring, is_lake in land.outlines(view):
        shapes.polygon(ring, SEA if is_lake else LAND, COAST)

    tracks = [track for track, _ in scene.tracks]
    curves = route_lines(tracks, [sizes.width(track.is_full) for track in tracks], view, sizes.bundle)
    lines = [
        DrawnLeg(line, colour, track.is_full, track.operator)
        for (track, colour), each in zip(scene.tracks, curves, strict=True)
        for line in each
    ]
    draw_legs(shapes, sorted(lines, key=lambda leg: leg.is_full), sizes)

    dots = [
        (shortened(name, LONGEST_NAME_PIXELS, sizes.name), view.spot(at)) for name, at in scene.ports.items()
    ]
    inks = [INK if name in scene.called else GREY for name in scene.ports]
    for name, (_, centre) in reversed(list(zip(scene.ports, dots, strict=True))):
        draw_port(shapes, centre, name in scene.called, sizes)
    shapes.border(COAST)
    canvas.paste(shapes, corner)

    places = place_labels(dots, [line for line, *_ in lines], view.size, sizes.name, sizes.port)
    for index, place in places.items():
        canvas.text(place + corner, dots[index][0], sizes.name, inks[index], halo=WHITE)
    return len(dots) - len(places)


def draw_legs(shapes: MapCanvas, legs: Sequence[DrawnLeg], sizes: Sizes) -> None:
    """A full leg is heavier, and marked in red. One that is not wholly ours has a broken line."""
    for leg in legs:
        _draw_line(shapes, leg, sizes.width(leg.is_full))
    for (line, colour, is_full, _), at in zip(legs, _arrow_places([line for line, *_ in legs]), strict=True):
        here, size = complex(*line[at]), 3 + 1.2 * sizes.width(is_full)
        if is_full and sizes.marks_heavy and colour != FULL:
            shapes.dot(line[at], size + 1.5, FULL, WHITE)
            colour, size = WHITE, 0.62 * size
        elif len(line) * STEP < SHORTEST_LEG_WITH_ARROW:
            continue
        course = np.exp(1j * np.angle(complex(*(line[at + 1] - line[at - 1]))))
        arrow = here + course * size * ARROW
        shapes.polygon(np.column_stack([arrow.real, arrow.imag]), colour)


def _draw_line(shapes: MapCanvas, leg: DrawnLeg, width: float) -> None:
    dash, pitch = DASHES.get(leg.operator, (len(leg.line),) * 2)
    for start in range(0, len(leg.line) - 1, pitch):
        if dash:
            shapes.curve(leg.line[start : start + dash + 1], leg.colour, width)
        else:
            shapes.dot(leg.line[start], 0.4 + width / 2, leg.colour)


def _arrow_places(lines: Sequence[np.ndarray]) -> list[int]:
    """A point of each line, as near to halfway as keeps its arrow clear of the others."""
    taken, places = np.full((len(lines), 2), np.inf), []
    for number, line in enumerate(lines):
        options = (len(line) * ARROW_PLACES).astype(int).clip(1, len(line) - 2)
        room = np.abs(line[options, None] - taken).max(axis=2).min(axis=1)
        places.append(options[np.minimum(room, ROOM_FOR_AN_ARROW).argmax()])
        taken[number] = line[places[-1]]
    return places


def draw_port(shapes: MapCanvas, centre: Point, is_called: bool, sizes: Sizes) -> None:
    shapes.dot(centre, sizes.port, *((INK, WHITE) if is_called else (WHITE, GREY)))
