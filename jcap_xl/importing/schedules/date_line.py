"""Local times on the two sides of the date line, which differ by a day though the ports are neighbours."""

from __future__ import annotations

import re
from datetime import datetime
from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo

import numpy as np

from jcap_model.network.sea_routes import Position, great_circle
from jcap_xl.importing.ports import Ports
from jcap_xl.importing.staging import StagedImport

# Hours between the clocks of two ports, and degrees of longitude from the date line.
NEARLY_A_DAY, NEAR = 22, 40
_ANY_DAY = datetime(2026, 1, 15)


def days_ahead(names: list[str], ports: Ports, staged: StagedImport) -> list[int]:
    """What to add to each port's local time: a day east of the line, if a leg of the loop steps across it."""
    near = {name: at for name in names if (at := ports.position(name)) and abs(at.longitude) > 180 - NEAR}
    hours = {name: _hours_from_utc(at, (ports.code(name) or "")[:2]) for name, at in near.items()}
    legs = zip(names, [*names[1:], names[0]], strict=True)
    if not any(abs(hours[a] - hours[b]) >= NEARLY_A_DAY for a, b in legs if a in hours and b in hours):
        return [0] * len(names)
    east = [name for name in names if (at := ports.position(name)) and hours.get(name, at.longitude) < 0]
    for name in east:
        staged.assume("East of the date line, the local times of {} were put a day ahead.", name)
    return [int(name in east) for name in names]


def _hours_from_utc(port: Position, country: str) -> float:
    """Those of the nearest city that has a time zone, in its country if that is known."""
    zones = [zone for zone in _zones() if zone[0] == country] or _zones()
    name = zones[int(great_circle(np.array([at for _, at, _ in zones]), port).argmin())][2]
    offset = ZoneInfo(name).utcoffset(_ANY_DAY)
    return offset.total_seconds() / 3600 if offset else 0


@cache
def _zones() -> list[tuple[str, Position, str]]:
    text = files("tzdata.zoneinfo").joinpath("zone.tab").read_text(encoding="utf-8")
    rows = re.findall(r"(?m)^([A-Z]{2})\t([+-]\d\d)\d+([+-]\d{3})\d+\t(\S+)", text)
    return [(country, Position(int(north), int(east)), name) for country, north, east, name in rows]
