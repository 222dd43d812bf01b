"""Check the arguments of the Python API by the declarations that the readers use."""

import math
from dataclasses import replace
from typing import Any

from jcap_model.case.faults import NO_SERVICES, find_faults
from jcap_model.case.fields import Field, Kind, Shape, fields_of
from jcap_model.case.ranges import Range
from jcap_model.case.records import Case, Lane, Settings
from jcap_model.case.run_options import IMPROVE_LIMITS, Options
from jcap_model.case.values import value_faults
from jcap_model.errors import Finding, InputError
from jcap_model.words import shown

_OPTIONS, _LANE = fields_of(Options), fields_of(Lane)
_DECLARED = {
    # Unlike a workbook, a program may ask for no time at all, or for no limit.
    "time_limit": replace(_OPTIONS["time_limit"], limits=Range(0, math.inf), default=0.0),
    "gap": _OPTIONS["gap"],
    "weeks": _OPTIONS["risk_weeks"],
    "seed": replace(_OPTIONS["risk_seed"], limits=Range(0, math.inf)),
    "confidence": fields_of(Settings)["confidence"],
    "mean": replace(_LANE["spot_mean"], label="Mean", shape=Shape.ONE),
    "sd": replace(_LANE["spot_sd"], label="SD", shape=Shape.ONE),
    "distribution": _LANE["spot_distribution"],
    "tolerance": _OPTIONS["tolerance"],
    "changes": Field("Changes", Kind.WHOLE, limits=Range(1, 1000), noun="number of changes"),
    **{key: _OPTIONS[key] for key in IMPROVE_LIMITS},
    "limit": Field("Limit", Kind.WHOLE, optional=True, noun="number of paths"),
}


class ArgumentError(InputError, ValueError):
    """Also a ValueError, which the first release raised for some of these."""


def check_arguments(**arguments: Any) -> None:
    """Raises InputError, with every fault. Each argument has the name that the API gives it.

    A `network` is a case that need have no services.
    """
    faults: list[Finding] = []
    for name, value in arguments.items():
        if name in ("case", "network") and isinstance(value, Case):
            faults += find_faults(value) + [NO_SERVICES] * (name == "case" and not value.services)
        elif name in ("case", "network"):
            cure = "Give a Case, as load_case and case_from_dict return."
            faults.append(Finding(place="Case", cause=f"It is {shown(value)}.", cure=cure))
        else:
            field = _DECLARED[name]
            faults += (
                Finding(place=field.label, cause=why, cure=cure)
                for _, why, cure in value_faults(field, value)
            )
    if faults:
        raise ArgumentError(faults)
