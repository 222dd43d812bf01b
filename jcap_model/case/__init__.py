"""The planning problem as the analyst states it: records, their JSON, their faults, and demand."""

from jcap_model.case.box_types import BoxType
from jcap_model.case.partner_records import Feeder, FleetShip, SlotDeal
from jcap_model.case.records import (
    NO_VOLUME,
    WEEKDAYS,
    Call,
    Case,
    Distance,
    Lane,
    Port,
    Service,
    Settings,
    ShipType,
)
from jcap_model.case.reported_records import Actual, SailedCargo

__all__ = [
    "NO_VOLUME",
    "WEEKDAYS",
    "Actual",
    "BoxType",
    "Call",
    "Case",
    "Distance",
    "Feeder",
    "FleetShip",
    "Lane",
    "Port",
    "SailedCargo",
    "Service",
    "Settings",
    "ShipType",
    "SlotDeal",
]
