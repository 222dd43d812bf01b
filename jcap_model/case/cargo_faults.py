"""The rules that join weights, box types and tenders. Each field must be right."""

from __future__ import annotations

from collections.abc import Iterator

from jcap_model.case.box_types import HEAVIEST_BOX, PLAIN_BOX, BoxType, tare_per_teu
from jcap_model.case.fields import fields_of
from jcap_model.case.names import Names
from jcap_model.case.partner_records import SlotDeal
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import Case, box_of, weight_of
from jcap_model.case.values import Faults
from jcap_model.words import counted, shown

USUAL_WEIGHT = ("settings", "tonnes_per_teu")


def cargo_faults(case: Case) -> Faults:
    yield from _impossible_weights(case)
    if limit := next(_weight_limits(case), None):
        yield from missing_weights(case, limit)
    customers = Names(lane.customer for lane in case.lanes)
    for index, lane in enumerate(case.lanes):
        at = ("lanes", index, "customer")
        if lane.tender and not lane.customer:
            yield at, "It is part of a tender, but names no customer.", "Name the customer whose it is."
        if lane.customer and (first := customers.find(lane.customer)) != lane.customer:
            yield at, f"The customer is also spelt {shown(first)}.", "Spell it alike in all its rows."


def missing_weights(case: Case, limit: str) -> Faults:
    """One finding for all the rows, as one setting mends them all. `limit` says why weights are needed."""
    rows = [index for index, lane in enumerate(case.lanes) if weight_of(case, lane) is None]
    if len(rows) == len(case.lanes):
        cure = "Give a usual weight in the settings, or each row its own."
        yield USUAL_WEIGHT, f"No cargo has a weight, and {limit}.", cure
    elif rows:
        others = f" The same goes for {counted(len(rows) - 1, 'later row')}." * (len(rows) > 1)
        cure = "Give its weight, or a usual weight in the settings."
        yield ("lanes", rows[0], "tonnes_per_teu"), f"It has no weight, and {limit}.{others}", cure


def _impossible_weights(case: Case) -> Faults:
    if (usual := case.settings.tonnes_per_teu) is not None:
        names = dict.fromkeys(lane.box_type for lane in case.lanes if lane.tonnes_per_teu is None)
        boxes = [box_of(case, name) for name in names] or [PLAIN_BOX]
        if fault := next(filter(None, (_impossible(usual, box) for box in boxes)), None):
            yield USUAL_WEIGHT, *fault
    for index, lane in enumerate(case.lanes):
        weight = lane.tonnes_per_teu
        if weight is not None and (fault := _impossible(weight, box_of(case, lane.box_type))):
            yield ("lanes", index, "tonnes_per_teu"), *fault


def _impossible(weight: float, box: BoxType) -> tuple[str, str] | None:
    """The cause and the cure, if no such box can weigh so much a TEU."""
    gross, tare = weight * box.teu, tare_per_teu(box) * box.teu
    if tare - ROUNDING_SLACK <= gross <= HEAVIEST_BOX + ROUNDING_SLACK:
        return None
    lead = (
        f"At {counted(weight, 'tonne')} a TEU, one {box.box_type or 'box'} weighs {counted(gross, 'tonne')}"
    )
    if gross < tare:
        return f"{lead}, which is less than its tare of {tare:g}.", "Give the gross weight, the box included."
    if weight > 10 * HEAVIEST_BOX:
        cure = "Give it in tonnes, not kilograms."
    elif weight <= HEAVIEST_BOX:
        cure = f"Give the weight of one TEU: the box's, divided by {box.teu:g}."
    else:
        cure = "Give the weight of one TEU, in tonnes."
    return f"{lead}, and none can weigh over {HEAVIEST_BOX}.", cure


def _weight_limits(case: Case) -> Iterator[str]:
    """Each that is stated, in words."""
    yield from (f"{ship.ship_type} has a deadweight" for ship in case.ship_types if ship.deadweight)
    for service in case.services:
        ports = (call.port for call in service.calls if call.max_tonnes is not None)
        yield from (f"{service.service} has a weight limit at {port}" for port in ports)
    usual = fields_of(SlotDeal)["tonnes_per_slot"].default
    yield from (
        f"{deal.deal} has a weight limit" for deal in case.slot_deals if deal.tonnes_per_slot != usual
    )
