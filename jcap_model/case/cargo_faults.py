"""The rules that join weights, box types and tenders. Each field must be right."""

from __future__ import annotations

from jcap_model.case.box_types import HEAVIEST_BOX, tare_per_teu
from jcap_model.case.field_paths import FieldPath
from jcap_model.case.fields import fields_of
from jcap_model.case.names import Names
from jcap_model.case.partner_records import SlotDeal
from jcap_model.case.records import Case, box_of, weight_of
from jcap_model.case.values import Faults
from jcap_model.words import shown


def cargo_faults(case: Case) -> Faults:
    yield from _weights(case)
    customers = Names(lane.customer for lane in case.lanes)
    for index, lane in enumerate(case.lanes):
        at = ("lanes", index, "customer")
        if lane.tender and not lane.customer:
            yield (
                at,
                "It is part of a tender, but names no customer.",
                "Name the customer whose tender it is.",
            )
        if lane.customer and (first := customers.find(lane.customer)) != lane.customer:
            yield at, f"The customer is also spelt {shown(first)}.", "Spell it alike in all its rows."


def _weights(case: Case) -> Faults:
    limit, reported = _a_weight_limit(case), set[FieldPath]()
    for index, lane in enumerate(case.lanes):
        box, weight = box_of(case, lane.box_type), weight_of(case, lane)
        at: FieldPath = ("lanes", index, "tonnes_per_teu")
        if weight is None:
            if limit:
                cause = f"It has no weight, and {limit}."
                yield at, cause, "Give its weight, or a usual weight in the settings."
            continue
        at = at if lane.tonnes_per_teu is not None else ("settings", "tonnes_per_teu")
        gross = f"At {weight:,.12g} tonnes a TEU, a {lane.box_type or 'box'}"
        gross += f" weighs {weight * box.teu:,.12g} tonnes"
        if at in reported:
            continue
        if weight * box.teu > HEAVIEST_BOX:
            reported.add(at)
            cure = "Give tonnes, not kilograms, and for a TEU rather than a box."
            yield at, f"{gross}, and none can weigh over {HEAVIEST_BOX}.", cure
        elif weight < tare_per_teu(box):
            reported.add(at)
            cause = f"{gross}, which is less than its tare of {tare_per_teu(box) * box.teu:g}."
            yield at, cause, "Give the gross weight, the box included."


def _a_weight_limit(case: Case) -> str:
    usual = fields_of(SlotDeal)["tonnes_per_slot"].default
    limits = [
        *(f"{ship.ship_type} has a deadweight" for ship in case.ship_types if ship.deadweight is not None),
        *(
            f"{service.service} has a weight limit at {call.port}"
            for service in case.services
            for call in service.calls
            if call.max_tonnes is not None
        ),
        *(f"{deal.deal} has a weight limit" for deal in case.slot_deals if deal.tonnes_per_slot != usual),
    ]
    return limits[0] if limits else ""
