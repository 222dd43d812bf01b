"""Where a laden box may ride and change ship: cabotage, and a lane's own services and hubs."""

from __future__ import annotations

from jcap_model.case import Lane, Port, Service
from jcap_model.case.names import name_key


def is_cabotage(service: Service, boarded: Port, left: Port) -> bool:
    """Whether the law keeps a laden box from this ride. Empties and feeders are exempt."""
    if service.domestic or not (boarded.cabotage and left.cabotage):
        return False
    return name_key(boarded.cabotage) == name_key(left.cabotage)


def may_ride(lane: Lane | None, name: str) -> bool:
    """On the service or feeder of this name. Empties have no lane."""
    return not (lane and lane.services) or name in lane.services


def may_change_ship(lane: Lane | None, port: Port) -> bool:
    return port.allows_transshipment and (not (lane and lane.via) or port.port in lane.via)


def own_rules(lane: Lane | None) -> object:
    """Equal for lanes that may take the same rides and hubs."""
    return (frozenset(lane.services or ()), frozenset(lane.via or ())) if lane else (frozenset(), frozenset())
