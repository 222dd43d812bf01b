"""The Partners sheet: slot deals, feeders and listed ships. Commands print the same tables."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import jcap_model
from jcap_model.case import Case
from jcap_model.case.partner_records import BUY
from jcap_model.plan import Plan
from jcap_xl.results import layout
from jcap_xl.results.page import Page, records
from jcap_xl.results.sections import ESTIMATE, UNTRIED, Section, as_sentence, figure, stacked_page
from jcap_xl.results.voyages import NO_FIGURE, interval_in_words

# The tables share the sheet's columns: words, then whole numbers, one share, and a note.
WORD_COLUMNS, SHARE_COLUMN = 3, 8
# fmt: off
DEAL_HEADERS = (
    "Deal", "Service", "Terms", "Slots", "Slot price ($)", "One more at ($)", "One fewer at ($)", "$ a week",
    "Fullest leg", "Note",
)
FEEDER_HEADERS = (
    "Feeder", "Link", "Leaves", "Laden TEU", "Empty TEU", "Fullest sailing", "Its capacity",
    "Bill ($ a week)", "Capacity used", "Note",
)
SHIP_HEADERS = (
    "Ship", "Ship type", "Service", "Ships", "Hire ($ a day)", "Worth ($ a day)", "Idle ($ a day)",
    "Cost ($ a week)", "Slots used", "Note",
)
# fmt: on
IDLE_SHIP = "idle"
HOW_TO_READ_DEALS = (
    "Slots and prices are for one sailing. Fullest leg is the use of all our slots in the deal's sector.",
    "One more at and One fewer at are prices at which that slot breaks even, whatever the deal's limits.",
    "Cargo is routed anew for them, and all else stays as planned. An estimate holds only at the margin.",
)
HOW_TO_READ_SHIPS = (
    "Hire is what using a ship adds to its idle cost. Worth is the most hire at which the best plan uses it.",
    "Each is for one ship, with the rest of the list kept. An estimate rests on plans not proven best.",
)


def has_partners_sheet(case: Case) -> bool:
    return bool(case.slot_deals or case.feeders or case.fleet)


def partners_page(plan: Plan, values: jcap_model.PartnerValues | None) -> Page:
    return stacked_page(layout.PARTNERS, sections(plan, values))


def sections(plan: Plan, values: jcap_model.PartnerValues | None) -> Iterator[Section]:
    """Those that the case has."""
    if plan.case.slot_deals:
        rows = list(_deals(plan, records(values.deals) if values else []))
        yield Section("Slot deals", DEAL_HEADERS, rows, ("$ a week",), HOW_TO_READ_DEALS)
    if plan.case.feeders:
        totals = "Laden TEU", "Empty TEU", "Bill ($ a week)"
        yield Section("Feeders", FEEDER_HEADERS, list(_feeders(plan)), totals)
    if plan.case.fleet:
        rows = list(_ships(plan, records(values.ships) if values else []))
        yield Section("Listed ships", SHIP_HEADERS, rows, ("Ships", "Cost ($ a week)"), HOW_TO_READ_SHIPS)


def _deals(plan: Plan, values: list[dict[str, Any]]) -> Iterator[tuple[Any, ...]]:
    valued = {value["deal"]: value for value in values}
    intervals = {service.service: service.interval_weeks for service in plan.case.services}
    for deal in records(plan.deals):
        slots, least, most = deal["slots"], deal["min_slots"], deal["max_slots"]
        terms = f"{'Buy' if deal['side'] == BUY else 'Sell'} {least:,.0f}" + f" to {most:,.0f}" * (
            least < most
        )
        prices: list[Any] = [None, None]
        notes = ["Void: its service does not sail."]
        if not deal["void"]:
            value, weeks = valued.get(deal["deal"], {}), intervals[deal["service"]]
            prices = [figure(value.get("one_more")), figure(value.get("one_fewer")) if slots else None]
            notes = [
                ESTIMATE * value["estimated"] if value else UNTRIED,
                "At its most." * (least < most == slots),
                "At its least." * (0 < slots == least < most),
                f"Sails {interval_in_words(weeks)}." * (weeks > 1),
                "That slot cannot be spared." * bool(value and NO_FIGURE in prices),
            ]
        figures = slots, deal["price"], *prices, deal["amount"], deal["peak_utilisation"]
        yield deal["deal"], deal["service"], terms, *figures, " ".join(filter(None, notes))


def _feeders(plan: Plan) -> Iterator[tuple[Any, ...]]:
    for feeder, row in zip(plan.case.feeders, records(plan.feeders), strict=True):
        peak, capacity = row["peak_load"], feeder.capacity
        words = feeder.feeder, f"{feeder.origin} → {feeder.destination}", row["departure_days"]
        use = row["laden"], row["empty"], peak, "no limit" if capacity is None else capacity
        yield *words, *use, row["bill"], peak / capacity if capacity else None, "" if peak else "Not used."


def _ships(plan: Plan, values: list[dict[str, Any]]) -> Iterator[tuple[Any, ...]]:
    """Ships alike have a row for each service. Their worth stands on the last, which has any idle ones."""
    valued, places = {value["ship"]: value for value in values}, defaultdict(list)
    filled = dict(zip(plan.services["service"], plan.services["utilisation"], strict=True))
    daily_costs = {ship.ship_type: ship.daily_cost for ship in plan.case.ship_types}
    for place in records(plan.fleet):
        places[place["ship"]].append(place)
    for ship in plan.case.fleet:
        own = places[ship.ship] or [{"service": None, "count": 0, "cost": 0}]
        hire = (daily_costs[ship.ship_type] if ship.daily_cost is None else ship.daily_cost) - ship.idle_cost
        for place in own:
            service, worth, note = place["service"], None, ""
            if place is own[-1]:
                value = valued.get(ship.ship, {})
                worth, note = figure(value.get("worth")), _ship_note(value) if value else UNTRIED
            figures = place["count"], hire, worth, ship.idle_cost, place["cost"], filled.get(service)
            yield ship.ship, ship.ship_type, service if service in filled else IDLE_SHIP, *figures, note


def _ship_note(value: dict[str, Any]) -> str:
    why = "" if value["note"] == IDLE_SHIP else value["note"]
    notes = (
        ESTIMATE * value["estimated"],
        "Not worth its hire." * (value["worth"] < value["hire"] - 0.5),
        as_sentence(why),
    )
    return " ".join(filter(None, notes))
