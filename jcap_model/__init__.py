"""The joint cargo assignment problem: cases, plans, and the functions between them."""

from jcap_model.case import Call, Case, Lane, Port, Service, Settings, ShipType
from jcap_model.decisions import Choice, Flow, Ride
from jcap_model.demand import spot_limit
from jcap_model.errors import Finding, InfeasibleError, InputError, JcapError, NoPlanError
from jcap_model.plan import Plan

__all__ = [
    "Call",
    "Case",
    "Choice",
    "Finding",
    "Flow",
    "InfeasibleError",
    "InputError",
    "JcapError",
    "Lane",
    "NoPlanError",
    "Plan",
    "Port",
    "Ride",
    "Service",
    "Settings",
    "ShipType",
    "spot_limit",
]
