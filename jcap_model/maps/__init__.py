"""The network as a picture. Pillow, the coastlines and the sea lanes load only when there is one to draw."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

from jcap_model.case import Case
from jcap_model.maps.routes import mapped_network
from jcap_model.plan import Plan


class Map(NamedTuple):
    """`png` is None if no port has a position. `size` is in points. `notes` say what is left out."""

    png: bytes | None
    size: tuple[float, float]
    notes: tuple[str, ...]


def draw_map(case: Case, plan: Plan | None = None) -> Map:
    """With a plan for the case, the services that sail and their full legs. Without, every service."""
    network = mapped_network(case, plan)
    if not network.ports:
        return Map(None, (0, 0), network.notes)
    from jcap_model.maps.figure import draw_figure

    canvas = draw_figure(network)
    return Map(canvas.png(), canvas.points, network.notes)


@lru_cache(maxsize=1)  # A command may want it both in a workbook and as a file.
def plan_map(plan: Plan) -> Map:
    return draw_map(plan.case, plan)


@lru_cache(maxsize=1)
def change_map(case: Case, plan: Plan | None, changed: Plan) -> Map:
    """The case's network, with its plan if it has one, beside that of a plan for other services."""
    before, after = mapped_network(case, plan), mapped_network(changed.case, changed)
    notes = [note for note in before.notes if note in after.notes]
    for title, own, other in (("Before", before, after), ("After", after, before)):
        notes += (f"{title}: {note[0].lower()}{note[1:]}" for note in own.notes if note not in other.notes)
    if not after.ports:
        return Map(None, (0, 0), tuple(notes))
    from jcap_model.maps.before_after import draw_before_after

    canvas = draw_before_after(before, after)
    return Map(canvas.png(), canvas.points, tuple(notes))
