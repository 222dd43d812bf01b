"""What the sheets of a case with voyages say, and those of a plain case leave out."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from jcap_model.case import Case
from jcap_model.case.ranges import ROUNDING_SLACK
from jcap_model.case.records import has_voyage_costs
from jcap_model.network.checks.voyages import estimate_note
from jcap_model.network.legs import ESTIMATE
from jcap_model.plan import Plan
from jcap_model.plan.decisions import IDLE, PARTNERS, Choice

if TYPE_CHECKING:
    import pandas as pd

WHAT_IFS = {"one_more": "One ship more", "one_fewer": "One ship fewer", "dropped": "Dropped"}
NO_FIGURE = "no figure"
HELD_FIXED = (
    "All cargo is routed anew. The service keeps its ship type and weekday, "
    "and every other service stays as planned."
)


def has_voyages(case: Case) -> bool:
    """Whether it has miles or voyage costs, or lets JCAP choose how many ships sail, if any."""
    return (
        has_voyage_costs(case)
        or any(
            service.ships or service.optional or service.group or any(call.miles for call in service.calls)
            for service in case.services
        )
        or bool(case.distances)
    )


def services_of(plan: Plan) -> pd.DataFrame:
    """With words for no ship type. `ships` are ours, and `all_ships` those of the whole loop."""
    services, named = plan.services, {choice.service: ship_in_words(choice) for choice in plan.choices}
    return services.assign(
        ship_type=services["service"].map(named), ships=services["our_ships"], all_ships=services["ships"]
    )


def ship_in_words(choice: Choice) -> str:
    return choice.ship_type or (PARTNERS if choice.sails else IDLE)


def has_partners(case: Case) -> bool:
    """Whether any service's ships or slots may not all be ours."""
    return bool(case.slot_deals) or any(
        service.our_ships is not None or service.our_slots is not None for service in case.services
    )


def in_whole_slots(legs: pd.DataFrame) -> pd.DataFrame:
    """An average week of a rarer service may have part of a slot, which no box can use."""
    return legs.assign(capacity=(legs["capacity"] + ROUNDING_SLACK) // 1)


def interval_in_words(weeks: float) -> str:
    return "weekly" if weeks == 1 else f"every {weeks:g} weeks"


def estimate_alert(plan: Plan) -> str:
    is_shown = (plan.legs["miles_from"] == ESTIMATE).any()
    return estimate_note(plan.case) + " The Capacity sheet marks them." * bool(is_shown)


def what_ifs_shown(what_ifs: pd.DataFrame) -> dict[str, dict[str, Any]]:
    """By service: each change or NO_FIGURE, and one note for all three."""
    shown = {}
    for row in what_ifs.to_dict("records"):
        alike: dict[str, list[str]] = {}
        for option, label in WHAT_IFS.items():
            if note := row[f"{option}_note"]:
                alike.setdefault(note, []).append(label.split()[-1].lower())
        notes = (f"{', '.join(which).capitalize()}: {note}." for note, which in alike.items())
        figures = {option: NO_FIGURE if math.isnan(row[option]) else row[option] for option in WHAT_IFS}
        shown[row["service"]] = figures | {"note": " ".join(notes)}
    return shown
