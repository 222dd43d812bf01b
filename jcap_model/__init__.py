"""The joint cargo assignment problem: cases, plans, and the functions between them."""

from jcap_model.case import Call, Case, Lane, Port, Service, Settings, ShipType
from jcap_model.case_json import case_from_dict, case_to_dict, load_case, save_case
from jcap_model.checks import check_case
from jcap_model.comparison import Comparison, compare
from jcap_model.decisions import Choice, Flow, Ride
from jcap_model.demand import spot_limit
from jcap_model.errors import Finding, InfeasibleError, InputError, JcapError, NoPlanError
from jcap_model.plan import Plan
from jcap_model.run import Progress
from jcap_model.solving import DEFAULT_TIME_LIMIT, solve

__all__ = [
    "DEFAULT_TIME_LIMIT",
    "Call",
    "Case",
    "Choice",
    "Comparison",
    "Finding",
    "Flow",
    "InfeasibleError",
    "InputError",
    "JcapError",
    "Lane",
    "NoPlanError",
    "Plan",
    "Port",
    "Progress",
    "Ride",
    "Service",
    "Settings",
    "ShipType",
    "case_from_dict",
    "case_to_dict",
    "check_case",
    "compare",
    "load_case",
    "save_case",
    "solve",
    "spot_limit",
]
