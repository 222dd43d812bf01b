"""Contract cargo with no path, or none within its transshipment limit."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from jcap_model.case.records import NO_VOLUME, Case, transshipment_limit
from jcap_model.diagnosis.obstacle import Obstacle, lane_name, must_be_carried, raise_limit, with_edits
from jcap_model.errors import Finding
from jcap_model.network.graph import Network
from jcap_model.plan.decisions import Choice
from jcap_model.solver.progress import Clock
from jcap_model.solver.routing.shortest_paths import Onward
from jcap_model.words import counted, listed


def missing_paths(case: Case, clock: Clock, workable: Sequence[Choice]) -> Obstacle:
    network = Network(case)
    one_each = np.where(network.largest_ship[network.ride_service] > 0, 1.0, np.inf)
    free = np.zeros(len(network.transfers))
    fewest_rides = Onward(network, one_each, free, network.call_count).from_ports(network.call_count)
    findings, edits = [], dict[int, dict[str, Any]]()
    for number, lane in enumerate(case.lanes):
        if not must_be_carried(lane):
            continue
        needed = fewest_rides[network.port_number[lane.origin], network.port_number[lane.destination]] - 1
        limit, cargo = transshipment_limit(case, lane), f"{sum(lane.contract):,} contract TEU"
        if np.isinf(needed):
            ends = lane.origin, lane.destination
            unserved = [port for port in ends if network.port_number[port] not in network.call_port]
            why = (
                f"no service calls at {listed(unserved, 'or')}"
                if unserved
                else "no chain of services joins the ports"
            )
            cause = f"Its {cargo} have no path: {why}."
            cure = f"Add a call that joins them, give the lane a shortfall penalty, or remove its {cargo}."
            field, edits[number] = "contract", {"contract": NO_VOLUME}
        elif limit is not None and needed > limit:
            cause = f"Its {cargo} need at least {counted(needed, 'transshipment')}, and the limit is {limit}."
            cure = raise_limit("max_transshipments", needed)
            field, edits[number] = "max_transshipments", {"max_transshipments": int(needed)}
        else:
            continue
        findings.append(
            Finding(place=f"Lane {lane_name(lane)}", cause=cause, cure=cure, field=("lanes", number, field))
        )
    return Obstacle(findings, bool(findings), with_edits(case, "lanes", edits))
