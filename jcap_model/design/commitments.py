"""The services that Improve may not change or drop, because others rely on them."""

from __future__ import annotations

from jcap_model.case import Case, Service
from jcap_model.words import listed


def is_shared(service: Service) -> bool:
    """Whether it is a partner's, or partners have a part in its ships or its slots."""
    return service.our_ships is not None or service.our_slots is not None


def with_deals(case: Case) -> set[str]:
    """A deal's price and sector were agreed for one rotation, so these services keep theirs."""
    return {deal.service for deal in case.slot_deals}


def named_by_lanes(case: Case) -> set[str]:
    """The services and feeders to which some lane is held. Such a service may change, but must remain."""
    return {name for lane in case.lanes for name in lane.services or ()}


def commitment_notes(case: Case) -> list[str]:
    dealt, named = with_deals(case), named_by_lanes(case)
    own = [s.service for s in case.services if not is_shared(s) and not s.fixed_rotation]
    notes = {
        "Shared and partners' services were left alone: {}.": [
            service.service for service in case.services if is_shared(service)
        ],
        "Services with a slot deal were left alone, as it was agreed for their calls: {}.": [
            name for name in own if name in dealt
        ],
        "Dropping a service to which a lane is held was not tried: {}.": [
            name for name in own if name in named - dealt
        ],
    }
    return [note.format(listed(names)) for note, names in notes.items() if names]
