"""The mix of box types and weights, as the averages that the quick estimate needs: its TEU are all alike."""

from __future__ import annotations

import math
from collections.abc import Callable

from jcap_model.case import Case, Lane
from jcap_model.case.records import box_of, weight_of
from jcap_model.plan import Plan


def mean_by_volume(case: Case, figure: Callable[[Lane], float]) -> float:
    """Over the cargo on offer, and 0 if there is none."""
    volumes = [sum(lane.contract) + sum(lane.spot_mean) for lane in case.lanes]
    total = sum(volume * figure(lane) for volume, lane in zip(volumes, case.lanes, strict=True))
    return total / (sum(volumes) or 1)


def mean_handling_factor(case: Case) -> float:
    return 1 + mean_by_volume(case, lambda lane: box_of(case, lane.box_type).handling_factor - 1)


def mean_lease_cost(case: Case, otherwise: float) -> float | None:
    """None if nothing can be leased. A box that cannot counts as `otherwise`, or as the dearest lease."""
    leases = {lane.box_type: box_of(case, lane.box_type).lease_cost for lane in case.lanes}
    stated = {box: cost for box, cost in leases.items() if cost is not None}
    if not stated or not case.settings.balance_empties:
        return None
    dearest = max(otherwise, *stated.values())
    return mean_by_volume(case, lambda lane: stated.get(lane.box_type, dearest))


def weights_leaving(case: Case, plan: Plan | None) -> list[float] | None:
    """By port, the tonnes of a TEU on a full ship that leaves it. None if the cargo has no weights.

    Such a ship has the plan's load, and average cargo in the rest of its room.
    """
    if not (mean := mean_by_volume(case, lambda lane: weight_of(case, lane) or 0)):
        return None
    by_port = {}
    if plan and "tonnes" in plan.legs:
        legs = plan.legs[plan.legs["tonnes"] > 0]
        share = legs["utilisation"].combine(legs["tonnes"] / legs["tonne_limit"], max)
        weights = share * legs["tonnes"] / legs["load"] + (1 - share) * mean
        by_port = weights.groupby(legs["from_port"]).mean().to_dict()
    return [by_port.get(port.port, mean) for port in case.ports]


def teu_with_plugs(case: Case, plan: Plan | None) -> list[float]:
    """By lane, the most TEU that are likely to find a plug. It is infinite for dry cargo.

    That is what the plan carries, if plugs run out at either end of the lane, and otherwise one shipload.
    """
    plugs = [math.inf if ship.plugs is None else ship.plugs for ship in case.ship_types]
    shipload = max([*plugs, *(deal.plugs for deal in case.slot_deals)], default=0)
    boxes = [box_of(case, lane.box_type) for lane in case.lanes]
    most = [shipload * box.teu if box.reefer and not case.feeders else math.inf for box in boxes]
    if plan and "plugs" in plan.legs:
        full = plan.legs[plan.legs["plugs"] > plan.legs["plug_limit"] - 1]
        origins, destinations = set(full["from_port"]), set(full["to_port"])
        for number, row in enumerate(plan.lanes.itertuples()):
            carried = row.contract_carried + row.spot_carried
            is_short = boxes[number].reefer and (row.origin in origins or row.destination in destinations)
            most[number] = carried if is_short else max(carried, most[number])
    return most
