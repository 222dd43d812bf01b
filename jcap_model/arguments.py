"""Check what a caller passes to a solve, a sweep or an analysis."""

from __future__ import annotations

from jcap_model.case import Case
from jcap_model.checks import find_faults
from jcap_model.errors import Finding, InputError

DEFAULT_TIME_LIMIT = 60.0
LARGE_NETWORK_GAP = 1e-4


def check_arguments(case: Case, *, time_limit: float = DEFAULT_TIME_LIMIT, gap: float | None = None) -> None:
    faults = list(find_faults(case))
    if not time_limit >= 0:
        faults.append(
            Finding(
                place="Time limit", cause=f"It is {time_limit}.", cure="Give a positive number of seconds."
            )
        )
    if gap is not None and not 0 <= gap < 1:
        cure = "Give a share of the profit from 0 to below 1, such as 0.001 for 0.1%."
        faults.append(Finding(place="Gap", cause=f"It is {gap}.", cure=cure))
    if faults:
        raise InputError(faults)
